"""P-P plots: each sample's probability under the before fit, against its place in the sorted order."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import pandas as pd

from analysis.weights.catches import case_name
from analysis.weights.monte_carlo import Envelope, evenly_spaced, plotting_positions
from analysis.weights.steps.all_cases import AffectedCase
from analysis.wording import number
from components import theme
from components.blocks import Figure
from components.theme import Trace, plain

COLOURS = {"before": theme.BLUE, "after": theme.VERMILION}
MOST_PANELS = 24
_MOST_POINTS = 1500


def pp_figure(
    points: pd.DataFrame,
    envelopes: Mapping[str, Envelope],
    titles: dict[str, str],
    *,
    unit: str | None,
    rejected: bool,
) -> Figure:
    """A panel for each phase in `titles`. If the model is `rejected`, after is set against before."""
    panels = []
    for phase, title in titles.items():
        samples = points[points["phase"] == phase]
        traces = [_samples(samples, phase, unit or "")]
        if rejected and phase == "after":
            before = points[points["phase"] == "before"]
            before = before.iloc[evenly_spaced(len(before))]
            traces.insert(0, theme.line(before["expected"], before["observed"], theme.BLUE, hoverinfo="skip"))
        if band := envelopes.get(phase):
            traces.insert(0, theme.band(band.expected, band.low, band.high, COLOURS[phase]))
        panels.append((f"<b>{plain(title)}</b> (n = {len(samples):,})", _square(traces)))
    caption = "Each point is a sample, placed by the gamma fit. Points near the diagonal agree with it."
    if "after" in titles and rejected:
        caption = (
            "Each point is a sample, placed by the before fit. That fit is poor, so compare the after points "
            "with the blue before line, not the diagonal: below it is lighter, and above it heavier."
        )
    elif "after" in titles:
        caption = (
            "Each point is a sample, placed by the before fit. After points below the diagonal are lighter "
            "than before, and above it heavier."
        )
    if envelopes:
        caption += " The band holds 95% of simulated points if the model is true and nothing changed."
    if points["phase"].value_counts().max() > _MOST_POINTS:
        caption += f" A panel shows {_MOST_POINTS:,} evenly spaced samples at most."
    return Figure("pp-plots", "P-P plots", theme.small_multiples(panels, columns=2, row_height=330), caption)


def affected_figure(affected: Sequence[AffectedCase]) -> Figure:
    shown = sorted(affected, key=lambda each: each.findings.p_verdict)[:MOST_PANELS]
    panels = []
    for each in shown:
        traces = [
            theme.points(
                plotting_positions(len(observed))[evenly_spaced(len(observed))],
                observed[evenly_spaced(len(observed))],
                COLOURS[phase],
                name=phase.capitalize(),
                marker={"size": 5, "symbol": "circle-open" if phase == "before" else "circle"},
                hoverinfo="skip",
            )
            for phase, observed in (("before", each.before), ("after", each.after))
        ]
        case = each.findings
        name = case_name(case.species, case.region)
        title = plain(name if len(name) <= 26 else f"{name[:16]}…{name[-9:]}")
        panels.append((f"{title}: {case.effect}", _square(traces, x="Expected", y="Observed")))
    caption = "Samples placed by the before fit. After points below the before points are lighter."
    if len(shown) < len(affected):
        caption += f" These are the {len(shown)} smallest p-values of {len(affected):,} affected cases."
    plot = theme.small_multiples(panels, columns=3, row_height=250)
    return Figure("affected", "P-P plots of the affected cases", plot, caption)


def _square(
    traces: list[Trace], *, x: str = "Expected probability", y: str = "Probability under the fit"
) -> dict[str, Any]:
    diagonal = theme.line([0, 1], [0, 1], theme.GREY, line={"width": 1.2, "dash": "dash"}, hoverinfo="skip")
    axis = {"range": [-0.03, 1.03], "tickvals": [0, 0.25, 0.5, 0.75, 1]}
    return theme.plot([diagonal, *traces], x=x, y=y, xaxis=axis, yaxis=axis)


def _samples(samples: pd.DataFrame, phase: str, unit: str) -> Trace:
    shown = samples.iloc[evenly_spaced(len(samples), _MOST_POINTS)]
    return theme.points(
        shown["expected"],
        shown["observed"],
        COLOURS[phase],
        marker={"size": 7 if len(shown) < 100 else 4},
        text=[_described(row, plain(unit)) for row in shown.to_dict("records")],
        hovertemplate="%{text}<br>Probability %{y:.3f}<extra></extra>",
    )


def _described(row: Mapping[Hashable, Any], unit: str) -> str:
    known = {role: plain(label) for role, label in row.items() if isinstance(label, str)}
    name = f"Sample {known['sample']}, line {row['line']}" if "sample" in known else f"Line {row['line']}"
    design = ", ".join(f"{role} {known[role]}" for role in ("period", "treatment", "plot") if role in known)
    count, weight = row["count"], row["weight"]
    catch = f"Count {count:,g}, weight {weight:,g} {unit}<br>Mean weight {number(weight / count)} {unit}"
    return "<br>".join(filter(None, [f"<b>{name}</b>", design.capitalize()[:1] + design[1:], catch]))
