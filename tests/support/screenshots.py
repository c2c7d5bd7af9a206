"""The manual's pictures."""

import sys
import tempfile
from pathlib import Path

from tests.support.dashboard import Dashboard, chromium
from tests.support.server import Server


def take(folder):
    with tempfile.TemporaryDirectory() as data, Server(data) as server, chromium() as browser:
        user = Dashboard(browser, server.url, height=760)
        for analysis in ("weights", "diurnal", "growth"):
            user.open(analysis, data=f"example-{analysis}")
            user.screenshot(folder / f"{analysis}.png")
        user.open("growth", data="example-growth", ladder="true", site_covariate=["radiation", "temperature"])
        user.tab("Hierarchical")
        user.screenshot(folder / "hierarchical.png")
        user.open("data", data="example-trawl", polygon="West: 0 56.7, 0.65 56.7, 0.65 57.1, 0 57.1")
        user.screenshot(folder / "data.png")
        assert user.errors == []
        assert user.page.get_by_role("alert").all_inner_texts() == []


if __name__ == "__main__":
    take(Path(sys.argv[1]))
