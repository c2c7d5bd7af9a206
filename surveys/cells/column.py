"""A column stored as its distinct texts and a code per row, so that each text is read only once."""

import functools
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Owner = TypeVar("Owner", bound="Remembering")
Answer = TypeVar("Answer")
_PIECE, _FEW_TEXTS = 2**16, 8


class Remembering:
    """An immutable object that caches answers about itself. Two threads may both compute one, harmlessly."""

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_answers"}


def remembered(function: Callable[[Owner], Answer]) -> Callable[[Owner], Answer]:
    """Cache a function's answer on its argument, for as long as that lives."""

    @functools.wraps(function)
    def recall(owner: Owner) -> Answer:
        answers = vars(owner).setdefault("_answers", {})
        if function not in answers:
            answers[function] = function(owner)
        return answers[function]

    return recall


@dataclass(frozen=True)
class Style:
    """What the user has said, and what the rest of the file shows, about how cells are written.

    `marks` are the decimal marks that some column proves. `typed` is for workbooks and Parquet,
    whose numbers reach us with a decimal point whatever the user saw. The rules in `undone` do not apply.
    """

    decimal: str | None = None
    date_order: str | None = None
    time_format: str | None = None
    missing: tuple[str, ...] = ()
    marks: frozenset[str] = frozenset()
    delimiter: str = ","
    typed: bool = False
    longitudes: str | None = None
    undone: frozenset[str] = frozenset()


@dataclass(frozen=True, eq=False)
class Vocabulary(Remembering):
    """The distinct texts of a whole column. Filtered rows share it, so a filter cannot change a reading.

    `aliases` give other names by which a filter may ask for a label. A vocabulary that still `repeats`
    some texts is put right when its column is first used. `headers` are the column's other names.
    A `spare` column is not among its table's `columns`, so it is used only if the user names it. An
    agency's layout may declare its `role` and its `unit`.
    """

    texts: pa.Array
    style: Style = Style()
    aliases: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    repeats: bool = False
    headers: tuple[str, ...] = ()
    spare: bool = False
    role: str = ""
    unit: str = ""

    def __len__(self) -> int:
        return len(self.texts)

    def matching(self, pattern: str) -> NDArray[np.bool_]:
        return matching(self.texts, pattern)


def matching(texts: pa.Array, pattern: str) -> NDArray[np.bool_]:
    """Which texts match the whole of a regular expression, in any letter case."""
    return as_numpy(pc.match_substring_regex(texts, f"(?is)^(?:{pattern})$"))


def as_numpy(array: pa.Array) -> NDArray[Any]:
    return array.to_numpy(zero_copy_only=False, writable=True)


def as_texts(texts: Iterable[str]) -> pa.Array:
    return pa.array(list(texts), pa.large_string())


def looked_up(values: NDArray[Any], places: NDArray[np.integer]) -> NDArray[Any]:
    """`values[places]`, a piece at a time. NumPy would first copy all the places as 64-bit numbers."""
    if len(places) <= _PIECE:
        return values.take(places)
    found, values = np.empty(len(places), values.dtype), np.ascontiguousarray(values)
    for start in range(0, len(places), _PIECE):
        found[start : start + _PIECE] = values.take(places[start : start + _PIECE])
    return found


def long_runs(parts: Sequence[NDArray[Any]]) -> tuple[NDArray[np.intp], NDArray[np.intp]] | None:
    """The starts and sizes of the runs of rows that are alike in all these arrays; None if most are short."""
    changes = np.zeros(rows := len(parts[0]), dtype=bool)
    changes[:1] = True
    for part in parts:
        changes[1:] |= part[1:] != part[:-1]
    if np.count_nonzero(changes) >= rows / 2:
        return None
    return (starts := np.flatnonzero(changes)), np.diff(starts, append=rows)


