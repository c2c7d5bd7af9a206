"""The service's parts, put together once in each process."""

import shutil
import time
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache

from analysis.errors import InputError
from service.cache_backend import CacheBackend, DiskBackend
from service.config import MEGABYTE, Config, load_config
from service.failures import on_full_disk
from service.files import PARTIAL, kept_secret, private_folder, remove, remove_if_abandoned
from service.fingerprints import code_version
from service.jobs.board import Board
from service.result_cache import ResultCache
from service.signed_pickles import SignedPickler
from service.store.dataset import DataSet
from service.store.library import EXAMPLE, SHARED, Library
from service.store.links import Links
from service.store.workspace import Workspace

_OUTDATED_SECONDS = 24 * 3600
_WRITTEN_FOLDERS = ("", "links/", "cache/*/", "workspaces/*/", "workspaces/*/*/")


class Service:
    def __init__(self, config: Config) -> None:
        self.config = config
        try:
            self.secret = kept_secret(private_folder(config.data_dir) / "secret")
        except OSError as error:
            raise InputError(f"The data folder {config.data_dir} cannot be used: {error}") from None
        self.backend = self._backend("board")
        self.board = Board(config, self.backend)
        self.cache = ResultCache(
            config, self._backend("results"), SignedPickler(self.secret), self._copies_of
        )
        self.library = Library(config)
        self.links = Links(config.data_dir / "links")

    def workspace(self, workspace_id: str) -> Workspace:
        return Workspace(self.config, workspace_id)

    def dataset(self, workspace_id: str, dataset_id: str) -> DataSet:
        """The only way from an id to data: the id is looked up in this workspace, or the library."""
        if dataset_id.startswith((EXAMPLE, SHARED)):
            return self.library.get(dataset_id)
        return self.workspace(workspace_id).get(dataset_id)

    def delete(self, workspace_id: str, dataset_id: str) -> None:
        """Delete a data set with its links, its jobs and all that was derived from it."""
        workspace = self.workspace(workspace_id)
        dataset = workspace.get(dataset_id)
        # First, so that if the cache is out of reach the data set is still there to delete again.
        with on_full_disk(lambda: None):
            self.cache.forget(dataset)
        workspace.remove(dataset_id)
        # Deleting from a database takes room too. Without that, all that can be computed again goes.
        with on_full_disk(lambda: shutil.rmtree(self.config.data_dir / "cache", ignore_errors=True)):
            self.board.drop_dataset(workspace_id, dataset_id)
            self.cache.forget(dataset)

    def sweep(self) -> None:
        """Delete expired data sets, and what crashes and earlier releases left behind."""
        root, now = self.config.data_dir, datetime.now(UTC)
        # First, since this needs no room on the disk, and makes some.
        for folders in _WRITTEN_FOLDERS:
            for partial in list(root.glob(f"{folders}*{PARTIAL}")):
                remove_if_abandoned(partial)
        for folder in root.glob("workspaces/*") if self.config.expiry_days else ():
            # Another worker may be sweeping too.
            with suppress(InputError, FileNotFoundError):
                for dataset in self.workspace(folder.name).all():
                    if dataset.manifest.expires and dataset.manifest.expires < now:
                        self.delete(folder.name, dataset.id)
        outdated = [path for path in root.glob("cache/examples/*") if code_version() not in path.name]
        for path in outdated:
            with suppress(FileNotFoundError):
                if time.time() - path.stat().st_mtime > _OUTDATED_SECONDS:
                    remove(path)
        self.cache.release_deleted()
        self.cache.forget_outdated()

    def _copies_of(self, dataset: DataSet) -> Iterator[DataSet]:
        """The other data sets, in the library or in any workspace, that have the same main file."""
        places = [("", name) for name in {**self.library.shared_titles(), **self.library.example_titles()}]
        uploads = self.config.data_dir.glob(f"workspaces/*/*/{dataset.tag}")
        places += [(path.parent.parent.name, path.parent.name) for path in uploads]
        for workspace_id, dataset_id in places:
            with suppress(InputError, FileNotFoundError):
                other = self.dataset(workspace_id, dataset_id)
                if other.tag == dataset.tag and (other.workspace, other.id) != (
                    dataset.workspace,
                    dataset.id,
                ):
                    yield other

    def _backend(self, name: str) -> CacheBackend:
        if not self.config.redis_url:
            return DiskBackend(self.config.data_dir / "cache" / name, int(self.config.cache_mb * MEGABYTE))
        try:
            from service.redis_backend import RedisBackend
        except ImportError:
            raise InputError('CATCHLIGHT_REDIS_URL needs the Celery extra: pip install ".[celery]"') from None
        return RedisBackend(self.config.redis_url, name)


@cache
def current_service() -> Service:
    return Service(load_config())
