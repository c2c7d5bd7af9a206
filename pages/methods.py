"""Methods: the manual's own pages of formulas, assumptions and citations, shown offline."""

import re
from pathlib import Path
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from components.widgets.buttons import attributes
from pages.addresses import address

_DOCS = Path(__file__).resolve().parents[1] / "docs"
_LINK_TO_A_PAGE = re.compile(r"\[([^]]*)\]\((?:\.\./|methods/)?([\w-]+)\.md(#[\w-]+)?\)")
TOPICS = {
    "weights": "Weights",
    "diurnal": "Day and night",
    "growth": "Growth",
    "length-weight": "Weight at length",
    "hierarchical": "Hierarchical growth",
    "summary": "Summary of every species",
    "calibration": "Calibration",
}


def layout(topic: Any = "weights", **_: Any) -> Component:
    topic = topic if isinstance(topic, str) and topic in TOPICS else "weights"
    links = [
        dcc.Link(
            title,
            href=address("methods", {"topic": name}),
            className="item current" if name == topic else "item",
        )
        for name, title in TOPICS.items()
    ]
    path = (_DOCS if topic == "calibration" else _DOCS / "methods") / f"{topic}.md"
    text = _LINK_TO_A_PAGE.sub(_within_the_app, path.read_text(encoding="utf-8"))
    return html.Div(
        [
            html.Nav(links, className="side list", **attributes(aria_label="Topics")),
            html.Div(
                dcc.Markdown(text, mathjax=True, className="card prose"), className="results", key=topic
            ),
        ],
        className="two-columns",
    )


def _within_the_app(link: re.Match[str]) -> str:
    """A link to a page of the manual that is not shown here becomes plain text."""
    words, topic, heading = link.groups("")
    return f"[{words}]({address('methods', {'topic': topic})}{heading})" if topic in TOPICS else words
