"""Each rule leaves a record, and can be undone. The survey is simulated, so the right answers are known."""

import numpy as np
import pandas as pd
import pytest

import catchlight
from surveys.rules import RULES
from tests.support.shared import ROOT

HAULS, RNG = 96, np.random.default_rng(3)
PLACE = np.arange(HAULS)
SETS = pd.DataFrame(
    {
        "haul": PLACE,
        "date": [f"{2020 + n // 48}-03-{1 + n % 48 // 8:02}" for n in PLACE],
        "time": [f"{n % 8 * 3:02}:30" for n in PLACE],
        "lon": RNG.uniform(20, 21, HAULS).round(3),
        "lat": RNG.uniform(56, 57, HAULS).round(3),
        "depth": RNG.integers(50, 90, HAULS),
        "duration": RNG.choice([24, 30, 36], HAULS),
    }
)
CATCH = SETS.assign(count=RNG.integers(12, 60, HAULS))
FISH = SETS.loc[PLACE.repeat(8)].assign(age=np.tile(range(1, 9), HAULS), count=1).reset_index(drop=True)
FISH["length_cm"] = (60 * (1 - np.exp(-0.3 * FISH["age"])) * RNG.normal(1, 0.04, len(FISH))).round(1)
WEIGHED = FISH.assign(weight_g=(0.01 * FISH["length_cm"] ** 3 * (1 + FISH.index % 5 / 50)).round(1))
CAUGHT, EARLY = CATCH["count"].sum(), PLACE < 48


def cycle(table, **options):
    return catchlight.diurnal(table, clock="utc", replicas=99, **options)


def curve(table, **options):
    return catchlight.growth(table, replicas=99, **options)


def value(table, column, row=0):
    return lambda result: pytest.approx(result.tables[table][column].iloc[row], rel=1e-6)


caught, hauls, depth = value("data", "caught"), value("data", "hauls"), value("years", "mean_depth")
ratio, animals = value("curve", "d"), value("fits", "n", row=-1)


def changed(table, column, rows, values):
    return table.assign(**{column: table[column].mask(rows, values)})


