"""A failure as a message with its remedies."""

from contextlib import suppress

from dash import dcc, html
from dash.development.base_component import Component

from analysis.errors import InputError
from analysis.wording import listed
from components.catalogue import NAMES, analysis_named
from components.typed import UnclearError
from components.widgets.blocks import problem
from components.widgets.buttons import choose_button, edit_button
from components.widgets.controls import as_list
from pages.addresses import address
from pages.workbench.panel import Panel
from pages.workbench.selection import DATA, Selection
from service.choices import stored_choices
from service.failures import explain
from surveys.options import ReadOptions


def explained(error: Exception, dataset_id: str, panel: Panel | None = None) -> Component:
    """The `panel` is on screen beside it, and gives the names of the settings."""
    if not isinstance(error, InputError):
        return problem(explain(error))
    remedies = [] if panel and panel.form.disabled else _remedies(error, dataset_id, panel)
    asking = len(error.answers) > 1 or isinstance(error, UnclearError)
    return problem(error.naming(panel.label_of(error.setting) if panel else None), *remedies, asking=asking)


def _remedies(error: InputError, dataset_id: str, panel: Panel | None) -> list[Component]:
    if not (setting := error.setting):
        return []
    if isinstance(error, UnclearError):
        return [choose_button(words, {setting: values}) for words, values in error.meanings.items()]
    answers = error.answers.items()
    if setting == "where":
        # One more condition joins those that answered earlier questions.
        earlier = as_list(panel.form.values.get(setting)) if panel else []
        return [choose_button(words, {setting: [*earlier, value]}) for value, words in answers]
    if setting not in ReadOptions.model_fields:
        return [choose_button(words, {setting: value}) for value, words in answers]
    return [
        *(edit_button(words, dataset_id, {"reading": {setting: value}}) for value, words in answers),
        dcc.Link("Open the Data page", href=address("data", {DATA: dataset_id})),
    ]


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
