"""Estimating a curve again in every replica, for the price of a matrix product.

Every curve that the search could return is, to four decimals, a mixture of a few dozen basis curves.
A replica's sums with that basis therefore give its fit to each candidate.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from analysis.arrays import Floats, Indices
from analysis.diurnal.catches import HaulCatches
from analysis.diurnal.search import FLAT
from analysis.diurnal.shapes import Parameter, Shape


def _pairs(middles: Floats, rates: Floats) -> Floats:
    return np.array([values.ravel() for values in np.meshgrid(middles, rates)])


def _everywhere(shape: Shape) -> Floats:
    return _pairs(shape.grid("middle", 4 if shape.free == ("middle",) else 2), shape.grid("rate", 2))


def _around(shape: Shape, name: Parameter) -> Floats:
    """Ever closer to the estimate, which a long survey pins down more finely than any fixed grid."""
    value = getattr(shape, name)
    if name not in shape.free:
        return np.array([value])
    steps = 0.4 * np.linspace(0.1, 1, 24 if len(shape.free) == 1 else 10) ** 2
    scale = value if name == "rate" else 2 / shape.rate
    return np.clip(value + scale * np.concatenate((-steps, [0], steps)), *shape.bounds(name))


@lru_cache(maxsize=16)
def _basis(shape: Shape) -> tuple[Floats, Floats]:
    nodes = np.linspace(-50, 50, 501) if shape.kind == "sun" else np.linspace(0, 12, 401)
    curves = shape.curves(nodes, *_everywhere(shape))
    strengths, directions = np.linalg.eigh(curves.T @ curves)
    return nodes, directions[:, strengths > 1e-11 * strengths[-1]].T


class CandidateCurves:
    """The curves that a replica may choose, as `loadings @ basis_at(x)`.

    `parameters` has the shape (2, candidates), for middle and rate; `loadings` (candidates, basis
    curves).
    """

    def __init__(self, shape: Shape) -> None:
        self.shape = shape
        self.parameters = np.array([[shape.middle], [shape.rate]])
        self.loadings = np.ones((1, 1))
        if shape.free:
            nearby = _pairs(_around(shape, "middle"), _around(shape, "rate"))
            self.parameters = np.hstack((_everywhere(shape), nearby))
            self._nodes, self._basis = _basis(shape.at(dict.fromkeys(shape.free, 1.0)))
            self.loadings = shape.curves(self._nodes, *self.parameters) @ self._basis.T

    def basis_at(self, x: Floats) -> Floats:
        """The basis curves at `x`, in the shape (basis curves, len(x))."""
        if not self.shape.free:
            return self.shape.g(x)[None]
        return np.array([np.interp(x, self._nodes, curve) for curve in self._basis])

    def curves(self, x: Floats, chosen: Indices) -> Floats:
        """The exact `g` at `x` of the candidate that each replica chose, a row a replica."""
        return self.shape.curves(x, *self.parameters)[chosen]


class CandidateBasis:
    """The candidates' basis at one set of hauls, in the shape (basis curves, hauls).

    `centred` is the basis less its day means, so a replica's sums are `centred @ y`. `squares` is each
    candidate's sum of squares within days.
    """

    def __init__(self, candidates: CandidateCurves, catches: HaulCatches) -> None:
        self.loadings = candidates.loadings
        self.basis = candidates.basis_at(candidates.shape.axis(catches))
        self.centred = catches.days.centred(self.basis)
        self.squares = (self.loadings @ (self.centred @ self.centred.T) * self.loadings).sum(axis=1)


def refit(
    bases: Sequence[CandidateBasis], sums: Sequence[Floats], pooled: bool = False
) -> tuple[Indices, Floats]:
    """Fit each replica again from its sums, which have the shape (replicas, basis curves) for each basis.

    Returns each replica's best candidate, common to the bases, and `D` in the shape (bases, replicas).
    With `pooled`, the bases share one `D`.
    """
    loadings = bases[0].loadings
    parts = [(basis.squares, part) for basis, part in zip(bases, sums, strict=True)]
    if pooled:
        parts = [(np.sum([basis.squares for basis in bases], axis=0), np.sum(sums, axis=0))]
    explained = np.zeros((len(sums[0]), len(loadings)))
    for squares, part in parts:
        # The basis is too coarse for a curve that barely stirs among these hauls.
        scale = np.where(squares > 1e-4, 1 / np.sqrt(np.maximum(squares, FLAT)), 0.0)
        explained += (part @ (loadings.T * scale)) ** 2
    best = explained.argmax(axis=1)
    d = [(part * loadings[best]).sum(axis=1) / np.maximum(squares[best], FLAT) for squares, part in parts]
    return best, np.broadcast_to(d, (len(bases), len(best)))
