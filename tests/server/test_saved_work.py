"""Saved analyses, added rows, pinned links and copies, on a server with a password and two web processes."""

import json
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import catchlight
from tests.support.client import Client
from tests.support.samples import as_csv, flat_survey, whole_survey
from tests.support.server import Server, environment, eventually
from tests.support.shared import ROOT

PASSWORD = "sild og poteter"
AREA = "Bank: 1 56, 2 56, 2 58, 1 58"
WHOLE = flat_survey()
EARLY, LAST = WHOLE[WHOLE["year"] < 2020], WHOLE[WHOLE["year"] == 2020]
IN_AREA = {"only": "Cod", "clock": "utc", "replicas": 99, "where": "Drawn area=Bank"}
# The examples take most of a minute to precompute, which test_many_users.py does.
WITHOUT_EXAMPLES = "import cli, pages.precomputing as step; step.EXAMPLES = {}; raise SystemExit(cli.main())"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("lab"), password=PASSWORD, web_workers=2, quota_mb=1) as server:
        yield server


def headline_for(frame):
    return catchlight.diurnal(frame, polygon=AREA, **IN_AREA).verdicts["headline"].sentence


def button(drawing, mark):
    """The edit of the page's button that has this `mark` in it."""
    edits = re.findall(r'"data-(?:name|edit)": ("(?:[^"\\]|\\.)*")', drawing.text)
    return next(edit for edit in (json.loads(json.loads(text)) for text in edits) if mark in edit)


class Biologist(Client):
    def __init__(self, server):
        super().__init__(server.url, PASSWORD)

    def start(self):
        """Upload the early years, draw an area, and save an analysis of it."""
        self.data = self.upload(as_csv(EARLY))
        self.edit(self.data, areas={"was": [], "now": [AREA]})
        self.asked = button(self.finished("diurnal", data=self.data, **IN_AREA), "save")["save"]
        self.edit(self.data, save=self.asked | {"name": "Cod on the bank"}).raise_for_status()
        return self

    def add_year(self):
        self.put(as_csv(LAST), "2020.csv", to=self.data, **{"as": "rows"}).raise_for_status()

    def share(self):
        self.edit(
            self.data, **button(self.finished("diurnal", data=self.data, tab="export", **IN_AREA), "share")
        )
        (token,) = set(re.findall(r"share=(\w+)", self.draw("data", data=self.data).text))
        return token

    def listed(self, data=None):
        return json.loads(self.get(f"download/starting-points/{data or self.data}").content)["saved"]


@pytest.fixture
def owner(server):
    return Biologist(server).start()


def test_a_saved_analysis_holds_its_area_and_the_command_s_headline(owner):
    (saved,) = owner.listed()
    assert (saved["choices"]["polygon"], saved["headline"]) == (AREA, headline_for(EARLY))
    owner.edit(owner.data, areas={"was": [AREA], "now": ["Bank: 2 56, 3 56, 3 58"]})
    reopened = owner.finished("diurnal", data=owner.data, **saved["choices"])
    assert saved["headline"] in reopened.main
    assert "Saved: Cod on the bank" in reopened.main


def test_saved_work_outlives_a_killed_server_and_its_cache(tmp_path):
    with Server(tmp_path, password=PASSWORD, web_workers=1) as server:
        owner = Biologist(server).start()
        token = owner.share()
        server.kill()
        (server.data_dir / "cache").rename(tmp_path / "lost")
        server.start()
        page = owner.finished("data", data=owner.data).text
        assert all(words in page for words in ("Cod on the bank", headline_for(EARLY), "hauls inside", token))


def test_after_a_further_year_both_headlines_show_until_that_is_undone(owner):
    then, now = headline_for(EARLY), headline_for(WHOLE)
    assert then != now
    owner.add_year()
    listing = owner.finished("data", data=owner.data)
    for text in (listing.text, owner.finished("diurnal", data=owner.data, **IN_AREA).main):
        assert text.index(now) < text.index("When it was saved") < text.index(then)
    assert f"Added {len(LAST)} rows" in listing.text
    owner.edit(owner.data, **button(listing, "detach"))
    assert "When it was saved" not in owner.finished("data", data=owner.data).text


