"""The figure of the index by year, from the index alone."""

from dataclasses import dataclass

import pandas as pd

from analysis.diurnal.amounts import readable_rate, readable_unit
from analysis.diurnal.reports.index import index_table
from analysis.diurnal.steps.index import SurveyIndex, YearIndex
from components import theme
from components.blocks import Figure
from components.diurnal.yearly_plot import yearly_plot

# Beyond this many years, a label fits above its year only if it stands upright.
_MOST_LEVEL_LABELS = 15


@dataclass(frozen=True, eq=False)
class ShownSeries:
    """The totals, or else the mean catches, under their `name` and in a `unit` that suits their size.

    `table` is the table `index`, with those as `value` and `corrected`, each with its `_low` and `_high`.
    """

    name: str
    unit: str
    table: pd.DataFrame


def shown_series(index: SurveyIndex) -> ShownSeries:
    """Choose what a figure or a table shows of the index."""
    table, amount = index_table(index), index.amount
    if index.has_totals:
        name, sources = amount.total_name.capitalize(), ("total", "total_adjusted")
        factor, unit = readable_unit(table["total"].max(), amount.unit)
    else:
        name, sources = "Catch", ("unadjusted", "adjusted")
        factor, unit = readable_rate(table["unadjusted"].max(), amount.unit, index.catch_unit)
    scaled = {
        shown + end: table[source + end] * factor
        for shown, source in zip(("value", "corrected"), sources, strict=True)
        for end in ("", "_low", "_high")
    }
    return ShownSeries(name, unit, table.assign(**scaled))


def index_figure(index: SurveyIndex, name: str = "index") -> Figure:
    """Draw each year's total, or else its mean catch, with doubtful years marked. There must be a year."""
    shown, marked = shown_series(index), [one for one in index.years if one.partial or one.too_low]
    kind = "Stratified index" if index.stratified else "Mean catch"
    plot = yearly_plot(
        shown.table,
        ("value", "corrected"),
        "midnight" if index.to_night else "noon",
        theme.plain(f"{shown.name} ({shown.unit})"),
        shapes=[_shade(one.year) for one in marked],
        annotations=[_label(one, upright=len(index.years) > _MOST_LEVEL_LABELS) for one in marked],
    )
    return Figure(name, f"{shown.name if index.has_totals else kind} by year", plot, _caption(index))


def _caption(index: SurveyIndex) -> str:
    caption = "All hauls, zeros included, with 95% intervals."
    if index.has_totals:
        caption = "The catch per area swept, raised to the strata that each year covered, with 95% intervals."
    if index.shared_strata:
        caption += f" Only the strata that all years share, {index.shared_share:.0%} of the area, are used."
    elif any(one.partial for one in index.years):
        caption += " A shaded year covered only the share of the survey's area that is written on it."
    if (
        len(
            shares := sorted(
                {round(100 * one.area_share) for one in index.years if index.stratified and not one.partial}
            )
        )
        > 1
    ):
        caption += f" Unshaded years cover {shares[0]}% to {shares[-1]}% of the area."
    if any(one.too_low for one in index.years):
        caption += " A year marked “low” leaves out many catches of unknown size."
    return caption


def _shade(year: int) -> dict[str, object]:
    span = {"x0": year - 0.45, "x1": year + 0.45, "xref": "x", "y0": 0, "y1": 1, "yref": "y domain"}
    look = {"fillcolor": theme.faded(theme.ORANGE, 0.2), "line": {"width": 0}, "layer": "below"}
    return {"type": "rect", **span, **look}


def _label(one: YearIndex, *, upright: bool) -> dict[str, object]:
    text = ", ".join([f"{one.area_share:.0%}"] * one.partial + ["low"] * one.too_low)
    place = {"x": one.year, "xref": "x", "y": 1, "yref": "y domain", "yanchor": "top"}
    return {"text": text, **place, "showarrow": False, "textangle": -90 * upright, "font": {"size": 11}}
