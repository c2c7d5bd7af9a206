"""The command line against values from R, NIST and textbooks."""

import json
import os
import shlex
import subprocess
import sys

import pytest

from tests.support.shared import ROOT, SHARED, needs_shared

PREFIXES = ("core/", "weights/", "diurnal/", "growth/", "mixed/", "files/")
DESIGNS = ("growth/hauls", "growth/aged-by-length", "growth/prior", "diurnal/", "weights/")
READINGS = ("model/", "guess/", "layout/")
LIKES = ("weights/", "growth/within-sex", "growth/length-weight", "growth/size-at-age")

pytestmark = needs_shared


@pytest.mark.parametrize(
    ("cases", "prefix"),
    [("cases.json", each) for each in PREFIXES]
    + [("design.json", each) for each in DESIGNS]
    + [("reading.json", each) for each in READINGS]
    + [("like.json", each) for each in LIKES],
)
def test_the_reference_cases_agree(cases, prefix):
    listed = SHARED / "reference" / cases
    assert any(case["name"].startswith(prefix) for case in json.loads(listed.read_text(encoding="utf-8")))
    done = subprocess.run(
        [sys.executable, SHARED / "reference" / "check", "--cases", listed, prefix],
        env={**os.environ, "CATCHLIGHT": shlex.join([sys.executable, str(ROOT / "cli.py")])},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_prefixes_cover_every_case():
    cases = json.loads((SHARED / "reference" / "cases.json").read_text(encoding="utf-8"))
    assert [case["name"] for case in cases if not case["name"].startswith(PREFIXES)] == []
