"""From text in any encoding to UTF-8."""

import codecs
import contextlib
import itertools
import re
from collections.abc import Iterator

import charset_normalizer
import numpy as np
from numpy.typing import NDArray

from analysis.errors import InputError
from surveys.cells.column import shortened
from surveys.read_log import ReadLog

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1257": "Baltic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "mac_roman": "Old Mac",
    "cp850": "DOS",
    "gbk": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp932": "Japanese",
    "cp949": "Korean",
}
_WESTERN_LETTERS = "àáâãäåæçèéêëìíîïðñòóôõöøùúûüýþßœ"
_WESTERN_SIGNS = "°º±µ²³½¼¾×·–—‘’“”…€£©®‰´«»§\xa0"
_STRETCH = 2**18
# A version, the date of the last change, and then the first field's name and type.
_DBASE = re.compile(rb"(?s)[\x03\x04\x30\x31\x83\x8b\xf5].[\x01-\x0c][\x01-\x1f].{28}\w.{9}\0[CNDFLMI]")
_ODD_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]{0,30}+[\x80-\xff][A-Za-z\x80-\xff]{0,40}")


def as_utf8(data: bytes, name: str, given: str | None, log: ReadLog) -> tuple[bytes, str]:
    """The text as UTF-8, and the name of the encoding that it was in.

    Lines end in LF. In text with no quotation marks they may end in CRLF, which saves a copy of the file.
    """
    encoding = given or _wide_encoding(data)
    if encoding:
        data = _converted(data, encoding, name)
    else:
        _refuse_binary(data, name)
        encoding = "UTF-8"
        if not _is_utf8(data):
            data, encoding = _from_code_page(data, name, log)
    data = data.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")
    lone_returns = ((run[:-1] == ord("\r")) & (run[1:] != ord("\n")) for _, run in stretches(data, 1))
    if b"\r" in data and (b'"' in data or data.endswith(b"\r") or any(map(np.any, lone_returns))):
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data, encoding.upper() if encoding.startswith("utf") else encoding


def stretches(data: bytes | memoryview, overlap: int) -> Iterator[tuple[int, NDArray[np.uint8]]]:
    """The bytes in pieces that fit the processor's cache, each with its start and `overlap` bytes more."""
    for start in range(0, len(data), _STRETCH):
        yield start, np.frombuffer(data, np.uint8)[start : start + _STRETCH + overlap]


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd, half = data[0:2000:2].count(0), data[1:2000:2].count(0), min(len(data), 2000) / 2
    if max(even, odd) > 0.6 * half and min(even, odd) < 0.05 * half:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _converted(data: bytes, encoding: str, name: str) -> bytes:
    try:
        return data.decode(encoding).encode()
    except LookupError:
        raise InputError(
            f"There is no text encoding called “{encoding}”. Try utf-8, utf-16 or cp1252.", setting="encoding"
        ) from None
    except ValueError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"{name} is not valid {encoding} text near line {line}. It is damaged, or in another encoding.",
            setting="encoding",
        ) from None


def _refuse_binary(data: bytes, name: str) -> None:
    start = data[:4096]
    if _DBASE.match(start):
        raise InputError(
            f"{name} is a dBase (DBF) table, which cannot be read. Open it in a spreadsheet or a GIS, and "
            "save it as CSV."
        )
    controls = len(re.findall(rb"[\x01-\x08\x0e-\x19\x1c-\x1f]", start))
    if start.startswith(b"RDX") or controls > 2 + len(start) / 100 or start.count(0) > 2000:
        raise InputError(
            f"{name} is not a table that can be read. Save it as CSV, an Excel or ods workbook, or Parquet."
        )
    if re.match(rb"(?i)\s*(<(!doctype|html|\?xml|table)|\[?\s*\{\s*\")", start.removeprefix(codecs.BOM_UTF8)):
        raise InputError(
            f"{name} holds a web page, XML or JSON, not a plain table. Save it as CSV or as an Excel "
            "workbook."
        )


def _is_utf8(data: bytes) -> bool:
    if data.isascii():
        return True
    try:
        all(codecs.iterdecode((run.tobytes() for _, run in stretches(data, 0)), "utf-8"))
    except UnicodeDecodeError:
        return False
    return True


def _from_code_page(data: bytes, name: str, log: ReadLog) -> tuple[bytes, str]:
    lines = (line for line in re.finditer(rb"[^\r\n]+", data) if not line[0].isascii())
    sample = b"\n".join(line[0][:10_000] for line in itertools.islice(lines, 5000))
    words = list(dict.fromkeys(_ODD_WORD.findall(sample)))
    foreign = [word for word in words if not _is_utf8(word)] or words
    if data.startswith(codecs.BOM_UTF8) or any(
        _is_utf8(word) and _is_western(word.decode()) for word in words
    ):
        log.note(
            f"{name} mixes UTF-8 with another encoding, which is read as Windows-1252 (Western European)."
        )
        text = data.decode(errors="surrogateescape")
        return re.sub("[\udc80-\udcff]", _stray_letter, text).encode(), "UTF-8"
    western = [word.decode("cp1252", "replace") for word in foreign]
    if sum(map(_is_western, western)) >= 0.9 * len(western):
        log.note(
            f"{name} is read as Windows-1252 (Western European) text. If {shortened(western[0])} looks "
            "wrong, choose another encoding."
        )
        return data.decode("cp1252", "replace").encode(), "cp1252"
    raise _which_code_page(data, name, foreign)


def _stray_letter(found: re.Match[str]) -> str:
    return bytes([ord(found[0]) - 0xDC00]).decode("cp1252", "replace")


def _is_western(word: str) -> bool:
    """Whether a word looks Western. Other alphabets give runs of accents, or signs and capitals in words."""
    odd = [letter for letter in word if not letter.isascii()]
    if any(letter.lower() not in _WESTERN_LETTERS and letter not in _WESTERN_SIGNS for letter in odd):
        return False
    misplaced = r"[^\x00-\x7f]{4}|[a-z][À-Þ]|[a-z][°±²³½¼¾×£§«][a-z]|^[£³][a-z]|[À-ÿ][°-¾]|[£-´¶-¾][À-ÿ]"
    return not re.search(misplaced, word) and (len(odd) < len(word) or len(word) <= 2)


def _which_code_page(data: bytes, name: str, words: list[bytes]) -> InputError:
    start = data.find(words[0])
    stretch = re.split(rb'[,;\t\r\n"]', data[start : start + 60])[0]
    likely = [
        match.encoding
        for match in charset_normalizer.from_bytes(b" ".join(words), cp_isolation=[*_CODE_PAGES])
    ]
    answers = {}
    for encoding in dict.fromkeys([*(known for known in likely if known in _CODE_PAGES), *_CODE_PAGES]):
        with contextlib.suppress(UnicodeDecodeError):
            codecs.getincrementaldecoder(encoding)().decode(data[: start + 2**20])
            answers[encoding] = (
                f"{_CODE_PAGES[encoding]}: {shortened(stretch.decode(encoding, 'ignore'), 20)}"
            )
    line = data.count(b"\n", 0, start) + 1
    return InputError(
        f"{name} is not UTF-8, and does not say which encoding it is in. Choose the one in which the text on "
        f"line {line} reads correctly, or save the file as UTF-8.",
        setting="encoding",
        answers=answers,
    )
