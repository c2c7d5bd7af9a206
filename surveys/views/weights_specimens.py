"""The weighed and measured animals of the weights analysis's species, each with its part in the design."""

import numpy as np
import pandas as pd

from analysis.errors import InputError
from analysis.growth.length_weight import SLIP, slips
from analysis.settings import worded_columns
from analysis.weights.steps.parts import WeighedCatches
from surveys.filters import matches
from surveys.mapping.guess import guess_roles
from surveys.model.rows import RowChoices, rows_of
from surveys.model.species import species_rows
from surveys.read_log import ReadLog
from surveys.repairs.measures import measured
from surveys.survey import Survey
from surveys.table import Table
from surveys.views.weights import tidy_weights
from surveys.views.weights_design import CatchesOptions, parts_in_design


def tidy_specimens(survey: Survey, options: CatchesOptions) -> WeighedCatches:
    """Select the weighed animals of the chosen case, by growth's guessed columns. There may be none."""
    log = ReadLog()
    roles = {role: worded_columns(name) for role, name in guess_roles(survey, "growth").items()}
    if "weight" not in roles:
        return WeighedCatches()
    try:
        specimens = _specimens(survey, roles, options, log)
    except InputError:
        return WeighedCatches()
    catches = tidy_weights(survey, options)
    if len(catches.chosen_names(options.only, options.in_region)) > 1:
        return WeighedCatches()
    return WeighedCatches(
        catches=catches, specimens=specimens, notes=log.notes, decisions=log.decisions, left_out=log.left_out
    )


def _specimens(survey: Survey, roles: dict[str, str], options: CatchesOptions, log: ReadLog) -> pd.DataFrame:
    table = rows_of(
        survey, RowChoices("growth", options.areas, options.where, (roles.get("species"),), ())
    ).kept
    table = _of_the_case(table, roles.get("species"), options)
    length, mass = (measured(table, roles[role], role, ReadLog())[0] for role in ("length", "weight"))
    hauls = table.labels(roles["haul"]).cat.codes if "haul" in roles else pd.Series(-1, range(len(table)))
    rows = parts_in_design(table, options, ("period", "plot"), ReadLog()).assign(
        length=length, mass=mass, haul=np.where(hauls < 0, -1 - np.arange(len(table)), hauls)
    )
    wrong = slips(pd.Series("", rows.index), length.to_numpy(), mass.to_numpy())
    wrong &= table.allows("weight-slip", roles["weight"])
    reason = f"for condition, a weight over {SLIP} times too heavy or too light for its length"
    log.leave_out(table, wrong, reason, rule="weight-slip")
    return rows[(length > 0) & (mass > 0) & ~wrong]


def _of_the_case(table: Table, species: str | None, options: CatchesOptions) -> Table:
    if species and options.only:
        table = table.rows(species_rows(table, species, options.only))
    elif species and len(table.levels(species)) > 1:
        raise InputError("The specimens are of several species.")
    elif options.only:
        table = table.rows(species_rows(table, str(options.species), options.only))
    if options.region and options.in_region:
        table = table.take(matches(table, options.region, [options.in_region]))
    return table
