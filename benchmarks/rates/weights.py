"""False alarms and coverage of the weights analysis, on surveys simulated with no effect."""

from dataclasses import dataclass, replace
from math import isnan

import numpy as np
import pandas as pd

from analysis.weights.catches import Case
from analysis.weights.effect import UNAFFECTED
from analysis.weights.findings import case_lattice, describe, with_lattice, with_tests
from analysis.weights.gamma import GammaFit
from analysis.weights.options import SimulationOptions
from analysis.weights.parameters import parameter_intervals
from analysis.weights.replication import replicate
from analysis.weights.rounding import scale_steps
from analysis.weights.settings import WeightsSettings
from analysis.weights.wording.checks import checklist
from analysis.weights.wording.verdicts import claims_change
from analysis.work import Work, generator
from benchmarks.measures import Rate
from benchmarks.rates.weights_surveys import survey_rates
from benchmarks.rates.weights_trend import trend_rates

LEVEL = 0.1
_RUNS = 720
# The lattice's 12,500 sets outweigh all else, so only one survey in so many has them.
_LATTICE_EVERY = 8
# A level of 0.1 rejects 39 of the 400 equally likely p-values: 9.75%.
_SETS = 399


@dataclass(frozen=True)
class Situation:
    """Counts are geometric. An effect is the SD of a log-normal factor shared by a sample's animals
    (`haul_effect`), or by the samples of one year or plot in one group (`replicate_effect`).

    `before` and `after` are samples a group, dealt evenly to so many `years` a period or `plots` a treatment.
    """

    title: str
    before: int
    after: int
    shape: float = 2.0
    mean_count: float = 3.3
    count_change: float = 1.0
    haul_effect: float = 0.0
    resolution: float = 0.0
    ratio: float = 1.0
    years: int = 1
    plots: int = 0
    replicate_effect: float = 0.0

    @property
    def model_holds(self) -> bool:
        return not (
            self.haul_effect or self.resolution or self.years > 1 or self.plots or self.count_change != 1
        )

    def case(self, rng: np.random.Generator) -> Case:
        sizes = [self.before, self.after] * 2
        after, control = np.repeat([False, True] * 2, sizes), np.repeat([False, False, True, True], sizes)
        counts = rng.geometric(1 / (self.mean_count * np.where(after & ~control, self.count_change, 1)))
        weights = rng.gamma(counts * self.shape) * rng.lognormal(0, self.haul_effect, len(counts))
        dealt = np.concatenate([np.arange(size) % max(self.years, self.plots) for size in sizes])
        if self.replicate_effect:
            factors = rng.lognormal(0, self.replicate_effect, (2, 2, dealt.max() + 1))
            weights *= factors[after * 1, control * 1, dealt]
        weights *= np.where(after & ~control, self.ratio, 1)
        if self.resolution:
            weights = self.resolution * np.round(weights / self.resolution)
        periods = after * self.years + dealt % self.years
        plots = control * self.plots + dealt if self.plots else np.full(len(counts), np.nan)
        numbers = {
            "count": counts * 1.0,
            "weight": weights,
            "step": scale_steps(counts * 1.0, weights, periods),
            "time": periods * 1.0,
        }
        flags = {"before": ~after, "after": after, "treated": ~control, "control": control}
        labels = {
            "period": pd.Categorical(periods),
            "plot": pd.Categorical(plots),
            "line": np.arange(len(counts)) + 2,
        }
        return Case(None, None, None, pd.DataFrame(numbers | flags | labels), several_years=self.years > 1)


SITUATIONS = (
    Situation("5 before, 5 after", 5, 5),
    Situation("15 before, 10 after", 15, 10),
    Situation("10 before, 15 after", 10, 15),
    Situation("60 before, 60 after", 60, 60),
    Situation("haul effect; 20 and 20", 20, 20, mean_count=20, haul_effect=0.4),
    Situation(
        "haul effect, counts fall 70%; 20 and 20", 20, 20, mean_count=20, count_change=0.3, haul_effect=0.4
    ),
    Situation("haul effect, counts triple; 20 and 20", 20, 20, count_change=3, haul_effect=0.4),
    Situation(
        "coarse scale, counts fall 70%; 30 and 30", 30, 30, mean_count=5, count_change=0.3, resolution=4
    ),
    Situation("coarse scale; 30 and 30", 30, 30, mean_count=3, resolution=4),
    Situation(
        "coarse scale, haul effect, 40% drop; 30 and 30", 30, 30, haul_effect=0.4, resolution=4, ratio=0.6
    ),
    Situation("4 years a period that differ", 40, 40, haul_effect=0.4, years=4, replicate_effect=0.2),
    Situation(
        "4 years a period that are alike, counts fall 70%", 120, 120, shape=1, count_change=0.31, years=4
    ),
    Situation("3 plots a treatment that differ", 24, 24, haul_effect=0.4, plots=3, replicate_effect=0.2),
)


