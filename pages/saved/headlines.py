"""The headline that a saved analysis gives today. A job works it out, since it may need a simulation."""

from collections.abc import Mapping
from typing import Any

from analysis.errors import InputError
from analysis.results import HEADLINE
from analysis.work import Work
from components.catalogue import SUMMARY, analysis_named
from pages.summary.selection import Planning, Summarising
from pages.watching import Watch
from pages.workbench.drawing import unfinished
from pages.workbench.results import Results
from pages.workbench.selection import select_from
from service.jobs.tickets import Job
from service.result_cache import key_for
from service.state import current_service
from service.store.dataset import DataSet, Saved

PRESENT_HEADLINE = "headline"
_MOST_AT_ONCE = 4


def headline_if_ready(saved: Saved, dataset: DataSet, watch: Watch) -> str | None:
    """The headline, or why there is none. None while it is being worked out."""
    if saved.state == (state := dataset.manifest.state) and saved.headline:
        return saved.headline
    key = key_for(dataset, PRESENT_HEADLINE, state, saved.analysis, saved.choices)
    if (stored := current_service().cache.stored(key)) is not None:
        return stored
    if len(watch.wanted) < _MOST_AT_ONCE:
        # As a step, it waits its turn among the simulations.
        what = {"product": PRESENT_HEADLINE, "step": PRESENT_HEADLINE, "analysis": saved.analysis}
        watch.need(key, "Running the saved analyses again", dataset, query=saved.choices, **what)
    return watch.stopped.get(key)


def store_headline(key: str, job: Job, dataset: DataSet, work: Work) -> None:
    """A job's work. A refusal is kept too, as it is as certain."""
    try:
        headline = headline_of(dataset, str(job.analysis), job.query, work)
    except InputError as refusal:
        headline = f"It gives no result. {refusal}"
    current_service().cache.keep(key, headline)


def headline_of(dataset: DataSet, name: str, choices: Mapping[str, Any], work: Work) -> str:
    """Run what the page would run for its headline, and leave the results in the cache for that page."""
    cache = current_service().cache
    cache.survey(dataset, work.progress)
    if name == SUMMARY:
        summarising = Summarising(dataset, Planning(dataset, choices).planned().plan)
        summarising.lanes.run(None, work, lambda: False)
        return summarising.result().verdicts[HEADLINE].sentence
    selection = select_from(analysis_named(name), dataset, dict(choices))
    if selection.problem:
        raise selection.problem
    if selection.settings.missing_roles(dict(selection.settings)):
        raise InputError("A column that it needs is not chosen.")
    steps = selection.layers.presentation.main.steps
    for step in unfinished(Results(selection), [step for step in steps if not step.preview]):
        cache.store(dataset, selection.analysis, step, selection.settings, work)
    return Results(selection).merged(steps).verdicts[HEADLINE].sentence
