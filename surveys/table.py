"""A table of the user's cells, kept as text until a role says what a column means."""

import csv
import functools
import re
import unicodedata
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from analysis.errors import InputError
from analysis.settings import comma_list
from analysis.wording import counted, listed
from surveys.cells.column import Column, Remembering, Vocabulary, occurrences, remembered, shortened, taken
from surveys.cells.labels import as_labels, joined_labels
from surveys.cells.numbers import Reading, far_codes, negative_codes, read_numbers, suspect_codes
from surveys.lines import line_names, places
from surveys.read_log import ReadLog
from surveys.roles.headers import rank
from surveys.units import unit_in_header

_CENSORED = re.compile(r"(?i)[<>≤≥]=? ?[\d.,]+ ?[a-z]*|tr(?:ace)?\.?")


@functools.lru_cache(maxsize=4096)
def header_key(name: str) -> str:
    return "".join(unicodedata.normalize("NFKC", name).split()).casefold()


@functools.lru_cache(maxsize=4096)
def without_joiners(name: str) -> str:
    return re.sub(r"(?<=[^\W\d_])[_.-]+|[_.-]+(?=[^\W\d_])", "", header_key(name))


def _without_brackets(name: str) -> str:
    return without_joiners(re.sub(r"\s*\([^()]*\)$", "", name))


