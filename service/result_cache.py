"""All that is computed from a data set, and where each is kept.

Surveys as read are files in the cache folder, and jobs' results are in the cache backend. Tidy tables and
quick fits are only remembered in the process, since they cost less to redo than to store.

A key is `CODE-FILE-CONTENT-WHAT`: hashes of the code, of the main file, of all that decides how the survey
reads, and of what was computed. Deletion goes by the start of the key.
"""

import sqlite3
import threading
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from cachetools import LRUCache

from analysis.errors import InputError, RefusedValueError
from analysis.results import Result
from analysis.settings import Settings, SimulationSize
from analysis.work import QUIETLY, Progress, Work, no_progress
from service.analyses.steps import Analysis, Step
from service.cache_backend import LARGEST_VALUE, CacheBackend
from service.config import MEGABYTE, Config
from service.failures import UnavailableError
from service.files import PARTIAL, private_folder, remove
from service.fingerprints import code_version, fingerprint
from service.footprint import bytes_held
from service.meanings import MEANINGS
from service.signed_pickles import SignedPickler
from service.store.dataset import DataSet
from surveys.formats.parts import quick_to_read
from surveys.mapping.guess import guess_roles
from surveys.read import read_survey
from surveys.survey import Survey

Value = TypeVar("Value")

_READINGS_KEPT = 4
# A survey too large for the memory is kept all the same, with room beside it for what is made from it.
_LARGEST_SHARE = 0.75
# A survey grows as its model is built. It is measured after each result, and this often while in use.
_RECOUNT_SECONDS = 5


class _Remembered(NamedTuple):
    value: Any
    size: int
    upload: Path
    counted_at: float


