"""The figures that compare cases: the forest plot, and ξ against k."""

from typing import Any

import numpy as np
import pandas as pd

from analysis.weights.catches import case_name
from analysis.weights.settings import WeightsSettings
from analysis.wording import interval, listed, natural_key, number, p_statement
from components import theme
from components.blocks import Figure
from components.theme import Trace, plain
from components.weights.figures import GROUPS, ratio_axis, ratio_bars, with_unit

_MOST_ROWS = 100
_Q_VALUES = {"weight_ratio": "q_effect", "net_ratio": "q_net", "answer": "q_headline"}


def _names(cases: pd.DataFrame) -> list[str]:
    return [plain(case_name(*pair)) for pair in zip(cases["species"], cases["region"], strict=True)]


def forest_figure(cases: pd.DataFrame, settings: WeightsSettings) -> Figure:
    compared = cases[cases["weight_ratio"].notna()]
    series = {"weight_ratio": "treated"} | (
        {"net_ratio": "net"} if compared["net_ratio"].notna().any() else {}
    )
    lead, replicated = list(series)[-1], compared["typical_ratio"].notna().any()
    if replicated:
        # Intervals from samples would contradict the verdicts, so they only fill gaps.
        answers = {
            f"answer{end}": compared[f"typical_ratio{end}"].fillna(compared[lead + end])
            for end in ("", "_low", "_high")
        }
        compared = compared.assign(**answers)[compared[lead].notna()]
        series, lead = {"answer": series[lead]}, "answer"
    strongest = (
        compared[[_Q_VALUES[ratio] for ratio in series]].min(axis=1).fillna(1).nsmallest(_MOST_ROWS).index
    )
    shown = compared.loc[strongest]
    shown = shown.loc[shown[lead].fillna(shown["weight_ratio"]).sort_values(ascending=False).index]
    rows = np.arange(len(shown))
    traces = [
        trace
        for position, (ratio, group) in enumerate(series.items())
        for trace in _ratios(shown, rows + 0.32 * ((len(series) - 1) / 2 - position), ratio, group, settings)
    ]
    limits = pd.concat([shown[f"{ratio}_{end}"] for ratio in series for end in ("low", "high")])
    plot = theme.plot(
        traces,
        x=f"{'Net of controls' if list(series.values()) == ['net'] else 'Mean weight'}: after ÷ before "
        "(lighter ← 1 → heavier)",
        y="",
        height=130 + (14 + 8 * len(series)) * len(shown),
        xaxis=ratio_axis(pd.concat([shown[ratio] for ratio in series]), limits),
        yaxis={
            "tickvals": rows.tolist(),
            "ticktext": _names(shown),
            "range": [-0.7, len(shown) - 0.3],
            "tickfont": {"size": 13},
        },
        legend={"y": 1},
        shapes=[theme.rule(x=1)],
    )
    caption = f"Bars are 95% intervals. A filled marker has q < {settings.level:g}. "
    if replicated:
        caption += "Each ratio is that of a typical sample, and its interval rests on the years or the plots."
        if len(few := shown[shown["typical_ratio"].isna()]):
            names = listed(map(case_name, few["species"], few["region"]), 3)
            caption += f" There are too few for {names}, whose samples are taken as independent."
    else:
        caption += "The test of treated samples compares distributions, so it can find a change near 1."
    if len(shown) < len(compared):
        caption += f" These are the {len(shown)} smallest q-values of {len(compared):,} cases."
    return Figure("weight-ratios", "Change in mean weight", plot, caption)


def _ratios(
    cases: pd.DataFrame, rows: np.ndarray, ratio: str, group: str, settings: WeightsSettings
) -> list[Trace]:
    name, colour, symbol = GROUPS[group]
    value, low, high, q = (cases[c] for c in (ratio, f"{ratio}_low", f"{ratio}_high", _Q_VALUES[ratio]))
    text = [
        f"<b>{case}</b><br>{number(centre)} ({interval(*ends)}), {plain(p_statement(q_value, 'q'))}"
        for case, centre, q_value, *ends in zip(_names(cases), value, q, low, high, strict=True)
    ]
    fills = np.where(q < settings.level, colour, "white").tolist()
    marker = {"size": 9, "symbol": symbol, "line": {"color": colour, "width": 1.5}}
    drawn = theme.points(
        value,
        rows,
        colour,
        marker=marker | {"color": fills},
        error_x=ratio_bars(value, low, high) | {"color": colour},
        text=text,
        hovertemplate="%{text}<extra></extra>",
        legendgroup=group,
    )
    return [drawn, _key(name, colour, marker, group)] if settings.controlled else [drawn]


def _key(name: str, colour: str, marker: dict[str, Any], group: str) -> Trace:
    """A legend entry with a filled marker, whatever the fill of the group's first point."""
    return theme.points([np.nan], [np.nan], colour, name=name, marker=marker, legendgroup=group)


def growth_figure(cases: pd.DataFrame, unit: str | None, settings: WeightsSettings) -> Figure:
    fitted = cases[cases["p_fit"] >= settings.fit_level]
    taxa = fitted["taxon"].fillna("Unclassified")
    traces = []
    for position, taxon in enumerate(sorted(taxa.unique(), key=natural_key)):
        members, symbol = fitted[taxa == taxon], theme.symbol(position)
        marker = {"size": 10, "symbol": symbol, "line": {"color": theme.colour(position), "width": 1.5}}
        traces.append(
            theme.points(
                members["k"],
                members["xi"],
                theme.colour(position),
                marker=marker,
                text=_names(members),
                hovertemplate="<b>%{text}</b><br>k = %{x:.3g}, ξ = %{y:.3g}<extra></extra>",
                legendgroup=str(position),
            )
        )
        if settings.taxon:
            traces.append(_key(plain(taxon), theme.colour(position), marker, str(position)))
    plot = theme.plot(
        traces,
        x=with_unit("Growth limit k", unit),
        y="Fluctuation ξ",
        xaxis={"type": "log", "dtick": 1} if fitted["k"].max() > 100 * fitted["k"].min() else {},
        yaxis={"range": [0, 1.5]},
    )
    caption = (
        "Further right, animals grow heavier; higher up, they vary more about that limit. "
        "Cases that the gamma model does not fit are left out: their k and ξ mean nothing."
    )
    return Figure("xi-against-k", "Fluctuation against growth limit", plot, caption)
