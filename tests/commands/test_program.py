import os
import subprocess
import sys

import pytest

from analysis.errors import InputError
from commands import program
from components.catalogue import NAMES
from tests.support.samples import fish_with_ids
from tests.support.shared import ROOT

GROWTH = ["growth", "fish.csv", "--age", "age", "--length", "length", "--replicas", "99"]
CLI = [sys.executable, str(ROOT / "cli.py")]


def after_running(words, folder, expression):
    """What `expression` prints in a new process that has run the command."""
    code = f"import cli, os, sys; assert cli.main() == 0; print({expression}, file=sys.stderr)"
    environment = {name: value for name, value in os.environ.items() if "THREADS" not in name}
    done = subprocess.run(
        [sys.executable, "-c", code, *words],
        cwd=folder,
        env={**environment, "PYTHONPATH": str(ROOT)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return set(done.stderr.split())


def test_every_analysis_has_a_command():
    assert set(NAMES) <= {command.name for command in program.program(None).registered_commands}


@pytest.mark.slow
@pytest.mark.parametrize("words", [["--help"], *([name, "--help"] for name in NAMES)])
def test_help_loads_nothing_heavy(words, tmp_path):
    loaded = after_running(words, tmp_path, "*sys.modules")
    assert "typer" in loaded
    assert not loaded & {"dash", "flask", "scipy", "pandas", "plotly"}


@pytest.mark.slow
def test_an_analysis_and_its_report_load_neither_dash_nor_the_other_analyses(fish, tmp_path):
    loaded = after_running([*GROWTH, "--out", "r.html"], tmp_path, "*sys.modules")
    assert "service.analyses.growth" in loaded
    assert not loaded & {"dash", "flask", "service.analyses.weights", "service.analyses.diurnal"}


def test_linear_algebra_gets_one_thread(tmp_path):
    threads = "os.environ['OPENBLAS_NUM_THREADS'], os.environ['OMP_NUM_THREADS']"
    assert after_running(["--version"], tmp_path, threads) == {"1"}


def test_version(catchlight):
    from catchlight import __version__

    assert catchlight("--version").out == f"catchlight {__version__}\n"


@pytest.mark.parametrize(
    ("words", "call"),
    [
        ([], ("open_dashboard",)),
        (["serve"], ("serve", None, None)),
        (["serve", "--host", "localhost", "--port", "8123"], ("serve", "localhost", 8123)),
        (["worker"], ("worker",)),
        (["precompute"], ("precompute",)),
    ],
)
def test_server_commands(catchlight, monkeypatch, words, call):
    calls = []
    monkeypatch.setattr(f"commands.serving.{call[0]}", lambda *given: calls.append((call[0], *given)))
    assert catchlight(*words).status == 0
    assert calls == [call]


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (["growh"], "Did you mean 'growth'?"),
        (["growth"], "FILE"),
        (["growth", "absent.csv"], "There is no file called “absent.csv”"),
        (["growth", "."], "is a folder"),
        (["growth", "fish.csv/inner.csv"], "cannot be read"),
        (["growth", "empty.csv"], "empty.csv"),
        ([*GROWTH, "--join", "absent.csv"], "absent.csv"),
        ([*GROWTH, "--colour", "red"], "--colour"),
        ([*GROWTH, "--site", "lake"], "“lake”"),
        ([*GROWTH, "--seed", "one"], "--seed"),
        ([*GROWTH, "--seed", "-1"], "--seed"),
        ([*GROWTH, "--curve", "wiggly"], "gompertz"),
        ([*GROWTH, "--header-line", "0"], "--header-line"),
        ([*GROWTH, "--where", "site=east"], "site=east"),
        ([*GROWTH, "--site", "two\nlines\x1b[2J"], r"two lines\x1b[2J"),
        (["serve", "--port", "http"], "--port"),
        (["example", "tides", "tides.csv"], "tides"),
    ],
)
def test_bad_input_gets_one_plain_line(catchlight, fish, tmp_path, words, expected):
    (tmp_path / "empty.csv").touch()
    assert expected in catchlight(*words).complaint


