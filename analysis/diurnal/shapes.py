"""The curve `g`, which is 0 at noon and about -1 at night."""

from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np
from scipy.special import expit

from analysis.arrays import Floats
from analysis.diurnal.catches import HaulCatches
from analysis.diurnal.options import CycleOptions
from analysis.diurnal.settings import FREE
from analysis.diurnal.solar_time import TWILIGHT_ALTITUDE, from_midnight

Parameter = Literal["middle", "rate"]

PAPERS_ALPHA = 2.0
_SUN_RATE = 0.5


@dataclass(frozen=True)
class Shape:
    """A curve along an axis `x`: hours from midnight, or for the sun shape the sun's altitude.

    The logistic and sun shapes are one function, halfway at `middle` (β, or a0) with slope `rate` (α).
    `free` names the parameters to estimate. A `raised` curve is 0 at night instead of at noon.
    """

    kind: Literal["logistic", "sinusoid", "sun"]
    middle: float = 6.0
    rate: float = PAPERS_ALPHA
    free: tuple[Parameter, ...] = ()
    raised: bool = False

    @classmethod
    def chosen(cls, model: CycleOptions) -> Self:
        """The shape that the options describe, with starting values for what is free."""
        if model.shape == "sinusoid":
            return cls("sinusoid")
        sun = model.shape == "sun"
        start = cls("sun", TWILIGHT_ALTITUDE, _SUN_RATE) if sun else cls("logistic")
        texts: dict[Parameter, str] = (
            {"middle": model.a0} if sun else {"middle": model.beta, "rate": model.alpha}
        )
        fixed = start.at({name: float(text) for name, text in texts.items() if text != FREE})
        return replace(fixed, free=tuple(name for name, text in texts.items() if text == FREE))

    def at(self, values: dict[Parameter, float]) -> Self:
        """A copy with these parameter values."""
        return replace(self, middle=values.get("middle", self.middle), rate=values.get("rate", self.rate))

    def held(self) -> Self:
        """This very curve, with nothing left to estimate."""
        return replace(self, free=())

    def bounds(self, name: Parameter) -> tuple[float, float]:
        """The range searched: hours for β, degrees for a0, per hour for α."""
        if name == "rate":
            return 0.3, 10.0
        return (-18.0, 12.0) if self.kind == "sun" else (1.0, 11.0)

    def symbol(self, name: Parameter) -> str:
        """The parameter's symbol in tables and sentences."""
        return "α" if name == "rate" else "a0" if self.kind == "sun" else "β"

    def axis(self, catches: HaulCatches) -> Floats:
        """Each haul's `x`: hours from midnight, or the sun's altitude in degrees."""
        return catches.altitude if self.kind == "sun" else from_midnight(catches.t)

    def ends(self, x: Floats) -> Floats:
        """Day and night on the axis: noon and midnight, or the highest and lowest sun among `x`."""
        return np.array([x.max(), x.min()] if self.kind == "sun" else [12.0, 0.0])

    def g(self, x: Floats) -> Floats:
        """The curve at `x`: `expit(α(x - β))` less its noon value, or `sin((x - 6)π/12)/2 - 1/2`."""
        return self._curve(x, self.middle, self.rate)

    def curves(self, x: Floats, middle: Floats, rate: Floats) -> Floats:
        """`g` at `x`, with a row for each pair of `middle` and `rate`."""
        return np.atleast_2d(self._curve(x, middle[:, None], rate[:, None]))

    def _curve(self, x: Floats, middle: Floats | float, rate: Floats | float) -> Floats:
        if self.kind == "sinusoid":
            return np.sin((x - 6) * np.pi / 12) / 2 + (0.5 if self.raised else -0.5)
        day, night = (np.inf, -np.inf) if self.kind == "sun" else (12.0, 0.0)
        return expit(rate * (x - middle)) - expit(rate * ((night if self.raised else day) - middle))

    def slope(self, x: Floats, name: Parameter) -> Floats:
        """The derivative of `g` by a parameter, but for a constant that the day levels absorb."""
        rise = expit(self.rate * (x - self.middle))
        return rise * (1 - rise) * (-self.rate if name == "middle" else x - self.middle)

    def reach(self, x: Floats) -> float:
        """The share of `D` by which day and night differ. It is near 1 unless the change is slow."""
        day, night = self.g(self.ends(x))
        return float(day - night)

    def grid(self, name: Parameter, fineness: int = 1) -> Floats:
        """The values of a parameter to try, close enough that no peak of the fit lies between two."""
        if name not in self.free:
            return np.array([getattr(self, name)])
        low, high = self.bounds(name)
        if name == "rate":
            return np.geomspace(low, high, 6 * fineness)
        steepest = self.bounds("rate")[1] / 2 if "rate" in self.free else self.rate
        steps = max(20, round(1.5 * steepest * (high - low))) * fineness
        return low + np.arange(steps + 1.0) * (high - low) / steps
