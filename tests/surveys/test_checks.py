"""Checks that need no header, on simulated files whose faults are known."""

import numpy as np
import pandas as pd
import pytest

import catchlight
from surveys.mapping.rivals import open_question
from surveys.repairs.coast import on_land
from tests.surveys.files import read, refusal
from tests.surveys.views.sheets import fish, guessed, tidied, tows

SEEDS = pytest.mark.parametrize("seed", range(4))


def two_kinds(seed, header="q7", labels=("A", "B"), ratio=0.75):
    """Aged fish, of which those with the second label are shorter."""
    rows = fish(150, seed)
    second = np.random.default_rng(seed + 99).random(150) < 0.4
    rows["length"] = (rows["length"] * np.where(second, ratio, 1)).round(1)
    return rows.assign(**{header: np.where(second, labels[1], labels[0])})


def catches(seed, n=80):
    """Catches of fish of about 0.4 kg."""
    rng = np.random.default_rng(seed)
    count = rng.lognormal(5.5, 0.7, n).round() + 60
    return pd.DataFrame({"count": count, "weight": (count * rng.gamma(40, 0.01, n)).round(2)})


def mean_weight(data):
    return data.rows["weight"].sum() / data.rows["count"].sum()


@SEEDS
@pytest.mark.parametrize("labels", [("A", "B"), ("", "x, y"), (101, 205)])
def test_a_column_that_explains_length_at_age_is_asked_about_and_each_answer_works(tmp_path, seed, labels):
    rows = two_kinds(seed, labels=labels).assign(twin=lambda frame: frame["q7"].astype(str) + "_again")
    question = refusal(lambda: tidied(tmp_path, "growth", rows), "“q7”")
    sizes = [
        len(tidied(tmp_path, "growth", rows, **{question.setting: each}).rows) for each in question.answers
    ]
    assert sizes == [*rows["q7"].value_counts(), 150]


def test_a_way_of_working_is_no_ordinary_biology(tmp_path):
    refusal(lambda: tidied(tmp_path, "growth", two_kinds(0, "trawl_type")), "“trawl_type”")


def test_a_species_a_tenth_as_long_is_asked_about_and_not_converted(tmp_path):
    refusal(lambda: tidied(tmp_path, "growth", two_kinds(0, ratio=0.1)), "“q7”")


@pytest.mark.parametrize("in_cells", [False, True])
def test_weights_in_two_stated_units_are_of_one_kind(tmp_path, in_cells):
    rows = catches(0).assign(unit=["kg", "kg", "kg", "g"] * 20, scale=["A", "A", "A", "B"] * 20)
    rows["weight"] *= np.where(rows["unit"] == "g", 1000, 1)
    if in_cells:
        rows["weight"] = rows["weight"].astype(str) + " " + rows.pop("unit")
    assert mean_weight(tidied(tmp_path, "weights", rows)) == pytest.approx(0.4, rel=0.08)


def test_kinds_of_length_are_asked_about_however_close(tmp_path):
    rows = two_kinds(0, labels=("TL", "FL"), ratio=0.97)
    refusal(lambda: tidied(tmp_path, "growth", rows), "“q7”.*kinds of length")
    assert tidied(tmp_path, "growth", rows, as_written=["q7"]).warnings == {}


def test_a_command_that_names_its_columns_is_warned_and_not_asked():
    result = catchlight.growth(two_kinds(0), age="age", length="length", replicas=99)
    assert "“q7”" in result.checks["mixed_kinds"].text


@SEEDS
def test_sex_place_maturity_size_classes_and_noise_raise_no_question(tmp_path, seed):
    plain = fish(150, seed, oldest=2, scatter=0.3)
    files = [
        two_kinds(seed, "Sex", (1, 2)),
        two_kinds(seed, labels=("F", "M")),
        two_kinds(seed, "maturity_code"),
        two_kinds(seed, "Lake name").assign(q7=lambda frame: frame["Lake name"] + "-type"),
        plain.assign(q7=pd.qcut(plain["length"], 3, labels=["S", "Med", "L"])),
        two_kinds(seed, ratio=1),
    ]
    assert [tidied(tmp_path, "growth", rows, site="").warnings for rows in files] == [{}] * len(files)


