"""What the fitter needs of a growth curve.

Every curve has four parameters, `theta`, chosen so that a search is well behaved: where the curve
starts, where it ends, its rate κ = k·span (which may pass through zero), and its shape. To hold a
familiar parameter still, as profiles and Kimura's tests do, it is put in the place of one of these.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats, Mask
from analysis.growth.cells import AgeCells
from analysis.growth.least_squares import MeanFunction

START, END, RATE, SHAPE = range(4)
PLACES = {"t0": START, "b": START, "linf": END, "k": RATE}
Held = tuple[str, ...]

# An L∞ beyond this many times the longest animal is as good as infinite.
FARTHEST = 1e6
# At these rates all growth falls before the second age, or after the last but one.
FASTEST, STEEPEST = 12.0, -30.0
RATE_GRID = np.array([-12, -5, -2, -0.5, 0.5, 1.5, 3, 5, 8, 13, 22, 40, 100, 400, np.inf])[:, None]


def nonzero(values: Floats) -> Floats:
    """Replace 0 by a tiny number, so that a ratio of `expm1`s takes its limit and not 0/0."""
    return np.where(values == 0, 1e-30, values)


@dataclass(frozen=True)
class CurveFamily(ABC):
    """A kind of growth curve, with its errors.

    Inside a fit, lengths are in units of `length_scale` and ages in units of `age_scale`.
    """

    lognormal: bool
    length_scale: float
    age_scale: float

    @property
    @abstractmethod
    def free(self) -> list[int]:
        """The places in `theta` that a fit estimates."""

    @property
    @abstractmethod
    def comparable(self) -> Held:
        """The parameters that can be held."""

    @abstractmethod
    def length(self, theta: Floats, time: Floats, released: Floats | float = 0.0) -> Floats:
        """The scaled length at `time`, which runs from 0 to 1 over a problem's ages; `theta` is (4, …)."""

    @abstractmethod
    def ends(self, theta: Floats, start: Floats, span: Floats) -> Floats:
        """The first two parameters of the same curve, taken over another stretch of its time."""

    @abstractmethod
    def rising(self, theta: Floats) -> Mask:
        """Whether animals get longer with time."""

    @abstractmethod
    def estimates(self, theta: Floats, cells: AgeCells) -> dict[str, Floats]:
        """The familiar parameters in the file's units; `linf` is infinite where there is no asymptote."""

    @abstractmethod
    def starts(self, cells: AgeCells, near: Floats | None = None) -> Floats:
        """Where to search from, shaped (parameter, start, problem). `near` is a fit to similar data."""

    @abstractmethod
    def to_theta(self, parameters: Floats, cells: AgeCells, held: Held) -> Floats:
        """From parameters with the held ones in their places: t0 or ln b, ln L∞, and k."""

    @abstractmethod
    def from_theta(self, theta: Floats, cells: AgeCells, held: Held, values: Floats) -> Floats:
        """Curves like `theta` with the held parameters at `values`, as (parameter, candidate, problem)."""

    def bounds(self, cells: AgeCells, held: Held = ()) -> tuple[Floats, Floats]:
        """The lower and upper bounds of a search, each shaped (4, problem)."""
        low, high = np.full((4, len(cells)), -np.inf), np.full((4, len(cells)), np.inf)
        if "k" not in held:
            high[RATE] = FASTEST / cells.first_step
            low[RATE] = STEEPEST
            if "linf" in held:
                low[RATE], high[RATE] = -40, np.log(np.minimum(high[RATE], 600))
        return low, high

    def length_in(self, cells: AgeCells, theta: Floats) -> Floats:
        """The curve's value in each cell, from each problem's `theta`."""
        return self.length(cells.spread(theta), cells.time, cells.released)

    def on_error_scale(self, lengths: Floats) -> Floats:
        """Lengths as they are, or their logarithms for lognormal errors."""
        return np.log(lengths) if self.lognormal else lengths

    def model(self, held: Held = ()) -> MeanFunction:
        """The function that least squares fits, of parameters with the `held` ones in their places."""

        def fitted(parameters: Floats, cells: AgeCells) -> Floats:
            theta = self.to_theta(parameters, cells, held) if held else parameters
            return self.on_error_scale(self.length_in(cells, theta))

        return fitted


def indices_of_growth(linf: Floats, k: Floats) -> dict[str, Floats]:
    """The von Bertalanffy rate in its other three parameterisations, and φ′."""
    logk = np.log(k)
    return {"logk": logk, "omega": k * linf, "c": linf * logk, "phi": np.log10(k * linf**2)}
