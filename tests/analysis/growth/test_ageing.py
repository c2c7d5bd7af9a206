import numpy as np
import pandas as pd
import pytest

from service.analyses.growth import AGES
from tests.analysis.growth.simulated import fish, run


@pytest.mark.parametrize("errors", ["additive", "lognormal"])
def test_intervals_hold_the_true_age_of_about_95_percent_of_unaged_animals(errors):
    hidden = fish(3000, seed=1, sd=0, cv=0.07)
    result = run(
        "ages", fish(600, sd=0, cv=0.07), hidden.assign(age=np.nan), estimate_ages=True, errors=errors
    )
    ages = result.tables["ages"]
    assert list(ages["line"][:2]) == [602, 603]
    assert 0.93 < hidden["age"].between(ages["low"], ages["high"]).mean() < 0.975


def test_a_typed_length_inverts_the_curve_and_one_past_linf_has_a_least_age():
    ages = run("ages", fish(2000), age_at="25,49,80").tables["ages"]
    assert ages["age"][0] == pytest.approx(np.log(2) / 0.3 - 0.5, abs=0.05)
    assert list(ages["estimate"].str.startswith("at least")) == [False, True, True]
    assert ages["low"].is_monotonic_increasing
    assert ages["low"].notna().all()


def test_a_column_is_read_by_site_and_a_thin_site_by_the_pooled_curve():
    rows = pd.concat([fish(), fish(site="B", linf=80), fish(2, "thin")]).assign(found=30)
    result = run("ages", rows, unaged="found")
    ages = result.tables["ages"].groupby("site").first()
    assert ages["curve_of"].to_dict() == {"A": "A", "B": "B", "thin": "all"}
    assert ages.loc["B", "age"] < ages.loc["thin", "age"] < ages.loc["A", "age"]
    assert "thin" in result.checks["ages_pooled"].text


def test_with_nothing_to_age_there_is_still_a_key():
    result = run("ages", fish(), estimate_ages=True)
    assert result.tables["ages"].empty
    assert len(AGES.finished_in(result).at_round_lengths) > 5
