"""Where a species' absence from a haul is not a zero, because it was not being recorded."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from surveys.datras.fields import codes
from surveys.datras.hauls import haul_rows
from surveys.keys import row_keys
from surveys.table import Table

# Only the standard species that the Baltic survey's restricted hauls bear out: herring, sprat and cod.
_PELAGIC, _ROUNDFISH = ("126417", "126425"), ("126436",)
_STANDARD = {"1": _PELAGIC + _ROUNDFISH, "2": _PELAGIC, "3": _ROUNDFISH}


def unreported(hauls: Table, records: Table) -> NDArray[np.bool_]:
    """The hauls of each survey, year, quarter and country that has no HL record at all."""
    haul, cruise = haul_rows(records, hauls), row_keys(hauls, ["Survey", "Year", "Quarter", "Country"])
    return ~np.isin(cruise, cruise[haul[haul >= 0]])


def unrecorded(hauls: Table, records: Table, haul: NDArray[np.int64]) -> pd.DataFrame:
    """The `haul` of each unknown count, with a `row` of `records` that names its species.

    The file does not hold the restricted lists. A species is taken to be on one if it is a standard species
    of that code, or if the same country reported it that year from any haul under the same codes. In a
    haul with SpecVal 2 only the commercial species are complete, so every absent species is unknown.
    """
    standard, bycatch = codes(hauls, "StdSpecRecCode"), codes(hauls, "BycSpecRecCode")
    restricted = ~(np.isin(standard, ("1", "")) & np.isin(bycatch, ("1", "6", "")))
    practice = row_keys(hauls, ["Survey", "Year", "Country", "StdSpecRecCode", "BycSpecRecCode"])
    species, examples = np.unique(records.column("Species").codes, return_index=True)
    aphia = codes(records.rows(examples), "AphiaID")
    of_record = np.searchsorted(species, records.column("Species").codes)
    found = [np.zeros((2, 0), dtype=np.int64)]
    for key in np.unique(practice[restricted]):
        members = np.flatnonzero(practice == key)
        listed = np.isin(aphia, _STANDARD.get(standard[members[0]], ()))
        listed[of_record[practice[haul] == key]] = True
        found.append(np.reshape(np.meshgrid(members, examples[~listed]), (2, -1)))
    for member in np.unique(haul[codes(records, "SpecVal") == "2"]):
        absent = np.delete(examples, of_record[haul == member])
        found.append(np.array([np.full(len(absent), member), absent]))
    positions, rows = np.concatenate(found, axis=1)
    return pd.DataFrame({"haul": positions, "row": rows}).drop_duplicates(ignore_index=True)
