"""Agencies' layouts, on small simulated files in their shapes."""

import shlex

import numpy as np
import pandas as pd
import pytest

import catchlight
from commands.running import run_analysis, source_and_choices
from components.exports.repeat import command_line
from surveys.agencies.listing import TableLayout, agencies
from surveys.filters import condition_column
from surveys.layout import KINDS
from surveys.model.clock import parse_clock
from surveys.read import read_survey
from surveys.units import conversion, unit_symbol
from tests.support.shared import ROOT
from tests.surveys.files import numbers, read, refusal

RNG, PLACE = np.random.default_rng(5), np.arange(160)
SUMMER, VALID = PLACE >= 64, PLACE % 10 > 0
LOCAL = pd.Timestamp("2021-03-01") + pd.to_timedelta(3 * PLACE + 0.5 + SUMMER * 24 * 120, unit="h")
SETS = pd.DataFrame({"MISSION": np.where(SUMMER, "X2", "X1"), "SETNO": PLACE % 100, "SDATE": LOCAL}).assign(
    STRAT=440 + PLACE % 2,
    SLAT=4430.0,
    SLONG=6330.0,
    AREA=450 + PLACE % 3,
    DIST=2.0,
    TYPE=np.where(VALID, 1, 3),
)
COUNT = np.where(VALID, RNG.poisson(np.where(abs(LOCAL.hour - 12) < 6, 90, 30) * (1 + PLACE % 2)), 5000)
CATCH = SETS[["MISSION", "SETNO"]].assign(
    SPEC=11, TOTNO=COUNT, TOTWGT=(COUNT * RNG.gamma(50, 0.01, 160)).round(2)
)
FISH = SETS.loc[PLACE.repeat(3), ["MISSION", "SETNO"]].assign(SPEC=11, age=RNG.integers(1, 10, 480))
FISH["length"] = (60 * (1 - np.exp(-0.3 * FISH["age"])) * RNG.normal(1, 0.05, 480)).round(1)
NAMED = {"count": "TOTNO", "date": "SDATE", "lon": "SLONG", "clock": "utc"}


@pytest.fixture
def maritimes(tmp_path):
    frames = {
        "sets": SETS.assign(SDATE=LOCAL.strftime("%Y-%m-%dT%H:%MZ")),
        "catch": CATCH,
        "fish": FISH,
        "strata": pd.DataFrame({"STRAT": [440, 441], "AREA": [900, 100]}),
    }
    for name, frame in frames.items():
        frame.to_csv(tmp_path / f"{name}.csv", index=False)
    return [tmp_path / f"{name}.csv" for name in frames]


def cycle(files, **options):
    return catchlight.diurnal(files, replicas=99, **options)


@pytest.mark.parametrize("layout", agencies())
def test_each_layout_is_sound_and_in_the_manual(layout):
    agency, manual = agencies()[layout], (ROOT / "docs" / "layouts.md").read_text(encoding="utf-8")
    assert f"| `{layout}` |" in manual
    assert [
        name for name in [*type(agency).model_fields, *TableLayout.model_fields] if f"`{name}`" not in manual
    ] == []
    for table in agency.table:
        assert table.kind in ("", *KINDS)
        assert all(
            unit_symbol(unit.replace("²", "2")) == unit or conversion(unit, "m")
            for unit in table.units.values()
        )
        assert all(map(parse_clock, table.local_times.values()))
        assert all(map(condition_column, [*agency.valid, *table.measures.values()]))


def test_a_layout_gives_the_agency_s_index_with_no_options_but_the_season(maritimes):
    question = refusal(lambda: cycle(maritimes), "several seasons")
    assert (question.setting, list(question.answers)) == ("seasons", ["Summer", "Spring", "Summer,Spring"])
    result = cycle(maritimes, seasons="Summer")
    means = pd.Series(COUNT / 2)[VALID & SUMMER].groupby(SETS["STRAT"]).mean()
    (index,) = result.tables["index"].itertuples()
    assert (index.hauls, index.unadjusted) == ((VALID & SUMMER).sum(), pytest.approx(means @ [0.9, 0.1]))
    # Only with west negative, and the times local, is day three times night.
    assert result.tables["curve"]["day_night_ratio"][0] == pytest.approx(3, rel=0.2)
    assert cycle(maritimes, seasons="Summer,Spring").tables["index"]["hauls"][0] == VALID.sum()


def test_valid_hauls_apply_to_every_analysis_and_can_be_undone(maritimes):
    def used(**options):
        results = (
            cycle(maritimes, seasons="Summer,Spring", **options).tables["data"]["hauls"],
            catchlight.weights(maritimes, sets=99, **options).tables["cases"]["n"],
            catchlight.growth(maritimes, replicas=99, **options).tables["fits"]["n"] / 3,
        )
        return [each.iloc[-1] for each in results]

    assert used() == [VALID.sum()] * 3
    assert used(undo="valid-hauls") == [len(PLACE)] * 3
    survey = read_survey(source_and_choices(maritimes, {})[0])
    set_aside = {each.file: each.rows for each in survey.log.decisions if each.rule == "valid-hauls"}
    assert (survey.facts["Layout"], set_aside) == (
        "DFO Maritimes",
        {"sets.csv": 16, "catch.csv": 16, "fish.csv": 48},
    )
    assert read_survey(source_and_choices(maritimes[:3], {"undo": "layout"})[0]).agency is None


