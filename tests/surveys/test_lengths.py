"""A table of lengths, raised to each catch. The tables are small, so the right numbers are known."""

import numpy as np
import pandas as pd
import pytest

from analysis.diurnal.lengths import LengthGroup
from components.catalogue import analysis_named
from service.choices import completed_choices
from surveys.options import ReadOptions, Source
from surveys.read import read_survey
from tests.surveys.files import refusal, saved
from tests.surveys.savers import text

HAULS = pd.DataFrame(
    {"haul": range(1, 7), "datetime": [f"2020-06-13 {4 * n:02}:30" for n in range(6)], "lon": 0.5}
).assign(bank=["west"] * 2 + ["east"] * 4)
# Cod were not measured in haul 5, and haul 6 caught nothing.
CATCH = pd.DataFrame(
    [(haul, name, count) for haul, count in enumerate([4, 40, 100, 13, 7], 1) for name in ("Cod", "Ling")],
    columns=["haul", "species", "count"],
)
MEASURED = [(1, 10, 1), (1, 30, 3), (2, 10, 3), (2, 30, 1), (3, 10, 1), (3, 30, 4), (4, 10, 2), (4, 30, 1)]
LENGTHS = pd.DataFrame(MEASURED, columns=["haul", "length_cm", "frequency"]).assign(species="Cod")
LENGTHS = pd.concat([LENGTHS, LENGTHS.assign(species="Ling", length_cm=LENGTHS["length_cm"] + 50)])
AGED = pd.DataFrame({"haul": [1, 1, 3, 3], "species": "Cod", "length_cm": [10, 30] * 2, "age": [1, 3, 1, 4]})
SMALL = [1, 30, 20, 26 / 3, np.nan, 0]


def survey_of(folder, undo=(), **changed):
    frames = {"hauls": HAULS, "catch": CATCH, "lengths": LENGTHS} | changed
    first, *others = (saved(folder, text(frame), name) for name, frame in frames.items() if frame is not None)
    return read_survey(Source(first, others=tuple(others), options=ReadOptions(undo=undo)))


def tidied(name, survey, **given):
    analysis, given = (
        analysis_named(name),
        {"only": "Cod", **({"clock": "utc"} if name == "diurnal" else {}), **given},
    )
    settings = analysis.settings.parse(completed_choices(name, survey, given, guess=True))
    return analysis.steps[0].tidier(survey, settings)


def counts(survey, lengths="0..19", **given):
    return pytest.approx(
        tidied("diurnal", survey, **given).counts(LengthGroup.parse(lengths)).tolist(), nan_ok=True
    )


def weights(survey, **given):
    return pytest.approx(
        tidied("growth", survey, **{"site": None, "length_class": 1} | given).rows["weight"].tolist()
    )


def test_each_catch_is_divided_as_its_sample_is_and_one_with_no_sample_is_unknown(tmp_path):
    survey = survey_of(tmp_path)
    assert counts(survey) == SMALL
    assert counts(survey, "0..69", only="Ling") == SMALL
    assert counts(survey, where=["bank=east"]) == SMALL[2:]


def test_the_counts_of_all_lengths_are_exactly_those_of_the_catches(tmp_path):
    assert tidied("diurnal", survey_of(tmp_path)).counts(LengthGroup()).tolist() == [4, 40, 100, 13, 7, 0]


def test_raising_is_a_decision_of_the_analyses_that_use_it_and_can_be_undone(tmp_path):
    survey = survey_of(tmp_path, aged=AGED)
    (decision,) = survey.log.decisions
    assert (decision.rule, decision.lines[0], decision.before, decision.after) == (
        "raised-lengths",
        4,
        "3",
        "30",
    )
    assert tidied("diurnal", survey).decisions == tidied("growth", survey).decisions == (decision,)
    assert tidied("diurnal", survey, length=None).decisions == ()
    assert (
        tidied("growth", survey, ageing="random").decisions
        == survey.log_for("weights").as_result().decisions
        == ()
    )

    undone = survey_of(tmp_path, "raised-lengths", aged=AGED)
    assert (undone.log.decisions, tidied("diurnal", undone).has_length_column) == ((), False)
    assert weights(undone) == [3.5, 4.5] * 2


def test_aged_fish_stand_for_the_catch_of_their_length_by_default(tmp_path):
    small = np.nansum(SMALL)
    assert weights(survey_of(tmp_path, aged=AGED)) == [small / 2, (157 - small) / 2] * 2


def test_a_site_or_a_filter_of_hauls_has_the_lengths_of_its_own_hauls(tmp_path):
    survey, east = survey_of(tmp_path, aged=AGED), [20 + 26 / 3, 80 + 13 / 3]
    assert weights(survey, site="bank") == [31, 13, *east]
    assert weights(survey, where=["bank=east"]) == east
    assert weights(survey, site="bank", sites=["west"]) == [31, 13]


