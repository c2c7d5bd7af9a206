"""Gathers the species' findings into the summary's rows, with tests that allow for their number."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from analysis.by_species import BySpecies, Failure
from analysis.design.multiplicity import benjamini_hochberg
from analysis.diurnal.fit import SIGNIFICANCE
from analysis.diurnal.reports.phrases import times
from analysis.summary import doubts
from analysis.summary.findings import (
    TOPICS,
    CycleFinding,
    Doubt,
    IndexFinding,
    SizeFinding,
    SpeciesFindings,
    SurveySpecies,
    Topic,
)
from analysis.summary.plan import SummaryPlan
from analysis.weights.steps.trend import WeightTrend
from analysis.work import Work

COLUMNS = (
    *("species", "hauls", "year", "index", "index_unit", "total", "total_unit", "cv"),
    *("catch_ratio", "catch_ratio_low", "catch_ratio_high", "p_day_night", "q_day_night", "day_night"),
    *("mean_weight", "mean_weight_of_all", "weight_unit"),
    *("weight_change", "weight_change_low", "weight_change_high"),
    *("p_weight_trend", "q_weight_trend", "weight_trend"),
    *("aged", "linf", "linf_low", "linf_high", "k", "k_low", "k_high", "t0", "length_unit", "age_unit"),
    *("weighed", "a", "b", "b_low", "b_high", "own_weight_unit", "warning", "blanks"),
)
UNCLEAR = "unclear"
TREND = "weight_trend"
TITLES: dict[str, str] = {**{str(topic): title for topic, title in TOPICS.items()}, TREND: "Trend in weight"}
_TEXTS = ("species", "day_night", TREND, "warning", "blanks")
# Each verdict's column, the estimate's, and the words for an estimate above and below no effect.
_TESTS = {
    "day_night": ("catch_ratio", 1.0, "higher by day", "higher by night"),
    TREND: ("weight_change", 0.0, "rising", "falling"),
}


@dataclass(frozen=True, eq=False, kw_only=True)
class SpeciesRow:
    """`values` are the row of the table `species`. `blanks` say why a topic, or the `TREND`, has no number.

    A species that failed has nothing `found`.
    """

    name: str
    values: Mapping[str, Any]
    blanks: Mapping[str, str]
    found: SpeciesFindings | None = None
    doubts: list[Doubt] = field(default_factory=list)


@dataclass(frozen=True, eq=False, kw_only=True)
class SurveySummary:
    """A row for each species that has finished, of which so many are still `pending`."""

    survey: SurveySpecies
    plan: SummaryPlan
    rows: tuple[SpeciesRow, ...]
    pending: int
    doubts: Mapping[str, Doubt]

    def table(self) -> pd.DataFrame:
        """The public table `species`."""
        table = pd.DataFrame([row.values for row in self.rows], columns=COLUMNS)
        words = [name for name in COLUMNS if name in _TEXTS or name.endswith("_unit")]
        return table.astype(dict.fromkeys(words, "str"))

    def reason_for_none(self, topic: str) -> str:
        """Why no species has a number for a topic, as the commonest one says; nothing if any has."""
        reasons = {row.name: row.blanks.get(topic, "") for row in self.rows if row.found}
        if not (reasons and all(reasons.values())):
            return ""
        name, reason = next(iter(reasons.items()))
        return reason if len(set(reasons.values())) == 1 else f"For {name}: {reason}"


def gather_rows(
    each: BySpecies[SurveySpecies, SpeciesFindings], plan: SummaryPlan, work: Work
) -> SurveySummary:
    """Make the rows. Species that are still to come count as tested, so that no verdict is taken back."""
    survey, said = each.whole, set(each.whole.warnings.values())
    outcomes = {**each.outcomes, **doubts.with_clock_cleared(each.found)}
    rows = [_row(name, part, survey, said) for name, part in outcomes.items()]
    shared = doubts.of_survey(
        doubt for row in rows if row.found for doubt in row.found.doubts if doubt.topic not in row.blanks
    )
    pending = len(survey.records) - len(rows)
    for verdict, (column, none, above, below) in _TESTS.items():
        p = np.array([row.values.get(f"p_{verdict}", math.nan) for row in rows] + [1.0] * pending)
        for place, (row, q) in enumerate(zip(rows, benjamini_hochberg(p), strict=False)):
            if not math.isnan(q):
                words = UNCLEAR if q >= SIGNIFICANCE else above if row.values[column] > none else below
                rows[place] = replace(row, values={**row.values, f"q_{verdict}": q, verdict: words})
    return SurveySummary(survey=survey, plan=plan, rows=tuple(rows), pending=pending, doubts=shared)


def _row(name: str, found: SpeciesFindings | Failure, survey: SurveySpecies, said: set[str]) -> SpeciesRow:
    values: dict[str, Any] = {
        "species": name,
        "hauls": math.nan if survey.kind == "animal" else int(survey.records[name]),
    }
    if isinstance(found, Failure):
        blanks = dict.fromkeys(TITLES, found.reason)
        return SpeciesRow(name=name, values=values | {"warning": found.reason}, blanks=blanks)
    cells: dict[str, dict[str, Any] | str] = {
        "index": _index(found.index, survey),
        "day_night": _cycle(found.day_night),
        "mean_weight": _mean_weight(found.mean_weight),
        TREND: _trend(found.mean_weight),
        "growth": _growth(found.growth),
        "weight_at_length": _line(found.weight_at_length),
    }
    blanks = {topic: own for topic, own in cells.items() if isinstance(own, str)}
    for own in cells.values():
        values |= {} if isinstance(own, str) else own
    shown: list[Topic] = [topic for topic in TOPICS if topic not in blanks]
    warnings = doubts.of_species(found, shown, said)
    values["warning"] = f"{TOPICS[warnings[0].topic]}: {warnings[0].text}" if warnings else None
    reasons = (
        f"{TITLES[topic]}: {reason}" for topic, reason in blanks.items() if not _follows(topic, blanks)
    )
    values["blanks"] = " ".join(reasons) or None
    return SpeciesRow(name=name, values=values, blanks=blanks, found=found, doubts=warnings)


def _follows(topic: str, blanks: Mapping[str, str]) -> bool:
    return topic == TREND and "mean_weight" in blanks


def _index(found: IndexFinding | str, survey: SurveySpecies) -> dict[str, Any] | str:
    """The survey's last year. An earlier one never stands in for it."""
    if isinstance(found, str):
        return found
    last, row, measure = found.record.years[-1], found.table.iloc[-1], found.record.amount.measure
    if last.year != survey.years[-1] or last.unsized > last.positive:
        return f"In {survey.years[-1]} it was not recorded, or most of its catches have no known {measure}."
    own = {"year": last.year, "index": row["unadjusted"], "index_unit": row["unit"]}
    return own | {name: row[name] for name in ("total", "total_unit", "cv")}


