"""A failure as a message with its remedies."""

from contextlib import suppress

from dash import dcc, html
from dash.development.base_component import Component

from analysis.errors import InputError
from analysis.wording import listed
from components.catalogue import NAMES, analysis_named
from components.widgets.blocks import problem
from components.widgets.buttons import choose_button, edit_button
from pages.addresses import address
from pages.workbench.selection import DATA, Selection
from service.choices import stored_choices
from service.failures import explain
from surveys.options import ReadOptions


def explained(error: Exception, selection: Selection | None, dataset_id: str = "") -> Component:
    dataset_id = selection.dataset.id if selection else dataset_id
    remedies: list[Component] = []
    if isinstance(error, InputError) and error.setting and not (selection and selection.read_only):
        setting = error.setting
        if setting in ReadOptions.model_fields:
            remedies = [
                edit_button(words, {"reading": {setting: value}}) for value, words in error.answers.items()
            ]
            remedies.append(dcc.Link("Open the Data page", href=address("data", {DATA: dataset_id})))
        else:
            remedies = [choose_button(words, {setting: value}) for value, words in error.answers.items()]
    return problem(explain(error), *remedies, asking=isinstance(error, InputError) and len(error.answers) > 1)


def wrong_file(selection: Selection, missing: list[str]) -> Component:
    """Say which columns the page needs, and which page the file does suit."""
    dataset = selection.dataset
    remedies = []
    for other in map(analysis_named, NAMES):
        with suppress(InputError):
            suits = not other.settings.missing_roles(stored_choices(other.name, dataset, selection.survey))
            if suits and other is not selection.analysis:
                target = address(other.name, {DATA: dataset.id})
                remedies.append(
                    dcc.Link(f"Open it in {other.title}", href=target, className="button primary")
                )
    template = html.A("Download a template", href=address(f"download/{selection.analysis.name}/template"))
    message = (
        f"{selection.analysis.title} needs {listed([label.lower() for label in missing])}, which "
        f"{dataset.title} does not seem to have. If it does, choose the columns."
    )
    return problem(selection.survey.unavailable.get(selection.analysis.name, message), *remedies, template)