@dataclass(frozen=True, eq=False)
class Column(Remembering):
    codes: NDArray[np.signedinteger]
    vocabulary: Vocabulary

    @classmethod
    def of(cls, cells: Any) -> "Column":
        """Make a column of simple Arrow, NumPy or pandas values. Missing values become blank."""
        if not isinstance(cells, pa.Array | pa.ChunkedArray):
            cells = pa.array(cells, from_pandas=True)
        if pa.types.is_dictionary(cells.type):
            cells = cells.cast(cells.type.value_type)
        if cells.null_count or not pa.types.is_string(cells.type):
            cells = cells.cast(pa.large_string()).fill_null("")
        encoded = cells.dictionary_encode()
        if isinstance(encoded, pa.ChunkedArray):
            encoded = encoded.combine_chunks()
        return cls(encoded.indices.to_numpy(), Vocabulary(encoded.dictionary.cast(pa.large_string())))

    @classmethod
    def of_piece(cls, cells: pa.Array, above: "Column | None" = None) -> "Column":
        """Make a compact column quickly from some cells of a text file, to be `stacked` with the rest.

        Constant cells, and those that never repeat, need no hashing. The piece `above` can rule either out.
        """
        constant = above is None or len(above.vocabulary) == 1
        if constant and cells[1:].equals(cells[:-1]):
            return cls(np.broadcast_to(np.int8(0), len(cells)), cls.of(cells[:1]).vocabulary)
        if (above is None or len(above.vocabulary) > len(above) / 10) and _hardly_repeats(cells, 500):
            texts = cells.cast(pa.large_string())
            return cls(np.arange(len(cells), dtype=np.int32), Vocabulary(texts, repeats=True))
        return cls.of(cells).narrowed()

    def __len__(self) -> int:
        return len(self.codes)

    def settled(self) -> "Column":
        """The same cells, with equal codes for equal texts."""
        return _settled(self) if self.vocabulary.repeats else self

    def text(self, row: int) -> str:
        return self.vocabulary.texts[int(self.codes[row])].as_py()

    def texts(self) -> pa.Array:
        return self.vocabulary.texts.take(self.codes)

    def matching(self, pattern: str) -> NDArray[np.bool_]:
        found = self.vocabulary.matching(pattern)
        return looked_up(found, self.codes) if found.any() else np.zeros(len(self), dtype=bool)

    def equals(self, text: str) -> NDArray[np.bool_]:
        found = np.flatnonzero(as_numpy(pc.equal(self.vocabulary.texts, text)))
        if len(found) > 1:
            return np.isin(self.codes, found)
        return self.codes == (int(found[0]) if len(found) else -1)

    def take(self, rows: NDArray[Any] | slice) -> "Column":
        if len(self.vocabulary) > 1 or isinstance(rows, slice):
            return Column(self.codes[rows], self.vocabulary)
        # Whole surveys have many blank or constant columns, which then take no room.
        count = np.count_nonzero(rows) if np.asarray(rows).dtype == bool else len(rows)
        return Column(np.broadcast_to(np.int32(0), int(count)), self.vocabulary)

    def recoded(self, codes: NDArray[np.integer]) -> "Column":
        """Look up these `codes` among this column's rows, which stand for the texts of another column."""
        return (
            Column(looked_up(self.codes, codes), self.vocabulary)
            if len(self.vocabulary) > 1
            else self.take(codes)
        )

    def take_or_blank(self, rows: NDArray[np.int64]) -> "Column":
        """These rows, with a blank cell where the row is -1."""
        if (rows >= 0).all():
            return self.take(rows)
        texts = pa.concat_arrays([self.vocabulary.texts, as_texts([""])])
        codes = np.append(self.codes, np.int32(len(texts) - 1))[rows]
        return Column(codes, self.vocabulary).respelled(texts)

    def respelled(self, texts: pa.Array) -> "Column":
        """Replace each distinct text by its counterpart in `texts`, which may repeat."""
        if texts.equals(self.vocabulary.texts):
            return self
        if self.vocabulary.repeats or len((merged := Column.of(texts)).vocabulary) == len(texts):
            return self.marked(texts=texts.cast(pa.large_string()).fill_null(""))
        return Column(merged.codes, replace(self.vocabulary, texts=merged.vocabulary.texts)).recoded(
            self.codes
        )

    def narrowed(self) -> "Column":
        """Store the codes in as few bytes as hold them. Only while reading: arithmetic could overflow."""
        return Column(self.codes.astype(np.min_scalar_type(-len(self.vocabulary) - 1)), self.vocabulary)

    def widened(self) -> "Column":
        """Store the codes in 32 bits, as a survey's tables do."""
        return Column(self.codes.astype(np.int32, copy=False), self.vocabulary)

    def compacted(self) -> "Column":
        """Drop from the vocabulary the texts that no row holds."""
        used = _in_use(self.codes, len(self.vocabulary))
        kept = replace(self.vocabulary, texts=self.vocabulary.texts.filter(used))
        # As a rule only the first text goes, which was the header.
        if len(kept) > 1 and used[-len(kept) :].all():
            return Column(self.codes - (len(used) - len(kept)), kept)
        return Column(np.cumsum(used, dtype=self.codes.dtype) - 1, kept).recoded(self.codes)

    def styled(self, style: Style) -> "Column":
        return self.marked(style=style)

    def marked(self, **fields: Any) -> "Column":
        """The same cells, with these fields of their vocabulary changed."""
        return Column(self.codes, replace(self.vocabulary, **fields))


def _in_use(codes: NDArray[np.signedinteger], size: int) -> NDArray[np.bool_]:
    """Which of `size` codes occur. Once only a few are unseen, it is quicker to search for each of them."""
    used = np.zeros(size, dtype=bool)
    for start in range(0, len(codes), _PIECE):
        used[codes[start : start + _PIECE].astype(np.intp)] = True
        if size - np.count_nonzero(used) <= _FEW_TEXTS:
            used[~used] = [(codes == code).any() for code in np.flatnonzero(~used).tolist()]
            break
    return used


