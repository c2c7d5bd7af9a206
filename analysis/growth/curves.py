"""Length at age: the von Bertalanffy, Gompertz, logistic and Richards curves.

All four are one curve: Lᵖ falls short of L∞ᵖ by an amount that decays as exp(-kt),
with p = 1, 0, -1, or 1/M. `theta` holds the lengths at the youngest and oldest ages (their
logarithms, unless p is fixed at 1), κ, and p.
"""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats, Mask
from analysis.growth.cells import AgeCells
from analysis.growth.family import (
    END,
    PLACES,
    RATE,
    RATE_GRID,
    SHAPE,
    START,
    CurveFamily,
    Held,
    indices_of_growth,
    nonzero,
)
from analysis.growth.least_squares import lowest, rss_of
from analysis.growth.settings import CurveName

CURVE_NAMES: dict[CurveName, str] = {
    "vbgf": "von Bertalanffy",
    "gompertz": "Gompertz",
    "logistic": "logistic",
    "richards": "Richards",
}
MOST_POWER = 10.0
_POWERS = {"vbgf": (1.0,), "gompertz": (0.0,), "logistic": (-1.0,), "richards": (-4.0, -1.0, 0.0, 1.0, 3.0)}
_HELD_RATE_GRID = np.log([0.03, 0.1, 0.3, 0.6, 1, 1.7, 3, 5, 9, 20, 60])[:, None]


def box_cox(log_length: Floats, power: Floats) -> Floats:
    """The Box-Cox transform (Lᵖ - 1)/p, from ln L. It is ln L at p = 0."""
    return np.expm1(nonzero(power) * log_length) / nonzero(power)


def undo_box_cox(value: Floats, power: Floats) -> Floats:
    """The inverse of `box_cox`, which gives ln L."""
    return np.log1p(nonzero(power) * value) / nonzero(power)


def _still_to_grow(rate: Floats, time: Floats) -> Floats:
    """Falls from 1 at time 0 to 0 at time 1."""
    rate = nonzero(rate)
    return np.exp(-rate * time) * np.expm1(-rate * (1 - time)) / np.expm1(-rate)


def _at_rates(like: Floats, rates: list[Floats]) -> Floats:
    """A candidate for each rate, shaped (parameter, candidate, problem)."""
    candidates = np.repeat(like[:, None], len(rates), axis=1)
    candidates[RATE] = np.nan_to_num(np.broadcast_arrays(*rates), posinf=0, neginf=0)
    return candidates


