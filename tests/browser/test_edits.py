"""An edit lands where it was made, or says that it did not."""

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.support.daemons import nginx
from tests.support.samples import aged_fish, as_csv
from tests.support.server import Server, free_port


@pytest.fixture
def save(tmp_path):
    def save(name, frame=None):
        (tmp_path / name).write_bytes(as_csv(aged_fish() if frame is None else frame))
        return tmp_path / name

    return save


def field(user, name):
    return user.control(name).locator("input:not([type=hidden])")


@pytest.mark.parametrize(("control", "text"), [("title", "Spring trip"), ("read:missing", "-77")])
def test_text_typed_on_one_data_set_stays_there_when_another_is_clicked(dashboard, save, control, text):
    second, first = dashboard.upload(save("b.csv")), dashboard.upload(save("a.csv"))
    field(dashboard, control).fill(text)
    dashboard.click("b.csv")
    assert dashboard.query["data"] == [second]
    assert text not in dashboard.page.locator("#data-detail").text_content()
    dashboard.open("data", data=first)
    assert text in dashboard.page.locator("#data-detail").text_content()


def test_a_refused_edit_names_its_data_set_and_control_and_the_old_value_returns(visit, server, save):
    user = visit(server.url)
    user.upload(save("a.csv"))
    user.type("read:header_line", "top")
    wording = "a.csv was not changed. “top” does not work for “Header line”: it should be a whole number."
    assert wording in user.text
    assert field(user, "read:header_line").input_value() == ""


def test_revoke_and_delete_during_a_network_cut_are_done_when_it_ends(visit, server, save):
    user = visit(server.url)
    user.open("growth", data=user.upload(save("a.csv")), tab="export", replicas=99)
    user.click("Make a read-only link")
    for page, button, sign in (("Growth", "Revoke", "share="), ("Data", "Delete", "a.csv")):
        user.page.get_by_label("Pages").get_by_text(page).click()
        user.page.get_by_role("button", name=button).wait_for()
        user.settle()
        assert sign in user.text
        user.context.set_offline(True)
        user.page.get_by_role("button", name=button).click()
        expect(user.page.locator("#notice-unsaved")).to_contain_text("not saved yet")
        user.context.set_offline(False)
        user.settle()
        assert (sign in user.text, "Trying again" in user.text) == (False, False)


def test_an_edit_that_is_given_up_says_so_and_is_not_done_later(visit, server, save):
    user = visit(server.url)
    user.upload(save("a.csv"))
    user.page.route("**/edit", lambda route: route.abort())
    user.page.get_by_role("button", name="Delete").click()
    user.click("Give up")
    assert "were not saved" in user.text
    user.page.unroute_all()
    user.open("data")
    assert "a.csv" in user.text


def test_a_wrong_key_or_kind_leaves_the_control_that_undoes_it(dashboard, save):
    fish = aged_fish(sites=("A", "B")).rename(columns={"site": "haul"})
    hauls = pd.DataFrame({"haul": ["A", "B"], "date": "2024-06-01", "lon": 5})
    dashboard.upload([save("fish.csv", fish), save("hauls.csv", hauls)])
    dashboard.type("key:hauls:hauls.csv", "lon")
    assert "do not both have “lon”" in dashboard.text
    dashboard.type("key:hauls:hauls.csv", "")
    assert "Joined to fish.csv" in dashboard.text
    dashboard.choose("holds:specimens:fish.csv", "Strata")
    assert "No table holds catches or specimens" in dashboard.text
    dashboard.control("holds:strata:fish.csv").get_by_label("Clear Holds").click()
    dashboard.settle()
    assert "Joined to fish.csv" in dashboard.text


def test_opening_a_filled_list_does_not_scroll_the_page(dashboard, save):
    # Enough columns to make the list searchable.
    dashboard.upload(save("a.csv", aged_fish().assign(**dict.fromkeys("abcdefgh", 1))))
    field(dashboard, "column:site").scroll_into_view_if_needed()
    before = dashboard.page.evaluate("scrollY")
    field(dashboard, "column:site").click()
    dashboard.page.get_by_role("option", name="site", exact=True).wait_for()
    dashboard.settle()
    assert dashboard.page.evaluate("scrollY") == before > 0


def test_signing_out_and_in_again_behind_nginx(visit, tmp_path, save):
    def sign_in():
        user.page.get_by_label("Password").fill("torsk")
        user.page.keyboard.press("Enter")
        user.page.locator(".two-columns").wait_for()
        user.settle()

    config = {"url_prefix": "/catchlight/", "password": "torsk", "trusted_proxies": "127.0.0.1"}
    with Server(tmp_path, web_workers=1, **config) as server, nginx(server, port := free_port()):
        user = visit(f"http://127.0.0.1:{port}/catchlight/")
        corners = "%2C+".join(f"{number / 100:.4f}+{number**2 / 1000:.4f}" for number in range(60))
        link = f"{user.url}data?data=example-diurnal" + "".join(
            f"&polygon={name}%3A+{corners}" for name in "ABCDE"
        )
        assert len(link) > 5000
        user.page.goto(link)
        sign_in()
        assert len(user.query["polygon"]) == 5

        dataset = user.upload(save("a.csv"))
        other = user.another_tab()
        other.open("data")
        other.page.get_by_role("link", name="Sign out").click()
        other.page.get_by_role("button", name="Sign out").click()
        other.page.get_by_label("Password").wait_for()

        with user.page.expect_file_chooser() as chooser:
            user.page.locator("#drop-zone").click()
        chooser.value.set_files(save("b.csv"))
        expect(user.page.locator("#notice-upload")).to_contain_text("no longer signed in")
        field(user, "title").fill("Named while signed out")
        user.page.keyboard.press("Enter")
        sign_in()
        assert (user.query["data"], field(user, "title").input_value()) == (
            [dataset],
            "Named while signed out",
        )

        user.page.get_by_role("link", name="Sign out").click()
        user.page.get_by_label("Forget my data sets").check()
        user.page.get_by_role("button", name="Sign out").click()
        user.page.goto(f"{user.url}data")
        sign_in()
        assert "Named while" not in user.text


@pytest.mark.parametrize("each", [60, 20_000], ids=["live", "as a job"])
def test_a_correction_is_listed_undone_and_applied_again(dashboard, save, each):
    fish = aged_fish(each=each)
    fish.loc[:19, "length_cm"] *= 10
    dashboard.upload(save("a.csv", fish))
    row = dashboard.page.get_by_role("group", name="Lengths in mm among lengths in cm")
    assert "20 lines of a.csv: 2, 3, 4, 5, 6…" in row.inner_text()
    dashboard.click("Undo")
    assert "You turned this rule off" in row.inner_text()
    dashboard.click("Open in Growth", jobs=False)
    assert dashboard.headline
    assert "mm among cm" not in dashboard.text
    dashboard.page.go_back()
    dashboard.click("Apply again")
    assert "20 lines of a.csv" in row.inner_text()
