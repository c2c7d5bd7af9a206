"""One user's data sets, each a folder that appears whole or not at all."""

import hashlib
import re
import secrets
import shutil
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import IO, Any, Literal

from analysis.errors import InputError
from analysis.wording import number
from service.config import MEGABYTE, Config
from service.failures import on_full_disk
from service.files import (
    PARTIAL,
    finish,
    partial_file,
    private_folder,
    publish,
    remove,
    write_whole,
    writing_in,
)
from service.store.dataset import MANIFEST, UNASKED, DataSet, Manifest, StoredFile, read_manifest
from service.store.survey_files import with_others, without_file

ID = re.compile(r"[a-z0-9]{1,64}")
Attachment = Literal["other", "join", "hauls"]
_CHUNK_BYTES = 1 << 20
_editing = threading.RLock()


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
        self._config = config

    def get(self, dataset_id: str) -> DataSet:
        dataset_id, unasked, layout = dataset_id.partition(UNASKED)
        folder = self._folder_of(dataset_id)
        try:
            manifest = read_manifest(folder / MANIFEST)
        except FileNotFoundError:
            raise not_found() from None
        except InputError:
            raise
        except (ValueError, KeyError, TypeError):
            raise InputError("This data set's record is damaged. Restore it from a backup.") from None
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
        return sum(file.size for dataset in self.all() for file in dataset.manifest.files)

    def add(self, name: str, stream: IO[bytes], size: int) -> DataSet:
        """Store an upload. Once this returns, it survives a crash."""
        if self._config.many_users and len(self.ids()) >= self._config.max_data_sets:
            raise InputError(f"A workspace holds {self._config.max_data_sets} data sets. Delete one first.")
        dataset_id = secrets.token_hex(8)
        staging = self.folder / f"{dataset_id}{PARTIAL}"
        now = datetime.now(UTC)
        expires = now + timedelta(days=self._config.expiry_days) if self._config.expiry_days else None
        with self._received(name, stream, size) as (file, partial):
            try:
                publish(partial, private_folder(staging) / file.sha256)
                manifest = Manifest(title=file.name, file=file, added=now, expires=expires)
                write_whole(staging / MANIFEST, manifest.model_dump_json(indent=1).encode())
                publish(staging, self.folder / dataset_id)
            finally:
                shutil.rmtree(staging, ignore_errors=True)
        return self.get(dataset_id)

    def attach(self, dataset_id: str, kind: Attachment, name: str, stream: IO[bytes], size: int) -> DataSet:
        """Add another file of the survey or a lookup table, or set the haul table."""
        self.get(dataset_id)
        with self._received(name, stream, size) as (file, partial):
            publish(partial, self._folder_of(dataset_id) / file.sha256)
            if kind == "other":
                return self.edit(dataset_id, lambda old: with_others(old, [*old.others, file]))
            if kind == "hauls":
                return self.edit(dataset_id, lambda _: {"hauls": file})
            return self.edit(dataset_id, lambda old: {"joins": tuple(dict.fromkeys([*old.joins, file]))})

    def detach(self, dataset_id: str, sha256: str) -> DataSet:
        """Remove one of the files that `attach` added."""
        return self.edit(dataset_id, lambda _: without_file(self.get(dataset_id), sha256))

    def edit(self, dataset_id: str, change: Callable[[Manifest], dict[str, Any]]) -> DataSet:
        with _editing:
            before = self.get(dataset_id)
            manifest = Manifest.model_validate({**dict(before.manifest), **change(before.manifest)})
            write_whole(self._folder_of(dataset_id) / MANIFEST, manifest.model_dump_json(indent=1).encode())
            for sha256 in before.paths.keys() - {file.sha256 for file in manifest.files}:
                remove(before.paths[sha256])
        return self.get(dataset_id)

    def remove(self, dataset_id: str) -> None:
        folder, doomed = self._folder_of(dataset_id), self.folder / f"{dataset_id}{PARTIAL}"
        with writing_in(self.folder), on_full_disk(lambda: remove(folder)):
            publish(folder, doomed)
            remove(doomed)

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
            with _editing:
                # Other uploads may have used the room meanwhile.
                self._check_room(name, size)
                yield StoredFile(name=name, sha256=digest.hexdigest(), size=size), partial

    def _check_room(self, name: str, size: int) -> None:
        config, megabytes = self._config, number(size / MEGABYTE)
        if size == 0:
            raise InputError(f"{name} is empty (0 bytes). Save it again and upload the new file.")
        if size > config.limits.upload_bytes:
            raise InputError(f"{name} is {megabytes} MB, and the limit is {config.max_upload_mb:g} MB.")
        if config.many_users and self.used_bytes() + size > config.quota_mb * MEGABYTE:
            raise InputError(
                f"{name} ({megabytes} MB) does not fit in your workspace's {config.quota_mb:g} MB. "
                "Delete a data set first."
            )
