"""Puts together as much of an overview as a survey supports."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

import pandas as pd

from analysis.diurnal.settings import DiurnalSettings
from analysis.errors import InputError
from analysis.growth.settings import GrowthSettings
from surveys.mapping.guess import guess_roles
from surveys.model.options import AnimalOptions, HaulOptions
from surveys.overview import animals, catches
from surveys.survey import Survey

Part = TypeVar("Part")


@dataclass(frozen=True, eq=False, kw_only=True)
class Overview:
    """What the Data page draws of a survey.

    A part is None where the file lacks its columns. Where they cannot be read, `faults` say why. There are so
    many `records`, each a `kind`. `species` counts each one's `species_counted`. `chosen` is the species
    shown, if the user chose one, and `aged_species` are those that the growth analysis can take.
    """

    kind: catches.Record
    records: int
    species: pd.Series | None
    species_counted: catches.Record
    chosen: str | None
    aged_species: tuple[str, ...]
    places: catches.Places | None
    years: pd.Series | None
    lengths: animals.Lengths | None
    ages: animals.Ages | None
    faults: dict[str, InputError]


def overview_of(
    survey: Survey, hauls: DiurnalSettings, growth: GrowthSettings, wanted: str | None
) -> Overview:
    """Summarise a survey by these settings' columns and filters, for the species `wanted` or for all."""
    faults: dict[str, InputError] = {}

    def tried(title: str, read: Callable[[], Part]) -> Part | None:
        try:
            return read()
        except InputError as fault:
            faults[title] = fault.with_traceback(None)
            return None

    records = _records(survey, hauls)
    species = tried("species", lambda: catches.species_counts(records))
    chosen = wanted if species is not None and wanted in species.index else None
    options = AnimalOptions.of(growth, covariate_columns=(), unaged=None, needs_ages_for=None, masses=None)
    table = tried("specimens", lambda: animals.specimens(survey, options))
    aged: list[str] = []
    ages = None
    if table is not None:
        aged = tried("ages", lambda: animals.aged_species(table, options)) or []
        ages = tried(
            "ages", lambda: animals.read_aged(survey, table, options, chosen or next(iter(aged), None))
        )
    shown = chosen or (ages.species if ages else None)
    lengths = tried("lengths", lambda: animals.caught_lengths(survey, records, shown))
    # Beside a count, and with no age, a row with a length may be a whole length class.
    of_animals = options.age or not hauls.count or any(use.kind == "specimens" for use in survey.layout)
    if lengths is None and table is not None and of_animals:
        lengths = tried("lengths", lambda: animals.measured_lengths(survey, table, options, shown))
    return Overview(
        kind=records.kind,
        records=len(records.table),
        species=species,
        species_counted=records.row_kind if records.of_animals else records.kind,
        chosen=chosen,
        aged_species=tuple(aged),
        places=tried("positions", lambda: catches.read_places(records, chosen)),
        years=tried("years", lambda: catches.year_counts(records)),
        lengths=lengths,
        ages=ages,
        faults=faults,
    )


def _records(survey: Survey, settings: DiurnalSettings) -> catches.Records:
    if "diurnal" in survey.unavailable:
        survey = Survey(table=survey.table)
        settings = DiurnalSettings.parse({**guess_roles(survey, "diurnal"), "where": settings.where})
    # Columns that no picture needs must not be able to stop one.
    options = HaulOptions.of(settings)
    options = replace(options, effort=None, depth=None, season=None, stratum=None, stratum_area=None)
    return catches.read_records(survey, options)
