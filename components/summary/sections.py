"""The summary's methods, and what the workbook and the CSV files take from it."""

from typing import Any

from analysis.results import Result
from analysis.settings import Settings
from analysis.summary.findings import SizeFinding
from analysis.summary.report import indices_of
from analysis.summary.rows import TREND
from components.presentation import Presentation, Section
from components.summary.report import summary_html
from service.analyses.summary import ROWS

REFERENCES = (
    "Benjamini, Y. and Hochberg, Y. 1995. Controlling the false discovery rate: a practical and powerful "
    "approach to multiple testing. Journal of the Royal Statistical Society B 57.",
    "Hjellvik, V., Godø, O.R. and Tjøstheim, D. 2002. Diurnal variation in bottom trawl survey catches: "
    "does it pay to adjust? Canadian Journal of Fisheries and Aquatic Sciences 59.",
)


def methods(result: Result, settings: Settings) -> str:
    """A paragraph for each topic that some species has."""
    summary = ROWS.finished_in(result)
    paragraphs = {
        "day_night": "The day-night ratio is that of total catches at noon and at midnight. A daily curve "
        "(Hjellvik et al. 2002) was fitted with a level for each day, so that hauls are compared only with "
        "those of the same day. The ratio came from a Poisson fit of that curve, with effort as an offset "
        "and a jackknife error over days.",
        "mean_weight": "Mean weight came from each catch's count and total weight, by a model in which "
        "animals vary within hauls and hauls vary about the mean.",
        TREND: "Its trend is the slope on year of each year's mean log weight, with the years as replicates "
        "and errors that follow one another from year to year. Years in which few catches were both counted "
        "and weighed were left out.",
        "growth": "Growth is one von Bertalanffy curve for all sites, sexes and years, fitted by least "
        "squares. Intervals allow for hauls where the file names them.",
        "weight_at_length": "Weight at length is the least-squares line ln W = ln a + b ln L, without "
        "animals of over three times or under a third of the line's weight.",
    }
    said = {topic: text for topic, text in paragraphs.items() if not summary.reason_for_none(topic)}
    if "growth" in said and any(
        isinstance(row.found.growth, SizeFinding) and "weighted" in row.found.growth.verdict.detail
        for row in summary.rows
        if row.found
    ):
        said["growth"] += " Fish that were chosen for ageing by length are weighted to the measured lengths."
    if said.keys() & {"day_night", TREND}:
        said["tests"] = (
            "A finding is called clear if its q-value among all the species tested "
            "is under 0.05 (Benjamini and Hochberg 1995). The intervals are each species' own."
        )
    return "\n\n".join([*_index(result), *said.values()])


def _index(result: Result) -> list[str]:
    if not (indices := indices_of(ROWS.finished_in(result))):
        return []
    record = next(iter(indices.values())).record
    mean = "area-weighted mean of the strata's mean catch" if record.stratified else "mean catch"
    text = f"The index is the {mean}, in {record.unit}. Hauls without the species count as zeros."
    if not record.lack:
        text += (
            " The total is the sum over strata of the area times the mean catch per area swept, which is "
            f"{record.swept}. It takes the trawl to catch all that is in its path."
        )
    return [f"{text} It is not adjusted for time of day. Its limits are symmetric in the logarithm."]


PRESENTATION: Presentation[Any] = Presentation(
    main=Section("summary", "Summary", lambda result, settings: [], (ROWS,)),
    tabs=(),
    methods=methods,
    references=REFERENCES,
    remedies=lambda result, settings: {},
    report=summary_html,
)
