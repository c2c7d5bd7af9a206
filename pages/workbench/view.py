"""One drawing of an analysis page."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from dash import html
from dash.development.base_component import Component

from analysis.errors import InputError
from analysis.wording import counted
from components.blocks import Text
from components.catalogue import analysis_named
from components.presentation import Section
from components.widgets import blocks
from components.widgets.buttons import attributes, choose_button
from pages.addresses import parse_query
from pages.saved.links import visited
from pages.saved.saving import Saving
from pages.watching import PageRequest, Watch
from pages.workbench.checks import CHECKS
from pages.workbench.clock import keep_first_answer
from pages.workbench.drawing import DRAWING, Drawing, draw, drawing_key, product_key, unfinished
from pages.workbench.effort import needs_job, timed
from pages.workbench.export import export_tab
from pages.workbench.panel import Panel, bare_panel, panel_for
from pages.workbench.problems import explained, wrong_file
from pages.workbench.results import Results
from pages.workbench.selection import DATA, SHARE, TAB, NotReadYetError, Selection, select
from pages.workbench.tabs import EXPORT, open_tab, tab_bar, tabs_of
from pages.workbench.typed import with_typed_read
from service.analyses.steps import Step
from service.fingerprints import fingerprint
from service.state import current_service
from service.store.library import EXAMPLE

_DRAWING_TITLE = "Drawing the results"


@dataclass
class View:
    """`main` is None if the browser has the one with `main_signature` already."""

    panel: Panel
    main: Sequence[Component] | None
    main_signature: str | None = None
    tabs: Sequence[Component] = ()
    tab: Sequence[Component] = ()
    keep: Sequence[str] = ()
    for_browser: dict[str, Any] = field(default_factory=dict)


def view_of(request: PageRequest, watch: Watch, shown: str) -> View:
    """`shown` is the signature of the main section that the browser has."""
    query = parse_query(request.query)
    dataset_id = "" if SHARE in query else str(query.get(DATA, ""))
    try:
        selection, respelled = with_typed_read(select(analysis_named(request.page), request.query))
    except NotReadYetError as unread:
        return _message(bare_panel(dataset_id), blocks.text(watch.need_reading(unread.dataset)))
    except Exception as error:
        return _message(bare_panel(dataset_id), explained(error, dataset_id))
    view = _selected(request, watch, selection, shown)
    if not selection.read_only:
        view.for_browser = {
            "dataset": selection.dataset.id,
            "respelled": respelled,
            "resets": dict(selection.layers.page.resets),
        }
    return view


def _message(panel: Panel, message: Component) -> View:
    return View(panel, [message])


def _selected(request: PageRequest, watch: Watch, selection: Selection, shown: str) -> View:
    try:
        if selection.problem:
            raise selection.problem
        if missing := selection.analysis.settings.missing_roles(dict(selection.settings)):
            panel = panel_for(selection, request.open_folds, None, stopped=True)
            return _message(panel, wrong_file(selection, missing))
        keep_first_answer(selection)
        return _results(request, watch, selection, shown)
    except Exception as error:
        problem = error if isinstance(error, InputError) else None
        panel = panel_for(selection, request.open_folds, problem, stopped=True)
        return _message(panel, explained(error, selection.dataset.id, panel, selection))


def _results(request: PageRequest, watch: Watch, selection: Selection, shown: str) -> View:
    results, dataset, tab = Results(selection), selection.dataset, open_tab(selection)
    lacking = unfinished(results, selection.layers.presentation.main.steps)
    subject = product_key(selection, dataset.id, selection.read_only)
    saving = Saving.of(selection)
    # The main section also names the link or the saved analysis that it shows.
    kept_as = fingerprint(selection.link.stored.decode()) if selection.link else saving.signature
    signature = " ".join([subject, *(step.name for step in lacking), kept_as])
    drawing = _drawing(selection, results, watch, with_main=signature != shown)
    if drawing is None:
        status = _status([drawing_key(selection, results)], _DRAWING_TITLE, watch)
        # The same choices' main section stays in view meanwhile.
        kept = shown.startswith(subject)
        drawing, signature = Drawing(status, status if kept else [], 0), shown if kept else ""
    _ask_for(lacking, selection, results, watch)
    tab = CHECKS if tab.name in drawing.moot else tab
    problem = next((part for part in (drawing.main, drawing.tab) if isinstance(part, InputError)), None)
    panel = panel_for(selection, request.open_folds, problem)
    if not lacking:
        saving = replace(saving, headline=drawing.headline)
    main: list[Component] | None = None
    if isinstance(drawing.main, Exception):
        main, signature = [explained(drawing.main, dataset.id, panel, selection)], ""
    elif not signature or signature != shown:
        headline, rest = drawing.main[:1], drawing.main[1:]
        main = [
            _provenance(selection, drawing.warnings, saving),
            *headline,
            *saving.earlier_headline(),
            *rest,
        ]
    if isinstance(drawing.tab, Exception):
        content = [explained(drawing.tab, dataset.id, panel, selection)]
    else:
        content = _tab_content(drawing.tab, tab, selection, results, watch, saving)
    return View(
        panel=panel,
        main=main,
        main_signature=signature,
        tabs=tab_bar(
            [each for each in tabs_of(selection) if each.name not in drawing.moot], tab, drawing.warnings
        ),
        tab=content,
        keep=results.all_keys(),
    )


def _drawing(selection: Selection, results: Results, watch: Watch, *, with_main: bool) -> Drawing | None:
    """The drawing, or None while a job makes it."""
    if not needs_job(selection):
        with timed(selection):
            return draw(selection, results, with_main=with_main)
    key = drawing_key(selection, results)
    stored = current_service().cache.stored(key)
    if isinstance(stored, InputError):
        raise stored
    if stored is None:
        what = {"product": DRAWING, "query": selection.query, **selection.for_job()}
        watch.need(key, _DRAWING_TITLE, selection.dataset, **what)
    return stored


def _ask_for(steps: Sequence[Step], selection: Selection, results: Results, watch: Watch) -> list[str]:
    """Ask for the jobs of these steps, and give their keys."""
    jobs = [(key, step, lane) for step in steps for key, lane in results.jobs(step).items()]
    for key, step, lane in jobs:
        watch.need(key, step.title, selection.dataset, step=step.name, lane=lane, **selection.for_job())
    return [key for key, *_ in jobs]


def _tab_content(
    drawn: Sequence[Component],
    tab: Section,
    selection: Selection,
    results: Results,
    watch: Watch,
    saving: Saving,
) -> list[Component]:
    lacking = unfinished(results, tab.steps)
    keys = _ask_for(lacking, selection, results, watch)
    status = _status(keys, lacking[0].title, watch) if lacking else []
    return [*status, *(export_tab(selection, saving, ready=not lacking) if tab.name == EXPORT else drawn)]


def _status(keys: Sequence[str], title: str, watch: Watch) -> list[Component]:
    """Why these jobs have stopped, or else that they are under way."""
    stopped = dict.fromkeys(watch.stopped[key] for key in keys if key in watch.stopped)
    messages = [blocks.text(Text(message, "warning")) for message in stopped]
    return messages or [html.P(f"{title}…", className="text working")]


def _provenance(selection: Selection, warnings: int, saving: Saving) -> Component:
    """The question, and beside it whatever qualifies the answer."""
    chips: list[Component] = []
    if selection.dataset.id.startswith(EXAMPLE):
        chips.append(html.Span("Simulated data", className="chip", title=selection.dataset.description))
    if warnings:
        chips.append(choose_button(counted(warnings, "warning"), {TAB: CHECKS.name}, "chip warning"))
    chips.append(html.Button("Choices", className="chip on-phone", **attributes(data_go_to_control=DATA)))
    chips += visited(selection.link) if selection.link else saving.chips()
    return html.Div([html.H1(selection.analysis.question), *chips], className="question")
