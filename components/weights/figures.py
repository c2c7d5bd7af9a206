"""The figures of one case, besides its P-P plots."""

from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import gammaincinv, gammaln

from analysis.arrays import Floats
from analysis.weights.gamma import GammaFit
from analysis.weights.power import WANTED_POWER
from analysis.weights.settings import WeightsSettings
from components import theme
from components.blocks import Figure
from components.theme import plain
from components.weights.pp_plots import COLOURS

GROUPS = {
    "treated": ("Treated", theme.VERMILION, "circle"),
    "controls": ("Controls", theme.BLUE, "square"),
    "net": ("Net of controls", theme.INK, "diamond"),
    "other": ("Not tested", theme.GREY, "triangle-up"),
}
_RATIO_TICKS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100)
_FINE_TICKS = (0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 5)
_FINEST_TICKS = (0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.1, 1.25, 1.5, 1.75, 2)


def with_unit(title: str, unit: str | None) -> str:
    return f"{title} ({plain(unit or 'unit of the file')})"


def ratio_axis(ratios: pd.Series, limits: pd.Series) -> dict[str, Any]:
    """A log axis that shows 1 and every ratio, and cuts off only intervals that would dwarf the rest."""
    centres = np.log10(np.r_[1.0, ratios.dropna()])
    ends = np.log10(limits[(limits > 0) & np.isfinite(limits)].to_numpy())
    low = max(min(centres.min(), ends.min(initial=0)), centres.min() - 0.7)
    high = min(max(centres.max(), ends.max(initial=0)), centres.max() + 0.7)
    reach, margin = max(-low, high), 0.04 * (high - low) + 0.01
    ticks = _FINEST_TICKS if reach < 0.31 else _FINE_TICKS if reach < 0.75 else _RATIO_TICKS
    return {
        "type": "log",
        "range": [float(low - margin), float(high + margin)],
        "tickvals": list(ticks),
        "ticktext": [f"{tick:g}" for tick in ticks],
    }


def ratio_bars(ratio: pd.Series, low: pd.Series, high: pd.Series) -> dict[str, Any]:
    """An unbounded interval runs off the axis."""
    return theme.error_bars(ratio, low.clip(lower=ratio / 1e4), high.clip(upper=ratio * 1e4))


def years_figure(
    years: pd.DataFrame, column: str, unit: str | None, *, serial: bool = False, slope: float | None = None
) -> Figure:
    """The table `years`: a line a group, with the level of each period across its years.

    Where nothing is compared, the trend's `slope` tilts that level, or hides it if it is NaN.
    """
    labels = list(years["period"].unique())
    numbers = pd.to_numeric(pd.Series(labels), errors="coerce")
    numeric = bool(numbers.notna().all())
    places = dict(zip(labels, numbers if numeric else range(len(labels)), strict=True))
    years = years.assign(place=years["period"].map(places).astype(float))
    half = np.diff(np.unique(years["place"])).min(initial=np.ptp(years["place"])) / 2
    traces = []
    for group, rows in years.groupby("group", sort=False):
        name, colour, symbol = GROUPS[str(group)]
        for _, phase in rows[rows["phase"] != "neither"].groupby("phase"):
            ends = np.array([phase["place"].min() - 0.8 * half, phase["place"].max() + 0.8 * half])
            logs = np.log(phase["typical_weight"]).mean() + (slope or 0) * (ends - phase["place"].mean())
            if np.isfinite(logs).all():
                dashed = {"dash": "dash", "width": 2}
                traces.append(theme.line(ends, np.exp(logs), colour, line=dashed, hoverinfo="skip"))
        traces.append(
            theme.points(
                rows["place"],
                rows["typical_weight"],
                colour,
                name=name if years["group"].nunique() > 1 else None,
                mode="lines+markers",
                line={"color": theme.faded(colour, 0.45), "width": 1.5},
                marker={
                    "size": 9,
                    "symbol": [symbol + "-open" * (phase == "neither") for phase in rows["phase"]],
                },
                text=[
                    f"{plain(label)}, n = {n:,}" for label, n in zip(rows["period"], rows["n"], strict=True)
                ],
                hovertemplate=f"%{{text}}<br>%{{y:.3g}} {plain(unit or '')}<extra></extra>",
            )
        )
    after = years["place"][years["phase"] == "after"]
    shading = {"type": "rect", "yref": "y domain", "y0": 0, "y1": 1, "layer": "below", "line": {"width": 0}}
    ticks = {"tickvals": list(places.values()), "ticktext": list(map(plain, labels))}
    plot = theme.plot(
        traces,
        x=plain(column),
        y=with_unit("Typical weight", unit),
        height=320,
        xaxis={"showgrid": False, **({"tickformat": "~g"} if numeric and len(labels) > 15 else ticks)},
        yaxis=_weight_axis(years["typical_weight"]),
        shapes=[
            {**shading, "x0": start - half, "x1": end + half, "fillcolor": theme.faded(theme.GREY, 0.1)}
            for start, end in _runs(sorted(places.values()), set(after))
        ],
    )
    caption = "Each point is the weight of an animal in a typical sample."
    if slope is None:
        caption += (
            " The after period is shaded, and dashed lines are the means of the two periods. Believe a step "
            "between them if it is large beside the ups and downs within each"
            + (", and the controls do not share it." if years["group"].nunique() > 1 else ".")
        )
        caption += " The headline's ratio leans on the points nearest the step, so it can differ." * serial
    else:
        caption += " The mean of all animals can differ, as large catches and heavy animals sway it."
        caption += " The dashed line is the trend." * bool(np.isfinite(slope))
        if (years["phase"] == "neither").any():
            caption += (
                " An open marker is a year with too few samples, or too many that lack a count or a weight."
            )
    return Figure("yearly-means", "Mean weight over time", plot, caption)


