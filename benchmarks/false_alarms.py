"""How often each check on a survey fires on sound data: the real surveys, and seeded subsamples of them.

`python -m benchmarks.false_alarms` prints the table in docs/calibration.md, and then where each check fired.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from analysis.errors import InputError
from benchmarks.reporting import parser, print_table
from components.catalogue import analysis_named
from surveys.candidates import Roles, count_and_weight, species_column
from surveys.mapping.guess import guess_roles
from surveys.mapping.rivals import open_question
from surveys.options import NamedFile, Source
from surveys.read import read_survey
from surveys.read_log import ReadLog
from surveys.repairs.positions import position_columns, read_positions, unsigned_west
from surveys.survey import Survey
from surveys.table import Table

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
SURVEYS = ("hauls/scotian-*", "agencies/maritimes/*", "agencies/medits-*")
SIZES = (40, 150, 1000)
# The warnings that each analysis gives in place of a question or beside a repair.
CHECKS = {
    "growth": {"mixed_kinds": "An unused column explains length at age", "length_units": "Tenfold lengths"},
    "weights": {
        "mixed_kinds": "An unused column explains mean weight",
        "other_animals": "The weight is not of the animals counted",
        "weight_unit": "The weights are in another unit",
        "running_number": "The count is a running number",
    },
}


def surveys() -> Iterator[tuple[str, Survey]]:
    together = [sorted(DATA.glob(pattern)) for pattern in SURVEYS]
    alone = [[path] for path in sorted(DATA.glob("*/*.*")) if not any(path in each for each in together)]
    for paths in alone + together:
        first, *others = (NamedFile(path, path.name) for path in paths)
        with suppress(InputError):
            yield first.name, read_survey(Source(first, others=tuple(others)))


def undeclared(table: Table) -> Table:
    """The table as if no agency's layout knew it, since the checks trust a layout."""
    return table.with_columns({name: column.marked(role="") for name, column in table.store.items()})


def subsample(table: Table, roles: Roles, analysis: str, rng: np.random.Generator) -> Table:
    """Rows at random or in one stretch; for growth always of one species, and otherwise half the time."""
    if "species" in roles and (analysis == "growth" or rng.random() < 0.5):
        species = table.column(str(roles["species"])).codes
        table = table.take(species == rng.choice(species))
    size = min(int(rng.choice(SIZES)), len(table))
    if rng.random() < 0.5:
        return table.rows(np.arange(size) + rng.integers(len(table) - size + 1))
    return table.rows(np.sort(rng.choice(len(table), size, replace=False)))


def alarms(source: Survey, table: Table, roles: Roles, name: str) -> dict[str, str]:
    """Each check that could run on these rows, with what it said; blank if it was quiet."""
    beside: dict[str, Any] = (
        {"lengths": source.lengths, "specimens": source.specimens} if name == "weights" else {}
    )
    survey, analysis, said = Survey(table=table, guessing=False, **beside), analysis_named(name), {}
    with suppress(InputError):
        if name == "diurnal":
            log, place = ReadLog(), position_columns(table)
            if len(place) == 2:
                names = place["lon"], place["lat"]
                inland = unsigned_west(table, names, *read_positions(table, *names, log))
                said["All longitudes have lost their sign"] = str(inland or "")
                said["A position has lost its sign"] = log.warnings.get("lost_sign", "")
        elif not analysis.settings.missing_roles(roles):
            warnings = analysis.steps[0].tidier(survey, analysis.settings.parse(roles)).warnings
            said = {words: warnings.get(check, "") for check, words in CHECKS[name].items()}
    if name == "growth" and "age" in roles:
        said["Two columns of ages disagree"] = str(open_question(survey, name, ()) or "")
    if name == "weights" and len(by_header := count_and_weight(table)) == 2:
        guessed = guess_roles(survey, name)
        overruled = not by_header.items() <= guessed.items()
        said["The cells overrule the headers of count and weight"] = str(guessed) * overruled
    if name == "diurnal" and "count" in roles and "species" in roles:
        # With one species and its column gone, any guess at the species is false.
        codes = table.column(str(roles["species"])).codes
        one = table.take(codes == codes[0])
        while names := species_column(one):
            one = Table(one.name, {k: v for k, v in one.store.items() if k != names["species"]}, one.lines)
        false = guess_roles(Survey(table=one), name).get("species", "")
        said["An unnamed column is taken for the species"] = str(false)
        said["Short codes may be the species"] = str(open_question(Survey(table=one), name, ["date"]) or "")
    return said


def whole(table: Table, roles: Roles, analysis: str) -> Iterator[Table]:
    """The whole table, or for growth each species of it."""
    if analysis != "growth" or "species" not in roles:
        yield table
        return
    species = table.column(str(roles["species"])).codes
    yield from (table.take(species == each) for each in np.unique(species))


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--subsamples", type=int, default=60, help="how many of each table")
    subsamples, rng = options.parse_args().subsamples, np.random.default_rng(1)
    runs: Counter[tuple[str, bool]] = Counter()
    fired: Counter[tuple[str, bool]] = Counter()
    where: dict[tuple[str, str], list[str]] = {}
    for file, survey in surveys():
        for analysis in ("weights", "diurnal", "growth"):
            if analysis in survey.unavailable:
                continue
            roles = guess_roles(survey, analysis)
            # The samples have their hauls' positions beside the catches.
            flat = analysis == "diurnal" and survey.samples
            table = undeclared(flat or survey.table_for(analysis))
            if analysis == "growth" and "age" in roles:
                table = table.take(table.column(str(roles["age"])).matching(r"\d.*"))
            if not len(table):
                continue
            trials = [(each, True) for each in whole(table, roles, analysis)]
            trials += [(subsample(table, roles, analysis, rng), False) for _ in range(subsamples)]
            for rows, is_whole in trials:
                for check, text in alarms(survey, rows, roles, analysis).items():
                    runs[check, is_whole] += 1
                    fired[check, is_whole] += bool(text)
                    where.setdefault((check, file), []).extend([text] * bool(text))
    print_table(
        ("Check", "Whole tables", "Subsamples"),
        (
            (check, *(f"{fired[check, each]} of {runs[check, each]:,}" for each in (True, False)))
            for check in sorted({check for check, _ in runs})
        ),
    )
    for (check, file), texts in where.items():
        for text, times in Counter(text.partition(" holds")[0] for text in texts).items():
            print(f"{check}, {times} times in {file}: {text}")


if __name__ == "__main__":
    main()