def test_a_layout_is_the_same_for_a_haul_file_named_by_its_flag_and_for_one_flat_table(maritimes):
    sets, catch = maritimes[:2]
    flat = pd.read_csv(catch).merge(pd.read_csv(sets))
    curves = [
        cycle(files, seasons="Summer", **more).tables["curve"][["n", "d"]].iloc[0].tolist()
        for files, more in (([sets, catch], {}), (catch, {"hauls": sets}), (flat, {}))
    ]
    assert curves == [pytest.approx(curves[0])] * 3


def test_a_command_that_names_its_columns_is_only_warned_unless_it_names_the_layout(maritimes):
    plain, laid_out = (cycle(maritimes[:2], **NAMED, **more) for more in ({}, {"layout": "dfo-maritimes"}))
    assert [each.tables["data"]["hauls"][0] for each in (plain, laid_out)] == [len(PLACE), VALID.sum()]
    assert "--layout dfo-maritimes" in plain.checks["layout"].text
    assert "layout" not in laid_out.checks
    assert refusal(lambda: cycle(maritimes, layout="dfo"), "dfo-maritimes").setting == "layout"


def test_the_repeat_command_keeps_the_layout(maritimes):
    finished = run_analysis("diurnal", *source_and_choices(maritimes, {"seasons": "Summer", "replicas": 99}))
    words = shlex.split(command_line("diurnal", finished.source, finished.settings, shell="posix"))
    assert words[words.index("--layout") + 1] == "dfo-maritimes"


def test_catches_of_failed_hauls_are_set_aside_though_those_hauls_have_their_own_table(tmp_path):
    hauls = SETS[["SDATE"]].assign(HAULJOIN=PLACE, HAUL=PLACE, START_LONGITUDE=170, HAUL_TYPE=3)
    hauls["PERFORMANCE"] = np.where(VALID, 1.1, -2.4)
    frames = {"haul": hauls[VALID], "other": hauls[~VALID]}
    frames["catch"] = hauls[["HAULJOIN", "HAUL"]].assign(
        SPECIES_CODE=21720, NUMBER_FISH=COUNT, WEIGHT=CATCH["TOTWGT"]
    )
    for name, frame in frames.items():
        frame.to_csv(tmp_path / name, index=False)
    result = catchlight.weights([tmp_path / name for name in frames], sets=99)
    mean = CATCH["TOTWGT"][VALID].sum() / COUNT[VALID].sum()
    assert result.tables["cases"]["mean_before"][0] == pytest.approx(mean)
    assert "kg" in result.units.values()


def test_a_length_of_another_kind_is_missing_by_its_sample_s_word(tmp_path):
    samples = pd.DataFrame(
        {"serialnumber": 1, "catchsampleid": [1, 2, 3], "commonname": "torsk", "catchcount": 40}
    )
    samples["lengthmeasurement"] = ["E", "B", ""]
    fish = samples.loc[[0, 0, 1, 1, 2], ["serialnumber", "catchsampleid"]]
    fish = fish.assign(specimenid=[1, 2, 1, 2, 1], length=[0.5, 0.6, 0.1, 0.2, 0.7], age=3)
    for name, frame in (("samples", samples), ("fish", fish)):
        frame.to_csv(tmp_path / name, index=False)
    for undo, lengths in (((), [0.5, 0.6, None, None, 0.7]), ("other-measure", [0.5, 0.6, 0.1, 0.2, 0.7])):
        survey = read_survey(source_and_choices([tmp_path / "samples", tmp_path / "fish"], {"undo": undo})[0])
        assert (numbers(survey.specimens, "length"), survey.specimens.unit("length")) == (lengths, "m")


@pytest.mark.parametrize("saved", [{}, {"sep": ";", "decimal": ","}])
def test_a_catch_given_only_as_a_rate_is_multiplied_by_its_effort(tmp_path, saved):
    rows = pd.DataFrame({"haul_id": [1, 2, 3], "accepted_name": "Gadus morhua", "area_swept": 0.25})
    text = rows.assign(num=[0, 7.5, 0], num_cpua=[10.5, 99, 0]).to_csv(index=False, **saved)
    assert numbers(read(tmp_path, text).table, "num") == [2.625, 7.5, 0]
    assert numbers(read(tmp_path, text, undo="amount-from-rate").table, "num") == [0, 7.5, 0]


def test_any_stratified_index_asks_before_it_pools_seasons_and_gears_are_named():
    hauls = pd.DataFrame({"haul": PLACE, "datetime": LOCAL, "lon": 0.5, "count": COUNT % 200})
    hauls = hauls.assign(
        season=np.where(SUMMER, "July", "March"), gear=np.where(PLACE % 7, "GOV", "Campelen")
    )
    assert "The gears Campelen and GOV are pooled." in cycle(hauls, clock="utc").verdicts["headline"].design
    assert "gears" not in cycle(hauls, clock="utc", where="gear=GOV").verdicts["headline"].design

    hauls = hauls.assign(stratum=PLACE % 2, stratum_area=100 + 50 * (PLACE % 2))
    assert refusal(lambda: cycle(hauls, clock="utc")).setting == "seasons"
    named = {name: name for name in ("count", "lon", "season", "stratum", "stratum_area")}
    assert "pooled_seasons" in cycle(hauls, clock="utc", date="datetime", **named).checks
