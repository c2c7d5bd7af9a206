"""Downloads. Each is rebuilt from the choices in its address, under the same checks as the page.

A large one is a job, and its address answers 202 until the file is ready. A POST to the address only
prepares the file, so that assets/downloads.js can wait for it without leaving the page.
"""

import io
from pathlib import PurePath
from typing import Any

from flask import Blueprint, Response, abort, current_app, request, send_file
from flask.typing import ResponseReturnValue

from analysis.errors import InputError
from components.catalogue import SUMMARY, analysis_named
from components.exports.csv import csv_bytes
from components.exports.filenames import safe_filename
from pages.addresses import parse_query
from pages.downloads import LEFT_OUT, REPORT, TABLE, WORKBOOK, content_of
from pages.routes.job_status import described
from pages.routes.plain_page import plain_page
from pages.summary.selection import Planning
from pages.watching import job_for
from pages.workbench.drawing import product_key, unfinished
from pages.workbench.effort import MOST_LIVE_ROWS, needs_job
from pages.workbench.results import Results
from pages.workbench.selection import DATA, select
from service.access.gate import visitor
from service.fingerprints import drawing_version, fingerprint
from service.jobs.local import start_runner
from service.jobs.tickets import Job
from service.result_cache import key_for
from service.state import current_service
from service.store.dataset import DataSet, stored_id
from service.store.shared_folder import STARTING_POINTS
from surveys.templates import template

routes = Blueprint("downloads", __name__)
JOB_MANAGER = "catchlight job manager"

_METHODS = ["GET", "POST"]
_MIMETYPES = {
    "csv": "text/csv",
    "html": "text/html",
    "json": "application/json",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


@routes.route("download/<analysis>/report", methods=_METHODS)
def report(analysis: str) -> ResponseReturnValue:
    return _of_analysis(analysis, REPORT, "-report", "html", drawings=6)


@routes.route("download/<analysis>/workbook", methods=_METHODS)
def workbook(analysis: str) -> ResponseReturnValue:
    return _of_analysis(analysis, WORKBOOK, "", "xlsx", drawings=12)


@routes.route("download/<analysis>/table/<section>/<path:name>", methods=_METHODS)
def table(analysis: str, section: str, name: str) -> ResponseReturnValue:
    return _of_analysis(analysis, TABLE, f"-{name}", "csv", drawings=3, section=section, name=name)


@routes.route("download/<analysis>/template", methods=_METHODS)
def blank_table(analysis: str) -> Response:
    return _file(csv_bytes(template(analysis_named(analysis).name)), f"{analysis}-template", "csv")


@routes.route("download/left-out/<dataset_id>", methods=_METHODS)
def left_out(dataset_id: str) -> ResponseReturnValue:
    dataset = current_service().dataset(visitor(), dataset_id)
    survey = current_service().cache.survey_if_quick(dataset) or abort(404)
    key = key_for(dataset, LEFT_OUT) if len(survey.left_out) > MOST_LIVE_ROWS else None
    job = job_for("Preparing the table", dataset, product=LEFT_OUT)
    return _answer(job, dataset, key, "rows-left-out", "csv")


@routes.route("download/starting-points/<dataset_id>", methods=_METHODS)
def starting_points(dataset_id: str) -> Response:
    """A data set's manifest, for a subfolder of the shared folder."""
    manifest = current_service().workspace(visitor()).get(stored_id(dataset_id)).manifest
    return _file(manifest.model_dump_json(indent=1).encode(), PurePath(STARTING_POINTS).stem, "json")


def _of_analysis(
    analysis: str, product: str, suffix: str, ending: str, *, drawings: float, **query: str
) -> ResponseReturnValue:
    """`drawings` is what the file costs to make, in drawings of the page."""
    if analysis == SUMMARY:
        return _of_summary(product, suffix, ending)
    selection = select(analysis_named(analysis), request.query_string.decode())
    if selection.problem:
        raise selection.problem
    dataset, key = selection.dataset, None
    if needs_job(selection, drawings):
        lacking = unfinished(Results(selection), selection.analysis.steps)
        key = product_key(selection, product, query, dataset.title, [step.name for step in lacking])
    job = job_for(f"Preparing the {product}", dataset, product=product, query=query, **selection.for_job())
    return _answer(job, dataset, key, selection.stem + suffix, ending)


def _of_summary(product: str, suffix: str, ending: str) -> ResponseReturnValue:
    """The report and the workbook grow with the species, so they are always jobs."""
    query = parse_query(request.query_string.decode())
    dataset = current_service().dataset(visitor(), str(query.get(DATA, "")))
    settings = Planning(dataset, query).planned().plan.changed()
    key = None if product == TABLE else key_for(dataset, drawing_version(), product, settings, dataset.title)
    job = job_for(f"Preparing the {product}", dataset, product=product, analysis=SUMMARY, settings=settings)
    return _answer(job, dataset, key, f"{PurePath(dataset.title).stem}-{SUMMARY}{suffix}", ending)


def _answer(job: Job, dataset: DataSet, key: str | None, stem: str, ending: str) -> ResponseReturnValue:
    """The file, or how its job stands. With no `key` it is small, and is made here."""
    content = current_service().cache.stored(key) if key else None
    if key and content is None:
        status = _follow(key, job)
        if "text/html" not in request.headers.get("Accept", ""):
            return status, 202, {"Retry-After": "1"}
        text = status["message"] or "The download starts by itself, and you can then close this page."
        return plain_page(job.title, text), 202, {"Refresh": "1"}
    if request.method == "POST":
        return {}
    return _file(content_of(job, dataset) if content is None else content, stem, ending)


def _follow(key: str, job: Job) -> dict[str, Any]:
    """Ask for the job, or after it. A failure is raised once, and the next request tries again."""
    board, watcher = current_service().board, fingerprint(visitor(), key)
    statuses, launch = board.statuses(watcher, [key])
    if statuses[key].state == "failed":
        board.watch(watcher, {})
        raise InputError(statuses[key].message)
    if statuses[key].state == "gone":
        board.watch(watcher, {key: job})
        statuses, launch = board.statuses(watcher, [key])
    if launch:
        start_runner(current_app.extensions[JOB_MANAGER])
    return described(statuses[key])


def _file(content: bytes, stem: str, ending: str) -> Response:
    name = f"{safe_filename(stem)}.{ending}"
    return send_file(io.BytesIO(content), _MIMETYPES[ending], as_attachment=True, download_name=name)
