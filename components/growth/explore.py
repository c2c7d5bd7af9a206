"""Counts and length at age, as box plots and tables."""

from typing import Any

import numpy as np
import pandas as pd

from components import theme
from components.blocks import Block, DisplayColumn, DisplayTable, Figure, of_paper
from components.growth.estimates import with_intervals
from components.growth.view import MOST_PANELS, GrowthView
from service.analyses.growth import EXPLORE

_PARTS = {"q1": "q1", "median": "median", "q3": "q3", "lowerfence": "min", "upperfence": "max"}
_DISTINCT = DisplayColumn(
    "ages", "Distinct ages", "integer", "A curve needs at least as many as it has parameters."
)


def explore_blocks(view: GrowthView) -> list[Block]:
    found = EXPLORE.finished_in(view.result)
    lengths, samples = found.at_age, with_intervals(found.by_site, ("age", "length"))
    site, count = (
        view.site_column,
        DisplayColumn("n", "Animals", "integer", "With both an age and a length."),
    )
    length_columns = [
        DisplayColumn("mean", view.titled("Mean length", "length")),
        DisplayColumn("sd", "SD", help="The standard deviation of length at this age."),
        DisplayColumn("min", "Shortest"),
        DisplayColumn("median", "Median"),
        DisplayColumn("max", "Longest"),
    ]
    age = DisplayColumn(
        "age", view.titled("Age", "age"), "integer" if (lengths["age"] % 1 == 0).all() else "number"
    )
    summaries = [
        DisplayTable(
            "samples",
            view.titled("Age by group" if view.grouped else "Age", "age"),
            samples,
            [site, count, *_described(view, "age", ("youngest", "oldest")), _DISTINCT],
        ),
        DisplayTable(
            "sample_lengths",
            view.titled("Length by group" if view.grouped else "Length", "length"),
            samples,
            [site, count, *_described(view, "length", ("shortest", "longest"))],
        ),
    ]
    return [
        _boxes(view, lengths),
        *of_paper(view.settings, *summaries),
        DisplayTable("lengths", "Counts and length at age", lengths, [site, age, count, *length_columns]),
    ]


def _described(view: GrowthView, quantity: str, ends: tuple[str, str]) -> list[DisplayColumn]:
    interval = DisplayColumn(
        f"{quantity}_interval", "Interval of the mean", "text", "Student's 95% interval."
    )
    return [
        DisplayColumn(f"{quantity}_mean", "Mean"),
        *([interval] if view.design.simple else []),
        DisplayColumn(f"{quantity}_sd", "SD", help="The standard deviation between animals."),
        DisplayColumn(f"{quantity}_median", "Median"),
        *(DisplayColumn(name, name.capitalize()) for name in ends),
    ]


def _boxes(view: GrowthView, lengths: pd.DataFrame) -> Figure:
    ages = np.unique(lengths["age"])
    step = float(np.diff(ages).min()) if len(ages) > 1 else 1.0
    step = max(step, float(np.ptp(ages)) / 100)

    def panel(site: str, rows: pd.DataFrame) -> dict[str, Any]:
        parts = {part: theme.values(rows[column]) for part, column in _PARTS.items()}
        style = {
            "line": {"color": view.colour(site), "width": 1.5},
            "width": 0.7 * step,
            "showlegend": False,
        }
        return theme.plot(
            [{"type": "box", "name": theme.plain(site), "x": theme.values(rows["age"]), **parts, **style}],
            x=view.axis("Age", "age"),
            y=view.axis("Length", "length"),
            xaxis={"range": [float(ages[0]) - step, float(ages[-1]) + step]},
            yaxis={"range": [0, 1.05 * float(lengths["max"].max())]},
        )

    sites = list(view.by_site(lengths).items())
    panels = [
        (f"{view.panel_names[site]} (n = {rows['n'].sum():,})", panel(site, rows))
        for site, rows in sites[:MOST_PANELS]
    ]
    plot = (
        theme.small_multiples(panels, columns=2 if len(panels) == 4 else 3) if view.grouped else panels[0][1]
    )
    caption = (
        "A box holds the middle half of the lengths, with the median across it; whiskers reach the extremes."
    )
    if len(sites) > MOST_PANELS:
        caption += f" These are the first {MOST_PANELS} of {len(sites):,} groups."
    return Figure("lengths_by_age", "Length at age", plot, caption)