def test_catches_added_without_their_hauls_say_so_once_and_a_wrong_file_can_be_taken_out(server):
    (hauls, catches), user = whole_survey(), Biologist(server)
    early = hauls[hauls["year"] < 2020]
    old = catches["haul"].isin(early["haul"])
    data = user.upload(as_csv(catches[old]), "catches.csv")
    user.put(as_csv(early), "hauls.csv", to=data, **{"as": "other"})
    user.put(as_csv(catches[~old]), "2020.csv", to=data, **{"as": "rows"})
    advice = "Add the rows of their hauls too."
    assert advice in user.finished("data", data=data).text.partition('"Overview"')[0]
    assert user.finished("diurnal", data=data, clock="utc", replicas=99).main.count(advice) == 1
    user.put(b"age,length\n1,10\n", "fish.csv", to=data, **{"as": "rows"})
    assert "fish.csv cannot be added" in (page := user.finished("data", data=data)).text
    assert "Take the rows of fish.csv out again?" in page.text


def test_a_link_shows_what_it_showed_and_its_owner_is_told_that_the_data_moved_on(server, owner):
    token, reader = owner.share(), Biologist(server)
    before = reader.finished("diurnal", share=token).main
    assert "as they were." not in owner.draw("data", data=owner.data).text
    owner.add_year()
    owner.edit(owner.data, reading={"missing": "1"})
    assert reader.finished("diurnal", share=token).main == before
    assert headline_for(EARLY) in before
    assert "still shows them as they were" in owner.draw("data", data=owner.data).text


def test_a_colleague_takes_a_copy_only_if_allowed_and_carries_on_alone(server, owner):
    token, colleague = owner.share(), Biologist(server)
    owner.edit(owner.data, save=owner.asked | {"name": "Private hunch"})
    colleague.edit(owner.data, link={"token": token, "copyable": True})
    assert "does not allow copies" in colleague.edit("", take=token).json()["error"]
    owner.edit(owner.data, link={"token": token, "copyable": True})
    owner.add_year()
    taking = {"dataset": "", "edit": button(colleague.finished("diurnal", share=token), "take"), "once": "1"}
    (copy,) = {colleague.session.post(f"{server.url}edit", json=taking).json()["show"] for _ in range(2)}
    owner.edit(owner.data, delete=True)
    (saved,) = colleague.listed(copy)
    assert saved["name"] == "Cod on the bank"
    assert headline_for(EARLY) in colleague.finished("diurnal", data=copy, **saved["choices"]).main
    colleague.data = copy
    colleague.add_year()
    assert headline_for(WHOLE) in colleague.finished("data", data=copy).text


def test_a_link_of_format_1_can_be_named_and_copied_with_the_same_result(server, owner):
    path = server.data_dir / "links" / f"{(token := owner.share())}.json"
    first = ("token", "workspace", "dataset", "analysis", "settings", "made")
    path.write_text(json.dumps({"format": 1} | {name: json.loads(path.read_text())[name] for name in first}))
    owner.add_year()
    owner.edit(owner.data, link={"token": token, "name": "From last year", "copyable": True})
    colleague = Biologist(server)
    assert headline_for(EARLY) in colleague.finished("diurnal", share=token).main
    page = colleague.finished("data", data=colleague.edit("", take=token).json()["show"]).text
    assert page.index("From last year") < page.index(headline_for(EARLY))


def test_tabs_that_save_at_once_lose_nothing_and_a_repeated_edit_adds_nothing(server, owner):
    def save(number):
        edit = {"save": owner.asked | {"name": f"Tab {number % 40}"}}
        asked = {"dataset": owner.data, "edit": edit, "once": str(number % 40)}
        owner.another_tab().session.post(f"{server.url}edit", json=asked).raise_for_status()

    with ThreadPoolExecutor(12) as pool:
        list(pool.map(save, range(60)))
    assert sorted(each["name"] for each in owner.listed()[1:]) == sorted(f"Tab {n}" for n in range(40))