@SEEDS
@pytest.mark.parametrize("species", [2, 15])
def test_species_under_an_unknown_header_are_not_pooled_in_weights(tmp_path, seed, species):
    rows = catches(seed, 150).assign(q7=np.arange(150) % species)
    rows["weight"] *= 2.0 ** rows["q7"]
    refusal(lambda: tidied(tmp_path, "weights", rows), "“q7”.*mean weight")
    assert tidied(tmp_path, "weights", rows, species="q7").warnings == {}


@SEEDS
@pytest.mark.parametrize("shuffled", [False, True])
def test_a_running_number_makes_each_row_one_animal(tmp_path, seed, shuffled):
    rng = np.random.default_rng(seed)
    rows = pd.DataFrame({"haul": np.arange(8).repeat(rng.integers(3, 30, 8))})
    rows = rows.assign(n=rows.groupby("haul").cumcount() + 1, weight=rng.gamma(20, 0.02, len(rows)))
    rows = rows.sort_values("weight") if shuffled else rows
    data = tidied(tmp_path, "weights", rows)
    assert mean_weight(data) == pytest.approx(rows["weight"].mean())
    assert [each.rule for each in data.decisions] == ["running-number"]
    assert "count" not in guessed(tmp_path, "diurnal", rows)
    undone = catchlight.weights(rows, count="n", weight="weight", undo="running-number", sets=99)
    assert not undone.decisions
    assert "other_animals" in undone.checks


def test_numbered_catches_are_no_animals_and_sorted_counts_are_no_running_number(tmp_path):
    lines = catches(0).assign(count=np.arange(80) % 4 + 1, species=["cod", "dab", "ling", "pout"] * 20)
    assert "count" not in guessed(tmp_path, "weights", lines)
    rising = pd.DataFrame({"count": np.arange(1, 31), "weight": np.arange(1, 31) * 0.4})
    assert mean_weight(tidied(tmp_path, "weights", rising)) == pytest.approx(0.4)


@SEEDS
@pytest.mark.parametrize(
    "headers",
    [
        ("TotalCount", "LotWeight", None, "Weight"),
        ("Count", None, "MeasuredNumber", "MeasuredWeight"),
        ("LotNumber", "TotalWeight", "Count", None),
        ("LotNumber", "LotWeight", "SubNumber", "SubWeight"),
    ],
)
def test_a_subsample_is_not_paired_with_the_whole_catch(tmp_path, seed, headers):
    whole, rng = catches(seed), np.random.default_rng(seed)
    part = rng.integers(20, 60, len(whole))
    values = whole["count"], whole["weight"], part, (part * whole["weight"] / whole["count"]).round(2)
    rows = pd.DataFrame({header: each for header, each in zip(headers, values, strict=True) if header})
    assert mean_weight(tidied(tmp_path, "weights", rows)) == pytest.approx(0.4, rel=0.08)
    assert guessed(tmp_path, "diurnal", rows).get("count") in (headers[0], None)


def test_a_fixed_share_of_the_catch_is_told_by_its_header(tmp_path):
    whole = catches(0)
    rows = whole[["count"]].assign(sample_weight=whole["weight"] / 4, lot_weight=whole["weight"])
    assert guessed(tmp_path, "weights", rows)["weight"] == "lot_weight"


def test_the_number_of_adults_does_not_replace_the_count(tmp_path):
    rows = catches(0)
    young = np.random.default_rng(1).lognormal(5, 1, 80).round()
    rows = rows.assign(number_of_adults=rows["count"], count=rows["count"] + young)
    assert guessed(tmp_path, "weights", rows)["count"] == "count"


@SEEDS
def test_a_weight_that_does_not_rise_with_its_count_is_asked_about(tmp_path, seed):
    rows = catches(seed).assign(weight=lambda frame: 50 * frame["weight"] / frame["count"])
    question = refusal(lambda: tidied(tmp_path, "weights", rows), "Is “weight” the total weight")
    answer = {question.setting: next(iter(question.answers))}
    assert "other_animals" not in catchlight.weights(rows, sets=99, **answer).checks