def _cycle(found: CycleFinding | str) -> dict[str, Any] | str:
    if isinstance(found, str):
        return found
    ratios = map(times, (found.log_ratio.value, *found.log_ratio.interval))
    names = "catch_ratio", "catch_ratio_low", "catch_ratio_high"
    return dict(zip(names, ratios, strict=True)) | {"p_day_night": found.p}


def _mean_weight(found: WeightTrend | str) -> dict[str, Any] | str:
    if isinstance(found, str):
        return found
    return {
        "mean_weight": found.mean_weight,
        "mean_weight_of_all": found.mean_before,
        "weight_unit": found.unit,
    }


def _trend(found: WeightTrend | str) -> dict[str, Any] | str:
    if isinstance(found, str) or found.why_not:
        return found if isinstance(found, str) else found.why_not
    change = found.change
    return {
        "weight_change": change.value,
        "weight_change_low": change.low,
        "weight_change_high": change.high,
        "p_weight_trend": change.p,
    }


def _growth(found: SizeFinding | str) -> dict[str, Any] | str:
    if isinstance(found, str) or found.why_not:
        return found if isinstance(found, str) else found.why_not
    names = "linf", "linf_low", "linf_high", "k", "k_low", "k_high", "t0"
    units = {f"{name}_unit": found.units[name] or None for name in ("length", "age")}
    return {"aged": found.estimates["n"], **{name: found.estimates[name] for name in names}, **units}


def _line(found: SizeFinding | str) -> dict[str, Any] | str:
    if isinstance(found, str):
        return found
    own = {name: found.estimates[name] for name in ("a", "b", "b_low", "b_high")}
    units = {
        "length_unit": found.units["length"] or None,
        "own_weight_unit": found.units.get("weight") or None,
    }
    return {"weighed": found.estimates["n"], **own, **units}
