"""Does `D` differ between length groups? They share hauls, so the test resamples whole days."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import fdtrc

from analysis.diurnal.catches import HaulCatches
from analysis.diurnal.shapes import Shape
from analysis.work import QUIETLY, Work

_FEWEST_DAYS = 6


def groups_p(
    subsets: Sequence[HaulCatches],
    shape: Shape,
    *,
    replicas: int,
    rng: np.random.Generator,
    work: Work = QUIETLY,
) -> float:
    """Hotelling's test of equal `D` at one shape for all groups, with the covariance from the replicas."""
    days = np.unique(np.concatenate([catches.day[catches.compared] for catches in subsets]))
    products, squares = np.zeros((2, len(days), len(subsets)))
    for column, whole in enumerate(subsets):
        catches = whole.where(whole.compared)
        g = catches.days.centred(shape.g(shape.axis(catches)))
        rows = np.searchsorted(days, catches.day[catches.days.starts])
        products[rows, column], squares[rows, column] = catches.days.sums(np.array([g * catches.y, g * g]))
    # Days count by the information that they carry, in the group that has least.
    effective = float((squares.sum(axis=0) ** 2 / np.maximum((squares**2).sum(axis=0), 1e-200)).min())
    differences = len(subsets) - 1
    if effective < max(_FEWEST_DAYS, differences + 2):
        return math.nan

    observed = np.diff(products.sum(axis=0) / squares.sum(axis=0))
    scatter, used = np.zeros((differences, differences)), 0
    for rows_in_block in work.blocks(replicas, len(days)):
        drawn = rng.integers(len(days), size=(rows_in_block, len(days)))
        drawn += len(days) * np.arange(rows_in_block)[:, None]
        times = np.bincount(drawn.ravel(), minlength=drawn.size).reshape(drawn.shape).astype(float)
        above, below = times @ products, times @ squares
        fitted = (below > 0.01 * squares.sum(axis=0)).all(axis=1)
        errors = np.diff(above[fitted] / below[fitted]) - observed
        scatter += errors.T @ errors
        used += len(errors)
    distance = observed @ np.linalg.pinv(scatter / used, hermitian=True) @ observed
    df = effective - differences
    return float(fdtrc(differences, df, distance * df / (differences * (effective - 1))))
