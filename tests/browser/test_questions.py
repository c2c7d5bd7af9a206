"""A question about the data is asked once for the data set."""

import re

import numpy as np
import pandas as pd
import pytest

from tests.support.client import Client
from tests.support.samples import as_csv
from tests.surveys.views.sheets import fish, tows


@pytest.fixture
def save(tmp_path):
    def save(frame):
        (tmp_path / "survey.csv").write_bytes(as_csv(frame))
        return tmp_path / "survey.csv"

    return save


def two_kinds():
    """A hundred fish of kind A, and fifty of kind B that are shorter and lighter."""
    rows, second = fish(150), np.arange(150) % 3 == 2
    count = np.random.default_rng(1).integers(5, 90, 150)
    length = (rows["length"] * np.where(second, 0.45, 1)).round(1)
    return rows.assign(
        length=length,
        q7=np.where(second, "B", "A"),
        count=count,
        weight=(count * length**3 * np.random.default_rng(2).gamma(40, 1e-5 / 40, 150)).round(2),
    )


def two_seasons():
    rows = tows(120).assign(stratum=np.arange(120) % 2, season=["Spring", "Spring", "Autumn"] * 40)
    return rows.assign(stratum_area=100 + 200 * rows["stratum"], datetime=rows["datetime"].astype(str) + "Z")


def test_an_answer_about_kinds_serves_each_visit_and_analysis_until_it_is_taken_back(dashboard, save):
    dataset = dashboard.upload(save(two_kinds()))
    dashboard.open("growth", data=dataset, replicas=99)
    shown = pd.DataFrame(
        [row.split("\t") for row in dashboard.page.locator(".problem tbody tr").all_inner_texts()]
    )
    assert shown[1].tolist() == ["A", "B", "A", "B"]
    in_file = two_kinds().iloc[shown[0].astype(int) - 2]
    assert shown[3].astype(float).tolist() == in_file["length"].tolist()
    dashboard.click("Only “A”")
    assert "where" not in dashboard.query
    for page, size in (("growth", "replicas"), ("weights", "sets")):
        dashboard.open(page, data=dataset, tab="export", where="age=1..", **{size: 99})
        assert "You answered about column “q7”: Only “A”" in dashboard.text
        assert "q7=A" in dashboard.page.locator("#tab-content code").first.inner_text()
    dashboard.open("growth", data=dataset, replicas=99, tab="export", where="q7=B")
    assert ("You answered" in dashboard.text, "q7=A" in dashboard.text) == (False, False)
    dashboard.open("data", data=dataset)
    dashboard.click("Ask again")
    dashboard.open("weights", data=dataset)
    assert "Do all rows belong together?" in dashboard.text


def test_a_season_is_kept_and_can_be_answered_again_after_its_control_is_cleared(dashboard, save):
    dataset = dashboard.upload(save(two_seasons()))
    dashboard.open("diurnal", data=dataset, replicas=99)
    assert "Spring hauls" in dashboard.page.locator(".problem thead").inner_text()
    dashboard.click("Spring (80 hauls)")
    dashboard.open("diurnal", data=dataset, replicas=99)
    assert "80 hauls" in dashboard.page.locator("#main-result").inner_text()
    dashboard.open("diurnal", data=dataset, replicas=99, seasons="")
    dashboard.click("Autumn (40 hauls)")
    assert "40 hauls" in dashboard.page.locator("#main-result").inner_text()
    assert dashboard.text.count("You answered") == 1


def test_the_answer_about_two_columns_of_ages_is_the_data_sets_age(dashboard, save):
    dataset = dashboard.upload(save(fish(150).assign(scale_age=lambda frame: np.minimum(frame["age"], 5))))
    dashboard.open("growth", data=dataset, replicas=99)
    dashboard.click("Use “age”")
    dashboard.open("growth", data=dataset, replicas=99)
    assert "Which column" not in dashboard.text
    assert dashboard.headline


def test_longitudes_that_are_said_to_be_west_stay_so(dashboard, save):
    dataset = dashboard.upload(save(tows().assign(lon=63 + np.arange(60) / 60, lat=42.8)))
    dashboard.open("diurnal", data=dataset, clock="utc", replicas=99)
    dashboard.click("They are west")
    dashboard.tab("Export")
    assert "--longitudes west" in dashboard.page.locator("#tab-content code").first.inner_text()


@pytest.mark.parametrize(
    ("page", "rows", "settings", "warning"),
    [
        ("growth", two_kinds(), {"age": "age", "length": "length", "replicas": 99}, "Do all rows belong"),
        (
            "diurnal",
            two_seasons(),
            {"count": "count", "date": ["datetime"], "lon": "lon", "season": "season", "replicas": 99}
            | {"stratum": "stratum", "stratum_area": "stratum_area"},
            "the index pools them",
        ),
    ],
)
def test_a_link_that_is_older_than_a_check_opens_whole_with_a_warning(server, page, rows, settings, warning):
    owner, reader = Client(server.url), Client(server.url)
    dataset = owner.upload(as_csv(rows))
    owner.edit(dataset, share=page, settings=settings)
    (token,) = set(re.findall(r"share=(\w+)", owner.finished("data", data=dataset).text))
    seen = reader.finished(page, share=token, tab="checks")
    assert ("verdict" in seen.main, "problem" in seen.main, warning in seen.text) == (True, False, True)
    reader.finished(page, share=token, tab="export")
    assert warning in reader.download(f"{page}/report", share=token).text
    assert "problem asking" in owner.draw(page, data=dataset, **settings).main
