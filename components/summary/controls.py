"""The controls of the summary page: its own two, and those of day and night that decide the index."""

from analysis.summary.plan import SummaryPlan
from components.controls import AnalysisPage, Control, Entry, Fold, Select
from components.diurnal import controls as diurnal
from components.widgets.controls import each_control
from surveys.survey import Survey

_OF_THE_INDEX = ("clock", "width", "width_unit", "area_unit", "effort_unit", "weight_unit", "shared_strata")


def controls(survey: Survey, plan: SummaryPlan) -> list[Control | Fold]:
    fewest = Entry("min_hauls", "Fewest hauls for a row", "Automatic")
    if isinstance(index := plan.index, str):
        return [fewest]
    borrowed = {control.name: control for control in each_control(diurnal.controls(survey, index))}
    seasons = borrowed["seasons"]
    seasonal = index.seasons or (index.season and isinstance(seasons, Select) and len(seasons.options) > 1)
    measure = Select(
        "measure", "Measure catches by", {"weight": "Weight", "count": "Number"}, empty="Automatic"
    )
    further = [own for name in _OF_THE_INDEX if not (own := borrowed[name]).idle or getattr(index, name)]
    return [
        fewest,
        *[measure] * bool(index.count and index.weight),
        *[seasons] * bool(seasonal),
        Fold("Clock, units and area", further),
    ]


PAGE: AnalysisPage[SummaryPlan] = AnalysisPage(controls=controls, suggest=lambda survey, plan: {}, resets={})
