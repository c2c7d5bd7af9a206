"""The small charts of an overview: years, lengths, and age against length."""

from typing import Any

import numpy as np
import pandas as pd

from analysis.wording import counted, listed, shortened
from components import theme
from components.blocks import Figure
from surveys.overview.animals import Ages, Lengths
from surveys.overview.summary import Overview

_HEIGHT = 250
_MOST_SUSPECTS = 500


def charts(overview: Overview) -> list[Figure]:
    """Those that the survey supports. One year is no chart."""
    figures = []
    if overview.years is not None and len(overview.years.index.dropna()) > 1:
        figures.append(_years(overview.years, overview.kind))
    if overview.lengths:
        figures.append(_lengths(overview.lengths))
    if overview.ages:
        figures.append(_ages(overview.ages))
    return figures


def _plot(traces: list[theme.Trace], x: str, y: str, x_axis: dict[str, Any]) -> dict[str, Any]:
    # Fixed axes leave a swipe to scroll the page.
    axis = {"fixedrange": True, "title": {"font": {"size": 13}}}
    return theme.plot(
        traces,
        x=x,
        y=y,
        height=_HEIGHT,
        font={"size": 12},
        margin={"l": 48, "r": 8, "t": 8, "b": 40},
        dragmode=False,
        showlegend=False,
        xaxis=axis | x_axis,
        yaxis=axis | {"rangemode": "tozero"},
    )


def _bars(x: Any, y: Any, hover: str, **extra: Any) -> theme.Trace:
    style = {"marker": {"color": theme.BLUE}, "hovertemplate": f"{hover}<extra></extra>"}
    return {"type": "bar", "x": theme.values(x), "y": theme.values(y), **style, **extra}


def _titled(title: str, species: str | None) -> str:
    return f"{title}: {shortened(species, 60)}" if species else title


def _with_unit(quantity: str, unit: str) -> str:
    return f"{quantity} ({theme.plain(unit)})" if unit else quantity


def _years(years: pd.Series, kind: str) -> Figure:
    known, name = years[years.index.notna()], f"{kind.capitalize()}s"
    few = {"dtick": 1} if np.ptp(known.index) < 6 else {}
    bars = _bars(known.index, known, f"%{{x}}: %{{y:,}} {kind}s", width=0.8)
    plot = _plot([bars], "Year", name, {"tickformat": "d", "showgrid": False, **few})
    undated = int(years.sum() - known.sum())
    return Figure(
        "years", f"{name} by year", plot, f"Not shown: {counted(undated, kind)} with no year." * bool(undated)
    )


def _lengths(lengths: Lengths) -> Figure:
    upper = (lengths.lower + lengths.width).round(9).tolist()
    hover = "%{x} to %{customdata}: %{y:,.0f}"
    bars = _bars(lengths.lower, lengths.number, hover, width=0.92 * lengths.width, offset=0, customdata=upper)
    plot = _plot([bars], _with_unit("Length", lengths.unit), "Number", {"showgrid": False})
    caption = f"{counted(round(lengths.number.sum()), 'length')}, from {lengths.source}."
    if lengths.beyond:
        caption += f" Not shown: {lengths.beyond:,.0f} that are far longer."
    return Figure("lengths", _titled("Lengths", lengths.species), plot, caption)


def _ages(ages: Ages) -> Figure:
    cells, suspects = ages.cells, ages.suspects.drop_duplicates("line")
    hover = "Age %{x:.4~g}, length %{y:.4~g}<br>"
    sizes = 4 + 7 * np.sqrt((cells["number"] - 1) / max(cells["number"].max() - 1, 20))
    usual = theme.points(
        cells["age"].round(6),
        cells["length"].round(6),
        theme.faded(theme.BLUE, 0.5),
        marker={"size": sizes.round(1).tolist(), "opacity": 1, "line": {"width": 0}},
        customdata=cells["number"].tolist(),
        hovertemplate=hover + "Number: %{customdata:,}<extra></extra>",
    )
    shown = suspects.head(_MOST_SUSPECTS)
    marked = theme.points(
        shown["age"],
        shown["length"],
        theme.VERMILION,
        name="Suspect",
        marker={"symbol": "x", "size": 9},
        customdata=shown["line"].tolist(),
        hovertemplate=hover + "Line %{customdata}<extra></extra>",
    )
    whole, oldest = (cells["age"] % 1 == 0).all(), pd.concat([cells["age"], shown["age"]]).max()
    x, y = _with_unit("Age", ages.age_unit), _with_unit("Length", ages.length_unit)
    plot = _plot(
        [usual, marked] if len(shown) else [usual], x, y, {"dtick": 1} if whole and oldest < 6 else {}
    )
    caption = f"{counted(round(cells['number'].sum() + ages.suspects['number'].sum()), 'age')}. "
    if len(suspects):
        lines = f"{'line' if len(suspects) == 1 else 'lines'} {listed(suspects['line'], 4)} of {ages.file}"
        caption += (
            f"Crosses are far from the others of their age, or far older: check {lines}. None is removed."
        )
    else:
        caption += "No value stands out."
    return Figure("ages", _titled("Age and length", ages.species), plot, caption)
