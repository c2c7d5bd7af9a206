"""Site curves over the population curve, and each parameter against each covariate."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_numeric_dtype

from analysis.growth.hierarchical.fit import HierarchicalFit
from analysis.growth.hierarchical.forms import from_standard, length_at
from analysis.growth.hierarchical.model import Covariate
from analysis.wording import listed, natural_key
from components import theme
from components.blocks import Figure
from components.group_colours import MOST_IN_FULL
from components.growth.curves import thin_curves
from components.growth.hierarchical.view import ModelView
from service.analyses.growth import FITS


def site_curves(view: ModelView) -> Figure:
    panels = curve_panels(view)
    plot = on_one_scale(panels) if view.model.factors else panels[0][1]
    return Figure("hierarchical_curves", "Site curves over the population curve", plot, curves_caption(view))


def curves_caption(view: ModelView) -> str:
    average = " at the average of the covariates" if view.model.by_site.covariates else ""
    alike = " The model gives every site the same effect of " + listed(view.model.factor_columns) + "."
    return (
        f"The black curve is a typical site{average}. Each site's curve covers its own ages, and is drawn "
        f"towards the others where it has few animals.{alike * bool(view.model.factors)}{view.thinning}"
    )


def on_one_scale(panels: Sequence[tuple[str, dict[str, Any]]]) -> dict[str, Any]:
    """The panels two abreast, all with the same axes."""
    plot = theme.small_multiples(panels, columns=2, row_height=380)
    for place in range(2, len(panels) + 1):
        for axis in "xy":
            plot["layout"][f"{axis}axis{place}"]["matches"] = axis
    return plot


def curve_panels(view: ModelView) -> list[tuple[str, dict[str, Any]]]:
    """A titled plot for each level of the factors; with none, one plot with no title."""
    labels = view.fit.levels.labels()
    return [(theme.plain(label), _level_curves(view, level)) for level, label in enumerate(labels)]


def _level_curves(view: ModelView, level: int) -> dict[str, Any]:
    fit, form, drawn = view.fit, view.model.form, view.points[view.points["level"] == level]
    data, shift, own = fit.data, fit.levels.shifts[level], fit.levels.of_cell == level
    spans = pd.Series(data.cell_age[own]).groupby(data.cell_site[own]).agg(["min", "max"])
    few, key = len(data.sites) <= MOST_IN_FULL, view.key
    dots = {"size": 5, "opacity": 0.35 if few else 0.15, **(key.marker(drawn["site"]) if few else {})}
    traces = [theme.points(drawn["age"], drawn["length"], theme.GREY, marker=dots, hoverinfo="skip")]
    curves = {}
    for place, youngest, oldest in spans.itertuples():
        ages = np.linspace(youngest, oldest, 50 if few else 20)
        curves[data.sites[place]] = np.column_stack(
            [ages, length_at(form, fit.site_values[place] + shift, ages)]
        )
    traces += thin_curves(key, curves)
    ages = np.linspace(spans["min"].min(), spans["max"].max(), 80)
    typical = length_at(form, fit.typical + shift, ages)
    traces.append(theme.line(ages, typical, theme.INK, name="Population", line={"width": 4}))
    return theme.plot(traces, x=view.axis("Age", "age"), y=view.axis("Length", "length"))


def covariate_effects(view: ModelView) -> list[Figure]:
    model = view.model.by_site
    names = [name for name in model.parameters if name != "t0" or model.covariates_on(name)]
    panels = [_panel(view, name, column) for name in names for column in view.fit.data.covariates.columns]
    if not panels:
        return []
    plot = theme.small_multiples(panels, columns=2, row_height=290)
    # The panels differ in both quantities, so each keeps its own axis titles.
    for position, (_, panel) in enumerate(panels):
        for axis in ("xaxis", "yaxis"):
            plot["layout"][f"{axis}{position + 1 if position else ''}"]["title"] = panel["layout"][axis][
                "title"
            ]
    for left, right in zip(range(1, len(panels), 2), range(2, len(panels) + 1, 2), strict=False):
        plot["layout"][f"xaxis{left if left > 1 else ''}"]["domain"] = [0, 0.44]
        plot["layout"][f"xaxis{right}"]["domain"] = [0.56, 1]
    dots = "; open marks are the same sites fitted alone, where their L∞ is bounded"
    if view.model.factors:
        dots = f", each at the same mix of {listed(view.model.factor_columns)}"
    return [
        Figure(
            "hierarchical_covariates",
            "Each parameter against each covariate",
            plot,
            f"Dots are the sites' values in the model{dots}. A line is the model's effect, with any other "
            "covariate at its average over sites.",
        )
    ]


def _panel(view: ModelView, name: str, column: str) -> tuple[str, dict[str, Any]]:
    fit, parameters, key = view.fit, view.model.parameters, view.key
    sites = pd.DataFrame(fit.site_values, columns=list(parameters)).assign(site=fit.data.sites)
    covariate = fit.data.covariates[column]
    across: dict[str, Any] = {}
    if not is_numeric_dtype(covariate):
        levels = sorted(covariate.dropna().unique(), key=natural_key)
        covariate = covariate.map({level: place for place, level in enumerate(levels)}).astype(float)
        names = {"tickvals": list(range(len(levels))), "ticktext": list(map(theme.plain, levels))}
        across = {**names, "range": [-0.5, len(levels) - 0.5]}
    used = [on for on in fit.model.covariates_on(name) if on.column == column]
    traces = [_effect(fit, on, covariate) for on in used]
    for frame, hollow in ((_fitted_alone(view), "-open"), (sites, "")):
        traces.append(
            theme.points(
                covariate[frame["site"]],
                frame[name],
                theme.GREY,
                marker={
                    **key.marker(frame["site"]),
                    "symbol": [key.entries[site].symbol + hollow for site in frame["site"]],
                    "size": 10 if len(sites) < 40 else 6,
                },
                text=[theme.plain(site) for site in frame["site"]],
                hovertemplate="%{text}: %{y:.4~g}<extra></extra>",
            )
        )
    traces += key.of_dots(sites["site"])
    title = "In the model" if used else "Not in the model"
    return title, theme.plot(traces, x=theme.plain(column), y=theme.plain(view.parameter(name)), xaxis=across)


def _effect(fit: HierarchicalFit, covariate: Covariate, positions: pd.Series) -> theme.Trace:
    """The model's line through the sites, or for a category a short bar at each level."""
    values = np.column_stack([one.values(fit.data.covariates) for one in covariate.contrasts])
    shifts = (values - values.mean(axis=0)) @ fit.fixed[fit.model.places_of(covariate)]
    x, firsts = np.unique(positions, return_index=True)
    y = fit.typical[fit.model.parameters.index(covariate.parameter)] + shifts[firsts]
    if covariate.levels:
        x, y = (x[:, None] + [-0.25, 0.25, np.nan]).ravel(), np.repeat(y, 3)
    return theme.line(x, y, theme.INK, hoverinfo="skip")


def _fitted_alone(view: ModelView) -> pd.DataFrame:
    parameters, fitted = view.model.parameters, FITS.record_in(view.result)
    rows = []
    # A site fitted alone has its own mix of a factor's levels, so it would not compare.
    if fitted is not None and not view.model.factors:
        fits = fitted.table
        bounded = fits[fits["site"].isin(view.fit.data.sites) & np.isfinite(fits["linf_high"])]
        rows = [
            (site, *from_standard(view.model.form, linf, k), t0)
            for site, linf, k, t0 in bounded[["site", "linf", "k", "t0"]].itertuples(index=False)
        ]
    return pd.DataFrame(rows, columns=["site", *parameters[:2], "t0"])
