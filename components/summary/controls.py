"""The controls of the summary page: its own two, and those of day and night that decide the index."""

from collections.abc import Collection
from dataclasses import replace

from analysis.diurnal.hauls import UNSURE_TIMES
from analysis.summary.plan import SummaryPlan
from analysis.summary.report import indices_of
from analysis.summary.rows import SurveySummary
from components.controls import AnalysisPage, Control, Entry, Fold, Select
from components.diurnal import controls as diurnal
from components.widgets.controls import each_control
from surveys.survey import Survey

_OF_THE_INDEX = ("clock", "width", "width_unit", "area_unit", "effort_unit", "weight_unit", "shared_strata")
_WIDTH = {"width", "width_unit"}


def controls(survey: Survey, plan: SummaryPlan, wanted: Collection[str] = ()) -> list[Control | Fold]:
    """The controls that are `wanted` stand outside the fold."""
    fewest = Entry("min_hauls", "Fewest hauls for a row", "Automatic")
    if isinstance(index := plan.index, str):
        return [fewest]
    borrowed = {control.name: control for control in each_control(diurnal.controls(survey, index))}
    seasons = borrowed["seasons"]
    seasonal = index.seasons or (index.season and isinstance(seasons, Select) and len(seasons.options) > 1)
    measure = Select(
        "measure", "Measure catches by", {"weight": "Weight", "count": "Number"}, empty="Automatic"
    )
    wanted = {*wanted, *_WIDTH} if _WIDTH.intersection(wanted) else wanted
    own = [borrowed[name] for name in _OF_THE_INDEX]
    further = [
        each for each in own if each.name not in wanted and (not each.idle or getattr(index, each.name))
    ]
    return [
        fewest,
        *[measure] * bool(index.count and index.weight),
        *[seasons] * bool(seasonal),
        *(replace(each, idle=False) for each in own if each.name in wanted),
        *[Fold("Clock, units and area", further)] * bool(further),
    ]


def lacking(summary: SurveySummary) -> list[str]:
    """The settings that would give a day-night ratio, or a total."""
    lacks = (each.record.lack for each in indices_of(summary).values())
    return ["clock"] * (UNSURE_TIMES in summary.doubts) + [lack.setting for lack in lacks if lack][:1]


PAGE: AnalysisPage[SummaryPlan] = AnalysisPage(controls=controls, suggest=lambda survey, plan: {}, resets={})
