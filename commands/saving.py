"""`--out`: a report, a workbook or a folder of CSV files."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from analysis.errors import InputError
from analysis.wording import counted
from components.exports.finished import FinishedAnalysis
from service.files import finish, partial_file, patiently

_REPORT, _WORKBOOK = (".html", ".htm"), (".xlsx",)
# Someone who types one of these expects such a file, not a folder of that name.
_OTHER_FORMATS = (".csv", ".tsv", ".txt", ".json", ".xls", ".ods", ".pdf", ".docx", ".png", ".svg", ".zip")
_HELD = "is open in another program, such as Excel, or is read-only"


class HeldFileError(InputError):
    """A file could not be replaced, and its new content was saved under another name."""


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
        held = []
        for path, content in files.items():
            try:
                write_file(path, content, make_folders=self.is_folder)
            except HeldFileError as error:
                held.append(str(error))
        if held:
            raise HeldFileError(" ".join(held))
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
        with partial_file(folder):
            pass
        for path in self._earlier_results():
            _check_not_held(path)

    def _earlier_results(self) -> list[Path]:
        if not self.is_folder:
            return [self.path] if self.path.is_file() else []
        # The tables' names are not known yet, but every folder of results has this one.
        files = self.path.glob("*.csv") if (self.path / "about.csv").is_file() else ()
        return [path for path in files if path.is_file() and not any(map(path.samefile, self.inputs))]

    def _spare_inputs(self, path: Path) -> None:
        if path.exists() and any(path.samefile(each) for each in self.inputs):
            raise InputError(f"“{path}” holds the data, and the results would replace it.", setting="out")


def write_file(path: Path, content: bytes, *, make_folders: bool = False) -> None:
    """An earlier file of that name stays until the new one is complete."""
    target = path.resolve()
    try:
        if make_folders:
            target.parent.mkdir(parents=True, exist_ok=True)
        if target.exists() and not target.is_file():
            raise _unwritable(path, "it is a folder" if target.is_dir() else "it is not an ordinary file")
        with partial_file(target.parent, mode=0o666) as (file, partial):
            file.write(content)
            finish(file)
            try:
                patiently(lambda: partial.replace(target))
            except PermissionError:
                # It was opened during the run, which must not be lost for that.
                spare = target.with_stem(f"{target.stem} {datetime.now():%Y-%m-%d %H%M%S}")
                partial.replace(spare)
                raise HeldFileError(
                    f"“{path}” {_HELD}, so the results are in “{spare.name}” beside it."
                ) from None
    except OSError as error:
        raise _unwritable(path, error.strerror) from None


def _check_not_held(path: Path) -> None:
    try:
        patiently(lambda: path.open("r+b").close())
    except PermissionError:
        raise InputError(f"“{path}” {_HELD}. Close it, or choose another name.") from None


def _unwritable(path: Path, reason: str | None) -> InputError:
    return InputError(f"“{path}” cannot be written: {reason}.")