def _runs(places: list[float], chosen: set[float]) -> list[tuple[float, float]]:
    """The first and the last of each unbroken run of chosen places."""
    runs = (list(run) for inside, run in groupby(places, chosen.__contains__) if inside)
    return [(run[0], run[-1]) for run in runs]


def _weight_axis(weights: pd.Series) -> dict[str, Any]:
    """A log axis, on which equal ratios look equal, with round numbers as its ticks."""
    low, high = np.log10(weights.min()), np.log10(weights.max())
    if high - low < 0.6:
        return {"type": "log", "tickformat": "~g"}
    steps = (1, 2, 3, 5) if high - low < 2 else (1,)
    ticks = [step * 10.0**power for power in range(int(np.floor(low)), int(high) + 2) for step in steps]
    return {"type": "log", "tickvals": ticks, "ticktext": [f"{tick:g}" for tick in ticks]}


def density_figure(before: GammaFit, after: GammaFit | None, unit: str | None) -> Figure:
    fits = {"before": before} | ({"after": after} if after else {})
    end = max(max(gammaincinv(fit.shape, 0.99), 2 * fit.shape) * fit.scale for fit in fits.values())
    start = min(gammaincinv(fit.shape, 1e-4) * fit.scale for fit in fits.values())
    weights = np.linspace(start if start > end / 4 else 0, end, 301, dtype=np.float64)[1:]
    traces = [
        theme.line(
            weights,
            _density(weights, fit),
            COLOURS[phase],
            name=phase.capitalize() if len(fits) > 1 else None,
            fill="tozeroy",
            fillcolor=theme.faded(COLOURS[phase], 0.12),
            line={"dash": "solid" if phase == "before" else "dash"},
            hovertemplate="Weight %{x:.3g}<extra></extra>",
        )
        for phase, fit in fits.items()
    ]
    plot = theme.plot(
        traces,
        x=with_unit("Weight of one animal", unit),
        y="Probability density",
        yaxis={"rangemode": "tozero"},
    )
    caption = "How common each individual weight is, as inferred from the samples' counts and total weights."
    return Figure("distribution", "Fitted distribution of individual weight", plot, caption)


def _density(weights: Floats, fit: GammaFit) -> Floats:
    scaled = weights / fit.scale
    return np.exp((fit.shape - 1) * np.log(scaled) - scaled - gammaln(fit.shape)) / fit.scale


