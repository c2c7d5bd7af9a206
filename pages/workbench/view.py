"""One drawing of an analysis page."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import quote

from dash import html
from dash.development.base_component import Component

from analysis.errors import InputError
from analysis.wording import counted
from components.blocks import Text
from components.catalogue import analysis_named
from components.presentation import Section
from components.widgets import blocks
from components.widgets.buttons import choose_button
from pages.addresses import address, parse_query
from pages.watching import PageRequest, Watch
from pages.workbench import edits
from pages.workbench.export import export_tab
from pages.workbench.panel import Panel, bare_panel, panel_for
from pages.workbench.problems import explained, wrong_file
from pages.workbench.results import Results
from pages.workbench.selection import DATA, SHARE, TAB, NotReadYetError, Selection, select
from pages.workbench.tabs import CHECKS, EXPORT, open_tab, tab_bar, tabs_of
from service.analyses.steps import Step
from service.fingerprints import code_version, fingerprint
from service.store.library import EXAMPLE


@dataclass
class View:
    """`main` is drawn only if the browser does not have the one with `main_signature` already."""

    panel: Panel
    main: Callable[[], Sequence[Component]]
    main_signature: str | None = None
    tabs: Sequence[Component] = ()
    tab: Sequence[Component] = ()
    keep: Sequence[str] = ()
    for_browser: dict[str, Any] = field(default_factory=dict)


def view_of(request: PageRequest, watch: Watch) -> View:
    query = parse_query(request.query)
    dataset_id = "" if SHARE in query else str(query.get(DATA, ""))
    try:
        edits.before_selecting(request)
        selection = select(analysis_named(request.page), request.query)
    except NotReadYetError as unread:
        return _message(bare_panel(dataset_id), blocks.text(watch.need_reading(unread.dataset)))
    except Exception as error:
        return _message(bare_panel(dataset_id), explained(error, None, dataset_id))
    view = _selected(request, watch, selection)
    if not selection.read_only:
        view.for_browser = {
            "dataset": selection.dataset.id,
            "resets": dict(selection.layers.page.resets),
        }
    return view


def _message(panel: Panel, message: Component) -> View:
    return View(panel, lambda: [message])


def _selected(request: PageRequest, watch: Watch, selection: Selection) -> View:
    try:
        if selection.problem:
            raise selection.problem
        if missing := selection.analysis.settings.missing_roles(dict(selection.settings)):
            return _message(panel_for(selection, request.open_folds, None), wrong_file(selection, missing))
        edits.after_selecting(request, selection)
        return _results(request, watch, selection)
    except Exception as error:
        problem = error if isinstance(error, InputError) else None
        return _message(panel_for(selection, request.open_folds, problem), explained(error, selection))


def _results(request: PageRequest, watch: Watch, selection: Selection) -> View:
    results, main = Results(selection), selection.layers.presentation.main
    lacking = results.lacking(main.steps)
    warnings = len(results.merged(main.steps).warnings())
    tab, problem = open_tab(selection), None
    _ask_for(lacking, selection, results, watch)
    try:
        content = _tab_content(tab, selection, results, watch)
    except Exception as error:
        content, problem = [explained(error, selection)], error if isinstance(error, InputError) else None
    dataset = selection.dataset
    signature = fingerprint(
        dataset.id,
        dataset.content,
        selection.read_only,
        selection.settings.changed(),
        [s.name for s in lacking],
        code_version(),
    )
    return View(
        panel=panel_for(selection, request.open_folds, problem),
        main=lambda: [_provenance(selection, warnings), *_drawn(main, selection, results)],
        main_signature=signature,
        tabs=tab_bar(tabs_of(selection), tab, warnings),
        tab=content,
        keep=results.all_keys(),
    )


def _ask_for(steps: Sequence[Step], selection: Selection, results: Results, watch: Watch) -> None:
    for step in steps:
        settings = selection.settings.changed()
        what = {"analysis": selection.analysis.name, "step": step.name, "settings": settings}
        watch.need(results.key(step), step.title, selection.dataset, **what)


def _tab_content(tab: Section, selection: Selection, results: Results, watch: Watch) -> list[Component]:
    lacking = results.lacking(tab.steps)
    _ask_for(lacking, selection, results, watch)
    stopped = [watch.stopped[key] for key in map(results.key, lacking) if key in watch.stopped]
    status = [blocks.text(Text(message, "warning")) for message in dict.fromkeys(stopped)]
    if lacking and not stopped:
        status = [html.P(f"{lacking[0].title}…", className="text working")]
    if tab.name == EXPORT:
        return [*status, *export_tab(selection, ready=not lacking)]
    return [*status, *_drawn(tab, selection, results)]


def _drawn(section: Section, selection: Selection, results: Results) -> list[Component]:
    def csv_address(name: str) -> str:
        return address(
            f"download/{selection.analysis.name}/table/{section.name}/{quote(name)}", selection.query
        )

    return blocks.draw(results.blocks_of(section), csv_address, read_only=selection.read_only)


def _provenance(selection: Selection, warnings: int) -> Component:
    """The question, and beside it whatever qualifies the answer."""
    chips: list[Component] = []
    if selection.dataset.id.startswith(EXAMPLE):
        chips.append(html.Span("Simulated data", className="chip", title=selection.dataset.description))
    if selection.read_only:
        chips.append(html.Span("Read-only link", className="chip"))
    if warnings:
        chips.append(choose_button(counted(warnings, "warning"), {TAB: CHECKS.name}, "chip warning"))
    return html.Div([html.H1(selection.analysis.question), *chips], className="question")
