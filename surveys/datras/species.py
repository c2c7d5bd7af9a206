"""One label for each species, whichever of its codes a row uses."""

from collections import defaultdict

from surveys.cells.column import Column, as_texts
from surveys.datras.fields import codes
from surveys.datras.names import APHIA_OF_TSN, NAMES
from surveys.keys import first_of_each, row_keys
from surveys.table import Table

_FIELDS = ("ValidAphiaID", "SpecCodeType", "SpecCode", "ScientificName_WoRMS")
_SYSTEMS = {"T": "TSN", "N": "NODC"}


def with_species(table: Table) -> Table:
    """Add the columns Species and AphiaID, which are blank on a placeholder row."""
    keys = row_keys(table, _FIELDS)
    first = table.rows(first_of_each(keys))
    aphias, systems, numbers = (codes(first, name).tolist() for name in _FIELDS[:3])
    coded = list(zip(systems, numbers, strict=True))
    valid = {code: aphia for code, aphia in zip(coded, aphias, strict=True) if aphia and code[1]}
    aphias = [aphia or valid.get(code) or _aphia_of(*code) for aphia, code in zip(aphias, coded, strict=True)]
    species = [
        aphia or (number and f"{_SYSTEMS.get(system, 'Code')} {number}")
        for aphia, (system, number) in zip(aphias, coded, strict=True)
    ]
    latin = first.column(_FIELDS[3]).texts().to_pylist()
    named = {key: name for key, name in zip(species, latin, strict=True) if key and name}
    labels = {key: _label(key, named.get(key)) for key in species}
    aliases: dict[str, tuple[str, ...]] = defaultdict(tuple)
    for key, number in zip(species, numbers, strict=True):
        known = (NAMES[key].latin, *NAMES[key].english) if key in NAMES else ()
        # A TSN can equal the AphiaID of another species, which then has the first claim.
        own = (key, "" if number in labels else number, named.get(key, ""), *known)
        aliases[labels[key]] += tuple(filter(None, own))
    column = Column.of(as_texts(labels[key] for key in species)).marked(aliases=dict(aliases)).take(keys)
    return table.with_columns({"Species": column, "AphiaID": Column.of(as_texts(aphias)).take(keys)})


def _aphia_of(system: str, number: str) -> str:
    return number if system == "W" else APHIA_OF_TSN.get(number, "") if system in ("T", "") else ""


def _label(key: str, latin: str | None) -> str:
    if key in NAMES:
        return f"{NAMES[key].english[0]} ({latin or NAMES[key].latin})"
    return latin or (f"AphiaID {key}" if key.isdigit() else key)
