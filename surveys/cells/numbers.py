"""Numbers: decimal marks, thousands separators and missing codes."""

import contextlib
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from analysis.arrays import Mask
from surveys.cells.column import Style, Vocabulary, as_numpy, as_texts, matching, remembered

MISSING_WORDS = (
    r"|n\.?[/ ]?[adr]\.?|<na>|nan|nat|null|\(null\)|none|missing|unknown|unk|\\n|\.+|[-–—]+|\?+"
    r"|#(?:n/a|na|div/0!|value!|num!|null!|ref!|name\?|i/t|nv|n/d|saknas!)"
)
NEGATIVE_CODES = (-9, -99, -999, -9999, -99999, -999999, -9.9, -9.99, -9.999, -99.9, -99.99, -999.9, -999.99)
# An ICES rectangle such as 18E8, or a code such as 007.
CODE = r"\d\dE\d|0\d+"

_MANY_TEXTS = 1000
_EXPONENT = r"(?:e[+-]?\d{1,3})?"
_LEAD = r"[1-9]\d{0,2}"


def _written_with(mark: str) -> str:
    """The pattern of a number with this decimal mark."""
    other = "," if mark == "." else "."
    grouped = "|".join(rf"{_LEAD}(?:[{gap}]\d{{3}})+" for gap in (other, " ", "'’"))
    return rf"[+-]?(?:(?:\d+[{mark}]?\d*|[{mark}]\d+){_EXPONENT}|(?:{grouped})(?:[{mark}]\d*)?)"


@dataclass(frozen=True)
class Reading:
    """A value per distinct text: NaN where it is `missing`, or is no number.

    `doubt` is a text that could be read two ways, in which case no value may be used. `grouped` is a
    text such as 1,234 that was read as a whole number.
    """

    values: NDArray[np.float64]
    missing: NDArray[np.bool_]
    doubt: str | None = None
    grouped: str | None = None

    @property
    def wrong(self) -> NDArray[np.bool_]:
        return np.isnan(self.values) & ~self.missing


def plain_digits(texts: pa.Array) -> pa.Array:
    """Write full-width digits, odd spaces and the typographer's minus as ASCII."""
    if pc.all(pc.string_is_ascii(texts)).as_py() is not False:
        return texts
    # NFKC would turn 10² into 102.
    texts = pc.replace_substring_regex(texts, r"\p{No}", "*")
    return pc.replace_substring_regex(pc.utf8_normalize(texts, "NFKC"), r"^[−–](\d)", r"-\1")


def proven_mark(texts: pa.Array) -> str | None:
    """The decimal mark that a column of numbers shows beyond doubt."""
    point, comma = (matching(texts, _written_with(mark)) for mark in ".,")
    if (point | comma).sum() < 0.8 * (~matching(texts, MISSING_WORDS)).sum():
        return None
    return _majority(point, comma)


def _majority(point: NDArray[np.bool_], comma: NDArray[np.bool_]) -> str | None:
    points, commas = (point & ~comma).sum(), (comma & ~point).sum()
    return None if not points + commas else "." if points >= commas else ","


@remembered
def declared_missing(vocabulary: Vocabulary) -> NDArray[np.bool_]:
    """Which texts are blank, or a code that the user has called missing."""
    codes = as_texts(["", *(code.strip().lower() for code in vocabulary.style.missing)])
    texts = pc.utf8_lower(vocabulary.texts) if vocabulary.style.missing else vocabulary.texts
    return as_numpy(pc.is_in(texts, codes))


@remembered
def only_integers(vocabulary: Vocabulary) -> bool:
    """Whether every text is blank or bare digits. A million serial numbers then need no other pattern."""
    return len(vocabulary) > _MANY_TEXTS and bool(vocabulary.matching(r"(?:-?\d+)?").all())


@remembered
def missing_texts(vocabulary: Vocabulary) -> NDArray[np.bool_]:
    declared = declared_missing(vocabulary)
    return declared if only_integers(vocabulary) else vocabulary.matching(MISSING_WORDS) | declared


