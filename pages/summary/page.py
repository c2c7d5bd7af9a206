"""The summary page's frame and its callback."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from dash import Dash, Input, Output, State, ctx, dcc, html, no_update, set_props
from dash.development.base_component import Component

from analysis.errors import InputError
from analysis.results import Result
from analysis.summary.plan import SummaryPlan
from components.blocks import Block, Checklist, Text, folded
from components.catalogue import SUMMARY
from components.controls import Control, Fold
from components.summary.cells import KEY
from components.summary.controls import controls, lacking
from components.widgets import blocks
from components.widgets.buttons import attributes
from components.widgets.controls import (
    CHOICES,
    DRAWN,
    SWITCHES,
    Form,
    each_control,
    shown_value,
    values_on_screen,
)
from pages import ids
from pages.addresses import address, parse_query
from pages.encoding import encoded
from pages.saved.saving import Saving, spelled
from pages.summary.grid import empty_grid, grid_contents, grid_style
from pages.summary.selection import Planning, Summarising
from pages.watching import PageRequest, Watch
from pages.workbench.checks import as_quiet
from pages.workbench.clock import keep_first_answer
from pages.workbench.problems import explained
from pages.workbench.selection import DATA, NotReadYetError
from service.access.gate import visitor
from service.analyses.summary import ANALYSIS, ROWS
from service.fingerprints import fingerprint
from service.jobs.tickets import MOST_TICKETS_EACH
from service.state import current_service
from service.store.library import EXAMPLE
from service.summary.plan import Planned
from service.summary.settings import SummarySettings

# How long the browser waits before it asks for more rows: at first, and once there are some.
_FIRST_MILLISECONDS, _LATER_MILLISECONDS = 100, 1200
_HOW_TO_READ = "Click a cell to open its analysis. Point at a dash to see why there is no number."


@dataclass
class _View:
    top: list[Any] = field(default_factory=list)
    controls: list[Control | Fold] = field(default_factory=list)
    values: dict[str, Any] = field(default_factory=dict)
    invalid: str | None = None
    columns: list[Any] = field(default_factory=list)
    rows: list[Any] = field(default_factory=list)
    bottom: list[Any] = field(default_factory=list)
    dataset: str = ""


def layout(**_: Any) -> Component:
    parts = [
        html.Div(html.P("Loading…", className="text working"), id=ids.SUMMARY_TOP, className="stack"),
        html.Section(id=ids.SUMMARY_CONTROLS, **attributes(aria_label="Choices")),
        html.Div(
            empty_grid(), id=ids.SUMMARY_TABLE, hidden=True, role="group", **attributes(aria_label="Species")
        ),
        html.Div(id=ids.SUMMARY_BOTTOM, className="stack"),
        dcc.Store(id=ids.PAGE, data={"name": SUMMARY, "request": ids.SUMMARY_REQUEST}),
        dcc.Store(id=ids.SUMMARY_REQUEST),
        dcc.Store(id=ids.SUMMARY_VIEW),
    ]
    return html.Div(
        parts, className="results stack summary-page", key=SUMMARY, **attributes(data_page=SUMMARY)
    )


def register(app: Dash) -> None:
    @app.callback(
        Output(ids.SUMMARY_TOP, "children"),
        Output(ids.SUMMARY_CONTROLS, "children"),
        Output(ids.SUMMARY_GRID, "columnDefs"),
        Output(ids.SUMMARY_GRID, "rowData"),
        Output(ids.SUMMARY_TABLE, "hidden"),
        Output(ids.SUMMARY_BOTTOM, "children"),
        Output(ids.SUMMARY_VIEW, "data"),
        Input(ids.SUMMARY_REQUEST, "data"),
        State(DRAWN, "data", allow_optional=True),
        State(CHOICES, "value"),
        State(SWITCHES, "checked"),
        prevent_initial_call=True,
    )
    def draw(asked: dict[str, Any], drawn: dict[str, Any] | None, *_: Any) -> tuple[Any, ...]:
        request = PageRequest.model_validate(asked)
        watch = Watch(request)
        view = _view_of(parse_query(request.query), watch)
        form = Form(view.values, _explain, request.open_folds, view.invalid)
        signature = fingerprint(repr(view.controls), view.invalid, view.dataset)
        # Redrawing the controls with each batch of rows would take the cursor out of them.
        current = signature == (drawn or {}).get("signature") and view.values == values_on_screen(
            ctx.states_list[-2:]
        )
        drawing = form.around(list(map(form.draw, view.controls)), dataset=view.dataset, signature=signature)
        set_props(ids.SUMMARY_GRID, {"style": grid_style(len(view.rows))})
        growing = _LATER_MILLISECONDS if view.rows else _FIRST_MILLISECONDS
        return (
            view.top,
            no_update if current else drawing,
            view.columns,
            encoded(view.rows),
            not view.rows,
            view.bottom,
            {"dataset": view.dataset, "growing": growing, **watch.submit()},
        )


def _explain(name: str) -> str:
    return SummarySettings.model_fields[name].description or ""


def _view_of(query: dict[str, Any], watch: Watch) -> _View:
    view, planning = _View(), None
    try:
        dataset = current_service().dataset(visitor(), str(query.get(DATA) or f"{EXAMPLE}trawl"))
        view.dataset, planning = dataset.id, Planning(dataset, query)
        view.top = [_title(planning)]
        _fill(view, planning, watch)
    except NotReadYetError as unread:
        view.top.append(blocks.text(watch.need_reading(unread.dataset)))
    except Exception as error:
        question = error if isinstance(error, InputError) else None
        selection = planning.asking(question) if planning and question else None
        view.invalid = question.setting if question else None
        view.top.append(explained(error, view.dataset, None, selection))
    return view


def _title(planning: Planning) -> Component:
    dataset = planning.dataset
    back = dcc.Link(dataset.title, href=address("data", {DATA: dataset.id}))
    chips = [html.Span("Simulated data", className="chip")] * dataset.id.startswith(EXAMPLE)
    return html.Div([html.H1(["Every species of ", back]), *chips], className="question")


def _fill(view: _View, planning: Planning, watch: Watch) -> None:
    try:
        planned = planning.planned()
    except InputError as refusal:
        if refusal.setting in planning.asked and not refusal.answers:
            # The control that holds the refused value must be there to mend it.
            others = {name: value for name, value in planning.asked.items() if name != refusal.setting}
            _add_controls(view, planning, Planning(planning.dataset, others).planned().plan)
        raise
    lacks: Sequence[str] = ()
    try:
        lacks = _add_results(view, planning, planned, watch)
    finally:
        # A refusal needs the controls too.
        _add_controls(view, planning, planned.plan, lacks)


def _add_results(view: _View, planning: Planning, planned: Planned, watch: Watch) -> list[str]:
    """Add the rows so far, and ask for the rest. Returns the settings that a ratio or a total lacks."""
    if hauls := planning.selections.get("diurnal"):
        keep_first_answer(hauls)
    lanes = Summarising(planning.dataset, planned.plan).lanes
    result: Result | None = current_service().cache.stored(lanes.key)
    finished = result is not None
    if not finished:
        result = lanes.so_far()
        job = {"analysis": SUMMARY, "step": ROWS.name, "settings": planned.plan.changed()}
        for key, lane in lanes.unfinished(current_service().board.lanes(MOST_TICKETS_EACH // 2)).items():
            watch.need(key, ROWS.title, planning.dataset, lane=lane, **job)
    if result is None:
        stopped = next(iter(watch.stopped.values()), None)
        view.top.append(
            blocks.text(Text(stopped, "warning"))
            if stopped
            else html.P("Starting…", className="text working")
        )
        return []
    headline, *verdicts = result.headline_first()
    view.top += blocks.draw([headline], str)
    summary = ROWS.finished_in(result)
    view.columns, view.rows = grid_contents(summary, planned, planning.dataset.id)
    if finished:
        saving = Saving(planning.dataset, SUMMARY, spelled(planning.asked), headline.sentence)
        view.top[0].children += [*saving.chips(), _downloads(planning)]
        view.top += saving.earlier_headline()
        survey = current_service().cache.survey(planning.dataset)
        remarks = _remarks(ANALYSIS.reading(survey, planned.plan, [ROWS]).then(result))
        view.bottom = blocks.draw([Text(f"{_HOW_TO_READ} {KEY}", "quiet"), *verdicts, *remarks], str)
    return lacking(summary)


def _add_controls(view: _View, planning: Planning, plan: SummaryPlan, lacks: Sequence[str] = ()) -> None:
    survey = current_service().cache.survey(planning.dataset)
    view.controls = controls(survey, plan, [*lacks, *planning.asked])
    settled = {} if isinstance(plan.index, str) else dict(plan.index.without(["measure"])) | {"measure": ""}
    chosen = settled | planning.asked
    view.values = {
        each.name: shown_value(each, chosen.get(each.name)) for each in each_control(view.controls)
    }


def _downloads(planning: Planning) -> Component:
    query = {DATA: planning.dataset.id, **planning.asked}
    files = {"Report (HTML)": "report", "Workbook": "workbook", "Table (CSV)": "table/summary/species"}
    links = [
        html.A(
            label,
            href=address(f"download/{SUMMARY}/{path}", query),
            className=f"button small{' primary' * (not place)}",
        )
        for place, (label, path) in enumerate(files.items())
    ]
    return html.Div(links, className="row downloads")


def _remarks(result: Result) -> list[Block]:
    """The warnings that hold for every species, and the notes."""
    notes, warnings = as_quiet(result.notes), result.warnings()
    about: list[Block] = [Text("For the whole survey", "heading"), Checklist(warnings)] if warnings else []
    return [*about, *folded(f"How the data were read ({len(notes)})", notes)]
