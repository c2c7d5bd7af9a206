from concurrent.futures import ThreadPoolExecutor

from service.cache_backend import DiskBackend
from tests.support import windows


def test_a_large_value_is_never_missing_while_it_is_replaced_and_no_update_is_lost(tmp_path):
    backend = DiskBackend(tmp_path, 10**9)
    backend.update("board", lambda _: b"x" * 100_000, seconds=60)

    def write():
        for _ in range(150):
            backend.update("board", lambda old: old + b"x", seconds=60)

    with ThreadPoolExecutor(2) as pool:
        writers, misses = [pool.submit(write) for _ in range(2)], 0
        while not all(writer.done() for writer in writers):
            misses += backend.get("board") is None
    assert (misses, len(backend.get("board"))) == (0, 100_300)


def test_a_damaged_cache_that_another_holds_open_is_left_for_a_new_one_and_deleted_later(
    tmp_path, monkeypatch
):
    windows.keep_open_files(monkeypatch)
    first, second = (DiskBackend(tmp_path / "results", 10**9) for _ in range(2))
    first.put("old", b"1")
    assert second.get("old") == b"1"
    first.scrub()
    (tmp_path / "results" / "cache.db").write_bytes(b"rubbish" * 5000)
    first.put("new", b"2")
    assert (tmp_path / "results").exists()
    assert (second.get("old"), second.get("new")) == (None, b"2")
    assert [path.name for path in tmp_path.iterdir()] == ["results.1"]
