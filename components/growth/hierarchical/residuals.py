"""The thesis's diagnostic plots."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from analysis.arrays import Floats
from analysis.growth.hierarchical.residuals import autocorrelation, standardised
from components import theme
from components.blocks import Block, Figure, SideBySide
from components.growth.hierarchical.view import ModelView

RESIDUAL = "Standardised residual (SDs)"
HEIGHT = 320
MOST_LABELS = 30
MOST_QUANTILES = 600


def residual_figures(view: ModelView) -> list[Block]:
    return [
        SideBySide([_against_fitted(view), _normal_quantiles(view)]),
        SideBySide([_observed_against_fitted(view), _autocorrelation(view)]),
        _by_site(view),
    ]


def _animals(view: ModelView, y: str) -> list[theme.Trace]:
    drawn = view.points
    dots = theme.points(
        drawn["fitted"],
        drawn[y],
        theme.GREY,
        marker={**view.key.marker(drawn["site"]), "size": 5, "opacity": 0.55},
        text=[theme.plain(site) for site in drawn["site"]],
        hovertemplate="%{text}: %{x:.4~g}, %{y:.3~g}<extra></extra>",
    )
    return [dots, *view.key.of_dots(drawn["site"])]


def _diagonal(values: Floats | pd.Series) -> theme.Trace:
    ends = [values.min(), values.max()]
    return theme.line(ends, ends, theme.INK, line={"width": 1.2, "dash": "dash"}, hoverinfo="skip")


def _plot(traces: list[theme.Trace], x: str, y: str, **layout: Any) -> dict[str, Any]:
    return theme.plot(traces, x=x, y=y, height=HEIGHT, **layout)


def _against_fitted(view: ModelView) -> Figure:
    fitted = view.axis("Fitted length", "length")
    return Figure(
        "hierarchical_residuals",
        "Residuals against fitted length",
        _plot(_animals(view, "residual"), fitted, RESIDUAL, shapes=[theme.rule(y=0)]),
        "Look for an even band. A funnel calls for a variance function, a bend for another "
        f"curve.{view.thinning}",
    )


def _normal_quantiles(view: ModelView) -> Figure:
    observed = np.sort(standardised(view.fit))
    expected = special.ndtri((np.arange(len(observed)) + 0.5) / len(observed))
    if len(observed) > MOST_QUANTILES:
        # Every residual in the tails, and enough in the middle to draw the line.
        kept = np.unique(np.searchsorted(expected, np.linspace(expected[0], expected[-1], MOST_QUANTILES)))
        expected, observed = expected[kept], observed[kept]
    dots = theme.points(expected, observed, theme.BLUE, marker={"size": 5})
    return Figure(
        "hierarchical_qq",
        "Normal Q-Q plot",
        _plot([dots, _diagonal(expected)], "Normal quantile (SDs)", RESIDUAL),
        "Normal scatter follows the line. Points that leave it at the ends are outliers or heavy tails.",
    )


def _observed_against_fitted(view: ModelView) -> Figure:
    traces = [*_animals(view, "length"), _diagonal(view.points["fitted"])]
    return Figure(
        "hierarchical_observed",
        "Observed against fitted length",
        _plot(traces, view.axis("Fitted length", "length"), view.axis("Observed length", "length")),
        f"Points should lie evenly about the line, from end to end.{view.thinning}",
    )


def _autocorrelation(view: ModelView) -> Figure:
    serial = autocorrelation(view.fit)
    bars = {
        "type": "bar",
        "x": theme.values(serial.lags),
        "y": theme.values(serial.correlations),
        "width": 0.4,
        "marker": {"color": theme.BLUE},
        "showlegend": False,
        "name": "",
    }
    style = {"line": {"width": 1.2, "dash": "dash"}, "hoverinfo": "skip"}
    limits = [
        theme.line(serial.lags, sign * serial.limits, theme.GREY, name=None, **style) for sign in (1, -1)
    ]
    after = ", after AR(1)" if view.model.ar1 else ""
    ties = "" if view.fit.data.ordered_by_age else " Many ages are tied, so the order is largely arbitrary."
    return Figure(
        "hierarchical_autocorrelation",
        "Autocorrelation",
        _plot([bars, *limits], "Lag (animals)", "Correlation", xaxis={"dtick": 1}),
        f"Of residuals within a site, in order of age{after}.{ties} Chance takes one bar in twenty past the "
        "dashes.",
    )


def _by_site(view: ModelView) -> Figure:
    sites = view.by_site(standardised(view.fit))
    ends = {"lowerfence": 0, "q1": 0.25, "median": 0.5, "q3": 0.75, "upperfence": 1}
    boxes = [
        {
            "type": "box",
            "x": [theme.plain(site)],
            **{key: [float(np.quantile(residuals, share))] for key, share in ends.items()},
            "name": "",
            "marker": {"color": view.key.colour(site)},
            "line": {"width": 1.5 if len(sites) <= MOST_LABELS else 0.7},
            "showlegend": False,
        }
        for site, residuals in sites.items()
    ]
    axis = {"type": "category", "showticklabels": len(sites) <= MOST_LABELS}
    return Figure(
        "hierarchical_by_site",
        "Residuals by site",
        _plot(boxes, "Site", RESIDUAL, xaxis=axis, shapes=[theme.rule(y=0)]),
        "Each box holds the middle half of a site's residuals, and its whiskers all of them. Boxes should be "
        "alike and centred on zero.",
    )
