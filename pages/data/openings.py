"""Links from the Data page into the analyses, which carry the chosen species and the drawn areas."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from analysis.errors import InputError
from analysis.polygons import Polygon
from analysis.wording import shortened
from components.catalogue import NAMES, analysis_named
from pages.addresses import address
from service.choices import stored_choices
from service.store.dataset import DataSet
from surveys.model.areas import placed_table
from surveys.overview.summary import Overview
from surveys.repairs.positions import position_columns
from surveys.survey import Survey


@dataclass(frozen=True)
class Opening:
    """An analysis that the survey suits, and the `query` that opens it."""

    name: str
    query: Mapping[str, Any]

    @property
    def title(self) -> str:
        return analysis_named(self.name).title

    def link(self, label: str, choices: Mapping[str, Any], kind: str = "button small") -> Component:
        return dcc.Link(label, href=address(self.name, {**self.query, **choices}), className=kind)


def openings(dataset: DataSet, survey: Survey, overview: Overview) -> list[Opening]:
    """The analyses that have their columns and, if a species is chosen, can take it."""
    found = []
    for name, choices in suited(dataset, survey).items():
        query = {"data": dataset.id}
        if overview.chosen:
            if overview.chosen not in _species(name, choices.get("species"), survey, overview):
                continue
            query["only"] = overview.chosen
        found.append(Opening(name, query))
    return found


def large_buttons(
    dataset: DataSet, survey: Survey, overview: Overview | None, species: str
) -> dict[str, list[Component]]:
    """For each analysis, its card's way in. Until there is an `overview`, the `species` is taken on trust."""
    species = species if overview is None else overview.chosen or ""
    takers = NAMES if overview is None else [each.name for each in openings(dataset, survey, overview)]
    buttons: dict[str, list[Component]] = {name: [] for name in NAMES}
    for name in suited(dataset, survey):
        opening, taken = Opening(name, {"data": dataset.id}), species and name in takers
        label = f"Open {shortened(species, 40)} in {opening.title}" if taken else f"Open in {opening.title}"
        buttons[name] = [opening.link(label, {"only": species} if taken else {}, "button primary")]
        if species and not taken:
            buttons[name].append(html.P(f"It has no rows of {species}.", className="text quiet"))
    return buttons


def suited(dataset: DataSet, survey: Survey) -> dict[str, dict[str, Any]]:
    """The stored choices of each analysis that has its columns."""
    choices = {
        name: stored_choices(name, dataset, survey) for name in NAMES if name not in survey.unavailable
    }
    return {
        name: own for name, own in choices.items() if not analysis_named(name).settings.missing_roles(own)
    }


def with_polygons(
    opening: Opening, survey: Survey, columns: tuple[str, str], polygons: Sequence[Polygon]
) -> Opening | None:
    """The opening with these areas, placed by the map's `columns`. None if its table lacks those."""
    table = placed_table(survey, opening.name)
    if not all(map(table.has, columns)):
        return None
    query = {**opening.query, "polygon": list(map(str, polygons))}
    guessed = position_columns(table)
    for axis, column in zip(("lon", "lat"), columns, strict=True):
        if guessed.get(axis) != column:
            query[f"polygon_{axis}"] = column
    return Opening(opening.name, query)


def _species(analysis: str, column: str | None, survey: Survey, overview: Overview) -> Sequence[str]:
    if analysis == "growth":
        return overview.aged_species
    with suppress(InputError):
        return survey.table_with(column, analysis).levels(column) if column else ()
    return ()
