"""Did the weights change? W² of the after samples under the before fit, and the class of a change."""

from collections.abc import Iterator

import numpy as np

from analysis.arrays import Floats
from analysis.weights.gamma import GammaFit, fit_gamma
from analysis.weights.goodness import w2
from analysis.weights.monte_carlo import cramer_von_mises, plotting_positions, simulated_p
from analysis.weights.samples import SampleTotals
from analysis.weights.simulation import Refits, Refitter, draw_logs
from analysis.work import QUIETLY, Work

UNAFFECTED = "U"
CLASSES = {
    UNAFFECTED: "no change found",
    "L": "lighter",
    "C(L)": "mostly lighter",
    "H": "heavier",
    "C(H)": "mostly heavier",
    "C": "changed",
}


def unchanged_sets(
    before: SampleTotals,
    after: SampleTotals,
    fit: GammaFit,
    *,
    sets: int,
    rng: np.random.Generator,
    work: Work = QUIETLY,
) -> Iterator[Floats]:
    """Simulate no effect: both periods come from the pooled fit, and the before part is refitted.

    Yields the sorted after P-P points in blocks (sets, after samples).
    """
    for refits, logs in _unchanged(before, after, fit, sets, rng, work):
        yield refits.sorted_probabilities(after.counts, logs)


def _unchanged(
    before: SampleTotals, after: SampleTotals, fit: GammaFit, sets: int, rng: np.random.Generator, work: Work
) -> Iterator[tuple[Refits, Floats]]:
    shape = (fit_gamma(before + after) or fit).shape
    refit = Refitter(before.counts, shape)
    for size in work.blocks(sets, len(before) + len(after)):
        yield refit(draw_logs(before.counts, shape, size, rng)), draw_logs(after.counts, shape, size, rng)


def effect_p(
    before: SampleTotals,
    after: SampleTotals,
    fit: GammaFit,
    *,
    sets: int,
    rng: np.random.Generator,
    work: Work = QUIETLY,
) -> float:
    """Test for a change, allowing for the error of the before `fit`: the calibrated gamma test."""
    observed, blocks = w2(after, fit), _unchanged(before, after, fit, sets, rng, work)
    return simulated_p(observed, (refits.w2_beside(observed, after.counts, logs) for refits, logs in blocks))


def published_effect_p(
    observed: float, n: int, *, sets: int, rng: np.random.Generator, work: Work = QUIETLY
) -> float:
    """Test an `observed` W² of n after samples as the paper does, with the before fit taken as known.

    The probabilities are then uniform, whatever the counts.
    """
    simulated = (np.sort(rng.random((size, n)), axis=1) for size in work.blocks(sets, n))
    return simulated_p(observed, map(cramer_von_mises, simulated))


def effect_class(p: float, probabilities: Floats, level: float) -> str:
    """The paper's class, from the p-value and the side of the diagonal on which the after points lie."""
    return UNAFFECTED if p >= level else change_class(probabilities)


def change_class(probabilities: Floats) -> str:
    """The class of a change that has been found: L, C(L), H, C(H) or C."""
    n = len(probabilities)
    gaps = np.sort(probabilities) - plotting_positions(n)
    for letter, exceptions in (("L", np.sum(gaps >= 0)), ("H", np.sum(gaps <= 0))):
        if exceptions <= max(1, n // 10) and exceptions < n / 2:
            return f"C({letter})" if exceptions else letter
    return "C"
