"""Small simulated files for tests of the server."""

import numpy as np
import pandas as pd

# Enough simulated sets to keep a job running for as long as a test needs it.
ENDLESS = {"sets": 1_000_000}
NO_LIMIT = {"max_replicas": 1_000_000}


def aged_fish(seed=0, sites=("North", "South"), each=60):
    rng = np.random.default_rng(seed)
    site = np.repeat(sites, each)
    age = rng.integers(1, 13, len(site))
    linf = np.repeat(np.linspace(80, 60, len(sites)), each)
    length = linf * (1 - np.exp(-0.3 * (age + 0.5))) + rng.normal(0, 2, len(site))
    return pd.DataFrame({"site": site, "age": age, "length_cm": length.round(1)})


def fish_with_ids(fish):
    """With a column that is easily mistaken for the site."""
    return aged_fish(each=fish // 2).assign(fish=[f"F{number:05}" for number in range(fish)])


def weighed_catches(seed=0, samples=40):
    rng = np.random.default_rng(seed)
    count = rng.integers(1, 9, samples)
    return pd.DataFrame({"species": "Sea pen", "count": count, "weight": rng.gamma(2.0 * count, 50).round(2)})


def catches_and_ages():
    """A table that suits all three analyses, and names its species twice."""
    fish = aged_fish()
    row = np.arange(len(fish))
    haul, is_cod = row // 4, row % 2 == 0
    return fish.join(weighed_catches(samples=len(fish))).assign(
        species=np.where(is_cod, "Cod", "Haddock"),
        local=np.where(is_cod, "torsk", "hyse"),
        haul=haul,
        date=pd.Timestamp("2024-02-01") + pd.to_timedelta(haul * 5, unit="h"),
        lon=5.5,
    )


def as_csv(frame):
    return frame.to_csv(index=False).encode()


def whole_survey(seed=0, species=("Cod", "Haddock", "Dab"), years=6):
    """Hauls and catches in two strata. Later species are rarer. Only the first is caught more by day."""
    rng, size = np.random.default_rng(seed), years * 60
    place = np.arange(size)
    year, hour, shallow = 2015 + place // 60, place % 10 * 2.4 + rng.uniform(0, 1, size), place % 60 < 30
    start = pd.to_datetime([f"{each}-03-01" for each in year]) + pd.to_timedelta(place % 60 // 10, unit="D")
    hauls = pd.DataFrame(
        {
            "haul": [f"H{each}" for each in place],
            "year": year,
            "date": (start + pd.to_timedelta(hour, unit="h")).strftime("%Y-%m-%d %H:%M"),
            "longitude": rng.uniform(1, 3, size).round(3),
            "latitude": rng.uniform(56, 58, size).round(3),
            "stratum": np.where(shallow, "Shallow", "Deep"),
            "stratum_area_km2": np.where(shallow, 1000, 3000),
            "distance_km": rng.uniform(2, 3, size).round(2),
        }
    )
    catches = []
    for rank, name in enumerate(species):
        by_day = np.where((abs(hour - 12) < 6) & (rank == 0), 3, 1)
        mean = by_day * hauls["distance_km"] * rng.gamma(3, 1, size) * (rng.random(size) < 0.98**rank)
        count = rng.poisson(mean)
        weight = rng.gamma(4 * count, 0.1 * (1 + rank)).round(3)
        catches.append(hauls[["haul"]].assign(species=name, count=count, weight_kg=weight)[count > 0])
    return hauls, pd.concat(catches, ignore_index=True)


def flat_survey(**design):
    hauls, catches = whole_survey(**design)
    return hauls.merge(catches)
