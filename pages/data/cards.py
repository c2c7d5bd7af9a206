"""The parts of a data set's page."""

from dash import html
from dash.development.base_component import Component

from analysis.errors import InputError
from analysis.wording import counted, listed
from components.blocks import DisplayColumn, DisplayTable
from components.catalogue import analysis_named
from components.widgets.blocks import problem
from components.widgets.buttons import attributes, edit_button, upload_button
from components.widgets.tables import table_body
from pages.addresses import address
from pages.data.form import DataForm
from pages.row_filters import as_conditions
from service.choices import stored_choices
from service.meanings import MEANINGS, meanings_of
from service.state import current_service
from service.store.dataset import DataSet
from surveys import table as surveys
from surveys.filters import apply_filters, condition_column
from surveys.lines import line_names
from surveys.read_log import ReadLog
from surveys.survey import Survey

_PREVIEW_ROWS = 100


def card(title: str, *children: Component | None) -> Component:
    return html.Section([html.H2(title), *children], className="card stack", key=title)


def analysis_card(name: str, dataset: DataSet, survey: Survey, way_in: Component) -> Component:
    """An analysis's question and the way into it, or else what it lacks."""
    analysis, meanings = analysis_named(name), meanings_of(name)
    choices = stored_choices(name, dataset, survey)
    missing = [role for role in analysis.settings.needed_roles(choices) if not choices.get(role)]
    about = analysis.question
    if missing:
        labels = (MEANINGS[MEANINGS[meanings[role]].counterpart or meanings[role]].label for role in missing)
        about = f"No column was found for {listed(map(str.lower, labels))}."
        if choices.get("count") and "date" in missing and survey.hauls is None:
            about += " If your hauls are in a table of their own, add it above."
    children = [
        html.H2(analysis.title),
        html.P(survey.unavailable.get(name, about), className="text quiet"),
        way_in,
    ]
    return html.Section(children, className="card stack unsuited" if missing else "card stack")


def preview_cards(dataset: DataSet, survey: Survey, controls: DataForm) -> list[Component]:
    filters = html.Div([controls.form.draw(control) for control in controls.filters], className="fields")
    conditions = as_conditions(dataset.manifest.filters)
    cards = [card("Preview", filters, *_preview(survey.table, conditions, "rows"))]
    if survey.hauls is not None:
        cards.append(card("Haul table", *_preview(survey.hauls, conditions, "hauls")))
    if (
        any(use.kind == "specimens" for use in survey.layout)
        and survey.table_for("growth") is not survey.table
    ):
        cards.append(card("Specimens", *_preview(survey.table_for("growth"), conditions, "specimens")))
    return cards


def layout_card(survey: Survey | None, controls: DataForm) -> Component:
    """What each of several tables was taken to hold and how it joins, with the controls to correct that."""
    abouts = {} if survey else dict.fromkeys(controls.tables, "This is what you said. Clear it to undo that.")
    for use in sorted(survey.layout if survey else (), key=lambda use: not use.analyses):
        titles = listed([analysis_named(name).title for name in use.analyses])
        abouts[use.label] = f"{counted(use.rows, 'row')}{f', for {titles}' if titles else ''}. {use.remark}"
    rows = []
    for label, about in abouts.items():
        said = html.Div([html.Strong(label), html.P(about, className="text quiet")])
        fields = map(controls.form.draw, controls.tables[label])
        rows.append(
            html.Div([said, *fields], className="table-use", role="group", **attributes(aria_label=label))
        )
    return card("How the tables fit together", *rows)


