"""The tables that a file may hold: itself, the files in an archive, sheets, or the tables of an R list."""

import bz2
import gzip
import io
import lzma
import re
import shutil
import zipfile
import zlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Any

from analysis.errors import InputError
from analysis.wording import listed
from surveys.formats.biotic import read_biotic
from surveys.formats.limits import check_unpacked, check_upload
from surveys.formats.typed import TypedTable
from surveys.formats.workbook import Sheet, read_sheets
from surveys.options import Limits, NamedFile

_COMPRESSED: dict[bytes, tuple[str, Callable[[IO[bytes]], Any]]] = {
    rb"\x1f\x8b": ("gzip", gzip.open),
    rb"BZh\d1AY&SY": ("bzip2", bz2.open),
    rb"\xfd7zXZ": ("xz", lzma.open),
}
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError, RuntimeError)
_TABLE_NAME = re.compile(r"(?i)(.*/)?[^./][^/]*\.(csv|tsv|txt|tab|dat|xls[xmb]?|ods|parquet|gz)|(.*/)?[^./]+")
_R_OR_XML_NAME = re.compile(r"(?i)(.*/)?[^./][^/]*\.(rds|rda|rdata|xml)")
_R_FILE = re.compile(
    rb"RD[XAB][23]\r?\n[XAB]\r?\n|X\n\0\0\0[\2\3]|B\n[\2\3]\0\0\0|A\r?\n[23](\r?\n\d{6}){2}\r?\n"
)
_XML = re.compile(rb"(\xef\xbb\xbf)?\s*<(\?xml\s|(\w+:)?missions?\s)|\xff\xfe<\0\?\0x\0|\xfe\xff\0<\0\?\0x")
_PAPERWORK = re.compile(r"(?i)read_?me|disclaimer|licen[cs]e|citation|references")
DOCUMENT = "Document"
_DEEPEST = 2
_HELD_BYTES = 2**27
_QUICK_BYTES = 4 * 10**6
_QUICK_PACKED_BYTES = 50_000


@dataclass(frozen=True)
class Part:
    """One table of a file, not yet read, called `label` there. It is `likely` unless it is paperwork."""

    label: str
    format: str
    content: bytes | Sheet | TypedTable
    likely: bool = True

    @property
    def names_its_columns(self) -> bool:
        """Whether the format says what the header is, so that there is none to look for."""
        return isinstance(self.content, TypedTable) or self.format.startswith("Parquet")


def quick_to_read(paths: Sequence[Path]) -> bool:
    """Whether these files can be read while a page waits, rather than in a job."""
    return sum(path.stat().st_size for path in paths) <= _QUICK_BYTES and all(map(_quick_format, paths))


def _quick_format(path: Path) -> bool:
    with path.open("rb") as file:
        start = file.read(_QUICK_PACKED_BYTES + 1)
    small = len(start) <= _QUICK_PACKED_BYTES
    for magic, (_, opener) in _COMPRESSED.items():
        if small and re.match(magic, start):
            with suppress(*_DAMAGE):
                inner = opener(io.BytesIO(start)).read(_QUICK_BYTES + 1)
                return len(inner) <= _QUICK_BYTES and not _R_FILE.match(inner)
    packed = start.startswith((b"PK", b"PAR1")) or any(re.match(magic, start) for magic in _COMPRESSED)
    return not _R_FILE.match(start) and (small or not (packed or _XML.match(start)))


def parts_of(file: NamedFile, limits: Limits) -> list[Part]:
    return _Unpacker(file.name, limits).parts(_content(file, limits), 0)


def parts_of_all(files: Sequence[NamedFile], limits: Limits) -> list[Part]:
    """The tables of files that came together, each labelled by its file. They share one unpacked limit."""
    if len(files) == 1:
        return parts_of(files[0], limits)
    parts: list[Part] = []
    unpacker = _Unpacker(files[0].name, limits)
    for file, name in zip(files, file_labels([file.name for file in files]), strict=True):
        unpacker.name = file.name
        found = unpacker.parts(_content(file, limits), 0)
        for part in found:
            label = f"{name}/{part.label}" if len(found) > 1 else name
            parts.append(
                replace(part, label=label, likely=part.likely and not re.match("(?i)read_?me", name))
            )
    return parts


def file_labels(names: Sequence[str]) -> list[str]:
    """The names of files that came together, numbered where they repeat."""
    return [name if names.count(name) == 1 else f"{name} ({n})" for n, name in enumerate(names, start=1)]


def _content(file: NamedFile, limits: Limits) -> bytes:
    try:
        check_upload(file.name, file.path.stat().st_size, limits)
        return file.path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"There is no file called {file.name}.") from None
    except OSError as error:
        raise InputError(
            f"{file.name} cannot be opened: {(error.strerror or 'unknown fault').lower()}."
        ) from None


