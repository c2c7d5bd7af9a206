"""The P-P plots and the cards of the chosen case."""

import pandas as pd

from analysis.results import Result
from analysis.weights.findings import CaseFindings
from analysis.weights.settings import WeightsSettings
from analysis.weights.wording.verdicts import verdict_words
from analysis.wording import MISSING, number, p_statement, p_value
from components import theme
from components.blocks import Block, Figure, Folded, Stat, Stats, Text
from components.weights.pp_plots import COLOURS, PpPanel, pp_figure, reads_as
from components.weights.tables import HELP, limits
from service.analyses import weights as steps
from surveys.views.weights_design import worded_side


def findings_in(result: Result) -> CaseFindings:
    """The chosen case, with its tests once they have run."""
    return (steps.SIMULATION.record_in(result) or steps.FIT.finished_in(result)).findings


def pp_plots_of(result: Result, settings: WeightsSettings, *, second: bool) -> list[Block]:
    """The P-P plots, folded where they are the `second` picture or would seem to contradict the headline."""
    case, points = findings_in(result), steps.FIT.finished_in(result).points
    assert points is not None
    if not case.compared:
        figure = models_figure(result, settings, "pp-plots")
    else:
        figure = _change_figure(result, settings)
        observed = [points["observed"][points["phase"] == phase] for phase in ("before", "after")]
        if case.net and not reads_as(case.headline_ratio.value, *observed):
            return [Folded("The treated samples alone, without the controls", [figure])]
    return [Folded("P-P plots", [figure])] if second and not settings.paper_method else [figure]


def _gamma_panel(result: Result, phase: str, title: str) -> PpPanel:
    points, simulation = steps.FIT.finished_in(result).points, steps.SIMULATION.record_in(result)
    assert points is not None
    envelope = simulation.envelopes.get(phase) if simulation else None
    return PpPanel(title, points[points["phase"] == phase], COLOURS[phase], envelope)


def _change_figure(result: Result, settings: WeightsSettings) -> Figure:
    case = findings_in(result)
    before = _gamma_panel(result, "before", _period("Before", settings.before))
    after = _gamma_panel(result, "after", _period("After", settings.after))
    title, each = "P-P plots", "Each point is a sample, placed by the before fit."
    if settings.controlled:
        title = "P-P plots of the treated samples alone"
        each = "Each point is a treated sample, placed by the before fit; the controls are not shown."
    reading = "After points below the diagonal are lighter than before, and above it heavier."
    if case.p_fit < settings.fit_level:
        after = after._replace(reference=before.points)
        reading = (
            "That fit is poor, so compare the after points with the blue before line, not the diagonal: "
            "below it is lighter, and above it heavier."
        )
    if test := case.replication.deciding:
        after = after._replace(envelope=None)
        reading += f" Only the before points get a band, as it ignores how {test.name} differ."
    return pp_figure(
        "pp-plots", title, [before, after], steps.FIT.finished_in(result).unit, f"{each} {reading}"
    )


def models_figure(result: Result, settings: WeightsSettings, name: str) -> Figure:
    fit, simulation = steps.FIT.finished_in(result), steps.SIMULATION.record_in(result)
    gamma = fit.points is not None and (settings.paper_method or fit.haul_points is None)
    panels = [_gamma_panel(result, "before", "The paper's model")] if gamma else []
    caption = "Each point is a sample, placed by the model. Points near the diagonal agree with it."
    if fit.haul_points is not None:
        envelope = simulation.haul_envelope if simulation else None
        panels.append(PpPanel("With a haul effect", fit.haul_points, theme.GREEN, envelope))
    if fit.findings.diagnostics.steps[0]:
        caption += " The haul model places a rounded weight at random within its interval, zeros too."
    title = "P-P plots of the two models" if len(panels) > 1 else "P-P plot of the model"
    return pp_figure(name, title, panels, fit.unit, caption)


def _period(name: str, values: tuple[str, ...]) -> str:
    words = worded_side(values)
    if name.casefold() in words.casefold() and len(words) < 25:
        return words[0].upper() + words[1:]
    return f"{name}: {words}" if len(words) < 25 else name


def effect_cards(case: CaseFindings) -> list[Block]:
    test = case.replication.deciding

    def pooled(label: str, name: str, value: float, low: float, high: float) -> Stat:
        # An interval from samples would contradict one that allows for years or plots.
        return Stat(label, number(value), "over all animals" if test else limits(low, high), HELP[name])

    stats = [
        pooled(
            "Weight ratio", "weight_ratio", case.weight_ratio, case.weight_ratio_low, case.weight_ratio_high
        )
    ]
    if case.net:
        sizes = f"n = {case.n_controls:,} and {case.n_controls_after:,}"
        stats += [
            Stat("Controls' ratio", number(case.control_ratio), sizes, HELP["control_ratio"]),
            pooled("Net of controls", "net_ratio", case.net_ratio, case.net_ratio_low, case.net_ratio_high),
        ]
    if test:
        label = "Typical net ratio" if test.net else "Typical ratio"
        ratio = test.ratio
        stats.insert(0, Stat(label, number(ratio.value), limits(*ratio.interval), HELP["typical_ratio"]))
    label = "Treated alone" if case.net and not test else "Verdict"
    p = p_statement(case.p_verdict) if case.effect else ""
    stats.append(Stat(label, verdict_words(case).capitalize() or MISSING, p, HELP["effect"]))
    published = f"published {p_value(case.p_fit_published)}" if pd.notna(case.p_fit) else ""
    stats.append(Stat("Gamma fit p", p_value(case.p_fit), published, HELP["p_fit"]))
    why = (
        "The headline gives the first ratio, for a typical sample. Large catches sway those over all animals."
    )
    return [Stats(stats), *[Text(why, "quiet")] * bool(test)]