def rates(effort: float, work: Work) -> list[Rate]:
    runs = max(2 * _LATTICE_EVERY, round(_RUNS * effort))
    simulated = work.map(lambda each, part: _rates(each, runs, part), SITUATIONS)
    return [*(rate for found in simulated for rate in found), *survey_rates(effort), *trend_rates(effort)]


def one_run(situation: Situation, run: int) -> dict[str, float]:
    """What happened in one survey: 1 or 0, or NaN where the question did not arise."""
    case = situation.case(generator(1, situation.title, run))
    options = SimulationOptions.of(
        WeightsSettings(before=("b",), after=("a",), controls=("c",), sets=_SETS, seed=run)
    )
    found = with_tests(case, describe(case, options), options, Work())
    if situation.model_holds and run % _LATTICE_EVERY == 0:
        found = with_lattice(found, case_lattice(case, options, Work()), options)
    outcome: dict[str, float] = {
        name: np.nan if isnan(p := getattr(found, name)) else p < LEVEL
        for name in ("p_fit", "p_fit_published", "p_effect", "p_effect_published", "p_permutation", "p_net")
    }
    outcome["effect"] = np.nan if found.effect is None else found.effect != UNAFFECTED
    for name in ("weight_ratio", "net_ratio"):
        low, high = getattr(found, f"{name}_low"), getattr(found, f"{name}_high")
        outcome[name] = np.nan if isnan(low) else low <= situation.ratio <= high
    if test := found.replication.deciding:
        alone = replicate(case, options, net=False).deciding
        outcome["typical_ratio"] = test.ratio.low <= situation.ratio <= test.ratio.high
        outcome["alone"] = alone.ratio.p < LEVEL if alone else np.nan
    else:
        outcome["headline"] = (
            claims_change(replace(found, net_ratio=np.nan), options) if found.compared else np.nan
        )
    checks = checklist(found, options)
    outcome["warned"] = any(check.status != "ok" for check in checks.values())
    if situation.model_holds and found.fit:
        truth = GammaFit(situation.shape, 1.0)
        intervals = parameter_intervals(case.before, found.fit, rng=case.rng(run, "parameters"))
        for name in ("shape", "scale", "k", "xi"):
            outcome[name] = intervals[name].low <= getattr(truth, name) <= intervals[name].high
    return outcome


def _rates(situation: Situation, runs: int, work: Work) -> list[Rate]:
    outcomes = pd.DataFrame(work.map(lambda run, _: one_run(situation, run), range(runs)), dtype=float)
    warned = None if situation.model_holds else float(outcomes["warned"].mean())

    def rate(procedure: str, column: str, nominal: float, published: str | None = None) -> Rate:
        known = outcomes.dropna(subset=published or column)
        beside = float(known[published].mean()) if published else None
        return Rate(
            procedure, situation.title, nominal, len(known), float(known[column].mean()), beside, warned
        )

    if situation.years > 1 or situation.plots:
        return [
            rate("Verdict among years or plots", "alone", LEVEL, "p_effect_published"),
            rate("Verdict among years or plots, with controls", "effect", LEVEL),
            rate("Interval beside the verdict", "typical_ratio", 0.95),
        ]
    intervals = [
        rate("Interval for the weight ratio", "weight_ratio", 0.95),
        rate("Interval for the net ratio", "net_ratio", 0.95),
    ]
    if situation.ratio != 1:
        return intervals
    always = [
        rate("Effect verdict (gamma or permutation test)", "effect", LEVEL),
        rate("Headline: mean or distribution changed", "headline", LEVEL),
        rate("Permutation test", "p_permutation", LEVEL),
        rate("Test net of controls", "p_net", LEVEL),
        *intervals,
    ]
    if not situation.model_holds:
        return always
    return [
        rate("Gamma goodness of fit", "p_fit", LEVEL),
        rate("Gamma goodness of fit, beside the lattice", "p_fit", LEVEL, "p_fit_published"),
        rate("Gamma effect test", "p_effect", LEVEL, "p_effect_published"),
        *always,
        rate("Interval for ν and ξ", "shape", 0.95),
        rate("Interval for α", "scale", 0.95),
        rate("Interval for k", "k", 0.95),
    ]
