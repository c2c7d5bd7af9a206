"""Progress and cancel. The page asks these by itself, so that a failed poll is simply tried again."""

from typing import Any

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from analysis.wording import counted
from components.catalogue import title_of
from pages.watching import PageRequest
from service.jobs.board import Status
from service.state import current_service

routes = Blueprint("job_status", __name__)

_PAUSE_MILLISECONDS_A_PLACE, _LONGEST_PAUSE_MILLISECONDS = 200, 6000


@routes.post("jobs")
def statuses() -> ResponseReturnValue:
    asked = PageRequest.model_validate(request.get_json())
    found, launch = current_service().board.statuses(asked.watcher, asked.keys)
    # Those far back in the queue ask seldom, or a large class's polls would starve its own jobs.
    ahead = min((status.ahead for status in found.values()), default=0)
    pause = min(_LONGEST_PAUSE_MILLISECONDS, _PAUSE_MILLISECONDS_A_PLACE * ahead)
    return {
        "jobs": {key: described(status) for key, status in found.items()},
        "launch": launch,
        "pause": pause,
    }


@routes.post("jobs/cancel")
def cancel() -> ResponseReturnValue:
    current_service().board.cancel(PageRequest.model_validate(request.get_json()).watcher)
    return {}


def described(status: Status) -> dict[str, Any]:
    """A status for the browser. Its `message` says why the job failed, or what it waits for."""
    message = status.message
    if status.state == "no worker":
        message = "No worker is running, so this job is waiting. Tell whoever runs the server."
    elif own := status.behind:
        page = title_of(own.analysis) if own.analysis else "Data"
        message = f"Waiting for your other job: “{own.title}”, on the {page} page"
    elif status.ahead:
        message = f"Waiting for a turn: {counted(status.ahead, 'job')} ahead of yours"
    return {
        "state": status.state,
        "title": status.title,
        "progress": status.progress,
        "ahead": status.ahead,
        "message": message,
    }
