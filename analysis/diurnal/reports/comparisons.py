"""Whether the cycle differs between years, length groups and species."""

import math
from collections.abc import Sequence

import pandas as pd

from analysis.by_species import stacked
from analysis.diurnal.fit import SIGNIFICANCE
from analysis.diurnal.reports.curve import curve_row
from analysis.diurnal.reports.index import index_table, report_index
from analysis.diurnal.shape_tests import HYPOTHESES, simplest_shape
from analysis.diurnal.steps.breakdown import BreakdownRecord, GroupShape
from analysis.diurnal.steps.groups import GroupsRecord
from analysis.diurnal.steps.species import SpeciesRecord
from analysis.diurnal.steps.years import YearsRecord
from analysis.diurnal.years import RELIABLE, YearsTest
from analysis.results import Check, OfPaper, Result, Verdict
from analysis.wording import counted, listed, number, p_statement

_GROUP_YEARS = (
    *("species", "season", "group", "lengths", "year", "n", "days", "d", "d_se", "d_low", "d_high"),
    *("d_low_published", "d_high_published", "status", "tested"),
)


def report_years(record: YearsRecord) -> Result:
    """Word the index and the verdict `trend`, with the tables `years`, `tests` and `adjusted`."""
    years = Result(
        tables={"years": record.years, "tests": tests_table(record.test), "adjusted": record.adjusted},
        verdicts={"trend": _trend(record.test)},
        checks=_years_check(record),
        moot_verdicts=frozenset(["trend"] * (len(record.years) < 2)),
    )
    return report_index(record.index).then(years)


def report_groups(record: GroupsRecord) -> Result:
    """Word the verdict `year_class`, with the table `groups` if the file has lengths."""
    rows = [
        {
            "group": curve.group.label,
            "lengths": curve.group.setting,
            "positive": curve.positive,
            **curve_row(curve),
            "d_common": record.d_common.get(curve.group, math.nan),
            "d_thinned": record.thinned[curve.group].value if curve.group in record.thinned else math.nan,
        }
        for curve in record.curves
    ]
    return Result(
        tables={"groups": pd.DataFrame(rows)} if rows else {},
        verdicts={"year_class": _year_class(record)},
        moot_verdicts=frozenset([] if rows else ["year_class"]),
    )


def report_species(record: SpeciesRecord) -> Result:
    """Lay out the tables `species` and `species_index`."""
    rows = [
        {"species": curve.species, "positive": curve.positive, **curve_row(curve)} for curve in record.curves
    ]
    if not rows:
        return Result()
    indices = {name: index_table(index) for name, index in record.indices.items()}
    return Result(tables={"species": pd.DataFrame(rows), "species_index": stacked(indices)})


def report_breakdown(record: BreakdownRecord) -> Result:
    """Lay out the tables `group_tests` and `group_years`."""
    tests, years = [], []
    for one in record.results:
        names = {
            "species": one.species,
            "season": one.season,
            "group": one.group.label,
            "lengths": one.group.setting,
        }
        p = one.shape.p if isinstance(one.shape, GroupShape) else {}
        years += [names | row for row in one.years]
        tests.append(
            {
                **names,
                "positive": one.positive,
                "n": one.n,
                "p_years": one.years_test.p,
                "p_years_published": one.years_test.p_published,
                "shape": (simplest_shape(p) or "none") if p else None,
                **{f"p_{name}": p.get(name, math.nan) for name in HYPOTHESES},
                "status": "ok" if isinstance(one.shape, GroupShape) else one.shape.status,
            }
        )
    if not tests:
        return Result()
    return Result(
        tables={"group_tests": pd.DataFrame(tests), "group_years": pd.DataFrame(years, columns=_GROUP_YEARS)}
    )


def tests_table(years: YearsTest, shapes: Sequence[tuple[str, float, float]] = ()) -> pd.DataFrame:
    """Lay out the table `tests`: the paper's year test, any shape tests, and the year test that decides."""
    rows = [("years", years.p_published, years.p_published), *shapes, ("years_thinned", years.p, math.nan)]
    return pd.DataFrame(rows, columns=["test", "p", "p_published"])


def _trend(test: YearsTest) -> Verdict:
    goal = "To follow this group's trend over years"
    if math.isnan(test.p):
        return Verdict(f"{goal}: cannot tell.", "The test needs two years with enough day and night hauls.")
    detail = f"Simes' test of {len(test.thinned)} years, allowing for their abundance: {p_statement(test.p)}."
    verdict = Verdict(f"{goal}: adjust. The cycle differs between years, so the bias does too.", detail)
    if not test.years_differ:
        verdict = Verdict(
            f"{goal}: do not adjust. The cycle does not clearly differ between years, so adjusting only adds "
            "noise.",
            f"{detail} This assumes that the share of night hauls is similar each year.",
        )
    return verdict.with_paper(
        f"The paper's test, whose D also falls when catches are small, gives {p_statement(test.p_published)}."
    )


def _year_class(record: GroupsRecord) -> Verdict:
    goal, p = "To follow a year class as it grows", record.p
    d = {group.label: one.value for group, one in record.thinned.items()}
    if len(d) < 2:
        return Verdict(
            f"{goal}: cannot tell.", "The test needs numbers at length, and two length groups with a D."
        )
    least, most = min(d, key=d.__getitem__), max(d, key=d.__getitem__)
    span = (
        f"With one timing for all groups, and allowing for their abundance, D runs from {number(d[least])} "
        f"at {least} to {number(d[most])} at {most}."
    )
    if math.isnan(p):
        return Verdict(
            f"{goal}: cannot tell.", f"{span} Too few days have both day and night hauls to test it."
        )
    detail = f"{span} Test of equal D, with whole days as replicates: {p_statement(p)}."
    if p < SIGNIFICANCE:
        return Verdict(f"{goal}: adjust. The cycle differs between length groups.", detail)
    return Verdict(f"{goal}: do not adjust. The cycle does not clearly differ between length groups.", detail)


def _years_check(record: YearsRecord) -> dict[str, Check]:
    years = record.years
    if len(years) < 2 or record.index.no_cycle:
        return {}
    lacking = years[~years["status"].isin(RELIABLE)]
    if lacking.empty:
        return {
            "years": Check("ok", OfPaper(f"All {len(years)} years have enough hauls for a D of their own."))
        }
    reasons = "; ".join(
        f"{listed(rows['year'])} ({status})" for status, rows in lacking.groupby("status", sort=False)
    )
    advice = "" if record.pooled else " One D for all years adjusts such catches more safely."
    text = f"No reliable D for {counted(len(lacking), 'year')}, left out of the year test: {reasons}.{advice}"
    return {"years": Check("warning", OfPaper(text))}
