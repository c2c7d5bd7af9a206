"""The traditional estimators beside least squares, each with its plot and residuals."""

import numpy as np
import pandas as pd

from analysis.growth.animals import POOLED
from analysis.growth.fitting import OK
from analysis.growth.traditional import BASSO_KEHR, FABENS, GULLAND_HOLT, LEAST_SQUARES, Regression
from analysis.growth.wording import unit_of
from components import theme
from components.blocks import Block, DisplayColumn, DisplayTable, Figure, SideBySide
from components.growth.estimates import HELP, STATUS
from components.growth.view import MOST_POINTS, GrowthView
from service.analyses.growth import TRADITIONAL

_NAMES = {
    GULLAND_HOLT: "Gulland-Holt",
    FABENS: "Fabens",
    BASSO_KEHR: "Basso-Kehr",
    LEAST_SQUARES: "Least squares",
}
_CAPTIONS = {
    GULLAND_HOLT: "The slope is -k, and the line reaches zero growth at L∞.",
    FABENS: (
        "Growth stops at L∞, where the fit meets the dashed line of no change. Where intervals differ, "
        "crosses show the nonlinear fit."
    ),
    BASSO_KEHR: "L∞ is taken to be the longest animal, and the slope is -k.",
}


def traditional_blocks(view: GrowthView) -> list[Block]:
    found = TRADITIONAL.finished_in(view.result)
    table, site = found.table, view.settings.focus or POOLED
    blocks: list[Block] = [_table(view, table[table["site"] == site], "traditional_focus", view.of_focus)]
    blocks += [] if view.settings.tagged else [_curves(view, table[table["site"] == site])]
    for method, line in found.regressions.items():
        if (rows := _points(line)).empty:
            continue
        figures = [_regression(view, method, rows, straight=not np.isnan(line.slope))]
        blocks.append(SideBySide(figures + [_residuals(method, rows)] * bool(rows["residual"].notna().any())))
    return blocks + ([_table(view, table, "traditional", ": every group")] if view.grouped else [])


