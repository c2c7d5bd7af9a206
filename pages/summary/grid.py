"""The summary's table on the page. assets/summary.js draws its cells."""

from typing import Any

import dash_ag_grid as dag
from dash.development.base_component import Component

from analysis.summary.rows import TREND, SpeciesRow, SurveySummary
from components.summary.cells import SPARK_HEIGHT, SPARK_WIDTH, Cell, Column, columns_of
from components.widgets.tables import width_for
from pages import ids
from pages.addresses import address
from pages.workbench.selection import DATA, TAB
from service.summary.plan import Planned

# The part of the plan behind each topic, the page that shows it, and the tab.
_OPENS = {
    "index": ("index", "diurnal", "adjust"),
    "day_night": ("diurnal", "diurnal", None),
    "mean_weight": ("weights", "weights", None),
    TREND: ("weights", "weights", None),
    "growth": ("growth", "growth", None),
    "weight_at_length": ("growth", "growth", "weight"),
}
_ROW_PIXELS = 30
_WIDEST = {"species": 280, "warning": 170}


def empty_grid() -> Component:
    """It stays on the page while rows arrive, so that its sorting and its place are kept."""
    return dag.AgGrid(
        id=ids.SUMMARY_GRID,
        rowData=[],
        columnDefs=[],
        getRowId="params.data.id",
        eventListeners={"sortChanged": ["keepSort(params)"], "newColumnsLoaded": ["restoreSort(params)"]},
        defaultColDef={
            "wrapHeaderText": True,
            "autoHeaderHeight": True,
            "cellDataType": False,
            "cellRenderer": "SummaryCell",
            "comparator": {"function": "naturalOrder"},
        },
        dashGridOptions={
            "rowHeight": _ROW_PIXELS,
            "ensureDomOrder": True,
            "suppressMovableColumns": True,
            "animateRows": False,
            "suppressContentVisibilityAuto": True,
            "tooltipShowDelay": 300,
        },
        className="grid summary",
        style=grid_style(0),
    )


def grid_style(rows: int) -> dict[str, Any]:
    """It fills the window, unless it has too few rows. Two more leave room for headings and a scroll bar."""
    return {"height": None, "maxHeight": (rows + 2) * _ROW_PIXELS}


def grid_contents(summary: SurveySummary, planned: Planned, dataset_id: str) -> tuple[list[Any], list[Any]]:
    """The grid's columns and rows."""
    columns = columns_of(summary)
    cells = {column.name: [column.of(row) for row in summary.rows] for column in columns}
    rows = [
        {"id": f"species {row.name}"}
        | {
            each.name: _cell(cells[each.name][place], _opened(each, row, planned, dataset_id))
            for each in columns
        }
        for place, row in enumerate(summary.rows)
    ]
    return [_definition(column, cells[column.name]) for column in columns], rows


def _cell(cell: Cell, link: str | None) -> dict[str, Any]:
    return {**vars(cell), "link": link}


def _opened(column: Column, row: SpeciesRow, planned: Planned, dataset_id: str) -> str | None:
    """The address of the analysis behind a cell. A name opens the species on the Data page."""
    only = {"only": row.name} if row.name else {}
    topic = row.doubts[0].topic if column.name == "warning" and row.doubts else column.topic
    if not topic:
        return address("data", {DATA: dataset_id, **only}) if column.name == "species" else None
    part, page, tab = _OPENS[topic]
    if isinstance(getattr(planned.plan, part), str):
        return None
    return address(page, {DATA: dataset_id, **only, **planned.choices[part], **({TAB: tab} if tab else {})})


def _definition(column: Column, cells: list[Cell]) -> dict[str, Any]:
    width = (
        SPARK_WIDTH + 20
        if column.name == "trend_line"
        else width_for(column.heading, [c.text for c in cells]) - 6
    )
    # Names are in bold.
    width = min(round(width * 1.1) if column.name == "species" else width, _WIDEST.get(column.name, width))
    return {
        "colId": column.name,
        "field": f"{column.name}.value",
        "headerName": column.heading,
        "headerTooltip": column.help or None,
        "minWidth": width,
        "flex": width * (3 if column.name == "warning" else 1),
        "pinned": "left" if column.name == "species" else None,
        "type": None if column.words else "rightAligned",
        "cellRendererParams": {"box": f"0 0 {SPARK_WIDTH} {SPARK_HEIGHT}"},
        **({"width": width} if column.name == "species" else {}),
    }