@dataclass(frozen=True)
class AgeCurve(CurveFamily):
    """Length at age by the named curve. `through_origin` fixes the von Bertalanffy t0 at 0."""

    name: CurveName = "vbgf"
    through_origin: bool = False

    @property
    def linear(self) -> bool:
        """Whether the curve is linear in its two ends."""
        return self.name == "vbgf"

    @property
    def free(self) -> list[int]:
        if self.through_origin:
            return [END, RATE]
        return [START, END, RATE, SHAPE] if self.name == "richards" else [START, END, RATE]

    @property
    def comparable(self) -> Held:
        if self.through_origin or self.name == "richards":
            return ("linf", "k")
        return ("linf", "k", "t0" if self.linear else "b")

    def length(self, theta: Floats, time: Floats, released: Floats | float = 0.0) -> Floats:
        if not self.linear:
            return self._between(theta, _still_to_grow(theta[RATE], time))
        rate = -nonzero(theta[RATE])
        return theta[START] + (theta[END] - theta[START]) * (np.expm1(rate * time) / np.expm1(rate))

    def length_in(self, cells: AgeCells, theta: Floats) -> Floats:
        """Most of a bootstrap's time goes here, so the usual curve does all it can once a problem."""
        if not self.linear:
            return super().length_in(cells, theta)
        rate = -nonzero(theta[RATE])
        lengths = cells.spread(rate)
        lengths *= cells.time
        np.expm1(lengths, out=lengths)
        lengths *= cells.spread((theta[END] - theta[START]) / np.expm1(rate))
        lengths += cells.spread(theta[START])
        return lengths

    def _between(self, theta: Floats, to_grow: Floats) -> Floats:
        start, end, _, power = theta
        if self.linear:
            return end + (start - end) * to_grow
        return np.exp(end + undo_box_cox(box_cox(start - end, power) * to_grow, power))

    def _as_end(self, length: Floats) -> Floats:
        return length if self.linear else np.log(length)

    def _as_length(self, end: Floats) -> Floats:
        return end if self.linear else np.exp(end)

    def _shortfall(self, end: Floats, linf: Floats, power: Floats) -> Floats:
        """The amount that decays as exp(-kt), at one end of the curve."""
        return 1 - end / linf if self.linear else -box_cox(end - np.log(linf), power)

    def _share_of_linf(self, shortfall: Floats, power: Floats) -> Floats:
        return 1 - shortfall if self.linear else np.exp(undo_box_cox(-shortfall, power))

    def ends(self, theta: Floats, start: Floats, span: Floats) -> Floats:
        return self._as_end(self.length(theta, np.stack([start, start + span])))

    def rising(self, theta: Floats) -> Mask:
        return theta[END] > theta[START] + 1e-9

    def estimates(self, theta: Floats, cells: AgeCells) -> dict[str, Floats]:
        k, power = theta[RATE] / cells.span, theta[SHAPE]
        linf = self._between(theta, -1 / np.expm1(theta[RATE]))
        linf = np.where((k > 0) & self.rising(theta) & ~np.isnan(linf), linf, np.inf)
        log_b = np.log(self._shortfall(theta[START], linf, power)) + k * cells.origin
        found = {
            "linf": linf * self.length_scale,
            "k": k / self.age_scale,
            "l0": self.length(theta, -cells.origin / cells.span) * self.length_scale,
        }
        if self.linear:
            t0 = np.zeros_like(k) if self.through_origin else log_b / k * self.age_scale
            return {**found, "t0": t0, **indices_of_growth(found["linf"], found["k"])}
        if self.name == "richards":
            return {**found, "b": power * np.exp(log_b), "m": 1 / power}
        return {**found, "b": np.exp(log_b)}

    def bounds(self, cells: AgeCells, held: Held = ()) -> tuple[Floats, Floats]:
        low, high = super().bounds(cells, held)
        low[SHAPE], high[SHAPE] = -MOST_POWER, MOST_POWER
        if held == ("linf", "k"):
            low[START] = 0
        elif not self.linear and "b" not in held:
            low[START] = -30
        return low, high

    def starts(self, cells: AgeCells, near: Floats | None = None) -> Floats:
        powers = _POWERS[self.name] if near is None else (float(near[SHAPE]),)
        cells = cells.coarse()
        rates = np.minimum(RATE_GRID, self.bounds(cells)[1][RATE])
        if self.linear and not self.lognormal and cells.share_ages:
            rates = self._best_shared_rates(cells, rates[:, :1])[None]
        return np.stack([self._best_on_grid(cells, rates, power) for power in powers], axis=1)

    def _best_shared_rates(self, cells: AgeCells, rates: Floats) -> Floats:
        """Each replica's best of `rates` (rate, 1). Shared ages need one curve a rate, for all."""
        grown = np.expm1(-rates * cells.time[: cells.sizes[0]]) / np.expm1(-rates)
        mean, weight = (each.reshape(len(cells), -1).T.copy() for each in (cells.mean, cells.weight))
        total = weight.sum(axis=0)
        y = mean if self.through_origin else mean - (weight * mean).sum(axis=0) / total

        def explained(share: Floats) -> Floats:
            x = share[:, None] - (0.0 if self.through_origin else share @ weight / total)
            weighted = weight * x
            return np.einsum("ap,ap->p", weighted, y) ** 2 / np.einsum("ap,ap->p", weighted, x)

        return rates[np.nan_to_num(list(map(explained, grown))).argmax(axis=0), 0]

    def _best_on_grid(self, cells: AgeCells, rates: Floats, power: float) -> Floats:
        """For each of the `rates` (rate, problem), Lᵖ is a straight line in what is still to grow."""
        to_grow = 1 - np.expm1(cells.spread(-rates) * cells.time) / cells.spread(np.expm1(-rates))
        powers = np.full_like(rates, power)
        length = np.exp(cells.mean) if self.lognormal else cells.mean
        positive = np.maximum(length, 1e-3)
        value = length if self.linear else box_cox(np.log(positive), np.asarray(power))
        weight = cells.weight * positive ** (2 * (1 - power - self.lognormal))
        if self.through_origin:
            end = cells.sums(weight * value * (1 - to_grow)) / cells.sums(weight * (1 - to_grow) ** 2)
            start = np.zeros_like(end)
        else:
            total, weighted = cells.sums(weight), weight * to_grow
            x, y = cells.sums(weighted) / total, cells.sums(weight * value) / total
            slope = (cells.sums(weighted * value) - total * x * y) / (
                cells.sums(weighted * to_grow) - total * x * x
            )
            start, end = y + slope * (1 - x), y - slope * x
        if not self.linear:
            start, end = undo_box_cox(start, powers), undo_box_cox(end, powers)
        grid = np.stack([start, end, rates, powers])
        # The line may leave the range of lengths, but a curve through the end means never does.
        ends = self._as_end(positive[np.stack([cells.starts, cells.starts + cells.sizes - 1])])
        safe = np.stack([ends[0] * (not self.through_origin), ends[1], np.ones(len(cells)), powers[0]])
        grid = np.concatenate([grid, safe[:, None]], axis=1)
        return lowest(grid, rss_of(self.model(), grid, cells))

    def to_theta(self, parameters: Floats, cells: AgeCells, held: Held) -> Floats:
        start, end, rate, power = parameters
        if "k" in held:
            rate = rate * cells.span
        if "t0" in held or "b" in held:
            rate = np.exp(rate) if "linf" in held and "k" not in held else nonzero(rate)
            first, last = (
                self._share_at(start, rate / cells.span, age, power)
                for age in (cells.origin, cells.origin + cells.span)
            )
            linf = np.exp(end) if "linf" in held else self._as_length(end) / last
            start, end = self._as_end(linf * first), self._as_end(linf * last)
        elif "linf" in held and "k" in held:
            # The start is given by its shortfall, which a bound at zero keeps below any L∞.
            shortfalls = np.stack([start, start * np.exp(-rate)])
            start, end = self._as_end(np.exp(end) * self._share_of_linf(shortfalls, power))
        elif "linf" in held:
            end, rate = self._short_of(np.exp(end), start, np.exp(rate), power)
        return np.stack([start, end, rate, power])

    def _share_at(self, position: Floats, k: Floats, age: Floats, power: Floats) -> Floats:
        """L/L∞, where `position` is t0 or ln b."""
        if self.linear:
            return -np.expm1(-k * (age - position))
        return self._share_of_linf(np.exp(position - k * age), power)

    def _short_of(
        self, linf: Floats, start: Floats, nearness: Floats, power: Floats
    ) -> tuple[Floats, Floats]:
        """The end and rate of the curve that ends at L∞(1 - exp(-nearness)).

        Unlike the rate, nearness stays well behaved both on a plateau and as L∞ goes to infinity.
        """
        if self.linear:
            return -linf * np.expm1(-nearness), nearness + np.log1p(-start / linf)
        log_share = np.where(nearness > 1, np.log1p(-np.exp(-nearness)), np.log(-np.expm1(-nearness)))
        end = np.log(linf) + log_share
        grown = np.exp(power * log_share) * box_cox(start - end, power)
        return end, np.log1p(grown / box_cox(log_share, power))

    def from_theta(self, theta: Floats, cells: AgeCells, held: Held, values: Floats) -> Floats:
        like = theta.copy()
        like[[PLACES[name] for name in held]] = values
        if "linf" not in held:
            # From a plateau a search cannot feel its way to a slower rate, so it is offered some.
            return like[:, None] if "k" in held else _at_rates(like, [theta[RATE], *np.exp(_HELD_RATE_GRID)])
        linf, positioned = np.exp(like[END]), "t0" in held or "b" in held
        if not positioned:
            like[START] = np.minimum(like[START], self._as_end(0.999 * linf))
        if "k" in held:
            like[START] = self._shortfall(like[START], linf, like[SHAPE])
            return like[:, None]
        same_end = np.log(-np.log1p(-self._as_length(theta[END]) / linf))
        return _at_rates(like, [same_end, np.log(theta[RATE]), *_HELD_RATE_GRID])