class Table(Remembering):
    """Columns of cells, which never change. `lines` are each row's in the file `name`, or in an added one.

    Wherever a column is named, a list such as `Lake,Sex` stands for those columns' labels joined.
    """

    def __init__(self, name: str, cells: pd.DataFrame | Mapping[str, Column], lines: ArrayLike) -> None:
        self.name = name
        self.lines: NDArray[np.int64] = np.asarray(lines, dtype=np.int64)
        self.store: Mapping[str, Column] = {
            str(header): column if isinstance(column, Column) else Column.of(column)
            for header, column in cells.items()
        }

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def columns(self) -> list[str]:
        return [name for name, column in self.store.items() if not column.vocabulary.spare]

    @property
    def cells(self) -> pd.DataFrame:
        """Every cell as text, indexed from 0. It is built on each call: for a glimpse, use `head` first."""
        texts = {name: pd.array(self.store[name].texts(), dtype="str") for name in self.columns}
        return pd.DataFrame(texts, index=pd.RangeIndex(len(self)))

    def line(self, row: int | NDArray[np.bool_]) -> str:
        """The line of a row, or of the first where a mask is true. An added row's comes with its file."""
        return line_names(self.name, np.atleast_1d(self.lines[row])[0])[0]

    def place(self, *rows: int | NDArray[np.bool_]) -> str:
        """Word the lines of these rows with their file, as in `12 of fish.csv`."""
        return places(self.name, [np.atleast_1d(self.lines[row])[0] for row in rows])

    def _candidates(self, name: str) -> list[str]:
        if name in self.store:
            return [name]
        attempts = (header_key,) * 2, (without_joiners,) * 2, (_without_brackets, without_joiners)
        for their_key, asked_key in attempts:
            wanted = asked_key(name)
            if found := [column for column in self.store if their_key(column) == wanted]:
                return found
        known_as = {column: cells.vocabulary.headers for column, cells in self.store.items()}
        return [column for column, names in known_as.items() if header_key(name) in map(header_key, names)]

    def has(self, name: str) -> bool:
        return bool(self._candidates(name) or self._listed(name))

    def _listed(self, name: str) -> list[str]:
        """The columns in a list such as `Lake,Sex`, unless that is one column's own name."""
        if "," not in name or self._candidates(name):
            return []
        names = next(csv.reader([" ".join(name.splitlines())], skipinitialspace=True))
        return list(map(self.find, names)) if all(map(self._candidates, names)) else []

    def parts(self, name: str) -> list[str]:
        """The file's own columns that a name stands for."""
        return self._listed(name) or [self.find(name)]

    def find(self, name: str) -> str:
        """The file's own spelling of a column name."""
        if parts := self._listed(name):
            return comma_list(parts)
        found = self._candidates(name)
        if len(found) > 1:
            names = listed(map(shortened, found))
            raise InputError(f"{self.name} has more than one column “{name}”: {names}. Name one of those.")
        if not found:
            names = listed((shortened(column, 60)[1:-1] for column in self.store), 20)
            raise InputError(f"{self.name} has no column “{name}”. It has {names}.")
        return found[0]

    def column(self, name: str) -> Column:
        if not (parts := self._listed(name)):
            return self.store[self.find(name)].settled()
        known = _joined_columns(self)
        if name not in known:
            binomial = rank(parts[0], "genus") is not None
            known[name] = joined_labels(list(map(self.column, parts)), binomial=binomial)
        return known[name]

    def unit(self, name: str) -> str | None:
        """The unit that an agency's layout or else the header gives a column."""
        return self.column(name).vocabulary.unit or unit_in_header(self.find(name))

    def allows(self, rule: str, *names: str) -> bool:
        """Whether the user has left a rule on: for these columns, or for the table if none is named."""
        parts = [part for name in names for part in self.parts(name)]
        return not any(rule in self.store[part].vocabulary.style.undone for part in parts or self.store)

    def take(self, mask: ArrayLike) -> "Table":
        """The rows where `mask` is true, indexed from 0 again."""
        keep = np.asarray(mask, dtype=bool)
        return self if keep.all() else self.rows(np.flatnonzero(keep))

    def rows(self, positions: NDArray[Any] | slice) -> "Table":
        return Table(self.name, taken(self.store, positions), self.lines[positions])

    def with_columns(self, columns: Mapping[str, Column]) -> "Table":
        """Add these columns, in place of any of the same names."""
        return Table(self.name, {**self.store, **columns}, self.lines)

    def only(self, names: Iterable[str]) -> "Table":
        """Keep these columns alone. With none, the table still gives each row's line."""
        return Table(self.name, {name: self.store[name] for name in names}, self.lines)

    def without(self, *names: str) -> "Table":
        return self.only(name for name in self.store if name not in names)

    def renamed(self, names: Mapping[str, str]) -> "Table":
        return Table(self.name, {names.get(old, old): each for old, each in self.store.items()}, self.lines)

    def widened(self) -> "Table":
        return self.with_columns({name: column.widened() for name, column in self.store.items()})

    def head(self, rows: int) -> "Table":
        return self.rows(slice(rows))

    def labels(self, name: str) -> pd.Series:
        """A column as categorical text in natural order; blank cells are missing."""
        return pd.Series(as_labels(self.column(name)), name=self.find(name), copy=True)

    def levels(self, name: str) -> list[str]:
        """The distinct labels that occur in a column, in natural order."""
        return as_labels(self.column(name)).categories.tolist()

    def is_numeric(self, name: str) -> bool:
        """Whether the column holds at least one number, and nothing else but missing codes."""
        return self.has(name) and numeric_share(self.column(name)) == 1

    def reading(self, name: str) -> Reading:
        """The number in each of a column's distinct texts. Asks if the decimal mark is in doubt."""
        reading = read_numbers(self.column(name).vocabulary)
        if reading.doubt:
            decimal, whole = reading.doubt.replace(",", "."), re.sub("[.,]", "", reading.doubt)
            point, comma = (decimal, whole) if "." in reading.doubt else (whole, decimal)
            raise InputError(
                f"Column “{self.find(name)}” of {self.name} has numbers such as “{reading.doubt}”, which "
                f"could mean {decimal} or {whole}. Say which decimal mark the file uses.",
                setting="decimal",
                answers={"point": f"A point: it means {point}", "comma": f"A comma: it means {comma}"},
            )
        return reading

    def numbers(self, name: str, log: ReadLog, *, signed: bool = False) -> pd.Series:
        """A column as floats. Missing codes become NaN and are noted; other text is refused.

        Unless `signed`, the column cannot be negative: -9, -999 and the like are missing codes, and
        other negative values are refused.
        """
        name, column, reading = self.find(name), self.column(name), self.reading(name)
        coded = (far_codes if signed else negative_codes)(column.vocabulary)
        self.refuse(name, reading.wrong, "which is not a number")
        if not signed:
            self.refuse(name, (reading.values < 0) & ~coded, "but it cannot be negative")
        if found := self.describe(name, (reading.missing | coded) & _filled(column.vocabulary)):
            log.note(text := f"{found}, taken as missing.")
            if (rows := coded[column.codes]).any():
                change = column.text(int(rows.argmax())), "missing"
                log.decide("missing-code", text, self, rows, column=name, change=change)
        if found := self.describe(name, suspect_codes(column.vocabulary) & ~coded):
            log.note(f"{found}, taken as real. If it means missing, give it as a missing code.")
        if reading.grouped:
            whole = re.sub("[.,]", "", reading.grouped)
            log.note(f"Column “{name}” has thousands separators: “{reading.grouped}” is read as {whole}.")
        return pd.Series(np.where(coded, np.nan, reading.values)[column.codes], name=name)

    def refuse(self, name: str, texts: NDArray[np.bool_], why: str) -> None:
        """Raise if any row holds one of these distinct texts of the column."""
        column = self.column(name)
        if not texts.any() or not (count := int(occurrences(column)[texts].sum())):
            return
        row = int(np.argmax(texts[column.codes]))
        text = column.text(row)
        others = f" ({counted(count - 1, 'more row')} too)" if count > 1 else ""
        if _CENSORED.fullmatch(text):
            raise InputError(
                f"Column “{self.find(name)}” has {shortened(text)} on line {self.place(row)}, "
                f"which is a limit and not a number{others}. Replace it with a likely value: leaving out "
                "only the smallest or the largest would bias the result."
            )
        could_be_code = len(text) <= 20 and (occurrences(column)[texts] > 0).sum() <= 3
        raise InputError(
            f"Column “{self.find(name)}” has {shortened(text)} on line {self.place(row)}, "
            f"{why}{others}. "
            + ("Correct it, or say that it means missing." if could_be_code else "Is it the right column?"),
            setting="missing" if could_be_code else None,
            answers={text: f"Take “{text}” as missing"} if could_be_code else None,
        )

    def describe(self, name: str, texts: NDArray[np.bool_]) -> str | None:
        """Say how many rows hold these distinct texts, as in `Column “age” has “NA” in 3 rows`; or None."""
        column = self.column(name)
        counts = occurrences(column) * texts
        if not counts.any():
            return None
        shown = listed(map(shortened, sorted(column.vocabulary.texts.filter(counts > 0).to_pylist())), 4)
        return f"Column “{self.find(name)}” has {shown} in {counted(int(counts.sum()), 'row')}"


@remembered
def _filled(vocabulary: Vocabulary) -> NDArray[np.bool_]:
    return ~vocabulary.matching("")


@remembered
def _joined_columns(table: Table) -> dict[str, Column]:
    return {}


@remembered
def numeric_share(column: Column) -> float:
    """The share of numbers among the cells that are not missing. ICES rectangles are not numbers."""
    reading, counts = read_numbers(column.vocabulary), occurrences(column)
    numbers = counts[~np.isnan(reading.values)].sum()
    if not numbers or counts[column.vocabulary.matching(r"\d\d[A-M]\d")].sum() >= numbers:
        return 0.0
    return float(numbers / counts[~reading.missing].sum())
