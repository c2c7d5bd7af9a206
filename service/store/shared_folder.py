"""The lab's shared folder. Each file in it is a survey, and so is each subfolder."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from analysis.errors import InputError
from analysis.wording import listed
from service.fingerprints import file_hash
from service.store.dataset import Manifest, StoredFile, read_manifest

STARTING_POINTS = "catchlight.json"
# A browser may number a second download.
_STARTING_POINTS = re.compile(r"(?i)catchlight.*\.json")
_NO_SURVEY = re.compile(r"(?i).*\.(pdf|docx?|odt|rtf|pptx?|md|html?|png|jpe?g|svg|r|rmd|py|ipynb|json)")


@dataclass(frozen=True)
class SharedSurvey:
    """A file of the shared folder, or a subfolder."""

    path: Path

    @property
    def files(self) -> list[Path]:
        held = _visible(self.path) if self.path.is_dir() else [self.path]
        return [path for path in held if path.is_file() and not _NO_SURVEY.fullmatch(path.name)]

    @property
    def starting_points(self) -> list[Path]:
        return [path for path in _visible(self.path) if _STARTING_POINTS.fullmatch(path.name)]

    def read(self) -> tuple[Manifest, dict[str, Path]]:
        """Its manifest, and the path of each file in that by its hash."""
        try:
            found = {_described(path): path for path in self.files}
        except OSError as error:
            raise InputError(f"{Path(error.filename).name} cannot be opened: {error.strerror}.") from None
        first, *others = found
        manifest = Manifest(title=self.path.name, file=first, others=tuple(others))
        if self.starting_points:
            manifest = _with_files(self._instructors(), list(found)).model_copy(
                update={"title": self.path.name}
            )
        return manifest, {file.sha256: path for file, path in found.items() if file in manifest.files}

    def _instructors(self) -> Manifest:
        path, *further = self.starting_points
        if further:
            raise InputError(f"It has {listed(each.name for each in (path, *further))}. Keep one of them.")
        try:
            return read_manifest(path).model_copy(update={"added": None, "expires": None})
        except InputError:
            raise
        except (ValueError, KeyError, TypeError, OSError):
            raise InputError(f"{path.name} cannot be read. Download it again from the Data page.") from None

    def unused(self) -> list[Path]:
        """What it holds that is no part of the survey."""
        used = {*self.read()[1].values(), *self.starting_points}
        return [path for path in _visible(self.path) if path not in used]


def surveys_in(folder: Path) -> list[SharedSurvey]:
    """One for all that the folder holds, with or without `files` to read."""
    return list(map(SharedSurvey, _visible(folder)))


def _visible(folder: Path) -> list[Path]:
    paths = sorted(folder.glob("*"), key=lambda path: path.name.casefold()) if folder.is_dir() else []
    return [path for path in paths if not path.name.startswith((".", "~$"))]


def _described(path: Path) -> StoredFile:
    return StoredFile(name=path.name, sha256=file_hash(path), size=path.stat().st_size)


def _with_files(manifest: Manifest, present: list[StoredFile]) -> Manifest:
    """Each of the manifest's files is the one of its name here, or else the one with its content."""

    def found(file: StoredFile) -> StoredFile:
        alike = [each for each in present if each.name == file.name]
        alike += [each for each in present if each.sha256 == file.sha256]
        if not alike:
            raise InputError(f"{STARTING_POINTS} needs the file {file.name}. Put that in the same folder.")
        return alike[0]

    files: dict[str, Any] = {"file": found(manifest.file), "hauls": manifest.hauls and found(manifest.hauls)}
    files |= {name: tuple(map(found, getattr(manifest, name))) for name in ("others", "joins", "additions")}
    return manifest.model_copy(update=files)
