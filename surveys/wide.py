"""Wide tables, with a column per species or length class, unfolded to a row for each."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from analysis.errors import InputError
from analysis.wording import counted, listed
from surveys.cells.column import Column, as_texts, shortened, stacked
from surveys.cells.notations import length_class
from surveys.cells.numbers import negative_codes, read_numbers
from surveys.formats.limits import check_shape
from surveys.options import Limits, ReadOptions
from surveys.read_log import ReadLog
from surveys.repairs.doubts import Caveat
from surveys.roles.headers import PATTERNS, rank
from surveys.survey import Survey
from surveys.table import Table, header_key, numeric_share
from surveys.units import unit_in_header

_MEASURES = {
    "count": "n|no|nr|num|number|numbers|count|antall|antal",
    "weight": "(?:w|wt|wgt|weight|biomass|vekt)(?:[ _.]+\\(?k?g\\)?)?|k?g",
}
_NOT_CATCH = re.compile(
    r"(?i)^d?m(in|ax)|m(in|ax)$|temp|salin|oxy|speed|wind|gear|type|code|(^|[\W_])id$"
    r"|^total$|^sum$|^column \d"
)


def _length_class(header: str) -> str | None:
    low = length_class(header)
    return None if low is None else f"{low:g}"


def _measure(header: str) -> tuple[str, str | None]:
    """Split a header into its label and its measure: `cod_kg` is the weight of cod."""
    for measure, words in _MEASURES.items():
        for pattern in (rf"(.+?)[ _.]+\(?(?:{words})\)?", rf"(?:{words})[ _.]+(.+)"):
            if found := re.fullmatch(pattern, header, re.IGNORECASE):
                return found[1], measure
    return header, None


def _chosen(table: Table, texts: Sequence[str]) -> list[str]:
    names: list[str] = []
    for text in texts:
        for part in [text] if text in table.columns else text.split(","):
            if part in table.columns or ".." not in part:
                names.append(table.find(part.strip()))
                continue
            first, _, last = (end.strip() for end in part.partition(".."))
            start = table.columns.index(table.find(first)) if first else 0
            end = table.columns.index(table.find(last)) if last else len(table.columns) - 1
            names += table.columns[min(start, end) : max(start, end) + 1]
    return list(dict.fromkeys(names))


def _kind(names: list[str]) -> str:
    classes = [_length_class(name) for name in names]
    if None in classes:
        return "species"
    steps = np.diff(np.array(classes, dtype=float))
    if not all(name.isdigit() for name in names) or (len(steps) > 1 and np.ptp(steps) == 0):
        return "length"
    raise InputError(
        f"The columns {listed(names, 4)} could be length classes or species codes. Say which.",
        setting="wide_as",
        answers={"length": "Length classes", "species": "Species codes"},
    )


def _layout(names: list[str], kind: str) -> dict[str, dict[str, str]]:
    """For each species or class, the column that holds each measure."""
    layout: dict[str, dict[str, str]] = {}
    for name in names:
        label, measure = (_length_class(name), None) if kind == "length" else _measure(name)
        if label is None:
            raise InputError(
                f"Column “{name}” does not name a length class, such as 10 or 10-14.", setting="wide"
            )
        label = next((known for known in layout if known.casefold() == label.casefold()), label)
        if other := layout.setdefault(label, {}).get(measure or "count"):
            raise InputError(f"Columns “{other}” and “{name}” both stand for {label}.", setting="wide")
        layout[label][measure or "count"] = name
    return layout


def _blank_is_zero(table: Table, names: list[str], given: str | None, log: ReadLog) -> bool:
    blanks = sum(int(table.column(name).equals("").sum()) for name in names)
    if blanks and not given and any(table.column(name).matching(r"0(?:[.,]0*)?").any() for name in names):
        raise InputError(
            f"The wide columns of {table.name} have zeros, and also {counted(blanks, 'blank cell')}. "
            "Say whether a blank means that none were caught, or that they were not counted.",
            setting="wide_blank",
            answers={"zero": "None were caught", "missing": "They were not counted"},
        )
    if blanks:
        log.note(f"In the wide columns, a blank cell is taken as {given or 'zero'} ({blanks:,} in all).")
    return given != "missing"


def _one_unit(names: Sequence[str], units: Sequence[str | None]) -> str:
    found = set(filter(None, units))
    if len(found) > 1:
        raise InputError(f"The columns {listed(names, 4)} mix {listed(sorted(found))}. Give them one unit.")
    return f" ({found.pop()})" if found else ""


def unfold(table: Table, options: ReadOptions, limits: Limits, log: ReadLog) -> Table:
    """Turn a wide table's columns of species or length classes into rows."""
    names = _chosen(table, options.wide)
    kind = options.wide_as or _kind(names)
    # Only an added file has these columns, so the user's choice could not name them.
    spare = [name for name in table.store if name not in table.columns and name not in names]
    if new := [n for n in spare if _could_be_catch(table, n) and (kind != "length" or _length_class(n))]:
        text = f"The added rows bring {listed(map(shortened, new))}, taken as wide columns like the others."
        log.warn("added_wide_columns", Caveat(f"{text} If they are no catches, remove them from the file."))
        names += new
    layout = _layout(names, kind)
    check_shape(f"{table.name}, once unfolded,", limits, rows=len(table) * len(layout))
    zero = _blank_is_zero(table, names, options.wide_blank, log)
    rows, labels = np.divmod(np.arange(len(table) * len(layout)), len(layout))
    columns = {name: column.take(rows) for name, column in table.store.items() if name not in names}
    units = (
        [next(iter(re.findall("[cm]m", name.lower())), None) for name in names] if kind == "length" else []
    )
    added = {kind + _one_unit(names, units): Column.of(as_texts(layout)).take(labels)}
    blank = Column.of(as_texts([""])).take(np.zeros(len(table), dtype=int))
    for measure in _MEASURES:
        if sources := [held[measure] for held in layout.values() if measure in held]:
            style = table.column(sources[0]).vocabulary.style
            pieces = [
                _zeroed(table.column(held[measure]), zero) if measure in held else blank
                for held in layout.values()
            ]
            unit = _one_unit(sources, list(map(unit_in_header, sources))) if measure == "weight" else ""
            added[measure + unit] = stacked(pieces).styled(style).take(labels * len(table) + rows)
    log.note(
        f"{counted(len(names), 'column')} of {table.name}, {shortened(names[0])} to {shortened(names[-1])}, "
        f"became rows, with the new columns {listed(f'“{name}”' for name in added)}."
    )
    added["source line"] = Column.of(table.lines).take(rows)
    taken = set(map(header_key, added))
    kept = {
        f"{name} (before)" if header_key(name) in taken else name: cells for name, cells in columns.items()
    }
    return Table(table.name, kept | added, table.lines[rows])


