"""How often the hierarchical verdicts claim something where the survey's design alone suggests it."""

import sys
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from scipy import special

from analysis.growth.animals import Animals
from analysis.growth.sampling import Clusters, SamplingDesign
from analysis.growth.settings import GrowthSettings
from analysis.results import Result
from analysis.work import Work, generator
from benchmarks.measures import REAL_DATA, Rate
from service.analyses.hierarchical import HIERARCHICAL, HIERARCHICAL_TEST

LINGCOD = REAL_DATA / "growth" / "lingcod.csv"
LEVEL, HAULS = 0.05, 400
FACTOR = "Hierarchical verdict: sex on L∞"
UNITS = {"length": "cm", "age": "years"}
Simulator = Callable[[np.random.Generator], Animals]
# The procedure, the situation, its surveys, the settings and the number of runs.
Row = tuple[str, str, Simulator, Mapping[str, object], int]


def sexed_lingcod() -> pd.DataFrame:
    names = {"Band": "site", "Trawl_id": "haul", "Sex": "sex", "Age_years": "age", "Length_cm": "length"}
    fish = pd.read_csv(LINGCOD, usecols=list(names), dtype={"Age_years": float}).rename(columns=names)
    return fish[fish["sex"] != "U"].dropna()


def female_lingcod() -> pd.DataFrame:
    return sexed_lingcod().query("sex == 'F'")[["haul", "age", "length"]]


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


def _sexed(fish: pd.DataFrame) -> Animals:
    haul, hauls = pd.factorize(fish["haul"])
    clusters = Clusters(columns=("haul",), kind="haul", count=len(hauls), unnamed=0)
    rows = fish[["site", "age", "length"]].assign(haul=haul)
    return replace(_animals(rows, pd.DataFrame(), SamplingDesign(clusters=clusters)), factors=fish[["sex"]])


def sexes_in_hauls(
    rng: np.random.Generator, hauls: tuple[int, ...] = (10,) * 6, gap: float = 0.0, gap_sd: float = 0.0
) -> Animals:
    """Sites with so many `hauls` of 8 fish, which are alike in length and mostly of one sex.

    Females are longer by the share `gap` on average, with an SD of `gap_sd` between sites.
    """
    sites, haul = len(hauls), np.repeat(np.arange(sum(hauls)), 8)
    site = np.repeat(np.arange(sites), hauls)[haul]
    female = rng.random(len(haul)) < rng.beta(0.5, 0.5, sum(hauls))[haul]
    age = rng.integers(1, 13, len(haul)).astype(float)
    size = rng.normal(1, 0.05, sites)[site] + (female - 0.5) * rng.normal(gap, gap_sd, sites)[site]
    length = -60 * size * rng.normal(1, 0.04, sum(hauls))[haul] * np.expm1(-0.3 * (age + 0.5))
    fish = pd.DataFrame(
        {"site": site.astype(str), "haul": haul, "age": age, "sex": np.where(female, "F", "M")}
    )
    return _sexed(fish.assign(length=length + rng.normal(0, 3, len(haul))))


def shuffled_sexes(fish: pd.DataFrame, by_haul: bool, rng: np.random.Generator) -> Animals:
    """The real sites and hauls, with the sexes shuffled, or with one sex drawn for each whole haul."""
    haul, hauls = pd.factorize(fish["haul"])
    sexes = rng.permutation(fish["sex"].to_numpy())
    return _sexed(fish.assign(sex=sexes[: len(hauls)][haul] if by_haul else sexes))


def unequal_sexes(fish: pd.DataFrame, sites: int, rng: np.random.Generator) -> Animals:
    """Hauls dealt to sites, which keep more of their females and fewer of their males as `a` rises."""
    dealt = dealt_hauls(fish, sites, rng)
    rows, a = dealt.rows, dealt.covariates["a"][dealt.rows["site"]].to_numpy()
    rows = rows[rng.random(len(rows)) < special.expit(1 + 1.5 * np.where(rows["sex"] == "F", a, -a))]
    return replace(dealt, rows=rows.drop(columns="sex"), factors=rows[["sex"]])


def claims(result: Result) -> bool:
    """Whether any verdict says that sites differ, or that a covariate has an effect."""
    words = ("sites differ by", "sites differ in growth", "at sites with higher", "finds an effect")
    return any(
        claim in f"{verdict.sentence} {verdict.detail}".lower()
        for verdict in result.verdicts.values()
        for claim in words
    )


def _factor_outcome(animals: Animals, settings: GrowthSettings) -> tuple[bool, bool] | None:
    """Whether the verdict, and nlme's test, claim that the sexes differ in general."""
    result = HIERARCHICAL.run(animals, settings)
    if "fixed" not in result.tables:
        return None
    published = (result.tables["fixed"]["p_joint_published"] < LEVEL).any()
    return "than where it is" in result.verdicts["hierarchical"].sentence, bool(published)


def _outcome(animals: Animals, settings: GrowthSettings) -> tuple[bool, bool] | None:
    """The verdict's claim about the sites, and the one that the model's own numbers would make."""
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


def factor_rows() -> list[Row]:
    """The rows in which the model has the sex."""
    sex, varying, uneven = (
        {"covariate": "linf=sex"},
        partial(sexes_in_hauls, gap_sd=0.06),
        (60, 20, 10, 5, 3, 3),
    )
    plan: list[Row] = [
        (FACTOR, "6 sites; hauls mostly of one sex", sexes_in_hauls, sex, 600),
        (FACTOR, "6 sites; the gap varies by site about 0", varying, sex, 600),
        (FACTOR, "3 sites; the gap varies by site about 0", partial(varying, hauls=(10,) * 3), sex, 600),
        (FACTOR, "6 sites of 3 to 60 hauls; the gap varies", partial(varying, hauls=uneven), sex, 600),
    ]
    if not LINGCOD.exists():
        return plan
    fish, both = sexed_lingcod(), {"random": "linf", "covariate": ("linf=sex", "k=sex")}
    mixes = f"{HAULS} real lingcod hauls dealt to 6 sites; the share of females follows a covariate"
    unequal, beside = partial(unequal_sexes, fish, 6), {"covariate": ("linf=sex", "linf=a")}
    return [
        *plan,
        (FACTOR, "Lingcod in 8 bands, sexes shuffled", partial(shuffled_sexes, fish, False), sex, 400),
        (FACTOR, "Lingcod in 8 bands, a random sex a haul", partial(shuffled_sexes, fish, True), sex, 400),
        ("Hierarchical verdict: sites differ, with sex on L∞ and k", mixes, unequal, both, 400),
        ("Hierarchical verdict: sites differ, with sex on L∞", mixes, unequal, sex, 400),
        ("Hierarchical verdict: sites differ, with sex ignored", mixes, unequal, {"random": "linf"}, 400),
        ("Hierarchical verdict: a covariate on L∞, beside sex", mixes, unequal, beside, 400),
    ]


def measure(item: Row, effort: float) -> Rate:
    procedure, situation, survey, choices, runs = item
    rng, outcome = generator(1, procedure, situation), _factor_outcome if procedure == FACTOR else _outcome
    seeds = range(max(2, round(runs * effort)))
    outcomes = [outcome(survey(rng), GrowthSettings.parse({**choices, "seed": seed})) for seed in seeds]
    shares = np.array([each for each in outcomes if each], dtype=float)
    return Rate(procedure, situation, LEVEL, len(shares), *shares.mean(axis=0).tolist())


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

    return work.map(lambda item, _: measure(item, effort), plan + factor_rows())
