"""Tables: plain HTML when short, a sortable grid when long."""

import json
from typing import Any

import dash_ag_grid as dag
import pandas as pd
from dash import html
from dash.development.base_component import Component

from components.blocks import DisplayColumn, DisplayTable
from components.widgets.buttons import attributes

MOST_ROWS = 2000
_MOST_PLAIN_CELLS = 160
_MOST_PLAIN_ROWS = 14
_ROW_PIXELS = 34
_LONGEST_LINE = 34


def table_body(table: DisplayTable, rows_in_view: int = 13) -> Component:
    frame = table.frame.head(MOST_ROWS)
    cells = {column.name: [column.worded(value) for value in frame[column.name]] for column in table.columns}
    short = len(frame) <= _MOST_PLAIN_ROWS and len(frame) * len(table.columns) <= _MOST_PLAIN_CELLS
    return _plain(table, cells) if short and not table.opens else _grid(table, frame, cells, rows_in_view)


def _alignment(column: DisplayColumn) -> str:
    return "words" if column.kind == "text" else "figures"


def _plain(table: DisplayTable, cells: dict[str, list[str]]) -> Component:
    def heading(column: DisplayColumn) -> Component:
        marks = attributes(data_help=column.help, tabIndex=0) if column.help else {}
        return html.Th(html.Span(column.heading, **marks), className=_alignment(column), scope="col")

    columns = [[html.Td(text, className=_alignment(c)) for text in cells[c.name]] for c in table.columns]
    rows = [html.Tr(list(row)) for row in zip(*columns, strict=True)]
    body = html.Table([html.Thead(html.Tr([heading(column) for column in table.columns])), html.Tbody(rows)])
    return html.Div(body, className="table", tabIndex=0, role="group", **attributes(aria_label=table.title))


def _grid(
    table: DisplayTable, frame: pd.DataFrame, cells: dict[str, list[str]], rows_in_view: int
) -> Component:
    # Fields get made-up names, because the grid reads a dot in a field's name as a path.
    fields: dict[str, list[Any]] = {}
    definitions = []
    for position, column in enumerate(table.columns):
        texts = fields[f"text{position}"] = cells[column.name]
        definition = _definition(column, texts) | {"field": f"text{position}"}
        if column.kind != "text":
            numbers = pd.to_numeric(frame[column.name], errors="coerce").astype(float).clip(-1e300, 1e300)
            fields[f"value{position}"] = [None if pd.isna(value) else value for value in numbers]
            formatter = {"function": f"params.data.text{position}"}
            definition |= {"field": f"value{position}", "valueFormatter": formatter, "type": "rightAligned"}
        definitions.append(definition)
    if table.opens:
        chosen = frame[list(table.opens.values())].astype("str").fillna("").itertuples(index=False)
        fields["opens"] = [json.dumps(dict(zip(table.opens, row, strict=True))) for row in chosen]
        definitions[0] |= {"cellRenderer": "OpensRow", "pinned": "left"}
    grid = dag.AgGrid(
        id=f"grid-{table.name}",
        rowData=[dict(zip(fields, row, strict=True)) for row in zip(*fields.values(), strict=True)],
        columnDefs=definitions,
        defaultColDef={"wrapHeaderText": True, "autoHeaderHeight": True, "cellDataType": False},
        dashGridOptions={
            "rowHeight": _ROW_PIXELS,
            "enableCellTextSelection": True,
            "ensureDomOrder": True,
            "suppressMovableColumns": True,
            "animateRows": False,
            # Otherwise a grid below the window is empty in print and to a screen reader.
            "suppressContentVisibilityAuto": True,
            "tooltipShowDelay": 300,
            "domLayout": "normal" if len(frame) > rows_in_view else "autoHeight",
        },
        className="grid opens" if table.opens else "grid",
        style={"height": (rows_in_view + 2) * _ROW_PIXELS if len(frame) > rows_in_view else None},
    )
    return html.Div(grid, className="sortable", role="group", **attributes(aria_label=table.title))


def _pixels(text: str) -> int:
    return round(sum(9.8 if character.isupper() else 7.6 for character in text))


def width_for(heading: str, texts: list[str]) -> int:
    """The pixels that a grid's column needs. Its heading may take two lines."""
    above = max(_pixels(heading) // 2, *map(_pixels, ["", *heading.split()])) + 12
    return max(above, _pixels(max(texts, key=len, default="")[:_LONGEST_LINE])) + 22


def _definition(column: DisplayColumn, texts: list[str]) -> dict[str, Any]:
    width = width_for(column.heading, texts)
    definition: dict[str, Any] = {"headerName": column.heading, "minWidth": width, "flex": width}
    definition["comparator"] = {"function": "naturalOrder"}
    if any(len(text) > _LONGEST_LINE for text in texts):
        definition |= {"wrapText": True, "autoHeight": True, "cellClass": "wrapped"}
    return definition | ({"headerTooltip": column.help} if column.help else {})
