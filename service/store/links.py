"""Read-only links: one analysis of one data set, with its settings and its data fixed."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

from pydantic import BaseModel, field_validator

from analysis.errors import InputError
from service.files import private_folder, write_whole
from service.store.dataset import PINNED, Manifest, Saved, read_versioned, upgraded

FORMAT = 2


class Link(BaseModel):
    """The stored format.

    `pinned` is the data set's manifest as the link shows it. A link of format 1 gets it at the data set's
    next edit. `saved` names the link, and is the analysis that comes with a copy, if it is `copyable`.
    """

    format: int = FORMAT
    token: str
    workspace: str
    dataset: str
    analysis: str
    settings: dict[str, Any]
    made: datetime
    pinned: Manifest | None = None
    saved: Saved | None = None
    copyable: bool = False

    @field_validator("pinned", mode="before")
    @classmethod
    def _upgraded(cls, manifest: Any) -> Any:
        return upgraded(manifest) if isinstance(manifest, dict) else manifest

    @property
    def shown_id(self) -> str:
        """The id of the data set as this link shows it."""
        return f"{self.dataset}{PINNED}{self.token}"

    @property
    def stored(self) -> bytes:
        return self.model_dump_json(indent=1).encode()


def gone() -> InputError:
    return InputError("This link no longer works: its owner revoked it, or deleted the data set.")


class Links:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def put(self, link: Link) -> None:
        write_whole(private_folder(self._folder) / f"{link.token}.json", link.stored)

    def get(self, token: str) -> Link:
        with suppress(FileNotFoundError):
            if re.fullmatch("[0-9a-f]{32}", token):
                record = read_versioned(self._folder / f"{token}.json", FORMAT, "link")
                return Link.model_validate(record | {"format": FORMAT})
        raise gone()

    def of(self, workspace: str, dataset: str | None = None) -> list[Link]:
        """The links of one data set, or else of the whole workspace, oldest first."""
        mine = (
            link for link in self._all() if link.workspace == workspace and dataset in (link.dataset, None)
        )
        return sorted(mine, key=lambda link: link.made)

    def revoke(self, workspace: str, token: str) -> None:
        with suppress(InputError):
            if self.get(token).workspace == workspace:
                (self._folder / f"{token}.json").unlink(missing_ok=True)

    def _all(self) -> Iterator[Link]:
        for path in self._folder.glob("*.json"):
            with suppress(ValueError):
                yield self.get(path.stem)
