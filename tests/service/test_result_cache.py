import gc
import io
import shutil
import weakref
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pytest

from analysis.errors import InputError
from analysis.growth.settings import GrowthSettings
from analysis.results import Result, Tidy
from analysis.settings import StepOptions
from analysis.work import QUIETLY
from service.analyses.steps import Analysis, Step
from service.signed_pickles import SignedPickler
from surveys.model.built import built_once
from surveys.views.tidier import Tidier


@dataclass(frozen=True, kw_only=True)
class Seeded(StepOptions):
    seed: int


class Counting:
    """An analysis of one background step, which counts its runs."""

    def __init__(self, service, content=b"age,length\n1,10\n"):
        self.service, self.runs = service, []
        self.dataset = service.workspace("anna").add("fish.csv", io.BytesIO(content), len(content))
        tidier = Tidier(StepOptions.of, lambda survey, options: Tidy())
        self.step = Step("step", "Counting", tidier, Seeded.of, self._compute, self._report, background=True)
        self.analysis = Analysis("counting", "", "", GrowthSettings, (self.step,))

    def _compute(self, tidy, options, work):
        self.runs.append(options)
        if options.seed == 13:
            raise InputError("Unlucky.")
        return options.seed

    def _report(self, seed):
        return Result(tables={"seed": pd.DataFrame({"seed": [seed]})})

    def key(self, **settings):
        return self.service.cache.result_key(
            self.dataset, self.analysis, self.step, GrowthSettings(**settings)
        )

    def run(self, **settings):
        self.service.cache.store(self.dataset, self.analysis, self.step, GrowthSettings(**settings), QUIETLY)
        return self.service.cache.stored(self.key(**settings))


def test_a_result_is_computed_once_and_an_ignored_setting_never_reaches_it(service):
    counting = Counting(service)
    results = [counting.run(seed=2, ladder=True), counting.run(seed=2), counting.run(seed=3)]
    assert [counting.step.record_in(result) for result in results] == [2, 2, 3]
    assert counting.runs == [Seeded(seed=2), Seeded(seed=3)]


def test_the_key_follows_content_and_reading_but_not_the_title(service):
    counting = Counting(service)
    first, manifest = counting.key(), counting.dataset.manifest
    for change, same in [({"title": "New"}, True), ({"reading": {"decimal": "comma"}}, False)]:
        counting.dataset = replace(counting.dataset, manifest=manifest.model_copy(update=change))
        assert (counting.key() == first) == same
    assert Counting(service, b"age,length\n1,11\n").key() != first


def test_a_failure_is_not_cached(service):
    counting = Counting(service)
    for _ in range(2):
        with pytest.raises(InputError, match="Unlucky"):
            counting.run(seed=13)
    assert len(counting.runs) == 2


def test_the_server_bounds_replicas(make_service):
    with pytest.raises(InputError, match="“2,001” does not work for replicas: this server allows 2,000"):
        Counting(make_service(max_replicas=2000)).run(replicas=2001)


def test_deleting_a_data_set_leaves_no_trace_of_its_content(service):
    counting = Counting(service, b"age,length,site\n" + b"1,10,Secret reef\n" * 300_000)
    counting.run()
    assert service.cache.survey_if_quick(counting.dataset) is not None

    def traces():
        files = [path for path in service.config.data_dir.rglob("*") if path.is_file()]
        return [path for path in files if b"Secret reef" in path.read_bytes()]

    assert traces()
    service.delete("anna", counting.dataset.id)
    assert service.cache.stored(counting.key()) is None
    assert traces() == []


def test_deleting_spares_only_what_another_copy_gives_too(service):
    mine, theirs = Counting(service), Counting(service)
    theirs.run()
    lookup = b"age,note\n1,private\n"
    mine.dataset = service.workspace("anna").attach(
        mine.dataset.id, "join", "notes.csv", io.BytesIO(lookup), len(lookup)
    )
    mine.run()
    service.delete("anna", mine.dataset.id)
    assert [service.cache.stored(each.key()) is None for each in (mine, theirs)] == [True, False]


