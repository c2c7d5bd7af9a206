"""Fills the cache with what a class will open first: each example and shared data set, tab by tab."""

from collections.abc import Iterator

from analysis.errors import InputError
from analysis.work import Work
from components.catalogue import NAMES, analysis_named, layers_of
from pages.workbench.drawing import store_drawing
from pages.workbench.effort import needs_job
from pages.workbench.selection import DATA, TAB, select_from
from service.analyses.steps import Analysis
from service.state import current_service
from service.store.dataset import DataSet
from service.store.library import EXAMPLE
from surveys.examples.listing import EXAMPLES


def precompute_library() -> Iterator[str]:
    """Yields a line on each analysis of each data set."""
    library = current_service().library
    pairs = [(EXAMPLE + example, name) for example in EXAMPLES for name in EXAMPLES[example].choices]
    pairs += [(dataset_id, name) for dataset_id in library.shared_titles() for name in NAMES]
    for dataset_id, name in pairs:
        dataset, analysis = library.get(dataset_id), analysis_named(name)
        try:
            if _precompute(dataset, analysis):
                yield f"{dataset.title}, {analysis.title}: ready."
        except InputError as refusal:
            yield f"{dataset.title}, {analysis.title}: not computed. {refusal}"


def _precompute(dataset: DataSet, analysis: Analysis) -> bool:
    service = current_service()
    service.cache.survey(dataset)
    for tab in layers_of(analysis.name).presentation.tabs:
        settings = select_from(analysis, dataset, {TAB: tab.name}).settings
        if analysis.settings.missing_roles(dict(settings)):
            return False
        for step in analysis.steps_for(settings):
            if step.background:
                service.cache.store(dataset, analysis, step, settings, Work(cores=service.config.cores))
    opening = select_from(analysis, dataset, {DATA: dataset.id})
    if needs_job(opening):
        store_drawing(opening)
    return True
