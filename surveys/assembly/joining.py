"""Joins between the tables of one drop, each recorded for the user to check."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from analysis.errors import InputError
from analysis.wording import counted, listed
from surveys.assembly.kinds import is_dated
from surveys.assembly.links import TableLink, agrees, has_role, link_on
from surveys.candidates import candidates, pick
from surveys.cells.column import Column, shortened
from surveys.dates import read_days
from surveys.joins import Key, join, spelled
from surveys.keys import first_rows, paired_keys, row_keys, shared_columns
from surveys.mapping.diurnal import haul_key
from surveys.read_log import ReadLog
from surveys.repairs.unpaired import WITHOUT_CATCHES, awaiting_catches
from surveys.roles.headers import rank
from surveys.table import Table

# Fewer hauls than this, or fewer species, may well have caught nothing.
_FEWEST_HAULS, _FEWEST_SPECIES = 5, 3
_CIRCUMSTANCES = ("time", "lon", "lat", "depth", "effort")


@dataclass(frozen=True)
class Joined:
    """A table with others joined to it. `labels` are its own, `sources` those of all that are in it."""

    table: Table
    labels: tuple[str, ...]
    sources: frozenset[str]
    log: ReadLog = field(default_factory=ReadLog)


@dataclass(frozen=True)
class Join:
    """The key of one join, and the words that describe it."""

    key: Key
    remark: str

    @classmethod
    def of(cls, child: Sequence[str], link: TableLink) -> "Join":
        missed = int((link.rows < 0).sum())
        lack = f" ({missed:,} of its {counted(len(link.rows), 'row')} unmatched)" if missed else ""
        return cls(link.key, f"{listed(child)}{lack}")


def with_parent(child: Joined, parent: Joined, link: TableLink, measures: Sequence[str] = ()) -> Joined:
    """Join the parent's columns to the child.

    Columns that are empty or repeat the child's are marked spare. So is any that could be guessed for one of
    the child's `measures`, or for its time or place: a ship's length is not a fish's.
    """
    ours, theirs, log = child.table, parent.table, ReadLog(child.log, parent.log)
    measures = [*measures, *(role for role in _CIRCUMSTANCES if pick([ours], role))]
    measures += ["date"] * is_dated(ours)
    key = {name for _, name in link.key}
    rivals = dict.fromkeys(
        name for role in measures for name in _rivals(ours, theirs, role) if name not in key
    )
    shared = (name for name in shared_columns(ours, theirs) if theirs.find(name) not in key)
    spare = {theirs.find(name) for name in shared if agrees(ours, theirs, name, link)} | set(rivals)
    spare |= {name for name in theirs.columns if theirs.column(name).equals("").all()}
    marked = theirs.with_columns({name: theirs.column(name).marked(spare=True) for name in spare})
    log.carry(theirs, ours, np.arange(len(theirs)), link.rows)
    table = join(ours, marked, link.key, log)
    if rivals:
        log.note_join(
            f"{listed(map(shortened, rivals))} of {theirs.name} could be taken for a measure of the rows of "
            f"{ours.name}, and so will not be guessed for them."
        )
    return Joined(table, child.labels, child.sources | parent.sources, log)


def _rivals(child: Table, parent: Table, role: str) -> list[str]:
    """The parent's columns that would be guessed for this role ahead of the child's own."""
    own = next(candidates([child], role), None)
    names = [name for name in candidates([parent], role) if not has_role([name], "haul")]
    return [name for name in names if own is None or (rank(name, role) or 0) < (rank(own, role) or 0)]


def one_reading_each(ages: Table, specimens: Table, link: TableLink, log: ReadLog) -> Table:
    """Keep one age reading for each animal: the one that it names as preferred, or else the first."""
    log.leave_out(ages, link.rows < 0, f"its animal is not in {specimens.name}")
    unaged = np.all(
        [ages.column(name).equals("") for name in ages.columns if has_role([name], "age")], axis=0
    )
    order = np.argsort(unaged - 2 * _preferred(ages, specimens, link), kind="stable")
    kept = np.zeros(len(ages), dtype=bool)
    kept[order[np.unique(link.rows[order], return_index=True)[1]]] = True
    log.leave_out(ages, ~kept & (link.rows >= 0), "its animal has a preferred or an earlier age reading")
    return ages.take(kept & (link.rows >= 0))


def _preferred(ages: Table, specimens: Table, link: TableLink) -> np.ndarray:
    key = [ours for ours, _ in link.key]
    numbering = [name for name in ages.columns if name not in key and not has_role([name], "age")]
    for pointer in (name for name in specimens.columns if "prefer" in name.casefold()):
        for name in numbering:
            if row_keys(ages, [*key, name]).max() + 1 == len(ages):
                ours, theirs = paired_keys([(ages.column(name), specimens.column(pointer))])
                if (named := (ours == theirs[link.rows]) & (ours >= 0)).any():
                    return named
    return np.zeros(len(ages), dtype=bool)


def keyed_alike(catches: Table, hauls: Table, link: TableLink) -> tuple[Table, Table]:
    """Rename columns so that the names shared by catches and hauls give this link, and no other."""
    key = dict(link.key)
    renamed = {
        theirs: ours
        for ours, theirs in key.items()
        if not catches.has(theirs) or ours != catches.find(theirs)
    }
    displaced = {hauls.find(ours) for ours in renamed.values() if hauls.has(ours)} - set(renamed)
    hauls = hauls.renamed(renamed | {name: f"{name} (hauls)" for name in displaced})
    others = [name for name in shared_columns(catches, hauls) if name not in key]
    apart = [name for name in others if not agrees(catches, hauls, name, link)]
    for names in (apart, others):
        table = catches.renamed({name: f"{name} (catches)" for name in names})
        if names_give(table, hauls, link):
            break
    return table, hauls


def names_give(catches: Table, hauls: Table, link: TableLink) -> bool:
    """Whether the names that the two tables share give this link."""
    key = tuple((name, hauls.find(name)) for name in haul_key(catches, hauls))
    return bool(key) and (key == link.key or np.array_equal(link_on(catches, hauls, key).rows, link.rows))


def with_year(table: Table) -> Table:
    """Add a column of years to a table that has only dates, so that weights can be compared between years."""
    date = pick([table], "date").get("date")
    if not isinstance(date, str) or pick([table], "year") or table.has("year"):
        return table
    try:
        days = pd.to_datetime(pd.Series(read_days(table, date)), unit="s")
    except InputError:
        return table  # Only day and night needs the dates, and it will ask about them.
    return table.with_columns({"Year": Column.of(days.dt.year.astype("Int64"))})


def without_other_surveys(hauls: Table, catches: Table, link: TableLink, log: ReadLog) -> Table:
    """Leave out the hauls of a cruise or year that has no catch row: its catches are missing, not zero."""
    caught = np.isin(np.arange(len(hauls)), link.rows)
    dated = with_year(hauls)
    trips = [name for name in dated.columns if has_role([name], "year") or rank(name, "trip") == 0]
    absent = np.zeros(len(hauls), dtype=bool)
    for name in trips:
        codes = row_keys(dated, [name])
        absent |= (first_rows(codes, codes[caught]) < 0) & (np.bincount(codes)[codes] >= _FEWEST_HAULS)
    waiting = awaiting_catches(hauls, catches, caught, log, absent)
    hauls, absent = hauls.take(~waiting), absent[~waiting]
    species, rule = pick([catches], "species").get("species"), WITHOUT_CATCHES
    if (
        isinstance(species, str)
        and len(catches.levels(species)) >= _FEWEST_SPECIES
        and catches.allows(rule, species)
    ):
        log.leave_out(hauls, absent, f"its whole cruise or year has no row in {catches.name}", rule=rule)
        return hauls.take(~absent)
    if absent.any():
        log.note(
            f"{counted(int(absent.sum()), 'haul')} of {hauls.name}, from line {hauls.line(absent)}, are "
            f"of a cruise or year with no row in {catches.name}. They count as zeros: if their catches are "
            "just missing, filter them out."
        )
    return hauls


def described(joins: Sequence[Join]) -> tuple[str, str]:
    """A table's key, and what it is joined to."""
    return spelled(joins[0].key), f"Joined to {listed(join.remark for join in joins)}."
