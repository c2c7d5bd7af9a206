"""A survey's usable hauls, typed, and the catches in them."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from analysis.arrays import Floats, Indices, Mask
from analysis.diurnal.hauls import Lack, SweptArea
from analysis.errors import InputError
from analysis.polygons import AREA_COLUMN
from analysis.settings import comma_list
from analysis.wording import counted, listed
from surveys.candidates import candidates, values_of
from surveys.filters import condition_column
from surveys.keys import Keys, combined, repeated_keys
from surveys.model.areas import with_areas
from surveys.model.built import built_once
from surveys.model.catch_lengths import LengthSamples, own_lengths
from surveys.model.catch_weights import each_weight_once, unweighed_rows, weights_of
from surveys.model.concerns import of_chosen_times
from surveys.model.hauls import read_hauls
from surveys.model.linking import LinkedTables, link
from surveys.model.options import HaulOptions
from surveys.model.species import nameless_rows
from surveys.model.strata import all_strata, read_design
from surveys.model.swept import effort_unit, read_swept
from surveys.read_log import ReadLog
from surveys.repairs.doubts import Caveat
from surveys.repairs.effort import is_already_a_rate
from surveys.repairs.groups import non_groups_among, note_pooled_gears, with_blank_non_groups
from surveys.repairs.running_numbers import runs_of
from surveys.repairs.totals import catches_repeating_count, record_repeats, share_column
from surveys.roles.words import is_rate
from surveys.survey import UNRECORDED, Survey
from surveys.table import Table, header_key

_FEWEST_IN_A_SURVEY = 10
_RAISING = re.compile(r"(?i)(raising|raise|sub(sampl(e|ing))?|expansion)[ _.]?(factor|fraction)")
_VALIDITY = re.compile(
    r"(?i)(haul|set|tow|sample|gear)?[ _.]?(type|valid|validity|quality|performance|status|condition)|gear"
)


@dataclass(frozen=True, eq=False)
class HaulCatches:
    """A survey's usable hauls and the catches in them, for every species.

    `hauls` has the typed columns that `TidyHauls` describes, from rows of `haul_table`. `table` has the catch
    rows in those hauls, and `haul_of` each one's position in `hauls`. The rows that are `uncounted` were
    weighed alone. `samples` give them lengths, if a table of lengths does. `orphans` are catch rows whose
    haul is not listed. `options` are those that still apply: the counts may be a `rate` already, or `totals`
    that have no length. By weight, `number` has each row's animals, and the rows that are `uncounted` were
    counted alone.
    """

    hauls: pd.DataFrame
    keys: pd.DataFrame
    clock: str
    untimed: Lack | None
    effort_unit: str | None
    swept: SweptArea | Lack
    strata: pd.DataFrame
    haul_table: Table
    orphans: Table | None
    table: Table
    haul_of: Keys
    uncounted: Mask
    number: Floats | None
    samples: LengthSamples | None
    options: HaulOptions
    rate: bool
    totals: bool
    log: ReadLog

    def of_rows(self, rows: Indices, log: ReadLog) -> pd.DataFrame:
        """The `haul`, `length` in cm and `count` of these catch rows.

        By weight, `count` is the weight, and `number` the animals.
        """
        table, uncounted, options = self.table.rows(rows), self.uncounted[rows], self.options
        if self.number is None:
            count = table.numbers(str(options.count), log).mask(uncounted & bool(options.weight)).to_numpy()
        else:
            count = weights_of(table, self.table, self.number[rows], uncounted, options, log)
        if self.number is None and uncounted.any():
            taken = "unknown, not as a zero" if options.weight else "a zero until the weight column is chosen"
            log.note(
                f"The count is 0 beside a positive weight in {counted(int(uncounted.sum()), 'row')} of "
                f"{table.name}, from line {table.line(uncounted)}. It is taken as {taken}."
            )
        length = own_lengths(table, options, log)
        catches = pd.DataFrame({"haul": self.haul_of[rows], "length": length, "count": count})
        if repeats := int(catches.duplicated(["haul", "length"]).sum()):
            what = "a haul and length" if options.length else "a haul"
            log.note(
                f"The {options.measure}s of {counted(repeats, 'row')} are added to an earlier row's, as "
                f"they share {what}."
            )
        if self.number is not None:
            catches["number"] = self.number[rows]
        if table.has(UNRECORDED):
            catches["unrecorded"] = values_of(table, UNRECORDED) > 0
        return self.samples.shared_out(catches, rows, log) if self.samples else catches


def catches_of(survey: Survey, options: HaulOptions) -> HaulCatches:
    """The hauls and catches by these columns and filters. They are the same for every species."""
    asked_for = non_groups_among([options.only], survey.table_for("diurnal"), [options.species])
    return _built(survey, replace(options, only=",".join(asked_for) or None))


@built_once
def _built(survey: Survey, options: HaulOptions) -> HaulCatches:
    log = ReadLog()
    survey = with_areas(survey, "diurnal", options.areas, log)
    _refuse_missing_columns(options)
    by_weight = options.measure == "weight"
    if lengths := survey.lengths_in(options.length):
        options = replace(options, length=None)
    count, linked = str(options.amount), link(survey, options, log)
    if not len(linked.hauls):
        raise InputError(f"No haul of {linked.hauls.name} is left to analyse.")
    linked = _without_non_groups(linked, options, log)
    rate = is_rate(linked.catch.find(count))
    if _is_per_effort(linked, options, log):
        options, rate = replace(options, effort=None), True
    typed = read_hauls(survey, linked, options, log)
    hauls = read_design(linked.hauls, typed.hauls, options, log)
    presets = survey.presets["diurnal"] if survey.known_layout else {}
    unit = effort_unit(linked.hauls, options, presets) if options.effort else None
    swept = read_swept(linked.hauls, hauls, options, unit, log)
    log = of_chosen_times(log, survey, options)
    _warn_of_cut_strata(options, log)
    _keep_seasons_apart(survey, hauls, options, log)
    position = np.full(len(linked.hauls), -1)
    position[hauls.index] = np.arange(len(hauls))
    haul_of = position[linked.haul_of]
    catch, haul_of = linked.catch.take(haul_of >= 0), haul_of[haul_of >= 0]
    once = number = None
    if by_weight:
        catch, haul_of, number = each_weight_once(survey, catch, haul_of, options, log)
        options, lengths = replace(options, length=None), None
    elif once := each_total_once(survey, catch, haul_of, options, log):
        (catch, haul_of), options = once, replace(options, length=None)
    _note_rows(linked, catch, haul_of, options, log)
    if not survey.known_layout:
        note_pooled_gears([linked.hauls.rows(hauls.index.to_numpy()), catch], [options.within], log)
        _warn_of_running_number(linked.catch, options, log)
    return HaulCatches(
        hauls=hauls.reset_index(drop=True),
        keys=_keys(linked, hauls.index.to_numpy()),
        clock=typed.clock,
        untimed=typed.untimed,
        effort_unit=unit,
        swept=swept,
        strata=all_strata(linked.hauls, hauls, typed.other_years, options),
        haul_table=linked.hauls,
        orphans=linked.orphans,
        table=catch,
        haul_of=haul_of,
        uncounted=_weighed_but_uncounted(catch, haul_of, options)
        if number is None
        else unweighed_rows(catch, haul_of, number, hauls["year"].to_numpy()[haul_of], options),
        number=number,
        samples=LengthSamples.of(lengths, catch, options.length_unit)
        if lengths and survey.table.has(count)
        else None,
        options=options,
        rate=rate,
        totals=once is not None,
        log=log,
    )


def _refuse_missing_columns(options: HaulOptions) -> None:
    if options.measure == "count" and options.weight and not options.count:
        raise InputError(
            f"No column has the number caught. Choose one, or measure the catches by “{options.weight}”.",
            setting="measure",
            answers={"weight": "Use the weights"},
        )
    if not options.amount:
        what = "weight" if options.measure == "weight" else "number"
        raise InputError(f"Choose the column with the {what} caught.", setting=options.measure)
    if not (options.date or options.year):
        raise InputError("Choose the column with the date, or with the survey year.", setting="date")


def _is_per_effort(linked: LinkedTables, options: HaulOptions, log: ReadLog) -> bool:
    """Whether the catches are divided by the effort already."""
    if not (effort := options.effort):
        return False
    catch, tables = linked.catch, (linked.hauls, effort, linked.haul_of)
    if is_already_a_rate(catch, str(options.amount), *tables, log):
        return True
    count = options.count if options.measure == "weight" else None
    if count and not is_rate(catch.find(count)) and is_already_a_rate(catch, count, *tables, ReadLog()):
        text = (
            f"“{count}” is already a catch per effort. If “{options.weight}” is too, clear the effort "
            f"column: until then it is divided by “{effort}” again."
        )
        log.warn("weight_rate", Caveat(text))
    return False


def _note_rows(linked: LinkedTables, catch: Table, haul_of: Keys, options: HaulOptions, log: ReadLog) -> None:
    what = "weight" if options.measure == "weight" else "number"
    for name in filter(_RAISING.fullmatch, catch.columns):
        log.note(f"“{name}” is not applied: “{options.amount}” is taken as the {what} in the whole haul.")
    if options.species and 0 < len(rows := nameless_rows(catch, options.species)) < len(catch):
        nameless = catch.rows(rows)
        log.leave_out(nameless, nameless.numbers(str(options.amount), log) > 0, "no species")
    if linked.has_haul_table:
        _warn_of_mixed_hauls(linked.hauls, log)
    else:
        _note_empty_hauls(catch, haul_of, options, log)


def each_total_once(
    survey: Survey, catch: Table, haul_of: Keys, options: HaulOptions, log: ReadLog
) -> tuple[Table, Keys] | None:
    """Keep the first row of each catch, with its haul, if the count is a total repeated on every row."""
    count = catch.find(str(options.count))
    if survey.known_layout or not catch.allows("repeated-total", count):
        return None
    species = [catch.column(options.species).codes] if options.species else []
    if (catch_of := catches_repeating_count(catch, count, combined([haul_of, *species]))) is None:
        return None
    advice = f" For length groups, count “{name}”." if (name := share_column(catch, count, catch_of)) else ""
    text = f"“{count}” is a catch's total, repeated on each of its rows. It is counted once, with no length."
    record_repeats(catch, count, catch_of, text + advice, log)
    first = ~repeated_keys(catch_of)
    return catch.take(first), haul_of[first]


def _weighed_but_uncounted(catch: Table, haul_of: Keys, options: HaulOptions) -> Mask:
    """The rows of species that a haul counted as 0 but gave a weight: they were there, in unknown number."""
    name = catch.find(options.weight) if options.weight else next(candidates([catch], "weight"), None)
    none = np.zeros(len(catch), dtype=bool)
    if name is None or name == catch.find(str(options.count)):
        return none
    count, weight = (catch.reading(one).values[catch.column(one).codes] for one in (str(options.count), name))
    if not ((count == 0) & (weight > 0)).any():
        return none
    species = catch.labels(options.species).cat.codes.to_numpy() if options.species else 0
    rows = pd.DataFrame({"haul": haul_of, "species": species, "count": count, "weight": weight})
    by_catch = rows.groupby(["haul", "species"])
    if not _is_own_weight(by_catch.agg({"count": "sum", "weight": "max"})):
        return none
    # A weight repeated on each length row says nothing about the empty ones.
    return (by_catch["count"].transform("max") == 0).to_numpy() & (weight > 0)


def _is_own_weight(catches: pd.DataFrame) -> bool:
    """Whether the weights are those of the species counted, and not of the whole haul or another species."""
    by_haul = catches.groupby("haul")["weight"]
    if (by_haul.count() > 1).any():
        return bool((by_haul.nunique() > 1).any())
    if not (catches["weight"][catches["count"] == 0] > 0).all():
        return True
    count, weight = np.log(catches[(catches > 0).all(axis=1)].to_numpy()).T
    return len(count) < 3 or not (np.ptp(count) and np.ptp(weight)) or np.corrcoef(count, weight)[0, 1] > 0.5


def _warn_of_running_number(catch: Table, options: HaulOptions, log: ReadLog) -> None:
    count = catch.find(str(options.amount))
    if (
        options.measure == "count"
        and catch.allows("running-number", count)
        and runs_of(catch, count, None) is not None
    ):
        text = f"“{count}” runs 1, 2, 3 down the rows. If it only numbers them, every result is wrong."
        log.warn("running_number", Caveat(f"{text} Choose the column with the number caught."))


def _keep_seasons_apart(survey: Survey, hauls: pd.DataFrame, options: HaulOptions, log: ReadLog) -> None:
    """Ask before an index pools a survey's seasons. DATRAS pools its quarters without a question."""
    if (
        options.seasons
        or survey.known_layout
        or not (survey.agency or (options.stratum and options.stratum_area))
    ):
        return
    sizes = hauls.groupby(["year", "season"], observed=True).size()
    surveys = sizes[sizes >= _FEWEST_IN_A_SURVEY].reset_index()
    if not surveys["year"].duplicated().any():
        return
    seasons = hauls["season"].value_counts().loc[lambda counts: counts > 0]
    found = f"Some years have a survey in each of several seasons ({listed(seasons.index)})"
    if not survey.guessing:
        log.warn("pooled_seasons", Caveat(f"{found}, and the index pools them. Choose one season."))
        return
    answers = {str(name): f"{name} ({counted(count, 'haul')})" for name, count in seasons.items()}
    latest = sizes.unstack(fill_value=0).loc[surveys["year"][surveys["year"].duplicated()].unique()[-4:]]
    raise InputError(
        f"{found}, which one index should not pool. Which do you want?",
        setting="seasons",
        answers=answers | {comma_list(list(answers)): "All of them together"},
        rows=[
            ("Year", *(f"{name} hauls" for name in latest.columns)),
            *(tuple(map(str, row)) for row in latest.itertuples()),
        ],
    )