@pytest.mark.parametrize(
    "columns", [{"factor": lambda f: f}, {"all_kg": lambda f: 3 * f, "taken_kg": lambda f: 3}]
)
def test_sizes_that_were_sampled_apart_are_raised_apart(tmp_path, columns):
    factor = np.where(LENGTHS["length_cm"] % 50 == 10, 10, 1)
    totals = (LENGTHS["frequency"] * factor).groupby([LENGTHS["haul"], LENGTHS["species"]]).sum()
    lengths = LENGTHS.assign(depth=55, **{name: make(factor) for name, make in columns.items()})
    assert counts(survey_of(tmp_path, lengths=lengths, catch=totals.reset_index(name="count"))) == [
        10,
        30,
        10,
        20,
        0,
        0,
    ]


def test_a_catch_sorted_into_parts_has_each_part_raised_by_its_own_sample(tmp_path):
    lengths = LENGTHS.assign(part=np.where(LENGTHS["length_cm"] % 50 == 10, "small", "large"))
    catch = pd.concat([CATCH.assign(part="small"), CATCH.assign(part="large", count=4)])
    assert counts(survey_of(tmp_path, lengths=lengths, catch=catch)) == [4, 40, 100, 13, np.nan, 0]
    # Lengths that do not name their part are those of the whole catch.
    assert counts(survey_of(tmp_path, catch=catch)) == [2, 33, 20.8, 34 / 3, np.nan, 0]


def test_lengths_of_several_species_never_go_to_a_catch_that_names_none(tmp_path):
    survey = survey_of(tmp_path, catch=CATCH[CATCH["species"] == "Cod"].drop(columns="species"))
    assert not tidied("diurnal", survey, only=None).has_length_column


@pytest.mark.parametrize(("said", "used"), [("n_measured", True), ("n_otoliths", False)])
def test_specimens_give_lengths_only_if_the_catches_show_that_they_are_all_the_measured(tmp_path, said, used):
    fish = LENGTHS.reset_index(drop=True).pipe(lambda rows: rows.loc[rows.index.repeat(rows["frequency"])])
    fish = fish.drop(columns="frequency").assign(age=np.where(np.arange(len(fish)) % 4, np.nan, 2))
    catch = CATCH.join(fish.groupby(["haul", "species"]).size().rename(said), on=["haul", "species"])
    survey = survey_of(tmp_path, catch=catch, lengths=None, fish=fish)
    assert (tidied("diurnal", survey).has_length_column, "growth" in survey.presets) == (used, used)
    assert not used or counts(survey) == SMALL


def test_lengths_too_long_to_be_cm_are_mm_unless_that_is_undone(tmp_path):
    lengths = LENGTHS.assign(length=10 * LENGTHS["length_cm"] + LENGTHS["haul"]).drop(columns="length_cm")
    survey = survey_of(tmp_path, lengths=lengths)
    assert counts(survey) == SMALL
    assert "lengths-in-mm" in [each.rule for each in tidied("diurnal", survey).decisions]
    assert counts(survey_of(tmp_path, "lengths-in-mm", lengths=lengths)) == [0, 0, 0, 0, np.nan, 0]
    assert counts(survey, "0..199", length_unit="cm") == SMALL


def test_a_stray_length_is_listed_and_stops_nothing(tmp_path):
    stray = pd.DataFrame([{"haul": 1, "length_cm": "lost", "frequency": 5, "species": "Cod"}])
    data = tidied("diurnal", survey_of(tmp_path, lengths=pd.concat([LENGTHS, stray])))
    assert data.counts(LengthGroup.parse("0..19")).tolist() == pytest.approx(SMALL, nan_ok=True)
    assert data.left_out[["file", "line"]].to_numpy().tolist() == [["lengths", 18]]


def test_a_length_column_that_no_table_has_is_refused(tmp_path):
    refusal(lambda: tidied("diurnal", survey_of(tmp_path), length="size"), "no column “size”")


def test_small_fish_below_all_the_aged_are_not_widened_into_their_class(tmp_path):
    lengths = pd.DataFrame({"haul": 1, "species": "Cod", "length_cm": range(10, 70)})
    lengths["frequency"] = np.where(lengths["length_cm"] < 13, 1000, 2)
    aged = lengths[3:].drop(columns="frequency").assign(age=lambda rows: rows["length_cm"] // 10)
    data = tidied("growth", survey_of(tmp_path, lengths=lengths, aged=aged))
    assert (set(data.rows["weight"].round(6)), data.design.by_length.missed_classes) == ({2}, (10, 11, 12))
