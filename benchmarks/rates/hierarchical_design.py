"""How often the hierarchical verdicts claim something where the survey's design alone suggests it."""

import sys
from collections.abc import Callable, Mapping
from functools import partial

import numpy as np
import pandas as pd

from analysis.growth.animals import Animals
from analysis.growth.sampling import Clusters, SamplingDesign
from analysis.growth.settings import GrowthSettings
from analysis.results import Result
from analysis.work import Work, generator
from benchmarks.measures import REAL_DATA, Rate
from service.analyses.hierarchical import HIERARCHICAL, HIERARCHICAL_TEST

LINGCOD = REAL_DATA / "growth" / "lingcod.csv"
LEVEL, HAULS = 0.05, 400
UNITS = {"length": "cm", "age": "years"}
Simulator = Callable[[np.random.Generator], Animals]
# The procedure, the situation, its surveys, the settings and the number of runs.
Row = tuple[str, str, Simulator, Mapping[str, object], int]


def female_lingcod() -> pd.DataFrame:
    fish = pd.read_csv(LINGCOD).query("Sex == 'F'")
    columns = {"haul": fish["Trawl_id"], "age": fish["Age_years"].astype(float), "length": fish["Length_cm"]}
    return pd.DataFrame(columns).dropna()


def _animals(rows: pd.DataFrame, covariates: pd.DataFrame, design: SamplingDesign) -> Animals:
    return Animals(rows=rows, covariates=covariates, grouping="site", units=UNITS, design=design)


def dealt_hauls(fish: pd.DataFrame, sites: int, rng: np.random.Generator, effect: float = 0.0) -> Animals:
    """Deal whole hauls at random to sites with two random covariates, `a` and `b`.

    Lengths are multiplied by 1 + `effect`·a, so by default nothing differs.
    """
    hauls = pd.Index(rng.permutation(fish["haul"].unique())[:HAULS])
    rows = fish[fish["haul"].isin(hauls)]
    haul = hauls.get_indexer(pd.Index(rows["haul"]))
    names = np.arange(sites).astype(str)
    covariates = pd.DataFrame(rng.standard_normal((sites, 2)), index=names, columns=["a", "b"])
    stretch = 1 + effect * covariates["a"].to_numpy()[haul % sites]
    rows = rows.assign(haul=haul, site=names[haul % sites], length=rows["length"] * stretch)
    clusters = Clusters(columns=("haul",), kind="haul", count=len(hauls), unnamed=0)
    return _animals(rows, covariates, SamplingDesign(clusters=clusters))


def aged_by_length(rng: np.random.Generator, sites: int = 10) -> Animals:
    """One curve at all sites, but mortality rises with `a`. Of 3,000 fish a site, 4 are aged in each 2 cm."""
    mortality, ages = np.linspace(0.1, 0.7, sites), np.arange(1.0, 13)
    survivors = np.exp(-mortality[:, None] * ages)
    age = np.concatenate([rng.choice(ages, 3000, p=each / each.sum()) for each in survivors])
    length = -60 * np.expm1(-0.3 * (age + 0.5)) * rng.normal(1, 0.1, len(age))
    names = np.arange(sites).astype(str)
    fish = pd.DataFrame({"site": np.repeat(names, 3000), "age": age, "length": length})
    classes = fish.groupby(["site", length // 2])
    measured = classes["age"].transform("size")
    rows = fish.assign(weight=measured / np.minimum(measured, 4))[classes.cumcount() < 4]
    design = SamplingDesign(weighted=True, weight_column="weight")
    return _animals(rows, pd.DataFrame({"a": mortality}, index=names), design)


def claims(result: Result) -> bool:
    """Whether any verdict says that sites differ, or that a covariate has an effect."""
    words = ("Sites differ by", "Sites differ in growth", "at sites with higher", "finds an effect")
    return any(
        claim in f"{verdict.sentence} {verdict.detail}"
        for verdict in result.verdicts.values()
        for claim in words
    )


def _outcome(animals: Animals, settings: GrowthSettings) -> tuple[bool, bool] | None:
    """The verdict's claim, and the one that the model's own numbers would make."""
    if settings.bootstrap_test:
        result = HIERARCHICAL_TEST.run(animals, settings)
        tests = result.tables.get("covariate_tests")
        return None if tests is None else (claims(result), bool((tests["p_chi2"] < LEVEL).any()))
    result = HIERARCHICAL.run(animals, settings)
    if "fixed" not in result.tables:
        return None
    effects, variance = result.tables["fixed"].dropna(subset="centre"), result.tables["variance"]
    sds = variance.loc[variance["term"].str.startswith("sd_"), "estimate"]
    return claims(result), bool((effects["p_published"] < LEVEL).any() if len(effects) else (sds > 0).any())


def rates(effort: float, work: Work) -> list[Rate]:
    differ = "Hierarchical verdict: sites differ (published: an SD above 0)"
    depends = "Hierarchical verdict: a covariate on L∞"
    both, on_linf, two = {"random": "linf,k"}, {"covariate": "linf=a"}, {"site_covariate": ("a", "b")}
    bootstrap = {"random": "linf", "covariate": "k=a", "bootstrap_test": True, "bootstrap_sets": 19}
    by_length = "10 sites aged by length; only mortality differs"
    plan: list[Row] = [
        (differ, by_length, aged_by_length, both, 200),
        (depends, by_length, aged_by_length, on_linf, 200),
    ]
    if LINGCOD.exists():
        fish = female_lingcod()
        for procedure, choices, site_counts, runs in (
            (differ, both, (2, 6, 20), 400),
            (depends, on_linf, (6, 20), 400),
            (
                "Hierarchical verdict: standard preset, two covariates",
                {"preset": "standard", **two},
                (6, 20),
                200,
            ),
            ("Hierarchical verdict: any claim after the model search", {"ladder": True, **two}, (6, 20), 100),
            ("Hierarchical verdict: bootstrap, k not random (published: χ²)", bootstrap, (20,), 100),
        ):
            for sites in site_counts:
                situation = f"{HAULS} real lingcod hauls dealt to {sites} sites"
                plan.append((procedure, situation, partial(dealt_hauls, fish, sites), choices, runs))
    else:
        print(f"The hierarchical rows on real hauls are left out: there is no {LINGCOD}.", file=sys.stderr)

    def measure(item: Row, part: Work) -> Rate:
        procedure, situation, survey, choices, runs = item
        rng, outcomes = generator(1, procedure, situation), []
        for seed in range(max(2, round(runs * effort))):
            outcomes.append(_outcome(survey(rng), GrowthSettings.parse({**choices, "seed": seed})))
        shares = np.array([outcome for outcome in outcomes if outcome], dtype=float)
        return Rate(procedure, situation, LEVEL, len(shares), *shares.mean(axis=0).tolist())

    return work.map(measure, plan)
