"""Coverage of the credible intervals of growth with a prior, where the truth is drawn from that prior."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.errors import InputError
from analysis.growth.animals import Animals
from analysis.growth.prior.fit import fit_posteriors
from analysis.growth.prior.grid import k_bound
from analysis.growth.prior.priors import PriorOptions
from analysis.growth.prior.verdicts import POOR_FIT
from analysis.growth.settings import GrowthSettings
from analysis.work import Work, generator
from benchmarks.measures import Rate

LINF, L0 = (60.0, 6.0), (5.0, 1.0)
_OLD = 12.0
_FEW_OLD = (*range(1, 21), *range(1, 9), *range(1, 5), *range(1, 5))


@dataclass(frozen=True)
class Situation:
    """`n` animals of `ages`. Unless k comes from its `whole_prior`, it is a slow fish's, 0.05 to 0.3."""

    wording: str
    n: int
    ages: tuple[int, ...] = (1, 2, 3, 4)
    whole_prior: bool = False
    knows_birth: bool = False
    growing: bool = False
    hauls: int = 0
    by_length: bool = False

    def truth(self, rng: np.random.Generator) -> tuple[float, float, float]:
        """L∞, L0 and k."""
        rates = (0.0, k_bound(np.array(self.ages))) if self.whole_prior else (0.05, 0.3)
        return rng.normal(*LINF), rng.normal(*L0), rng.uniform(*rates)

    def animals(self, truth: tuple[float, float, float], rng: np.random.Generator) -> Animals:
        age = rng.permutation(np.resize(np.array(self.ages, dtype=float), self.n))
        mean = _length(truth, age)
        rows = pd.DataFrame({"site": "all", "age": age})
        rows["length"] = rng.normal(mean, 0.1 * mean if self.growing else 2)
        if self.hauls:
            rows["haul"] = rng.choice(self.hauls, self.n, p=rng.dirichlet(np.full(self.hauls, 3)))
            rows["length"] += mean * rng.normal(0, 0.07, self.hauls)[rows["haul"]]
        if self.by_length:
            classes = rows.groupby(rows["length"] // 2)
            measured = classes["age"].transform("size")
            rows = rows.assign(weight=measured / measured.clip(upper=10))[classes.cumcount() < 10]
        return Animals(rows=rows, units={"length": "cm", "age": "years"})


SITUATIONS = (
    Situation("20 animals; L∞, L0 and k from their priors", 20, whole_prior=True, knows_birth=True),
    Situation("200 animals; L∞, L0 and k from their priors", 200, whole_prior=True, knows_birth=True),
    Situation("8 young animals", 8),
    Situation("40 young animals", 40),
    Situation("400 young animals", 400),
    Situation("40 old animals, size at birth known", 40, tuple(range(8, 13)), knows_birth=True),
    Situation("200 young animals, scatter grows with length", 200, growing=True),
    Situation("200 of all ages, scatter grows with length", 200, _FEW_OLD, growing=True),
    Situation("300 young animals in 5 hauls", 300, hauls=5),
    Situation("300 young animals in 20 hauls", 300, hauls=20),
    Situation("3,000 young measured, 10 aged each 2 cm", 3000, by_length=True),
)


def _length(truth: tuple[float, float, float], age: Floats) -> Floats:
    linf, l0, k = truth
    return linf - (linf - l0) * np.exp(-k * age)


def one_run(situation: Situation, run: int) -> dict[str, bool] | None:
    """Whether each interval covers the truth, and a conflict is claimed; None where there is no interval."""
    rng = generator(1, "prior", situation, run)
    truth = situation.truth(rng)
    settings = GrowthSettings.parse({"linf_prior": LINF, "l0_prior": L0 if situation.knows_birth else None})
    try:
        found = fit_posteriors(situation.animals(truth, rng), PriorOptions.of(settings)).posteriors.get(0)
    except InputError:
        # A k near 0 leaves the animals so small that the prior is taken for a slip of unit.
        return None
    if found is None or not found.has_limits:
        return None
    old = np.array([_OLD])
    _, low, high = found.summary(np.vstack([found.curves.linf, found.curves.k, found.curves.lengths(old)]))
    true = np.r_[truth[0], truth[2], _length(truth, old)]
    covered = dict(zip(("L∞", "k", f"length at age {_OLD:g}"), (low <= true) & (true <= high), strict=True))
    return {**covered, "conflict": found.p_conflict < POOR_FIT}


def _coverage(situation: Situation, runs: int, work: Work) -> list[Rate]:
    found = pd.DataFrame(filter(None, work.map(lambda run, _: one_run(situation, run), range(runs))))
    shares = found.mean()
    warned = float(shares.pop("conflict"))
    return [
        Rate(f"Credible interval: {name}", situation.wording, 0.95, len(found), share, warned=warned)
        for name, share in shares.items()
    ]


def rates(effort: float, work: Work) -> list[Rate]:
    by_situation = Work(work.progress).map(
        lambda situation, part: _coverage(situation, max(5, round(1000 * effort)), part), SITUATIONS
    )
    return [rate for found in by_situation for rate in found]
