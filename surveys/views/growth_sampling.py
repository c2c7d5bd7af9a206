"""Each animal's haul, its sampling weight, and the time of year at which it was caught."""

from collections.abc import Iterator
from datetime import date
from typing import Literal

import numpy as np
import pandas as pd

from analysis.arrays import Floats, Indices, Mask
from analysis.errors import InputError
from analysis.growth.sampling import ClusterKind, Clusters, SamplingDesign, Season
from surveys.candidates import candidates
from surveys.cells.days import month_number
from surveys.cells.numbers import missing_texts, negative_codes
from surveys.dates import read_days
from surveys.datras.ages import FISH_REPRESENTED
from surveys.mapping.growth import cluster_key
from surveys.mapping.guess import guess_roles
from surveys.model.linking import haul_numbers
from surveys.model.measured import Measured
from surveys.model.options import AnimalOptions
from surveys.read_log import ReadLog
from surveys.roles.headers import rank
from surveys.survey import Survey
from surveys.table import Table
from surveys.views.growth_by_length import (
    is_aged_unevenly,
    raised_to_catch,
    raised_to_measured,
)

_MONTHS_APART = 3


def with_sampling(
    table: Table, rows: pd.DataFrame, options: AnimalOptions, age_unit: str, log: ReadLog
) -> tuple[pd.DataFrame, Season | None]:
    """Add the user's weights as `weight`, and the part of the year to whole ages as `season`.

    Either is NaN in a row that lacks it. Weighed animals get the `time_of_year` in place of a season.
    """
    if options.tagged and (options.ageing == "by-length" or options.month or options.date):
        raise InputError(
            "Tags have no ages, so ageing by length and the time of year do not apply.",
            setting="date" if options.date else "month" if options.month else "ageing",
        )
    if options.sampling_weight:
        rows = rows.assign(weight=table.numbers(options.sampling_weight, log))
    if options.masses == "all":
        return rows.assign(
            time_of_year=next((parts for _, parts in seasons_in(table, options)), np.nan)
        ), None
    if not (column := options.date or options.month):
        return rows, None
    season = Season(
        setting="date" if options.date else "month", column=table.find(column), birthday=options.birthday
    )
    if age_unit.casefold() in ("days", "weeks", "months"):
        raise InputError(
            f"The time of year is added to ages in years, and these are in {age_unit}.",
            setting=season.setting,
        )
    whole = rows["age"] % 1 == 0
    if whole.sum() <= rows["age"].count() / 2:
        log.note(f"Most ages already hold a part of a year, so “{season.column}” adds nothing to them.")
        return rows, None
    return rows.assign(season=np.where(whole, part_of_year(table, season), 0)), season


def part_of_year(table: Table, season: Season) -> Floats:
    """From the last birthday to each row's date, or to the middle of its month."""
    month, day = map(int, season.birthday.split("-"))
    if season.setting == "date":
        days = pd.to_datetime(pd.Series(read_days(table, season.column)), unit="s").dt
        # Counted in a leap year, so that a birthday falls on the same day in every year.
        caught = (days.day_of_year + (~days.is_leap_year & (days.month > 2))).to_numpy(float)
        return (caught - date(2000, month, day).timetuple().tm_yday) % 366 / 366
    column = table.column(season.column)
    months = np.array([month_number(text) for text in column.vocabulary.texts.to_pylist()], dtype=float)
    missing = missing_texts(column.vocabulary) | negative_codes(column.vocabulary)
    table.refuse(season.column, ~((months >= 1) & (months <= 12)) & ~missing, "which is not a month")
    return (np.where(missing, np.nan, months)[column.codes] + 0.5 - month - (day - 1) / 31) % 12 / 12


