"""Which rows make a haul: from one table, or from a catch table and a haul table."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analysis.errors import InputError
from analysis.polygons import AREA_COLUMN
from analysis.wording import counted, listed
from surveys.assembly.further_rows import explained_by
from surveys.candidates import candidates
from surveys.cells.column import Column, shortened
from surveys.cells.moments import looks_like_dates, times_of_day
from surveys.cells.numbers import missing_texts, read_numbers
from surveys.dates import read_days, time_parts
from surveys.filters import applicable, apply_filters, condition_column
from surveys.keys import Keys, combined, first_rows, paired_keys, repeated_keys, row_keys, shared_columns
from surveys.lines import Extended
from surveys.mapping.diurnal import haul_key
from surveys.model.options import HaulOptions
from surveys.read_log import ReadLog
from surveys.repairs.measures import unit_column, with_column
from surveys.repairs.unpaired import awaiting_catches, warn_of_lacking_hauls
from surveys.roles.headers import rank
from surveys.survey import Survey
from surveys.table import Table

_ANOTHER_SURVEY_SECONDS = 60 * 86400


@dataclass(frozen=True)
class LinkedTables:
    """A table of hauls and the catch rows in them.

    `hauls` has a row a haul, named by its `key` columns; `haul_of` is each catch row's row there. Beside a
    haul table, `orphans` are the catch rows whose haul is not in it.
    """

    hauls: Table
    catch: Table
    haul_of: Keys
    key: tuple[str, ...]
    orphans: Table | None

    @property
    def has_haul_table(self) -> bool:
        return self.orphans is not None

    def leave_out(self, hauls: NDArray[np.bool_], reason: str, log: ReadLog, rule: str | None = None) -> None:
        if self.has_haul_table:
            log.leave_out(self.hauls, hauls, reason, rule=rule)
        else:
            log.leave_out(self.catch, hauls[self.haul_of], reason, rule=rule)


def link(survey: Survey, options: HaulOptions, log: ReadLog) -> LinkedTables:
    """Find the hauls and the catch rows that the filters keep, and link them."""
    catch, hauls = survey.table_for("diurnal"), survey.hauls
    if survey.lengths_in(options.length):
        options = replace(options, length=None)
    if hauls is not None and not catch.has(str(options.amount)) and hauls.has(str(options.amount)):
        log.note(f"The {options.measure}s come from {hauls.name}, so {catch.name} is not used.")
        catch, hauls = hauls, None
    if hauls is None:
        return _from_one_table(catch, options, log)
    with explained_by(survey.log):
        return _from_two_tables(catch, hauls, options, log)


def haul_numbers(table: Table, columns: Sequence[str]) -> Keys:
    """Each row's haul, numbered in the order of the labels and not of the rows; -1 where it has none."""
    labels = pd.DataFrame({name: table.labels(name).cat.codes for name in columns})
    named = (labels >= 0).any(axis=1).to_numpy()
    # Where a haul's own number is blank, its year or ship alone does not name it.
    for name in columns:
        if rank(name, "haul") == 0:
            named = named & (labels[name] >= 0).to_numpy()
    numbers = np.full(len(table), -1)
    numbers[named] = labels[named].groupby(list(labels.columns)).ngroup()
    return numbers


def _stamp(options: HaulOptions) -> list[str]:
    """The columns on which the rows of one haul must agree."""
    # With no date there is no solar time, and so a named haul needs no one position.
    place = (options.lon, options.lat) if options.date or not (options.haul and options.effort) else ()
    named = (*options.date, options.time, *place, options.effort, options.year)
    return [name for name in named if name]


def haul_columns(options: HaulOptions) -> list[str]:
    others = options.depth, options.season, options.within, options.stratum, options.stratum_area
    width = options.width if options.width_number is None else None
    return list(dict.fromkeys(filter(None, (*_stamp(options), options.lon, options.lat, *others, width))))


def _companions(table: Table, options: HaulOptions) -> list[str]:
    """Columns that may complete a haul's time or effort: minutes, AM and PM, or a unit."""
    unit = unit_column(table, options.effort, "effort") if options.effort else None
    return [*(time_parts(table, options.time).values() if options.time else ()), *filter(None, [unit])]


def _from_one_table(table: Table, options: HaulOptions, log: ReadLog) -> LinkedTables:
    if options.species or options.length:
        _refuse_unfilled(table, [*options.haul, *_stamp(options)])
    if options.haul:
        distinct = row_keys(table, [*options.haul, *_stamp(options)])
        named = haul_numbers(table, options.haul)
        haul_of = combined([named, np.where(named < 0, distinct, -1)])
    else:
        haul_of = distinct = _hauls_by_time_and_place(table, options, log)
    if options.areas.polygon and len(table):
        # A haul's position may be written on only some of its rows.
        areas = _by_haul(table, AREA_COLUMN, haul_of, int(haul_of.max()) + 1, options)
        table = with_column(table, AREA_COLUMN, areas.take(haul_of))
    stays, counts = _filter_catch(table, distinct, options.where, options, log)
    table, counts = table.take(stays), counts[stays]
    _, first, haul_of = np.unique(haul_of[stays], return_index=True, return_inverse=True)
    wanted = {*map(table.find, [*options.haul, *haul_columns(options)]), *_companions(table, options)}
    # Tidying points out a vessel or strata that the options leave unused.
    wanted.update(
        name for role in ("vessel", "stratum", "stratum_area") for name in candidates([table], role)
    )
    names = [name for name in table.columns if name in wanted]
    columns = {name: _by_haul(table, name, haul_of, len(first), options) for name in names}
    hauls = Table(table.name, columns, table.lines[first])
    return LinkedTables(hauls, table.take(counts), haul_of[counts], options.haul, None)


