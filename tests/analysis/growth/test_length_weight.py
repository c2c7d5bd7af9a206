"""Weight at length and condition, on simulations whose truth is known."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import catchlight
from analysis.errors import InputError
from surveys.mapping.guess import guess_roles
from tests.analysis.growth.simulated import run, survey_of, vbgf

A, B, SIGMA = 0.008, 3.1, 0.1


def weighed(site="Ash", year=2010, *, plump=1.0, hauls=15, females=0.5, month=6, seed=0):
    """Hauls of ten fish, which are all a little fat or thin. Females are 10% heavier for their length."""
    rng = np.random.default_rng([seed, year, *site.encode()])
    haul, n = np.repeat(np.arange(hauls), 10), 10 * hauls
    age, sex = rng.integers(1, 13, n), np.where(rng.random(n) < females, "F", "M")
    length = vbgf(age) * rng.normal(1, 0.05, n)
    plump = plump * np.where(sex == "F", 1.05, 0.95) * rng.lognormal(0, 0.03, hauls)[haul]
    weight = A * length**B * plump * rng.lognormal(0, 0.08, n)
    names = [f"{site}-{year}-{number}" for number in haul]
    columns = {"haul": names, "month": month, "sex": sex, "age": age, "length": length, "weight": weight}
    return pd.DataFrame({"site": site, "year": year, **columns})


def related(*frames, **choices):
    return run("length_weight", *frames, **choices)


def test_independent_fish_give_the_least_squares_line():
    rows = weighed().drop(columns=["haul", "site"])
    line = related(rows).tables["length_weight"].iloc[0]
    theirs = stats.linregress(np.log(rows["length"]), np.log(rows["weight"]))
    assert (line.b, np.log(line.a)) == approx((theirs.slope, theirs.intercept))
    assert line.b_se == approx(theirs.stderr, rel=0.2)
    assert line.b_low < B < line.b_high and line.a_low < A < line.a_high


@pytest.mark.parametrize(("count", "factor"), [(3, 10), (3, 0.1), (50, 1000)])
def test_slips_are_listed_and_leave_the_line_as_it_was(count, factor):
    rows = weighed()
    wrong = rows.index.isin(rows.sample(count, random_state=1).index)
    result = related(rows.assign(weight=rows["weight"] * np.where(wrong, factor, 1)))
    assert result.left_out["line"].tolist() == (rows.index[wrong] + 2).tolist()
    assert result.tables["length_weight"]["b"].iloc[0] == approx(
        related(rows[~wrong]).tables["length_weight"]["b"].iloc[0]
    )
    assert ("weight_slips" in result.checks) == (count == 50)


def test_a_planted_difference_in_condition_is_found_and_covered():
    result = related(weighed("Ash", plump=1.1), weighed("Elm"), within="sex")
    ash = result.tables["condition"].iloc[0]
    assert ash.ratio_low < np.sqrt(1.1) < ash.ratio_high
    assert result.verdicts["condition"].sentence.startswith("Condition differs by site")


def test_more_females_or_better_years_do_not_pass_for_condition():
    sexes = weighed("Ash", females=0.9, hauls=40), weighed("Elm", females=0.1, hauls=40)
    plan = [("Ash", 2010, 40), ("Ash", 2011, 10), ("Elm", 2010, 10), ("Elm", 2011, 40)]
    years = [weighed(site, year, hauls=hauls, plump=1.15 ** (year - 2010)) for site, year, hauls in plan]
    for pooled, alike in (
        (related(*sexes), related(*sexes, within="sex")),
        (related(*years, year=None), related(*years)),
    ):
        assert "differs by" in pooled.verdicts["condition"].sentence
        assert "does not clearly differ" in alike.verdicts["condition"].sentence
    by_year = related(*years).tables["condition_by_year"].set_index("year")
    assert by_year.loc[2011, "ratio_low"] < np.sqrt(1.15) < by_year.loc[2011, "ratio_high"]


def test_condition_in_different_years_has_years_as_replicates_or_no_answer():
    effects = dict(zip(range(2010, 2016), (0.93, 1.05, 0.98, 1.09, 0.97, 1.06), strict=True))
    years = [weighed("AB"[year > 2012], year, plump=effect, hauls=40) for year, effect in effects.items()]
    assert "differs by" in related(*years, year=None).verdicts["condition"].sentence
    assert "does not clearly differ" in related(*years).verdicts["condition"].sentence
    apart = related(years[0], years[3])
    assert "cannot tell place from year" in apart.verdicts["condition"].sentence
    assert apart.tables["condition"]["ratio_low"].isna().all()


@pytest.mark.parametrize(("months", "said"), [((3, 9), True), ((12, 1), False)])
def test_sites_from_other_months_are_pointed_out(months, said):
    result = related(weighed("Ash", month=months[0]), weighed("Elm", month=months[1]))
    assert ("months apart" in result.verdicts["condition"].detail) == said


def test_weight_at_age_is_the_curve_put_through_the_line():
    result = catchlight.growth(weighed(hauls=60).drop(columns="site"), site="", replicas=99)
    line, linf = result.tables["length_weight"].iloc[0], result.tables["fits"]["linf"].iloc[0]
    assert line.winf == approx(line.a * linf**line.b * np.exp(line.sigma**2 / 2))
    at_five = result.tables["weight_at_age"].query("age == 5").iloc[0]
    assert at_five.weight == approx(A * vbgf(5) ** B * np.exp(SIGMA**2 / 2), rel=0.03)


def test_a_file_with_no_ages_leads_with_the_line_and_can_be_saved(tmp_path):
    result = catchlight.growth(pd.concat([weighed("Ash"), weighed("Elm")]).drop(columns="age"))
    assert "rises as length to the power 3.1" in result.verdicts["headline"].sentence
    assert "fits" not in result.tables
    result.save(tmp_path / "report.html")
    assert "ln W = ln a + b ln L" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("cell", [np.nan, "heavy"])
def test_missing_or_unreadable_weights_do_not_stop_the_curves(cell):
    perch, pike = weighed().assign(species="Perch"), weighed("Elm").assign(species="Pike", weight=cell)
    result = catchlight.growth(pd.concat([perch, perch.assign(year=2011), pike]), only="Pike", replicas=99)
    assert "levels off" in result.verdicts["headline"].sentence
    assert result.verdicts["length_weight"].sentence.startswith("Too few of Pike")


def test_only_a_weight_that_goes_with_the_lengths_is_guessed():
    rows = weighed().rename(columns={"weight": "IndWgt"})
    others = {
        "catch_weight": rows.groupby("haul")["IndWgt"].transform("sum"),
        "gutted_wt": 0.9 * rows["IndWgt"],
    }
    assert guess_roles(survey_of(rows.assign(**others)), "growth")["weight"] == "IndWgt"
    assert "weight" not in guess_roles(
        survey_of(rows.drop(columns="IndWgt").assign(weight=others["catch_weight"])), "growth"
    )


def test_a_weight_chosen_as_the_length_is_noticed():
    rows = weighed().rename(columns={"weight": "mass_g"})
    with pytest.raises(InputError, match="looks like a weight") as asked:
        catchlight.growth(rows, length="mass_g")
    assert list(asked.value.answers) == ["length"]
    named = catchlight.growth(rows, age="age", length="mass_g", replicas=99)
    assert named.checks["length_is_weight"].status == "warning"
