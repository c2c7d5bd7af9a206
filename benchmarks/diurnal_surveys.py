"""Simulated day and night surveys with a known truth, for the benchmarks and the tests."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.diurnal.catches import HaulCatches
from analysis.diurnal.shapes import Shape
from analysis.diurnal.solar_time import from_midnight, is_night

TRUE_SHAPE = Shape("logistic", 7.0)
FREE_BETA = Shape("logistic", free=("middle",))


def with_counts(catches: HaulCatches, count: Floats) -> HaulCatches:
    return replace(catches, count=count, y=np.log1p(count / catches.effort))


@dataclass(frozen=True)
class SimulatedSurvey:
    """Normal errors on the log scale, with no zeros. `night_scatter` multiplies their SD at night."""

    days: int = 40
    hauls_a_day: int = 3
    years: int = 1
    d: float = 1.2
    shape: Shape = TRUE_SHAPE
    sd: float = 1.0
    night_scatter: float = 1.0
    night_share: float | None = None

    def times(self, rng: np.random.Generator) -> Floats:
        size = self.years * self.days * self.hauls_a_day
        if self.night_share is None:
            return rng.uniform(0, 24, size)
        return np.where(
            rng.random(size) < self.night_share, rng.uniform(-7, 7, size) % 24, rng.uniform(7, 17, size)
        )

    def f(self, t: Floats) -> Floats:
        return self.d * self.shape.g(from_midnight(t))

    def scatter(self, t: Floats) -> Floats:
        return self.sd * np.where(from_midnight(t) < 7, self.night_scatter, 1)

    def draw(self, rng: np.random.Generator, t: Floats | None = None) -> tuple[HaulCatches, Floats]:
        """The hauls, and the true noon level of each one's day."""
        t = self.times(rng) if t is None else t
        rows = np.arange(len(t))
        day = rows // self.hauls_a_day
        noon = rng.normal(12, 0.8, day.max() + 1)[day]
        y = noon + self.f(t) + rng.normal(0, self.scatter(t))
        altitude = 5 * (from_midnight(t) - 8)
        year, night = 2000 + day // self.days, is_night(t, altitude)
        return HaulCatches(rows, day, year, t, altitude, night, np.ones(len(t)), np.expm1(y), y), noon

    def frame(self, rng: np.random.Generator) -> pd.DataFrame:
        """The same as a file's rows, in solar time."""
        catches, _ = self.draw(rng)
        dates = (
            (catches.year - 1970).astype("datetime64[Y]").astype("datetime64[D]")
            + 20
            + catches.day % self.days
        )
        moments = dates + (catches.t * 3600).astype("timedelta64[s]")
        return pd.DataFrame(
            {"when": moments.astype(str), "lon": 10.0, "lat": 60.0, "n": catches.count.round()}
        )


@dataclass(frozen=True)
class StratifiedSurvey:
    """Each year, a day of hauls at random hours in each stratum. Counts are negative binomial.

    `cv` is that of the density between a stratum's hauls, and `ratios` has each year's noon over midnight.
    """

    ratios: tuple[float, ...] = (3.0,) * 6
    strata: int = 20
    hauls_a_stratum: int = 6
    cv: float = 1.0

    @property
    def areas(self) -> Floats:
        return np.linspace(300, 3000, self.strata)

    @property
    def densities(self) -> Floats:
        """Catch per mile at noon. The small strata are the rich ones."""
        return np.geomspace(40, 2, self.strata)

    @property
    def true_index(self) -> float:
        return float(np.average(self.densities, weights=self.areas))

    def frame(self, rng: np.random.Generator) -> pd.DataFrame:
        year, stratum, _ = np.indices((len(self.ratios), self.strata, self.hauls_a_stratum)).reshape(3, -1)
        t, miles = rng.uniform(0, 24, len(year)), rng.uniform(1, 2, len(year)).round(2)
        caught = (
            self.densities[stratum] * miles * np.take(self.ratios, year) ** TRUE_SHAPE.g(from_midnight(t))
        )
        dates = (year + 30).astype("datetime64[Y]").astype("datetime64[D]") + 20 + stratum
        return pd.DataFrame(
            {
                "when": (dates + (t * 3600).astype("timedelta64[s]")).astype(str),
                "stratum": [f"S{one + 1}" for one in stratum],
                "area": self.areas[stratum],
                "miles": miles,
                "n": rng.poisson(caught * rng.gamma(self.cv**-2, self.cv**2, len(year))),
            }
        )
