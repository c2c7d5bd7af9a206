"""A survey's first years with the rest added give what the whole survey gives."""

import zipfile

import numpy as np
import pandas as pd
import pytest

import catchlight
from commands import running
from surveys.formats.parts import parts_of
from surveys.options import Limits, NamedFile
from tests.support.shared import SHARED, needs_shared
from tests.surveys.additions.years import YEARS, assert_same_tables, simulated, written
from tests.surveys.savers import SAVERS, text, workbook, zipped

DATA = SHARED / "data"
WAYS = ("the rest", "all again", "nothing new")


def paths(folder, files):
    return [file.path for file in written(folder, files)]


def parts(way, whole, early, rest):
    return {"the rest": (early, rest), "all again": (early, whole), "nothing new": (whole, rest)}[way]


@pytest.fixture(autouse=True)
def read_once(monkeypatch):
    """The analyses of one survey share its reading, as they do in the dashboard."""
    read, known = running.survey_of, {}

    def survey_of(source, report):
        if (key := repr(source)) not in known:
            known[key] = read(source, report)
        return known[key]

    monkeypatch.setattr(running, "survey_of", survey_of)


def compare(runs, whole, cuts):
    """`cuts` has the survey's own files and the added ones, for each way of cutting it."""
    for name, options in runs.items():
        analyse = getattr(catchlight, name)
        expected = analyse(whole, **options)
        for way, (own, added) in cuts.items():
            result = analyse(own, add=added, **options)
            assert_same_tables(result, expected, f"{name}, {way}")
            assert result.checks.keys() == expected.checks.keys(), (name, way)


def runs_for(species, before, after, *names):
    runs = {
        "weights": {"only": species, "period": "year", "before": before, "after": after},
        "diurnal": {"only": species, "replicas": 99},
        "growth": {"only": species, "replicas": 99},
        "summary": {},
    }
    return {name: runs[name] for name in names or runs}


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 24))])
def test_a_simulated_survey_however_it_is_cut_and_saved(tmp_path, seed):
    rng = np.random.default_rng(seed)
    tables, cut = simulated(seed), rng.choice(YEARS[1:])
    if seed % 4 == 3:
        tables = {"flat": tables["catch"].merge(tables["sets"])}
    early, rest = (
        {name: each[(each["year"] < cut) == first] for name, each in tables.items()}
        for first in (True, False)
    )
    own, added = parts(way := WAYS[seed % 3], tables, early, rest)
    own = paths(tmp_path / "own", {f"{name}.csv": each for name, each in own.items()})
    savers = [text, *(SAVERS[name] for name in SAVERS if name != "unicode text")]
    files = {
        f"next {at}": rng.choice(savers)(frame[rng.permutation(frame.columns)].rename(columns=str.title))
        for at, frame in zip(rng.permutation(len(added)), added.values(), strict=True)
    }
    runs = runs_for("Cod", "2021..2022", "2023..2024")
    runs["diurnal"]["clock"] = runs["summary"]["clock"] = "utc"
    compare(
        {name: runs[name] for name in runs if name != "growth" or "fish" in tables},
        paths(tmp_path / "whole", {f"{name}.csv": each for name, each in tables.items()}),
        {way: (own, paths(tmp_path / "added", dict(sorted(files.items()))))},
    )


def as_text(path):
    return pd.read_csv(DATA / path, dtype=str, keep_default_na=False)


def scotian():
    tables = {name: as_text(f"hauls/scotian-{name}.csv") for name in ("sets", "catch", "species", "strata")}
    tables |= {name: tables[name][tables[name]["MISSION"].str[3:7] >= "2013"] for name in ("sets", "catch")}
    late = {name: tables[name]["MISSION"].str[3:7] >= "2019" for name in ("sets", "catch")}
    runs = runs_for("HADDOCK", "2013..2017", "2018..2020", "weights", "diurnal", "summary")
    runs["diurnal"]["clock"] = runs["summary"]["clock"] = "America/Halifax"
    return tables, late, runs


