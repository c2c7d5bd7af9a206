import html
import inspect
import json
import os
import pickle
import pydoc
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import catchlight
from commands.json_output import rows
from commands.program import run
from commands.signatures import stub
from components.catalogue import NAMES, analysis_named
from surveys.examples.listing import EXAMPLES
from surveys.options import ReadOptions
from tests.support.shared import ROOT


@pytest.fixture
def fish(tmp_path):
    path = tmp_path / "fish.csv"
    EXAMPLES["growth"].simulate().head(200).to_csv(path, index=False)
    return path


def test_each_analysis_is_a_public_function():
    assert set(catchlight.__all__) == {*NAMES, "summary", "InputError", "Result", "__version__"}


@pytest.mark.slow
def test_python_and_the_command_line_give_the_same_numbers(fish, capsys):
    result = catchlight.growth(fish, t0=0, replicas=99, seed=3, delimiter="comma", only=None)
    assert run(["growth", str(fish), "--t0", "0", "--replicas", "99", "--seed", "3", "--json"]) == 0
    assert {name: rows(table) for name, table in result.tables.items()} == json.loads(
        capsys.readouterr().out
    )["tables"]
    assert result.seed == 3


@pytest.mark.parametrize(
    ("options", "expected"),
    [({"colour": "red"}, "colour"), ({"replicas": 3}, "99"), ({"join": "absent.csv"}, "absent.csv")],
)
def test_bad_input_raises_our_own_error(fish, options, expected):
    with pytest.raises(catchlight.InputError, match=expected):
        catchlight.growth(fish, **options)


@pytest.fixture(scope="module")
def corals():
    return EXAMPLES["growth"].simulate().head(200)


@pytest.fixture(scope="module")
def result(corals):
    labelled = corals.assign(site=corals["site"].replace({"Elba": "<img src=x>"}))
    # Two sites with young animals alone, so that a check warns.
    young = labelled[~labelled["site"].isin(["Genova", "<img src=x>"]) | (labelled["age_years"] < 5)]
    return catchlight.growth(young, replicas=99)


def assert_same_tables(one, other):
    assert list(one.tables) == list(other.tables) != []
    for name, table in one.tables.items():
        pd.testing.assert_frame_equal(table, other.tables[name])


@pytest.mark.slow
@pytest.mark.parametrize(
    "reshaped",
    [
        lambda frame: frame,
        lambda frame: frame.set_index(["species", "site"]),
        lambda frame: frame.set_index("site", drop=False),
        lambda frame: frame.set_axis(range(1000, 800, -1)),
        lambda frame: frame.astype({"site": "category", "age_years": "float64"}),
        lambda frame: frame.astype(object),
        lambda frame: frame.convert_dtypes(dtype_backend="pyarrow"),
        lambda frame: frame.assign(remark=[1, "two", None, [4]] * 50, bin=pd.cut(frame["length_mm"], 3)),
        lambda frame: pd.concat([frame, frame[["radiation"]]], axis=1).rename(columns={"temperature": 7}),
    ],
)
def test_a_dataframe_gives_what_its_file_gives(fish, corals, reshaped):
    options = {"age": "age_years", "length": "length_mm", "site": "site", "t0": 0, "replicas": 99}
    given = reshaped(corals)
    before = given.copy()
    from_frame, from_file = catchlight.growth(given, **options), catchlight.growth(fish, **options)
    assert_same_tables(from_frame, from_file)
    assert list(from_frame.left_out["line"]) == list(from_file.left_out["line"])
    pd.testing.assert_frame_equal(given, before)


def test_three_decimals_in_a_dataframe_are_not_taken_for_thousands():
    ages = np.tile(np.arange(1, 9), 3)
    lengths = (9 * -np.expm1(-0.3 * ages)).round(2) + np.repeat([0.001, 0.013, -0.011], 8)
    frame = pd.DataFrame({"age": ages, "length": lengths.round(3)})
    assert catchlight.growth(frame, replicas=99).tables["fits"]["linf"][0] == pytest.approx(9, abs=0.02)