def _hauls_by_time_and_place(table: Table, options: HaulOptions, log: ReadLog) -> Keys:
    # One time for all is a placeholder, unless the user has said which clock it is on.
    times = times_of_day(table.column(options.date[0]).vocabulary) if len(options.date) == 1 else 0
    timed = times > (0 if options.clock else 1)
    if not (timed or options.time or options.lon):
        if options.length or (options.species and len(table.levels(options.species)) > 1):
            raise InputError(
                "Choose the columns that identify a haul: no time or position tells the hauls apart.",
                setting="haul",
            )
        return np.arange(len(table))
    haul_of = row_keys(
        table, [*_stamp(options), *_companions(table, options), *filter(None, [options.within])]
    )
    # In a list of hauls, two may share a rounded time and place; in a list of catches most rows do.
    if not (options.species or options.length) and haul_of.max(initial=0) >= len(table) / 2 > 0:
        return np.arange(len(table))
    log.note("No column names the hauls, so rows with the same time, position and effort count as one haul.")
    return haul_of


def _from_two_tables(catch: Table, hauls: Table, options: HaulOptions, log: ReadLog) -> LinkedTables:
    key = options.haul or haul_key(catch, hauls)
    if not key:
        raise InputError(
            f"{catch.name} and {hauls.name} share no column. Give the columns that identify a haul the same "
            "names in both.",
            setting="haul",
        )
    if not options.haul:
        log.note(f"Catches are matched to hauls by {listed(map(shortened, key))}.")
    _refuse_unfilled(catch, key)
    ours, theirs = paired_keys([(catch.column(name), hauls.column(name)) for name in key])
    orphans = first_rows(ours, theirs) < 0
    if orphans.all():
        raise InputError(
            f"No row of {catch.name} matches a haul of {hauls.name} on {listed(map(shortened, key))}. "
            "Check that both files write these in the same way.",
            setting="haul",
        )
    lost = catch.take(orphans)
    if isinstance(catch.name, Extended) or isinstance(hauls.name, Extended):
        # Where only the settings give the key, reading could not check this.
        warn_of_lacking_hauls(catch, hauls, orphans, log)
        waiting = awaiting_catches(hauls, catch, np.isin(theirs, ours[~orphans]), log)
        hauls, theirs = hauls.take(~waiting), theirs[~waiting]

    on_hauls = applicable(hauls, options.where)
    chosen = _passing(hauls, on_hauls, log)
    log.leave_out(hauls, chosen & (theirs < 0), "nothing identifies the haul")
    chosen &= theirs >= 0
    hauls, theirs = _each_once(hauls.take(chosen), theirs[chosen], key, options, log)
    haul_of = first_rows(ours, theirs)
    catch, haul_of = catch.take(haul_of >= 0), haul_of[haul_of >= 0]

    on_catch = [text for text in options.where if text not in on_hauls]
    for name in map(condition_column, on_catch):
        if not catch.has(name):
            Table(f"{catch.name} with its hauls", {**catch.store, **hauls.store}, []).find(name)
    stays, counts = _filter_catch(catch, haul_of, on_catch, options, log)
    kept = np.bincount(haul_of[~stays], minlength=len(hauls)) == 0
    hauls, catch, haul_of = hauls.take(kept), catch.take(counts), (np.cumsum(kept) - 1)[haul_of[counts]]
    _refuse_other_surveys(catch, hauls, haul_of, options)
    borrowed = [catch.find(name) for name in haul_columns(options) if catch.has(name) and not hauls.has(name)]
    if borrowed:
        log.note(f"Only {catch.name} gives {listed(map(shortened, borrowed))}, so empty hauls lack that.")
        columns = {name: _by_haul(catch, name, haul_of, len(hauls), options) for name in borrowed}
        hauls = hauls.with_columns(columns)
    return LinkedTables(hauls, catch, haul_of, tuple(key), lost)


def _each_once(
    hauls: Table, keys: Keys, key: Sequence[str], options: HaulOptions, log: ReadLog
) -> tuple[Table, Keys]:
    first, repeats = first_rows(keys, keys), repeated_keys(keys)
    content = row_keys(hauls, [*key, *filter(hauls.has, _stamp(options))])
    if (differs := content != content[first]).any():
        row = int(differs.argmax())
        raise InputError(
            f"Lines {hauls.place(first[row], row)} are two hauls with "
            f"the same {listed(map(shortened, key))}. Add the column that tells them apart, such as the year "
            "or the vessel.",
            setting="haul",
        )
    log.leave_out(hauls, repeats, "it repeats an earlier haul")
    return hauls.take(~repeats), keys[~repeats]


