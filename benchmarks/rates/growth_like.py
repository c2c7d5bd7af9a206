"""Growth's headline where real sites differ in their years or their sexes, and not in how they grow.

The published figure is the same headline with the sexes and the years pooled.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.growth.animals import Animals
from analysis.growth.curve_data import CurveOptions, curve_data
from analysis.growth.fitting import fit_sites
from analysis.growth.kimura import subgroup_tests
from analysis.growth.length_at_age import at_an_old_age, lengths_at
from analysis.growth.length_gap import clearest_gap
from analysis.growth.like_with_like import SIGNIFICANCE
from analysis.growth.scatter import scatter_of
from analysis.growth.settings import GrowthSettings
from analysis.growth.subgroups import Subgroups
from analysis.growth.within_effects import within_effects
from analysis.work import Work, generator
from benchmarks.measures import REAL_DATA, Rate
from service.analyses.growth import FITS
from service.choices import completed_choices
from surveys.options import NamedFile, Source
from surveys.read import read_survey

PLANTED = 1.12
_CURVE = CurveOptions(curve="vbgf", errors="additive", t0="free")
_HAULS = 1200
Placebo = Callable[[pd.DataFrame, np.random.Generator], pd.DataFrame]


def _halves(values: pd.Series, rng: np.random.Generator) -> np.ndarray:
    """Deal the distinct values to two halves; gives each row's."""
    places = np.unique(values, return_inverse=True)[1]
    return rng.permutation(places.max() + 1)[places] % 2 == 0


def own_years(rows: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    return rows.assign(site=_halves(rows["year"], rng))


def four_years_each(rows: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    first = rng.integers(rows["year"].min(), rows["year"].max() - 6)
    rows = rows[rows["year"].between(first, first + 7)]
    return rows.assign(site=(rows["year"] < first + 4) == rng.integers(2))


def mostly_own_years(rows: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    strays = (rng.random(rows["haul"].max() + 1) < 0.15)[rows["haul"]]
    return rows.assign(site=_halves(rows["year"], rng) != strays)


def more_females(rows: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """One site loses 70% of its males, and the other 70% of its females."""
    site = _halves(rows["haul"], rng)
    thinned = (rows["within"] == "M").to_numpy() == site
    return rows.assign(site=site)[~thinned | (rng.random(len(rows)) < 0.3)]


PLACEBOS: dict[str, Placebo] = {
    "each site has years of its own": own_years,
    "one site has four years, and the other the next four": four_years_each,
    "each site has 85% of its hauls in its own years": mostly_own_years,
    "one site has a larger share of females": more_females,
}


def lingcod() -> Animals:
    """The sexed fish with a known haul, tidied with the guessed columns."""
    survey = read_survey(Source(NamedFile(REAL_DATA / "growth/lingcod.csv", "lingcod.csv")))
    animals = FITS.tidier(survey, GrowthSettings.parse(completed_choices("growth", survey, {}, guess=True)))
    return replace(animals, rows=animals.rows[animals.rows["within"].notna() & (animals.rows["haul"] >= 0)])


def _dealt(animals: Animals, placebo: Placebo, factor: float, run: int) -> Animals:
    """Some of the hauls as two sites, of which the one called `True` has its lengths multiplied."""
    rng = generator(1, "like with like", placebo.__name__, run)
    rows = animals.rows[animals.rows["haul"].isin(rng.choice(animals.rows["haul"].unique(), _HAULS, False))]
    rows = placebo(rows, rng)
    length = rows["length"] * np.where(rows["site"], factor, 1)
    return replace(animals, rows=rows.assign(site=rows["site"].astype(str), length=length))


def _differs(groups: Subgroups) -> bool:
    return bool(subgroup_tests(groups, most_shared=0)["p_calibrated"].iloc[-1] < SIGNIFICANCE)


def _placebo(animals: Animals) -> dict[str, float]:
    groups = Subgroups.of_values(animals, _CURVE)
    fits = fit_sites(
        curve_data(replace(animals, rows=animals.rows.drop(columns="year"), grouping=None), _CURVE)
    )
    at = at_an_old_age(groups, animals.rows["age"], whole=False)
    effects = at and within_effects(at)
    return {
        "differs": _differs(groups),
        "pooled": _differs(Subgroups.of_sites(fits, scatter_of(fits))),
        "depends": effects.p_interaction < SIGNIFICANCE if effects else np.nan,
    }


def _planted(animals: Animals, whole: Subgroups) -> dict[str, float]:
    """The true gap is 12% of the length of all the fish, in the same mix of sexes."""
    groups = Subgroups.of_values(animals, _CURVE)
    at = at_an_old_age(groups, animals.rows["age"], whole=False)
    if not at or not (gap := clearest_gap(at)):
        return {"found": _differs(groups), "covers": np.nan}
    truth = (PLANTED - 1) * lengths_at(whole, at.ages).each[0, -1] @ at.shares
    low, high = gap.difference.interval
    return {"found": _differs(groups), "covers": low <= (truth if gap.longer == "True" else -truth) <= high}


def _rates(animals: Animals, wording: str, runs: int, work: Work) -> list[Rate]:
    whole = Subgroups.of_values(replace(animals, rows=animals.rows.assign(site="0")), _CURVE)

    def one_run(run: int, _: Work) -> dict[str, float]:
        alike, unlike = (_dealt(animals, PLACEBOS[wording], factor, run) for factor in (1, PLANTED))
        return _placebo(alike) | _planted(unlike, whole)

    found = pd.DataFrame(work.map(one_run, range(runs)), dtype=float)
    shares, counts = found.mean(), found.count()
    power = f"{wording}; one site {PLANTED - 1:.0%} longer is found in {shares['found']:.0%}"
    return [
        Rate("Growth differs, lingcod", power, 0.05, runs, shares["differs"], shares["pooled"]),
        Rate("Gap in length, lingcod", wording, 0.95, int(counts["covers"]), shares["covers"]),
        Rate("The gap depends on sex, lingcod", wording, 0.05, int(counts["depends"]), shares["depends"]),
    ]


def like_rates(effort: float, work: Work) -> list[Rate]:
    animals, runs = lingcod(), max(5, round(200 * effort))
    parts = work.map(lambda wording, part: _rates(animals, wording, runs, part), list(PLACEBOS))
    return [rate for part in parts for rate in part]
