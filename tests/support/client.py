"""A user without a browser: it sends the requests that the page's scripts send."""

import copy
import http.client
import json
import secrets
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from urllib.parse import urlencode, urlsplit

import requests

_ANALYSIS = [
    "controls.children",
    "main-result.children",
    "tabs.children",
    "tab-content.children",
    "analysis-view.data",
]
_DATA = ["data-list.children", "data-detail.children", "data-view.data"]
_SUMMARY = [
    "summary-top.children",
    "summary-controls.children",
    "summary-grid.columnDefs",
    "summary-grid.rowData",
    "summary-table.hidden",
    "summary-bottom.children",
    "summary-view.data",
]
# Each callback's outputs, the store that asks it, the stores that it reads, and whether it reads controls.
_CALLBACKS = {
    "data": (_DATA, "data-request", ["data-signature"], False),
    "summary": (_SUMMARY, "summary-request", ["drawn-controls"], True),
    "analysis": (_ANALYSIS, "analysis-request", ["analysis-view", "main-signature", "drawn-controls"], True),
}


@dataclass
class Drawing:
    """One answer of a page's callback."""

    parts: dict

    @property
    def view(self):
        return next(part["data"] for name, part in self.parts.items() if name.endswith("-view"))

    @property
    def jobs(self):
        return list(self.view["jobs"])

    @property
    def text(self):
        return json.dumps(self.parts, ensure_ascii=False)

    @property
    def main(self):
        return json.dumps(self.parts["main-result"], ensure_ascii=False, sort_keys=True)


class Client:
    def __init__(self, url, password=None):
        self.url, self.session, self.tab = url, requests.Session(), secrets.token_hex(4)
        if password:
            self.session.post(f"{url}sign-in", data={"password": password}).raise_for_status()
        self.get("")

    def another_tab(self, tab=None):
        """The same browser, on a connection of its own."""
        other = copy.copy(self)
        other.session, other.tab = requests.Session(), tab or secrets.token_hex(4)
        other.session.cookies.update(self.session.cookies)
        return other

    def get(self, path, **query):
        return self.session.get(self.url + path, params=query, timeout=120)

    def download(self, path, **query):
        """The answer at a download's address, once its job has ended, if it has one."""
        deadline = time.monotonic() + 180
        while (response := self.get(f"download/{path}", **query)).status_code == 202:
            assert time.monotonic() < deadline, response.text
            time.sleep(0.25)
        return response

    def put(self, content, name="survey.csv", **query):
        return self.session.put(
            f"{self.url}upload", data=content, params={"name": name, **query}, timeout=120
        )

    def upload(self, content, name="survey.csv"):
        response = self.put(content, name)
        assert response.status_code == 201, response.text
        return response.json()["id"]

    def start_upload(self):
        """Send the start of a file and no more. Returns the connection."""
        cookie = "; ".join(f"{name}={value}" for name, value in self.session.cookies.items())
        connection = http.client.HTTPConnection(urlsplit(self.url).netloc)
        headers = {"Content-Length": "9000000", "Cookie": cookie}
        connection.request("PUT", "/upload?name=half.csv", b"1,2\n" * 600_000, headers)
        return connection

    def draw(self, page, *, asked=None, **query):
        request = {
            "page": page,
            "browser_tab": self.tab,
            "query": urlencode(query, doseq=True),
            **(asked or {}),
        }
        outputs, store, stores, controls = _CALLBACKS.get(page, _CALLBACKS["analysis"])
        state = [{"id": name, "property": "data"} for name in stores] + [[], []] * controls
        targets = [dict(zip(("id", "property"), output.split("."), strict=True)) for output in outputs]
        answer = self._callback(f"..{'...'.join(outputs)}..", targets, store, request, state)
        drawing = Drawing(answer["response"])
        if drawing.view["launch"]:
            self.launch()
        return drawing

    def edit(self, dataset, **edit):
        return self.session.post(f"{self.url}edit", json={"dataset": dataset, "edit": edit}, timeout=120)

    def launch(self):
        return self._callback("launched.data", {"id": "launched", "property": "data"}, "launch", 1, [])

    def statuses(self, page, keys):
        answer = self._post("jobs", {"page": page, "browser_tab": self.tab, "keys": keys})
        self.pause = answer["pause"] / 1000
        if answer["launch"]:
            self.launch()
        return [answer["jobs"][key] for key in keys]

    @contextmanager
    def watching(self, page, keys):
        """Meanwhile the page stays open, and goes on asking after its jobs."""
        tab, closed = self.another_tab(self.tab), threading.Event()

        def poll():
            while not closed.wait(0.3):
                tab.statuses(page, keys)

        with ThreadPoolExecutor(1) as pool:
            polling = pool.submit(poll)
            try:
                yield
            finally:
                closed.set()
            polling.result()

    def cancel(self, page):
        self._post("jobs/cancel", {"page": page, "browser_tab": self.tab})

    def wait(self, page, keys, until=("gone", "failed"), seconds=180):
        """The jobs' statuses, once each is in one of these states."""
        assert keys, "there is no job to wait for"
        deadline = time.monotonic() + seconds
        while True:
            statuses = self.statuses(page, keys)
            if all(status["state"] in until for status in statuses):
                return statuses
            assert time.monotonic() < deadline, statuses
            time.sleep(max(0.25, self.pause))

    def finished(self, page, *, seconds=180, **query):
        """The page once its jobs have ended."""
        drawing = self.draw(page, **query)
        while drawing.jobs:
            statuses = self.wait(page, drawing.jobs, seconds=seconds)
            assert all(status["state"] == "gone" for status in statuses), statuses
            drawing = self.draw(page, asked={"gone": drawing.jobs}, **query)
        assert not drawing.view["stopped"], drawing.view["stopped"]
        return drawing

    def _callback(self, output, outputs, store, value, state):
        inputs = [{"id": store, "property": "data", "value": value}]
        body = {"output": output, "outputs": outputs, "inputs": inputs, "state": state}
        return self._post("_dash-update-component", body | {"changedPropIds": [f"{store}.data"]})

    def _post(self, path, body):
        response = self.session.post(self.url + path, json=body, timeout=120)
        response.raise_for_status()
        return response.json()
