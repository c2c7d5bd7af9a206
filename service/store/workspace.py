"""One user's data sets, each a folder that appears whole or not at all."""

import hashlib
import re
import secrets
import shutil
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import IO, Any, Literal

from analysis.errors import InputError
from analysis.wording import number
from service.config import MEGABYTE, Config
from service.failures import on_full_disk
from service.files import (
    PARTIAL,
    Turns,
    finish,
    partial_file,
    private_folder,
    publish,
    remove,
    write_whole,
    writing_in,
)
from service.store.dataset import MANIFEST, PINNED, UNASKED, DataSet, Manifest, StoredFile, read_manifest
from service.store.links import Link, Links, gone
from service.store.survey_files import with_others, with_rows, without_file

ID = re.compile(r"[a-z0-9]{1,64}")
Attachment = Literal["other", "join", "hauls", "rows"]
_HASH = re.compile(r"[0-9a-f]{64}")
_CHUNK_BYTES = 1 << 20
_editors = Turns()


def not_found() -> InputError:
    return InputError(
        "That data set is not in your workspace. It may have been deleted, or belong to another browser. "
        "Choose another, or upload it on the Data page."
    )


class Workspace:
    def __init__(self, config: Config, workspace_id: str) -> None:
        if not ID.fullmatch(workspace_id):
            raise not_found()
        self.id = workspace_id
        self.folder = config.data_dir / "workspaces" / workspace_id
        self._config, self._links = config, Links(config.data_dir / "links")

    def get(self, dataset_id: str) -> DataSet:
        dataset_id, unasked, layout = dataset_id.partition(UNASKED)
        own_id, pinned, token = dataset_id.partition(PINNED)
        folder = self._folder_of(own_id)
        try:
            manifest = read_manifest(folder / MANIFEST)
        except FileNotFoundError:
            raise not_found() from None
        except InputError:
            raise
        except (ValueError, KeyError, TypeError):
            raise InputError("This data set's record is damaged. Restore it from a backup.") from None
        if pinned:
            # Read after the manifest, since an edit pins a link before it changes that.
            if (link := self._links.get(token)).workspace != self.id or link.dataset != own_id:
                raise gone()
            manifest = link.pinned or manifest
        paths = {file.sha256: folder / file.sha256 for file in manifest.files}
        dataset = DataSet(dataset_id, manifest, paths, self.id)
        return dataset.without_questions(layout) if unasked else dataset

    def ids(self) -> list[str]:
        return [
            path.parent.name for path in self.folder.glob(f"*/{MANIFEST}") if ID.fullmatch(path.parent.name)
        ]

    def all(self) -> list[DataSet]:
        """The data sets that open, newest first."""
        found = []
        for dataset_id in self.ids():
            with suppress(InputError):
                found.append(self.get(dataset_id))
        return sorted(found, key=lambda dataset: str(dataset.manifest.added), reverse=True)

    def used_bytes(self) -> int:
        """The files, those that only a link still shows too, and all that is saved with them."""
        used = sum(len(link.stored) for link in self._links.of(self.id))
        for path in (path for dataset_id in self.ids() for path in (self.folder / dataset_id).glob("*")):
            with suppress(FileNotFoundError):
                used += path.stat().st_size
        return used

    def add(self, name: str, stream: IO[bytes], size: int) -> DataSet:
        """Store an upload. Once this returns, it survives a crash."""
        self._check_count()
        dataset_id = secrets.token_hex(8)
        with self._received(name, stream, size) as (file, partial), self._staging() as staging:
            publish(partial, staging / file.sha256)
            self._publish(staging, dataset_id, Manifest(title=file.name, file=file))
        return self.get(dataset_id)

    def copy(self, original: DataSet, manifest: Manifest, dataset_id: str) -> DataSet:
        """Store another data set's files under this `manifest`, unless that id has been stored already."""
        if dataset_id not in self.ids():
            size = sum({file.sha256: file.size for file in manifest.files}.values())
            self._check_count()
            self._check_quota(original.title, size)
            with self._staging() as staging:
                for sha256, path in original.paths.items():
                    with path.open("rb") as source, partial_file(staging) as (file, partial):
                        shutil.copyfileobj(source, file, _CHUNK_BYTES)
                        finish(file)
                        publish(partial, staging / sha256)
                with self._editing():
                    if dataset_id not in self.ids():
                        self._check_quota(original.title, size)
                        self._publish(staging, dataset_id, manifest)
        return self.get(dataset_id)

    def attach(self, dataset_id: str, kind: Attachment, name: str, stream: IO[bytes], size: int) -> DataSet:
        """Add another file of the survey, further rows or a lookup table, or set the haul table."""
        self.get(dataset_id)
        with self._received(name, stream, size) as (file, partial):
            old = self.get(dataset_id).manifest
            changes: dict[Attachment, Callable[[], dict[str, Any]]] = {
                "other": lambda: with_others(old, [*old.others, file]),
                "rows": lambda: with_rows(old, file),
                "hauls": lambda: {"hauls": file},
                "join": lambda: {"joins": tuple(dict.fromkeys([*old.joins, file]))},
            }
            change = changes[kind]()
            publish(partial, self._folder_of(dataset_id) / file.sha256)
            return self.edit(dataset_id, lambda _: change)

    def detach(self, dataset_id: str, sha256: str) -> DataSet:
        """Remove one of the files that `attach` added."""
        return self.edit(dataset_id, lambda _: without_file(self.get(dataset_id), sha256))

    def edit(self, dataset_id: str, change: Callable[[Manifest], dict[str, Any]]) -> DataSet:
        """Change the manifest. Edits take turns, in every process, so none is lost."""
        path = self._folder_of(dataset_id) / MANIFEST
        with self._editing():
            before = self.get(dataset_id).manifest
            manifest = Manifest.model_validate({**dict(before), **change(before)})
            stored = manifest.model_dump_json(indent=1).encode()
            if len(manifest.saved) > len(before.saved) or len(manifest.areas) > len(before.areas):
                self._check_quota("It", len(stored) - path.stat().st_size)
            links = [
                link if link.pinned else self._pinned(link, before)
                for link in self._links.of(self.id, dataset_id)
            ]
            write_whole(path, stored)
            self._drop_unused(dataset_id, manifest, links)
        return self.get(dataset_id)

    def share(self, link: Link) -> None:
        """Store a link, pinned to the data set as that is now, unless another shows the very same."""
        with self._editing():
            manifest = self.get(link.dataset).manifest
            for other in self._links.of(self.id, link.dataset):
                same_data = (other.pinned or manifest).state == manifest.state
                if same_data and (other.analysis, other.settings) == (link.analysis, link.settings):
                    return
            self._check_quota("The link", len(link.stored) + len(manifest.model_dump_json()))
            self._pinned(link, manifest)

    def edit_link(self, dataset_id: str, token: str, change: Callable[[Link], Link]) -> None:
        with self._editing():
            for link in self._links.of(self.id, dataset_id):
                if link.token == token:
                    self._pinned(change(link), link.pinned or self.get(dataset_id).manifest)

    def revoke(self, dataset_id: str, token: str) -> None:
        """End a link, and delete the files that only it still showed."""
        with self._editing():
            self._links.revoke(self.id, token)
            self._drop_unused(dataset_id, self.get(dataset_id).manifest, self._links.of(self.id, dataset_id))

    def remove(self, dataset_id: str) -> None:
        """Delete a data set and its links."""
        folder, doomed = self._folder_of(dataset_id), self.folder / f"{dataset_id}{PARTIAL}"
        with self._editing(), writing_in(self.folder):
            for link in self._links.of(self.id, dataset_id):
                self._links.revoke(self.id, link.token)
            with on_full_disk(lambda: remove(folder)):
                publish(folder, doomed)
                remove(doomed)

    def _editing(self) -> AbstractContextManager[None]:
        return _editors.at(self.folder.parent)

    def _pinned(self, link: Link, manifest: Manifest) -> Link:
        # The owner's saved analyses are no part of what is shared.
        link = link.model_copy(update={"pinned": manifest.model_copy(update={"saved": ()})})
        self._links.put(link)
        return link

    def _drop_unused(self, dataset_id: str, manifest: Manifest, links: list[Link]) -> None:
        manifests = [manifest, *(link.pinned for link in links if link.pinned)]
        used = {file.sha256 for each in manifests for file in each.files}
        for path in list(self._folder_of(dataset_id).iterdir()):
            if _HASH.fullmatch(path.name) and path.name not in used:
                remove(path)

    @contextmanager
    def _staging(self) -> Iterator[Path]:
        staging = private_folder(self.folder) / f"{secrets.token_hex(8)}{PARTIAL}"
        with writing_in(self.folder):
            try:
                yield private_folder(staging)
            finally:
                shutil.rmtree(staging, ignore_errors=True)

    def _publish(self, staging: Path, dataset_id: str, manifest: Manifest) -> None:
        now, days = datetime.now(UTC), self._config.expiry_days
        dated = manifest.model_copy(update={"added": now, "expires": now + timedelta(days) if days else None})
        write_whole(staging / MANIFEST, dated.model_dump_json(indent=1).encode())
        publish(staging, self._folder_of(dataset_id))

    def _folder_of(self, dataset_id: str) -> Path:
        if not ID.fullmatch(dataset_id):
            raise not_found()
        return self.folder / dataset_id

    @contextmanager
    def _received(self, name: str, stream: IO[bytes], size: int) -> Iterator[tuple[StoredFile, Path]]:
        name = re.split(r"[/\\]", "".join(filter(str.isprintable, name)))[-1].strip()[-200:] or "upload"
        self._check_room(name, size)
        digest = hashlib.sha256()
        with partial_file(private_folder(self.folder)) as (file, partial):
            while file.tell() <= size and (chunk := stream.read(_CHUNK_BYTES)):
                digest.update(chunk)
                file.write(chunk)
            if file.tell() != size:
                raise InputError(f"The upload of {name} was cut off, so nothing was kept. Try again.")
            finish(file)
            with self._editing():
                # Other uploads may have used the room meanwhile.
                self._check_room(name, size)
                yield StoredFile(name=name, sha256=digest.hexdigest(), size=size), partial

    def _check_room(self, name: str, size: int) -> None:
        config, megabytes = self._config, number(size / MEGABYTE)
        if size == 0:
            raise InputError(f"{name} is empty (0 bytes). Save it again and upload the new file.")
        if size > config.limits.upload_bytes:
            raise InputError(f"{name} is {megabytes} MB, and the limit is {config.max_upload_mb:g} MB.")
        self._check_quota(f"{name} ({megabytes} MB)", size)

    def _check_quota(self, subject: str, size: int) -> None:
        config = self._config
        if config.many_users and self.used_bytes() + size > config.quota_mb * MEGABYTE:
            raise InputError(
                f"{subject} does not fit in your workspace's {config.quota_mb:g} MB. Delete a data set first."
            )

    def _check_count(self) -> None:
        if self._config.many_users and len(self.ids()) >= self._config.max_data_sets:
            raise InputError(f"A workspace holds {self._config.max_data_sets} data sets. Delete one first.")
