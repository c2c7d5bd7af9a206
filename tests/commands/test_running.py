from dataclasses import replace

import pytest

import commands.running
from analysis.results import Result
from commands.running import source_and_choices
from service.analyses.steps import Analysis

QUICK = ["--replicas", "99", "--json"]


def sites(outcome):
    return [row["site"] for row in outcome.json["tables"]["fits"]]


def guesses(outcome):
    return [note for note in outcome.json["notes"] if "guessed" in note]


def test_with_no_column_option_roles_are_guessed_and_reported(catchlight, fish):
    outcome = catchlight("growth", "fish.csv", *QUICK)
    assert sorted(sites(outcome)) == ["all", "north", "south"]
    (note,) = guesses(outcome)
    assert all(f"{role} = {role}" in note for role in ("age", "length", "site"))


@pytest.mark.slow
def test_once_the_needed_columns_are_named_only_those_named_count(catchlight, fish):
    outcome = catchlight("growth", "fish.csv", "--age", "AGE", "--length", " Length", *QUICK)
    assert sites(outcome) == ["all"]
    assert guesses(outcome) == []
    partly = catchlight("growth", "fish.csv", "--age", "age", *QUICK)
    assert guesses(partly) == ["Columns guessed from the headers: length = length; site = site."]
    assert "--length" in catchlight("growth", "fish.csv", "--age", "length").complaint


@pytest.mark.slow
def test_the_seed_decides_the_simulation_and_the_cores_do_not(catchlight, fish, monkeypatch):
    def bands(cores, *words):
        monkeypatch.setenv("CATCHLIGHT_CORES", cores)
        return catchlight("growth", "fish.csv", *QUICK, *words).json["tables"]["bands"]

    assert bands("1") == bands("2") != bands("2", "--seed", "2")


def test_the_configured_limits_apply(catchlight, fish, monkeypatch):
    monkeypatch.setenv("CATCHLIGHT_MAX_ROWS", "50")
    assert "50" in catchlight("growth", "fish.csv").complaint


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({}, {"age": "age", "site": "site", "curve": "gompertz"}),
        ({"curve": "logistic"}, {"age": "age", "site": "site", "curve": "logistic"}),
        ({"length": "length"}, {"age": "age", "site": None, "curve": "gompertz"}),
        ({"age": "", "curve": ""}, {"age": None, "site": "site", "curve": "vbgf"}),
    ],
)
def test_presets_then_guesses_then_what_is_given(fish, tmp_path, monkeypatch, given, expected):
    monkeypatch.setattr("service.choices.guess_roles", lambda survey, analysis: {"site": "site"})
    read = commands.running.read_survey
    presets = {"growth": {"age": "age", "length": "length", "curve": "gompertz"}}
    monkeypatch.setattr(
        "commands.running.read_survey", lambda *a, **k: replace(read(*a, **k), presets=presets)
    )
    monkeypatch.setattr(Analysis, "run", lambda *_: Result())
    settings = commands.running.run_analysis(
        "growth", *source_and_choices(tmp_path / "fish.csv", given)
    ).settings
    assert settings.model_dump(include=set(expected)) == expected


def test_lookup_tables_and_read_options_reach_the_reader(catchlight, fish, tmp_path):
    (tmp_path / "sites.csv").write_text("name,coast\nnorth,Arctic\nsouth,Baltic\n")
    roles = ["--age", "age", "--length", "length", "--site", "coast"]
    outcome = catchlight("growth", "fish.csv", "--join", "sites.csv", "--on", "site=name", *roles, *QUICK)
    assert sorted(sites(outcome)) == ["Arctic", "Baltic", "all"]