def test_a_bad_variable_is_named(catchlight, fish, monkeypatch):
    monkeypatch.setenv("CATCHLIGHT_CORES", "many")
    assert "CATCHLIGHT_CORES" in catchlight(*GROWTH).complaint


def failing_with(monkeypatch, error):
    def fail(*arguments, **options):
        raise error

    monkeypatch.setattr("commands.analysing.analyse", fail)


def test_an_ambiguous_file_gets_its_answers_as_flags(catchlight, monkeypatch):
    answers = {"dmy": "day first", "mdy": "month first"}
    failing_with(monkeypatch, InputError("Which way round?", setting="date_order", answers=answers))
    assert catchlight(*GROWTH).complaint == (
        "catchlight: Which way round? Add --date-order dmy (day first) or --date-order mdy (month first)."
    )


def test_our_own_fault_is_not_blamed_on_the_input(catchlight, monkeypatch):
    failing_with(monkeypatch, KeyError("k"))
    with pytest.raises(KeyError):
        catchlight(*GROWTH)
    monkeypatch.delenv("CATCHLIGHT_DEBUG")
    outcome = catchlight(*GROWTH)
    assert outcome.status == 1
    assert "fault of its own (KeyError" in outcome.err


def test_an_interruption_is_quiet(catchlight, monkeypatch):
    failing_with(monkeypatch, KeyboardInterrupt())
    outcome = catchlight(*GROWTH)
    assert (outcome.status, outcome.err.strip()) == (130, "")


@pytest.mark.slow
@pytest.mark.parametrize("words", [GROWTH, [*GROWTH, "--json"], ["--help"]])
def test_a_closed_pipe_is_quiet(fish, tmp_path, words):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*CLI, *words], cwd=tmp_path, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert done.stderr == b""


@pytest.mark.slow
@pytest.mark.parametrize("encoding", ["cp1252", "cp437"])
def test_output_survives_a_windows_code_page(fish, tmp_path, encoding):
    fish.replace({"north": "Bodø", "south": "Kβ≥2"}).to_csv(tmp_path / "fish.csv", index=False)
    environment = {**os.environ, "PYTHONIOENCODING": encoding}
    outputs = [
        subprocess.run([*CLI, *words], cwd=tmp_path, env=environment, capture_output=True, check=True).stdout
        for words in ([*GROWTH, "--site", "site"], ["growth", "--help"])
    ]
    result, help_text = (output.decode(encoding) for output in outputs)
    assert {"cp1252": "Bodø", "cp437": r"Bod\xf8"}[encoding] in result
    assert {"cp1252": "Kbeta>=2", "cp437": "Kbeta≥2"}[encoding] in result
    assert "--length" in help_text


def test_a_column_of_identifiers_is_asked_about_and_a_flag_answers(catchlight, tmp_path):
    fish_with_ids(1002).to_csv(tmp_path / "fish.csv", index=False)
    words = ["growth", "fish.csv", "--site", "fish", "--replicas", "99"]
    complaint = catchlight(*words).complaint
    assert "Is “fish” really the site? It has 1,002 values, typically with 1 row each" in complaint
    assert complaint.endswith("Add --many-sites (Yes, fit them all).")
    assert len(catchlight(*words, "--many-sites", "--json").json["tables"]["fits"]) == 1003


def test_a_switch_that_cannot_be_on_is_to_be_left_out(catchlight, fish):
    complaint = catchlight(*GROWTH, "--preset", "both", "--bootstrap-test").complaint
    assert complaint.endswith("Leave out --bootstrap-test.")


def test_a_correction_says_which_flag_undoes_it(catchlight, fish):
    fish.assign(length=fish["length"].mask(fish.index < 10, fish["length"] * 10)).to_csv(
        "fish.csv", index=False
    )
    assert "To undo it, add --undo tenfold-length." in " ".join(catchlight(*GROWTH).out.split())
    (decision,) = catchlight(*GROWTH, "--json").json["decisions"]
    assert (decision["rule"], decision["lines"]) == ("tenfold-length", list(range(2, 12)))
    assert catchlight(*GROWTH, "--undo", "tenfold-length", "--json").json["decisions"] == []
