"""Gets a data set's overview: from memory, at once, or by a job if the survey is large."""

from typing import Any

from analysis.diurnal.settings import DiurnalSettings
from analysis.errors import InputError
from analysis.growth.settings import GrowthSettings
from components.catalogue import analysis_named
from pages.row_filters import as_conditions
from pages.watching import Watch
from service.choices import stored_choices
from service.jobs.tickets import Job
from service.result_cache import key_for
from service.state import current_service
from service.store.dataset import DataSet
from surveys.overview.summary import Overview, overview_of
from surveys.survey import Survey

OVERVIEW = "overview"
MOST_LIVE_ROWS = 300_000
_UNITS = ("length_unit", "age_unit")


def overview_if_ready(dataset: DataSet, survey: Survey, species: str, watch: Watch) -> Overview | str:
    """The overview, or else the words that say why it is not here yet."""
    cache = current_service().cache
    asked = {name: _columns(name, dataset, survey) for name in ("diurnal", "growth")} | {"species": species}
    key = key_for(dataset, OVERVIEW, asked)
    if max(map(len, [survey.table, *survey.tables.values()])) <= MOST_LIVE_ROWS:
        return cache.remembered(dataset, key, lambda: _overview(survey, asked))
    if isinstance(stored := cache.stored(key), InputError):
        raise stored
    if stored is None:
        watch.need(key, "Summarising the survey", dataset, product=OVERVIEW, query=asked)
    return stored or watch.stopped.get(key, "Summarising the survey…")


def store_overview(key: str, job: Job, dataset: DataSet) -> None:
    """A job's work. A refusal is kept too, as it is as certain."""
    cache = current_service().cache
    try:
        cache.keep(key, _overview(cache.survey(dataset), job.query))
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
