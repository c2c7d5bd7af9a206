"""Numbers in the notations of field sheets: 63°30'W, 0:30, 15-19 cm, 14.8 mm and 2+."""

import re
from collections.abc import Callable

from surveys.cells.column import Column, Vocabulary, as_texts, matching, remembered
from surveys.cells.numbers import missing_texts
from surveys.units import unit_symbol

_DECIMAL = r"\d+(?:[.,]\d+)?"
_POSITION = re.compile(
    rf"(?P<before>[nsew]|[-−+])?\s*(?P<degrees>{_DECIMAL})\s*"
    rf"(?:[°º˚ :]\s*(?:(?P<minutes>{_DECIMAL})\s*"
    rf"(?:['′’ :]\s*(?:(?P<seconds>{_DECIMAL})\s*(?:[\"″”]|'')?)?)?)?)?"
    r"\s*(?P<after>[nsew])?",
    re.IGNORECASE,
)
_CLASS = re.compile(
    rf"(?i)(?:[lnx]|len|length|lengde|size|tl|cm|mm)?[ _.]*(?P<under><)?[>≥=]*\s*(?P<low>{_DECIMAL})"
    rf"\s*(?:cm|mm)?(?:\s*(?:[-–_]|to)\s*{_DECIMAL}|\s*\+|[ _]?plus)?[ _]*\(?(?:cm|mm)?\)?"
)
_WITH_UNIT = re.compile(r"([-+]?[\d.,]*\d) ?([^\W\d_]+[2²]?)\.?")
_PLAIN = r"[-+−]?[\d.,]*(?:e[+-]?\d+)?"


def _number(text: str | None) -> float:
    return float((text or "0").replace(",", "."))


def _degrees(text: str, signs: dict[str, int]) -> float | None:
    found = _POSITION.fullmatch(text)
    if not found or (found["before"] and found["after"]):
        return None
    degrees, minutes, seconds = (_number(found[part]) for part in ("degrees", "minutes", "seconds"))
    sign = {"+": 1, "-": -1, "−": -1, **signs}.get((found["before"] or found["after"] or "+").upper())
    if sign is None or max(minutes, seconds) >= 60 or (minutes and degrees % 1):
        return None
    return sign * (degrees + minutes / 60 + seconds / 3600)


def longitude(text: str) -> float | None:
    return _degrees(text, {"E": 1, "W": -1})


def latitude(text: str) -> float | None:
    return _degrees(text, {"N": 1, "S": -1})


def length_class(text: str) -> float | None:
    """The lower bound of a class such as `10-14`, `L10` or `45+`."""
    found = _CLASS.fullmatch(text)
    return None if not found else 0.0 if found["under"] else _number(found["low"])


def duration(text: str) -> float | None:
    """Read a span such as 0:30 in the unit of its first part, which gives 0.5."""
    found = re.fullmatch(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?", text)
    return None if not found else sum(_number(part) / 60**at for at, part in enumerate(found.groups()))


def _rewritten(column: Column, read: Callable[[str], float | None], spelled: list[bool]) -> Column:
    """Write the `spelled` texts as plain numbers. Any that cannot be read stay, to be refused by line."""
    texts = column.vocabulary.texts.to_pylist()
    values = [read(text) if wanted else None for text, wanted in zip(texts, spelled, strict=True)]
    if all(value is None for value in values):
        return column
    # Ten decimals cannot be taken for thousands, and the plain cells beside them may have a decimal comma.
    mark = "," if column.vocabulary.matching(r"-?\d*,\d+").any() else "."
    return column.respelled(
        as_texts(
            text if value is None else f"{value:.10f}".replace(".", mark)
            for text, value in zip(texts, values, strict=True)
        )
    )


def in_plain_numbers(column: Column, read: Callable[[str], float | None]) -> Column:
    """The column with each cell in this notation as a plain number; itself if it has none."""
    return _rewritten(column, read, (~column.vocabulary.matching(_PLAIN)).tolist())


def in_completed_years(column: Column) -> Column:
    """Write ages such as 0+, 1+ and 2+ as numbers. A plus on old ages alone is a plus group, and stays."""
    texts = column.vocabulary.texts.filter(~missing_texts(column.vocabulary))
    if matching(texts, r"\d+ ?\+").sum() < 2 or not matching(texts, r"[0-3] ?\+").any():
        return column
    plus = column.vocabulary.matching(r"\d+ ?\+").tolist()
    return _rewritten(column, lambda text: float(text.rstrip(" +")), plus)


@remembered
def _may_have_units(vocabulary: Vocabulary) -> bool:
    return bool(vocabulary.matching(r"[-+]?[\d.,]*\d ?\pL+[2²]?\.?").any())


@remembered
def without_units(column: Column) -> tuple[Column, Column | None]:
    """Split cells such as `14.8 mm` into a column of numbers and one of units, or None if none has one."""
    if not _may_have_units(column.vocabulary):
        return column, None
    texts = column.vocabulary.texts.to_pylist()
    found = [_WITH_UNIT.fullmatch(text) for text in texts]
    parts = [
        one.groups() if one and unit_symbol(one[2]) else (text, "")
        for text, one in zip(texts, found, strict=True)
    ]
    numbers, units = (as_texts(part) for part in zip(*parts, strict=True))
    return (column.respelled(numbers), column.respelled(units)) if any(units.to_pylist()) else (column, None)
