"""Estimates against the year, with their intervals."""

import math
from typing import Any

import pandas as pd

from components import theme
from components.diurnal.axes import year_axis


def yearly_plot(
    table: pd.DataFrame, columns: tuple[str, str], level: str, y: str, **layout: Any
) -> dict[str, Any]:
    """An unadjusted and an adjusted column against the year, each with its `_low` and `_high`."""
    drawn = [column for column in columns if table[column].notna().any()]
    traces, both = [], len(drawn) == 2
    for position, (column, name) in enumerate(
        zip(drawn, ("Unadjusted", f"Adjusted to {level}"), strict=False)
    ):
        x, limits = table["year"] + 0.12 * (position - 0.5) * both, (f"{column}_low", f"{column}_high")
        trace = with_bars(x, table[column], table[limits[0]], table[limits[1]], position - both, name)
        traces.append(trace | {"mode": "lines+markers", "line": {"width": 1.5}, "showlegend": both})
    # One year's long interval must not flatten all the others.
    highs = table[[f"{column}_high" for column in columns]]
    top = min(highs.max().max(), 2 * table[list(columns)].max().max())
    scale: dict[str, Any] = (
        {"range": [0, 1.05 * float(top)]} if 0 < top < math.inf else {"rangemode": "tozero"}
    )
    scale |= {"tickformat": ",~r"}
    return theme.plot(
        traces, x="Year", y=y, height=360, xaxis=year_axis(table["year"]), yaxis=scale, **layout
    )


def with_bars(
    x: pd.Series, y: pd.Series, low: pd.Series, high: pd.Series, position: int, name: str
) -> theme.Trace:
    """Points with error bars, in the colour at this `position`, or grey if that is negative."""
    return theme.points(
        x,
        y,
        theme.colour(position) if position >= 0 else theme.GREY,
        name=name,
        marker={"symbol": theme.symbol(position + 1), "size": 8 if len(x) < 15 else 5},
        error_y=theme.error_bars(y, low, high),
        hovertemplate="%{x:.0f}: %{y:,.4~r}",
    )
