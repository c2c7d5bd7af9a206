"""Whether the cycle differs between years, length groups and species."""

import math

import pandas as pd

from analysis.diurnal.fit import SIGNIFICANCE
from analysis.diurnal.reports.curve import curve_row
from analysis.diurnal.steps.groups import GroupsRecord, SpeciesRecord
from analysis.diurnal.steps.years import YearsRecord
from analysis.diurnal.years import RELIABLE, YearsTest
from analysis.results import Check, Result, Verdict
from analysis.wording import counted, listed, number, p_statement


def report_years(record: YearsRecord) -> Result:
    """Word the verdict `trend`, with the tables `years`, `tests` and `adjusted`."""
    return Result(
        tables={"years": record.years, "tests": years_test_table(record.test), "adjusted": record.adjusted},
        verdicts={"trend": _trend(record.test, int(record.years["tested"].sum()))},
        checks=_years_check(record),
    )


def report_groups(record: GroupsRecord) -> Result:
    """Word the verdict `year_class`, with the table `groups` if the file has lengths."""
    rows = [
        {
            "group": curve.group.label,
            "lengths": curve.group.setting,
            "positive": curve.positive,
            **curve_row(curve),
            "d_common": record.d_common.get(curve.group, math.nan),
        }
        for curve in record.curves
    ]
    return Result(
        tables={"groups": pd.DataFrame(rows)} if rows else {}, verdicts={"year_class": _year_class(record)}
    )


def report_species(record: SpeciesRecord) -> Result:
    """Lay out the table `species`."""
    rows = [
        {"species": curve.species, "positive": curve.positive, **curve_row(curve)} for curve in record.curves
    ]
    return Result(tables={"species": pd.DataFrame(rows)} if rows else {})


def years_test_table(test: YearsTest) -> pd.DataFrame:
    """Lay out the year test as the first row of the table `tests`."""
    return pd.DataFrame({"test": ["years"], "p": test.p, "p_published": test.p})


def _trend(test: YearsTest, years: int) -> Verdict:
    goal = "To follow this group's trend over years"
    if math.isnan(test.p):
        return Verdict(f"{goal}: cannot tell.", "The test needs two years with enough day and night hauls.")
    detail = f"Simes test of equal D in {years} years: {p_statement(test.p)}."
    if test.scatter_differs:
        detail += (
            f" Allowing for the unequal scatter by day and night, which decides: {p_statement(test.robust)}."
        )
    if test.years_differ:
        return Verdict(f"{goal}: adjust. D differs between years, so the bias does too.", detail)
    return Verdict(
        f"{goal}: do not adjust. D does not clearly differ between years, so adjusting only adds noise.",
        f"{detail} This assumes that the share of night hauls is similar each year.",
    )


def _year_class(record: GroupsRecord) -> Verdict:
    goal, d, p = "To follow a year class as it grows", record.d_common, record.p
    if len(d) < 2:
        return Verdict(f"{goal}: cannot tell.", "The test needs lengths, and two length groups with a D.")
    least, most = min(d, key=d.__getitem__), max(d, key=d.__getitem__)
    span = (
        f"With one timing for all groups, D runs from {number(d[least])} at {least.label} to "
        f"{number(d[most])} at {most.label}."
    )
    if math.isnan(p):
        return Verdict(
            f"{goal}: cannot tell.", f"{span} Too few days have both day and night hauls to test it."
        )
    detail = f"{span} Test of equal D, resampling whole days: {p_statement(p)}."
    if p < SIGNIFICANCE:
        return Verdict(f"{goal}: adjust. D differs between length groups.", detail)
    return Verdict(f"{goal}: do not adjust. D does not clearly differ between length groups.", detail)


def _years_check(record: YearsRecord) -> dict[str, Check]:
    years = record.years
    if len(years) < 2:
        return {}
    lacking = years[~years["status"].isin(RELIABLE)]
    if lacking.empty:
        return {"years": Check("ok", f"All {len(years)} years have enough hauls for a D of their own.")}
    reasons = "; ".join(
        f"{listed(rows['year'])} ({status})" for status, rows in lacking.groupby("status", sort=False)
    )
    advice = "" if record.pooled else " One D for all years adjusts such catches more safely."
    text = f"No reliable D for {counted(len(lacking), 'year')}, left out of the year test: {reasons}.{advice}"
    return {"years": Check("warning", text)}
