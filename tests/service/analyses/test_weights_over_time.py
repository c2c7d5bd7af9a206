"""Years that follow one another, dates, drifts and recoveries."""

import numpy as np
import pandas as pd
import pytest

from analysis.results import HEADLINE
from tests.support.weights import CONTROLS, PERIODS, analyse, catch

YEARS = {"period": "period", "before": "2001..2004", "after": "2005..2008", "only": "cod", "sets": 99}
DATES = YEARS | {"before": "..2005-03-31", "after": "2005-04-01.."}
TYPICAL = ["typical_ratio", "typical_ratio_low", "typical_ratio_high"]
SWINGS = [1, 1.3, 1.5, 1.2, 0.8, 0.6, 0.7, 0.9]


def years(factors, n=30, **more):
    return pd.concat(catch("cod", 2001 + i, n, factor=f, **more) for i, f in enumerate(factors))


def answer(frame, **choices):
    found = analyse(frame, **choices).tables["cases"].iloc[0]
    return found[["p_years_serial", "replicates", *TYPICAL]].tolist()


@pytest.mark.parametrize(
    ("spelling", "choices"),
    [
        (lambda year: f"{year}-07-15", DATES),
        (lambda year: f"15/07/{year}", DATES),
        (lambda year: f"{year}0715", DATES),
        (lambda year: 12 * (year - 2001), YEARS | {"before": "0..36", "after": "48..84"}),
    ],
    ids=["ISO", "day first", "digits", "months"],
)
def test_the_spelling_of_the_years_changes_nothing(spelling, choices):
    frame = years(SWINGS)
    respelled = frame.assign(period=frame["period"].map(spelling))
    assert answer(respelled, **choices) == pytest.approx(answer(frame, **YEARS), rel=2e-3)


@pytest.mark.parametrize("start", ["07-01", "12-20"], ids=["summer", "over New Year"])
def test_the_days_of_one_survey_are_not_replicates(start):
    frame = years(SWINGS)
    days = pd.to_datetime(frame["period"].astype(str) + f"-{start}") + pd.to_timedelta(frame.index, unit="D")
    dated = frame.assign(period=days.dt.strftime("%Y-%m-%d"))
    assert answer(dated, **DATES) == pytest.approx(answer(frame, **YEARS), rel=2e-3)
    assert "The 8 years are the replicates" in analyse(dated, **DATES).verdicts[HEADLINE].design


def test_many_days_of_one_year_a_side_cannot_tell_a_change_from_an_ordinary_years():
    frames = [catch("cod", f"{2004 + i}-07-{day}", factor=0.4**i) for i in (0, 1) for day in range(20, 26)]
    assert "an ordinary year's" in analyse(*frames, **DATES).verdicts[HEADLINE].sentence


def test_dates_whose_order_is_in_doubt_are_warned_of_and_not_guessed():
    frame = years(SWINGS).assign(period=lambda rows: "05/07/" + rows["period"].astype(str))
    labels = list(frame["period"].unique())
    result = analyse(frame, **YEARS | {"before": labels[:4], "after": labels[4:]})
    assert "5 July" in result.checks["period_dates"].text
    assert result.tables["cases"]["p_years_serial"].isna().all()


def test_a_run_of_like_years_is_no_verdict_and_the_line_below_says_why():
    result = analyse(years([1.15, 1.3, 1.2, 1, 0.95, 0.8, 0.7, 0.8], 12, mean_count=300), **YEARS)
    found = result.tables["cases"].iloc[0]
    assert found["p_years"] < 0.01 < 0.1 < found["p_years_serial"]
    assert "no clear change" in result.verdicts[HEADLINE].sentence
    assert "cannot be told from a drift" in result.verdicts[HEADLINE].design


