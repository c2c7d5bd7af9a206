"""The day and night workloads."""

from collections.abc import Callable

import pandas as pd

from analysis.diurnal.adjustment import adjust_by_year
from analysis.diurnal.catches import HaulCatches
from analysis.diurnal.fit import fit_curve
from analysis.diurnal.means import MeansBootstrap
from analysis.diurnal.options import CycleOptions
from analysis.diurnal.settings import DiurnalSettings
from analysis.diurnal.shapes import Shape
from analysis.diurnal.target import select_target
from analysis.diurnal.years import fit_years
from analysis.work import generator
from benchmarks.diurnal_surveys import SimulatedSurvey
from benchmarks.measures import Scaling, Workload
from service.analyses.diurnal import ANALYSIS, CURVE
from surveys.survey import Survey
from surveys.table import Table

_SETTINGS = DiurnalSettings(count="n", date=("when",), clock="solar", lon="lon", lat="lat")
_BETA = 7.0


def three_years() -> pd.DataFrame:
    return SimulatedSurvey(days=37, hauls_a_day=9, years=3).frame(generator(1, "diurnal workload"))


def _catches(survey: Survey) -> HaulCatches:
    return select_target(CURVE.tidier(survey, _SETTINGS), CycleOptions.of(_SETTINGS), None).kept()


def yearly_means(survey: Survey) -> Callable[[], object]:
    catches = _catches(survey)

    def work() -> object:
        adjustment = adjust_by_year(fit_years(catches, "b", Shape("logistic", _BETA)))
        return MeansBootstrap(adjustment, "published", dawn=_BETA, seed=1).intervals(1000)

    return work


def free_beta(survey: Survey) -> Callable[[], object]:
    catches = _catches(survey)
    return lambda: fit_curve(catches, Shape("logistic", free=("middle",)))


def whole_analysis(rows: int) -> Callable[[], object]:
    frame = SimulatedSurvey(days=125, hauls_a_day=10, years=max(1, rows // 1250)).frame(
        generator(1, "scaling")
    )
    return lambda: ANALYSIS.run(Survey(table=Table("simulated", frame, frame.index + 2)), _SETTINGS)


WORKLOADS = (
    Workload(
        "Diurnal bootstrap of the yearly means, 1,000 replicas", "yearly_means", 30, three_years, yearly_means
    ),
    Workload("Diurnal fit with β estimated, 999 hauls", "free_beta", 100, three_years, free_beta),
)
SCALING = Scaling("Day and night", 5000, whole_analysis)
