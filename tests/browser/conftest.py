import pytest

from tests.support.dashboard import Dashboard, chromium, new_profile
from tests.support.samples import NO_LIMIT
from tests.support.server import Server


@pytest.fixture(scope="session")
def browser():
    with chromium(frugal=True) as browser:
        yield browser


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """Each visitor gets a workspace of its own here, so tests do not see each other's data."""
    with Server(
        tmp_path_factory.mktemp("server"), open_access=1, web_workers=1, jobs=3, **NO_LIMIT
    ) as server:
        yield server


@pytest.fixture(scope="session")
def idle_tab(browser, server):
    """Keeps one process alive, and with it the scripts that earlier tests have compiled."""
    page = new_profile(browser).new_page()
    page.goto(f"{server.url}healthz")
    return page


@pytest.fixture
def dashboard(browser, server, idle_tab):
    """A new visitor in a new tab. Fails the test on a console error, or on a request to another host."""
    context = idle_tab.context
    dashboard = Dashboard(browser, server.url, context=context)
    yield dashboard
    for page in set(context.pages) - {idle_tab}:
        page.close()
    context.set_offline(False)
    context.clear_cookies()
    idle_tab.evaluate("localStorage.clear()")
    assert dashboard.errors == []


@pytest.fixture
def visit(browser):
    """Opens a further browser on any server. Its errors are the test's to judge."""
    opened = []

    def visit(url, **size):
        opened.append(Dashboard(browser, url, **size))
        return opened[-1]

    yield visit
    for dashboard in opened:
        dashboard.close()
