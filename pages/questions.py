"""A question about the data with its rows and buttons, and the answers that are kept with a data set."""

import json
from collections.abc import Sequence
from typing import get_args

import pandas as pd
from dash import html
from dash.development.base_component import Component

from analysis.errors import InputError
from components.blocks import DisplayColumn, DisplayTable
from components.widgets.blocks import problem
from components.widgets.buttons import attributes, edit_button
from components.widgets.tables import table_body
from service.choices import subject_of
from service.store.dataset import Answer

KEPT = get_args(Answer.model_fields["setting"].annotation)
_SUBJECTS = {"seasons": "seasons", "length_unit": "lengths", "weight_unit": "weights"}


def with_rows(error: InputError, message: str, buttons: Sequence[Component]) -> Component:
    """A question, then the rows that prompt it, then its answers."""
    header, *rows = error.rows
    columns = [DisplayColumn(str(place), heading, "text") for place, heading in enumerate(header)]
    frame = pd.DataFrame(rows, columns=[column.name for column in columns])
    box = problem(message, *buttons, asking=True)
    box.children.insert(1, table_body(DisplayTable("in-question", "The rows in question", frame, columns)))
    return box


def answer_button(dataset_id: str, answer: Answer) -> Component:
    """Stores the answer, and takes out of the address a choice that would overrule it."""
    marks = attributes(data_of=dataset_id, data_edit=json.dumps({"answer": answer.model_dump()}))
    if answer.setting != "where":
        marks |= attributes(data_choose=json.dumps({answer.setting: None}))
    return html.Button(answer.words, className="button", **marks)


def answer_rows(dataset_id: str, answers: Sequence[Answer]) -> list[Component]:
    """Each stored answer, with the button that takes it back."""
    rows: list[Component] = []
    for answer in answers:
        subject = _SUBJECTS.get(answer.setting) or f"column “{subject_of(answer)}”"
        said = html.P([f"You answered about {subject}: ", html.Strong(answer.words)], className="text")
        undo = edit_button("Ask again", dataset_id, {"unanswer": answer.model_dump()}, "button small")
        rows.append(html.Div([said, undo], className="decision"))
    return rows