@pytest.mark.parametrize(
    ("before", "after", "column"),
    [
        ("2001,2003,2004,2007", "2002,2005,2006,2008", "p_years"),
        ("2001..2003,2007,2008", "2004..2006", "p_years_serial"),
    ],
    ids=["taking turns", "a closure that ended"],
)
def test_only_years_that_take_turns_are_taken_as_independent(before, after, column):
    found = analyse(years(SWINGS), **YEARS | {"before": before, "after": after}).tables["cases"].iloc[0]
    assert found["p_years"] != found["p_years_serial"]
    assert found["p_verdict"] == found[column]


LONG = YEARS | {"before": "2001..2010", "after": "2011..2020"}
# Strong and weak years alternate, so that neighbours do not look alike.
UNEVEN = np.tile([1.2, 1 / 1.2], 10)
DRIFTING, STEPPING = UNEVEN * 0.97 ** np.arange(20), UNEVEN * np.repeat([1, 0.4], 10)


@pytest.mark.slow
def test_with_many_years_and_no_controls_a_drift_is_not_called_a_step():
    result = analyse(years(DRIFTING, 12, mean_count=300), **LONG, all_species=True)
    for verdict in (HEADLINE, "all species"):
        assert "a step cannot be told from a drift" in result.verdicts[verdict].sentence
    assert "drift" in result.tables["cases"].loc[0, "cautions"]


@pytest.mark.slow
def test_a_sharp_step_is_told_from_a_drift_and_controls_need_no_such_doubt():
    alone = analyse(years(STEPPING), **LONG).verdicts[HEADLINE]
    assert "animals became" in alone.sentence
    assert "drift" not in alone.sentence
    assert "stands out from a steady drift" in alone.design
    net = analyse(years(STEPPING), years(np.ones(20), passes=0), **LONG, **CONTROLS).verdicts[HEADLINE]
    assert "drift" not in net.in_full


@pytest.mark.slow
def test_a_year_of_a_recovery_is_judged_as_the_headline_would_judge_it_alone():
    frame = pd.concat([years(SWINGS), years(SWINGS[::-1], passes=0)])
    table = (
        analyse(frame, **YEARS, **CONTROLS, recovery=True).tables["recovery"].set_index(["label", "group"])
    )
    for group, design in (("net", CONTROLS), ("treated", CONTROLS | {"controls": None})):
        alone = answer(frame, **YEARS | {"after": "2007"}, **design)[2:]
        assert table.loc[("2007", group), TYPICAL].tolist() == pytest.approx(alone)
    assert table["low"].isna().all()


def test_an_ordinary_years_swing_is_not_a_gap_that_remains():
    result = analyse(years([1, 1.6, 0.7, 1.3, 1, 1.5, 1.2, 0.7], 12, mean_count=300), **YEARS, recovery=True)
    assert "no recovery is shown" in result.verdicts["recovery"].detail
    lasting = analyse(
        years([1, 1.05, 0.95, 1, 0.3, 0.3, 0.4, 0.4], 12, mean_count=300), **YEARS, recovery=True
    )
    assert lasting.verdicts["recovery"].detail.startswith("A gap remains")


def test_a_recovery_steps_back_where_one_period_has_no_replicates():
    frames = years(SWINGS), years(np.ones(8), passes=0)
    result = analyse(*frames, **YEARS, **CONTROLS, baseline="shared", recovery=True)
    net = result.tables["recovery"].query("group == 'net'")
    assert net["typical_ratio"].notna().all()
    assert net[["low", "typical_ratio_low"]].isna().all(axis=None)
    assert "not judged" in result.verdicts["recovery"].detail


def test_without_replicates_a_recovery_has_the_headlines_interval_from_samples():
    frames = [catch("cod", period) for period in ("before", "after", "later")]
    result = analyse(*frames, **PERIODS, only="cod", recovery=True)
    after = result.tables["recovery"].query("label == 'after'").iloc[0]
    assert after["low"] == result.tables["cases"].loc[0, "weight_ratio_low"]
    assert "samples taken as independent" in result.verdicts["recovery"].detail
