"""A small survey of several years, and ways to read it in parts."""

import numpy as np
import pandas as pd

from surveys.options import NamedFile, ReadOptions, Source
from surveys.read import read_survey
from tests.surveys.files import saved
from tests.surveys.savers import text

YEARS = (2021, 2022, 2023, 2024)


def simulated(seed, hauls=24):
    """Sets, catches and aged fish. The haul numbers start again each year."""
    rng = np.random.default_rng(seed)
    sets = pd.DataFrame(
        {"year": np.repeat(YEARS, hauls), "haul": np.tile(np.arange(1, hauls + 1), len(YEARS))}
    )
    minutes = pd.to_timedelta(rng.integers(0, 28 * 1440, len(sets)), unit="min")
    sets["date"] = pd.to_datetime(sets["year"].astype(str) + "-03-01") + minutes
    sets["lon"], sets["lat"] = (rng.uniform(low, low + 2, len(sets)).round(4) for low in (2, 56))
    sets["distance_km"] = rng.uniform(1, 3, len(sets)).round(2)
    catch = sets[["year", "haul"]].merge(pd.Series(["Cod", "Sjøkreps", "Ling"], name="species"), how="cross")
    catch["count"] = rng.poisson(rng.gamma(2, 10, len(catch))) + 1
    catch["weight_kg"] = (catch["count"] * rng.lognormal(0, 0.3, len(catch))).round(2)
    catch = catch[rng.random(len(catch)) < 0.8]
    fish = catch.loc[catch.index.repeat(3), ["year", "haul", "species"]].reset_index(drop=True)
    fish["age"] = rng.integers(1, 9, len(fish))
    fish["length_cm"] = (60 * (1 - np.exp(-0.3 * fish["age"])) + rng.normal(0, 1.5, len(fish))).round()
    return {"sets": sets, "catch": catch, "fish": fish}


def written(folder, files):
    """Each of these tables, texts or bytes as a file of its name."""
    folder.mkdir(exist_ok=True)
    return [
        saved(folder, text(each) if isinstance(each, pd.DataFrame) else each, name)
        for name, each in files.items()
    ]


def grown(folder, own, added, *, hauls: NamedFile | None = None, joins=(), **options):
    """The survey of the `own` files with the `added` ones. Either may be one file's content."""
    own = own if isinstance(own, dict) else {"old.csv": own}
    added = added if isinstance(added, dict) else {"new.csv": added}
    (first, *others), additions = written(folder, own), written(folder / "added", added)
    return read_survey(
        Source(
            first, tuple(joins), hauls, ReadOptions.parse(options), tuple(others), additions=tuple(additions)
        )
    )


def assert_same_tables(result, whole, case=""):
    """But for the lines, which are those of each row's own file."""
    assert whole.tables
    assert result.tables.keys() == whole.tables.keys()
    for name, table in whole.tables.items():
        ours, theirs = (each.drop(columns="line", errors="ignore") for each in (result.tables[name], table))
        pd.testing.assert_frame_equal(ours, theirs, obj=f"{name} {case}", rtol=1e-7)