def _warn_of_cut_strata(options: HaulOptions, log: ReadLog) -> None:
    filtered = header_key(AREA_COLUMN) in (header_key(condition_column(text)) for text in options.where)
    if filtered and options.areas.polygon and options.stratum and options.stratum_area:
        log.warn(
            "cut_strata",
            "A stratum that the drawn area cuts through still counts with its whole area, so the stratified "
            "index gives its hauls too much weight. Filter by whole strata, or clear the stratum column.",
        )


def _without_non_groups(linked: LinkedTables, options: HaulOptions, log: ReadLog) -> LinkedTables:
    of_hauls = options.within, options.stratum, options.season
    return replace(
        linked,
        hauls=with_blank_non_groups(linked.hauls, of_hauls, options.seasons, log),
        catch=with_blank_non_groups(linked.catch, [options.species], [options.only], log),
    )


def _keys(linked: LinkedTables, rows: np.ndarray) -> pd.DataFrame:
    table = linked.hauls
    return (
        Table(table.name, {table.find(name): table.column(name) for name in linked.key}, table.lines)
        .rows(rows)
        .cells
    )


def _warn_of_mixed_hauls(hauls: Table, log: ReadLog) -> None:
    mixed = [
        f"every “{name}” ({listed(kinds, 12)})"
        for name in hauls.columns
        if _VALIDITY.fullmatch(name) and 1 < len(kinds := hauls.levels(name)) <= 12
    ]
    if mixed:
        log.warn(
            "mixed_hauls",
            f"Hauls of {listed(mixed)} are used. If some of these mark invalid hauls or another kind of "
            "gear, filter them out.",
        )


def _note_empty_hauls(catch: Table, haul_of: np.ndarray, options: HaulOptions, log: ReadLog) -> None:
    column = catch.column(str(options.amount))
    positive = (catch.reading(str(options.amount)).values > 0)[column.codes]
    if len(np.unique(haul_of[positive])) == len(np.unique(haul_of)):
        log.note(
            f"Every haul in {catch.name} caught something, so it may omit hauls that caught nothing at all. "
            "If there were such hauls, add the haul table to count them as zeros."
        )
