"""The main figure: each site's curve over its animals."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.growth.animals import POOLED
from analysis.growth.curves import CURVE_NAMES
from analysis.growth.fitting import OK
from components import theme
from components.blocks import Figure
from components.group_colours import GroupKey, KeyEntry
from components.growth.animals import DrawnAnimals
from components.growth.view import MOST_PANELS, GrowthView
from service.analyses.growth import BOOTSTRAP

_HOVER = "%{y:.4~g} at age %{x:.3~g}"


def curve_traces(
    curve: pd.DataFrame, colour: str, name: str, *, width: float = 2.5, **extra: Any
) -> list[theme.Trace]:
    """Solid over the observed ages, dotted beyond them."""
    inside, group = curve[curve["observed"]], {"legendgroup": name, "hovertemplate": _HOVER}
    beyond = curve["length"].where(_beyond(curve))
    line = {"width": width, **extra.pop("line", {})}
    return [
        theme.line(inside["age"], inside["length"].round(6), colour, name=name, line=line, **group, **extra),
        theme.line(
            curve["age"],
            beyond.round(6),
            colour,
            name=name,
            showlegend=False,
            line={"width": 1.5, "dash": "dot"},
            **group,
        ),
    ]


def band_traces(
    band: pd.DataFrame, low: str, high: str, colour: str, name: str, opacity: float
) -> list[theme.Trace]:
    """Paler beyond the observed ages."""
    return [
        theme.band(
            band["age"],
            band[low].where(part).round(6),
            band[high].round(6),
            colour,
            opacity=shade,
            legendgroup=name,
        )
        for part, shade in ((band["observed"], opacity), (_beyond(band), opacity / 3))
    ]


def _beyond(curve: pd.DataFrame) -> np.ndarray:
    """The ages outside the data, with the two at its edges so that the lines join."""
    outside = ~curve["observed"].to_numpy()
    return outside | np.r_[outside[1:], False] | np.r_[False, outside[:-1]]


def growth_curves(view: GrowthView) -> Figure:
    in_panels = view.settings.panels and view.grouped
    parts = {
        name: DrawnAnimals(part, apart=not in_panels) for name, part in (view.by_value or {"": view}).items()
    }
    if in_panels:
        plot = _panels(view, parts)
    elif view.by_value:
        panels = [
            (theme.heading_name(name, name), _overlay(view, animals)) for name, animals in parts.items()
        ]
        plot = theme.small_multiples(panels, columns=3 if len(panels) > 4 else 2, row_height=390)
    else:
        plot = _overlay(view, parts[""])
    name = "von Bertalanffy" if view.settings.tagged else CURVE_NAMES[view.settings.curve]
    fitted = (view.status == OK).any()
    title = f"{name[0].upper()}{name[1:]} growth" if fitted else "Length at age"
    title += ", with the prior" * bool(fitted and view.posterior)
    dots = view.thinning if view.settings.tagged else f" {next(iter(parts.values())).caption}"
    return Figure(
        "growth_curves", title, plot, ((_caption(view, in_panels) if fitted else "") + dots).strip()
    )


def _bands(view: GrowthView) -> tuple[dict[str, pd.DataFrame], str, str]:
    if view.settings.band == "prediction" and not view.settings.tagged:
        return view.by_site(view.curves), "prediction_low", "prediction_high"
    if view.posterior:
        return view.by_site(view.curves), "low", "high"
    return view.by_site(view.bootstrap_bands), "low", "high"


def _animals(
    view: GrowthView, animals: DrawnAnimals, site: str | None = None
) -> tuple[list[theme.Trace], list[theme.Trace]]:
    """The traces that go under the curves, and those that go over them."""
    if not view.settings.tagged:
        dots, means = animals.traces(site)
        return [dots], [means]
    points = view.points_of(site or POOLED)
    points = points.dropna(subset="age").assign(later=lambda tags: tags["age"] + tags["at_large"], gap=np.nan)
    x, y = (
        points[columns].to_numpy().ravel()
        for columns in (["age", "later", "gap"], ["released", "length", "gap"])
    )
    paths = theme.line(x, y, theme.faded(theme.GREY, 0.5), line={"width": 1}, hoverinfo="skip")
    return [paths, view.dots(points, "later", "length", "Recaptured at %{y:.4~g}")], []


def _plot(view: GrowthView, traces: list[theme.Trace], **layout: Any) -> dict[str, Any]:
    """The axes follow the animals, so that a wild band cannot flatten them."""
    points, curves = view.fitted.points, view.curves
    longest = points["length"].max()
    top = 1.06 * max(longest, min(1.25 * longest, curves["length"].max()) if len(curves) else 0)
    ages = pd.concat([points["age"], curves["age"]]).astype(float)
    margin = 0.025 * ((ages.max() - ages.min()) or 1)
    return theme.plot(
        traces,
        x=view.axis("Time since length zero" if view.settings.tagged else "Age", "age"),
        y=view.axis("Length", "length"),
        xaxis={"range": theme.values([ages.min() - margin, ages.max() + margin])},
        yaxis={"range": [0, float(top)]},
        **layout,
    )


def _overlay(whole: GrowthView, animals: DrawnAnimals) -> dict[str, Any]:
    """The sites of these animals, on axes that would hold the `whole`."""
    view = animals.view
    curves, (bands, low, high) = view.by_site(view.curves), _bands(view)
    status = view.status
    shading, lines = [], []
    for site in view.places:
        colour, name = view.colour(site), theme.plain(site) if site != POOLED else "Fitted curve"
        if site not in curves:
            if view.few and view.grouped and view.value is None:
                lines.append(theme.points([np.nan], [np.nan], colour, name=f"{name} ({status[site]})"))
        elif view.few:
            dash = view.key.entries[site].dash
            lines += curve_traces(curves[site], colour, name, showlegend=view.grouped, line={"dash": dash})
            opacity = 0.2 if len(view.places) < 4 else 0.13
            shading += band_traces(bands[site], low, high, colour, name, opacity) if site in bands else []
    if not view.few:
        sampled = {
            site: curves[site][["age", "length"]].to_numpy(float)[curves[site]["observed"].to_numpy()]
            for site in filter(curves.__contains__, view.places)
        }
        lines = thin_curves(view.key, sampled)
    if view.grouped and POOLED in curves:
        style = {"dash": "dash" if view.few else "solid"}
        lines += curve_traces(
            curves[POOLED], theme.INK, view.label(POOLED), width=1.8 if view.few else 3, line=style
        )
        if not view.few and POOLED in bands:
            shading = band_traces(bands[POOLED], low, high, theme.INK, view.label(POOLED), 0.2)
    under, over = _animals(view, animals)
    traces = [*shading, *under, *lines, *over]
    return _plot(whole, traces, legend={"tracegroupgap": 0}, margin={"t": 12}, height=370)


def thin_curves(key: GroupKey, curves: Mapping[str, Floats]) -> list[theme.Trace]:
    """Sites' rows of age and length. A trace for each entry of the key, as hundreds of traces draw slowly."""
    members: dict[KeyEntry, list[str]] = {}
    for site in filter(curves.__contains__, key.entries):
        members.setdefault(key.entries[site], []).append(site)
    traces = []
    for entry, sites in members.items():
        ages, lengths = np.vstack([part for site in sites for part in (curves[site], [np.nan] * 2)][:-1]).T
        alone = len(sites) == 1
        traces.append(
            theme.line(
                ages.round(6),
                lengths.round(6),
                entry.colour if alone else theme.faded(entry.colour, 0.6),
                name=entry.name,
                line={"width": 1.5 if alone else 1, "dash": entry.dash},
                text=[name for site in sites for name in [theme.plain(site)] * (len(curves[site]) + 1)],
                hovertemplate=f"{_HOVER}<extra>%{{text}}</extra>",
            )
        )
    return traces


