"""In Chromium: the first page's size, a redraw beside an empty callback, and the wait for a short job."""

import json
import statistics
import tempfile
import threading
import time
from typing import Any

import dash_mantine_components as dmc
import numpy as np
from dash import Dash, Input, Output, dcc
from waitress import create_server

from benchmarks.reporting import print_machine, print_table
from components.catalogue import analysis_named, layers_of
from components.theme import PLOT_CONFIG
from surveys.examples.listing import EXAMPLES
from surveys.survey import Survey
from surveys.table import Table
from tests.support.dashboard import Dashboard, chromium
from tests.support.server import Server, free_port

_TRAWLING = EXAMPLES["weights"]
_COMMONEST = _TRAWLING.simulate().query("Count > 0")["Species"].value_counts().index
_SITES = ["Genova", "Calafuria", "Elba", "Palinuro", "Scilla", "Pantelleria"]
# For each example, a control and values for it that each need a new fit and a new job.
CHANGES: dict[str, tuple[str, list[Any]]] = {
    "weights": ("only", [name for name in _COMMONEST if name != _TRAWLING.choices["weights"]["only"]][:7]),
    "diurnal": ("beta", [f"{6.5 + step / 4:g}" for step in range(7)]),
    "growth": ("sites", [_SITES[:skip] + _SITES[skip + 1 :] for skip in range(6)]),
}

# Sets a control, and gives the milliseconds until the plot is drawn anew and until all jobs' results are.
_TIME_A_CHANGE = """async ([id, value]) => {
  const drawn = () => document.querySelector(".js-plotly-plot")?._fullData;
  const until = async (condition) => {
    while (!condition()) {
      if (performance.now() - start > 30000) throw new Error(`Nothing was drawn for ${value}.`);
      await new Promise((resume) => setTimeout(resume, 4));
    }
    return performance.now() - start;
  };
  const before = drawn(), start = performance.now();
  let last = before, lastAt = 0, quietSince = 0;
  dash_clientside.set_props(id, { value });
  const first = await until(() => drawn() && drawn() !== before);
  await until(() => {
    const now = performance.now() - start;
    if (drawn() !== last) [last, lastAt] = [drawn(), now];
    if (document.body.matches("[data-drawing], [data-working]")) quietSince = now;
    return now - quietSince > 700;
  });
  return [first, lastAt];
}"""


def time_changes(user: Dashboard, control: Any, values: list[Any]) -> np.ndarray:
    return np.array([user.page.evaluate(_TIME_A_CHANGE, [control, value]) for value in values])


def first_page_megabytes(user: Dashboard, path: str) -> float:
    user.open(path)
    sizes = "performance.getEntries().reduce((sum, entry) => sum + (entry.transferSize ?? 0), 0)"
    return user.page.evaluate(sizes) / 1e6


def empty_callback_milliseconds(browser: Any, figures: list[Any]) -> float:
    """A page with one list and one graph, whose callback only returns a figure made before."""
    app = Dash("baseline", update_title=None)
    choice = dmc.Select(id="choice", data=[str(place) for place in range(len(figures))], value="0")
    app.layout = dmc.MantineProvider(
        [choice, dcc.Graph(id="graph", config=PLOT_CONFIG, style={"width": 900})]
    )
    app.callback(Output("graph", "figure"), Input("choice", "value"))(lambda place: figures[int(place)])
    port = free_port()
    threading.Thread(
        target=create_server(app.server, listen=f"127.0.0.1:{port}", threads=16).run, daemon=True
    ).start()
    user = Dashboard(browser, f"http://127.0.0.1:{port}/")
    user.page.goto(user.url)
    user.page.locator(".scatterlayer .trace").first.wait_for(state="attached")
    times = time_changes(user, "choice", [str(place % len(figures)) for place in range(1, 2 * len(figures))])
    user.close()
    return float(np.median(times[:, 0]))


def computing_milliseconds(name: str, control: str, values: list[Any]) -> float:
    analysis = analysis_named(name)
    frame = EXAMPLES[analysis.name].simulate()
    survey = Survey(table=Table("example", frame.astype("str").fillna(""), np.arange(len(frame)) + 2))
    times = []
    for value in values:
        settings = analysis.settings.parse({**EXAMPLES[analysis.name].choices[analysis.name], control: value})
        start = time.perf_counter()
        for step in analysis.steps_for(settings):
            if step.background and step in layers_of(name).presentation.main.steps:
                step.run(step.tidier(survey, settings), settings)
        times.append(1000 * (time.perf_counter() - start))
    return statistics.median(times)


def measure(browser: Any, url: str, name: str) -> list[str]:
    control, values = CHANGES[name]
    user, figures = Dashboard(browser, url), []
    user.open(name, data=f"example-{name}")
    target = {"type": "choice", "name": control}
    fresh = time_changes(user, target, values)
    cached = []
    for value in values:
        cached.append(time_changes(user, target, [value])[0, 1])
        plot = user.page.locator(".js-plotly-plot").first
        figures.append(
            json.loads(plot.evaluate("plot => JSON.stringify({data: plot.data, layout: plot.layout})"))
        )
    user.close()
    empty, computing = (
        empty_callback_milliseconds(browser, figures),
        computing_milliseconds(name, control, values),
    )
    redraw, again, result = np.median(fresh[:, 0]), np.median(cached), np.median(fresh[:, 1] - fresh[:, 0])
    ratios = [f"{redraw:.0f} ms ({redraw / empty:.1f}×)", f"{again:.0f} ms ({again / empty:.1f}×)"]
    return [name, f"{empty:.0f} ms", *ratios, f"{computing:.0f} ms", f"{result:.0f} ms"]


def main() -> None:
    print_machine()
    with tempfile.TemporaryDirectory() as folder, Server(folder) as server, chromium() as browser:
        for title, path in (("Home", ""), ("Weights", "weights")):
            user = Dashboard(browser, server.url)
            print(f"{title} as the first page: {first_page_megabytes(user, path):.2f} MB.")
            user.close()
        headings = [
            "page",
            "empty callback",
            "new fit",
            "cached result",
            "job computes",
            "its result follows the fit by",
        ]
        print()
        print_table(headings, (measure(browser, server.url, name) for name in CHANGES))


if __name__ == "__main__":
    main()
