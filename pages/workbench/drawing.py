"""The part of an analysis page whose cost grows with the data: the main section and the open tab.

It needs no request, so the web process and a job draw it with the same code.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from urllib.parse import quote

from dash.development.base_component import Component

from analysis.errors import InputError
from analysis.results import HEADLINE
from components.presentation import Section
from components.widgets import blocks
from pages.addresses import address
from pages.workbench.checks import CHECKS
from pages.workbench.results import Results
from pages.workbench.selection import Selection
from pages.workbench.tabs import EXPORT, open_tab
from service.analyses.steps import Step
from service.fingerprints import drawing_version
from service.result_cache import key_for
from service.state import current_service

DRAWING = "drawing"


@dataclass(frozen=True)
class Drawing:
    """Each section as drawn, or the error that stopped it, and the main section's number of warnings.

    The `moot` tabs have nothing to say of these data. Checks is drawn in place of one.
    """

    main: Sequence[Component] | Exception
    tab: Sequence[Component] | Exception
    warnings: int
    moot: frozenset[str] = frozenset()
    headline: str = ""


def draw(selection: Selection, results: Results, *, with_main: bool = True) -> Drawing:
    """Runs the quick steps that it needs. An error in those of the main section is raised."""
    main, tab = selection.layers.presentation.main, open_tab(selection)
    result = results.merged(main.steps)
    moot = frozenset(each.name for each in selection.layers.presentation.tabs if each.is_hidden(result))
    tab = CHECKS if tab.name in moot else tab
    return Drawing(
        warnings=len(result.warnings()),
        moot=moot,
        headline=verdict.sentence if (verdict := result.verdicts.get(HEADLINE)) else "",
        main=_drawn(main, selection, results) if with_main else [],
        tab=_exportable(tab, results) if tab.name == EXPORT else _drawn(tab, selection, results),
    )


def store_drawing(selection: Selection) -> None:
    """A job's work. A refusal is kept like a drawing, since it may carry a question for the user."""
    results = Results(selection)
    key = drawing_key(selection, results)
    try:
        drawing = draw(selection, results)
    except InputError as refusal:
        current_service().cache.keep(key, refusal)
        return
    for part in (drawing.main, drawing.tab):
        if isinstance(part, Exception) and not isinstance(part, InputError):
            raise part
    current_service().cache.keep(key, drawing)


def drawing_key(selection: Selection, results: Results) -> str:
    tab = open_tab(selection)
    steps = selection.layers.presentation.main.steps + (() if tab.name == EXPORT else tab.steps)
    # The addresses of its downloads hold the query.
    where = address("", selection.query)
    return product_key(selection, DRAWING, where, [step.name for step in unfinished(results, steps)])


def product_key(selection: Selection, *what: object) -> str:
    """The key of a drawing or a download of this selection."""
    return key_for(
        selection.dataset, drawing_version(), selection.analysis.name, selection.settings.changed(), *what
    )


def unfinished(results: Results, steps: Sequence[Step]) -> list[Step]:
    """The background steps among these that have no result yet. No quick step is run."""
    return results.lacking([step for step in steps if step.background])


def _exportable(export: Section, results: Results) -> Sequence[Component] | Exception:
    """A setting that would stop the report is refused here, beside the controls that mend it."""
    try:
        results.merged([step for step in export.steps if not step.background])
    except Exception as error:
        return error
    return []


def _drawn(section: Section, selection: Selection, results: Results) -> Sequence[Component] | Exception:
    def csv_address(name: str) -> str:
        return address(
            f"download/{selection.analysis.name}/table/{section.name}/{quote(name)}", selection.query
        )

    try:
        shown, remedies = results.blocks_of(section), results.remedies_in(section)
        return blocks.draw(shown, csv_address, read_only=selection.read_only, remedies=remedies)
    except Exception as error:
        return error
