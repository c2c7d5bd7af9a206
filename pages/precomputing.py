"""Readies the library for a class: says what cannot be used, and caches what will be opened first."""

from collections.abc import Iterator

from analysis.errors import InputError
from analysis.work import Work
from components.catalogue import NAMES, SUMMARY, analysis_named, layers_of, title_of
from pages.data.openings import suited
from pages.saved.headlines import headline_of
from pages.saved.saving import Choices
from pages.workbench.drawing import store_drawing
from pages.workbench.effort import needs_job
from pages.workbench.selection import DATA, TAB, select_from
from service.state import current_service
from service.store.dataset import DataSet
from service.store.library import EXAMPLE
from surveys.examples.listing import EXAMPLES


def shared_faults() -> Iterator[str]:
    """Yields a line on each thing in the shared folder that cannot be used. It reads every survey there."""
    service = current_service()
    yield from service.library.unused_files()
    for dataset_id, title in service.library.shared_titles().items():
        try:
            dataset = service.library.get(dataset_id)
            survey = service.cache.survey(dataset)
        except InputError as refusal:
            yield f"{title} cannot be used. {refusal}"
            continue
        if not suited(dataset, survey):
            yield f"{title} cannot be used as it is: no analysis finds the columns that it needs."
        unused = (use for use in survey.layout if not use.analyses and use.kind != "unused")
        yield from (f"{title}/{use.label} is not used. {use.remark}" for use in unused)


def precompute_library() -> Iterator[str]:
    """Yields the shared folder's faults, and a line on each analysis and starting point of each data set."""
    yield from shared_faults()
    library = current_service().library
    pairs = [(EXAMPLE + example, name) for example in EXAMPLES for name in EXAMPLES[example].choices]
    pairs += [(dataset_id, name) for dataset_id in library.shared_titles() for name in NAMES]
    openings: list[tuple[str, str, str, Choices]] = [
        (dataset_id, name, title_of(name), {}) for dataset_id, name in pairs
    ]
    for dataset in library.with_starting_points():
        openings += [
            (dataset.id, each.analysis, f"“{each.name}”", each.choices) for each in dataset.manifest.saved
        ]
    titles = library.example_titles() | library.shared_titles()
    for dataset_id, name, label, choices in openings:
        try:
            if _precompute(library.get(dataset_id), name, choices):
                yield f"{titles[dataset_id]}, {label}: ready."
        except InputError as refusal:
            yield f"{titles[dataset_id]}, {label}: not computed. {refusal}"


def _precompute(dataset: DataSet, name: str, choices: Choices) -> bool:
    service = current_service()
    work = Work(cores=service.config.cores)
    service.cache.survey(dataset)
    if choices or name == SUMMARY:
        headline_of(dataset, name, choices, work)
    if name == SUMMARY:
        return True
    analysis = analysis_named(name)
    for tab in layers_of(analysis.name).presentation.tabs:
        settings = select_from(analysis, dataset, {**choices, TAB: tab.name}).settings
        if analysis.settings.missing_roles(dict(settings)):
            return False
        for step in analysis.steps_for(settings):
            if step.background:
                service.cache.store(dataset, analysis, step, settings, work)
    opening = select_from(analysis, dataset, {DATA: dataset.id, **choices})
    if needs_job(opening):
        store_drawing(opening)
    return True
