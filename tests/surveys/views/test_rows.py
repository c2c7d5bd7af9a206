"""What a row is: a total written on each length row, an annulus, several fish, a rate, or no group."""

import numpy as np
import pandas as pd
import pytest

from analysis.diurnal.lengths import LengthGroup
from analysis.diurnal.target import parse_lengths
from tests.surveys.files import refusal
from tests.surveys.views.sheets import fish, guessed, length_rows, noted, tidied, tows


def caught(data):
    return data.counts(LengthGroup.parse(None)).sum()


def test_day_and_night_counts_the_column_that_adds_up_to_a_repeated_total(tmp_path):
    rows, hauls = length_rows()
    assert guessed(tmp_path, "diurnal", rows)["count"] == "at_size"
    data = tidied(tmp_path, "diurnal", rows, clock="utc")
    assert caught(data) == hauls["count"].sum()
    assert data.counts(LengthGroup.parse("0..24")).sum() == rows["at_size"][rows["length"] <= 24].sum()


@pytest.mark.parametrize("shares", [True, False])
def test_a_repeated_total_is_counted_once(tmp_path, shares):
    rows, hauls = length_rows()
    data = tidied(
        tmp_path, "diurnal", rows if shares else rows.drop(columns="at_size"), clock="utc", count="count"
    )
    assert caught(data) == hauls["count"].sum()
    assert noted(data, "counted once")
    assert noted(data, "count “at_size”") == shares
    refusal(lambda: parse_lengths(data, "0..24"), "cannot be split by length")


def test_the_numbers_of_a_subsample_are_not_preferred_to_the_total(tmp_path):
    rows, hauls = length_rows()
    data = tidied(tmp_path, "diurnal", rows.assign(count=rows["count"] * 3), clock="utc")
    assert caught(data) == 3 * hauls["count"].sum()


def test_each_sex_may_have_a_total_of_its_own(tmp_path):
    rows, hauls = length_rows()
    males = rows.assign(sex="M", count=rows["count"] + 5, weight=rows["weight"] + 1)
    both = pd.concat([rows.assign(sex="F"), males]).drop(columns="at_size")
    total = 2 * hauls["count"].sum() + 5 * len(hauls)
    assert caught(tidied(tmp_path, "diurnal", both, clock="utc")) == total
    assert tidied(tmp_path, "weights", both).rows["count"].sum() == total


def test_a_total_taken_as_written_is_added_up(tmp_path):
    rows, _ = length_rows()
    data = tidied(tmp_path, "diurnal", rows, as_written=["count"], clock="utc", count="count")
    assert caught(data) == rows["count"].sum()


def test_a_raising_factor_is_not_a_total(tmp_path):
    rows, _ = length_rows()
    each = rows.drop(columns=["at_size", "weight"]).assign(count=1 + rows["haul"] % 3)
    assert caught(tidied(tmp_path, "diurnal", each, clock="utc")) == each["count"].sum()


@pytest.mark.parametrize("naming", [["haul"], ["datetime"], ["visit"]])
def test_weights_uses_each_tow_once_in_any_order_of_rows(tmp_path, naming):
    rows, hauls = length_rows()
    rows = rows.assign(visit=rows["haul"])[[*naming, "count", "weight", "length"]].sample(
        frac=1, random_state=1
    )
    used = tidied(tmp_path, "weights", rows).rows
    assert sorted(used[["count", "weight"]].to_numpy().tolist()) == sorted(
        hauls[["count", "weight"]].to_numpy().tolist()
    )


def test_a_repeated_weight_goes_with_the_sum_of_the_numbers_at_length(tmp_path):
    rows, hauls = length_rows()
    data = tidied(tmp_path, "weights", rows, count="at_size")
    assert (
        data.rows[["count", "weight"]].to_numpy().tolist() == hauls[["count", "weight"]].to_numpy().tolist()
    )
    assert "repeated_weight" in data.warnings


def test_a_repeated_count_beside_weights_at_length_is_refused(tmp_path):
    rows, _ = length_rows()
    rows["weight"] = rows["at_size"] * rows["length"] ** 3 / 1e5
    assert refusal(lambda: tidied(tmp_path, "weights", rows), "not describe the same").setting == "weight"


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(10))
def test_true_numbers_and_weights_at_length_are_left_alone(tmp_path, seed):
    rows, _ = length_rows(seed)
    rows = rows.assign(count=rows.pop("at_size") * (1 + seed % 3))
    rows["weight"] = (rows["count"] * rows["length"] ** 3 / 1e5).round(1 + seed % 2)
    assert len(tidied(tmp_path, "weights", rows).rows) == len(rows)
    assert caught(tidied(tmp_path, "diurnal", rows, clock="utc")) == rows["count"].sum()