def _preview(table: surveys.Table, conditions: list[str], name: str) -> list[Component]:
    try:
        kept = apply_filters(table, [c for c in conditions if table.has(condition_column(c))], ReadLog())
    except InputError as refusal:
        return [problem(str(refusal))]
    frame = kept.head(_PREVIEW_ROWS).cells
    columns = [
        DisplayColumn(str(position), heading, "text") for position, heading in enumerate(frame.columns)
    ]
    frame = frame.set_axis([column.name for column in columns], axis=1).assign(
        line=line_names(kept.name, kept.lines[:_PREVIEW_ROWS])
    )
    size = (
        counted(len(table), "row")
        if len(kept) == len(table)
        else f"{len(kept):,} of {len(table):,} rows kept"
    )
    shown = f"; the first {_PREVIEW_ROWS} show" * (len(kept) > _PREVIEW_ROWS)
    body = table_body(
        DisplayTable(f"preview-{name}", "Preview", frame, [DisplayColumn("line", "Line", "text"), *columns]),
        rows_in_view=7,
    )
    return [body, html.P(f"{size}, {counted(len(columns), 'column')}{shown}.", className="caption")]


def reading_card(dataset: DataSet, survey: Survey | None, controls: DataForm, *, blamed: bool) -> Component:
    """The controls are folded away unless one is `blamed` for an error that no button answers."""
    said: list[Component] = []
    if survey is not None:
        facts = [part for fact, text in survey.facts.items() for part in (html.Dt(fact), html.Dd(text))]
        listed_above = {decision.text for decision in survey.log.decisions}
        notes = [html.P(note, className="text quiet") for note in survey.notes if note not in listed_above]
        said = [html.Dl(facts, className="facts"), *notes]
        if len(survey.left_out):
            label = f"Download the {counted(len(survey.left_out), 'row')} left out, with reasons"
            said.append(html.A(label, href=address(f"download/left-out/{dataset.id}"), className="button"))
    fields = html.Div([controls.form.draw(control) for control in controls.reading], className="fields")
    fold = controls.form.fold("Change how it is read", [fields], insist=blamed)
    return card("How the file was read", *said, fold)


def tables_row(dataset: DataSet, survey: Survey | None) -> Component:
    """The other files of this survey, and buttons to add more."""
    manifest, limit = dataset.manifest, current_service().config.max_upload_mb
    attached = [("", file) for file in manifest.others]
    attached += [("Haul table: ", manifest.hauls)] if manifest.hauls else []
    attached += [("Lookup table: ", file) for file in manifest.joins]
    parts: list[Component] = [
        html.Span(
            [
                kind + file.name,
                edit_button("Remove", dataset.id, {"detach": file.sha256}, "tool", f"Remove {file.name}?"),
            ],
            className="chip file",
        )
        for kind, file in attached
    ]
    about = "Next year's rows, in files with the same columns. Rows that are here already are noticed."
    parts.append(upload_button("Add rows", about, {"to": dataset.id, "as": "rows"}, limit))
    if manifest.others or (survey and survey.layout):
        about = "More files of this survey. What each holds, and how it joins, is worked out."
        first = [html.Span(manifest.file.name, className="chip file")] if manifest.others else []
        more = upload_button("Add tables", about, {"to": dataset.id, "as": "other"}, limit)
        return html.Div([*first, *parts, more], className="row")
    if not manifest.hauls:
        about = "A table with a row for each haul, so that hauls that caught nothing count as zeros."
        parts.append(upload_button("Add a haul table", about, {"to": dataset.id, "as": "hauls"}, limit))
    about = "A table of species names, site covariates or the like, matched on a column that both files have."
    parts.append(upload_button("Add a lookup table", about, {"to": dataset.id, "as": "join"}, limit))
    return html.Div(parts, className="row")


def added_rows(dataset: DataSet, survey: Survey | None) -> list[Component]:
    """What each file of further rows added, any doubt about it, and the way to take it out again."""
    said = {each.file: each.text for each in survey.additions} if survey else {}
    rows: list[Component] = []
    for file in dataset.manifest.additions:
        about = html.Div([html.Strong(file.name), html.Br(), said.get(file.name, "")])
        question = f"Take the rows of {file.name} out again?"
        undo = edit_button("Undo", dataset.id, {"detach": file.sha256}, "button small", question)
        rows.append(
            html.Div([about, undo], className="decision", role="group", **attributes(aria_label=file.name))
        )
    doubts = (
        [text for name, text in survey.log.warnings.items() if name.startswith("added_")] if survey else []
    )
    warnings = [html.P(text, className="text warning") for text in doubts]
    return [card("Added rows", *rows, *warnings)] if rows else []
