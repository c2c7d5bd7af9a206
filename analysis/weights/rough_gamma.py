"""The gamma distribution function from a table: ten times quicker than SciPy's, and within ROUGH_ERROR."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Floats
from analysis.weights.gamma import gamma_cdf

ROUGH_ERROR = 2e-4
# The table's rows and columns. It is smooth in both, and has all but reached its limits at their ends.
_LOG_SHAPES, _ROOTS = np.linspace(-14, 18, 257), np.linspace(-5, 5, 401)


def rough_gamma_cdf(shapes: Floats, logs: Floats) -> NDArray[np.float32]:
    """`gamma_cdf`, interpolated by the log of the shape and the signed root of the deviance."""
    log_shapes = np.log(shapes)
    row, down = _cell(_LOG_SHAPES, log_shapes)
    column, across = _cell(_ROOTS, np.sqrt(shapes) * _unit_root(np.minimum(logs - log_shapes, 600)))
    corner, table = (row * len(_ROOTS) + column).astype(np.intp), _table()

    def along_row(start: int) -> NDArray[np.float32]:
        left = table[start:].take(corner)
        return left + across * (table[start + 1 :].take(corner) - left)

    upper = along_row(0)
    return upper + down * (along_row(len(_ROOTS)) - upper)


def _unit_root(log_ratios: Floats) -> Floats:
    """The signed root of the deviance at a shape of 1, from the log of a value over its mean."""
    return np.copysign(np.sqrt(2 * np.abs(np.expm1(log_ratios) - log_ratios)), log_ratios)


def _cell(grid: Floats, values: Floats) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """The step of an even grid in which each value lies, and how far along it."""
    places = np.clip((values - grid[0]) / (grid[1] - grid[0]), 0, len(grid) - 1.001).astype(np.float32)
    return (whole := np.floor(places)), places - whole


@cache
def _table() -> NDArray[np.float32]:
    shapes, tried = np.exp(_LOG_SHAPES)[:, None], 1e-5 * np.sinh(np.linspace(-29, 15, 20_001))
    log_ratios = np.interp(_ROOTS / np.sqrt(shapes), _unit_root(tried), tried)
    return gamma_cdf(shapes, _LOG_SHAPES[:, None] + log_ratios).astype(np.float32).ravel()