def annuli():
    each = fish(40).rename_axis("fish_id").reset_index()
    rows = each.loc[each.index.repeat(each["age"])]
    ring = rows.groupby("fish_id").cumcount() + 1
    back = rows["length"] * (1 - np.exp(-0.3 * ring)) / (1 - np.exp(-0.3 * rows["age"]))
    return rows.assign(bc_age=ring, bc_len=back.round(1)), each


@pytest.mark.parametrize("named", [True, False])
def test_a_fish_with_a_row_for_each_annulus_is_one_fish(tmp_path, named):
    rows, each = annuli()
    data = tidied(tmp_path, "growth", rows if named else rows.drop(columns="fish_id"))
    assert data.rows[["age", "length"]].to_numpy().tolist() == each[["age", "length"]].to_numpy().tolist()
    assert (len(data.left_out), data.design.clusters) == (len(rows) - 40, None)


def test_back_calculated_columns_chosen_by_hand_point_to_the_fish(tmp_path):
    data = tidied(tmp_path, "growth", annuli()[0], age="bc_age", length="bc_len")
    assert data.design.unused_haul == ("fish_id",)


def test_an_age_at_capture_is_not_paired_with_a_back_calculated_length(tmp_path):
    roles = guessed(tmp_path, "growth", annuli()[0].drop(columns="length"))
    assert roles == {"age": "bc_age", "length": "bc_len", "haul": ("fish_id",)}


