from concurrent.futures import ThreadPoolExecutor

from service.cache_backend import DiskBackend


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
