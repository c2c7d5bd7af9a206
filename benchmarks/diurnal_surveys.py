"""Simulated day and night surveys with a known truth, for the benchmarks and the tests."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.diurnal.catches import HaulCatches
from analysis.diurnal.shapes import Shape
from analysis.diurnal.solar_time import from_midnight, is_night

TRUE_SHAPE = Shape("logistic", 7.0)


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
        return HaulCatches(rows, day, year, t, altitude, night, np.expm1(y), y), noon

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
