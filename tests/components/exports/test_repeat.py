import json
import os
import shlex
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.diurnal.settings import DiurnalSettings
from analysis.growth.settings import GrowthSettings
from commands.json_output import rows
from commands.running import run_analysis, source_and_choices
from components.exports.contents import repeat_command
from components.exports.repeat import command_line, for_each_shell, spelled
from surveys.filters import condition
from surveys.options import NamedFile, Source

FISH = Source(NamedFile(Path("stored/3fa9"), "fish.csv"))


def assert_repeats(record):
    """Runs the command in a real shell."""
    done = subprocess.run(
        ["sh", "-c", repeat_command(record) + " --json"],
        cwd=record.source.file.path.parent,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    again = json.loads(done.stdout)
    assert again["settings"] == record.settings.model_dump(mode="json")
    assert again["tables"] == {name: rows(table) for name, table in record.result.tables.items()}


@pytest.mark.slow
def test_the_command_repeats_each_analysis_though_catchlight_is_not_on_the_path(record, monkeypatch):
    monkeypatch.setenv("PATH", os.defpath)
    assert_repeats(record)


@pytest.mark.slow
def test_quotes_spaces_dashes_and_commas_survive_with_joins_and_read_options(tmp_path):
    names = ['O\'Neil "deep"', "-5, $HOME `x`", "left out"]
    age = np.tile(np.arange(1, 11), 9)
    length = (50 * (1 - np.exp(-0.3 * age)) + np.random.default_rng(1).normal(0, 1, 90)).round(1)
    length[0] = 777
    fish = pd.DataFrame({"code": np.repeat([1, 2, 3], 30), "--age": age, "fish's length, cm": length})
    fish.to_csv(tmp_path / "-my fish.csv", index=False, sep=";")
    pd.DataFrame({"id": [1, 2, 3], "site name": names}).to_csv(
        tmp_path / "-it's sites.csv", index=False, sep=";"
    )
    options = {
        "join": [tmp_path / "-it's sites.csv"],
        "on": "code=id",
        "missing": "777",
        "age": "--age",
        "length": "fish's length, cm",
        "site": "site name",
        "where": condition("site name", names[:2]),
        "t0": "0",
        "replicas": 99,
    }
    record = run_analysis("growth", *source_and_choices(tmp_path / "-my fish.csv", options))
    assert record.result.tables["fits"].set_index("site")["n"].to_dict() == {
        names[0]: 29,
        names[1]: 30,
        "all": 59,
    }
    assert_repeats(record)


def test_files_go_by_their_names_and_the_seed_is_always_stated():
    source = Source(FISH.file, hauls=NamedFile(Path("stored/77"), "sets.csv"))
    settings = GrowthSettings(age="a", length="l", diagonal=True, random="linf,k")
    assert command_line("growth", source, settings, shell="posix") == (
        "catchlight growth fish.csv --hauls sets.csv --age a --length l --random linf,k --diagonal --seed 1"
    )


def test_a_preset_that_the_user_undid_is_undone():
    presets = {"age": "a", "site": "Area", "curve": "gompertz", "where": ("Sex=F",)}
    command = command_line(
        "growth", FISH, GrowthSettings(age="a", length="l"), shell="posix", presets=presets
    )
    assert all(part in command for part in (" --site= ", " --curve vbgf ", " --where= "))


def test_a_comma_in_one_of_several_column_names_survives():
    settings = DiurnalSettings(haul=("Cruise, leg", 'Set "no"'))
    words = shlex.split(command_line("diurnal", FISH, settings, shell="posix"))
    assert DiurnalSettings.parse({"haul": [words[words.index("--haul") + 1]]}) == settings


def test_powershell_quoting():
    settings = GrowthSettings(age="O'Neil’s $age", length="-l", site="007", where=("x=1,2",))
    assert command_line("growth", FISH, settings, shell="powershell") == (
        "catchlight growth fish.csv --age 'O''Neil’’s $age' '--length=-l' "
        "--site '007' --where 'x=1,2' --seed 1"
    )


@given(st.text(min_size=1))
def test_any_label_survives_a_posix_shell(label):
    settings = GrowthSettings.model_construct(only=label)
    words = shlex.split(command_line("growth", FISH, settings, shell="posix"))[3:-2]
    assert words == ([f"--only={label}"] if label.startswith("-") else ["--only", label])


def version_by(command):
    return subprocess.run(["sh", "-c", command], capture_output=True, text=True, check=True).stdout


@pytest.mark.slow
def test_a_copy_that_was_never_installed_is_started_through_its_python(monkeypatch, tmp_path):
    monkeypatch.setattr("sysconfig.get_path", lambda name: str(tmp_path))
    command = spelled(["--version"])
    assert command.endswith("cli.py --version")
    assert version_by(command).startswith("catchlight ")


def test_the_path_leaves_out_the_users_name_and_a_servers_is_not_given(monkeypatch, tmp_path):
    program = tmp_path / "anna" / "my copy" / "catchlight"
    program.parent.mkdir(parents=True)
    program.write_text("#!/bin/sh\necho mine $1")
    program.chmod(0o755)
    monkeypatch.setattr("sysconfig.get_path", lambda name: str(program.parent))
    monkeypatch.setenv("HOME", str(tmp_path / "anna"))
    (command,) = for_each_shell(lambda shell: spelled(["--version"], shell))
    assert (command, version_by(command)) == ("~/'my copy/catchlight' --version", "mine --version\n")
    monkeypatch.setattr("components.exports.repeat.OWN_SHELL", "powershell")
    assert spelled(["a b"], "powershell") == "& (Join-Path $HOME 'my copy/catchlight') 'a b'"
    monkeypatch.setenv("CATCHLIGHT_PASSWORD", "x")
    assert spelled(["a b"], "powershell") == "catchlight 'a b'"