@pytest.mark.parametrize(
    ("header", "values", "groups"),
    [
        ("area_km2", (3710, 1240, 3960), False),
        ("Area (sq nm)", (3710, 1240, 3960), False),
        ("area", (0.021, 0.034, 0.027), False),
        ("area", (3, 4, 7), True),
    ],
)
def test_a_measurement_is_no_region_or_site(tmp_path, header, values, groups):
    rows = catches(0, 60).join(fish(60)).assign(**{header: values * 20})
    found = "region" in guessed(tmp_path, "weights", rows), "site" in guessed(tmp_path, "growth", rows)
    assert found == (groups, groups)


@pytest.mark.parametrize(
    ("centre", "spread", "flipped", "warned"),
    [(0, 6, 0, False), (180, 9, 0, False), (-65, 2, 50, True), (-9, 0.5, 10, True)],
)
def test_doubtful_signs_are_named_but_not_changed(tmp_path, centre, spread, flipped, warned):
    lon = (np.random.default_rng(0).uniform(-spread, spread, 60) + centre + 180) % 360 - 180
    lon[:flipped] *= -1
    data = tidied(tmp_path, "diurnal", tows().assign(lon=lon), clock="utc")
    assert data.hauls.sort_values("line")["lon"].to_numpy() == pytest.approx(lon)
    assert ("lost_sign" in data.warnings) == warned


def sampled_survey(seed, hauls=60):
    """Hauls, their catches, and 20 measured fish from each."""
    rng, sets = np.random.default_rng(seed), tows(hauls, seed).drop(columns="count")
    usual, count = rng.uniform(15, 50, hauls), rng.lognormal(4, 1.5, hauls).round() + 20
    each = sets[["haul"]].loc[sets.index.repeat(20)].assign(species="cod")
    each["length_cm"] = (usual.repeat(20) * rng.lognormal(0, 0.15, len(each))).round()
    mean = 1e-5 * (each["length_cm"] ** 3).groupby(level=0).mean() * rng.lognormal(0, 0.1, hauls)
    caught = sets[["haul"]].assign(species="cod", count=count, weight_kg=mean * count)
    return sets, caught.round(3), each


