"""The command line against values from R, NIST and textbooks."""

import json
import os
import runpy
import shlex
import subprocess
import sys

import pytest

from commands.program import run
from tests.support.shared import ROOT, SHARED, needs_shared

CHECK = SHARED / "reference" / "check"
PREFIXES = ("core/", "weights/", "diurnal/", "growth/", "mixed/", "files/")
DESIGNS = ("growth/hauls", "growth/aged-by-length", "growth/prior", "diurnal/", "weights/")
READINGS = ("model/", "guess/", "layout/")
LIKES = ("weights/", "growth/within-sex", "growth/length-weight", "growth/size-at-age", "diurnal/")

pytestmark = needs_shared


def test_the_core_cases_agree_through_the_real_command():
    done = subprocess.run(
        [sys.executable, CHECK, "core/"],
        env={**os.environ, "CATCHLIGHT": shlex.join([sys.executable, str(ROOT / "cli.py")])},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize(
    ("cases", "prefix"),
    [("cases.json", each) for each in PREFIXES]
    + [("design.json", each) for each in DESIGNS]
    + [("reading.json", each) for each in READINGS]
    + [("like.json", each) for each in LIKES],
)
def test_the_reference_cases_agree(cases, prefix, monkeypatch, capsys):
    """In this process, since starting the command takes longer than most cases."""
    difference = runpy.run_path(str(CHECK))["difference"]
    listed = json.loads((SHARED / "reference" / cases).read_text(encoding="utf-8"))
    chosen = [case for case in listed if case["name"].startswith(prefix)]
    assert chosen
    monkeypatch.chdir(SHARED)
    faults = []
    for case in chosen:
        status, printed = run([*shlex.split(case["command"]), "--json"]), capsys.readouterr()
        assert status == 0, (case["name"], printed.err)
        tables = json.loads(printed.out)["tables"]
        faults += [(case["name"], fault) for want in case["expect"] if (fault := difference(tables, want))]
    assert faults == []


def test_the_prefixes_cover_every_case():
    cases = json.loads((SHARED / "reference" / "cases.json").read_text(encoding="utf-8"))
    assert [case["name"] for case in cases if not case["name"].startswith(PREFIXES)] == []