class _Unpacker:
    """Unpacks a file through archives within archives, and counts all of it against one limit."""

    def __init__(self, name: str, limits: Limits) -> None:
        self.name, self.limits, self.unpacked = name, limits, 0

    def parts(self, data: bytes, depth: int) -> list[Part]:
        if depth > _DEEPEST:
            raise InputError(
                f"{self.name} holds archives within archives. Unpack it, and use the table inside."
            )
        try:
            if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
                return self._zip(data, depth)
            for magic, (kind, opener) in _COMPRESSED.items():
                if re.match(magic, data):
                    stated = int.from_bytes(data[-4:], "little") if kind == "gzip" else 0
                    inner = self.parts(self._read(opener(io.BytesIO(data)), stated), depth + 1)
                    return [replace(part, format=f"{part.format}, in {kind}") for part in inner]
        except InputError:
            raise
        except _DAMAGE:
            raise InputError(
                f"{self.name} cannot be unpacked: it is damaged, cut short or protected by a password. "
                "Download or save it again."
            ) from None
        return self._unpacked_parts(data)

    def _unpacked_parts(self, data: bytes) -> list[Part]:
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            if "EncryptedPackage".encode("utf-16-le") in data:
                raise InputError(f"{self.name} is protected by a password. Save a copy without one.")
            if "WordDocument".encode("utf-16-le") in data and "Workbook".encode("utf-16-le") not in data:
                return [Part("", DOCUMENT, b"", likely=False)]
            return self._workbook(data, "Excel workbook (xls)")
        if _R_FILE.match(data):
            from surveys.formats.r_tables import read_r_tables

            return [Part(table.name, "R", table) for table in read_r_tables(data, self.name, self._count)]
        if _XML.match(data):
            return [
                Part(table.name, "Biotic XML", table) for table in read_biotic(data, self.name, self.limits)
            ]
        if data.startswith((b"%PDF", b"{\\rtf")):
            return [Part("", DOCUMENT, b"", likely=False)]
        return [Part("", "Parquet" if re.match(rb"PAR1[\x00-\x1f]", data) else "Text", data)]

    def _count(self, size: int) -> None:
        self.unpacked += size
        check_unpacked(self.name, self.unpacked, self.limits)

    def _read(self, stream: IO[bytes], stated: int = 0) -> bytes:
        """Read a stream whole, within the limit.

        A long one is measured before it is held, so that refusing it takes little memory. That is spared if
        it keeps to the size that its file has `stated`, and that is within the limit.
        """
        held, size = io.BytesIO(), 0
        most = max(_HELD_BYTES, stated if self.unpacked + stated <= self.limits.unpacked_bytes else 0)
        while chunk := stream.read(2**22):
            self._count(len(chunk))
            size += len(chunk)
            if size <= most:
                held.write(chunk)
        if size > held.tell():
            stream.seek(held.tell())
            shutil.copyfileobj(stream, held)
        return held.getvalue()

    def _workbook(self, data: bytes, kind: str) -> list[Part]:
        sheets = read_sheets(data, self.name, self.limits)
        return [Part(sheet.name, kind, sheet, sheet.holds_table) for sheet in sheets if sheet.shape[0]]

    def _zip(self, data: bytes, depth: int) -> list[Part]:
        archive = zipfile.ZipFile(io.BytesIO(data))
        names = archive.namelist()
        check_unpacked(
            self.name, self.unpacked + sum(info.file_size for info in archive.infolist()), self.limits
        )
        if "word/document.xml" in names or b"opendocument.text" in data[:100]:
            return [Part("", DOCUMENT, b"", likely=False)]
        if "content.xml" in names or "[Content_Types].xml" in names:
            for name in names:
                # The workbook library does not verify checksums.
                self._read(archive.open(name))
            return self._workbook(data, "ods workbook" if "content.xml" in names else "Excel workbook")
        members = [name for name in names if not name.startswith("__MACOSX")]
        parts = self._members(archive, list(filter(_TABLE_NAME.fullmatch, members)), depth)
        typed = [
            name
            for name in filter(_R_OR_XML_NAME.fullmatch, members)
            if not name.lower().endswith(".xml") or b"/nmdbiotic/" in archive.open(name).read(4096)
        ]
        if any(part.likely for part in parts):
            # Beside plain tables, an R file is most often their copy or a fitted model.
            with suppress(InputError):
                parts += [replace(part, likely=False) for part in self._members(archive, typed, depth)]
        else:
            parts += self._members(archive, typed, depth)
        if not parts:
            raise InputError(f"{self.name} holds no table. It has {listed(names, 8) or 'no files'}.")
        return parts

    def _members(self, archive: zipfile.ZipFile, names: list[str], depth: int) -> list[Part]:
        parts = []
        for name in names:
            paperwork = _PAPERWORK.search(name.rpartition("/")[2])
            for part in self.parts(
                self._read(archive.open(name), archive.getinfo(name).file_size), depth + 1
            ):
                label, kind = f"{name}/{part.label}".rstrip("/"), f"{part.format}, in zip"
                parts.append(Part(label, kind, part.content, part.likely and not paperwork))
        return parts


def choose_part(parts: list[Part], name: str, label: str | None, setting: str) -> Part:
    """The part that the user named, or the only likely one."""
    if not parts:
        raise InputError(f"{name} is empty.")
    likely = [part for part in parts if part.likely] or parts
    # Among documents there is nothing to choose, and reading any of them says why.
    if label is None and (len(likely) == 1 or all(part.format.startswith(DOCUMENT) for part in likely)):
        return likely[0]
    if label is not None and (found := find_part(parts, label)):
        return found
    if not parts[0].label:
        raise InputError(f"{name} is a single table, with no sheet “{label}”.", setting=setting)
    offered = [part.label for part in (likely if label is None else parts)]
    problem = "holds several tables" if label is None else f"has no sheet or file “{label}”. It has these"
    raise InputError(
        f"{name} {problem}: {listed(offered, 12)}. Choose one.",
        setting=setting,
        answers={label: label for label in offered[:30]},
    )


def find_part(parts: list[Part], label: str) -> Part | None:
    found = labelled(label, [part.label for part in parts])
    return next((part for part in parts if part.label == found), None)


def labelled(name: str, labels: Sequence[str]) -> str | None:
    """The label that is this name, or the only one that ends in it."""
    wanted = f"/{name.strip().casefold()}"
    loose = [label for label in labels if f"/{label.strip().casefold()}".endswith(wanted)]
    return name if name in labels else loose[0] if len(loose) == 1 else None
