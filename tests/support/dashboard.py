"""The dashboard as a user works it, in a real Chromium."""

import copy
import os
import shutil
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import parse_qs, urlencode, urlsplit

from playwright.sync_api import expect, sync_playwright

PATIENCE_MILLISECONDS = 120_000
_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
# A page is closed before optimising its scripts has paid off. Tabs that share a process compile them once.
_FRUGAL = [
    "--js-flags=--no-opt --no-maglev --no-flush-bytecode --no-enable-lazy-source-positions"
    " --min-semi-space-size=64",
    "--process-per-site",
    "--disable-features=ScriptStreaming,InlineScriptStreaming",
]
# Plots and grids load their scripts on first use. A grid also hides its cells until it has measured its
# columns, which it can do only once its fold is open.
_STILL_TO_DRAW = """
    [role=figure]:not(:has(.main-svg)),
    .sortable:not(:has(.ag-header-cell)),
    .ag-delay-render:not(details:not([open]) *)
"""
_DRAWING = "body[data-drawing], ._dash-loading"
_COUNT_DASH_REQUESTS = """{
  const send = window.fetch;
  window.unansweredRequests = 0;
  window.fetch = (address, options) => {
    if (!String(address).includes("_dash-")) return send(address, options);
    window.unansweredRequests++;
    return send(address, options).finally(() => window.unansweredRequests--);
  };
}"""
# An action reaches the server through a chain of timers, so the page must be at rest several times running.
_AT_REST = """async (busy) => {
  const loading = () =>
    [...document.querySelectorAll(".working")].some((part) => part.textContent === "Loading…");
  for (let quiet = 0; quiet < 4; ) {
    await new Promise((resume) => setTimeout(() => requestIdleCallback(resume, { timeout: 500 }), 25));
    quiet = window.unansweredRequests || document.querySelector(busy) || loading() ? 0 : quiet + 1;
  }
  return true;
}"""


@contextmanager
def chromium(*, frugal=False):
    """A `frugal` browser spends less on each short visit, so its speed is not a user's."""
    names = ["chromium-headless-shell"] * frugal + ["chromium", "chromium-browser", "google-chrome"]
    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    assert path, "Install Chromium, or name it in CHROMIUM."
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=_FLAGS + _FRUGAL * frugal)
        yield browser
        browser.close()


def new_profile(browser, width=1280, height=720):
    """A browser context, with cookies and so a workspace of its own."""
    context = browser.new_context(viewport={"width": width, "height": height}, reduced_motion="reduce")
    context.set_default_timeout(60_000)
    context.add_init_script(_COUNT_DASH_REQUESTS)
    return context


def _uploaded_name(url):
    return parse_qs(urlsplit(url).query)["name"][0] if "/upload?" in url else None


