"""Ages estimated from lengths."""

import numpy as np
import pandas as pd

from analysis.growth.steps.ages import with_wording
from analysis.wording import counted
from components import theme
from components.blocks import (
    Action,
    Block,
    DisplayColumn,
    DisplayTable,
    Download,
    Figure,
    Folded,
    Text,
    folded,
)
from components.growth.curves import band_traces, curve_traces
from components.growth.view import GrowthView
from service.analyses.growth import AGES

_MOST_ROWS = 1000
_ESTIMATE = DisplayColumn(
    "estimate",
    "Age (95% interval)",
    "text",
    "The ages at which an animal of this length is within the 95% prediction band. Near L∞ there is no "
    "upper limit.",
)


def age_blocks(view: GrowthView) -> tuple[list[Block], list[Block]]:
    """The answer for the typed lengths, if there are any, and the rest of what the curve says of ages."""
    if (found := AGES.record_in(view.result)) is None:
        return [], [Action("Read ages from the curve", {"estimate_ages": True})]
    ages, rounded = view.result.tables["ages"], with_wording(found.at_round_lengths, found)
    typed, unaged = ages[ages["line"].isna()], ages[ages["line"].notna()]
    length = DisplayColumn("length", view.titled("Length", "length"))
    if rounded["low"].isna().all():
        return [Text("Ages are read from a growth curve, and there is none for these data.", "warning")], []
    lead: list[Block] = [
        view.result.verdicts.get("ages")
        or Text("Type a length under “Age from length” among the controls to estimate its age."),
        _figure(view, typed, rounded["curve_of"].iloc[0]),
    ]
    if len(typed) > 1:
        lead.append(DisplayTable("typed_ages", "The typed lengths", typed, [length, _ESTIMATE]))
    blocks: list[Block] = []
    if len(unaged):
        columns = [
            DisplayColumn("line", "Line", "year", "The row's line in the file."),
            view.site_column,
            length,
            _ESTIMATE,
        ]
        caption = (
            "Each is read from its own group's curve. These are for single animals: an age composition "
            "built from them is biased."
        )
        whole = len(unaged) <= _MOST_ROWS
        title = f"{counted(len(unaged), 'animal')} aged from length"
        blocks.append(
            DisplayTable(
                "ages" if whole else "first_ages",
                title if whole else f"The first {_MOST_ROWS:,} of {title}",
                unaged.head(_MOST_ROWS),
                columns,
                caption,
            )
        )
        blocks += [] if whole else [Download("ages", "Every estimated age", unaged)]
    backwards = DisplayTable(
        "age_key",
        f"Age at round lengths{view.of_focus}",
        rounded,
        [length, _ESTIMATE],
        "This inverts the curve. For the ages of a catch, use the age-length key.",
    )
    rest = [*folded("The animals without an age", blocks), Folded("The curve read backwards", [backwards])]
    return (lead, rest) if len(typed) else ([], [*lead, *rest])


def _figure(view: GrowthView, typed: pd.DataFrame, site: str) -> Figure:
    curves = view.curves
    curve, colour = curves[curves["site"] == site], view.colour(site if view.grouped else view.focus)
    traces = [
        *band_traces(curve, "prediction_low", "prediction_high", colour, "Curve", 0.18),
        view.dots(view.points_of(site), "age", "length", "%{y:.4~g} at age %{x:.3~g}", color=theme.GREY),
        *curve_traces(curve, colour, "Curve", showlegend=False),
    ]
    left, right = float(curve["age"].min()), float(curve["age"].max())
    for length, low, high in typed[["length", "low", "high"]].to_numpy(float):
        ends = [low, min(high, 2 * right)]
        traces.append(theme.line(ends, [length] * 2, theme.VERMILION, line={"width": 4}, hoverinfo="skip"))
    marker = {"size": 11, "line": {"color": "white", "width": 1.5}}
    traces.append(
        theme.points(typed["age"], typed["length"], theme.VERMILION, marker=marker, hoverinfo="x+y")
    )
    top = 1.12 * float(np.max([view.points_of(site)["length"].max(), *typed["length"]]))
    plot = theme.plot(
        traces,
        x=view.axis("Age", "age"),
        y=view.axis("Length", "length"),
        height=340,
        xaxis={"range": [left, right]},
        yaxis={"range": [0, top]},
    )
    caption = (
        "The band holds 95% of animals. A length's interval is the stretch of ages over which it lies in "
        "the band."
    )
    caption += " The curve and band use the prior." * bool(view.posterior)
    title = "Reading age from length" + (f": {view.label(site)}" if view.grouped else "")
    return Figure("age_from_length", title, plot, caption)
