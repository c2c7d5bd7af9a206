"""Growth's headline where fish come in hauls, are aged by length, or are caught through the year.

The published figure is that of the same fish taken as a simple random sample.
"""

import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.growth.animals import Animals
from analysis.growth.curve_data import CurveOptions, curve_data
from analysis.growth.estimates import fits_table
from analysis.growth.fitting import fit_sites
from analysis.growth.kimura import kimura_tests
from analysis.growth.length_at_age import lengths_at
from analysis.growth.length_gap import clearest_gap
from analysis.growth.like_with_like import SIGNIFICANCE
from analysis.growth.scatter import scatter_of
from analysis.growth.settings import GrowthSettings
from analysis.growth.subgroups import Subgroups
from analysis.work import Work, generator
from benchmarks.measures import REAL_DATA, Rate
from service.analyses.growth import BOOTSTRAP, FITS
from service.choices import completed_choices
from surveys.examples import trawl_survey
from surveys.options import NamedFile, Source
from surveys.read import read_survey
from surveys.survey import Survey
from surveys.table import Table

LINF, K, T0 = 60.0, 0.3, -0.5
PLANTED = 1.12
_CURVE = CurveOptions(curve="vbgf", errors="additive", t0="free")
_P = ("p_calibrated", "p")
_AGES = np.arange(1, 13)


def _ages(n: int, rng: np.random.Generator) -> Floats:
    survivors = np.exp(-0.35 * _AGES)
    return rng.choice(_AGES, n, p=survivors / survivors.sum()).astype(float)


def _lengths(age: Floats, rng: np.random.Generator, cv: float = 0.1) -> Floats:
    return LINF * -np.expm1(-K * (age - T0)) * rng.normal(1, cv, len(age))


def aged_by_length(rng: np.random.Generator) -> pd.DataFrame:
    fish = pd.DataFrame({"age": (age := _ages(10_000, rng)), "length": _lengths(age, rng).round()})
    return fish.assign(age=fish["age"].where(fish.groupby("length").cumcount() < 10))


def through_the_year(rng: np.random.Generator) -> pd.DataFrame:
    """Fish of age 0 are caught only in the second half of the year, as in real surveys."""
    age, month = _ages(2000, rng) - 1, rng.choice([2, 5, 8, 11], 2000)
    length = _lengths(age + (month - rng.random(2000)) / 12, rng)
    return pd.DataFrame({"age": age, "month": month, "length": length})[(age > 0) | (month > 6)]


def back_calculated(rng: np.random.Generator) -> pd.DataFrame:
    """Each fish has its own L∞, and a length for every year of its life."""
    rings = _ages(150, rng).astype(int)
    fish = np.repeat(np.arange(len(rings)), rings)
    age = np.concatenate([np.arange(1.0, count + 1) for count in rings])
    length = _lengths(age, rng, cv=0.01) * rng.normal(1, 0.1, len(rings))[fish]
    return pd.DataFrame({"fish_id": fish, "age": age, "length": length})


def in_hauls(count: int) -> Callable[[np.random.Generator], pd.DataFrame]:
    """Hauls differ in size, and the fish of one are all a little long or short."""

    def simulate(rng: np.random.Generator) -> pd.DataFrame:
        haul = np.repeat(np.arange(count), 10 + rng.geometric(1 / 30, count))
        age = _ages(len(haul), rng)
        length = _lengths(age, rng, cv=0.07) * rng.normal(1, 0.07, count)[haul]
        return pd.DataFrame({"haul": haul, "age": age, "length": length})

    return simulate


def trawled(rng: np.random.Generator) -> pd.DataFrame:
    fish = trawl_survey.simulate(int(rng.integers(2**31)))
    return fish.loc[fish["species"] == "Haddock", ["haul", "age_years", "length_cm"]]


@dataclass(frozen=True)
class Sampling:
    """A way to sample fish, and the `choices` that allow for it beyond the guessed columns."""

    wording: str
    simulate: Callable[[np.random.Generator], pd.DataFrame]
    choices: Mapping[str, Any]
    linf: float = LINF


SAMPLINGS = (
    Sampling("10,000 measured, 10 aged a cm", aged_by_length, {"ageing": "by-length"}),
    Sampling("whole ages from four quarters", through_the_year, {"month": "month"}),
    Sampling("back-calculated lengths of 150 fish", back_calculated, {}),
    Sampling("the simulated trawl survey", trawled, {"ageing": "by-length"}, trawl_survey.LINF),
    *(Sampling(f"{count} hauls", in_hauls(count), {}) for count in (4, 12)),
)
_POOLED = {"within": None, "year": None}
_IGNORED = {"haul": None, "ageing": None, "month": None, **_POOLED}


def _settings(survey: Survey, choices: Mapping[str, Any]) -> GrowthSettings:
    return GrowthSettings.parse(completed_choices("growth", survey, {**choices, "replicas": 399}, guess=True))


