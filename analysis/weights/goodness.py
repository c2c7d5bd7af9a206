"""Does the gamma model fit? W² against simulated sets with the same counts, each refitted."""

from collections.abc import Iterator

import numpy as np

from analysis.arrays import Floats
from analysis.weights.gamma import GammaFit
from analysis.weights.monte_carlo import cramer_von_mises, simulated_p
from analysis.weights.samples import SampleTotals
from analysis.weights.simulation import Refits, Refitter, draw_logs
from analysis.work import QUIETLY, Work

LATTICE = (0.5, 0.75, 1.0, 1.25, 1.5)
LATTICE_SETS = 500


def w2(samples: SampleTotals, fit: GammaFit) -> float:
    """The Cramér-von Mises distance W² of the samples from a fit."""
    return float(cramer_von_mises(np.sort(fit.probabilities(samples))))


def fitted_sets(
    counts: Floats, shape: float, *, sets: int, rng: np.random.Generator, work: Work = QUIETLY
) -> Iterator[Floats]:
    """Simulate and refit sets from the model. Yields sorted P-P points in blocks (sets, samples)."""
    for logs, refits in _refitted(counts, shape, sets, rng, work):
        yield refits.sorted_probabilities(counts, logs)


def _refitted(
    counts: Floats, shape: float, sets: int, rng: np.random.Generator, work: Work
) -> Iterator[tuple[Floats, Refits]]:
    refit = Refitter(counts, shape)
    for size in work.blocks(sets, len(counts)):
        logs = draw_logs(counts, shape, size, rng)
        yield logs, refit(logs)


def _simulated_w2(
    observed: float, counts: Floats, shape: float, sets: int, rng: np.random.Generator, work: Work
) -> Iterator[Floats]:
    for logs, refits in _refitted(counts, shape, sets, rng, work):
        yield refits.w2_beside(observed, counts, logs)


def fit_p(
    samples: SampleTotals, fit: GammaFit, *, sets: int, rng: np.random.Generator, work: Work = QUIETLY
) -> float:
    """Test the gamma fit: the share of refitted simulated sets whose W² is as large."""
    observed = w2(samples, fit)
    return simulated_p(observed, _simulated_w2(observed, samples.counts, fit.shape, sets, rng, work))


def lattice_p(
    samples: SampleTotals, fit: GammaFit, *, rng: np.random.Generator, work: Work = QUIETLY
) -> Floats:
    """The paper's p-values: a row for each multiple of the shape, a column for each of the scale.

    A refitted W² does not depend on the scale, so the columns of a row are independent repeats.
    """
    observed, side = w2(samples, fit), len(LATTICE)
    rows = []
    for row, multiple in enumerate(LATTICE):
        part = work.part(row / side, (row + 1) / side)
        blocks = _simulated_w2(observed, samples.counts, multiple * fit.shape, side * LATTICE_SETS, rng, part)
        statistics = np.concatenate(list(blocks))
        rows.append([simulated_p(observed, [cell]) for cell in np.split(statistics, side)])
    return np.array(rows)
