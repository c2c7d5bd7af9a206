"""P-P plots: each sample's probability under the before fit, against its place in the sorted order."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.weights.catches import case_name
from analysis.weights.monte_carlo import Envelope, evenly_spaced, plotting_positions
from analysis.weights.steps.all_cases import AffectedCase
from analysis.weights.wording.verdicts import verdict_words
from analysis.wording import number
from components import theme
from components.blocks import Figure
from components.theme import Trace, plain

COLOURS = {"before": theme.BLUE, "after": theme.VERMILION}
MOST_PANELS = 24
_MOST_POINTS = 1500


class PpPanel(NamedTuple):
    """One P-P plot. `reference` holds points to draw as a line, for when the diagonal is no guide."""

    title: str
    points: pd.DataFrame
    colour: str
    envelope: Envelope | None
    reference: pd.DataFrame | None = None


def pp_figure(name: str, title: str, panels: Sequence[PpPanel], unit: str | None, caption: str) -> Figure:
    """The panels side by side."""
    drawn = []
    for panel in panels:
        traces = [_samples(panel.points, panel.colour, unit or "")]
        if panel.reference is not None:
            line = panel.reference.iloc[evenly_spaced(len(panel.reference))]
            traces.insert(0, theme.line(line["expected"], line["observed"], theme.BLUE, hoverinfo="skip"))
        if band := panel.envelope:
            traces.insert(0, theme.band(band.expected, band.low, band.high, panel.colour))
        drawn.append((f"<b>{plain(panel.title)}</b> (n = {len(panel.points):,})", _square(traces)))
    if any(panel.envelope for panel in panels):
        caption += " The band holds 95% of simulated points if the model is true and nothing changed."
    if max(len(panel.points) for panel in panels) > _MOST_POINTS:
        caption += f" A panel shows {_MOST_POINTS:,} evenly spaced samples at most."
    return Figure(name, title, theme.small_multiples(drawn, columns=2, row_height=350), caption)


def reads_as(ratio: float, before: ArrayLike, after: ArrayLike) -> bool:
    """Whether the after points lie on the side of the before points that a weight ratio implies."""
    return bool((np.asarray(after).mean() < np.asarray(before).mean()) == (ratio < 1))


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
        panels.append((_affected_title(each), _square(traces, x="Expected", y="Observed")))
    title = "P-P plots of the affected cases"
    caption = "Samples placed by the before fit. After points below the before points are lighter."
    if any(each.findings.net for each in shown):
        title += ", treated samples alone"
        caption += " The controls are not shown, so a plot can go the other way from the change net of them."
    if len(shown) < len(affected):
        caption += f" These are the {len(shown)} smallest p-values of {len(affected):,} affected cases."
    plot = theme.small_multiples(panels, columns=3, row_height=280)
    return Figure("affected", title, plot, caption)


def _affected_title(affected: AffectedCase) -> str:
    """A verdict among replicates heads a plot only if the plot shows the same thing."""
    case = affected.findings
    name, test = theme.short(case_name(case.species, case.region), 22), case.replication.deciding
    if test and test.net:
        return f"{name}: treated only"
    if test and not reads_as(test.ratio.value, affected.before, affected.after):
        return name
    return f"{name}: {'treated ' * case.net}{verdict_words(case)}"


def _square(
    traces: list[Trace], *, x: str = "Expected probability", y: str = "Probability under the fit"
) -> dict[str, Any]:
    diagonal = theme.line([0, 1], [0, 1], theme.GREY, line={"width": 1.2, "dash": "dash"}, hoverinfo="skip")
    axis = {"range": [-0.03, 1.03], "dtick": 0.5, "constrain": "domain"}
    return theme.plot([diagonal, *traces], x=x, y=y, xaxis=axis, yaxis=axis | {"scaleanchor": "x"})


def _samples(samples: pd.DataFrame, colour: str, unit: str) -> Trace:
    shown = samples.iloc[evenly_spaced(len(samples), _MOST_POINTS)]
    return theme.points(
        shown["expected"],
        shown["observed"],
        colour,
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
