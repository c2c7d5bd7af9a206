"""The address is the truth: after any mix of actions, a page equals a fresh load of its address."""

import os
import random
from urllib.parse import urlsplit

import pytest

from surveys.examples.listing import EXAMPLES

PAGES = ("data", "weights", "diurnal", "growth", "methods")
SEEDS = os.environ.get("WALK_SEEDS", "1").split()
STEPS = 10
# Their jobs take minutes.
_SLOW = ("ladder", "preset", "bootstrap_test", "random", "covariate", "variance", "ar1")
_TYPED = ("120", "18,5", "1,200", "0,05", "2019-2021", "20, 40", "nonsense", "")

# All that the address decides. Which folds are open, and the scroll, are the user's own.
_SHOWN = """() => {
  const all = (selector, read) => [...document.querySelectorAll(selector)].map(read);
  const main = document.querySelector("main").cloneNode(true);
  main.querySelectorAll("style, .js-plotly-plot, .sortable, mjx-container").forEach((part) => part.remove());
  const owner = (input) => input.closest("[data-control]").dataset.control;
  const held = (input) => (["radio", "checkbox"].includes(input.type) ? input.checked : input.value);
  const target = (part) => part.getAttribute("href") ?? part.dataset.of + part.dataset.edit;
  const words = (part) => part.textContent;
  return {
    title: document.title,
    address: location.href,
    text: [...main.querySelectorAll("*")].filter((part) => !part.children.length).map(words),
    inputs: all("[data-control] input", (input) => [owner(input), held(input)]),
    chosen: all("[aria-selected=true][role=tab], [aria-pressed=true], .current, [aria-current]", words),
    links: all("main a, main [data-edit]", target),
    figures: all(".js-plotly-plot", (plot) => JSON.stringify(plot.data, ["name", "x", "y", "bdata"])),
  };
}"""


class Walker:
    def __init__(self, dashboard, seed):
        self.dashboard, self.page, self.random = dashboard, dashboard.page, random.Random(seed)

    def step(self):
        """Take one action, without waiting for its outcome. Returns what it was."""
        actions = [self.control] * 5 + [self.button, self.button, self.back, self.back]
        action = self.random.choice([*actions, self.forward, self.menu, self.own_menu_item, self.reload])
        return f"{action.__name__} {action() or ''}"

    def control(self):
        names = self.page.locator("[data-control]:has(input:enabled)").evaluate_all(
            "all => all.map(each => each.dataset.control)"
        )
        names = [name for name in names if name not in _SLOW and not name.startswith(("read:", "column:"))]
        if not names:
            return self.button()
        control = self.dashboard.control(name := self.random.choice(names))
        field = control.locator("input:not([type=hidden])").first
        if field.get_attribute("type") in ("radio", "checkbox"):
            self.random.choice(control.locator("label").all()).click()
        elif control.locator(".mantine-TextInput-root, .mantine-TagsInput-root").count():
            field.fill(typed := self.random.choice(_TYPED))
            field.press("Enter")
            name += f" {typed}"
        else:
            field.focus()
            for key in ["ArrowDown"] * self.random.randint(2, 5) + ["Enter"]:
                self.page.keyboard.press(key)
        self.page.evaluate("document.activeElement.blur()")
        return name

    def button(self):
        wanted = "[data-choose]:not([data-choose*=example-]), a[href^='/']:not([href*=download])"
        buttons = self.page.locator("main").locator(wanted).locator("visible=true").all()
        if not buttons:
            return self.menu()
        words = (button := self.random.choice(buttons)).inner_text()
        button.click()
        return words

    def back(self):
        if self.page.evaluate("navigation.canGoBack"):
            self.page.go_back()

    def forward(self):
        if self.page.evaluate("navigation.canGoForward"):
            self.page.go_forward()

    def menu(self):
        self.random.choice(self.page.locator(".top a:not(#sign-out)").all()).click()

    def own_menu_item(self):
        for link in self.page.locator(".top [aria-current]").all():
            link.click()

    def reload(self):
        self.page.reload()


@pytest.fixture
def surveys(dashboard):
    """An upload for each analysis, with few replicas."""
    dashboard.open()
    ids, request = {}, dashboard.context.request
    for name in PAGES[1:4]:
        content = EXAMPLES[name].simulate().to_csv(index=False)
        ids[name] = request.put(f"{dashboard.url}upload?name={name}.csv", data=content).json()["id"]
        choices = EXAMPLES[name].choices[name] | {"sets" if name == "weights" else "replicas": 99}
        edit = {"set": {f"role:{name}:{setting}": value for setting, value in choices.items()}}
        assert request.post(f"{dashboard.url}edit", data={"dataset": ids[name], "edit": edit}).ok
    return ids


def shown(dashboard):
    name = urlsplit(dashboard.page.url).path.strip("/")
    dashboard.page.locator({"": ".home", "methods": ".prose h1"}.get(name, f"[data-page={name}]")).wait_for()
    dashboard.settle()
    return dashboard.page.evaluate(_SHOWN)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("start", PAGES)
def test_a_page_equals_a_fresh_load_of_its_address(dashboard, surveys, start, seed):
    walker, fresh, taken = Walker(dashboard, f"{start} {seed}"), dashboard.another_tab(), []
    dashboard.open(start, **({} if start == "methods" else {"data": surveys.get(start, surveys["diurnal"])}))
    for _ in range(STEPS):
        taken.append(walker.step())
        # An impatient user does not wait for the page.
        if walker.random.random() < 0.25:
            taken.append((hurried := walker.random.choice([walker.back, walker.own_menu_item])).__name__)
            hurried()
        shown(dashboard)
        fresh.page.evaluate("try { sessionStorage.clear() } catch {}")
        fresh.page.goto("about:blank")
        fresh.page.goto(dashboard.page.url)
        expected = shown(fresh)
        assert shown(dashboard) == expected, taken