def test_a_sweep_deletes_what_another_version_left(service, monkeypatch):
    counting = Counting(service)
    with monkeypatch.context() as earlier:
        earlier.setattr("service.result_cache.code_version", lambda: "earlier")
        counting.run()
        old_key = counting.key()
    counting.run()
    service.sweep()
    assert [service.cache.stored(key) is None for key in (old_key, counting.key())] == [True, False]


def test_a_result_that_would_empty_the_cache_is_refused(make_service):
    with pytest.raises(InputError, match="too much for this server's cache"):
        make_service(cache_mb=1).cache.keep("key", bytes(900_000))


@pytest.mark.parametrize("damage", ["deleted", "overwritten"])
def test_a_lost_cache_starts_afresh(make_service, damage):
    counting = Counting(make_service())
    counting.run()
    cache = counting.service.config.data_dir / "cache"
    if damage == "deleted":
        shutil.rmtree(cache)
    else:
        for path in cache.glob("results/cache.db*"):
            path.unlink()
            path.write_bytes(b"rubbish" * 5000)
    assert counting.step.record_in(counting.run()) == 1
    assert len(counting.runs) == 2
    assert counting.step.record_in(make_service().cache.stored(counting.key())) == 1


def test_an_altered_swapped_or_foreign_entry_is_a_miss():
    pickler = SignedPickler(b"secret")
    signed = pickler.dumps("key", [1.5])
    assert pickler.loads("key", signed) == [1.5]
    assert pickler.loads("key", signed[:-3] + b"\1" + signed[-2:]) is None
    assert pickler.loads("other key", signed) is None
    assert SignedPickler(b"other secret").loads("key", signed) is None


def test_a_large_value_comes_back_whole_from_its_file_and_a_damaged_file_is_a_miss(tmp_path):
    pickler, path = SignedPickler(b"secret"), tmp_path / "survey"
    frame = pd.DataFrame(
        {"code": np.arange(3, dtype=np.int8), "name": ["a", "", "ø"], "kg": [0.5, np.nan, 2]}
    )
    by_column = np.asfortranarray(np.arange(6.0).reshape(2, 3))
    pickler.write("key", (frame, np.zeros(0), by_column), path)
    again, empty, matrix = pickler.read("key", path)
    pd.testing.assert_frame_equal(again, frame)
    assert (len(empty), matrix.tolist()) == (0, by_column.tolist())
    assert (matrix.flags.aligned, matrix.flags.writeable) == (True, True)
    assert pickler.read("other key", path) is None
    whole = path.read_bytes()
    for damaged in (b"", whole[:20], whole[:-1], whole[:-20] + b"\1" + whole[-19:]):
        path.write_bytes(damaged)
        assert pickler.read("key", path) is None


def test_the_memory_counts_what_it_holds_and_not_the_upload(make_service):
    service = make_service(memory_mb=10)
    dataset, made = Counting(service).dataset, []

    def four_megabytes(key):
        service.cache.remembered(dataset, key, lambda: made.append(key) or pd.Series(0.0, range(500_000)))

    for key in "abab":
        four_megabytes(key)
    assert made == ["a", "b"]
    for key in "ca":
        four_megabytes(key)
    assert made == ["a", "b", "c", "a"]


def test_the_memory_counts_the_parts_that_are_built_on_a_survey_later(make_service):
    service = make_service(memory_mb=10)
    dataset, cache, made = Counting(service).dataset, service.cache, []
    part = built_once(lambda survey, choice: np.ones(500_000))

    def other():
        cache.remembered(dataset, "other", lambda: made.append("other") or np.ones(500_000))

    other()
    cache.remembered(dataset, "first", lambda: part(cache.survey(dataset), 1).sum())
    other()
    assert made == ["other"]
    cache.remembered(dataset, "second", lambda: part(cache.survey(dataset), 2).sum())
    other()
    assert made == ["other", "other"]


def test_another_process_lets_go_of_a_deleted_data_set(make_service):
    deleting, other = make_service(), make_service()
    dataset = Counting(deleting).dataset
    survey = weakref.ref(other.cache.survey(dataset))
    deleting.delete("anna", dataset.id)
    other.sweep()
    gc.collect()
    assert survey() is None
