"""Edits. They have a route of their own, because a request for a drawing may be dropped or sent twice."""

from typing import Any

from flask import Blueprint, request
from flask.typing import ResponseReturnValue
from pydantic import BaseModel

from analysis.errors import InputError
from components.typed import UnclearError
from pages import edits
from pages.data.form import label_of
from pages.saved.saving import address_of
from service.access.gate import visitor
from service.state import current_service

routes = Blueprint("edits", __name__)


class EditRequest(BaseModel):
    """What assets/edits.js sends."""

    dataset: str
    edit: dict[str, Any]
    once: str = ""


@routes.post("edit")
def edit() -> ResponseReturnValue:
    """Answers with the data set to show in this one's place and any address to go to, or with a question."""
    asked = EditRequest.model_validate(request.get_json())
    try:
        shown, saved = edits.apply(asked.dataset, asked.edit, asked.once)
        return {"show": shown, **({"go": address_of(saved, shown)} if saved else {})}
    except UnclearError as question:
        answers = [
            (words, {"chosen": {question.setting: values}}) for words, values in question.meanings.items()
        ]
        return {"error": str(question), "answers": answers}
    except InputError as refusal:
        if not asked.dataset:
            raise
        # The user may be looking at another data set by now.
        title = current_service().dataset(visitor(), asked.dataset).title
        raise InputError(f"{title} was not changed. {refusal.naming(label_of(refusal.setting))}") from None
