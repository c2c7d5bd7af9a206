from typing import Annotated, Literal

import pytest
import typer
from pydantic import Field
from typer.testing import CliRunner

from analysis.settings import CommaList, Role, Settings
from commands.flags import flags_of, with_flags
from components.catalogue import CATALOGUE, NAMES, analysis_named
from surveys.options import ReadOptions


class Trial(Settings):
    mesh: Annotated[str | None, Role("Mesh")] = Field(None, description="The mesh [mm] column.")
    gear: CommaList = Field((), description="Gears.")
    kind: Literal["otter", "beam", "dredge"] | None = Field(None, description="The kind.")
    door_spread: float = Field(1.5, description="Metres.")
    wet: bool = Field(False, description="Wet.")
    sorted: bool = Field(True, description="Sorted.")


def invoke(*words):
    parsed = []
    app = typer.Typer(add_completion=False, rich_markup_mode="rich")
    app.command()(with_flags(lambda **given: parsed.append(Trial.parse(given)), flags_of(Trial, "Settings")))
    outcome = CliRunner().invoke(app, words, catch_exceptions=False, env={"COLUMNS": "200"})
    return parsed[0] if parsed else outcome.output


def test_no_flags_give_the_defaults():
    assert invoke() == Trial()


def test_each_kind_of_field_has_a_flag():
    words = "--mesh 007 --gear a,b --gear c --kind beam --door-spread -2 --wet --no-sorted --where x=1,2"
    assert invoke(*words.split()) == Trial(
        mesh="007",
        gear=("a", "b", "c"),
        kind="beam",
        door_spread=-2,
        wet=True,
        sorted=False,
        where=("x=1,2",),
    )


def test_help_gives_descriptions_choices_and_defaults_with_roles_apart():
    roles, _, others = invoke("--help").partition("Columns")[2].partition("Settings")
    assert "The mesh [mm] column." in roles
    assert "--gear" not in roles
    assert "otter, beam, dredge" in others
    assert "Default: 1.5." in others


@pytest.mark.parametrize("name", NAMES)
def test_each_setting_has_a_name_of_its_own_and_a_description(name):
    fields = CATALOGUE[name].settings.model_fields
    assert CATALOGUE[name].settings is analysis_named(name).settings
    assert not fields.keys() & {*ReadOptions.model_fields, "file", "join", "hauls", "json", "out", "help"}
    assert all(field.description for field in fields.values())
