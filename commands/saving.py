"""`--out`: a report, a workbook or a folder of CSV files."""

import os
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from analysis.errors import InputError
from analysis.wording import counted
from components.exports.finished import FinishedAnalysis

_REPORT, _WORKBOOK = (".html", ".htm"), (".xlsx",)
# Someone who types one of these expects such a file, not a folder of that name.
_OTHER_FORMATS = (".csv", ".tsv", ".txt", ".json", ".xls", ".ods", ".pdf", ".docx", ".png", ".svg", ".zip")


@dataclass(frozen=True)
class Destination:
    """`inputs` are the files that were read, which are never written over."""

    path: Path
    is_folder: bool
    inputs: Sequence[Path]

    @classmethod
    def checked(cls, out: str, inputs: Sequence[Path]) -> "Destination":
        """Refuses a place that cannot be written, and changes nothing."""
        path, named_as_folder = Path(out), out.endswith(("/", os.sep))
        suffix = "" if named_as_folder else path.suffix.lower()
        if not out or (suffix in _OTHER_FORMATS and not path.is_dir()):
            raise InputError(
                f"“{out}” is not a .html report, an .xlsx workbook or a folder for CSV files.", setting="out"
            )
        destination = cls(path, suffix not in _REPORT + _WORKBOOK, inputs)
        try:
            destination._try_out()
        except OSError as error:
            raise _unwritable(path, error.strerror) from None
        return destination

    def save(self, finished: FinishedAnalysis) -> str:
        """Write the results and say what was written."""
        files = self._contents(finished)
        for path in files:
            self._spare_inputs(path)
        for path, content in files.items():
            write_file(path, content, make_folders=self.is_folder)
        return (
            f"Wrote {counted(len(files), 'CSV file')} in {self.path}"
            if self.is_folder
            else f"Wrote {self.path}"
        )

    def _contents(self, finished: FinishedAnalysis) -> dict[Path, bytes]:
        if self.is_folder:
            from components.exports.csv import csv_files

            return {self.path / name: content for name, content in csv_files(finished).items()}
        if self.path.suffix.lower() in _WORKBOOK:
            from components.exports.workbook import workbook_bytes

            return {self.path: workbook_bytes(finished)}
        from components.exports.report import report_html

        return {self.path: report_html(finished).encode()}

    def _try_out(self) -> None:
        self._spare_inputs(self.path)
        if self.is_folder:
            folder = next(each for each in (self.path, *self.path.parents) if each.exists())
        else:
            folder = self.path.parent
            if self.path.is_dir():
                raise _unwritable(self.path, "it is a folder")
            if not folder.exists():
                raise _unwritable(self.path, f"there is no folder “{folder}”")
        if not folder.is_dir():
            raise _unwritable(self.path, f"“{folder}” is a file, not a folder")
        tempfile.TemporaryFile(dir=folder).close()

    def _spare_inputs(self, path: Path) -> None:
        if path.exists() and any(path.samefile(each) for each in self.inputs):
            raise InputError(f"“{path}” holds the data, and the results would replace it.", setting="out")


def write_file(path: Path, content: bytes, *, make_folders: bool = False) -> None:
    """An earlier file of that name stays until the new one is complete."""
    target = path.resolve()
    partial = target.with_name(f".catchlight-{os.getpid()}.partial")
    try:
        if make_folders:
            target.parent.mkdir(parents=True, exist_ok=True)
        if target.exists() and not target.is_file():
            raise _unwritable(path, "it is a folder" if target.is_dir() else "it is not an ordinary file")
        try:
            partial.write_bytes(content)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise _unwritable(path, error.strerror) from None


def _unwritable(path: Path, reason: str | None) -> InputError:
    return InputError(f"“{path}” cannot be written: {reason}.")
