"""Lookup tables joined on keys, with unmatched and duplicate keys reported."""

import itertools
from collections.abc import Sequence

import numpy as np

from analysis.errors import InputError
from analysis.wording import counted, listed
from surveys.cells.column import lent, shortened
from surveys.cells.labels import spellings
from surveys.keys import LOOSE_KEY, first_rows, is_unique, paired_keys, row_keys, shared_columns
from surveys.read_log import ReadLog
from surveys.table import Table, header_key

# Each key column of the table, with its counterpart in the lookup.
Key = tuple[tuple[str, str], ...]


def named_pairs(on: Sequence[str], tables: Sequence[Table]) -> list[tuple[str, str]]:
    """Parse the user's keys, each COLUMN or COLUMN=LOOKUP_COLUMN, perhaps with commas between."""
    whole = {text for text in on for table in tables if table.has(text) and len(table.parts(text)) == 1}
    texts = [part for text in on for part in ([text] if text in whole else text.split(","))]
    halves = (text.partition("=") for text in texts if text.strip())
    return [(ours.strip(), (theirs or ours).strip()) for ours, _, theirs in halves]


def given_key(table: Table, lookup: Table, pairs: Sequence[tuple[str, str]]) -> Key:
    fitting = ((ours, theirs) for ours, theirs in pairs if table.has(ours) and lookup.has(theirs))
    return tuple(dict.fromkeys((table.find(ours), lookup.find(theirs)) for ours, theirs in fitting))


def shared_key(table: Table, lookup: Table) -> Key:
    return tuple((name, lookup.find(name)) for name in shared_columns(table, lookup))


def _codes(table: Table, lookup: Table, key: Key) -> tuple[np.ndarray, np.ndarray]:
    return paired_keys([(table.column(ours), lookup.column(theirs)) for ours, theirs in key])


def matched_share(table: Table, lookup: Table, key: Key) -> float:
    return float((first_rows(*_codes(table, lookup, key)) >= 0).mean()) if key else 0.0


def spelled(key: Key) -> str:
    """Spell a key as the user would write it."""
    return ",".join(
        ours if header_key(ours) == header_key(theirs) else f"{ours}={theirs}" for ours, theirs in key
    )