def packed(degrees):
    return (degrees // 1 * 100 + degrees % 1 * 60).round(4)


# For each rule: the analysis, a file that needs the rule, the sound file, a measure, and further options.
CASES = {
    "total-row": (
        cycle,
        pd.concat([CATCH, pd.DataFrame([{"haul": "Total", "count": CAUGHT}])]),
        CATCH,
        caught,
        {},
    ),
    "label-spelling": (
        cycle,
        CATCH.assign(species=np.where(PLACE % 4, "Cod", "COD")),
        CATCH.assign(species="Cod"),
        caught,
        {"only": "Cod"},
    ),
    "packed-position": (
        cycle,
        CATCH.assign(lon=packed(CATCH["lon"]), lat=packed(CATCH["lat"])),
        CATCH,
        ratio,
        {},
    ),
    "genus-and-species": (
        cycle,
        CATCH.assign(genus=np.where(EARLY, "Raja", "Mullus"), species="minor"),
        CATCH.assign(species=np.where(EARLY, "Raja minor", "Mullus minor")),
        caught,
        {"only": "Raja minor"},
    ),
    "missing-code": (
        cycle,
        changed(CATCH, "depth", PLACE == 3, -9),
        changed(CATCH, "depth", PLACE == 3, np.nan),
        depth,
        {},
    ),
    "no-group": (
        curve,
        FISH.assign(sex=np.where(FISH["haul"] % 3, "F", "U")),
        FISH[FISH["haul"] % 3 > 0].assign(sex="F"),
        animals,
        {"site": "sex"},
    ),
    "repeated-animal": (
        curve,
        FISH.assign(fish_id=FISH.index)
        .loc[FISH.index.repeat(FISH["age"])]
        .pipe(lambda t: t.assign(radius=range(len(t)))),
        FISH,
        animals,
        {},
    ),
    "repeated-total": (cycle, FISH.assign(count=CATCH["count"].repeat(8).to_numpy()), CATCH, caught, {}),
    "already-a-rate": (
        cycle,
        CATCH.rename(columns={"count": "cpue"}),
        CATCH.assign(duration=1),
        ratio,
        {"effort": "duration"},
    ),
    "weight-slip": (
        curve,
        changed(WEIGHED, "weight_g", WEIGHED.index == 5, WEIGHED["weight_g"] * 10),
        WEIGHED.drop(index=5),
        value("length_weight", "b"),
        {},
    ),
    "tenfold-length": (
        cycle,
        changed(FISH, "length_cm", FISH["haul"] < 20, (FISH["length_cm"] * 10).round()),
        FISH,
        caught,
        {"lengths": "45.."},
    ),
    "lengths-in-metres": (
        cycle,
        FISH.assign(length=(FISH["length_cm"] / 100).round(3)).drop(columns="length_cm"),
        FISH,
        caught,
        {"lengths": "45.."},
    ),
    "untimed-year": (cycle, changed(CATCH, "time", EARLY, "00:00"), CATCH[~EARLY], hauls, {}),
    "position-code": (
        cycle,
        changed(changed(CATCH, "lon", PLACE == 3, 0), "lat", PLACE == 3, 0),
        CATCH[PLACE != 3],
        hauls,
        {},
    ),
    "hemisphere-in-header": (
        cycle,
        CATCH.rename(columns={"lon": "lon_west"}),
        CATCH.assign(lon=-CATCH["lon"]),
        ratio,
        {},
    ),
    "over-midnight": (
        cycle,
        changed(CATCH, "duration", PLACE == 7, CATCH["duration"] - 1440),
        CATCH,
        ratio,
        {},
    ),
    "minutes-among-hours": (
        cycle,
        changed(CATCH, "duration", PLACE % 8 == 0, CATCH["duration"] / 60),
        CATCH,
        ratio,
        {},
    ),
    "lost-sign": (
        cycle,
        CATCH.assign(lon=np.where(PLACE % 7, -1, 1) * CATCH["lon"]),
        CATCH.assign(lon=-CATCH["lon"]),
        ratio,
        {},
    ),
    "depth-sign": (cycle, CATCH.assign(depth=-CATCH["depth"]), CATCH, depth, {}),
}
# These are tested with joins, lengths, species, layouts, DATRAS or the checks.
ELSEWHERE = {
    "running-number",
    "other-animals",
    "mixed-kinds",
    "already-there",
    "layout",
    "valid-hauls",
    "other-measure",
    "amount-from-rate",
    "unnamed-species",
    "loose-key",
    "raised-lengths",
    "lengths-in-mm",
    "hauls-without-catches",
    "double-beam",
    "sample-weight",
    "unweighed-zero",
    "weight-unit",
}


def test_every_rule_is_tested_and_in_the_manual():
    manual = (ROOT / "docs" / "data-formats.md").read_text(encoding="utf-8")
    assert {*CASES, *ELSEWHERE} == set(RULES)
    assert [rule for rule in RULES if f"| `{rule}` |" not in manual] == []


@pytest.mark.parametrize("rule", CASES)
def test_a_rule_gives_the_sound_files_answer_is_recorded_and_can_be_undone(rule):
    analyse, faulty, sound, measure, options = CASES[rule]
    mended, right = analyse(faulty, **options), analyse(sound, **options)
    assert measure(mended) == measure(right).expected
    (decision,) = mended.decisions
    assert (decision.rule, right.decisions) == (rule, ())
    assert decision.before != decision.after
    assert 2 <= decision.lines[0] <= len(faulty) + 1
    if rule in ("genus-and-species", "over-midnight"):
        # As written, the file cannot be analysed.
        with pytest.raises(catchlight.InputError):
            analyse(faulty, **options, undo=rule)
    else:
        undone = analyse(faulty, **options, undo=rule)
        assert rule not in [each.rule for each in undone.decisions]
        # A row of totals has no date, so it is then left out for that.
        assert (measure(undone) == measure(right).expected) == (rule == "total-row")


def test_a_decision_names_its_lines_and_shows_a_value_before_and_after():
    (decision,) = cycle(CASES["over-midnight"][1]).decisions
    minutes = CATCH["duration"][7]
    assert (decision.column, decision.rows, decision.lines) == ("duration", 1, (9,))
    assert (decision.before, decision.after) == (str(minutes - 1440), str(minutes))


def test_an_unknown_rule_is_refused_with_the_known_ones():
    with pytest.raises(catchlight.InputError, match=r"no rule “tenfold”.*tenfold-length"):
        cycle(CATCH, undo="tenfold")


def test_a_year_without_catch_rows_is_left_out_by_either_road(tmp_path):
    sets, catches = tmp_path / "sets.csv", tmp_path / "catch.csv"
    SETS.to_csv(sets, index=False)
    rows = CATCH[EARLY][["haul", "count"]].merge(
        pd.Series(["cod", "dab", "ling"], name="species"), how="cross"
    )
    rows.to_csv(catches, index=False)
    for files, options in (([catches, sets], {}), (catches, {"hauls": sets})):
        result = cycle(files, only="cod", **options)
        assert (hauls(result), [each.rule for each in result.decisions]) == (48, ["hauls-without-catches"])
        assert hauls(cycle(files, only="cod", undo="hauls-without-catches", **options)) == HAULS


@pytest.mark.parametrize(("measured", "decimals"), [(8, 3), (7, 2), (3, 1), (5, 6)])
def test_what_each_fish_was_raised_to_is_added_up(measured, decimals):
    fish = FISH[FISH["age"] <= measured]
    raised = (5 * CATCH["count"] + PLACE % 5).repeat(measured).to_numpy() / measured
    result = cycle(fish.assign(count=raised.round(decimals)))
    assert (caught(result), result.decisions) == (raised.round(decimals).sum(), ())


@pytest.mark.parametrize("header", ["count", "total_number"])
def test_a_total_that_was_standardised_to_the_tow_is_still_used_once(header):
    totals = (CATCH["count"] * RNG.uniform(0.9, 1.1, HAULS)).round(3 if header == "count" else 1)
    result = cycle(FISH.drop(columns="count").assign(**{header: totals.repeat(8).to_numpy()}))
    assert caught(result) == totals.sum()


def test_a_small_species_is_not_converted_to_the_size_of_a_large_one():
    small = FISH.assign(length_cm=FISH["length_cm"] / 10, art_x="goby")
    slips = changed(FISH, "length_cm", FISH["haul"] < 5, FISH["length_cm"] * 10).assign(art_x="cod")
    result = curve(pd.concat([small, slips]), age="age", length="length_cm", species="art_x", site="art_x")
    linf = result.tables["fits"].set_index("site")["linf"]
    assert [linf["cod"], linf["goby"]] == pytest.approx([60, 6], rel=0.02)
    assert [each.rows for each in result.decisions] == [40]


def test_lengths_to_be_aged_are_converted_to_the_curves_unit():
    fish = FISH.assign(other_mm=np.where(FISH.index == 0, 450, np.nan))
    ages = curve(fish, age="age", length="length_cm", unaged="other_mm").tables["ages"]
    assert ages["age"].tolist() == pytest.approx([-np.log(1 - 45 / 60) / 0.3], rel=0.02)


def test_a_stray_negative_depth_is_missing_and_does_not_make_the_codes_real():
    coded = changed(changed(CATCH, "depth", PLACE == 3, -1), "depth", PLACE == 5, -99)
    assert depth(cycle(coded)) == CATCH["depth"][EARLY].drop([3, 5]).mean()


def test_day_and_night_does_not_take_a_small_species_for_another_unit_though_it_adds_them_together():
    both = pd.concat(
        [FISH.assign(species="cod"), FISH.assign(species="goby", length_cm=FISH["length_cm"] / 10)]
    )
    result = cycle(both, species="", lengths="45..")
    assert (caught(result), result.decisions) == ((FISH["length_cm"] >= 45).sum(), ())
