"""Places the values of the period in time, where they are numbers or dates."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats, Indices
from analysis.weights.catches import Case, are_replicates


@dataclass(frozen=True, eq=False)
class Timeline:
    """The replicates that follow one another: their `times`, and in `codes` each row's place, or -1.

    `dated` says that the periods are years or dates. Where they are `yearly`, each replicate is a year and
    times are in years; otherwise the unit of time is the usual gap between periods. `pooled` says that
    some year holds several dates.
    """

    codes: Indices
    times: Floats
    dated: bool
    yearly: bool = False
    pooled: bool = False


def timeline_of(case: Case) -> Timeline | None:
    """Find a case's timeline. None unless every period that it compares is a number or a date."""
    times, after = case.column("time"), case.flag("after")
    used = case.flag("before") | after
    if not used.any() or np.isnan(times[used]).any():
        return None
    dated = _dated(times[used])
    compared = np.unique(times[used])
    distinct, codes = np.unique(times, return_inverse=True)
    codes[np.isnan(times)] = -1
    if dated:
        # A year that the disturbance cuts in two is a replicate on each side.
        parts, members = np.unique(2 * _survey_years(times[used]) + after[used], return_inverse=True)
        if len(parts) >= len(compared):
            return Timeline(codes, distinct, dated, yearly=True)
        if are_replicates(int(np.sum(parts % 2 == 0)), int(np.sum(parts % 2))):
            # The dates of one year share its year classes, so they are not replicates of one another.
            codes[used], codes[~used] = members, -1
            middles = np.bincount(members, times[used]) / np.bincount(members)
            return Timeline(codes, middles, dated, yearly=True, pooled=True)
    gap = np.median(np.diff(compared)) if len(compared) > 1 else 1.0
    return Timeline(codes, distinct / gap, dated)


def years_of(times: Floats) -> Indices | None:
    """Give each time its survey year, named by the calendar year that holds most of the season.

    None unless all are years or dates.
    """
    if not len(times) or not _dated(times):
        return None
    years = _survey_years(times)
    return (years + np.median(np.floor(times) - years).round()).astype(np.intp)


def alternate(before: Floats, after: Floats) -> bool:
    """Whether the times before and after take turns: in four runs or more, that average under three long."""
    sides = np.argsort(np.concatenate([before, after])) < len(before)
    runs = 1 + int(np.count_nonzero(np.diff(sides)))
    return runs >= 4 and len(sides) < 3 * runs


def periods_in_order(case: Case) -> list[str]:
    """List the periods in order of time, as far as labels tell it: `Before`, `Just after`, `6 months`."""
    labels, times = case.labels("period"), case.period_times()
    if not np.isnan(list(times.values())).any():
        return sorted(labels, key=times.__getitem__)
    if all(label[0].isdigit() for label in labels):
        return labels
    before, after = case.periods_in("before"), case.periods_in("after")
    numbered = {label: any(map(str.isdigit, label)) for label in labels}
    return sorted(labels, key=lambda label: (label not in before, numbered[label] or label not in after))


def _dated(times: Floats) -> bool:
    return bool(np.all((times > 1800) & (times < 2200)))


def _survey_years(times: Floats) -> Floats:
    """The calendar years, or for a seasonal survey those from one off-season to the next.

    A winter survey that runs past New Year then stays whole.
    """
    seasons = np.unique(times % 1)
    idle = np.diff(seasons, append=seasons[0] + 1)
    start = seasons[idle.argmax()] + idle.max() / 2 if idle.max() > 0.5 else 0.0
    return np.floor(times - start)
