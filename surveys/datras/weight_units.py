"""Notices catch weights that are not grams: another unit, or 0 for not weighed."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analysis.wording import listed
from surveys.datras.fields import codes
from surveys.keys import row_keys
from surveys.read_log import ReadLog
from surveys.table import Table

_SUBMISSION = ["Survey", "Year", "Quarter", "Country", "Ship"]
_UNITS = {100: "units of 100 g", 1000: "kilograms"}
_LEAST_CATCHES = 20
# One species can be far from the usual shape: a pipefish weighs a hundredth as much.
_LEAST_SPECIES = 5


def submitters(hauls: Table) -> NDArray[np.str_]:
    """Each haul's country and year, as `POL 2009`."""
    return np.char.add(np.char.add(codes(hauls, "Country"), " "), codes(hauls, "Year"))


def in_grams(
    catches: pd.DataFrame, records: Table, hauls: Table, log: ReadLog, undone: set[str]
) -> pd.Series:
    """The catches' weights, converted where a submission is plainly in another unit, and else doubted.

    `records` has the first record of each catch.
    """
    who = submitters(hauls)[catches.haul]
    compared = catches.assign(
        shortfall=catches.expected / catches.weight,
        submission=row_keys(hauls, _SUBMISSION)[catches.haul],
        species=records.column("Species").codes,
    )
    comparable = compared[(compared.shortfall > 0) & (compared.weight > 0)]
    usual = comparable.groupby("submission").agg(
        shortfall=("shortfall", "median"), catches=("shortfall", "size"), species=("species", "nunique")
    )
    odd = usual[(usual.catches >= _LEAST_CATCHES) & ~usual.shortfall.between(0.1, 10)]
    weights, doubted = catches.weight, compared.submission.isin(odd.index)
    if "unweighed-zero" not in undone:
        weights = _without_false_zeros(compared, records, who, log)
    for grams, unit in () if "weight-unit" in undone else _UNITS.items():
        plain = odd[(odd.species >= _LEAST_SPECIES) & odd.shortfall.between(grams / 2, grams * 2)]
        if (chosen := compared.submission.isin(plain.index)).any():
            text = (
                f"By the fishes' lengths, the catch weights of {listed(np.unique(who[chosen]), 8)} are in "
                f"{unit}. They are converted to grams."
            )
            given = float(weights[chosen & (weights > 0)].iloc[0])
            log.decide(
                "weight-unit", text, records, chosen, column="CatCatchWgt", change=(given, given * grams)
            )
            weights, doubted = weights.mask(chosen, weights * grams), doubted & ~chosen
    if doubted.any():
        text = (
            f"The catch weights of {listed(np.unique(who[doubted]), 8)} are more than 10 times away from "
            "what the fishes' lengths suggest, so they are probably not in grams. They are used as given; "
            "filter by Country and Year to leave them out."
        )
        # The Data page shows the note, and Weights the warning.
        log.note(text)
        log.warn("weight_units", text)
    return weights


def _without_false_zeros(catches: pd.DataFrame, records: Table, who: NDArray, log: ReadLog) -> pd.Series:
    """Take as missing the weights of a submission in which all are 0, since it weighed nothing."""
    submitted = catches.groupby("submission").weight
    unweighed = (submitted.transform("max") == 0) & (submitted.transform("count") >= _LEAST_CATCHES)
    if unweighed.any():
        text = (
            f"Every catch weight is 0 in a ship's quarter of {listed(np.unique(who[unweighed]), 8)}, so "
            "those catches are taken as not weighed."
        )
        log.decide("unweighed-zero", text, records, unweighed, column="CatCatchWgt", change=(0, "missing"))
    return catches.weight.mask(unweighed)