def with_witness(folder, witness, sets, caught, each, **choices):
    """The weights of a survey that has only one other source for them."""
    each = each.assign(weight_g=(0.01 * each["length_cm"] ** 3).round(1))
    by_haul, tables = each.groupby(level=0), {"sets": sets, "catch": caught}
    if witness == "pair":
        tables["catch"] = caught.assign(lot_number=np.arange(len(caught)) + 5)
        tables["catch"]["lot_weight"] = tables["catch"]["lot_number"] * by_haul["weight_g"].mean()
    elif witness == "column":
        tables["catch"] = caught.assign(mean_length_cm=by_haul["length_cm"].mean())
    elif witness == "lengths":
        tables["lengths"] = each.groupby(["haul", "species", "length_cm"]).size().reset_index(name="number")
    else:
        tables["fish"] = each.assign(age=each["length_cm"] // 8).iloc[::3]
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    return catchlight.weights([folder / f"{name}.csv" for name in tables], sets=99, **choices)


WITNESSES = pytest.mark.parametrize("witness", ["pair", "column", "lengths", "specimens"])


@WITNESSES
@pytest.mark.parametrize("seed", range(2))
def test_a_weight_of_only_a_part_of_the_large_catches_is_asked_about(tmp_path, witness, seed):
    assert "other_animals" not in with_witness(tmp_path, witness, *sampled_survey(seed)).checks
    sets, caught, each = sampled_survey(seed)
    large = caught["count"] > caught["count"].quantile(0.6)
    faulty = sets, caught.assign(weight_kg=caught["weight_kg"] / np.where(large, 5, 1)), each
    question = refusal(lambda: with_witness(tmp_path, witness, *faulty), r"In \d+ of 60 catches")
    assert large[[int(row[0]) - 2 for row in question.rows[1:]]].mean() > 0.5
    assert "other_animals" not in with_witness(tmp_path, witness, *faulty, undo="other-animals").checks
    named = with_witness(tmp_path, witness, *faulty, count="count", weight="weight_kg", species="species")
    assert "of 60 catches" in named.checks["other_animals"].text


@WITNESSES
def test_a_cruise_that_weighed_in_grams_is_asked_about(tmp_path, witness):
    sets, caught, each = sampled_survey(0)
    caught.loc[40:, "weight_kg"] *= 1000
    refusal(lambda: with_witness(tmp_path, witness, sets, caught, each), "In 20 of 60 catches")


def test_a_flat_table_of_single_fish_and_whole_catches_is_not_its_own_witness(tmp_path):
    _, caught, each = sampled_survey(0)
    each = each.assign(count=1, weight_kg=1e-5 * each["length_cm"] ** 3, age=each["length_cm"] // 8)
    assert tidied(tmp_path, "weights", pd.concat([each, caught.assign(species="mussel")])).warnings == {}


def test_one_species_at_odds_with_its_lengths_is_named_and_holds_up_no_other(tmp_path):
    sets, caught, each = sampled_survey(0, hauls=360)
    caught.loc[:29, "species"], each.loc[:29, "species"] = "ling", "ling"
    caught.loc[:11, "weight_kg"] /= 6
    result = with_witness(tmp_path, "lengths", sets, caught, each)
    assert "many catches of ling," in result.checks["other_animals"].text


@pytest.mark.parametrize("header", ["scale_age", "Age2", "age_otolith"])
def test_two_columns_of_ages_that_disagree_are_asked_about_until_one_is_named(tmp_path, header):
    rows = fish(150).assign(**{header: lambda frame: np.minimum(frame["age"], 5)})
    survey = read(tmp_path, rows.to_csv(index=False))
    question = open_question(survey, "growth", ())
    assert (question.setting, list(question.answers)) == ("age", ["age", header])
    assert f"{(rows['age'] > 5).mean():.0%} of the animals" in str(question)
    assert {row[2] != row[3] for row in question.rows[1:]} == {True}
    assert open_question(survey, "growth", ["age"]) is None


def test_ages_in_other_units_settled_readings_and_other_ages_are_no_rivals(tmp_path):
    rows, rng = fish(150), np.random.default_rng(7)
    age, slip = rows["age"], rng.integers(0, 3, 150)
    files = [
        rows.assign(decimal_age=age + rng.uniform(0, 0.9, 150), age_in_days=365 * age + 100),
        rows.assign(age_reader1=age + (slip == 1), age_reader2=age - (slip == 2)),
        rows.rename(columns={"age": "final_age"}).assign(scale_age=age - slip),
        rows.assign(age_at_maturity=slip + 2, age_method=slip),
    ]
    asked = [open_question(read(tmp_path, each.to_csv(index=False)), "growth", ()) for each in files]
    assert asked == [None] * len(files)


@pytest.mark.parametrize("timed", [False, True])
def test_serial_dates_under_any_header_are_offered(tmp_path, timed):
    rows = tows()
    start = rows.pop("datetime")
    serial = (start - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1)
    rows = rows.assign(q7=serial) if timed else rows.assign(q7=serial // 1, time=start.dt.strftime("%H:%M"))
    question = open_question(read(tmp_path, rows.to_csv(index=False)), "diurnal", ())
    assert (question.setting, next(iter(question.answers))) == ("date", "q7")
    assert "13 April 2021 to 22 April 2022" in str(question)
    assert len(tidied(tmp_path, "diurnal", rows, clock="utc", date="q7").hauls) == 60
    assert "date" not in guessed(tmp_path, "diurnal", rows.rename(columns={"q7": "station"}))


@pytest.mark.parametrize("codes", [(10, 11, 23), ("C", "H")])
def test_short_codes_that_part_a_haul_are_asked_about(tmp_path, codes):
    rows = tows().merge(pd.Series(codes, name="q7"), how="cross")
    rows["count"] = np.random.default_rng(0).poisson(12, len(rows))
    question = open_question(read(tmp_path, rows.to_csv(index=False)), "diurnal", ())
    assert (question.setting, list(question.answers)) == ("species", ["q7", ""])
    one_each = tows().assign(q7=np.resize(codes, 60))
    assert open_question(read(tmp_path, one_each.to_csv(index=False)), "diurnal", ()) is None


def test_day_and_night_warns_under_its_headline_of_a_named_count_that_numbers_the_rows():
    rows = tows().loc[lambda frame: frame.index.repeat(frame["count"])]
    rows["n"] = rows.groupby("haul").cumcount() + 1
    named = {"date": "datetime", "lon": "lon", "haul": "haul", "clock": "utc", "replicas": 99}
    assert "“n” runs 1, 2, 3" in catchlight.diurnal(rows, count="n", **named).verdicts["headline"].design
    assert "running_number" not in catchlight.diurnal(tows(), count="count", **named).checks


def test_pooled_gears_are_named_once_under_the_headline_of_growth():
    rows = fish(150).assign(gear=["GOV", "Campelen"] * 75)
    headline = catchlight.growth(rows, replicas=99).verdicts["headline"]
    assert headline.design.count("The gears Campelen and GOV are pooled.") == 1
    for apart in ({"site": "gear"}, {"where": "gear=GOV"}):
        assert "gears" not in catchlight.growth(rows, replicas=99, **apart).verdicts["headline"].design


def test_a_command_is_asked_for_the_age_unless_it_names_one():
    rows = fish(150).assign(scale_age=lambda frame: np.minimum(frame["age"], 5))
    assert refusal(lambda: catchlight.growth(rows), "Which column holds the ages").setting == "age"
    assert catchlight.growth(rows, age="age", replicas=99).tables["fits"]["n"].tolist() == [150]


def test_pooled_gears_of_the_chosen_species_are_named_under_the_headline_of_weights():
    rows = catches(0).assign(species=["cod", "cod", "ling", "dab"] * 20, gear=["GOV", "Campelen"] * 40)
    cod, ling = (
        catchlight.weights(rows, only=name, sets=99).verdicts["headline"] for name in ("cod", "ling")
    )
    assert (cod.design.count("The gears Campelen and GOV are pooled."), "gears" in ling.detail) == (1, False)


@pytest.mark.parametrize("witness", ["column", "lengths", "specimens"])
def test_grams_under_a_header_that_says_kg_are_asked_about(tmp_path, witness):
    sets, caught, each = sampled_survey(0)
    faulty = sets, caught.assign(weight_kg=1000 * caught["weight_kg"]), each
    question = refusal(lambda: with_witness(tmp_path, witness, *faulty), "really in kg")
    assert (question.setting, list(question.answers)) == ("weight_unit", ["g", "kg"])
    assert (
        " g (95%"
        in with_witness(tmp_path, witness, *faulty, weight_unit="g", only="cod").verdicts["headline"].sentence
    )


@pytest.mark.parametrize(
    ("lon", "lat", "land"),
    [
        (2.3, 48.9, True),
        (3, 56, False),
        (-63, 43, False),
        (0, -85, True),
        (-178, 67.5, True),
        (179, 0, False),
    ],
)
def test_the_coast_parts_land_from_sea(lon, lat, land):
    assert on_land(lon, lat) == land


def test_hauls_that_lie_inland_for_want_of_a_sign_are_asked_about_and_west_mends_them():
    rng = np.random.default_rng(0)
    shelf = tows().assign(lon=rng.uniform(-65, -61, 60), lat=rng.uniform(42.3, 43.2, 60))
    unsigned, given = shelf.assign(lon=-shelf["lon"]), {"clock": "utc", "replicas": 99}
    question = refusal(lambda: catchlight.diurnal(unsigned, **given), "west of Greenwich")
    assert (question.setting, list(question.answers)) == ("longitudes", ["west", "east"])
    true, west, east = (
        catchlight.diurnal(rows, longitudes=side, **given)
        for rows, side in ((shelf, None), (unsigned, "west"), (unsigned, "east"))
    )
    pd.testing.assert_frame_equal(west.tables["curve"], true.tables["curve"])
    assert not east.tables["curve"].equals(true.tables["curve"])
    named = catchlight.diurnal(unsigned, count="count", date="datetime", lon="lon", lat="lat", **given)
    assert "west of Greenwich" in named.verdicts["headline"].design
    # The North Sea is at sea, and the Black Sea's mirror image is no reason to doubt it.
    for lon, lat in ((3, 56), (33, 43)):
        assert "inland" not in catchlight.diurnal(tows().assign(lon=lon, lat=lat), **given).checks
