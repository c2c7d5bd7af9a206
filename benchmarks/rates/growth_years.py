"""How often a trend in length at age is claimed where there is none, and found where there is one.

The published figure is that of a regression of log length on whole age and year, with every fish independent.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.growth.animals import Animals
from analysis.growth.steps.size_at_age import YearlyOptions, follow_sizes
from analysis.work import QUIETLY, Work, generator
from benchmarks.measures import Rate

PLANTED = 0.01
_AGES, _HAULS, _FISH = 8, 20, 10


@dataclass(frozen=True)
class Series:
    """Each year class keeps a size of its own for life, with an SD of 4%, and varies widely in number.

    Years and hauls add 1.5% and 3%. With `drifting`, the later years hold more of the small sex, and more
    hauls at the poor site and early in the year. With `moving`, each site is sampled for three years only.
    """

    years: int
    drifting: bool = False
    moving: bool = False

    @property
    def wording(self) -> str:
        mix = ", the mix of sexes, sites and months drifts" * self.drifting
        return f"{self.years} years with lasting year classes{mix}{', new sites every 3 years' * self.moving}"

    def animals(self, rng: np.random.Generator, trend: float = 0.0) -> Animals:
        haul = np.repeat(np.arange(self.years * _HAULS), _FISH)
        year, classes = haul // _HAULS, self.years + _AGES
        strength = rng.lognormal(0, 0.8, classes)[year[:, None] + _AGES - np.arange(1, _AGES + 1)]
        age = 1 + np.argmax(
            np.log(strength) - 0.3 * np.arange(_AGES) + rng.gumbel(size=strength.shape), axis=1
        )
        share = 0.2 + 0.6 * year / (self.years - 1) if self.drifting else np.full(len(year), 0.5)
        male = rng.random(len(year)) < share
        poor, early = rng.random((2, haul.max() + 1))[:, haul] < share
        site, part = year // 3 if self.moving else poor * 1, np.where(early, 0.3, 0.7)
        effects = (
            rng.normal(0, 0.04, classes)[year + _AGES - age]
            + rng.normal(0, 0.015, self.years)[year]
            + rng.normal(0, 0.03, haul.max() + 1)[haul]
            + rng.normal(0, 0.08, len(year))
        )
        level = np.log1p(trend) * year - 0.15 * male - 0.1 * site
        rows = {
            "site": site.astype(str),
            "age": age * 1.0,
            "length": -80 * np.expm1(-0.25 * (age + part)) * np.exp(level + effects),
            "year": 2000.0 + year,
            "haul": haul,
            "sex": np.where(male, "M", "F"),
            "time_of_year": part,
        }
        return Animals(rows=pd.DataFrame(rows), grouping="site", units={"length": "cm", "age": "years"})


def _limits(animals: Animals) -> tuple[float, float]:
    pooled = follow_sizes(animals, YearlyOptions(focus=None), QUIETLY).trends.iloc[-1]
    return pooled.percent_low, pooled.percent_high


def _claimed_by_regression(rows: pd.DataFrame) -> bool:
    both = rows[["year"]].assign(length=np.log(rows["length"]))
    centred = both - both.groupby(rows["age"]).transform("mean")
    return bool(abs(centred["year"].corr(centred["length"])) * np.sqrt(len(rows)) > 1.96)


def _run(series: Series, run: int) -> tuple[bool, bool, bool]:
    plain, rising = (series.animals(generator(1, "years", series, run), each) for each in (0, PLANTED))
    low, high = _limits(plain)
    return low > 0 or high < 0, _claimed_by_regression(plain.rows), _limits(rising)[0] > 0


def _rate(series: Series, runs: int, work: Work) -> Rate:
    claimed, published, power = np.mean(work.map(lambda run, _: _run(series, run), range(runs)), axis=0)
    situation = f"{series.wording}; {PLANTED:.0%} a year is found in {power:.0%}"
    return Rate("Length at age has a trend", situation, 0.05, runs, claimed, published)


def year_rates(effort: float, work: Work) -> list[Rate]:
    each = [*map(Series, (6, 10, 15, 30)), Series(15, drifting=True), Series(15, moving=True)]
    runs = max(5, round(400 * effort))
    return [
        _rate(series, runs, work.part(place / len(each), (place + 1) / len(each)))
        for place, series in enumerate(each)
    ]