def _passing(table: Table, conditions: Sequence[str], log: ReadLog) -> NDArray[np.bool_]:
    """Which rows meet the conditions."""
    if not conditions:
        return np.ones(len(table), dtype=bool)
    numbered = Table(table.name, table.store, np.arange(len(table)))
    return np.isin(numbered.lines, apply_filters(numbered, conditions, log).lines)


def _filter_catch(
    catch: Table, haul_of: Keys, conditions: Sequence[str], options: HaulOptions, log: ReadLog
) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Apply filters to catch rows. Gives the rows whose hauls stay, and those of them that count.

    A filter removes hauls, unless its column describes the animals (sex, say): then it chooses what to
    count, because removing the hauls that lack them would remove real zeros.
    """
    animals = [catch.find(name) for name in (options.species, options.length) if name]
    first = first_rows(haul_of, haul_of) if conditions else haul_of
    of_animals = []
    for text in conditions:
        name = catch.find(condition_column(text))
        codes = catch.column(name).codes
        if name in animals or ((codes != codes[first]) & ~_blank(catch.column(name))).any():
            of_animals.append(text)
    stays = _passing(catch, [text for text in conditions if text not in of_animals], log)
    counts = stays.copy()
    counts[stays] = _passing(catch.take(stays), of_animals, log)
    if of_animals and (emptied := len(np.unique(haul_of[stays])) - len(np.unique(haul_of[counts]))):
        log.note(
            f"{listed(map(shortened, of_animals))} chooses what is counted, so the "
            f"{counted(emptied, 'haul')} left without a row stay in as zeros."
        )
    return stays, counts


def _blank(column: Column) -> NDArray[np.bool_]:
    return missing_texts(column.vocabulary)[column.codes]


def _by_haul(table: Table, name: str, haul_of: Keys, hauls: int, options: HaulOptions) -> Column:
    """Each haul's first cell that is not missing."""
    column = table.column(name)
    filled = np.flatnonzero(~_blank(column))
    first = np.full(hauls, -1)
    first[haul_of[::-1]] = np.arange(len(table))[::-1]
    first[haul_of[filled[::-1]]] = filled[::-1]
    if name in {table.find(other) for other in _stamp(options) if table.has(other)}:
        codes, firsts = column.codes[filled], column.codes[first[haul_of[filled]]]
        if (differs := codes != firsts).any():
            numbers = read_numbers(column.vocabulary).values
            differs &= ~np.isclose(numbers[codes], numbers[firsts], rtol=1e-12, atol=0)
        if differs.any():
            row = int(filled[differs.argmax()])
            other = int(first[haul_of[row]])
            raise InputError(
                f"Lines {table.place(other, row)} belong to one haul but "
                f"differ in “{name}”: {shortened(column.text(other))} and {shortened(column.text(row))}. "
                "Correct one, or add the column that tells the hauls apart, such as the year or the vessel.",
                setting="haul",
            )
    return column.take_or_blank(first)


def _refuse_unfilled(catch: Table, names: Sequence[str]) -> None:
    """Refuse hauls that are named only on their first row: leaving out the others would give false zeros."""
    blank = np.all([catch.column(name).equals("") for name in names], axis=0)
    if np.sum(blank[1:] & ~blank[:-1]) > max(2, np.sum(~blank) / 10):
        raise InputError(
            f"In {counted(int(blank.sum()), 'row')} of {catch.name}, from line {catch.line(blank)}, "
            f"nothing says which haul the catch is from ({listed(map(shortened, dict.fromkeys(names)))}). "
            "If they belong to the haul above, fill the blank cells down. If not, remove them."
        )


def _refuse_other_surveys(catch: Table, hauls: Table, haul_of: Keys, options: HaulOptions) -> None:
    """Refuse catches of another date or cruise than their haul. Haul numbers restart in each survey."""
    dates = [hauls.find(name) for name in options.date[:1] if len(options.date) == 1 and hauls.has(name)]
    for name in shared_columns(catch, hauls):
        if hauls.find(name) in dates and looks_like_dates(catch.column(name).vocabulary):
            try:
                apart = np.abs(read_days(catch, name) - read_days(hauls, name)[haul_of])
            except InputError:
                continue  # The catch table's dates are not otherwise used.
            differs = apart > _ANOTHER_SURVEY_SECONDS
        elif rank(name, "trip") in (0, 1):
            ours, theirs = paired_keys([(catch.column(name), hauls.column(name))])
            differs = (ours != theirs[haul_of]) & (ours >= 0) & (theirs[haul_of] >= 0)
        else:
            continue
        # Where every row differs, the two tables merely write it in their own ways.
        if differs.any() and not differs.all():
            row = int(differs.argmax())
            raise InputError(
                f"Line {catch.place(row)} has {shortened(catch.column(name).text(row))} in "
                f"“{name}”, but its haul on line {hauls.place(haul_of[row])} has "
                f"{shortened(hauls.column(name).text(haul_of[row]))}. Correct one, or add “{name}” to the "
                "columns that identify a haul.",
                setting="haul",
            )
