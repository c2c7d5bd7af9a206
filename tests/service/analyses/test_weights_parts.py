"""Smaller, or thinner? On simulated animals whose change in length and in condition is known."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import catchlight

B = 3.1
PERIODS = {"period": "year", "before": "2010..2014", "after": "2015..2019", "sets": 99}


def animals(shorter=1.0, thinner=1.0, *, area="Inside", years=range(2010, 2020), seed=0):
    """Twelve hauls a year. From 2015 on, lengths and weights at length are multiplied."""
    rng = np.random.default_rng([seed, *area.encode()])
    haul = np.repeat(np.arange(12 * len(years)), 8)
    year = np.array(years)[haul // 12]
    by_year = rng.lognormal(0, [[0.02], [0.01]], (2, len(years)))[:, haul // 12]
    length = rng.lognormal(3.4, 0.15, len(haul)) * by_year[0] * np.where(year >= 2015, shorter, 1)
    weight = (
        0.008
        * length**B
        * rng.lognormal(0, 0.08, len(haul))
        * by_year[1]
        * np.where(year >= 2015, thinner, 1)
    )
    names = [f"{area}{number}" for number in haul]
    return pd.DataFrame({"haul": names, "year": year, "area": area, "length_cm": length, "weight_g": weight})


def parts_of(result):
    return result.tables["parts"].set_index("part")


def covers(part, truth):
    return part["low"] < truth < part["high"]


def test_single_animals_give_the_answer_of_their_hauls_totals():
    rows = animals(0.9)
    rows.loc[3, "weight_g"] = np.nan
    totals = rows.groupby(["haul", "year"], as_index=False).agg(
        count=("weight_g", "count"), weight_g=("weight_g", "sum")
    )
    single, summed = (catchlight.weights(table, **PERIODS) for table in (rows, totals))
    for column in ("n", "weight_ratio", "typical_ratio", "p_verdict", "shape"):
        assert single.tables["cases"][column].item() == approx(summed.tables["cases"][column].item())
    assert single.left_out["line"].tolist() == [5]
    assert "parts" not in summed.tables


def test_catch_weights_with_no_count_are_not_taken_for_single_animals():
    totals = animals().groupby(["haul", "year"], as_index=False)["weight_g"].sum()
    with pytest.raises(catchlight.InputError, match="If each row is one animal, give 1"):
        catchlight.weights(totals, **PERIODS)


@pytest.mark.parametrize("header", ["id", "ID", "no"])
def test_numbered_catches_are_not_taken_for_single_animals(header):
    totals = animals().groupby(["haul", "year"], as_index=False)["weight_g"].sum()
    with pytest.raises(catchlight.InputError, match="If each row is one animal, give 1"):
        catchlight.weights(totals.rename(columns={"haul": header}), **PERIODS)


@pytest.mark.parametrize(
    ("shorter", "thinner", "words"),
    [
        (0.8, 1, "became smaller, and not clearly thinner"),
        (1, 0.85, "became thinner for their length, and not clearly smaller"),
        (1.25, 0.85, "became larger, and thinner for their length"),
    ],
)
def test_each_part_is_found_and_they_multiply_to_the_headline(shorter, thinner, words):
    result = catchlight.weights(animals(shorter, thinner), **PERIODS)
    parts = parts_of(result)
    assert words in result.verdicts["parts"].sentence
    assert covers(parts.loc["length"], shorter**B) and covers(parts.loc["condition"], thinner)
    product = parts.loc[["length", "condition"], "ratio"].prod()
    assert product == approx(result.tables["cases"]["typical_ratio"].item())


def test_a_change_that_the_controls_share_cancels_in_both_parts():
    rows = pd.concat([animals(0.8, 0.9 * 0.85), animals(0.8, 0.9, area="Outside")])
    result = catchlight.weights(
        rows, **PERIODS, treatment="area", treated="Inside", controls="Outside", region=""
    )
    assert covers(parts_of(result).loc["length"], 1) and covers(parts_of(result).loc["condition"], 0.85)
    assert "relative to the controls" in result.verdicts["parts"].sentence


def test_with_one_year_a_side_hauls_are_the_replicates_and_it_says_so():
    result = catchlight.weights(animals(1, 0.8, years=[2014, 2015]), **PERIODS)
    assert parts_of(result).loc["condition", "ratio"] == approx(0.8, rel=0.05)
    assert "ordinary year" in result.verdicts["parts"].sentence


def test_specimens_that_were_chosen_by_length_do_not_hide_a_fall_in_length(tmp_path):
    fish = animals(0.8).assign(species="Cod")
    catch = fish.groupby(["haul", "species"], as_index=False).agg(
        count=("weight_g", "size"), weight_g=("weight_g", "sum")
    )
    chosen = fish[fish["length_cm"].between(22, 32)].assign(age=lambda rows: rows["length_cm"] // 8)
    tables = {
        "hauls": fish[["haul", "year"]]
        .drop_duplicates()
        .assign(date=lambda rows: rows["year"].astype(str) + "-06-01", lat=57, lon=2),
        "catch": catch,
        "specimens": chosen[["haul", "species", "age", "length_cm", "weight_g"]],
    }
    for name, table in tables.items():
        table.to_csv(tmp_path / f"{name}.csv", index=False)
    parts = parts_of(catchlight.weights(sorted(tmp_path.iterdir()), **PERIODS, only="Cod"))
    assert covers(parts.loc["length"], 0.8**B) and covers(parts.loc["condition"], 1)
