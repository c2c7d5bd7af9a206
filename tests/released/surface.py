"""What scripts can rely on: flags, and the tables, columns and keys of the JSON output.

At a release, `python -m tests.released.surface` adds today's names to those in surface.json.
"""

import io
import json
import shlex
import tempfile
from contextlib import chdir, redirect_stdout
from pathlib import Path

import typer

from commands import program

RECORD = Path(__file__).with_name("surface.json")
_WEIGHTS = (
    "weights weights.csv --count Count --weight Weight_g --species Species --region Region --period Period "
    "--sets 99 "
)
_COMPARED = "--before Before --after 'Just after' --treatment Treatment --treated 4 --treated 20 --controls 0"
_GROWTH = (
    "growth growth.csv --age age_years --length length_mm --site site --species species "
    "--only 'Balanophyllia europaea' --replicas 99 "
)
RUNS = {
    "inspect": "inspect growth.csv",
    "weights, one period": _WEIGHTS + "--only 'Lace coral' --in-region East --where Period=Before",
    "weights, trend": "weights years.csv --count count --weight weight --period year --sets 99",
    "weights, every case": _WEIGHTS + _COMPARED + " --taxon Class --where Region=East",
    "weights, one case": _WEIGHTS + _COMPARED + " --only 'Lace coral' --in-region East --recovery --plan",
    "diurnal": "diurnal diurnal.csv --clock utc --only Haddock --lengths 0..15 --all-species --replicas 99",
    "growth": _GROWTH + "--estimate-ages --age-at 5 --form omega",
    "growth, Richards": _GROWTH + "--curve richards --errors lognormal",
    "growth, tags": "growth tags.csv --released first --recaptured second --at-large years --replicas 99",
    "growth, ladder": _GROWTH + "--t0 0 --ladder --site-covariate temperature",
    "growth, covariate": _GROWTH + "--t0 0 --random linf,k --variance power --covariate linf=temperature "
    "--bootstrap-test --bootstrap-sets 19",
}


def flags():
    """For each command, each flag's kind: a switch, one value, or repeatable."""
    found = {}
    for name in typer.main.get_command(program.program(None)).commands:
        options = typer.main.get_command(program.program(name)).commands[name].params
        found[name] = {
            word: "switch" if option.is_flag else "repeatable" if option.multiple else "value"
            for option in options
            for word in (*option.opts, *option.secondary_opts)
            if word.startswith("--")
        }
    return found


def write_inputs(folder):
    for name in ("weights", "diurnal", "growth"):
        _catchlight(f"example {name} {name}.csv", folder)
    tags = [(20 + i, 1 + i % 3) for i in range(30)]
    rows = [f"{size},{70 - (70 - size) * 0.7**years + size % 4 / 5:.1f},{years}" for size, years in tags]
    Path(folder, "tags.csv").write_text("\n".join(["first,second,years", *rows]))
    catches = [f"{2001 + i % 6},{2 + i * i % 11},{(2 + i * i % 11) * (20 + i % 7) / 8}" for i in range(60)]
    Path(folder, "years.csv").write_text("\n".join(["year,count,weight", *catches]))


def output(run, folder):
    """The names in one run's JSON."""
    document = json.loads(_catchlight(f"{RUNS[run]} --json", folder))
    names = {"keys": list(document)}
    names |= {
        part: list(document[part]) for part in ("verdicts", "settings", "units", "checks") if part in document
    }
    return names | {f"table {name}": list(rows[0]) for name, rows in document["tables"].items() if rows}


def _catchlight(command, folder):
    with chdir(folder), redirect_stdout(io.StringIO()) as printed:
        assert program.run(shlex.split(command)) == 0
    return printed.getvalue()


if __name__ == "__main__":
    released = json.loads(RECORD.read_text(encoding="utf-8"))
    for command, kinds in flags().items():
        released["flags"][command] = kinds | released["flags"].get(command, {})
    with tempfile.TemporaryDirectory() as scratch:
        write_inputs(scratch)
        for run in RUNS:
            parts = released["outputs"].setdefault(run, {})
            for part, names in output(run, scratch).items():
                parts[part] = " ".join(dict.fromkeys([*parts.get(part, "").split(), *names]))
    RECORD.write_text(json.dumps(released, indent=1) + "\n", encoding="utf-8")
