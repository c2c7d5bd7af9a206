"""A simulated winter trawl survey, with the amplitudes that the paper found for cod and haddock."""

import numpy as np
import pandas as pd

from analysis.diurnal.shapes import Shape
from analysis.diurnal.solar_time import apparent_hours, from_midnight
from analysis.work import generator
from surveys.examples.example import Example

YEARS = np.arange(2017, 2023)
_DAYS, _HAULS_A_DAY = 32, 7
_LENGTHS = ((11, 14), (17, 20), (25, 29), (35, 41), (48, 57))
# For each species β, then for each length group D and the mean of ln(catch per mile) at noon.
_SPECIES = {
    "Haddock": (7.34, (1.59, 1.31, 1.31, 0.45, 0.45), (4.8, 4.2, 3.6, 3.0, 2.4)),
    "Cod": (7.60, (0.74, 0.63, 0.63, 0.45, 0.45), (4.2, 3.6, 3.2, 3.0, 2.9)),
}
# The smallest fish react more strongly in the years when the survey works deeper.
_MEAN_DEPTHS = np.array([255, 300, 225, 335, 270, 235])
_D_PER_METRE = 0.0065


def _hauls() -> pd.DataFrame:
    rng = generator(2002, "hauls")
    per_year = _DAYS * _HAULS_A_DAY
    year, order = np.divmod(np.arange(len(YEARS) * per_year), per_year)
    start = (YEARS - 1970).astype("datetime64[Y]").astype("datetime64[m]")[year]
    days = rng.integers(30, 40, len(YEARS))[year] + (order + rng.uniform(0, 0.8, len(order))) / _HAULS_A_DAY
    along = order / per_year
    return pd.DataFrame(
        {
            "haul": [f"{YEARS[i]}-{n + 1:03d}" for i, n in zip(year, order, strict=True)],
            "year": YEARS[year],
            "start": start + (days * 1440).astype("timedelta64[m]"),
            "latitude": (72.8 + 2 * np.sin(along * 31 + year) + rng.normal(0, 0.15, len(order))).round(3),
            "longitude": (17 + 22 * along + rng.normal(0, 0.4, len(order))).round(3),
            "depth_m": rng.normal(_MEAN_DEPTHS[year], 40).round().astype(int),
            "distance_nmi": rng.normal(1.5, 0.12, len(order)).round(2),
        }
    )


def simulate() -> pd.DataFrame:
    """Simulate the catch table. Like a real one, it has no row for what a haul did not catch."""
    hauls = _hauls()
    utc = (hauls["start"].to_numpy() - np.datetime64(0, "s")) / np.timedelta64(1, "h")
    date, t = np.divmod(apparent_hours(utc, hauls["longitude"].to_numpy()), 24)
    day, year = pd.factorize(date)[0], hauls["year"].to_numpy() - YEARS[0]
    hauls["start"] = hauls["start"].dt.strftime("%Y-%m-%d %H:%M")
    rows = []
    for species, (beta, amplitudes, levels) in _SPECIES.items():
        rng, g = generator(2002, species), Shape("logistic", beta).g(from_midnight(t))
        school = rng.normal(0, 0.5, len(hauls))
        for lengths, d, level in zip(_LENGTHS, amplitudes, levels, strict=True):
            deeper = (_MEAN_DEPTHS - _MEAN_DEPTHS.mean())[year] * (lengths == _LENGTHS[0])
            noon = level + rng.normal(0, 0.35, len(YEARS))[year] + rng.normal(0, 0.7, day.max() + 1)[day]
            y = noon + (d + _D_PER_METRE * deeper) * g + school + rng.normal(0, 0.75, len(hauls))
            total = np.rint(np.maximum(np.expm1(y), 0) * hauls["distance_nmi"]).astype(int)
            shorter = rng.binomial(total, 0.5)
            for length, count in zip(lengths, (shorter, total - shorter), strict=True):
                rows.append(hauls.assign(species=species, length_cm=length, count=count))
    catches = pd.concat(rows).sort_index(kind="stable")
    return catches[catches["count"] > 0].reset_index(drop=True)


EXAMPLE = Example(
    title="Winter trawl survey (simulated)",
    description="Six years of cod and haddock hauls round the clock in the Barents Sea. Small fish are "
    "caught best by day, and more so in the years when the survey works deeper.",
    simulate=simulate,
    choices={
        "diurnal": {
            "count": "count",
            "date": "start",
            "clock": "utc",
            "lon": "longitude",
            "lat": "latitude",
            "effort": "distance_nmi",
            "depth": "depth_m",
            "year": "year",
            "haul": "haul",
            "species": "species",
            "only": "Haddock",
            "length": "length_cm",
            "lengths": "0..15",
        }
    },
)
