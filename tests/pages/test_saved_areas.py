"""Two tabs that change a data set's areas lose nothing."""

from hypothesis import given
from hypothesis import strategies as st

from pages.saved.edits import with_areas
from service.store.dataset import Manifest, StoredFile

EMPTY = Manifest(title="", file=StoredFile(name="", sha256="", size=1))


def after(areas, *changes):
    manifest = EMPTY.model_copy(update={"areas": areas})
    for now in changes:
        manifest = manifest.model_copy(update=with_areas(manifest, {"was": areas, "now": now}))
    return list(manifest.areas)


def area(number, name=None):
    return f"{name or f'Area {number}'}: 0 0, 1 0, 1 {number}"


@given(st.sets(st.integers(1, 8)), st.sets(st.integers(1, 8)), st.sets(st.integers(1, 8)))
def test_what_either_tab_drew_stays_and_what_either_removed_goes(was, one, other):
    stored, *changes = (list(map(area, numbers)) for numbers in (was, one, other))
    expected = (one | other) - (was - one) - (was - other)
    assert sorted(after(stored, *changes)) == sorted(map(area, expected))
    assert after(stored, changes[0], changes[0]) == changes[0]


def test_two_tabs_first_areas_do_not_become_one():
    assert after([], [area(1)], [area(2, "Area 1")]) == [area(2, "Area 1"), area(1, "Area 1 (other tab)")]
