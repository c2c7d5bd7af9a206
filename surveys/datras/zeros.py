"""Where a species' absence from a haul is not a zero, because it was not being recorded."""

import numpy as np
import pandas as pd

from surveys.datras.fields import codes, has_code
from surveys.keys import Keys, first_of_each, row_keys
from surveys.table import Table

# Only the standard species that the Baltic survey's restricted hauls bear out: herring, sprat and cod.
# That code 2 covers herring and sprat is assumed.
_PELAGIC, _ROUNDFISH = ("126417", "126425"), ("126436",)
_STANDARD = {"1": _PELAGIC + _ROUNDFISH, "2": _PELAGIC, "3": _ROUNDFISH}


def unrecorded(hauls: Table, records: Table, haul: Keys) -> pd.DataFrame:
    """List the unknown counts: each one's `haul`, and a `row` of `records` that names its species.

    The file does not hold the restricted lists. A species is taken to be on one if it is a standard species
    of that code, or if the same country reported it that year from any haul under the same codes. In a
    haul with SpecVal 2 only the commercial species are complete, so every absent species is unknown.
    """
    standard, bycatch = codes(hauls, "StdSpecRecCode"), codes(hauls, "BycSpecRecCode")
    restricted = ~(np.isin(standard, ("1", "")) & np.isin(bycatch, ("1", "6", "")))
    practice = row_keys(hauls, ["Survey", "Year", "Country", "StdSpecRecCode", "BycSpecRecCode"])
    species = records.column("Species").compacted().codes
    examples = first_of_each(species)
    aphia = codes(records.rows(examples), "AphiaID")
    # Which species each haul has, so that no loop passes over all the records.
    caught = np.zeros((len(hauls), len(examples)), dtype=bool)
    caught[haul, species] = True
    found = [np.zeros((2, 0), dtype=np.int64)]
    for key in np.unique(practice[restricted]):
        members = np.flatnonzero(practice == key)
        listed = np.isin(aphia, _STANDARD.get(standard[members[0]], ())) | caught[members].any(axis=0)
        found.append(np.reshape(np.meshgrid(members, examples[~listed]), (2, -1)))
    for member in np.unique(haul[has_code(records, "SpecVal", "2")]):
        found.append(np.reshape(np.meshgrid(member, examples[~caught[member]]), (2, -1)))
    positions, rows = np.concatenate(found, axis=1)
    return pd.DataFrame({"haul": positions, "row": rows}).drop_duplicates(ignore_index=True)
