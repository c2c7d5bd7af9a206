"""Downloads. Each is rebuilt from the choices in its address, under the same checks as the page."""

import io

import pandas as pd
from flask import Blueprint, Response, abort, request, send_file

from analysis.errors import InputError
from components.blocks import DisplayTable, Download, flattened
from components.catalogue import analysis_named
from components.exports.csv import csv_bytes
from components.exports.filenames import safe_filename
from components.exports.report import report_html
from components.exports.workbook import workbook_bytes
from pages.workbench.export import finished_analysis
from pages.workbench.results import Results
from pages.workbench.selection import Selection, select
from pages.workbench.tabs import sections_of
from service.access.gate import visitor
from service.state import current_service
from surveys.templates import template

routes = Blueprint("downloads", __name__)

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@routes.get("download/<analysis>/report")
def report(analysis: str) -> Response:
    selection = _selection(analysis)
    content = report_html(finished_analysis(selection)).encode()
    return _file(content, f"{selection.stem}-report", "html", "text/html")


@routes.get("download/<analysis>/workbook")
def workbook(analysis: str) -> Response:
    selection = _selection(analysis)
    return _file(workbook_bytes(finished_analysis(selection)), selection.stem, "xlsx", _XLSX)


@routes.get("download/<analysis>/table/<section>/<path:name>")
def table(analysis: str, section: str, name: str) -> Response:
    selection = _selection(analysis)
    shown = {each.name: each for each in sections_of(selection)}.get(section) or abort(404)
    for block in flattened(Results(selection).blocks_of(shown)):
        if isinstance(block, DisplayTable | Download) and block.name == name:
            return _csv(block.frame, f"{selection.stem}-{name}")
    raise InputError("That table is not there now. Go back, reload the page and let it finish.")


@routes.get("download/<analysis>/template")
def blank_table(analysis: str) -> Response:
    return _csv(template(analysis_named(analysis).name), f"{analysis}-template")


@routes.get("download/left-out/<dataset_id>")
def left_out(dataset_id: str) -> Response:
    service = current_service()
    survey = service.cache.survey_if_quick(service.dataset(visitor(), dataset_id)) or abort(404)
    return _csv(survey.left_out, "rows-left-out")


def _selection(analysis: str) -> Selection:
    selection = select(analysis_named(analysis), request.query_string.decode())
    if selection.problem:
        raise selection.problem
    return selection


def _csv(frame: pd.DataFrame, stem: str) -> Response:
    return _file(csv_bytes(frame), stem, "csv", "text/csv")


def _file(content: bytes, stem: str, ending: str, mimetype: str) -> Response:
    name = f"{safe_filename(stem)}.{ending}"
    return send_file(io.BytesIO(content), mimetype, as_attachment=True, download_name=name)
