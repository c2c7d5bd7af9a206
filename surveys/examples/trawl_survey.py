"""A simulated stratified trawl survey, on which ignoring the design misleads all three analyses.

As on a real survey, haddock and plaice have a row for each fish, and the bycatch a row for each haul with
its count and total weight. The public constants are the truth that an analysis should find.
"""

from collections.abc import Mapping
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from analysis.diurnal.shapes import Shape
from analysis.diurnal.solar_time import apparent_hours, from_midnight
from analysis.work import generator
from surveys.examples.example import Example

# Chosen so that the false alarms show, as they do in only some surveys.
SEED = 15
YEARS = range(2013, 2023)
CLOSED_FROM = 2018

# Every stratum gets the same number of hauls, so a plain mean overweights the small, rich ones.
# `density` is haddock per nautical mile at noon, in an average year, for a ship of fishing power 1.
STRATA = pd.DataFrame(
    [
        ("A", 400, "West Bank", 56.9, 0.4, 70, 8.0),
        ("B", 2600, "West Bank", 57.3, 0.9, 110, 2.0),
        ("C", 700, "East Bank", 56.8, 2.6, 75, 6.0),
        ("D", 2300, "East Bank", 57.2, 3.1, 105, 3.0),
    ],
    columns=["stratum", "stratum_area_km2", "site", "latitude", "longitude", "depth_m", "density"],
)
YEAR_STRENGTH = dict(zip(YEARS, (1.0, 0.8, 0.7, 0.9, 1.3, 1.5, 1.1, 0.8, 0.9, 1.0), strict=True))

# Day and night. The ship that catches more works mostly at night, which hides the haddock's daily cycle.
FISHING_POWER = {"Fulmar": 1.0, "Petrel": 3.5}
NIGHT_SHARE = {"Fulmar": 0.2, "Petrel": 0.8}
NOON_OVER_MIDNIGHT = 2.5
DAWN = 6.0

# Growth, in cm and years, is the same on both banks. The fish of one haul are all a little long or short.
LINF, K, T0 = 55.0, 0.3, -0.5
LENGTH_CV_WITHIN, LENGTH_CV_BETWEEN = 0.07, 0.07
OTOLITHS_A_CM = 2

# Plaice also grow alike on both banks. But the east has more females, and was aged mostly in the later years,
# when plaice were longer. The west's plaice are thinner for their length.
PLAICE_LINF = {"F": 48.0, "M": 38.0}
PLAICE_GAIN_A_YEAR = 0.012
FEMALE_SHARE = {"West Bank": 0.35, "East Bank": 0.65}
PLAICE_A, PLAICE_B = 0.008, 3.1
PLAICE_CONDITION = {"West Bank": 0.94, "East Bank": 1.0}

# Weights. Mean weight varies between years and between hauls; the closure multiplies it by CLOSURE_EFFECT.
MEAN_WEIGHT_G = {"Sea urchin": 60.0, "Horse mussel": 90.0}
CLOSURE_EFFECT = {"Sea urchin": 1.0, "Horse mussel": 1.5}
WEIGHT_CV_WITHIN, WEIGHT_CV_BETWEEN, WEIGHT_CV_YEARS = 0.5, 0.25, 0.15
# The closure does nothing to scallops, but one strong year class settles, grows up and dies out.
SCALLOP_WEIGHT_G = (104.0, 86.0, 78.0, 88.0, 103.0, 119.0, 134.0, 131.0, 112.0, 93.0)

_DAYS_A_STRATUM, _HAULS_A_DAY = 2, 5
_CATCH_CV = 0.6
_AGES = np.arange(1, 13)
_MORTALITY = 0.35


def true_index(year: int) -> float:
    """Return the area-weighted haddock catch per nautical mile at noon, averaged over the two ships."""
    density = np.average(STRATA["density"], weights=STRATA["stratum_area_km2"])
    return float(YEAR_STRENGTH[year] * density * np.mean(list(FISHING_POWER.values())))


def simulate(seed: int = SEED) -> pd.DataFrame:
    """Simulate the survey as one table. Every haul has a row for each bycatch species, even with no catch."""
    hauls = _hauls(generator(seed, "hauls"))
    catches = [_haddock(hauls, generator(seed, "Haddock"))]
    catches += [_bycatch(hauls, name, generator(seed, name)) for name in (*MEAN_WEIGHT_G, "Scallop")]
    catches.append(_plaice(hauls, generator(seed, "Plaice"), first_id=len(catches[0]) + 1))
    rows = pd.concat(catches).sort_index(kind="stable")
    return rows.drop(columns=["density", "solar_hour"]).reset_index(drop=True)