def better_keys(table: Table, lookup: Table, than: float) -> list[Key]:
    """Keys that name one row of the lookup each, and that most rows of the table would find."""
    sample, shared = table.rows(slice(None, None, 1 + len(table) // 5000)), shared_key(table, lookup)
    sizes = range(min(len(shared), 6) - 1, 0, -1)
    keys: list[Key] = [key for size in sizes for key in itertools.combinations(shared[:6], size)]
    if not than:
        unique = [name for name in lookup.columns[:20] if is_unique(lookup, [name])]
        few = [name for name in table.columns[:50] if len(table.column(name).vocabulary) <= 5 * len(lookup)]
        keys += [((ours, theirs),) for ours in few for theirs in unique]
    usable = [key for key in dict.fromkeys(keys) if is_unique(lookup, [theirs for _, theirs in key])]
    shares = {key: matched_share(sample, lookup, key) for key in usable}
    return sorted((key for key in usable if shares[key] > max(than, 0.5)), key=lambda key: -shares[key])[:4]


def choose_key(table: Table, lookup: Table, on: Sequence[str]) -> Key:
    """The key that the user named, or else the columns that the two share. Asks if those do not match."""
    given = given_key(table, lookup, named_pairs(on, [table]))
    key = given or shared_key(table, lookup)
    share = matched_share(table, lookup, key)
    if share >= 0.5 or (share and given):
        return key
    better = better_keys(table, lookup, share)
    if share and not better:
        return key
    if not key:
        problem = f"{table.name} and {lookup.name} have no column name in common."
    else:
        ours, theirs = _shown(table, [a for a, _ in key], 0), _shown(lookup, [b for _, b in key], 0)
        problem = (
            f"{'Few' if share else 'No'} rows of {table.name} match {lookup.name} on "
            f"{listed(f'“{a}”' for a, _ in key)}: one has values such as {ours}, and the other {theirs}."
        )
    kept = [] if given else list(on)
    answers = {
        ",".join([*kept, spelled(option)]): "Match " + listed(f"“{a}” with “{b}”" for a, b in option)
        for option in (*better, *([key] if share else []))
    }
    raise InputError(f"{problem} Say which columns to match.", setting="on", answers=answers)


def _shown(table: Table, columns: Sequence[str], row: int) -> str:
    return shortened(", ".join(table.column(name).text(row) for name in columns), 60)


def join(table: Table, lookup: Table, key: Key, log: ReadLog) -> Table:
    """The table with the lookup's other columns, which are blank in rows that find no match."""
    ours, theirs = _codes(table, lookup, key)
    our_names, their_names = [a for a, _ in key], [b for _, b in key]
    added = [name for name in lookup.store if name not in their_names]
    _check_duplicates(lookup, theirs, np.isin(theirs, ours), their_names, log)
    rows = first_rows(ours, theirs)
    unmatched = np.flatnonzero(rows < 0)
    log.note_join(
        f"{lookup.name} is joined to {table.name} on {listed(f'“{spelled((pair,))}”' for pair in key)}."
    )
    _record_loose_matches(table, lookup, key, rows, log)
    if len(unmatched):
        firsts = unmatched[np.unique(ours[unmatched], return_index=True)[1]]
        shown = listed([_shown(table, our_names, row) for row in firsts[:3]])
        log.note(
            f"{counted(len(unmatched), 'row')} of {table.name}, from line {table.line(unmatched[0])}, "
            f"found no match in {lookup.name}, whose columns are blank there. {counted(len(firsts), 'key')} "
            f"unmatched{', such as' if len(firsts) > 3 else ':'} {shown}."
        )
    columns, taken = dict(table.store), set(map(header_key, table.columns))
    for name, column in lent(lookup.only(added).store, rows).items():
        label = f"{name} ({lookup.name})" if header_key(name) in taken else name
        if label != name and name in lookup.columns:
            log.note_join(
                f"Both tables have a column “{name}”. The one from {lookup.name} is called “{label}”."
            )
        columns[label] = column
    return Table(table.name, columns, table.lines)


def _record_loose_matches(table: Table, lookup: Table, key: Key, rows: np.ndarray, log: ReadLog) -> None:
    for name, their_name in key:
        ours, theirs = table.column(name), lookup.column(their_name)
        places = {label: place for place, label in enumerate(spellings(theirs.vocabulary))}
        left, right = (
            np.array([places.get(label, -1) for label in spellings(column.vocabulary)])[column.codes]
            for column in (ours, theirs)
        )
        if (loose := (left != right[rows]) & (rows >= 0)).any():
            change = ours.text(row := int(loose.argmax())), theirs.text(rows[row])
            text = (
                f"{table.name} and {lookup.name} write “{name}” differently, so {shortened(change[0])} is "
                f"matched with {shortened(change[1])}."
            )
            log.decide(LOOSE_KEY, text, table, loose, column=name, change=change)


def _check_duplicates(
    lookup: Table, keys: np.ndarray, used: np.ndarray, names: list[str], log: ReadLog
) -> None:
    first = first_rows(keys, keys)
    repeats = (first != np.arange(len(keys))) & (keys >= 0)
    if not repeats.any():
        return
    others = [name for name in lookup.columns if name not in names]
    contents = row_keys(lookup, others) if others else np.zeros(len(keys))
    differing = repeats & (contents != contents[first])
    if (differing & used).any():
        row = int(np.argmax(differing & used))
        raise InputError(
            f"{lookup.name} has the duplicate key {_shown(lookup, names, row)} ({listed(names)}) on lines "
            f"{lookup.line(first[row])} and {lookup.line(row)}, with different values. Remove one of "
            "them, or match on more columns.",
            setting="on",
        )
    log.leave_out(lookup, repeats & ~differing, "a duplicate of an earlier key and its values")
    log.leave_out(lookup, differing, "a duplicate key that no row uses")
