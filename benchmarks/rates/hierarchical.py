"""False alarms and coverage of the hierarchical growth model's tests and intervals."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from analysis.growth.animals import Animals
from analysis.growth.hierarchical.bootstrap import covariate_tests
from analysis.growth.hierarchical.causes import try_fit
from analysis.growth.hierarchical.diagnostics import find_problems
from analysis.growth.hierarchical.estimates import FixedEffect, fixed_effects, joint_tests
from analysis.growth.hierarchical.fit import HierarchicalFit
from analysis.growth.hierarchical.grouped_data import GroupedData
from analysis.growth.hierarchical.model import Covariate, HierarchicalModel
from analysis.growth.settings import GrowthSettings
from analysis.work import QUIETLY, Work, generator
from benchmarks.measures import Rate
from benchmarks.rates import hierarchical_design
from service.analyses.hierarchical import HIERARCHICAL
from surveys.examples.growth import OLDEST, SITES

LINF, K, LEVEL = 18.16, 0.154, 0.05
UNITS = {"length": "mm", "age": "years"}
Outcome = tuple[float, ...] | None


@dataclass(frozen=True)
class Situation:
    """By default the thesis's design, with sites that differ in ln k and covariates that do nothing."""

    name: str = "6 sites, 238 animals"
    numbers: tuple[int, ...] = (42, 34, 34, 54, 32, 42)
    linf_sd: float = 0.0
    logk_sd: float = 0.15
    per_degree: float = 0.0
    scatter: float = 1.2
    power: float = 0.0
    rho: float = 0.0
    whole_ages: bool = True

    def simulate(self, rng: np.random.Generator) -> Animals:
        count = len(self.numbers)
        sites = SITES.set_index("site").head(count)
        if count > len(SITES):
            drawn = {column: rng.normal(sites[column].mean(), sites[column].std(), count) for column in sites}
            sites = pd.DataFrame(drawn, index=[f"Site {position + 1}" for position in range(count)])
        linf = rng.normal(LINF, self.linf_sd, count)
        k = K * np.exp(rng.normal(self.per_degree * (sites["temperature"] - 19), self.logk_sd))
        site = np.repeat(np.arange(count), self.numbers)
        draw = rng.integers if self.whole_ages else rng.uniform
        age = np.concatenate([np.sort(draw(1, OLDEST + 1, number)) for number in self.numbers])
        mean = -linf[site] * np.expm1(-k[site] * age)
        noise = rng.standard_normal(len(site))
        for row in np.flatnonzero((np.diff(site) == 0) & bool(self.rho)):
            noise[row + 1] = self.rho * noise[row] + np.sqrt(1 - self.rho**2) * noise[row + 1]
        length = mean + self.scatter * (mean / 12) ** self.power * noise
        rows = pd.DataFrame({"site": sites.index[site], "age": age.astype(float), "length": length})
        return Animals(
            rows=rows, covariates=sites, all_sites=tuple(sites.index), grouping="site", units=UNITS
        )


THESIS = Situation()
ON_RATE = HierarchicalModel(
    form="log",
    free_t0=False,
    random=("logk",),
    covariates=(Covariate("logk", "radiation"), Covariate("logk", "temperature")),
)
TERM = "logk:temperature"


def fitted(
    situation: Situation, model: HierarchicalModel, rng: np.random.Generator
) -> HierarchicalFit | None:
    animals = situation.simulate(rng)
    outcome = try_fit(GroupedData.of(animals.rows, animals.covariates), model)
    return outcome if isinstance(outcome, HierarchicalFit) else None


def effect_of(fit: HierarchicalFit, term: str) -> FixedEffect:
    return next(effect for effect in fixed_effects(fit) if effect.term == term)


def _wald(
    model: HierarchicalModel, warning: str | None, situation: Situation, rng: np.random.Generator
) -> Outcome:
    if not (fit := fitted(situation, model, rng)):
        return None
    effect = effect_of(fit, TERM)
    warned = [any(problem.kind == warning for problem in find_problems(fit))] if warning else []
    return effect.calibrated.p < LEVEL, effect.published.p < LEVEL, *warned


def _covers(
    model: HierarchicalModel, term: str, truth: float, situation: Situation, rng: np.random.Generator
) -> Outcome:
    if not (fit := fitted(situation, model, rng)):
        return None
    effect = effect_of(fit, term)
    return tuple(test.low < truth < test.high for test in (effect.calibrated, effect.published))