def _panels(whole: GrowthView, parts: dict[str, DrawnAnimals]) -> dict[str, Any]:
    """A panel for each site, and within it for each of the named `parts`."""
    sites = list(whole.places)[: MOST_PANELS // len(parts)]
    drawn = [_site_panels(whole, sites, part, animals) for part, animals in parts.items()]
    panels = [of_part[site] for site in sites for of_part in drawn if site in of_part]
    return theme.small_multiples(panels, columns=4 if len(panels) > 6 else 2 if len(panels) == 4 else 3)


def _site_panels(
    whole: GrowthView, sites: list[str], part: str, animals: DrawnAnimals
) -> dict[str, tuple[str, dict[str, Any]]]:
    view = animals.view
    curves, (bands, low, high) = view.by_site(view.curves), _bands(view)
    status, panels = view.status, {}
    for site in filter(view.places.__contains__, sites):
        colour, name = view.colour(site), theme.plain(site)
        traces = band_traces(bands[site], low, high, colour, name, 0.22) if site in bands else []
        under, over = _animals(view, animals, site)
        traces += under
        if POOLED in curves:
            pooled, style = curves[POOLED], {"width": 1.2, "dash": "dash"}
            label = view.label(POOLED)
            traces.append(
                theme.line(
                    pooled["age"], pooled["length"], theme.INK, name=label, line=style, hoverinfo="skip"
                )
            )
        traces += curve_traces(curves[site], colour, name, showlegend=False) if site in curves else []
        about = f"n = {view.fitted.counts[site]:,}" if site in curves else status[site]
        title = whole.panel_names[site] + (f", {theme.short(part, 12)}" if part else f" ({about})")
        panels[site] = (title, _plot(whole, traces + over))
    return panels


def _caption(view: GrowthView, in_panels: bool) -> str:
    parts = ["Curves are dotted, and bands paler, beyond the ages sampled."]
    if view.settings.tagged:
        parts = [
            "Each line is a tagged animal, set on the curve at its length at release and ending at its "
            "recapture; any released near or above L∞ cannot be placed. Tags give no true ages."
        ]
    if view.settings.band == "prediction" and not view.settings.tagged:
        parts.append("A band holds 95% of animals.")
    elif view.posterior:
        parts.append("A curve is the posterior median, and its band the 95% credible interval.")
    elif BOOTSTRAP.record_in(view.result):
        by = "" if view.design.simple else f", from resampling {view.design.units}"
        parts.append(f"A band is the curve's 95% bootstrap interval{by}.")
    if view.settings.errors == "lognormal":
        parts.append("Curves are median lengths.")
    if in_panels:
        parts.append("The dashed line is the pooled curve.")
        if len(view.places) > (most := MOST_PANELS // (len(view.by_value) or 1)):
            parts.append(
                f"These are the first {most} of {len(view.places):,} groups; choose others to see them."
            )
    elif not view.few:
        parts.append("A thin line is one group over its own ages.")
    return " ".join(parts)
