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
from pages.edits import COLUMN
from pages.questions import KEPT, answer_button, with_rows
from pages.workbench.panel import Panel
from pages.workbench.selection import DATA, Selection
from service.choices import stored_choices
from service.failures import explain
from service.meanings import meanings_of
from service.store.dataset import Answer
from surveys.options import ReadOptions


def explained(
    error: Exception, dataset_id: str, panel: Panel | None = None, selection: Selection | None = None
) -> Component:
    """The `panel` of the `selection` is on screen beside it, and gives the names of the settings."""
    if not isinstance(error, InputError):
        return problem(explain(error))
    message = error.naming(panel.label_of(error.setting) if panel else None)
    asking = len(error.answers) > 1 or isinstance(error, UnclearError)
    if selection and selection.read_only:
        # Its rows may hold what the link does not share.
        return problem(message, asking=asking)
    remedies = _remedies(error, dataset_id, selection)
    return with_rows(error, message, remedies) if error.rows else problem(message, *remedies, asking=asking)


def _remedies(error: InputError, dataset_id: str, selection: Selection | None) -> list[Component]:
    if not (setting := error.setting):
        return []
    if isinstance(error, UnclearError):
        return [choose_button(words, {setting: values}) for words, values in error.meanings.items()]
    answers = error.answers.items()
    if selection and selection.dataset.workspace:
        name = selection.analysis.name
        if setting in KEPT:
            said = {"analysis": name, "setting": setting}
            each = (Answer.model_validate(said | {"value": v, "words": words}) for v, words in answers)
            return [answer_button(dataset_id, answer) for answer in each]
        if meaning := meanings_of(name).get(setting):
            return [edit_button(words, dataset_id, {"set": {COLUMN + meaning: v}}) for v, words in answers]
    if setting == "where":
        # One more condition joins those that answered earlier questions.
        earlier = as_list(selection.choices.get(setting)) if selection else []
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