def test_fish_numbered_afresh_in_each_haul_are_different_fish(tmp_path):
    rows = fish(200).round().assign(tow=np.arange(200) // 5, fish_no=np.arange(200) % 5)
    assert len(tidied(tmp_path, "growth", rows).rows) == 200


@pytest.mark.parametrize("header", ["freq", "N", "Number of fish"])
def test_an_age_length_key_gives_the_fish_that_it_counts(tmp_path, header):
    each = fish(300).round()
    key = each.groupby(["age", "length"]).size().reset_index(name=header)
    data = tidied(tmp_path, "growth", key)
    assert data.rows[["age", "length"]].to_numpy().tolist() == sorted(each.to_numpy().tolist())
    assert not noted(data, "entered twice")


def test_only_a_key_has_its_frequency_guessed(tmp_path):
    means = fish(300).groupby("age")["length"].agg(length="mean", n="size").reset_index()
    numbered = fish().assign(n=np.arange(120) + 1)
    with_catch = fish().assign(haul=np.arange(120) // 10, count=np.arange(120) // 10 * 7 + 10)
    for rows in (means, numbered, with_catch):
        assert len(tidied(tmp_path, "growth", rows).rows) == len(rows)


def test_a_frequency_is_a_whole_number_and_rows_with_none_are_listed(tmp_path):
    rows = "age,length,k\n1,10,2\n2,20,0\n3,25,\n4,28,{}\n"
    data = tidied(tmp_path, "growth", rows.format(1), frequency="k")
    assert (data.rows["age"].tolist(), data.left_out["line"].tolist()) == ([1, 1, 4], [3, 4])
    refusal(lambda: tidied(tmp_path, "growth", rows.format(1.5), frequency="k"), "line 5.*sampling weight")
    refusal(lambda: tidied(tmp_path, "growth", rows.format(10**9), frequency="k"), "over the limit")


@pytest.mark.parametrize("header", ["CPUE", "n_per_hour", "No./km2", "cpue_nokm2", "catch"])
def test_a_rate_is_not_divided_by_effort_again(tmp_path, header):
    hauls = tows().assign(duration=np.arange(60) % 17 + 20)
    hauls[header] = (hauls.pop("count") * 60 / hauls["duration"]).round(3)
    for choices in ({}, {"count": header, "effort": "duration"}):
        data = tidied(tmp_path, "diurnal", hauls, clock="utc", **choices)
        assert (data.hauls["effort"] == 1).all()
        assert caught(data) == pytest.approx(hauls[header].sum())
        assert data.catch_unit == "per unit of effort"


def test_raised_counts_are_no_rate(tmp_path):
    hauls = tows().assign(duration=np.arange(60) % 17 + 20)
    hauls["count"] = (hauls["count"] * np.random.default_rng(0).uniform(1, 5, 60)).round(2)
    assert tidied(tmp_path, "diurnal", hauls, clock="utc").hauls["effort"].min() == 20


@pytest.mark.parametrize("code", ["NA", "-99", "#N/A", "null", "."])
def test_a_missing_code_is_no_site_unless_it_is_kept(tmp_path, code):
    rows = fish().assign(site=["East", "West", code] * 40)
    data = tidied(tmp_path, "growth", rows)
    assert (set(data.rows["site"]), data.left_out["reason"].tolist()) == ({"East", "West"}, ["no site"] * 40)
    assert noted(data, f"“{code}” in 40 rows, taken as missing")
    for kept in ({"as_written": ["site"]}, {"sites": ["East", "West", code]}):
        assert len(tidied(tmp_path, "growth", rows, **kept).rows) == 120
    assert len(tidied(tmp_path, "growth", rows, where=[f"site={code}"]).rows) == 40


@pytest.mark.parametrize(
    ("codes", "sexes"),
    [
        ("F M U", "F M"),
        ("1 2 3", "1 2"),
        ("0 1 2", "1 2"),
        ("0 1 9", "0 1"),
        ("female male immature", "female male"),
        ("F M H", "F M H"),
    ],
)
def test_unsexed_fish_stay_out_of_a_comparison_of_the_sexes(tmp_path, codes, sexes):
    rows = fish().assign(Sex=codes.split() * 40)
    assert set(tidied(tmp_path, "growth", rows).rows["site"]) == set(sexes.split())
    assert len(tidied(tmp_path, "growth", rows, site=None).rows) == 120


def test_one_sex_and_the_unsexed_are_not_two_groups(tmp_path):
    assert "site" not in guessed(tmp_path, "growth", fish().assign(sex=["F", "U"] * 60))


def test_real_labels_that_look_like_codes_stay(tmp_path):
    for labels in (["-9", "-8", "-7"], ["None", "ND", "U"]):
        assert set(tidied(tmp_path, "growth", fish().assign(site=labels * 40)).rows["site"]) == set(labels)


def test_a_missing_code_is_no_species_or_control(tmp_path):
    rows = "species,treatment,count,weight\ncod,T,2,4\ncod,C,2,5\ncod,NA,3,7\nNA,T,1,1\n"
    data = tidied(tmp_path, "weights", rows, treated="T", controls="others")
    assert data.names["species"].tolist() == ["cod"]
    assert sorted(data.left_out["reason"]) == ["no species", "no treatment"]


def test_a_site_or_species_may_be_named_by_two_columns(tmp_path):
    rows = fish().assign(Lake=["Long", "Round"] * 60, Sex=["F", "M", "U"] * 40)
    data = tidied(tmp_path, "growth", rows, site="lake, sex")
    assert data.rows["site"].value_counts().to_dict() == {
        f"{lake} / {sex}": 20 for lake in ("Long", "Round") for sex in "FM"
    }
    assert (data.grouping, data.mixed) == ("Lake and Sex", {})
    catch = "GENUS,SPECIES,count,weight\nMULL,BAR,2,4\nMULL,SUR,2,5\nSEPI,,3,7\n"
    names = tidied(tmp_path, "weights", catch, species="GENUS,SPECIES").names["species"]
    assert names.tolist() == ["MULL BAR", "MULL SUR", "SEPI"]


def test_a_column_whose_name_has_a_comma_is_still_one_column(tmp_path):
    rows = fish().assign(Lake="x", Sex="F", **{"Lake,Sex": ["a", "b"] * 60})
    assert set(tidied(tmp_path, "growth", rows, site="Lake,Sex").rows["site"]) == {"a", "b"}


def test_weights_speaks_only_of_the_chosen_species(tmp_path):
    rows = "species,count,weight\ncod,2,4\ncod,3,\ndab,2,\ndab,NA,7\nling,lots,3\n"
    data = tidied(tmp_path, "weights", rows, only="cod")
    assert data.left_out["line"].tolist() == [3]
    assert not noted(data, "NA")


def test_day_and_night_speaks_only_of_the_chosen_species(tmp_path):
    hauls = tows(12).drop(columns="count").to_csv(index=False)
    catch = "haul,species,count\n1,cod,4\n2,dab,3\n98,dab,1\n99,cod,2\n"
    assert tidied(tmp_path, "diurnal", catch, hauls, clock="utc", only="cod").left_out["line"].tolist() == [5]
