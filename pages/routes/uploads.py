"""Uploads, streamed to disk. Dash's own component would hold each file in memory several times."""

from flask import Blueprint, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import ClientDisconnected

from analysis.errors import InputError
from service.access.gate import visitor
from service.state import current_service
from service.store.workspace import Attachment

routes = Blueprint("uploads", __name__)
_ATTACHMENTS: dict[str, Attachment] = {"other": "other", "hauls": "hauls", "rows": "rows"}


@routes.put("upload")
def upload() -> ResponseReturnValue:
    """The body is the file. With `to`, it is added to that data set, `as` one of `Attachment`."""
    size, name = request.content_length, request.args.get("name", "")
    if size is None:
        raise InputError("The upload did not say how large it is.")
    # The workspace checks the size against its limits before it reads anything.
    request.max_content_length = size + 1
    workspace = current_service().workspace(visitor())
    try:
        if target := request.args.get("to"):
            kind = _ATTACHMENTS.get(request.args.get("as", ""), "join")
            dataset = workspace.attach(target, kind, name, request.stream, size)
        else:
            dataset = workspace.add(name, request.stream, size)
    except ClientDisconnected:
        raise InputError("The upload was cut off, so nothing was kept. Try again.") from None
    return {"id": dataset.id}, 201
