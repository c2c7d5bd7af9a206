"""The figure of the index by year, from the index alone."""

import pandas as pd

from analysis.diurnal.amounts import readable_unit
from analysis.diurnal.reports.index import index_table
from analysis.diurnal.steps.index import SurveyIndex, YearIndex
from components import theme
from components.blocks import Figure
from components.diurnal.yearly_plot import yearly_plot

_TOTALS = ("total", "total_low", "total_high", "total_adjusted", "total_adjusted_low", "total_adjusted_high")


def in_readable_unit(index: SurveyIndex) -> tuple[pd.DataFrame, str]:
    """The table `index` with its totals in tonnes or millions where that suits, and that unit."""
    table = index_table(index)
    factor, unit = readable_unit(table["total"].max(), index.amount.unit)
    return table.assign(**{name: table[name] * factor for name in _TOTALS}), unit


def index_figure(index: SurveyIndex, name: str = "index") -> Figure:
    """Draw each year's total, or else its mean catch, with doubtful years marked. There must be a year."""
    table, unit = in_readable_unit(index)
    if index.has_totals:
        kind = "Biomass" if index.amount.by_weight else "Abundance"
        title, y, columns = f"{kind} by year", f"{kind} ({unit})", ("total", "total_adjusted")
        caption = "The catch per area swept, raised to the strata that each year covered, with 95% intervals."
    else:
        title = "Stratified index by year" if index.stratified else "Mean catch by year"
        y = f"Catch ({index.unit})" if index.amount.by_weight else f"Catch {index.catch_unit}"
        columns, caption = ("unadjusted", "adjusted"), "All hauls, zeros included, with 95% intervals."
    if index.shared_strata:
        caption += f" Only the strata that all years share, {index.shared_share:.0%} of the area, are used."
    if any(one.partial for one in index.years):
        caption += " A shaded year covered only the share of the area written above it."
    if any(one.too_low for one in index.years):
        caption += " A year marked “low” leaves out many catches of unknown size."
    marked = [one for one in index.years if one.partial or one.too_low]
    plot = yearly_plot(
        table,
        columns,
        "midnight" if index.to_night else "noon",
        theme.plain(y),
        shapes=[_shade(one.year) for one in marked],
        annotations=[_label(one, upright=len(marked) > 1 and len(table) > 15) for one in marked],
    )
    return Figure(name, title, plot, caption)


def _shade(year: int) -> dict[str, object]:
    span = {"x0": year - 0.45, "x1": year + 0.45, "xref": "x", "y0": 0, "y1": 1, "yref": "y domain"}
    look = {"fillcolor": theme.faded(theme.ORANGE, 0.2), "line": {"width": 0}, "layer": "below"}
    return {"type": "rect", **span, **look}


def _label(one: YearIndex, *, upright: bool) -> dict[str, object]:
    text = ", ".join([f"{one.area_share:.0%}"] * one.partial + ["low"] * one.too_low)
    place = {"x": one.year, "xref": "x", "y": 1, "yref": "y domain", "yanchor": "top"}
    return {"text": text, **place, "showarrow": False, "textangle": -90 * upright, "font": {"size": 11}}
