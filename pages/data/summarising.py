"""Gets a data set's overview and its decisions: from memory, at once, or by a job if the survey is large."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from analysis.diurnal.settings import DiurnalSettings
from analysis.errors import InputError
from analysis.growth.settings import GrowthSettings
from analysis.results import Decision
from components.catalogue import NAMES, analysis_named, layers_of
from pages.row_filters import as_conditions
from pages.watching import Watch
from service.analyses.growth import LENGTH_WEIGHT
from service.choices import answers_for, stored_choices
from service.jobs.tickets import Job
from service.result_cache import key_for
from service.state import current_service
from service.store.dataset import DataSet
from surveys.overview.summary import Overview, overview_of
from surveys.survey import Survey

OVERVIEW, DECISIONS = "overview", "decisions"
# Beyond so many rows, each is a job.
MOST_LIVE_ROWS = 300_000
_MOST_LIVE = {OVERVIEW: MOST_LIVE_ROWS, DECISIONS: MOST_LIVE_ROWS // 10}
_TITLES = {OVERVIEW: "Summarising the survey", DECISIONS: "Checking the survey"}
_UNITS = ("length_unit", "age_unit")


def overview_if_ready(dataset: DataSet, survey: Survey, species: str, watch: Watch) -> Overview | str:
    """The overview, or else the words that say why it is not here yet."""
    asked = {name: _columns(name, dataset, survey) for name in ("diurnal", "growth")} | {"species": species}
    return _if_ready(OVERVIEW, dataset, survey, asked, watch)


def decisions_if_ready(dataset: DataSet, survey: Survey, watch: Watch) -> tuple[Decision, ...] | str:
    """What tidying puts right for the analyses as they would open, or else why that is not known yet."""
    asked = {name: _columns(name, dataset, survey) for name in NAMES}
    for name, choices in asked.items():
        for answer in answers_for(name, dataset, survey):
            choices[answer.setting] = (
                [*choices["where"], answer.value] if answer.setting == "where" else answer.value
            )
    return _if_ready(DECISIONS, dataset, survey, asked, watch)


def _if_ready(product: str, dataset: DataSet, survey: Survey, asked: dict[str, Any], watch: Watch) -> Any:
    cache, key = current_service().cache, key_for(dataset, product, asked)
    if max(map(len, survey.tables.values())) <= _MOST_LIVE[product]:
        return cache.remembered(dataset, key, lambda: _MAKERS[product](survey, asked))
    if isinstance(stored := cache.stored(key), InputError):
        raise stored
    if stored is not None:
        return stored
    watch.need(key, _TITLES[product], dataset, product=product, query=asked)
    return watch.stopped.get(key, f"{_TITLES[product]}…")


def store_summary(key: str, job: Job, dataset: DataSet) -> None:
    """A job's work. A refusal is kept too, as it is as certain."""
    cache = current_service().cache
    try:
        cache.keep(key, _MAKERS[str(job.product)](cache.survey(dataset), job.query))
    except InputError as refusal:
        cache.keep(key, refusal)


def _columns(analysis: str, dataset: DataSet, survey: Survey) -> dict[str, Any]:
    """The roles, units and filters that an analysis would start from."""
    settings = analysis_named(analysis).settings
    chosen = stored_choices(analysis, dataset, survey)
    kept = {name: value for name, value in chosen.items() if name in settings.roles() or name in _UNITS}
    return {**kept, "where": as_conditions(dataset.manifest.filters)}


def _overview(survey: Survey, asked: dict[str, Any]) -> Overview:
    hauls, growth = DiurnalSettings.restore(asked["diurnal"]), GrowthSettings.restore(asked["growth"])
    return overview_of(survey, hauls, growth, asked["species"] or None)


def _decisions(survey: Survey, asked: dict[str, Any]) -> tuple[Decision, ...]:
    # Growth takes every species at once as its groups. No rule depends on the clock.
    widely: dict[str, dict[str, Any]] = {
        "growth": {"site": asked["growth"].get("species"), "many_sites": True},
        "diurnal": {"clock": "solar"},
    }
    found: list[Decision] = []
    for analysis in map(analysis_named, NAMES):
        choices = asked[analysis.name] | widely.get(analysis.name, {})
        # An analysis that cannot run corrects nothing, and its own page says why.
        with suppress(InputError):
            if analysis.name == "diurnal":
                choices |= layers_of(analysis.name).page.suggest(survey, analysis.settings.restore(choices))
            settings = analysis.settings.restore(choices)
            first, *others = analysis.steps_for(settings) if analysis.name == "growth" else analysis.steps
            for step in (first, *(each for each in others if each is LENGTH_WEIGHT)):
                found += step.tidier(survey, settings).decisions
    return tuple(dict.fromkeys(found))


_MAKERS: dict[str, Callable[[Survey, dict[str, Any]], Any]] = {OVERVIEW: _overview, DECISIONS: _decisions}
