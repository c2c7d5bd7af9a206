"""The index as a page and a report show it: its figure, what would complete it, and its table."""

from analysis.diurnal.reports.index import index_table, lack_of_total
from analysis.diurnal.steps.index import SurveyIndex
from components.blocks import Action, Block, DisplayColumn, DisplayTable, Download, SideBySide, Text
from components.diurnal.index_figure import index_figure, shown_series

_SUPPLY = {
    "stratum": "Choose the strata",
    "stratum_area": "Choose the strata's areas",
    "effort": "Choose the effort",
    "width": "Give the width",
}


def index_blocks(index: SurveyIndex, *downloads: Download) -> list[Block]:
    """The figure, then the buttons, with the yearly table first and any further `downloads` after it."""
    table = Download("index", "Download the yearly index", index_table(index), primary=True)
    buttons = SideBySide([table, *strata_actions(index), *downloads])
    return [index_figure(index), buttons, *_what_is_missing(index)]


def strata_actions(index: SurveyIndex) -> list[Action]:
    """Offer the strata that all years share where years differ in theirs, or else the way back."""
    if index.shared_strata:
        return [Action("Use every stratum", {"shared_strata": None})]
    if not (index.stratified and index.shared_share > 0 and any(one.missing for one in index.years)):
        return []
    label = f"Use the strata that all years share ({index.shared_share:.0%} of the area)"
    return [Action(label, {"shared_strata": True})]


def _what_is_missing(index: SurveyIndex) -> list[Block]:
    if index.lack:
        sentence, setting = lack_of_total(index), index.lack.setting
    elif not index.amount.unit_is_known:
        sentence, setting = "A total in tonnes needs the unit of the weights.", "weight_unit"
    else:
        return []
    return [Text(sentence), SideBySide([Action(_SUPPLY.get(setting, "Give the unit"), {}, control=setting)])]


def yearly_table(index: SurveyIndex) -> DisplayTable:
    """The numbers behind the figure, less the columns that this survey leaves empty."""
    shown, level = shown_series(index), "midnight" if index.to_night else "noon"
    limit = "A limit of the adjusted index, with the error of the catch ratio."
    columns = [
        DisplayColumn("year", "Year", "year"),
        DisplayColumn("hauls", "Hauls", "integer", "Every haul in the index, zeros included."),
        DisplayColumn("value", f"{shown.name} ({shown.unit})", help="As caught, with no adjustment."),
        DisplayColumn("value_low", "95% low", help="From the scatter between hauls, within any strata."),
        DisplayColumn("value_high", "95% high", help="From the scatter between hauls, within any strata."),
        DisplayColumn("cv", "CV", help="The standard error over the estimate.", digits=2),
        DisplayColumn("corrected", "Adjusted", help=f"As if every haul had been taken at {level}."),
        DisplayColumn("corrected_low", "Adj. low", help=limit),
        DisplayColumn("corrected_high", "Adj. high", help=limit),
        DisplayColumn("catch_ratio", "Day ÷ night", help="The catch ratio that this year is adjusted with."),
    ]
    frame = shown.table.assign(covered=100 * shown.table["area_share"])
    if frame["area_share"].min() < 1:
        about = "The part of the survey's area that the year's figure is for."
        columns.append(DisplayColumn("covered", "Area (%)", "integer", about))
    return DisplayTable("index", "The index", frame, columns)
