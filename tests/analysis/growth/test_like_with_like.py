"""Sites are compared within sexes and years, on simulations whose truth is known."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from analysis.errors import InputError
from analysis.growth.years import YearlyMeans
from components.growth.methods import methods
from components.growth.remedies import remedies
from service.choices import completed_choices
from tests.analysis.growth.simulated import fish, run, settings_for, survey_of, tags, vbgf

LINF = {"F": 60.0, "M": 48.0}
GOOD_YEAR = 1.08


def sample(site, year=2010, females=0.5, *, factor=1.0, males=1.0, hauls=10, seed=0):
    """Hauls of twelve fish, all `factor` times the usual length, and the males `males` times that."""
    rng = np.random.default_rng([seed, year, *site.encode()])
    haul = np.repeat(np.arange(hauls), 12)
    sex, age = np.where(rng.random(len(haul)) < females, "F", "M"), rng.integers(1, 11, len(haul))
    linf = np.where(sex == "F", LINF["F"], LINF["M"] * males) * factor * rng.normal(1, 0.02, hauls)[haul]
    length = vbgf(age, linf) * rng.normal(1, 0.05, len(haul))
    names = [f"{site}-{year}-{number}" for number in haul]
    return pd.DataFrame({"site": site, "year": year, "haul": names, "sex": sex, "age": age, "length": length})


def findings(*frames, **choices):
    return run("fits", *frames, **choices).details["fits"].findings


def headline(*frames, **choices):
    return run("fits", *frames, **choices).verdicts["headline"]


def test_more_females_at_one_site_pass_for_growth_only_if_the_sexes_are_pooled():
    sites = sample("North", females=0.8, hauls=30), sample("South", females=0.2, hauls=30)
    assert "differs by site" in headline(*sites).sentence
    verdict = headline(*sites, within="sex")
    assert verdict.sentence.startswith("Growth does not clearly differ by site")
    assert "in sex F and " in verdict.sentence
    assert "compared within sex" in verdict.design


def test_lengths_at_age_have_the_same_mix_of_sexes_and_cover_the_truth():
    sites = sample("North", females=0.8, hauls=30), sample("South", females=0.4, hauls=30, factor=1.1)
    result = run("fits", *sites, within="sex")
    females = (pd.concat(sites)["sex"] == "F").mean()
    table = result.tables["length_at_age"].query("site != 'all' and age == 6")
    truth = vbgf(6, females * LINF["F"] + (1 - females) * LINF["M"]) * np.array([1, 1.1])
    assert (table["low"] < truth).all() and (truth < table["high"]).all()
    gap = result.details["fits"].findings.gap
    at_that_age = result.tables["length_at_age"].set_index(["age", "site"]).loc[int(gap.age), "length"]
    assert gap.difference.value == approx(at_that_age["South"] - at_that_age["North"])


def test_the_error_of_a_mix_allows_for_the_hauls_that_the_sexes_share():
    def length_and_margin(seed):
        rows = sample("A", hauls=25, seed=seed)
        rows["length"] *= np.repeat(np.random.default_rng(seed).normal(1, 0.08, 25), 12)
        at = run("fits", rows, within="sex").tables["length_at_age"].query("age == 4").iloc[0]
        return at["length"], at["high"] - at["length"]

    lengths, margins = np.array([length_and_margin(seed) for seed in range(40)]).T
    assert margins.mean() / stats.t.ppf(0.975, 20) == approx(lengths.std(ddof=1), rel=0.25)


def test_the_sexes_and_a_gap_that_depends_on_them_get_answers_of_their_own():
    alike = run("fits", sample("A", hauls=30), sample("B", hauls=30, factor=1.1), within="sex")
    effects = alike.details["fits"].findings.within.effects
    truth = 1.05 * (vbgf(effects.age, LINF["F"]) - vbgf(effects.age, LINF["M"]))
    assert effects.difference.low < truth < effects.difference.high
    assert "greater in sex F than in sex M" in alike.verdicts["within"].sentence
    assert "do not clearly depend on sex" in alike.verdicts["interaction"].sentence

    unlike = run("fits", sample("A", hauls=30), sample("B", hauls=30, males=1.15), within="sex")
    assert unlike.verdicts["interaction"].sentence == "The gaps by site depend on sex."
    assert "The gaps depend on sex" in unlike.verdicts["headline"].design


def test_unsexed_fish_stay_in_the_sites_own_fits_only():
    rows = pd.concat([sample("A"), sample("B")], ignore_index=True)
    rows.loc[::10, "sex"] = "U"
    result = run("fits", rows, within="sex")
    assert result.tables["fits"]["n"].iloc[-1] == 240
    assert result.tables["fits_within"].query("site == 'all'")["n"].sum() == 216
    assert "without 24 animals of unknown sex" in result.verdicts["headline"].design
    assert "pooled_sex" not in result.checks


def test_sites_with_no_sex_in_common_are_not_said_to_differ():
    sites = sample("A", females=1), sample("B", females=0)
    result = run("fits", *sites, within="sex")
    assert result.verdicts["headline"].sentence.startswith(
        "Too few groups have enough animals of the same sex"
    )
    settings = settings_for(survey_of(*sites), within="sex")
    assert remedies(result, settings)["within_thin"][0].choices == {"within": ""}


def test_a_comparison_of_one_sex_alone_says_so():
    verdict = headline(sample("A", females=1), sample("B", factor=1.2), within="sex")
    assert verdict.sentence.startswith("Growth of these animals (sex F) differs by site")


def test_a_column_of_many_values_is_refused_and_the_site_itself_is_passed_over():
    sites = sample("A"), sample("B")
    with pytest.raises(InputError, match="at most 8"):
        run("fits", *sites, within="haul")
    assert "fits_within" not in run("fits", *sites, within="sex", site="sex").tables


def uneven_years(factor=1.0):
    """Each site has most of its hauls in a year of its own, and the second year is a good one."""
    plan = [("A", 2010, 40), ("A", 2011, 10), ("B", 2010, 10), ("B", 2011, 40)]
    return [
        sample(site, year, 1, hauls=hauls, factor=GOOD_YEAR ** (year - 2010) * factor ** (site == "A"))
        for site, year, hauls in plan
    ]


def test_sites_that_share_years_are_compared_within_them():
    ignored = run("fits", *uneven_years(), year=None)
    assert "differs by site" in ignored.verdicts["headline"].sentence
    assert "(--year year)" in ignored.checks["year_ignored"].text
    verdict = headline(*uneven_years())
    assert "does not clearly differ" in verdict.sentence
    assert "compared within years" in verdict.design


def test_a_gap_that_the_years_hide_is_found_and_measured():
    gap = (found := findings(*uneven_years(1.05))).gap
    assert found.p_one_curve < 0.01
    assert gap.longer == "A"
    assert gap.difference.low < 0.05 * 1.04 * vbgf(gap.age, LINF["F"]) < gap.difference.high
    assert abs(gap.drawn) < gap.difference.low
    assert "The curves, which mix the years" in headline(*uneven_years(1.05)).design


def own_years(factor):
    effects = dict(zip(range(2010, 2016), (0.96, 1.04, 0.99, 1.06, 0.98, 1.05), strict=True))
    return [
        sample("AB"[year > 2012], year, 1, hauls=20, factor=effect * factor ** (year > 2012))
        for year, effect in effects.items()
    ]


def test_years_are_the_replicates_where_sites_share_none():
    assert findings(*own_years(1), year=None).p_one_curve < 0.05
    found = findings(*own_years(1))
    yearly = [(rows["length"] / vbgf(rows["age"], LINF["F"])).mean() for rows in own_years(1)]
    assert found.p_one_curve == approx(stats.ttest_ind(yearly[:3], yearly[3:]).pvalue, abs=0.05)
    assert found.gap.difference.low < 0
    verdict = headline(*own_years(1.25))
    assert "differs by site" in verdict.sentence
    assert "years are the replicates" in verdict.design


def test_yearly_means_of_equal_size_give_the_usual_f_test():
    means, site = np.random.default_rng(1).normal(size=9), np.repeat(np.arange(3), 3)
    found = YearlyMeans.of(site, np.arange(9), means, np.ones(9))
    assert found.p == approx(stats.f_oneway(*means.reshape(3, 3)).pvalue)


def test_with_one_year_a_site_place_cannot_be_told_from_year():
    sites = sample("A", 2010), sample("B", 2011, factor=1.2)
    assert "cannot tell place from year" in headline(*sites).sentence
    compared = run("comparisons", *sites)
    assert compared.tables["comparisons"]["p"].isna().all()
    assert compared.tables["comparisons"]["p_published"].iloc[-1] < 0.001
    assert "cannot tell place from year" in compared.verdicts["comparisons"].sentence


def test_a_site_that_shares_no_year_is_named_and_cannot_make_the_verdict():
    verdict = headline(sample("Ash", 2010), sample("Elm", 2010), sample("Oak", 2011, factor=1.3))
    assert "does not clearly differ" in verdict.sentence
    assert "not compared: Oak" in verdict.design


@pytest.mark.parametrize("written", ["{}-07-14", "14/07/{}", "{}/xx", "{}01"])
def test_a_year_is_read_from_a_date_a_season_or_a_cruise(written):
    sites = [rows.assign(year=rows["year"].map(written.format)) for rows in uneven_years()]
    assert findings(*sites).p_one_curve == findings(*uneven_years()).p_one_curve


@pytest.mark.slow
@pytest.mark.parametrize("clustered", [True, False])
def test_the_level_holds_with_two_small_samples_a_year(clustered):
    def p(seed):
        good = np.random.default_rng(seed).normal(1, 0.05, 8)
        plan = [(site, year) for site in "AB" for year in range(8)]
        rows = pd.concat(sample(site, year, hauls=1, factor=good[year], seed=seed) for site, year in plan)
        if not clustered:
            rows = rows.drop(columns="haul").assign(
                length=lambda fish: vbgf(fish["age"]) * good[fish["year"]]
            )
            rows["length"] *= np.random.default_rng(seed).normal(1, 0.05, len(rows))
        return findings(rows, within="sex").p_one_curve

    assert np.mean([p(seed) < 0.05 for seed in range(60)]) <= 0.1


@pytest.mark.parametrize("columns", [["haul"], []])
def test_the_order_of_the_rows_changes_nothing(columns):
    rows = pd.concat([*uneven_years(), sample("A"), sample("B")], ignore_index=True).drop(columns=columns)
    rows = rows.assign(length=rows["length"].round())
    one, other = (findings(each, within="sex") for each in (rows, rows.sample(frac=1, random_state=1)))
    assert one.p_one_curve == other.p_one_curve
    assert one.gap.difference.interval == approx(other.gap.difference.interval)


def test_tags_are_compared_within_sexes_too():
    parts = [("A", "F", 90), ("A", "M", 20), ("B", "F", 20), ("B", "M", 90)]
    rows = [tags(n, site + sex, linf=LINF[sex]).assign(site=site, sex=sex) for site, sex, n in parts]
    assert findings(*rows).p_one_curve < 0.001
    assert findings(*rows, within="sex").p_one_curve > 0.05


def test_the_sex_and_the_year_are_guessed_only_with_the_other_columns():
    survey = survey_of(*uneven_years(), sample("A"))
    assert {"within": "sex", "year": "year"}.items() <= completed_choices(
        "growth", survey, {}, guess=True
    ).items()
    assert "within" not in completed_choices("growth", survey, {}, guess=False)


def test_sentences_and_methods_name_whom_they_are_about():
    survey = survey_of(sample("Ash").assign(species="Perch"), sample("Elm").assign(species="Perch"))
    choices = {"site": "sex", "sites": ["M"], "where": ["site=Ash"]}
    result = run("fits", survey, **choices)
    assert "of Perch (site Ash; sex M) " in result.verdicts["headline"].sentence
    text = methods(result, settings_for(survey, **choices))
    assert "(sex M)" in text and "Perch" in text and "site Ash" in text


@pytest.mark.parametrize(("born", "offered"), [(1, True), (7, False)])
def test_the_time_of_year_is_offered_with_its_birthday_only_where_it_fits_better(born, offered):
    rows = fish(600, oldest=5, sd=1)
    month = np.random.default_rng(2).integers(1, 13, len(rows))
    since = (month + 0.5 - born) % 12 / 12
    survey = survey_of(
        rows.assign(month=month, length=vbgf(rows["age"] + since) + rows["length"] - vbgf(rows["age"]))
    )
    result = run("fits", survey)
    assert "1 January" in result.checks["season"].text
    buttons = [action.label for action in remedies(result, settings_for(survey)).get("season", [])]
    assert buttons == ["Add the time since 1 January to ages"] * offered
