import numpy as np
import pandas as pd
import pytest

from surveys.overview.suspects import suspect_animals
from tests.support.overviews import overview, trawl_catches
from tests.support.samples import aged_fish


def test_hauls_are_counted_once_and_species_by_the_hauls_that_caught_them(tmp_path):
    catches = trawl_catches()
    found = overview(tmp_path, catches, species="<b>skate</b>")
    assert (found.kind, found.records) == ("haul", 240)
    assert found.species.to_dict() == {"cod": 240, "<b>skate</b>": 80}
    assert found.years.to_dict() == dict.fromkeys(range(2010, 2016), 40)
    skate = catches[catches.species != "cod"]
    caught = found.places.catch > 0
    assert dict(zip(found.places.lon[caught], found.places.catch[caught], strict=True)) == pytest.approx(
        dict(zip(skate.lon, skate["count"], strict=True))
    )
    assert (found.lengths, found.ages, found.faults) == (None, None, {})


def test_a_haul_table_brings_its_empty_hauls_and_a_filter_on_it_reaches_the_catches(tmp_path):
    rows = trawl_catches()
    hauls = rows[["haul", "year", "lon", "lat"]].drop_duplicates()
    hauls.loc[1, "lat"] = np.nan
    catches = rows.loc[rows.haul < 120, ["haul", "species", "count"]]
    found = overview(tmp_path, catches, hauls=hauls, where=["year=2010..2011"])
    assert (found.records, found.places.unplaced, found.species["cod"]) == (80, 1, 40)
    assert found.places.catch.sum() == catches["count"][(catches.haul % 6 < 2) & (catches.haul != 1)].sum()


def test_numbers_at_length_weight_the_lengths(tmp_path):
    rows = trawl_catches().query("species == 'cod'").drop(columns="weight_kg")
    rows = pd.concat([rows.assign(length_cm=20), rows.assign(length_cm=25, count=1)])
    lengths = overview(tmp_path, rows).lengths
    assert (lengths.lower.tolist(), lengths.width, lengths.unit) == ([20, 25], 5, "cm")
    assert lengths.number.tolist() == [rows["count"].sum() - 240, 240]


def test_a_total_repeated_on_each_length_row_is_mapped_once(tmp_path):
    totals = trawl_catches().query("species == 'cod'").drop(columns="weight_kg")
    totals["count"] += 30
    found = overview(tmp_path, pd.concat([totals.assign(length_cm=size) for size in (20, 25, 30, 35)]))
    assert found.places.catch.sum() == totals["count"].sum()
    assert found.lengths is None


def test_slips_in_ages_and_lengths_are_marked_by_their_lines_and_kept(tmp_path):
    fish = aged_fish()
    fish.loc[10, "length_cm"] *= 10
    fish.loc[20, "length_cm"] /= 10
    fish.loc[30, "age"] = 2019
    found = overview(tmp_path, fish)
    assert found.ages.suspects["line"].tolist() == [12, 22, 32]
    assert found.ages.cells["number"].sum() == len(fish) - 3
    assert found.lengths.number.sum() + found.lengths.beyond == len(fish)
    assert (found.kind, found.places, found.years, found.species) == ("animal", None, None, None)


def test_rows_are_not_called_animals_where_one_stands_for_several_or_for_part_of_one(tmp_path):
    fish = aged_fish()
    key = overview(tmp_path, fish.assign(freq=1 + fish.index % 3))
    assert (key.kind, key.ages.cells["number"].sum()) == ("row", 2 * len(fish))
    assert overview(tmp_path, fish.assign(fish_id=fish.index // 3)).kind == "row"
    assert overview(tmp_path, fish.assign(fish_id=fish.index)).kind == "animal"


@pytest.mark.parametrize("size", [15, 60, 2000])
@pytest.mark.parametrize("whole", [True, False])
def test_sound_fish_are_seldom_suspect(size, whole):
    rng, marked = np.random.default_rng(size), 0
    for _ in range(20):
        ages = rng.exponential(4, size) + 0.1
        lengths = 80 * (1 - np.exp(-0.25 * (ages + 0.3))) * rng.lognormal(0, 0.1, size)
        marked += suspect_animals(np.floor(ages) if whole else ages, lengths).sum()
    assert marked / (20 * size) < 0.005


def test_a_column_that_cannot_be_read_costs_only_its_own_picture(tmp_path):
    catches = trawl_catches().query("species == 'cod'").astype({"lat": object})
    catches.loc[5, "lat"] = "fog"
    found = overview(tmp_path, catches)
    assert (found.places, list(found.faults), found.years.sum()) == (None, ["positions"], 240)
    assert "“fog” on line 7" in str(found.faults["positions"])
