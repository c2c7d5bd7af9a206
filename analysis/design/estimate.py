"""An estimate with its 95% interval."""

from dataclasses import dataclass
from math import nan
from typing import Self

from scipy.special import stdtr, stdtrit

LEVEL = 0.95


@dataclass(frozen=True)
class Estimate:
    """A value with its 95% limits. Whatever its method does not give is NaN.

    `p` is the two-sided p-value of no effect: a difference of 0, or a ratio of 1. An estimate that follows
    a t distribution also has its standard error `se` and degrees of freedom `df`.
    """

    value: float = nan
    low: float = nan
    high: float = nan
    p: float = nan
    se: float = nan
    df: float = nan

    @classmethod
    def from_error(cls, value: float, se: float, df: float) -> Self:
        """Take the limits, and the p-value against 0, from the t distribution."""
        margin = float(stdtrit(df, (1 + LEVEL) / 2)) * float(se)
        p = float(2 * stdtr(df, -_t(value, se)))
        return cls(value, float(value) - margin, float(value) + margin, p, se, df)

    @property
    def interval(self) -> tuple[float, float]:
        """The lower and the upper limit."""
        return self.low, self.high

    @property
    def t(self) -> float:
        """The absolute t statistic against 0."""
        return _t(self.value, self.se)

    def scaled(self, factor: float) -> Self:
        """Multiply an estimate that has a standard error by a known factor."""
        return self.from_error(self.value * factor, self.se * abs(factor), self.df)


def _t(value: float, se: float) -> float:
    return abs(float(value)) / max(float(se), 1e-100)
