"""The chance of detecting a drop in mean weight, against the number of samples."""

import math
from collections.abc import Callable

import numpy as np

from analysis.arrays import Floats
from analysis.weights.monte_carlo import cramer_von_mises, plotting_positions
from analysis.weights.options import PlanOptions
from analysis.weights.permutation import two_sample_statistic
from analysis.weights.samples import SampleTotals
from analysis.weights.simulation import Refitter, draw_logs
from analysis.work import QUIETLY, Work

WANTED_POWER = 0.8
_MOST_SURVEYS = 1999

# Given a number of surveys and the log of the weight ratio, the test's statistic in each.
SurveySimulator = Callable[[int, float], Floats]


def power(surveys: SurveySimulator, n: int, options: PlanOptions, work: Work = QUIETLY) -> float:
    """The share of surveys with the drop whose statistic passes the critical value of those without."""
    shift = math.log1p(-options.drop / 100)
    blocks = [
        (surveys(size, 0.0), surveys(size, shift))
        for size in work.blocks(min(options.sets, _MOST_SURVEYS), 2 * n)
    ]
    unchanged, dropped = np.concatenate(blocks, axis=1)
    return float(np.mean(dropped > np.quantile(unchanged, 1 - options.level)))


def gamma_surveys(pilot: SampleTotals, shape: float, n: int, rng: np.random.Generator) -> SurveySimulator:
    """Simulate surveys of n samples a period from the fitted model, with counts like the pilot's."""
    counts = np.quantile(pilot.counts, plotting_positions(n), method="inverted_cdf")
    refit = Refitter(counts, shape)

    def statistics(size: int, shift: float) -> Floats:
        refits = refit(draw_logs(counts, shape, size, rng))
        return cramer_von_mises(
            refits.sorted_probabilities(counts, draw_logs(counts, shape, size, rng) + shift)
        )

    return statistics


def resampled_surveys(pilot: SampleTotals, n: int, rng: np.random.Generator) -> SurveySimulator:
    """Simulate surveys of n samples a period with mean weights like the pilot's, for the permutation test.

    The pilot's values are blurred, keeping their variance: any shift at all of a few exact values would show.
    """
    logs = np.log(pilot.means)
    logs -= logs.mean()
    blur = 0.9 * len(pilot) ** -0.2
    noise, stretch = blur * logs.std(), logs.std(ddof=1) / logs.std() / math.hypot(1, blur)

    def statistics(size: int, shift: float) -> Floats:
        drawn = stretch * (rng.choice(logs, (size, 2 * n)) + rng.normal(0, noise, (size, 2 * n)))
        drawn[:, n:] += shift
        return two_sample_statistic(np.argsort(drawn, axis=1) >= n, np.ones(2 * n, dtype=np.intp))

    return statistics


def samples_needed(sizes: Floats, powers: Floats) -> int | None:
    """Where the curve first reaches the wanted power, or None if it never does."""
    reached = np.flatnonzero(powers >= WANTED_POWER)
    if not len(reached):
        return None
    around = slice(max(0, reached[0] - 1), reached[0] + 1)
    return math.ceil(np.interp(WANTED_POWER, powers[around], sizes[around]))