def _simulated(sampling: Sampling, run: int) -> Survey:
    frame = sampling.simulate(generator(1, "growth design", sampling.wording, run)).reset_index(drop=True)
    return Survey(table=Table("simulated", frame, np.arange(len(frame)) + 2))


def _one_sample(sampling: Sampling, run: int) -> dict[str, float]:
    """A run that gives no interval claims nothing, and its NaN is not counted."""
    survey = _simulated(sampling, run)
    settings = _settings(survey, {**sampling.choices, "seed": run})
    animals = FITS.tidier(survey, settings)
    result = FITS.run(animals, settings).then(BOOTSTRAP.run(animals, settings))
    findings = BOOTSTRAP.finished_in(result).findings or FITS.finished_in(result).findings
    ignoring = _settings(survey, _IGNORED)
    published = fits_table(fit_sites(curve_data(FITS.tidier(survey, ignoring), _CURVE)))

    def covers(table: pd.DataFrame, name: str = "linf", truth: float = sampling.linf) -> float:
        table = table.dropna(subset=f"{name}_low")
        return ((table[f"{name}_low"] <= truth) & (truth <= table[f"{name}_high"])).mean()

    return {
        "linf": findings.sites["linf"].iloc[0],
        "linf_published": published["linf"].iloc[0],
        "headline": covers(findings.sites),
        "published": covers(published),
        "k": covers(findings.sites, "k", K),
        "k_published": covers(published, "k", K),
        "bootstrap": covers(result.tables["bootstrap"]),
    }


def _coverage(sampling: Sampling, runs: int, work: Work) -> list[Rate]:
    found = pd.DataFrame(work.map(lambda run, _: _one_sample(sampling, run), range(runs)))
    bias, ignored = found[["linf", "linf_published"]].median() / sampling.linf - 1
    shares, counted = found.mean(), int(found["headline"].count())
    situation = f"{sampling.wording}: median L∞ is off by {bias:+.1%} (published {ignored:+.1%})"
    return [
        Rate("Design: L∞, headline", situation, 0.95, counted, shares["headline"], shares["published"]),
        Rate("Design: k, headline", sampling.wording, 0.95, counted, shares["k"], shares["k_published"]),
        Rate("Design: L∞, bootstrap", sampling.wording, 0.95, counted, shares["bootstrap"]),
    ]


def unlike_sites(rng: np.random.Generator) -> pd.DataFrame:
    """One curve, but one site has a few hauls that differ widely, of older fish than the other's."""
    haul = np.repeat(np.arange(48), 10 + rng.geometric(1 / 20, 48))
    few = haul < 8
    age = _ages(len(haul), rng) + 2 * few
    length = _lengths(age, rng, cv=0.07) * (1 + np.where(few, 0.1, 0.04) * rng.normal(size=48)[haul])
    return pd.DataFrame({"site": few, "haul": haul, "age": age, "length": length})


def sexes_in_hauls(rng: np.random.Generator) -> pd.DataFrame:
    """Hauls also differ in their sex ratio, so the sexes' hauls are neither the same nor apart."""
    fish = in_hauls(30)(rng)
    return fish.assign(sex=rng.random(len(fish)) < rng.beta(0.7, 0.7, 30)[fish["haul"]])


def sites_aged_by_length(rng: np.random.Generator) -> pd.DataFrame:
    return pd.concat(
        [aged_by_length(rng).assign(site="large"), aged_by_length(rng)[:600].assign(site="small")]
    )


ALIKE = (
    Sampling("8 and 40 hauls, unlike in ages and scatter", unlike_sites, {}),
    Sampling("two sexes in 30 hauls", sexes_in_hauls, {}),
    Sampling("10,000 and 600 measured, 10 aged a cm", sites_aged_by_length, {"ageing": "by-length"}),
)


def _false_alarms(sampling: Sampling, runs: int, work: Work) -> list[Rate]:
    def differs(run: int, _: Work) -> list[bool]:
        survey = _simulated(sampling, run)
        both = [_settings(survey, choices) for choices in (sampling.choices, _IGNORED)]
        return [_test(FITS.tidier(survey, each))[p] < SIGNIFICANCE for each, p in zip(both, _P, strict=True)]

    alarms, published = np.mean(work.map(differs, range(runs)), axis=0)
    return [Rate("Growth differs, simulated", sampling.wording, 0.05, runs, alarms, published)]


def _test(animals: Animals) -> pd.Series:
    """The headline's test of one curve for all, without the pooled fit that it does not need."""
    fits = fit_sites(curve_data(replace(animals, grouping=None), _CURVE))
    return kimura_tests(fits, scatter_of(fits), most_shared=0).iloc[-1]


