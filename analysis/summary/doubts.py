"""Sorts the analyses' warnings into those of the whole survey, and each species' own, worst first."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from analysis.summary.findings import CycleFinding, Doubt, IndexFinding, SpeciesFindings, Topic

# A few words for the checks that can change a number of the summary, the worst first.
_LABELS = {
    "weight_line": "Weights may not be of whole animals",
    "weight_slips": "Many weights may be in another unit",
    "no_growth": "Length does not rise with age",
    "old_off_curve": "The curve misses the oldest",
    "loose": "L∞ is only loosely bounded",
    "extrapolated": "L∞ is an extrapolation",
    "unknown_catches": "Some years' index may be too low",
    "balance": "Night hauls lie elsewhere",
    "clock": "Catches peak at an odd hour",
    "aged_by_length": "Aged fish are no random share",
    "not_measured": "Ages are not weighted to lengths",
    "already_grown": "No young animals were aged",
    "no_young": "No young animals were aged",
    "no_interval": "Too few hauls for an interval",
    "hauls": "Few hauls by day or by night",
    "few_hauls": "Aged fish are from few hauls",
    "small": "Few animals were aged",
    "shape": "Some ages lie off the curve",
    "outliers": "Some lengths lie far from the curve",
    "unaged_classes": "Some lengths have no aged fish",
}
# These make the topic's numbers unfit to quote.
_GRAVE = {"weight_line", "weight_slips", "no_growth", "loose", "extrapolated"}
# These concern the paper's D, or intervals that the summary does not use.
_NO_BEARING = {"scatter", "zeros", "effort", "search", "transition", "years", "negative_start"}
# These follow from how the survey was run, whatever the species.
_OF_THE_SURVEY = {"gears", "strata", "season", "pooled_sex", "haul_ignored", "haul_missing", "unsure_times"}
_LONGEST_LABEL = 60


def of_survey(every: Iterable[Doubt]) -> dict[str, Doubt]:
    """The warnings that hold for any species, as the commonest one words them."""
    doubts = (doubt for doubt in every if doubt.name in _OF_THE_SURVEY)
    first: dict[str, Doubt] = {}
    for doubt in doubts:
        first.setdefault(doubt.name, doubt)
    return first


def with_clock_cleared(every: Mapping[str, SpeciesFindings]) -> Mapping[str, SpeciesFindings]:
    """Where few species' catches peak at an odd hour, stop blaming the clock, which all of them share."""
    fitted = [found for found in every.values() if isinstance(found.day_night, CycleFinding)]
    odd = sum(any(doubt.name == "clock" for doubt in found.doubts) for found in fitted)
    if odd * 4 >= len(fitted):
        return every

    def reworded(doubt: Doubt) -> Doubt:
        text = f"{doubt.text.partition('. ')[0]}. Few species do, so the clock is probably right."
        return replace(doubt, text=text) if doubt.name == "clock" else doubt

    return {name: replace(found, doubts=tuple(map(reworded, found.doubts))) for name, found in every.items()}


def of_species(found: SpeciesFindings, shown: Collection[Topic], said: Collection[str]) -> list[Doubt]:
    """The warnings about the topics `shown`, less those whose text is `said` of the survey already."""
    own = {
        doubt.text: doubt
        for doubt in reversed(found.doubts)
        if doubt.topic in shown and doubt.name not in _NO_BEARING | _OF_THE_SURVEY and doubt.text not in said
        if doubt.name != "unknown_catches" or doubt.topic == "index"
    }
    order = list(_LABELS)

    def rank(doubt: Doubt) -> tuple[bool, bool, int]:
        # A warning from reading the data has no label, and may change every number.
        return not doubt.grave, not doubt.caveat, order.index(doubt.name) if doubt.name in order else -1

    return sorted((replace(doubt, grave=_is_grave(doubt, found)) for doubt in own.values()), key=rank)


def _is_grave(doubt: Doubt, found: SpeciesFindings) -> bool:
    if doubt.name == "unknown_catches" and isinstance(found.index, IndexFinding):
        return doubt.topic == "index" and found.index.record.years[-1].too_low
    return doubt.name in _GRAVE


def label_of(doubt: Doubt) -> str:
    """A few words for a table's cell."""
    opening = doubt.text.partition(". ")[0].rstrip(".")
    cut = opening if len(opening) <= _LONGEST_LABEL else f"{opening[:_LONGEST_LABEL].rpartition(' ')[0]}…"
    return _LABELS.get(doubt.name, cut)
