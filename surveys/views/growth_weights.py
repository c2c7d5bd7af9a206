"""Each animal's own weight, and the slips among those."""

import numpy as np
import pandas as pd

from analysis.errors import InputError
from analysis.growth.length_weight import SLIP, slips
from surveys.mapping.growth import names_a_weight
from surveys.mapping.guess import guess_roles
from surveys.model.options import AnimalOptions
from surveys.read_log import ReadLog
from surveys.repairs.measures import measured
from surveys.survey import Survey
from surveys.table import Table

ONLY_WEIGHTS = "for weight at length, "


def with_masses(
    survey: Survey, table: Table, rows: pd.DataFrame, options: AnimalOptions, log: ReadLog
) -> tuple[pd.DataFrame, str]:
    """Add each animal's weight as `mass` and mark each `slip`; also give the weights' unit."""
    mass, unit, column = np.full(len(rows), np.nan), None, table.find(str(options.weight))
    if column == table.find(str(options.length)):
        raise InputError(f"Column “{column}” cannot be both the length and the weight.", setting="weight")
    try:
        values, unit = measured(table, column, "weight", log)
        mass = values.where(values > 0).to_numpy(float)
    except InputError as error:
        # A guessed column must not stop the growth curves.
        if not (survey.guessing and options.age):
            raise
        log.warn("weights_unread", f"The weights are not used. {error}")
    wrong = slips(rows["site"], rows["length"].to_numpy(float), mass) & table.allows("weight-slip", column)
    reason = f"{ONLY_WEIGHTS}a weight over {SLIP} times too heavy or too light for its length"
    log.leave_out(table, wrong, reason, rule="weight-slip")
    if options.masses == "aged":
        return rows.assign(mass=np.where(wrong, np.nan, mass)), unit or ""
    return rows.assign(mass=mass, slip=wrong), unit or ""


def notice_weight_as_length(survey: Survey, table: Table, options: AnimalOptions, log: ReadLog) -> None:
    """Ask, or for a command that names its columns warn, if the length is a column of weights."""
    column = table.find(str(options.recaptured if options.tagged else options.length))
    if not names_a_weight(table, column):
        return
    text = (
        f"“{column}” looks like a weight, and the growth curve is for lengths. Choose it as the weight "
        "(--weight), beside a length, and weight at age follows from the two."
    )
    length = guess_roles(survey, "growth").get("length")
    if survey.guessing and not options.tagged and isinstance(length, str) and length != column:
        raise InputError(text, setting="length", answers={length: f"Use {length} as the length"})
    log.warn("length_is_weight", text)