def recovery_figure(table: pd.DataFrame, across: str, column: str, replicates: str) -> Figure:
    """The table `recovery`: its typical ratios where it has `replicates`, and else its weight ratios."""
    rows = table[table["across"] == across]
    if replicates:
        rows = rows.assign(
            ratio=rows["typical_ratio"], low=rows["typical_ratio_low"], high=rows["typical_ratio_high"]
        )
    labels = list(rows["label"].unique())
    groups = [group for group in GROUPS if (rows["group"] == group).any()]
    traces = []
    for position, group in enumerate(groups):
        name, colour, symbol = GROUPS[group]
        part = rows[rows["group"] == group]
        nudge = 0.13 * (position - (len(groups) - 1) / 2) if across == "period" else 0
        traces.append(
            theme.points(
                part["label"].map(labels.index).astype(float) + nudge,
                part["ratio"],
                colour,
                name=name if len(groups) > 1 else None,
                mode="lines+markers" if across == "period" else "markers",
                line={"color": theme.faded(colour, 0.5), "width": 1.5},
                marker={"size": 9, "symbol": [symbol + "-open" * pd.isna(low) for low in part["low"]]},
                error_y=ratio_bars(part["ratio"], part["low"], part["high"]) | {"color": colour},
                text=[f"{plain(label)}, n = {n}" for label, n in zip(part["label"], part["n"], strict=True)],
                hovertemplate=f"{name}: %{{text}}<br>Ratio %{{y:.2f}}<extra></extra>",
            )
        )
    plot = theme.plot(
        traces,
        x=plain(column),
        y=f"{'Typical' if replicates else 'Mean'} weight ÷ before",
        xaxis={"tickvals": list(range(len(labels))), "ticktext": list(map(plain, labels)), "showgrid": False},
        yaxis=ratio_axis(rows["ratio"], pd.concat([rows["low"], rows["high"]])),
        shapes=[theme.rule(y=1)],
    )
    reading = (
        "A return to 1 is recovery." if across == "period" else "Each treatment is shown in the after period."
    )
    basis = f"with the {replicates} as replicates" if replicates else "with samples taken as independent"
    caption = (
        f"Below 1, animals are lighter than before. {reading} Bars are 95% intervals, {basis}. An open "
        f"marker has none: it has too few samples{' or replicates' * bool(replicates)}, or is part of the "
        "before period."
    )
    return Figure(f"ratio-by-{across}", f"Weight ratio by {across}", plot, caption)


def power_figure(table: pd.DataFrame, settings: WeightsSettings) -> Figure:
    curve = theme.line(
        table["samples"],
        100 * table["power"],
        theme.BLUE,
        mode="lines+markers",
        hovertemplate="%{x} samples: %{y:.0f}%<extra></extra>",
    )
    plot = theme.plot(
        [curve],
        x="Samples with the species, in each period",
        y="Chance of detection (%)",
        xaxis={"type": "log", "tickvals": [5, 10, 20, 50, 100, 200, 300]},
        yaxis={"range": [0, 103]},
        shapes=[theme.rule(y=100 * WANTED_POWER)],
    )
    caption = f"Read off where the curve crosses the dashed line at {WANTED_POWER:.0%}, the usual aim."
    return Figure("power-curve", f"Power to detect a {settings.drop:g}% drop in mean weight", plot, caption)


def parts_figure(parts: pd.DataFrame, *, net: bool) -> Figure:
    """The table `parts`: the change in weight, over the two parts whose product it is."""
    names = {"weight": "Mean weight", "length": "From length", "condition": "From condition"}
    ratio, low, high = parts["ratio"], parts["low"], parts["high"]
    dots = theme.points(
        ratio,
        parts["part"].map(names),
        theme.INK,
        marker={"size": 11, "color": [theme.INK, theme.BLUE, theme.GREEN]},
        error_x={**ratio_bars(ratio, low, high), "color": theme.GREY},
        hovertemplate="%{y}: %{x:.3~g}<extra></extra>",
    )
    plot = theme.plot(
        [dots],
        x="After ÷ before" + ", net of the controls" * net,
        y="",
        height=200,
        xaxis=ratio_axis(ratio, pd.concat([low, high])),
        yaxis={"range": [2.6, -0.6]},
        shapes=[theme.rule(x=1)],
    )
    caption = (
        "With 95% intervals. The two parts multiply to the whole; condition is weight at the same length."
    )
    return Figure("weight_parts", "The change in weight, by its parts", plot, caption)