def _unit_gamma(rng: np.random.Generator, cv: float, size: int) -> np.ndarray:
    return rng.gamma(cv**-2, cv**2, size)


def _hauls(rng: np.random.Generator) -> pd.DataFrame:
    """Simulate the hauls. Each September the two ships work through the strata side by side."""
    days = range(len(STRATA) * _DAYS_A_STRATUM)
    plan = pd.DataFrame(
        product(YEARS, days, FISHING_POWER, range(_HAULS_A_DAY)), columns=["year", "day", "vessel", "tow"]
    )
    n = len(plan)
    # A day has 12 slots of light and 12 of dark, each of 55 minutes, and a ship uses a slot only once.
    slot = rng.random((n // _HAULS_A_DAY, 12)).argsort()[:, :_HAULS_A_DAY].ravel()
    hour = 6.5 + (slot + rng.uniform(0, 0.3, n)) * 11 / 12
    at_night = rng.random(n) < plan["vessel"].map(NIGHT_SHARE)
    hour = np.where(at_night, np.where(slot < 6, hour - 6.2, hour + 5.8), hour)
    first_day = pd.to_datetime(plan["year"].astype(str) + "-09-18")
    plan["start"] = first_day + pd.to_timedelta(plan["day"] * 1440 + (hour * 60).round(), unit="min")
    plan = plan.sort_values(["start", "vessel"], ignore_index=True)

    place = STRATA.iloc[plan["day"] // _DAYS_A_STRATUM].reset_index(drop=True)
    longitude = (place["longitude"] + rng.uniform(-0.2, 0.2, n)).round(3)
    utc = (plan["start"] - pd.Timestamp(0)) / pd.Timedelta(hours=1)
    number = plan.groupby("year").cumcount() + 1
    return pd.DataFrame(
        {
            "haul": [f"{year}-H{haul:02d}" for year, haul in zip(plan["year"], number, strict=True)],
            "year": plan["year"],
            "vessel": plan["vessel"],
            "date": plan["start"].dt.strftime("%Y-%m-%d"),
            "time_utc": plan["start"].dt.strftime("%H:%M"),
            **place[["site", "stratum", "stratum_area_km2", "density"]],
            "latitude": (place["latitude"] + rng.uniform(-0.1, 0.1, n)).round(3),
            "longitude": longitude,
            "depth_m": rng.normal(place["depth_m"], 8).round().astype(int),
            "distance_nmi": rng.normal(1.5, 0.12, n).round(2),
            "solar_hour": apparent_hours(np.asarray(utc, np.float64), np.asarray(longitude, np.float64)) % 24,
        }
    )


def _haddock(hauls: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """Simulate haddock, all measured. Each year, on each bank, the first few of each length are aged."""
    g = Shape("logistic", DAWN).g(from_midnight(hauls["solar_hour"].to_numpy()))
    at_noon = hauls["density"] * hauls["year"].map(YEAR_STRENGTH) * hauls["vessel"].map(FISHING_POWER)
    expected = at_noon * NOON_OVER_MIDNIGHT**g * hauls["distance_nmi"]
    haul = np.repeat(hauls.index, rng.poisson(expected * _unit_gamma(rng, _CATCH_CV, len(hauls))))

    survivors = np.exp(-_MORTALITY * _AGES)
    age = rng.choice(_AGES, len(haul), p=survivors / survivors.sum())
    school = _unit_gamma(rng, LENGTH_CV_BETWEEN, len(hauls))[haul]
    length = LINF * -np.expm1(-K * (age - T0)) * school * _unit_gamma(rng, LENGTH_CV_WITHIN, len(haul))
    fish = hauls.loc[haul].assign(
        species="Haddock",
        fish_id=pd.array(np.arange(len(haul)) + 1, dtype="Int64"),
        count=1,
        weight_g=(0.009 * length**3 * _unit_gamma(rng, 0.08, len(haul))).round().astype(int),
        length_cm=pd.array(length.round(), dtype="Int64"),
        age_years=pd.array(age, dtype="Int64"),
    )
    in_quota = fish.groupby(["year", "site", "length_cm"]).cumcount().to_numpy() < OTOLITHS_A_CM
    return fish.assign(age_years=fish["age_years"].where(in_quota))


def _plaice(hauls: pd.DataFrame, rng: np.random.Generator, first_id: int) -> pd.DataFrame:
    """Simulate plaice, all measured, sexed and weighed. Each bank has five years in which most are aged."""
    haul = np.repeat(hauls.index, rng.poisson(3.5 * _unit_gamma(rng, _CATCH_CV, len(hauls))))
    fish, n = hauls.loc[haul], len(haul)
    sex = np.where(rng.random(n) < fish["site"].map(FEMALE_SHARE), "F", "M")
    survivors = np.exp(-_MORTALITY / 2 * _AGES)
    age = rng.choice(_AGES, n, p=survivors / survivors.sum())
    linf = pd.Series(sex).map(PLAICE_LINF).to_numpy() * _unit_gamma(rng, 0.03, len(hauls))[haul]
    linf *= 1 + PLAICE_GAIN_A_YEAR * (fish["year"].to_numpy() - np.mean(YEARS))
    length = linf * -np.expm1(-K * (age - T0)) * _unit_gamma(rng, LENGTH_CV_WITHIN, n)
    plump = fish["site"].map(PLAICE_CONDITION) * _unit_gamma(rng, 0.03, len(hauls))[haul]
    in_turn = (fish["site"] == "East Bank") == (fish["year"] >= CLOSED_FROM)
    return fish.assign(
        species="Plaice",
        fish_id=pd.array(np.arange(n) + first_id, dtype="Int64"),
        count=1,
        weight_g=np.ceil(PLAICE_A * length**PLAICE_B * plump * _unit_gamma(rng, 0.08, n)).astype(int),
        length_cm=pd.array(length.round(), dtype="Int64"),
        age_years=pd.array(np.where(rng.random(n) < np.where(in_turn, 0.9, 0.2), age, np.nan), dtype="Int64"),
        sex=sex,
    )


def _bycatch(hauls: pd.DataFrame, species: str, rng: np.random.Generator) -> pd.DataFrame:
    """Simulate a species that is counted and weighed by the haul, and has no daily cycle."""
    year = hauls["year"].to_numpy()
    count = rng.poisson(1.5 * hauls["vessel"].map(FISHING_POWER) * _unit_gamma(rng, 1.2, len(hauls)))
    yearly = np.array(SCALLOP_WEIGHT_G)
    if species in MEAN_WEIGHT_G:
        closed = np.where(np.array(YEARS) >= CLOSED_FROM, CLOSURE_EFFECT[species], 1)
        yearly = MEAN_WEIGHT_G[species] * closed * _unit_gamma(rng, WEIGHT_CV_YEARS, len(YEARS))
    mean = yearly[year - YEARS[0]] * _unit_gamma(rng, WEIGHT_CV_BETWEEN, len(hauls))
    total = rng.gamma(count / WEIGHT_CV_WITHIN**2, mean * WEIGHT_CV_WITHIN**2)
    return hauls.assign(species=species, count=count, weight_g=total.round().astype(int))


CHOICES: Mapping[str, Mapping[str, Any]] = {
    "weights": {
        "count": "count",
        "weight": "weight_g",
        "species": "species",
        "period": "year",
        "only": "Sea urchin",
        "before": (f"{YEARS[0]}..{CLOSED_FROM - 1}",),
        "after": (f"{CLOSED_FROM}..{YEARS[-1]}",),
    },
    "diurnal": {
        "count": "count",
        "weight": "weight_g",
        "date": "date",
        "time": "time_utc",
        "clock": "utc",
        "lon": "longitude",
        "lat": "latitude",
        "effort": "distance_nmi",
        "depth": "depth_m",
        "year": "year",
        "haul": "haul",
        "within": "vessel",
        "stratum": "stratum",
        "stratum_area": "stratum_area_km2",
        "species": "species",
        "only": "Haddock",
        "length": "length_cm",
    },
    "growth": {
        "age": "age_years",
        "length": "length_cm",
        "weight": "weight_g",
        "site": "site",
        "within": "sex",
        "year": "year",
        "haul": "haul",
        "ageing": "by-length",
        "species": "species",
        "only": "Haddock",
    },
}

EXAMPLE = Example(
    title="Stratified trawl survey (simulated)",
    description="Ten years of hauls by two ships in four strata, closed to fishing from 2018. Haddock are "
    "aged by length, and one ship works mostly at night. Ignore the design, and all three analyses mislead.",
    simulate=simulate,
    choices=CHOICES,
)