def test_saved_work_is_private_counts_towards_the_quota_and_goes_with_the_data_set(server, owner):
    other, (saved,) = Biologist(server), owner.listed()
    assert other.get(f"download/starting-points/{owner.data}").status_code == 400
    other.edit(owner.data, unsave=saved["id"])
    owner.edit(owner.data, rename={"id": saved["id"], "name": "Unrepeatable name"})
    assert [each["name"] for each in owner.listed()] == ["Unrepeatable name"]
    assert "a name" in owner.edit(owner.data, rename={"id": saved["id"], "name": " "}).json()["error"]
    refusal = owner.edit(owner.data, save=owner.asked | {"headline": "x" * 10**6}).json()["error"]
    assert "does not fit in your workspace" in refusal
    owner.share()
    owner.edit(owner.data, delete=True)
    files = (path for path in server.data_dir.rglob("*") if path.is_file())
    assert not [path for path in files if b"Unrepeatable name" in path.read_bytes()]


def test_a_workshop_s_subfolder_is_one_survey_with_its_starting_points(server, tmp_path):
    (hauls, catches), shared, instructor = whole_survey(), tmp_path / "shared", Biologist(server)
    (folder := shared / "North Sea").mkdir(parents=True)
    for name, table in {"catches.csv": catches, "hauls.csv": hauls}.items():
        (folder / name).write_bytes(as_csv(table))
    data = instructor.upload(as_csv(catches), "catches.csv")
    instructor.put(as_csv(hauls), "hauls.csv", to=data, **{"as": "other"})
    for page, choices in {"diurnal": {"polygon": AREA, **IN_AREA}, "summary": {}}.items():
        asked = button(instructor.finished(page, data=data, **choices), "save")["save"]
        instructor.edit(data, save=asked | {"name": f"Start {page}"})
    (folder / "catchlight.json").write_bytes(instructor.download(f"starting-points/{data}").content)
    (folder / "handout.pdf").write_bytes(b"%PDF")
    (shared / "broken.xlsx").write_bytes(b"PK\x03\x04 not a workbook")
    (shared / "Half").mkdir()
    for name in ("catches.csv", "catchlight.json"):
        (shared / "Half" / name).write_bytes((folder / name).read_bytes())

    faults = ["North Sea/handout.pdf is not used", "broken.xlsx cannot be used", "needs the file hauls.csv"]
    settings = environment(data_dir=tmp_path / "class" / "data", shared_dir=shared)
    command = [sys.executable, "-c", WITHOUT_EXAMPLES, "precompute"]
    said = subprocess.run(command, env=settings, cwd=ROOT, check=True, capture_output=True, text=True)
    assert all(line in said.stderr for line in (*faults, "“Start diurnal”: ready", "“Start summary”: ready"))
    with Server(tmp_path / "class", password=PASSWORD, shared_dir=shared, web_workers=2) as classroom:
        eventually(lambda: all(fault in classroom.log.read_text() for fault in faults))
        student = Biologist(classroom)
        (survey,) = re.findall(r'"North Sea"[^{]*\{\\"data\\": \\"(shared-\w+)', student.draw("data").text)
        assert "Start diurnal" in student.draw("data", data=survey).text
        first, _ = instructor.listed(data)
        opened = student.draw("diurnal", data=survey, **first["choices"])
        assert (opened.jobs, student.draw("summary", data=survey).jobs) == ([], [])
        assert first["headline"] in opened.main
        own = student.edit(survey, save=button(opened, "save")["save"] | {"name": "Mine"}).json()["show"]
        assert [each["name"] for each in student.listed(own)] == ["Start diurnal", "Start summary", "Mine"]
        assert "Mine" not in Biologist(classroom).draw("data", data=survey).text
