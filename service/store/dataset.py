"""A data set: the user's files, byte for byte, and a manifest of what was said about them."""

import json
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

from analysis.errors import InputError
from service.fingerprints import fingerprint
from service.version import VERSION
from surveys.options import NamedFile, ReadOptions, Source

FORMAT = 4
MANIFEST = "manifest.json"
# What may follow a data set's id: a link that pins it, and then a layout to read it by with no question.
PINNED, UNASKED = "~", "."
# One column or several. An empty value says that there is none.
Columns = str | list[str]
_READ_AS = {"file", "others", "joins", "hauls", "additions", "reading"}


class StoredFile(BaseModel):
    model_config = ConfigDict(frozen=True)

    name: str
    sha256: str
    size: int


class Answer(BaseModel):
    """The `value` that the user gave a `setting` when an `analysis` asked about the data, and its wording."""

    model_config = ConfigDict(frozen=True)

    analysis: str
    setting: Literal["where", "seasons", "length_unit", "weight_unit"]
    value: str
    words: str


class Saved(BaseModel):
    """An analysis under a name: the `choices` of its page's address, and the `headline` that they gave.

    `state` is that of the data set when it was `made`.
    """

    model_config = ConfigDict(frozen=True)

    id: str
    name: str
    analysis: Literal["weights", "diurnal", "growth", "summary"]
    choices: dict[str, str | list[str]]
    headline: str
    state: str
    made: datetime


class Manifest(BaseModel):
    """The stored format.

    `mapping` has the columns that the user named, by their meaning in `service/meanings.py`. `choices` holds
    the roles and settings that were stored for one analysis alone, which overrule the mapping.

    `others` came with `file`, and what each holds is worked out. The user named `joins` and `hauls` as such.
    `additions` hold further rows. `areas` were drawn on the map, and are written as a `polygon` setting is.
    """

    model_config = ConfigDict(frozen=True)

    format: int = FORMAT
    title: str
    file: StoredFile
    others: tuple[StoredFile, ...] = ()
    joins: tuple[StoredFile, ...] = ()
    hauls: StoredFile | None = None
    additions: tuple[StoredFile, ...] = ()
    reading: dict[str, Any] = {}
    mapping: dict[str, Columns] = {}
    choices: dict[str, dict[str, Any]] = {}
    filters: dict[str, list[str]] = {}
    answers: tuple[Answer, ...] = ()
    areas: tuple[str, ...] = ()
    saved: tuple[Saved, ...] = ()
    added: datetime | None = None
    expires: datetime | None = None

    @property
    def files(self) -> list[StoredFile]:
        return [self.file, *self.others, *self.joins, *filter(None, [self.hauls]), *self.additions]

    @property
    def read_as(self) -> dict[str, Any]:
        """Everything that decides how the survey reads. Names count, because notes quote them."""
        return self.model_dump(mode="json", include=_READ_AS)

    @property
    def state(self) -> str:
        """Equal for as long as the same choices give the same results."""
        said = self.model_dump(mode="json", include={"mapping", "choices", "filters", "answers"})
        return fingerprint(self.read_as, said, VERSION)


def read_manifest(path: Path) -> Manifest:
    """A manifest of any format so far. The file itself changes only when the data set is next edited."""
    return Manifest.model_validate(upgraded(read_versioned(path, FORMAT, "data set")))


def upgraded(record: dict[str, Any]) -> dict[str, Any]:
    """A manifest's record, in the present format."""
    if record["format"] == 1:
        record = record | {"format": 2, "others": []}
    if record["format"] == 2:
        # Columns were chosen for one analysis then. Giving them to the others would change their results.
        record = record | {"format": 3, "mapping": {}}
    if record["format"] == 3:
        record = record | {"format": 4, "additions": [], "areas": [], "saved": []}
    return record


def stored_id(dataset_id: str) -> str:
    """A data set's id, less anything that follows it."""
    return dataset_id.partition(UNASKED)[0].partition(PINNED)[0]


def read_versioned(path: Path, known: int, what: str) -> dict[str, Any]:
    """A stored JSON record, unless a later release wrote it."""
    record = json.loads(path.read_bytes())
    if record["format"] > known:
        raise InputError(f"This {what} was saved by a newer Catchlight. Upgrade to open it.")
    return record


@dataclass(frozen=True, eq=False)
class DataSet:
    """`paths` finds each file by its hash. Examples and shared data sets belong to no workspace.

    With a `named_layout`, which is empty for none, the files are read as for a command that names every
    column: a doubt is then a warning, and never a question. An example's choices are `complete`: no column
    is guessed beside them.
    """

    id: str
    manifest: Manifest
    paths: dict[str, Path]
    workspace: str | None = None
    description: str = ""
    named_layout: str | None = None
    complete: bool = False

    def without_questions(self, layout: str | None) -> "DataSet":
        """The same data set for someone who cannot answer. Its id says so, since a job gets only the id."""
        return replace(self, id=f"{self.id}{UNASKED}{layout or ''}", named_layout=layout or "")

    @property
    def title(self) -> str:
        return self.manifest.title

    @property
    def tag(self) -> str:
        """Marks all that is derived from this data set, for deletion."""
        return self.manifest.file.sha256

    @property
    def content(self) -> str:
        """A hash of everything that decides how the survey reads."""
        return fingerprint(self.manifest.read_as, self.named_layout)

    @property
    def file_hashes(self) -> dict[str, str]:
        """By the names that messages and commands give the files."""
        return {
            named.name: file.sha256
            for named, file in zip(self.source.files, self.manifest.files, strict=True)
        }

    @property
    def source(self) -> Source:
        def named(file: StoredFile) -> NamedFile:
            return NamedFile(self.paths[file.sha256], file.name)

        manifest = self.manifest
        source = Source(
            file=named(manifest.file),
            others=tuple(map(named, manifest.others)),
            joins=tuple(map(named, manifest.joins)),
            hauls=named(manifest.hauls) if manifest.hauls else None,
            additions=tuple(map(named, manifest.additions)),
            options=ReadOptions.parse(manifest.reading),
            guessing=self.named_layout is None,
        )
        return source.by_layout(self.named_layout) if self.named_layout else source
