"""The controls of the Weights page, and its first choices."""

import re
from contextlib import suppress
from typing import Any

import numpy as np

from analysis.errors import InputError
from analysis.weights.settings import OTHERS, WeightsSettings
from components.controls import (
    SEED,
    AnalysisPage,
    Control,
    Entry,
    Fold,
    Segments,
    Select,
    Values,
    named,
    named_first,
    shown_if,
)
from surveys.filters import apply_filters, matches
from surveys.read_log import ReadLog
from surveys.repairs.measures import unit_column
from surveys.survey import Survey
from surveys.table import Table

_BEFORE = re.compile(r"\b(before|pre|baseline)\b", re.IGNORECASE)
_AFTER = re.compile(r"\b(after|post|immediate(ly)?)\b", re.IGNORECASE)
_CONTROL = re.compile(
    r"0(\.0+)?|controls?|ctrl|untreated|untrawled|undisturbed|reference|none", re.IGNORECASE
)
_MOST_SUGGESTIONS = 200
_UNITS = ("mg", "g", "kg", "lb", "t")


def controls(survey: Survey, settings: WeightsSettings) -> list[Control | Fold]:
    table = _filtered(survey, settings)
    columns = named(survey.columns_for("weights"))
    species, regions, periods, treatments = (
        _levels(table, column)
        for column in (settings.species, settings.region, settings.period, settings.treatment)
    )
    inner = periods[1:-1] if _ordered(periods) else []
    opening, closing = (
        [f"{periods[0]}..{each}" for each in inner],
        [f"{each}..{periods[-1]}" for each in inner],
    )
    hint = "Values, or a range low..high" if _ordered(treatments) else "Choose values"
    units = named([*_UNITS, *filter(None, [settings.weight_unit])])
    tests = [
        Entry("level", "Level for a change"),
        Entry("fit_level", "Level for the gamma fit"),
        Entry("min_samples", "Fewest samples in a period"),
        Entry("sets", "Simulated sets"),
        SEED,
        *shown_if(
            treatments,
            Segments("baseline", "Before samples", {"own": "Each group's own", "shared": "Shared"}),
        ),
    ]
    return [
        *shown_if(species, Select("only", "Species", named_first(species))),
        *shown_if(regions, Select("in_region", "Region", named(regions))),
        Select("period", "Period column", columns, empty="No comparison"),
        *shown_if(
            len(periods) > 1,
            Values("before", "Before", _suggestions(opening, periods), _example(opening, 0), settings.period),
            Values("after", "After", _suggestions(closing, periods), _example(closing, 1), settings.period),
        ),
        Select("treatment", "Treatment column", columns, empty="No controls"),
        *shown_if(
            treatments,
            Values("treated", "Treated", _suggestions([], treatments), hint, settings.treatment),
            Values("controls", "Controls", _suggestions([OTHERS], treatments), "None", settings.treatment),
        ),
        *shown_if(
            not _states_unit(table, settings.weight),
            Select("weight_unit", "Weight unit", units, empty="Not stated"),
        ),
        Fold("Plan a survey", [Entry("drop", "Drop in mean weight (%)", unit="%")], tab="plan"),
        Fold("Tests", tests),
    ]


def suggest(survey: Survey, settings: WeightsSettings) -> dict[str, Any]:
    table = _filtered(survey, settings)
    return _commonest_case(table, settings) | _periods(table, settings) | _treatments(table, settings)


def _filtered(survey: Survey, settings: WeightsSettings) -> Table:
    table = survey.table_for("weights")
    try:
        return apply_filters(table, settings.where, ReadLog())
    except InputError:
        # The results say what is wrong with the filter; the controls must still draw.
        return table


def _states_unit(table: Table, weight: str | None) -> bool:
    if not weight or not table.has(weight):
        return False
    return bool(table.unit(weight) or unit_column(table, weight, "weight"))


def _levels(table: Table, column: str | None) -> list[str]:
    return table.levels(column) if column and table.has(column) else []


def _ordered(levels: list[str]) -> bool:
    """Whether these are enough numbers for a range to help."""
    return len(levels) > 3 and all(re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", level) for level in levels)


def _suggestions(first: list[str], levels: list[str]) -> list[str]:
    return list(dict.fromkeys([*first[:_MOST_SUGGESTIONS], *levels[:_MOST_SUGGESTIONS]]))


def _example(ranges: list[str], later: int) -> str:
    return f"Such as {ranges[len(ranges) // 2 - 1 + later]}" if ranges else "Choose values"


def _commonest_case(table: Table, settings: WeightsSettings) -> dict[str, str]:
    """The species weighed most often, and its best sampled region."""
    usable = np.ones(len(table), dtype=bool)
    for column in (settings.count, settings.weight):
        if column:
            with suppress(InputError):
                usable &= table.numbers(column, ReadLog()).to_numpy() > 0
    choices = {}
    for setting, column in (("only", settings.species), ("in_region", settings.region)):
        if column and _levels(table, column):
            labels = table.labels(column)
            choices[setting] = str(labels[usable].value_counts().idxmax())
            usable &= (labels == (getattr(settings, setting) or choices[setting])).to_numpy()
    return choices


def _periods(table: Table, settings: WeightsSettings) -> dict[str, tuple[str, ...]]:
    """Labels that say so are before or after. Once before is chosen, after is whatever follows it."""
    levels = _levels(table, settings.period)
    if not levels or not settings.period:
        return {}
    spaced = {level: level.replace("_", " ") for level in levels}
    before = settings.before or tuple(level for level in levels if _BEFORE.search(spaced[level]))
    try:
        chosen = (
            set(table.labels(settings.period)[matches(table, settings.period, before)]) if before else set()
        )
    except InputError:
        return {}
    if not chosen:
        return {}
    rest = [level for level in levels if level not in chosen]
    after = [level for level in rest if _AFTER.search(spaced[level])] or rest
    if _ordered(levels):
        later = levels[max(map(levels.index, chosen)) + 1 :]
        after = [f"{later[0]}..{later[-1]}"] if len(later) > 1 else later
    elif len(after) > 4:
        after = [OTHERS]
    return {"before": before, "after": tuple(after)}


def _treatments(table: Table, settings: WeightsSettings) -> dict[str, tuple[str, ...]]:
    """A label such as 0 or Control is the control. With none, the rest are once treated is chosen."""
    levels = _levels(table, settings.treatment)
    untreated = tuple(level for level in levels if _CONTROL.fullmatch(level))
    rest = tuple(level for level in levels if level not in untreated)
    if untreated and rest and not set(untreated) & set(settings.treated):
        return {"controls": untreated, "treated": rest if len(rest) <= 4 else (OTHERS,)}
    if not (levels and settings.treatment and settings.treated):
        return {}
    try:
        every = matches(table, settings.treatment, settings.treated)[
            table.labels(settings.treatment).notna()
        ].all()
    except InputError:
        return {}
    return {} if every else {"controls": (OTHERS,)}


PAGE = AnalysisPage(
    controls=controls,
    suggest=suggest,
    resets={
        "species": ("only",),
        "region": ("in_region",),
        "weight": ("weight_unit",),
        "period": ("before", "after"),
        "treatment": ("treated", "controls", "baseline"),
    },
)