class ResultCache:
    def __init__(
        self,
        config: Config,
        backend: CacheBackend,
        pickler: SignedPickler,
        copies_of: Callable[[DataSet], Iterable[DataSet]],
    ) -> None:
        """`copies_of` finds the other data sets that have the same main file."""
        self._config, self._backend, self._pickler, self._copies_of = config, backend, pickler, copies_of
        self._surveys = config.data_dir / "cache" / "surveys"
        self._memory: LRUCache[str, _Remembered] = LRUCache(
            config.memory_mb * MEGABYTE, lambda kept: kept.size
        )
        self._lock = threading.Lock()

    def survey_key(self, dataset: DataSet) -> str:
        return key_for(dataset, repr(self._config.limits))

    def survey_if_quick(self, dataset: DataSet) -> Survey | None:
        """The survey, or None when reading it is a job's work."""
        return self._survey(dataset, no_progress, read=_reads_quickly(dataset))

    def survey_if_at_hand(self, dataset: DataSet) -> Survey | None:
        """As `survey_if_quick`, but None too if the files are refused."""
        with suppress(InputError):
            return self.survey_if_quick(dataset)
        return None

    def survey(self, dataset: DataSet, progress: Progress = no_progress) -> Survey:
        survey = self._survey(dataset, progress, read=True)
        assert survey is not None
        return survey

    def result_key(self, dataset: DataSet, analysis: Analysis, step: Step, settings: Settings) -> str:
        return key_for(dataset, analysis.name, step.key(settings))

    def stored(self, key: str) -> Any:
        """What a job has kept under this key, or None."""
        try:
            return self._pickler.loads(key, self._backend.get(key))
        except (UnavailableError, sqlite3.Error, OSError):
            # A miss, so that the fit still draws. Asking for the job then says what is wrong.
            return None

    def tidy(self, dataset: DataSet, analysis: Analysis, step: Step, settings: Settings) -> Any:
        """The table that a step computes from. Settings that are too large for this server are refused."""
        self.check_size(settings)
        key = key_for(dataset, analysis.name, "tidy", step.tidier.key(settings))
        return self.remembered(dataset, key, lambda: step.tidier(self.survey(dataset), settings))

    def quick(self, dataset: DataSet, analysis: Analysis, step: Step, settings: Settings) -> Result:
        key = self.result_key(dataset, analysis, step, settings)
        return self.remembered(dataset, key, lambda: self._run(dataset, analysis, step, settings, QUIETLY))

    def store(self, dataset: DataSet, analysis: Analysis, step: Step, settings: Settings, work: Work) -> None:
        """Run a background step, unless its result is stored already."""
        key = self.result_key(dataset, analysis, step, settings)
        if self.stored(key) is None:
            self.keep(key, self._run(dataset, analysis, step, settings, work))

    def keep(self, key: str, value: object) -> None:
        signed = self._pickler.dumps(key, value)
        if len(signed) > min(self._config.cache_mb * MEGABYTE / 2, LARGEST_VALUE):
            # It would push out everyone's results, and then itself.
            raise InputError(
                f"The result takes {len(signed) / MEGABYTE:,.0f} MB, which is too much for this server's "
                "cache. The command line has no such limit."
            )
        self._backend.put(key, signed)

    def check_size(self, settings: Settings) -> None:
        for name in settings.marked(SimulationSize):
            if (size := getattr(settings, name)) > self._config.max_replicas:
                reason = f"this server allows {self._config.max_replicas:,}. The command line allows more."
                raise RefusedValueError(f"{size:,}", name, reason)

    def forget(self, dataset: DataSet) -> None:
        """Delete all that came of this data set's main file, but for what another data set gives too."""
        self._evict(_file_prefix(dataset), tuple(map(_content_prefix, self._copies_of(dataset))))

    def forget_outdated(self) -> None:
        """Delete what other versions of the code have left, which `forget` would not find."""
        self._evict("", (code_version(),))

    def _evict(self, prefix: str, spared: tuple[str, ...]) -> None:
        with self._lock:
            for key in [key for key in self._memory if key.startswith(prefix) and not key.startswith(spared)]:
                del self._memory[key]
        for path in self._surveys.glob(f"{prefix}*"):
            if not path.name.startswith(spared) and path.suffix != PARTIAL:
                remove(path)
        self._backend.evict(prefix, spared)
        self._backend.scrub()

    def _run(
        self, dataset: DataSet, analysis: Analysis, step: Step, settings: Settings, work: Work
    ) -> Result:
        tidy = self.tidy(dataset, analysis, step, settings)
        return step.run_on(self.survey(dataset), tidy, settings, work)

    def _survey(self, dataset: DataSet, progress: Progress, *, read: bool) -> Survey | None:
        key = self.survey_key(dataset)
        outcome = self.remembered(dataset, key, lambda: self._load_or_read(dataset, key, progress, read))
        self._recount(key, _RECOUNT_SECONDS)
        if isinstance(outcome, InputError):
            raise InputError(str(outcome), setting=outcome.setting, answers=outcome.answers)
        return outcome

    def _load_or_read(self, dataset: DataSet, key: str, progress: Progress, read: bool) -> Any:
        """A refusal is kept like a survey: it is as certain, and may carry a question for the user."""
        path = self._surveys / key
        with suppress(FileNotFoundError):
            if (kept := self._pickler.read(key, path)) is not None:
                return kept
        if not read:
            return None
        outcome: Survey | InputError
        try:
            outcome = read_survey(dataset.source, limits=self._config.limits, progress=progress)
        except InputError as refusal:
            outcome = InputError(str(refusal), setting=refusal.setting, answers=refusal.answers)
        if not _reads_quickly(dataset):
            if isinstance(outcome, Survey):
                _guess_ahead(outcome)
            self._pickler.write(key, outcome, private_folder(self._surveys) / path.name)
            with suppress(FileNotFoundError):
                readings = sorted(
                    self._surveys.glob(f"{_file_prefix(dataset)}*"), key=lambda path: path.stat().st_mtime
                )
                for old in readings[:-_READINGS_KEPT]:
                    remove(old)
        return outcome

    def remembered(self, dataset: DataSet, key: str, make: Callable[[], Value]) -> Value:
        """What `make` gives, kept in this process's memory under a key from `key_for`."""
        with self._lock:
            kept = self._memory.get(key)
        if kept is not None:
            return kept.value
        try:
            value = make()
        finally:
            self._recount(self.survey_key(dataset), 0)
        if value is not None:
            kept = self._measured(value, dataset.paths[dataset.tag])
            with self._lock:
                self._memory[key] = kept
        return value

    def _measured(self, value: object, upload: Path) -> _Remembered:
        size = min(bytes_held(value), int(_LARGEST_SHARE * self._memory.maxsize))
        return _Remembered(value, size, upload, time.monotonic())

    def _recount(self, key: str, seconds: float) -> None:
        """Measure a remembered value again, unless that was done in the last so many seconds."""
        with self._lock:
            kept = self._memory.get(key)
        if kept is not None and time.monotonic() - kept.counted_at >= seconds:
            again = self._measured(kept.value, kept.upload)
            with self._lock:
                if self._memory.get(key) is kept:
                    self._memory[key] = again

    def release_deleted(self) -> None:
        """Let go of what this process remembers of data sets that another process has deleted."""
        with self._lock:
            for key in [key for key, kept in self._memory.items() if not kept.upload.exists()]:
                del self._memory[key]


def _guess_ahead(survey: Survey) -> None:
    """Guess a large survey's columns in the job that reads it, as that would hold up each web process."""
    for analysis in {name for meaning in MEANINGS.values() for name in meaning.roles}:
        guess_roles(survey, analysis)


def key_for(dataset: DataSet, *what: object) -> str:
    """The key of something that this version of the code computes from a data set."""
    return _content_prefix(dataset) + fingerprint(*what)


def _file_prefix(dataset: DataSet) -> str:
    return f"{code_version()}-{dataset.tag}-"


def _content_prefix(dataset: DataSet) -> str:
    return f"{_file_prefix(dataset)}{dataset.content}-"


def _reads_quickly(dataset: DataSet) -> bool:
    return quick_to_read(list(dataset.paths.values()))