@remembered
def read_numbers(vocabulary: Vocabulary) -> Reading:
    """Read each distinct text as a number, by the decimal mark that the column and its file show."""
    texts, style, missing = plain_digits(vocabulary.texts), vocabulary.style, missing_texts(vocabulary)
    if only_integers(vocabulary):
        return _reading(texts, ~missing, ".", missing, style)
    if style.typed and not matching(texts, rf"[+-]?{_LEAD}(?:\.\d{{3}})*(?:,\d{{3}}|\.\d{{3}},.*)").any():
        # A workbook's text cells keep their decimal comma, beside number cells that have a point.
        texts = pc.replace_substring_regex(texts, r"^([+-]?\d+),(\d+)$", r"\1.\2")
    either = matching(texts, rf"[+-]?{_LEAD}[.,]\d{{3}}") & ~missing
    fits = {mark: matching(texts, _written_with(mark)) & ~missing for mark in ".,"}
    mark = _majority(fits["."], fits[","])
    doubt = grouped = None
    if either.any():
        unclear = texts.filter(either)
        mark = mark or _settle(unclear, texts, style)
        if mark is None:
            doubt = unclear[0].as_py()
        else:
            grouped = next(iter(unclear.filter(~matching(unclear, f".*[{mark}].*"))[:1].to_pylist()), None)
    mark = mark or "."
    return replace(_reading(texts, fits[mark], mark, missing, style), doubt=doubt, grouped=grouped)


def _reading(texts: pa.Array, numbers: Mask, mark: str, missing: Mask, style: Style) -> Reading:
    values = np.full(len(texts), np.nan)
    values[numbers] = _floats(texts.filter(numbers), mark)
    values[np.isinf(values)] = np.nan
    coded = np.isin(values, [value for code in style.missing if (value := as_number(code)) is not None])
    values[coded] = np.nan
    return Reading(values + 0.0, missing | coded)


def _floats(texts: pa.Array, mark: str) -> NDArray[np.float64]:
    if mark == ".":
        with contextlib.suppress(pa.ArrowInvalid):
            return as_numpy(texts.cast(pa.float64()))
    bare = pc.replace_substring_regex(texts, rf"[^0-9eE+\-{mark}]|^\+", "")
    return as_numpy(pc.replace_substring(bare, ",", ".").cast(pa.float64()))


def _settle(unclear: pa.Array, texts: pa.Array, style: Style) -> str | None:
    """Choose the decimal mark of a column whose only marks are like that in 1,234. None means ask."""
    seen = {mark for mark in ".," if matching(unclear, f".*[{mark}].*").any()}
    if style.typed and seen == {"."}:
        return "."
    if style.decimal:
        return "." if style.decimal == "point" else ","
    if len(seen) > 1:
        return None
    (mark,) = seen
    if style.marks == seen:
        return mark
    has_small_wholes = matching(texts, r"[+-]?\d{1,3}").any()
    if len(style.marks) == 1:
        # Thousands, if the column looks like whole numbers and the file's habits allow it.
        unlike = matching(texts, r"[+-]?\d{4,}").any() or (mark == "," and style.delimiter == ";")
        unlike |= mark == "." and not has_small_wholes
        return None if unlike or style.typed else next(iter(style.marks))
    if mark == "." and not style.marks:
        return None if style.delimiter == ";" or (style.delimiter == "\t" and has_small_wholes) else "."
    return None


def as_number(text: str) -> float | None:
    """Read a number that the user typed with a decimal point, or None if it is not one."""
    try:
        value = float(text.replace("−", "-"))
    except ValueError:
        return None
    return value if np.isfinite(value) and "_" not in text else None


@remembered
def negative_codes(vocabulary: Vocabulary) -> NDArray[np.bool_]:
    codes = () if "missing-code" in vocabulary.style.undone else NEGATIVE_CODES
    return np.isin(read_numbers(vocabulary).values, codes)


@remembered
def far_codes(vocabulary: Vocabulary) -> NDArray[np.bool_]:
    """Which texts are codes such as -999 that lie far below the rest, and so are missing even if signed."""
    values, coded = read_numbers(vocabulary).values, negative_codes(vocabulary)
    lowest = np.nanmin(values[~coded], initial=0)
    return coded & (values <= -999) & (values < 2 * lowest)


@remembered
def suspect_codes(vocabulary: Vocabulary) -> NDArray[np.bool_]:
    """Which texts look like missing codes but could be real: a lone -9, or 999 far above the rest."""
    values, coded = read_numbers(vocabulary).values, negative_codes(vocabulary)
    nines = np.isin(values, (99, 999, 9999, 99999, 999999, 99.9, 999.9))
    highest = np.nanmax(values[~nines], initial=0)
    return (coded & ~(values[~coded] < 0).any()) | (nines & (values / 2 > highest) & (highest > 0))