def _bootstrap(situation: Situation, rng: np.random.Generator) -> Outcome:
    """With 19 sets the test has a level of exactly 5%, as with any number one short of a multiple of 20."""
    if not (fit := fitted(situation, replace(ON_RATE, covariates=ON_RATE.covariates[1:]), rng)):
        return None
    (test,) = covariate_tests(fit, 19, int(rng.integers(2**31)), QUIETLY)
    return test.p <= LEVEL, test.p_chi2 < LEVEL


def _category(kinds: str, situation: Situation, rng: np.random.Generator) -> Outcome:
    """The sites take the `kinds` in turn, and those do nothing."""
    animals = situation.simulate(rng)
    sites = animals.covariates.assign(kind=np.resize(list(kinds), len(animals.covariates)))
    covariate = Covariate("logk", "kind").with_levels(sites)
    fit = try_fit(GroupedData.of(animals.rows, sites), replace(ON_RATE, covariates=(covariate,)))
    if not isinstance(fit, HierarchicalFit):
        return None
    test = joint_tests(fit)[covariate]
    return test.calibrated < LEVEL, test.published < LEVEL


def _after_ladder(situation: Situation, rng: np.random.Generator) -> Outcome:
    settings = GrowthSettings(form="log", t0="0", ladder=True, site_covariate=("radiation", "temperature"))
    result = HIERARCHICAL.run(situation.simulate(rng), settings)
    if "fixed" not in result.tables:
        return None
    effects = result.tables["fixed"].dropna(subset="centre")
    alarms = [(effects[column] < LEVEL).any() for column in ("p_adjusted", "p_published")]
    return *alarms, "hierarchical_chosen" in result.checks


def rates(effort: float, work: Work) -> list[Rate]:
    test, wald = "Hierarchical: test of a site covariate", partial(_wald, ON_RATE, None)
    many = Situation("30 sites, 1,200 animals", (40,) * 30)
    widening = Situation("6 sites; scatter grows with length, taken as constant", power=1)
    effect, typical = "Hierarchical: 95% interval of a covariate's effect", "Hierarchical: 95% interval of L∞"
    covers_effect = partial(_covers, ON_RATE, TERM, 0.2)
    covers_linf = partial(_covers, HierarchicalModel(free_t0=False), "linf", LINF)
    plan = [
        (test, THESIS, wald, 1000),
        (test, many, wald, 400),
        (test, Situation("6 sites, 60 animals", (10,) * 6), wald, 400),
        (test, Situation("6 sites that do not differ", logk_sd=0), wald, 300),
        (test, widening, partial(_wald, ON_RATE, "scatter"), 300),
        (
            test,
            replace(widening, name="6 sites; scatter grows with length, power variance"),
            partial(_wald, replace(ON_RATE, variance=("power",)), None),
            300,
        ),
        (
            test,
            Situation("6 sites differ in k, but only L∞ is random"),
            partial(_wald, replace(ON_RATE, random=("linf",)), "no_random"),
            200,
        ),
        ("Hierarchical: test of a category with 2 levels", THESIS, partial(_category, "ab"), 600),
        ("Hierarchical: test of a category with 3 levels", THESIS, partial(_category, "abc"), 600),
        (effect, replace(THESIS, per_degree=0.2), covers_effect, 300),
        (effect, replace(many, per_degree=0.2), covers_effect, 300),
        (typical, replace(THESIS, linf_sd=1.5, logk_sd=0), covers_linf, 400),
        (typical, replace(many, linf_sd=1.5, logk_sd=0), covers_linf, 300),
        ("Hierarchical: bootstrap test of a covariate (published: χ²)", THESIS, _bootstrap, 150),
        ("Hierarchical: any covariate significant after the model search", THESIS, _after_ladder, 200),
    ]

    def measure(item: tuple, part: Work) -> Rate:
        procedure, situation, run, runs = item
        rng, runs, outcomes = generator(1, procedure, situation.name), max(2, round(runs * effort)), []
        for done in range(runs):
            outcomes.append(run(situation, rng))
            part.progress((done + 1) / runs)
        shares = np.array([outcome for outcome in outcomes if outcome], dtype=float)
        nominal = 1 - LEVEL if "interval" in procedure else LEVEL
        return Rate(procedure, situation.name, nominal, len(shares), *shares.mean(axis=0).tolist())

    return Work(work.progress).map(measure, plan) + hierarchical_design.rates(effort, Work(work.progress))
