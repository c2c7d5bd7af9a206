"""Which character separates the columns of a text file."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

DELIMITERS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " "}
_NUMBER = re.compile(r"[+-]?[\d., ]*\d")
# A delimiter left inside a cell. With a space after it, it is more likely punctuation.
_UNSPLIT = re.compile(r"\t|[;|,]\S|\d[;|] \d")


def split_rows(lines: Iterator[str], delimiter: str, *, strict: bool = False) -> Any:
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip(" \r\n") + "\n" for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def sample_rows(data: bytes | memoryview, delimiter: str) -> list[list[str]]:
    """The first rows that are not blank."""
    text = str(data[:500_000], errors="ignore")
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows += itertools.islice(filter(any, split_rows(io.StringIO(text), delimiter)), 200)
    return rows


def declared_delimiter(data: bytes) -> tuple[str | None, bytes]:
    """The delimiter that a first line such as `sep=;` declares, and the data with that line blank."""
    found = re.match(rb'(?i)"?sep=(\\t|[\t -~])"?[,;\t ]*(?=\r?\n)', data)
    if not found or found[1] == b'"':
        return None, data
    return found[1].decode().replace("\\t", "\t"), data[found.end() :]


def unwrapped(data: bytes) -> bytes:
    """Take off the quotation marks that a spreadsheet adds when it has read each line as one cell."""
    line = rb'"(?:[^"\n]|"")*+"'
    if not re.match(rb'"[^"\n,;]*[,;]', data) or not re.fullmatch(rb"(?:%b(?:\n+|\Z))++" % line, data):
        return data
    return re.sub(rb'(?m)^"|"$', b"", data).replace(b'""', b'"')


def detect_delimiter(data: bytes) -> str:
    """Find the delimiter that splits most rows alike, and leaves the fewest others inside the cells."""
    scores = {delimiter: _score(sample_rows(data, delimiter)) for delimiter in "\t;|,"}
    best = max(scores, key=lambda delimiter: scores[delimiter])
    rows = sample_rows(data, " ")
    # In "age length" over "1 12,5", the commas split every row but the header.
    commas_are_decimal = best == "," and rows and not any("," in cell for cell in rows[0])
    if scores[best] < 0.3 or commas_are_decimal:
        spaced = _score(rows)
        if spaced > max(scores[best], 0.7) and any(_NUMBER.fullmatch(cell) for cell in rows[-1]):
            return " "
    return best if scores[best] else ","


def _score(rows: list[list[str]]) -> float:
    split = [row for row in rows if len(row) > 1]
    if not split:
        return 0.0
    alike = Counter(map(len, split)).most_common(1)[0][1]
    cells = [cell.strip() for row in split for cell in row[:50]]
    soiled = sum(bool(_UNSPLIT.search(cell)) and not _NUMBER.fullmatch(cell) for cell in cells)
    return (len(split) + alike) / (2 * len(rows)) * (1 - 0.8 * soiled / len(cells)) ** 2
