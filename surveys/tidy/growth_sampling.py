"""Each animal's haul, its sampling weight, and the time of year at which it was caught."""

import math
from contextlib import suppress
from datetime import date

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from analysis.arrays import Floats, Indices, Mask
from analysis.errors import InputError
from analysis.growth.animals import POOLED
from analysis.growth.classes import round_step
from analysis.growth.sampling import ByLength, ClusterKind, Clusters, SamplingDesign, Season, Span
from surveys.cells.days import month_number
from surveys.cells.numbers import missing_texts, negative_codes
from surveys.dates import read_days
from surveys.datras.ages import FISH_REPRESENTED, SHARE_UNREPRESENTED
from surveys.read_log import ReadLog
from surveys.roles.candidates import candidates
from surveys.roles.growth import cluster_key
from surveys.roles.guess import guess_roles
from surveys.roles.headers import rank
from surveys.survey import Survey
from surveys.table import Table
from surveys.tidy.growth_options import AnimalOptions

_MONTHS_APART = 3
_LEAST_UNAGED = 10
_MOST_CLASSES, _LEAST_CLASSES = 150, 10
_MISSED_SHARE = 0.05
_NEGLIGIBLE = 1e-9
_MOST_COMPARED = 200_000


def with_sampling(
    table: Table, rows: pd.DataFrame, options: AnimalOptions, age_unit: str, log: ReadLog
) -> tuple[pd.DataFrame, Season | None]:
    """Add the user's weights as `weight`, and the part of the year to whole ages as `season`.

    Either is NaN in a row that lacks it.
    """
    if options.tagged and (options.ageing == "by-length" or options.month or options.date):
        raise InputError(
            "Tags have no ages, so ageing by length and the time of year do not apply.",
            setting="date" if options.date else "month" if options.month else "ageing",
        )
    if options.sampling_weight:
        rows = rows.assign(weight=table.numbers(options.sampling_weight, log))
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
    return rows.assign(season=np.where(whole, _part_of_year(table, season), 0)), season


def _part_of_year(table: Table, season: Season) -> Floats:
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
    options: AnimalOptions,
    log: ReadLog,
) -> tuple[pd.DataFrame, SamplingDesign]:
    """The usable rows from `with_sampling`, as `Animals` holds them, and their design."""
    kept, fitted = table.take(usable), rows[usable].reset_index(drop=True)
    if season:
        fitted["age"] += fitted.pop("season")
    by_length = clusters = None
    raised_by_format = "growth" in survey.presets and FISH_REPRESENTED in table.store
    counted = _in_table_of_lengths(survey, table, rows, options)
    if options.ageing == "by-length" and not raised_by_format:
        fitted["weight"], by_length = _raised_to_measured(rows, usable, options.length_class, counted)
        if survey.measured and counted is not None:
            log.note(
                f"The aged fish stand for the {counted['number'].sum():,.0f} measured in "
                f"{survey.measured.table.name}."
            )
    elif options.ageing == "by-length" and not options.sampling_weight:
        fitted["weight"], by_length = _raised_to_catch(kept, options.length_class, log)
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
        aged_and_unaged=None
        if options.tagged or by_length or "weight" in fitted
        else _if_differing(rows, counted),
        unused_season=None if options.tagged or season else _unused_season(kept, fitted["age"], options),
    )


def _in_table_of_lengths(
    survey: Survey, table: Table, rows: pd.DataFrame, options: AnimalOptions
) -> pd.DataFrame | None:
    """The `site`, `length` and `number` of the fish that were measured, if the survey has a table of them."""
    measured = survey.measured
    if measured is None or options.tagged or options.sampling_weight:
        return None
    if table.find(str(options.length)) != measured.length_column:
        return None
    counted = measured.beside(table, options.site, rows["site"])
    if not options.site:
        counted = counted.assign(site=POOLED)
    return counted if len(counted) else None


