import pytest
from axe_playwright_python.sync_playwright import Axe


def serious_findings(dashboard):
    dashboard.page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
    dashboard.settle()
    # A plot's thousands of points have no text or role to check, and are slow to walk.
    violations = Axe().run(dashboard.page, context={"exclude": [".scatterlayer"]}).response["violations"]
    serious = [found for found in violations if found["impact"] in ("serious", "critical")]
    return [(found["id"], node["html"][:200]) for found in serious for node in found["nodes"]]


def overflows(dashboard):
    return dashboard.page.evaluate("document.documentElement.scrollWidth > innerWidth")


@pytest.mark.parametrize("path", ["", "data?data=example-growth", "methods"])
def test_pages_have_no_serious_finding(dashboard, path):
    dashboard.open(path)
    assert serious_findings(dashboard) == []


@pytest.mark.parametrize("analysis", ["weights", "diurnal", "growth"])
def test_every_tab_draws_on_a_tablet_with_no_serious_finding(dashboard, analysis):
    dashboard.page.set_viewport_size({"width": 768, "height": 1024})
    dashboard.open(analysis, data=f"example-{analysis}")
    titles = dashboard.page.get_by_role("tab").all_inner_texts()
    assert len(titles) > 1
    for title in titles:
        dashboard.tab(title.rstrip("0123456789\n"))
        assert dashboard.page.get_by_role("alert").all_inner_texts() == []
        assert (title, serious_findings(dashboard), overflows(dashboard)) == (title, [], False)
    assert dashboard.page.locator(".control:not(:has(.help))").all_inner_texts() == []


def test_the_keyboard_alone_gets_from_home_to_another_species_and_tab(dashboard):
    keyboard = dashboard.page.keyboard

    def tab_to(selector):
        for _ in range(120):
            keyboard.press("Tab")
            if dashboard.page.evaluate("wanted => document.activeElement.matches(wanted)", selector):
                return
        raise AssertionError(f"{selector} cannot be reached")

    dashboard.open()
    tab_to("a[href*=example-growth]")
    keyboard.press("Enter")
    dashboard.page.locator(".verdict").first.wait_for()
    dashboard.settle()
    tab_to("[data-control=only] input")
    for key in ("ArrowDown", "ArrowDown", "ArrowDown", "Enter"):
        keyboard.press(key)
        dashboard.settle()
    assert dashboard.query["only"] == ["Leptopsammia pruvoti"]
    assert (
        dashboard.page.evaluate("document.activeElement.closest('[data-control]').dataset.control") == "only"
    )
    tab_to("[role=tab]")
    keyboard.press("ArrowRight")
    keyboard.press("Enter")
    dashboard.settle()
    assert dashboard.page.evaluate("document.activeElement.ariaSelected") == "true"
    assert "tab" in dashboard.query