class Dashboard:
    """Each action waits until the page is drawn and, unless `jobs=False`, until its jobs have ended.

    `errors` collects console errors and requests to any other host.
    """

    def __init__(self, browser, url, *, context=None, **size):
        self.url, self.errors = url, []
        self.context = context or new_profile(browser, **size)
        self._open_tab()

    def _open_tab(self):
        self.page = self.context.new_page()
        self.page.on("console", lambda message: message.type == "error" and self.errors.append(message.text))
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("request", self._check_host)
        self.page.on("dialog", lambda dialog: dialog.accept())

    def another_tab(self):
        """The same browser, in a second tab."""
        other = copy.copy(self)
        other._open_tab()
        return other

    def close(self):
        self.context.close()

    def open(self, path="", *, jobs=True, **query):
        self.page.goto(self.url + path + (f"?{urlencode(query, doseq=True)}" if query else ""))
        self.page.locator("main :is(.home, [data-page], .two-columns)").wait_for()
        self.settle(jobs=jobs)

    def settle(self, *, jobs=True):
        busy = [_DRAWING, _STILL_TO_DRAW] + ["body[data-working]"] * jobs
        self.page.wait_for_function(_AT_REST, arg=", ".join(busy), timeout=PATIENCE_MILLISECONDS)

    def upload(self, path, button=None):
        """Upload one file or a list, or with `button` add a table to the open data set. Returns its id."""
        if button is None:
            self.open("data")
        with self.page.expect_file_chooser() as chooser:
            (
                self.page.get_by_role("button", name=button) if button else self.page.locator("#drop-zone")
            ).click()
        paths = sorted(
            map(Path, path if isinstance(path, list) else [path]), key=lambda each: each.name.lower()
        )
        with self.page.expect_response(
            lambda response: _uploaded_name(response.url) == paths[-1].name
        ) as answer:
            chooser.value.set_files(paths)
        expect(self.page.locator("#notice-upload:not(.failed)")).to_have_count(0)
        self.settle()
        return self.query["data"][0] if answer.value.ok else None

    def click(self, name, *, jobs=True):
        """A button or link, by its words."""
        found = self.page.get_by_role("button", name=name).or_(self.page.get_by_role("link", name=name))
        found.and_(self.page.locator(":not(.help)")).first.click()
        self.settle(jobs=jobs)

    def name(self, button, name, within=None):
        """Press a button that asks for a name, and give one."""
        (within or self.page).get_by_role("button", name=button).first.click()
        self.page.locator("dialog input").fill(name)
        self.page.keyboard.press("Enter")
        self.settle()

    def tab(self, title, *, jobs=True):
        self.page.get_by_role("tab", name=title).click()
        self.settle(jobs=jobs)

    def unfold(self, title=""):
        """Open the folds of the results whose title holds these words; all by default."""
        closed = self.page.locator("#tab-content details:not([open]) > summary", has_text=title)
        while closed.count():
            closed.first.click()
        self.settle(jobs=False)

    def save_figure(self, kind, width=None, *, name=""):
        """Save a figure, the first by default, as "SVG" or "PNG" at a width in millimetres."""
        self.page.locator(f"[data-save='{name}']" if name else "[data-save]").first.click()
        if width:
            self.page.get_by_label("Width").fill(str(width))
        return self.download(kind)

    def control(self, name):
        """The control for a setting, with its fold opened."""
        control = self.page.locator(f'[data-control="{name}"]')
        for fold in self.page.locator("details:not([open])", has=control).all():
            fold.locator("> summary").click()
        return control

    def choose(self, name, wording, *, jobs=True):
        """Pick an option of a list, or a segment, by its wording."""
        control = self.control(name)
        if control.locator("input[type=radio]").count():
            control.get_by_text(wording, exact=True).click()
        else:
            field = control.locator("input:not([type=hidden])")
            (
                control.locator(".mantine-Input-input")
                if field.get_attribute("readonly") is not None
                else field
            ).click()
            if field.get_attribute("readonly") is None:
                field.fill(wording)
            self.page.get_by_role("option", name=wording, exact=True).click()
            self.page.evaluate("document.activeElement.blur()")
        self.settle(jobs=jobs)

    def type(self, name, text, *, jobs=True):
        """Type into an entry, or add a value such as a range, and press Enter."""
        field = self.control(name).locator("input:not([type=hidden])")
        field.fill(text)
        field.press("Enter")
        self.page.evaluate("document.activeElement.blur()")
        self.settle(jobs=jobs)

    def switch(self, name, *, jobs=True):
        self.control(name).locator("label").first.click()
        self.settle(jobs=jobs)

    def download(self, name):
        with self.page.expect_download() as download:
            self.page.get_by_role("link", name=name).or_(
                self.page.get_by_role("button", name=name)
            ).first.click()
        return download.value

    @property
    def headline(self):
        return self.page.locator("#main-result .verdict").first.inner_text()

    @property
    def text(self):
        return self.page.locator("body").inner_text()

    @property
    def query(self):
        return parse_qs(urlsplit(self.page.url).query, keep_blank_values=True)

    def figure(self, name=None):
        """The traces of a figure; the first figure's by default."""
        where = f'[id="figure-{name}"] ' if name else ""
        return self.page.locator(f"{where}.js-plotly-plot").first.evaluate("plot => plot.data")

    def screenshot(self, path, *, full_page=False):
        self.settle(jobs=False)
        self.page.screenshot(path=path, full_page=full_page, animations="disabled")

    def _check_host(self, request):
        if request.url.startswith("http") and urlsplit(request.url).netloc != urlsplit(self.url).netloc:
            self.errors.append(f"request to another host: {request.url}")