def test_haul_and_lookup_tables_may_be_dataframes_with_zoned_times():
    example = EXAMPLES["diurnal"]
    flat = example.simulate().query("species == 'Haddock' and length_cm < 16")
    flat = flat[flat["year"] == flat["year"].min()]
    options = {**example.choices["diurnal"], "replicas": 99, "depth": None}
    catches = flat[["haul", "species", "length_cm", "count"]]
    hauls = flat[["haul", "start", "longitude", "latitude", "distance_nmi", "year"]].drop_duplicates()
    hauls["start"] = pd.to_datetime(hauls["start"], utc=True).dt.tz_convert("America/Halifax")
    names = pd.DataFrame({"species": ["Haddock"], "latin": ["M. aeglefinus"]})
    apart = {"species": "latin", "only": "M. aeglefinus", "clock": None}
    joined = catchlight.diurnal(catches, hauls=hauls, join=names, **options | apart)
    pd.testing.assert_frame_equal(joined.tables["curve"], catchlight.diurnal(flat, **options).tables["curve"])


@pytest.mark.parametrize(
    ("data", "expected"),
    [({"age": [1]}, "not a dict"), (pd.Series([1]), "not a pandas Series"), (pd.DataFrame(), "DataFrame")],
)
def test_what_is_not_a_table_is_refused_by_name(data, expected):
    with pytest.raises(catchlight.InputError, match=expected):
        catchlight.growth(data)


@pytest.mark.parametrize("name", NAMES)
def test_help_shows_every_option(name):
    function, settings = getattr(catchlight, name), analysis_named(name).settings
    parameters, shown = inspect.signature(function).parameters, " ".join(pydoc.render_doc(function).split())
    assert set(parameters) == {
        "file",
        "join",
        "hauls",
        "add",
        *settings.model_fields,
        *ReadOptions.model_fields,
    }
    assert parameters["seed"].default == 1
    assert all(f" {option}: " in shown for option in parameters if option != "file")


def test_the_stub_for_editors_is_current():
    assert (ROOT / "catchlight.pyi").read_text(encoding="utf-8") == stub(), (
        "Run python -m commands.signatures > catchlight.pyi"
    )


@pytest.mark.slow
def test_print_and_a_notebook_show_the_verdict_the_warnings_and_the_tables(result):
    warnings = [check.text for check in result.checks.values() if check.status != "ok"]
    assert warnings
    page = result._repr_html_()
    for text in (result.verdicts["headline"].sentence, *warnings, "linf_low"):
        assert text in str(result)
        assert html.escape(text, quote=False) in page
    assert "&lt;img" in page
    assert "<img" not in page
    assert len(repr(result)) < 80


def test_a_result_draws_and_saves_itself_even_after_pickling(result, tmp_path):
    again = pickle.loads(pickle.dumps(result))
    assert isinstance(again, catchlight.Result)
    assert any(trace.name == "Scilla" for figure in again.figures().values() for trace in figure.data)
    for name in ("report.html", "book.xlsx", "folder"):
        again.save(tmp_path / name)
    assert "Repeat this analysis" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "fits" in pd.ExcelFile(tmp_path / "book.xlsx", engine="calamine").sheet_names
    assert list(pd.read_csv(tmp_path / "folder" / "fits.csv")["site"]) == list(result.tables["fits"]["site"])


def test_saving_never_replaces_the_data(corals, tmp_path, monkeypatch):
    corals.to_excel(tmp_path / "fish.xlsx", index=False)
    monkeypatch.chdir(tmp_path)
    result = catchlight.growth("fish.xlsx", replicas=99)
    monkeypatch.chdir(tmp_path.parent)
    with pytest.raises(catchlight.InputError, match="holds the data"):
        result.save(tmp_path / "fish.xlsx")


@pytest.mark.parametrize("script", ["analysis.py", "service.py"])
def test_a_script_that_shadows_our_package_is_explained_in_a_line(script, tmp_path):
    (tmp_path / script).write_text("import catchlight\n")
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONSAFEPATH"}
    done = subprocess.run(
        [sys.executable, script], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert f"{script} hides Catchlight's own" in done.stderr.splitlines()[-1]