def _haul_numbers(table: Table, columns: tuple[str, ...]) -> Indices:
    """Each row's haul, numbered in the order of the labels and not of the rows; -1 where it has none."""
    labels = pd.DataFrame({name: table.labels(name).cat.codes for name in columns})
    named = (labels >= 0).any(axis=1).to_numpy()
    # Where a haul's own number is blank, its year or ship alone does not name it.
    for name in columns:
        if rank(name, "haul") == 0:
            named = named & (labels[name] >= 0).to_numpy()
    numbers = np.full(len(table), -1, dtype=np.intp)
    numbers[named] = labels[named].groupby(list(labels.columns)).ngroup()
    return numbers


def _clusters(table: Table, names: tuple[str, ...]) -> tuple[Indices, Clusters]:
    columns = tuple(dict.fromkeys(map(table.find, names)))
    numbers = _haul_numbers(table, columns)
    kind: ClusterKind = "cluster"
    if any(rank(name, "individual") is not None for name in columns):
        kind = "fish"
    elif any(rank(name, "haul") in (0, 1) for name in columns):
        kind = "haul"
    return numbers, Clusters(
        columns=columns, kind=kind, count=int(numbers.max()) + 1, unnamed=int((numbers < 0).sum())
    )


def _raised_to_measured(
    rows: pd.DataFrame, usable: Mask, width: float | None, counted: pd.DataFrame | None
) -> tuple[Floats, ByLength]:
    """Each usable row's weight N/n: the measured over the aged of its site and length class.

    With weights of the user's, N and n are sums of those, and the ratio multiplies them. With fish
    `counted` in a table of lengths, N is theirs, and a weight is at least 1.
    """
    given = rows["weight"].fillna(0) if "weight" in rows else pd.Series(1.0, rows.index)
    fish = pd.DataFrame(
        {"site": rows["site"], "length": rows["length"], "measured": given, "aged": given * usable}
    )
    fish = fish[(rows["length"] > 0) | usable]
    finest = 0.0
    if counted is not None:
        # The rows are among the counted, so they only say how to share out those of no known site.
        fish["measured"] *= _NEGLIGIBLE
        others = counted.rename(columns={"number": "measured"}).assign(aged=0.0)
        fish = pd.concat([fish, others.set_axis(len(rows) + np.arange(len(others)))])
        finest = float(np.median(np.diff(np.unique(counted["length"]), prepend=0)).round(9))

    def classed(width: float) -> tuple[pd.Series, pd.Series]:
        """Each fish's class, and whether no aged fish stands for it."""
        classes = np.floor(fish["length"] / width + 1e-9)
        aged = fish.groupby(["site", classes])["aged"].transform("sum")
        return classes, aged.fillna(fish.groupby(classes)["aged"].transform("sum")) == 0

    def missed_share(width: float) -> float:
        return float(np.average(classed(width)[1], weights=fish["measured"]))

    if width is None:
        # Wider where so few were aged that many classes would have none.
        span, width = np.ptp(fish["length"]), max(_usual_width(fish["length"].to_numpy()), finest)
        while missed_share(width) > _MISSED_SHARE and span / round_step(1.5 * width) >= _LEAST_CLASSES:
            width = round_step(1.5 * width)
    classes, missed = classed(width)
    in_site = fish.groupby(["site", classes])[["measured", "aged"]].transform("sum")
    # Unaged fish often have no sex. Those with no site are shared out as the others of their length are.
    everywhere, placed = (
        counts.groupby(classes).transform("sum")
        for counts in (fish["measured"], fish["measured"].where(fish["site"].notna()))
    )
    raising = (in_site["measured"] / in_site["aged"] * everywhere / placed)[rows.index[usable]]
    return (raising.clip(lower=1) * given[usable]).to_numpy(float), ByLength(
        width=width,
        missed_share=missed_share(width),
        missed_classes=tuple(np.unique(classes[missed] * width).round(9).tolist()),
        unraised=len(raising) if len(fish) == len(raising) else 0,
    )


def _raised_to_catch(table: Table, width: float | None, log: ReadLog) -> tuple[Floats, ByLength]:
    """The weights that a DATRAS file brings."""
    if width not in (None, 1):
        log.note("DATRAS fish are weighted in classes of 1 cm, whatever length class is chosen.")
    represented, share = (table.numbers(name, log) for name in (FISH_REPRESENTED, SHARE_UNREPRESENTED))
    missed = float((represented * share / (1 - share)).sum())
    weights = represented.fillna(1).to_numpy(float)
    return weights, ByLength(
        width=1,
        missed_share=missed / (missed + weights.sum()),
        missed_classes=(),
        unraised=int(represented.isna().sum()),
    )