def _points(line: Regression) -> pd.DataFrame:
    points = pd.DataFrame({"x": line.x, "y": line.y, "fitted": line.fitted, "residual": line.residual})
    return points.iloc[:: 1 + 2 * len(points) // MOST_POINTS]


def _table(view: GrowthView, rows: pd.DataFrame, name: str, ending: str) -> DisplayTable:
    columns = [
        *([view.site_column] if rows["site"].nunique() > 1 else []),
        DisplayColumn("name", "Method", "text"),
        STATUS,
        DisplayColumn("n", "Points", "integer", "Pairs of successive ages, recaptures, or animals."),
        *(DisplayColumn(name, view.parameter(name), help=HELP[name]) for name in ("linf", "k")),
        DisplayColumn("intercept", "Intercept", help="Of the method's straight line.", digits=4),
        DisplayColumn("slope", "Slope", help="Of the method's straight line.", digits=4),
    ]
    caption = (
        "All estimate the von Bertalanffy curve. The straight-line methods are biased and have no honest "
        "interval: use them to compare with older work, and least squares otherwise."
    )
    frame = rows.assign(name=rows["method"].map(_NAMES))
    return DisplayTable(
        name, f"Traditional estimates{ending}", frame, columns, caption * (name != "traditional")
    )


def _curves(view: GrowthView, estimates: pd.DataFrame) -> Figure:
    points = view.points_of(view.focus)
    traces = [view.dots(points, "age", "length", "%{y:.4~g} at age %{x:.3~g}", color=theme.GREY)]
    ages = np.linspace(points["age"].min(), points["age"].max(), 60)
    shared_t0 = np.nan_to_num(estimates["t0"].iloc[-1])
    for place, (_, fit) in enumerate(estimates.iterrows()):
        if fit.status == OK:
            lengths = fit.linf * -np.expm1(
                -fit.k * (ages - (shared_t0 if np.isnan(fit.t0) else fit.t0)).clip(min=0)
            )
            colour = theme.INK if fit.method == LEAST_SQUARES else theme.colour(place)
            traces.append(theme.line(ages, lengths, colour, name=_NAMES[fit.method], line={"width": 2}))
    plot = theme.plot(traces, x=view.axis("Age", "age"), y=view.axis("Length", "length"), height=340)
    caption = "Gulland-Holt and Fabens give no t0, so they are drawn with that of least squares, or else 0."
    return Figure("traditional_curves", f"The curve that each method gives{view.of_focus}", plot, caption)


def _axes(view: GrowthView, method: str) -> tuple[str, str]:
    if method == GULLAND_HOLT:
        rate = unit_of("omega", view.result.units) or "per unit of time"
        return view.axis("Mean length", "length"), theme.plain(f"Growth ({rate})")
    if method == BASSO_KEHR:
        return view.axis("Age", "age"), "ln(1 − L/L∞)"
    titles = (
        ("Length at release", "Length at recapture")
        if view.settings.tagged
        else ("Mean length at one age", "At the next age")
    )
    return view.axis(titles[0], "length"), view.axis(titles[1], "length")


def _dots(x: pd.Series, y: pd.Series) -> theme.Trace:
    crowded = {"size": 5, "opacity": 0.45} if len(x) > 60 else {}
    return theme.points(
        x.round(6),
        y.round(6),
        theme.BLUE,
        marker=crowded,
        hovertemplate="%{x:.4~g}, %{y:.4~g}<extra></extra>",
    )


def _regression(view: GrowthView, method: str, rows: pd.DataFrame, *, straight: bool) -> Figure:
    rows = rows.sort_values("x")
    ends, traces = rows.iloc[[0, -1]], [_dots(rows["x"], rows["y"])]
    if straight:
        traces.append(theme.line(ends["x"], ends["fitted"], theme.VERMILION, hoverinfo="skip"))
    else:
        cross = {"symbol": "x-thin-open", "size": 6}
        traces.append(
            theme.points(rows["x"], rows["fitted"], theme.VERMILION, marker=cross, hoverinfo="skip")
        )
    if method == FABENS:
        traces.append(
            theme.line(
                ends["x"], ends["x"], theme.GREY, line={"width": 1.2, "dash": "dash"}, hoverinfo="skip"
            )
        )
    x, y = _axes(view, method)
    plot = theme.plot(traces, x=x, y=y, height=290, shapes=[theme.rule(y=0)] * (method == GULLAND_HOLT))
    return Figure(method, f"{_NAMES[method]} plot", plot, _CAPTIONS[method])


def _residuals(method: str, rows: pd.DataFrame) -> Figure:
    traces = [_dots(rows["fitted"], rows["residual"])]
    plot = theme.plot(
        traces, x="Fitted value", y="Standardised residual", height=290, shapes=[theme.rule(y=0)]
    )
    caption = "A bend or a fan means that the method does not suit these data."
    return Figure(f"{method}_residuals", f"{_NAMES[method]} residuals", plot, caption)


def growth_rates(view: GrowthView) -> Figure:
    """For tags that give no curve to place them on."""
    tags = view.points
    tags = tags.assign(
        mean=(tags["released"] + tags["length"]) / 2,
        rate=(tags["length"] - tags["released"]) / tags["at_large"],
    )
    x, y = _axes(view, GULLAND_HOLT)
    plot = theme.plot(
        [view.dots(tags, "mean", "rate", "%{y:.3~g} at %{x:.4~g}"), *view.key.of_dots(tags["site"])],
        x=x,
        y=y,
        shapes=[theme.rule(y=0)],
    )
    caption = "Each dot is a recapture. With an asymptote, growth would fall to zero as length rises."
    return Figure("growth_curves", "Growth rate against length", plot, caption + view.thinning)