def lingcod_fish():
    fish = as_text("growth/lingcod.csv")
    return {"fish": fish}, {"fish": fish["Year"] >= "2018"}, {"growth": {"replicas": 99}, "summary": {}}


def lingcod_tows():
    tows = as_text("weights/lingcod-catch.csv")
    runs = runs_for(None, "2003..2010", "2011..2019", "weights", "diurnal", "summary")
    return {"tows": tows}, {"tows": tows["Year"] >= "2018"}, runs


def aleutians():
    found = parts_of(NamedFile(DATA / "agencies/aleutians.rds", "aleutians.rds"), Limits())
    tables = {
        part.label: pd.DataFrame({name: each.texts().to_pylist() for name, each in part.content.columns()})
        for part in found
    }
    hauls = next(each for each in tables.values() if "START_LATITUDE" in each)
    last = hauls.loc[hauls["CRUISE"].str[:4] == hauls["CRUISE"].max()[:4], "HAULJOIN"]
    late = {name: each["HAULJOIN"].isin(last) for name, each in tables.items() if "HAULJOIN" in each}
    del late["haul_other"]
    return tables, late, runs_for("21740", "..2014", "2015..")


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize("survey", [scotian, lingcod_fish, lingcod_tows, aleutians])
def test_a_real_survey_cut_at_a_year(tmp_path, survey):
    tables, late, runs = survey()
    early = tables | {name: tables[name][~rows] for name, rows in late.items()}
    rest = {name: tables[name][rows] for name, rows in late.items()}
    assert all(0 < len(rest[name]) < len(tables[name]) for name in rest)
    tables |= {name: pd.concat([early[name], rest[name]]) for name in rest}
    saved = [{f"{name}.csv": text(each) for name, each in part.items()} for part in (tables, early, rest)]
    cuts = {}
    for way in WAYS:
        own, added = parts(way, *saved)
        cuts[way] = paths(tmp_path / way, own), paths(tmp_path / way, {"next.zip": zipped(added)})
    compare(runs, paths(tmp_path / "whole", saved[0]), cuts)


@needs_shared
@pytest.mark.slow
def test_an_exchange_file_cut_at_a_quarter(tmp_path):
    with zipfile.ZipFile(DATA / "datras/NS-IBTS_1991.zip") as archive:
        (name,) = (name for name in archive.namelist() if name.endswith(".csv"))
        lines = archive.read(name).splitlines(keepends=True)
    at = lines[0].split(b",").index(b"Quarter")
    quarters = [line.split(b",")[at] if b"," in line else b"Quarter" for line in lines]
    first = min(quarters)
    early, rest = (
        b"".join(
            line
            for line, own in zip(lines, quarters, strict=True)
            if own == b"Quarter" or (own == first) == side
        )
        for side in (True, False)
    )
    assert min(len(early), len(rest)) > 10**5
    cuts = {}
    for way in WAYS:
        own, added = parts(way, b"".join(lines), early, rest)
        cuts[way] = paths(tmp_path / way, {"ibts.csv": own}), paths(tmp_path / way, {"next.csv": added})
    runs = runs_for("Gadus morhua", "1", "2..4")
    runs["weights"]["period"] = "Quarter"
    runs["diurnal"]["seasons"] = runs["summary"]["seasons"] = "3"
    compare(runs, paths(tmp_path / "whole", {"ibts.csv": b"".join(lines)}), cuts)


def test_a_workbook_with_a_readme_after_a_workbook(tmp_path):
    tables = simulated(1)
    early = {name: each[each["year"] < 2024] for name, each in tables.items()}
    notes = {"README": pd.DataFrame({"About": ["Made up"]})}
    own, whole = paths(tmp_path, {"own.xlsx": workbook(early), "whole.xlsx": workbook(notes | tables)})
    result = catchlight.growth(own, add=whole, only="Cod", replicas=99)
    assert_same_tables(result, catchlight.growth(whole, only="Cod", replicas=99))
    assert any(note.endswith("are left out. README is passed over.") for note in result.notes)