def _unused_haul(survey: Survey, table: Table, options: AnimalOptions) -> tuple[str, ...]:
    roles = guess_roles(survey, "growth")
    guessed = roles.get("haul", ())
    columns = (guessed,) if isinstance(guessed, str) else guessed
    if not columns and not options.tagged and not survey.presets:
        # Back-calculated lengths repeat a fish where its length at capture does not.
        chosen = {"age": table.find(str(options.age)), "length": table.find(str(options.length))}
        columns = () if chosen.items() <= roles.items() else cluster_key(table, roles | chosen)
    if not columns or (options.site and columns == (table.find(options.site),)):
        return ()
    numbers = _haul_numbers(table, columns)
    return columns if 1 < numbers.max() + 1 < (numbers >= 0).sum() else ()


def _if_differing(rows: pd.DataFrame, counted: pd.DataFrame | None) -> tuple[Span, Span] | None:
    """The shortest and longest of the aged animals and of the unaged, if ageing depends on length."""
    measured = rows[rows["length"] > 0]
    lengths, aged = measured["length"].to_numpy(), measured["age"].notna().to_numpy()
    if counted is not None:
        numbers = counted["number"] * min(1, _MOST_COMPARED / counted["number"].sum())
        others = np.repeat(counted["length"].to_numpy(), numbers.round().astype(int))
        lengths, aged = np.append(lengths[aged], others), np.arange(aged.sum() + len(others)) < aged.sum()
    if min(aged.sum(), (~aged).sum()) < _LEAST_UNAGED:
        return None
    if not (_share_aged_varies(lengths, aged) or _rare_lengths_aged(lengths, aged)):
        return None
    return (lengths[aged].min(), lengths[aged].max()), (lengths[~aged].min(), lengths[~aged].max())


def _share_aged_varies(lengths: Floats, aged: Mask) -> bool:
    """A χ² test. Ageing by length may leave the mean alone, so the tails get classes of their own."""
    classes = np.searchsorted(np.quantile(lengths, [0.1, 0.3, 0.7, 0.9]), lengths)
    by_class = pd.Series(aged).groupby(classes).agg(["size", "mean"])
    spread = np.average((by_class["mean"] - aged.mean()) ** 2, weights=by_class["size"])
    p = chdtrc(len(by_class) - 1, len(aged) * spread / aged.var())
    # A few unaged fish cannot move the curve, however they differ.
    return bool(p < 0.01 and math.sqrt(spread) > 0.1 * aged.mean())


def _rare_lengths_aged(lengths: Floats, aged: Mask) -> bool:
    """Whether far fewer length classes lack an aged fish than chance would leave."""
    classes = np.floor(lengths / _usual_width(lengths) + 1e-9)
    by_class = pd.Series(aged).groupby(classes).agg(["size", "any"])
    empty = (1 - aged.mean()) ** by_class["size"]
    return bool(empty.sum() - (~by_class["any"]).sum() > 2.5 * math.sqrt(empty @ (1 - empty)) + 0.5)


def _usual_width(lengths: Floats) -> float:
    """A power of ten that is a centimetre for most fish, whether they are measured in cm or mm."""
    return 10.0 ** math.ceil(math.log10((np.ptp(lengths) or 1.0) / _MOST_CLASSES))


def _unused_season(table: Table, ages: pd.Series, options: AnimalOptions) -> Season | None:
    if (ages % 1 != 0).any():
        return None
    seasons = [
        *(
            Season(setting="date", column=name, birthday=options.birthday)
            for name in candidates([table], "date")
        ),
        *(
            Season(setting="month", column=name, birthday=options.birthday)
            for name in candidates([table], "month")
        ),
    ]
    for season in seasons:
        # The user did not name this column, so its faults must not stop the analysis.
        with suppress(InputError):
            parts = pd.Series(_part_of_year(table, season))
            if parts.count() > len(parts) / 2 and 12 * (parts.max() - parts.min()) > _MONTHS_APART + 0.01:
                return season
    return None
