"""The day and night workloads: small Barents Sea haddock, as R's baseline has them."""

from collections.abc import Callable
from pathlib import Path

from analysis.diurnal.adjustment import adjust_by_year
from analysis.diurnal.catches import HaulCatches
from analysis.diurnal.fit import fit_curve
from analysis.diurnal.means import MeansBootstrap
from analysis.diurnal.options import ModelOptions
from analysis.diurnal.settings import DiurnalSettings
from analysis.diurnal.shapes import Shape
from analysis.diurnal.target import select_target
from analysis.diurnal.years import fit_years
from analysis.work import generator
from benchmarks.diurnal_surveys import SimulatedSurvey
from benchmarks.measures import Scaling, Workload
from service.analyses.diurnal import ANALYSIS
from surveys.options import NamedFile, Source
from surveys.read import read_survey
from surveys.survey import Survey
from surveys.table import Table

_BETA = 7.34
_HADDOCK = DiurnalSettings(
    count="catch",
    date=("startdatetime",),
    clock="utc",
    lon="longitude",
    effort="distance",
    haul=("station",),
    length="lengthGroup",
    lengths="0..19",
)


def _haddock(data: Path) -> HaulCatches:
    path = data / "hauls" / "barents-haddock.csv"
    hauls = ANALYSIS.steps[0].tidier(read_survey(Source(NamedFile(path, path.name))), _HADDOCK)
    return select_target(hauls, ModelOptions.of(_HADDOCK), _HADDOCK.lengths).kept()


def _adjusted_means(data: Path) -> Callable[[], object]:
    """R resamples raw residuals for one estimator; this does the same for all five."""
    catches = _haddock(data)

    def work() -> object:
        adjustment = adjust_by_year(fit_years(catches, "b", Shape("logistic", _BETA)))
        return MeansBootstrap(adjustment, "published", dawn=_BETA, seed=1).intervals(1000)

    return work


def _free_beta(data: Path) -> Callable[[], object]:
    catches = _haddock(data)
    # A fresh copy each time, because a sample remembers its day means.
    return lambda: fit_curve(catches.where(slice(None)), Shape("logistic", free=("middle",)))


def _whole_analysis(rows: int) -> Callable[[], object]:
    frame = SimulatedSurvey(days=125, hauls_a_day=10, years=max(1, rows // 1250)).frame(
        generator(1, "scaling")
    )
    settings = DiurnalSettings(count="n", date=("when",), clock="solar", lon="lon", lat="lat")
    return lambda: ANALYSIS.run(Survey(table=Table("simulated", frame, frame.index + 2)), settings)


WORKLOADS = (
    Workload(
        "Diurnal bootstrap of the adjusted mean, 1,000 replicas",
        "diurnal_adjusted_mean_1000_replicas",
        30,
        _adjusted_means,
    ),
    Workload("Diurnal fit with β estimated", "diurnal_free_beta_one_fit", 100, _free_beta),
)
SCALING = Scaling("Day and night", 5000, _whole_analysis)
