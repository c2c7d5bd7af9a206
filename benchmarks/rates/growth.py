"""Coverage of the growth intervals, and false alarms of the tests between sites."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.growth.ageing import AgeLookup
from analysis.growth.animals import Animals
from analysis.growth.bootstrap import percentile_limits, replicate
from analysis.growth.curve_data import CurveOptions, curve_data
from analysis.growth.estimates import fits_table
from analysis.growth.findings import profile_fails, with_doubts
from analysis.growth.fitting import estimates_of, fit_sites
from analysis.growth.kimura import EVERYTHING, kimura_tests
from analysis.growth.scatter import prediction_band, scatter_of
from analysis.work import Work, generator
from benchmarks.measures import REAL_DATA, Rate
from benchmarks.rates.growth_condition import condition_rates
from benchmarks.rates.growth_design import design_rates
from benchmarks.rates.growth_like import like_rates
from benchmarks.rates.growth_years import year_rates

LINF, K, T0, OLDEST = 100.0, 0.25, -0.5, 14
_CURVE = CurveOptions(curve="vbgf", errors="additive", t0="free")
_REPLICAS = 399
_OLD = 12.0


def mean_length(age: Floats | float) -> Floats:
    return LINF * -np.expm1(-K * (np.asarray(age) - T0))


@dataclass(frozen=True)
class Situation:
    n: int
    growing: bool = False

    @property
    def wording(self) -> str:
        return f"{self.n} animals a site" + ", scatter grows with length" * self.growing

    def lengths(self, age: Floats, rng: np.random.Generator) -> Floats:
        return rng.normal(mean_length(age), 0.08 * mean_length(age) if self.growing else 6)

    def animals(self, sites: int, rng: np.random.Generator) -> Animals:
        """Old animals are scarcer, as in a fished stock."""
        ages = np.arange(1.0, OLDEST + 1)
        age = rng.choice(ages, sites * self.n, p=np.exp(-0.12 * ages) / np.exp(-0.12 * ages).sum())
        site = np.repeat(np.arange(sites), self.n).astype(str)
        rows = pd.DataFrame({"site": site, "age": age, "length": self.lengths(age, rng)})
        return Animals(rows=rows, units={"length": "cm", "age": "years"})


def _one_site(situation: Situation, run: int) -> dict[str, float] | None:
    """Whether each interval covers the truth; None where the page would show no curve."""
    rng = generator(1, "intervals", situation, run)
    animals = situation.animals(1, rng)
    fits = fit_sites(curve_data(animals, _CURVE))
    if not fits.ok[0]:
        return None
    scatter, table = scatter_of(fits), fits_table(fits)
    theta = replicate(fits, scatter, 0, _REPLICAS, run)
    replicas, fit = estimates_of(fits.data.family, theta, fits.data.cells), table.iloc[0]

    def covers(limits: Floats | tuple[Floats, Floats], truth: Floats | float) -> float:
        return float(np.mean((limits[0] <= truth) & (truth <= limits[1])))

    ages = rng.choice(animals.rows["age"], 200)
    lengths = situation.lengths(ages, rng)
    _, low, high = prediction_band(fits, scatter, ages[:, None])
    first = with_doubts(fits, scatter, table).iloc[0]
    early, warned = (first.linf_low, first.linf_high), profile_fails(fits, scatter)
    return {
        "L∞, profile": covers((fit.linf_low, fit.linf_high), LINF),
        "k, profile": covers((fit.k_low, fit.k_high), K),
        "t0, profile": covers((fit.t0_low, fit.t0_high), T0),
        "L∞, bootstrap": covers(percentile_limits(replicas["linf"]), LINF),
        "k, bootstrap": covers(percentile_limits(replicas["k"]), K),
        "L∞, headline before the bootstrap ends": covers(early, LINF),
        "L∞, headline": covers(percentile_limits(replicas["linf"]) if warned else early, LINF),
        f"confidence band at age {_OLD:g}": covers(
            percentile_limits(fits.length_at(theta, np.array([[_OLD]]))[0]), mean_length(_OLD)
        ),
        "prediction band": covers((low[:, 0], high[:, 0]), lengths),
        "age from length": covers(AgeLookup(fits).ages_at(0, lengths)[1:], ages),
        "warned": warned,
    }


def _three_sites(situation: Situation, run: int) -> pd.DataFrame:
    fits = fit_sites(curve_data(situation.animals(3, generator(1, "tests", situation, run)), _CURVE))
    return kimura_tests(fits, scatter_of(fits), most_shared=1)


def _coverage(situation: Situation, runs: int, work: Work) -> list[Rate]:
    found = pd.DataFrame(filter(None, work.map(lambda run, _: _one_site(situation, run), range(runs))))
    shares = found.mean()
    warned = float(shares.pop("warned"))
    return [
        Rate(
            f"Growth interval: {name}",
            situation.wording,
            0.95,
            len(found),
            share,
            warned=warned if situation.growing else None,
        )
        for name, share in shares.items()
    ]


def _false_alarms(situation: Situation, runs: int, work: Work) -> list[Rate]:
    tests = pd.concat(work.map(lambda run, _: _three_sites(situation, run), range(runs))).dropna()
    found = []
    for common, name in {EVERYTHING: "one curve", "linf": "common L∞", "k": "common k"}.items():
        p = tests.loc[tests["common"] == common, ["p_calibrated", "p"]]
        calibrated, published = (p < 0.05).mean()
        found.append(
            Rate(f"Kimura's test, 3 sites: {name}", situation.wording, 0.05, len(p), calibrated, published)
        )
    return found


def rates(effort: float, work: Work) -> list[Rate]:
    situations = [Situation(n, growing) for growing in (False, True) for n in (20, 300)]
    found = []
    for place, situation in enumerate(situations):
        part = work.part(place / len(situations) / 2, (place + 1) / len(situations) / 2)
        found += _coverage(situation, max(5, round(300 * effort)), part.part(0, 0.4))
        found += _false_alarms(situation, max(5, round(150 * effort)), part.part(0.4, 1))
    found += design_rates(effort, work.part(0.5, 0.75)) + year_rates(effort, work.part(0.75, 0.8))
    if REAL_DATA.is_dir():
        found += like_rates(effort, work.part(0.8, 0.9)) + condition_rates(effort, work.part(0.9, 1))
    return found
