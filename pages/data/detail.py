"""The right of the Data page: one data set."""

from dash import html
from dash.development.base_component import Component

from analysis.errors import InputError
from components.blocks import Text
from components.catalogue import NAMES
from components.widgets import blocks
from components.widgets.buttons import edit_button
from pages import ids
from pages.data import cards
from pages.data.columns import columns_card
from pages.data.decisions import decisions_card
from pages.data.form import DataForm, data_form
from pages.data.overview import changing_parts
from pages.saved.links import link_list
from pages.watching import Watch
from service.state import current_service
from service.store.dataset import DataSet
from surveys.survey import Survey
from surveys.wide import suggest_wide


def welcome() -> list[Component]:
    steps = [
        "Drop a file on the left as you saved it, or all of a survey's files. No template is needed.",
        "Check what each column was taken to be, and correct any that is wrong.",
        "Open one of the analyses that the file suits.",
    ]
    return [
        html.H1("Your data"),
        cards.card("Start with a survey file", html.Ol([html.Li(step) for step in steps])),
    ]


def detail(dataset: DataSet, watch: Watch) -> Component:
    survey: Survey | None = None
    messages: list[Component] = []
    invalid = None
    answers: list[Component] = []
    try:
        survey = current_service().cache.survey_if_quick(dataset)
        if survey is None:
            messages.append(blocks.text(watch.need_reading(dataset)))
    except InputError as refusal:
        invalid = refusal.setting
        answers = [
            edit_button(words, dataset.id, {"reading": {invalid: value}})
            for value, words in refusal.answers.items()
        ]
        undo = " Press Undo beside it to take it out." * (invalid == "add")
        messages.append(blocks.problem(f"{refusal}{undo}", *answers, asking=len(answers) > 1))
    if survey is not None and (wide := suggest_wide(survey)):
        hint = (
            f"Columns {wide['wide'][0].replace('..', ' to ')} look like a column per species or length class."
        )
        unfold = edit_button("Read them that way", dataset.id, {"reading": wide}, "button primary")
        messages.append(html.Div([blocks.text(Text(hint, "warning")), unfold], className="row"))
    controls = data_form(dataset, survey, watch.request.open_folds, invalid)
    parts = [*_header(dataset, survey, controls), *messages]
    if survey is not None:
        chosen = changing_parts(dataset, survey, watch)
        places = {place: html.Div(part, id=place, className="place") for place, part in chosen.items()}
        analyses = [cards.analysis_card(n, dataset, survey, places[ids.OPEN + n]) for n in NAMES]
        parts += [
            places[ids.DATA_SAVED],
            places[ids.DATA_OVERVIEW],
            html.Div(analyses, className="questions"),
            columns_card(dataset, survey, controls),
            places[ids.DATA_DECISIONS],
        ]
    elif undone := decisions_card(dataset, None, watch):
        parts.append(undone)
    parts += [cards.layout_card(survey, controls)] if controls.tables else []
    parts += cards.preview_cards(dataset, survey, controls) if survey is not None else []
    mended_above = answers or invalid == "add" or (invalid == "table" and controls.tables)
    parts.append(cards.reading_card(dataset, survey, controls, blamed=bool(invalid) and not mended_above))
    if links := link_list(dataset):
        parts.append(cards.card("Read-only links", *links))
    return controls.form.around(parts, dataset=dataset.id, stores=True)


def _header(dataset: DataSet, survey: Survey | None, controls: DataForm) -> list[Component]:
    if dataset.workspace is None:
        copy = edit_button("Make my own copy", dataset.id, {"copy": True})
        return [
            html.Div([html.H1(dataset.title), copy], className="row spread"),
            html.P(dataset.description, className="text quiet"),
        ]
    question = f"Delete {dataset.title}, with its saved analyses and links? This cannot be undone."
    delete = edit_button("Delete", dataset.id, {"delete": True}, "button danger", question)
    title = [
        html.H1(dataset.title, className="unseen"),
        html.Div(controls.form.draw(controls.name), className="name-field"),
    ]
    header: list[Component] = [
        html.Div([*title, cards.tables_row(dataset, survey), delete], className="row spread bottom")
    ]
    header += cards.added_rows(dataset, survey)
    if dataset.manifest.expires and current_service().config.expiry_days:
        expiry = f"This data set will be deleted on {dataset.manifest.expires:%d %B %Y}."
        header.append(html.P(expiry, className="text warning"))
    return header