def sampled_rows(
    survey: Survey,
    table: Table,
    rows: pd.DataFrame,
    usable: Mask,
    season: Season | None,
    measured: Measured | None,
    options: AnimalOptions,
    log: ReadLog,
) -> tuple[pd.DataFrame, SamplingDesign]:
    """The usable rows from `with_sampling`, as `Animals` holds them, and their design."""
    kept, fitted = table.take(usable), rows[usable].reset_index(drop=True)
    if season:
        fitted["age"] += fitted.pop("season")
    by_length = clusters = None
    raised_by_format = survey.known_layout and FISH_REPRESENTED in table.store
    if options.ageing == "by-length" and not raised_by_format:
        fitted["weight"], by_length = raised_to_measured(rows, usable, options.length_class, measured)
        if measured:
            log.extend(measured.lengths.log)
            log.note(
                f"The aged fish stand for {'their share of ' * (not measured.unchosen.empty)}the "
                f"{measured.counted['number'].sum():,.0f} "
                f"{'caught, by the lengths' if measured.lengths.catch_key else 'measured'} in "
                f"{measured.lengths.table.name}."
            )
    elif options.ageing == "by-length" and not options.sampling_weight:
        fitted["weight"], by_length = raised_to_catch(kept, options.length_class, log)
    if by_length and by_length.unraised == len(fitted) and not options.sampling_weight:
        del fitted["weight"]
    if options.haul:
        fitted["haul"], clusters = _clusters(kept, options.haul)
    return fitted, SamplingDesign(
        clusters=clusters,
        weighted="weight" in fitted,
        by_length=by_length,
        weight_column=table.find(options.sampling_weight) if options.sampling_weight else None,
        season=season,
        unused_haul=() if options.haul else _unused_haul(survey, kept, options),
        aged_unevenly=not (options.tagged or by_length or "weight" in fitted)
        and is_aged_unevenly(rows, measured.counted if measured else None),
        unused_season=None if options.tagged or season else _unused_season(kept, fitted["age"], options),
    )


def _clusters(table: Table, names: tuple[str, ...]) -> tuple[Indices, Clusters]:
    columns = tuple(dict.fromkeys(map(table.find, names)))
    numbers = haul_numbers(table, columns)
    kind: ClusterKind = "cluster"
    if any(rank(name, "individual") is not None for name in columns):
        kind = "fish"
    elif any(rank(name, "haul") in (0, 1) for name in columns):
        kind = "haul"
    return numbers, Clusters(
        columns=columns, kind=kind, count=int(numbers.max()) + 1, unnamed=int((numbers < 0).sum())
    )


def _unused_haul(survey: Survey, table: Table, options: AnimalOptions) -> tuple[str, ...]:
    roles = guess_roles(survey, "growth")
    guessed = roles.get("haul", ())
    columns = (guessed,) if isinstance(guessed, str) else guessed
    if not columns and not options.tagged and not survey.known_layout:
        # Back-calculated lengths repeat a fish where its length at capture does not.
        chosen = {"age": table.find(str(options.age)), "length": table.find(str(options.length))}
        columns = () if chosen.items() <= roles.items() else cluster_key(table, roles | chosen)
    if not columns or (options.site and columns == (table.find(options.site),)):
        return ()
    numbers = haul_numbers(table, columns)
    return columns if 1 < numbers.max() + 1 < (numbers >= 0).sum() else ()


def _unused_season(table: Table, ages: pd.Series, options: AnimalOptions) -> Season | None:
    if (ages % 1 != 0).any():
        return None
    for season, parts in seasons_in(table, options):
        if 12 * (np.nanmax(parts) - np.nanmin(parts)) > _MONTHS_APART + 0.01:
            return season
    return None


def seasons_in(table: Table, options: AnimalOptions) -> Iterator[tuple[Season, Floats]]:
    """The columns that tell the time of year for most rows, each with its `part_of_year`."""
    settings: tuple[Literal["date", "month"], ...] = ("date", "month")
    named = [(setting, table.find(column)) for setting in settings if (column := getattr(options, setting))]
    for setting, name in named + [(each, name) for each in settings for name in candidates([table], each)]:
        season = Season(setting=setting, column=name, birthday=options.birthday)
        try:
            parts = part_of_year(table, season)
        except InputError:
            # The user may not have named this column, so its faults must not stop the analysis.
            continue
        if np.isfinite(parts).mean() > 0.5:
            yield season, parts