def real_hauls() -> dict[str, Animals]:
    """Fish with a known haul, tidied with the file's defaults: for DATRAS, weights and the time of year."""
    chosen = {
        "NS-IBTS 1991 haddock, quarter 1": (
            "datras/NS-IBTS_1991.zip",
            {"only": 126437, "where": "Quarter=1"},
        ),
        "NS-IBTS 1991 whiting": ("datras/NS-IBTS_1991.zip", {"only": 126438}),
        "BITS 2009 cod": ("datras/BITS_2009.zip", {"only": 126436}),
        "lingcod females": ("growth/lingcod.csv", {"where": "Sex=F", "site": None}),
    }
    found = {}
    for wording, (name, choices) in chosen.items():
        survey = read_survey(Source(NamedFile(REAL_DATA / name, Path(name).name), guessing=False))
        animals = FITS.tidier(survey, _settings(survey, {**choices, **_POOLED}))
        rows = animals.rows[animals.rows["haul"] >= 0]
        # Lingcod's thousands of small tows would make any test look powerful.
        if rows["haul"].nunique() > 1000:
            rows = rows[rows["haul"].isin(generator(1, wording).choice(rows["haul"].unique(), 400, False))]
        found[f"{wording}, {rows['haul'].nunique()} hauls"] = replace(animals, rows=rows)
    return found


def _deal(animals: Animals, sites: int, factor: float, run: int) -> Animals:
    """Deal whole hauls to sites, and multiply the first site's lengths."""
    hauls = np.unique(animals.rows["haul"], return_inverse=True)[1]
    site = (generator(1, "dealt hauls", sites, run).permutation(hauls.max() + 1) % sites)[hauls]
    length = animals.rows["length"] * np.where(site == 0, factor, 1)
    return replace(animals, rows=animals.rows.assign(site=site.astype(str), length=length))


def _p_values(animals: Animals, sites: int, factor: float, run: int) -> tuple[float, float]:
    """The headline's p, and Kimura's."""
    dealt = _deal(animals, sites, factor, run)
    return _test(dealt)["p_calibrated"], _test(dealt.as_simple_sample())["p"] if factor == 1 else np.nan


def _dealt(wording: str, animals: Animals, sites: int, runs: int, work: Work) -> list[Rate]:
    def differs(factor: float, runs: int, work: Work) -> Floats:
        p = work.map(lambda run, _: _p_values(animals, sites, factor, run), range(runs))
        return (np.array(p) < SIGNIFICANCE).mean(axis=0)

    alarms, published = differs(1, runs, work.part(0, 0.8))
    power = differs(PLANTED, max(5, runs // 4), work.part(0.8, 1))[0]
    situation = f"{wording}; one site {PLANTED - 1:.0%} longer is found in {power:.0%}"
    return [Rate(f"Growth differs, hauls dealt to {sites} sites", situation, 0.05, runs, alarms, published)]


def _gap_coverage(wording: str, animals: Animals, sites: int, runs: int, work: Work) -> list[Rate]:
    """The headline's gap in length, where one site is made longer. The truth comes from all the hauls."""
    age = float(np.floor(animals.rows["age"].quantile(0.9)))
    whole = fit_sites(curve_data(replace(animals, rows=animals.rows.assign(site="0"), grouping=None), _CURVE))
    planted = (PLANTED - 1) * whole.length_at(whole.theta, np.array([[age]])).item()

    def covers(run: int, _: Work) -> float:
        fits = fit_sites(curve_data(replace(_deal(animals, sites, PLANTED, run), grouping=None), _CURVE))
        gap = clearest_gap(lengths_at(Subgroups.of_sites(fits, scatter_of(fits)), np.array([age])))
        if gap is None:
            return np.nan
        low, high = gap.difference.interval
        return low <= planted * ((gap.longer == "0") - (gap.shorter == "0")) <= high

    covered = pd.Series(work.map(covers, range(runs)), dtype=float).dropna()
    return [Rate(f"Gap in length, hauls dealt to {sites} sites", wording, 0.95, len(covered), covered.mean())]


def design_rates(effort: float, work: Work) -> list[Rate]:
    many, some = (max(5, round(runs * effort)) for runs in (300, 200))
    measures = [
        *(partial(_coverage, sampling, many) for sampling in SAMPLINGS),
        *(partial(_false_alarms, sampling, some) for sampling in ALIKE),
    ]
    if REAL_DATA.is_dir():
        surveys = real_hauls().items()
        measures += [partial(_dealt, *case, sites, some) for case in surveys for sites in (2, 3, 8)]
        measures += [partial(_gap_coverage, *case, sites, some) for case in surveys for sites in (2, 8)]
    else:
        print(f"Growth's rows on real hauls are left out: there is no {REAL_DATA}.", file=sys.stderr)
    count = len(measures)
    parts = [work.part(place / count, (place + 1) / count) for place in range(count)]
    return [rate for measure, part in zip(measures, parts, strict=True) for rate in measure(part)]