def _zeroed(column: Column, zero: bool) -> Column:
    return column.respelled(as_texts(text or "0" * zero for text in column.vocabulary.texts.to_pylist()))


def _could_be_catch(table: Table, name: str) -> bool:
    column = table.column(name)
    if _NOT_CATCH.search(name) or any(rank(name, role) is not None for role in PATTERNS):
        return False
    if unit_in_header(name) not in (None, "g", "kg") and not _length_class(name):
        return False
    if column.equals("").all():
        return True
    negative = (read_numbers(column.vocabulary).values < 0) & ~negative_codes(column.vocabulary)
    return numeric_share(column) > 0.9 and not negative.any()


def suggest_wide(survey: Survey) -> dict[str, Any]:
    """The choices of ReadOptions that would unfold a table that looks wide, or {}."""
    table = survey.table
    if survey.known_layout or table.has("source line"):
        return {}
    if any(rank(name, "age") is not None for name in table.columns):
        return {}
    runs: list[list[str]] = [[]]
    for name in table.columns:
        if _could_be_catch(table, name):
            runs[-1].append(name)
        else:
            runs.append([])
    run = max(runs, key=len)
    classes = [name for name in run if _length_class(name)]
    if len(classes) >= 3:
        run = run[run.index(classes[0]) : run.index(classes[-1]) + 1]
    elif len(run) < 2 or not _looks_like_species(table, run):
        return {}
    choices: dict[str, Any] = {"wide": (f"{run[0]}..{run[-1]}",)}
    try:
        return choices | {"wide_as": _kind(run)}
    except InputError:
        return choices


def _looks_like_species(table: Table, names: list[str]) -> bool:
    """Whether columns look like species: they have zeros or blanks, and no column names the species."""
    if any(rank(name, "species") is not None for name in table.columns):
        return False
    sparse = sum(table.column(name).matching(r"|0(?:[.,]0*)?").any() for name in names)
    measured = sum(_measure(name)[1] is not None for name in names)
    return bool(max(sparse, measured) >= max(2, len(names) / 2))
