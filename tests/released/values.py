"""Which numbers differ from an earlier commit's, on the examples and on every file in ../shared.

`python -m tests.released.values COMMIT` prints each table that differs. Run it around any change to how
surveys are read: a difference is a fault, or a corrected result to put in the upgrade notes.
"""

import contextlib
import io
import json
import math
import os
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
QUICKLY = {"weights": "--sets 99", "diurnal": "--replicas 99 --clock utc", "growth": "--replicas 99"}
# Surveys of several files or species, each with one species to choose.
SURVEYS = {
    "data/hauls/scotian-*": "HADDOCK",
    "data/weights/scotian-closure.csv": "HADDOCK",
    "data/datras/BITS_2009.zip": "Gadus morhua",
    "data/datras/NS-IBTS_1991.zip": "Gadus morhua",
    "data/agencies/aleutians.rds": "Pacific cod",
    "data/agencies/barents-ecosystem.rda": "torsk",
    "data/agencies/maritimes/*": "HADDOCK",
    "data/agencies/medits-*": "MERL MER",
    "data/agencies/stox-biotic.zip": "torsk",
}
# The Scotian Shelf files again, each named by its flag.
ATTACHED = (
    "data/hauls/scotian-catch.csv --hauls data/hauls/scotian-sets.csv --join data/hauls/scotian-strata.csv "
    "--join data/hauls/scotian-species.csv --on SPEC=CODE --only HADDOCK"
)


def commands(examples):
    """Each file alone with no options, each whole survey, and the reference cases' own commands."""
    files = [*examples.glob("*.csv"), *SHARED.glob("data/**/*.*"), *SHARED.glob("misread/*")]
    in_surveys = {path for pattern in SURVEYS for path in SHARED.glob(pattern)}
    sources = [[str(path)] for path in sorted(files) if path.suffix != ".md" and path not in in_surveys]
    sources += [[*sorted(map(str, SHARED.glob(pattern))), "--only", one] for pattern, one in SURVEYS.items()]
    sources.append(ATTACHED.split())
    found = [[name, *source, *quick.split()] for source in sources for name, quick in QUICKLY.items()]
    cases = json.loads((SHARED / "reference" / "reading.json").read_text(encoding="utf-8"))
    return found + [shlex.split(case["command"]) for case in cases]


def outputs(lines):
    """What each command prints with the Catchlight that is first on the path: its tables, or its refusal."""
    from commands.program import run

    for words in lines:
        with (
            contextlib.redirect_stdout(io.StringIO()) as out,
            contextlib.redirect_stderr(io.StringIO()) as err,
        ):
            status = run([*words, "--json"])
        yield {"refusal": err.getvalue().strip()} if status else json.loads(out.getvalue())["tables"]


def outputs_in(checkout, lines):
    environment = {**os.environ, "PYTHONPATH": str(checkout), "PYTHONSAFEPATH": "1", "OMP_NUM_THREADS": "1"}
    done = subprocess.run(
        [sys.executable, __file__],
        input=json.dumps(lines),
        cwd=SHARED,
        env=environment,
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    return json.loads(done.stdout)


def same(old, new):
    """Whether all of `old` is in `new`, but for rounding."""
    if isinstance(old, dict) and isinstance(new, dict):
        return all(name in new and same(value, new[name]) for name, value in old.items())
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(same, old, new))
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=1e-9, abs_tol=1e-12)
    return old == new


def compare(commit):
    with tempfile.TemporaryDirectory() as scratch:
        earlier, examples = Path(scratch, "earlier"), Path(scratch)
        subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, earlier], check=True)
        subprocess.run(["git", "-C", earlier, "checkout", "--quiet", commit], check=True)
        for name in QUICKLY:
            writing = [sys.executable, ROOT / "cli.py", "example", name, examples / f"{name}.csv"]
            subprocess.run(writing, check=True, capture_output=True)
        lines = commands(examples)
        with ThreadPoolExecutor() as pool:
            before, now = pool.map(outputs_in, (earlier, ROOT), (lines, lines))
    for words, old, new in zip(lines, before, now, strict=True):
        if differing := [name for name in old if not same(old[name], new.get(name))]:
            refusals = "".join(f"\n    {each['refusal']}" for each in (old, new) if "refusal" in each)
            print(f"{shlex.join(words)}\n    differs in {', '.join(differing)}{refusals}")
    print(
        f"Compared {len(lines)} commands, of which {sum('refusal' not in new for new in now)} give results."
    )


if __name__ == "__main__":
    if sys.argv[1:]:
        compare(sys.argv[1])
    else:
        print(json.dumps(list(outputs(json.load(sys.stdin)))))
