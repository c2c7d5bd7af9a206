"""Which table holds the measured animals, and how they find their catches and hauls."""

from surveys.assembly.joining import Joined
from surveys.assembly.links import has_role
from surveys.assembly.tables import Tables
from surveys.candidates import candidates
from surveys.joins import Key, matched_share, shared_key
from surveys.lengths import Lengths, are_all_measured, names_species, read_lengths
from surveys.read_log import ReadLog
from surveys.table import Table


def found_lengths(
    tables: Tables, main: dict[str, Joined], own: Joined | None
) -> tuple[Lengths | None, tuple[str, ...]]:
    """Find and type the table of measured animals, and give its labels.

    That is their `own`; or else the specimens, if those are all that were measured; or else the catches at
    length, which only the specimens then need.
    """
    catches, specimens, hauls = map(main.get, ("catches", "specimens", "hauls"))
    if (source := own or specimens) is None:
        return None, ()
    key = _key_to_catches(tables, source.table, catches) if catches else ()
    if not own and not (catches and key and are_all_measured(source.table, catches.table, key)):
        if catches is None:
            return None, ()
        source, key = catches, ()
    link = hauls and tables.link(source.table, hauls.table, hauls.labels[0])
    lengths = read_lengths(
        source.table,
        (catches.table, key) if catches and key else None,
        (hauls.table, link.rows) if hauls and link and not link.doubt else None,
        specimens.table if specimens else None,
        own.log if own else ReadLog(),
    )
    return lengths, source.labels


def _key_to_catches(tables: Tables, lengths: Table, catches: Joined) -> Key:
    """The key by which measured animals find their catch, or failing that their species in their haul."""
    shared, link = shared_key(lengths, catches.table), tables.link(lengths, catches.table, catches.labels[0])
    if link and not link.doubt:
        key = link.key
    elif any(has_role(pair, "haul") for pair in shared):
        key = tuple(pair for pair in shared if has_role(pair, "haul", "trip"))
    else:
        return ()
    mixed = any(len(lengths.levels(name)) > 1 for name in candidates([lengths], "species"))
    if not any(names_species(lengths, name) for name, _ in key):
        species = tuple(pair for pair in shared if names_species(lengths, pair[0]))
        if mixed and not species:
            return ()
        key += species
    return key if matched_share(lengths, catches.table, key) >= 0.5 else ()
