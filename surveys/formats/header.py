"""Finding the row of column names among titles, and making the names usable."""

import re
from collections import Counter

from surveys.cells.numbers import MISSING_WORDS
from surveys.units import unit_symbol

SEARCHED_ROWS = 300
_FIGURE = re.compile(r"[-+−]?[.,]?\d[\d.,:/ TZeE+'’-]*")
# “Nr” is a common header, though among numbers it means not recorded.
_MISSING = re.compile(rf"(?!nr)(?:{MISSING_WORDS})", re.IGNORECASE)


def is_figure(text: str) -> bool:
    """Whether a text is a number, a date or a time."""
    return bool(_FIGURE.fullmatch(text))


def is_word(text: str) -> bool:
    return not is_figure(text) and not _MISSING.fullmatch(text)


def figure_columns(rows: list[list[str]]) -> list[int]:
    """The columns that hold mostly figures, judged by the later rows, which are past any titles."""
    most = max((sum(map(bool, row)) for row in rows), default=0)
    full = [row for row in rows if sum(map(bool, row)) > most / 3]
    columns = zip(*full[len(full) // 2 :], strict=True)
    return [
        at for at, cells in enumerate(columns) if sum(map(is_figure, cells)) > sum(map(is_word, cells)) / 2
    ]


def is_units_row(row: list[str], figures: list[int]) -> bool:
    """Whether a row under the header holds units, or more names, where the columns hold figures."""
    cells = [row[at] for at in figures if row[at]]
    if any(map(is_figure, cells)):
        return False
    if len(cells) > 1 and set(row) <= {"", "-", "–"}:
        return True
    return sum(map(is_word, cells)) > 1 or any(unit_symbol(cell) or cell[0] in "([" for cell in cells)


def find_header(rows: list[list[str]], lines: list[int]) -> int | None:
    """Find the row of names among the first rows that are not blank. None if the data start at once."""
    figures = figure_columns(rows)
    filled = [sum(map(bool, row)) for row in rows]
    usual = sorted(filled[len(rows) // 2 :])[len(rows) // 4]
    wide = [at for at in range(len(rows)) if filled[at] > usual / 2 and (filled[at] > 1 or max(filled) == 1)]
    if not figures or not wide:
        return next(iter(wide), 0)
    words = {at: sum(is_word(rows[at][column]) for column in figures) for at in wide}
    # The data start with the first full row of figures that is followed by no better header.
    data = [at for at in wide if not words[at] and filled[at] >= usual]
    after_gap = {at for at in wide if 0 < at < len(rows) - 2 and lines[at] > lines[at - 1] + 1}
    headings = [at for at in after_gap if words[at] and all(map(is_word, filter(None, rows[at])))]
    start = next((at for at in data if not _is_detail(rows, at, headings)), len(rows))
    above = [at for at in wide if at < start and words[at] and not _only_units(rows[at])]
    # A word among numbered labels can make a row of data pass for names, and beat a header with a blank.
    complete = next((at for at in above if _names_every_column(rows[at])), len(rows))
    above = [at for at in above if at <= complete or not any(is_figure(rows[at][c]) for c in figures)]
    if above:
        # Among equals, the first of the block of text nearest the data: any below it are sub-headings.
        nearest = max((at for at in above if at in after_gap), default=0)
        return max(above, key=lambda at: (_merit(rows[at], words[at]), at >= nearest, -at))
    first = wide[0]
    names = [(column, text) for column, text in enumerate(rows[first]) if is_word(text)]
    recurring = any(row[column] == text for row in rows[first + 1 :] for column, text in names)
    numbers = [text for text in rows[first] if is_figure(text)]
    # Only a wide table has figures for names: its length classes or species codes, each different.
    classes = len(numbers) > 2 and len(set(numbers)) == len(numbers)
    return first if words[first] or (names and classes and not recurring) else None


def _names_every_column(row: list[str]) -> bool:
    """Whether each cell is a different word, but for a blank first one, as R and pandas leave."""
    return len(row) > 2 and not row[0] and all(map(is_word, row[1:])) and len(set(row)) == len(row)


def _merit(row: list[str], words: int) -> tuple[bool, int, int]:
    cells = [text for text in row if text]
    labelled = cells[0].endswith(":") or bool(
        re.match(r"(?i)(export|creat|generat|download|print)ed\b", cells[0])
    )
    return not labelled, len(set(cells)), words


def _is_detail(rows: list[list[str]], at: int, headings: list[int]) -> bool:
    """Whether a row such as `Year,2018` is above the table: a blank line and a new header follow closely."""
    if sum(map(bool, rows[at])) > 2 or not is_word(rows[at][0]):
        return False
    return any(at < below < at + 6 and rows[below] not in rows[:at] for below in headings)


def _only_units(row: list[str]) -> bool:
    cells = [text for text in row if text]
    units = sum(bool(unit_symbol(text)) and text.casefold() not in ("year", "y", "d", "m") for text in cells)
    return units > len(cells) / 2 or all(text[0] in "([" for text in cells)


def distinct_names(names: list[str]) -> tuple[list[str], list[str]]:
    """Fill blank names and number repeated ones. Also gives the names that were repeated."""
    names = [name or f"Column {at + 1}" for at, name in enumerate(names)]
    counts, seen, distinct = Counter(names), Counter[str](), []
    for name in names:
        numbered = name
        while counts[name] > 1 and numbered in counts:
            seen[name] += 1
            numbered = f"{name} ({seen[name]})"
        distinct.append(numbered)
    return distinct, list(seen)
