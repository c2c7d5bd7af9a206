"""Each agency's own files, from the drop zone to a result."""

import pytest

from tests.support.shared import SHARED, needs_shared

pytestmark = needs_shared


@pytest.mark.parametrize(
    ("files", "page", "answers", "used"),
    [
        ("aleutians.rds", "diurnal", [], "in 420 hauls"),
        ("aleutians.rds", "growth", [], "5,110 fish"),
        ("barents-ecosystem.rda", "weights", [], "1,179 usable samples"),
        ("biotic-v3.xml", "growth", [], "20 fish from 1 haul"),
        ("maritimes/*", "diurnal", ["Summer"], "in 10,417 hauls"),  # In one more, the count is unknown.
        ("medits-*", "diurnal", [], "9.94 per km"),
        ("pacific-sets.rda", "weights", [], "63 usable samples"),
        ("stox-biotic.zip", "growth", [], "86 fish"),
        ("west-coast-ages.rda", "growth", [], "8,471 fish"),
    ],
)
def test_a_result_takes_at_most_one_answer(dashboard, files, page, answers, used):
    dataset = dashboard.upload(sorted((SHARED / "data" / "agencies").glob(files)))
    dashboard.open(page, data=dataset, **{"sets" if page == "weights" else "replicas": 99})
    for answer in answers:
        dashboard.click(answer)
    assert dashboard.page.locator(".problem").count() == 0
    assert used in dashboard.page.locator("#main-result").inner_text()