class Lent(Column):
    """A column of another table as its `rows` repeat it, such as a haul's depth on each of its catches.

    Columns that are joined together share their `rows`. Each gets codes of its own only when it is used, and
    is stored without them.
    """

    source: Column
    rows: NDArray[np.int32]

    def __init__(self, source: Column, rows: NDArray[np.int32]) -> None:
        vars(self).update(source=source, rows=rows, vocabulary=source.vocabulary)

    @property
    def codes(self) -> NDArray[np.signedinteger]:
        return _written_out(self).codes

    def __len__(self) -> int:
        return len(self.rows)

    def text(self, row: int) -> str:
        return self.source.text(int(self.rows[row]))

    def matching(self, pattern: str) -> NDArray[np.bool_]:
        return looked_up(self.source.matching(pattern), self.rows)

    def equals(self, text: str) -> NDArray[np.bool_]:
        return looked_up(self.source.equals(text), self.rows)

    def take(self, rows: NDArray[Any] | slice) -> Column:
        return self.source.recoded(self.rows[rows])

    def widened(self) -> Column:
        return Lent(self.source.widened(), self.rows)

    def marked(self, **fields: Any) -> Column:
        return Lent(self.source.marked(**fields), self.rows)


@remembered
def _written_out(column: Lent) -> Column:
    return column.take(slice(None))


def lent(columns: Mapping[str, Column], rows: NDArray[np.integer]) -> dict[str, Column]:
    """Repeat the columns' cells at these rows, blank where the row is -1, without copying them."""
    places, sources = rows.astype(np.int32), {name: column.settled() for name, column in columns.items()}
    if (rows < 0).any():
        # The blank is a last row, which is where -1 points.
        for name, each in sources.items():
            sources[name] = each.take_or_blank(np.append(np.arange(len(each)), -1))
    return {name: Lent(source, places) for name, source in sources.items()}


def taken(columns: Mapping[str, Column], positions: NDArray[Any] | slice) -> dict[str, Column]:
    """Take these rows of the columns. A `Lent` column stays one."""
    shared = {id(each.rows): each.rows for each in columns.values() if isinstance(each, Lent)}
    shared = {key: rows[positions] for key, rows in shared.items()}
    return {
        name: Lent(each.source, shared[id(each.rows)]) if isinstance(each, Lent) else each.take(positions)
        for name, each in columns.items()
    }


@remembered
def _without_repeats(vocabulary: Vocabulary) -> Column:
    merged = Column.of(vocabulary.texts)
    return Column(merged.codes, replace(vocabulary, texts=merged.vocabulary.texts, repeats=False))


@remembered
def _settled(column: Column) -> Column:
    return _without_repeats(column.vocabulary).recoded(column.codes)


@remembered
def occurrences(column: Column) -> NDArray[np.int64]:
    """How many rows hold each text of the vocabulary."""
    size = len(column.vocabulary)
    pieces = np.array_split(column.codes, 1 + len(column) // max(_PIECE, 10 * size))
    return functools.reduce(np.add, (np.bincount(piece, minlength=size) for piece in pieces))


def _hardly_repeats(texts: pa.Array, sample: int) -> bool:
    return len(texts) >= 4 * sample and len(texts[:sample].unique()) >= 0.8 * sample


def stacked(columns: list[Column]) -> Column:
    """The columns one below another, in the style of the first."""
    first = columns[0]
    if len(columns) == 1 and not first.vocabulary.repeats:
        return first
    texts = pa.concat_arrays([column.vocabulary.texts for column in columns])
    # Finding the repeats among millions of different cells is slow, so that work waits.
    repeats = first.vocabulary.repeats and _hardly_repeats(texts, 20_000)
    merged = Column(np.arange(len(texts)), Vocabulary(texts)) if repeats else Column.of(texts)
    places = merged.codes.astype(np.result_type(first.codes, merged.narrowed().codes))
    starts = np.cumsum([0, *(len(column.vocabulary) for column in columns)])
    codes = [
        looked_up(places[start:], column.codes)
        if len(column.vocabulary) != 1
        else np.broadcast_to(places[start], len(column))
        for start, column in zip(starts, columns, strict=False)
    ]
    return Column(np.concatenate(codes), first.vocabulary).marked(
        texts=merged.vocabulary.texts, repeats=repeats
    )


def shortened(text: str, most: int = 40) -> str:
    """Quote a cell for a message, cut to at most so many characters."""
    text = "".join(letter if letter.isprintable() else " " for letter in text[: most + 1])
    return f"“{text if len(text) <= most else text[:most] + '…'}”"
