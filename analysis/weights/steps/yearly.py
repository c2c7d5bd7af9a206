"""The typical weight of one case in each value of the period, treated and controls apart."""

from typing import NamedTuple

import numpy as np

from analysis.weights.catches import Case
from analysis.weights.timeline import periods_in_order

LEAST_PERIODS = 3


class YearlyMean(NamedTuple):
    """A row of the table `years`. `phase` is `before`, `after` or `neither`; `n` counts the samples."""

    period: str
    phase: str
    group: str
    n: int
    typical_weight: float


def yearly_means(case: Case) -> tuple[YearlyMean, ...]:
    """The values that the test among years compares, with those of any other years, in order of time.

    There are none unless the periods are replicates, or are three or more numbers or dates.
    """
    codes, labels = case.codes("period"), case.rows["period"].cat.categories
    numbers = list(case.period_times().values())
    if not case.several_years and (len(numbers) < LEAST_PERIODS or np.isnan(numbers).any()):
        return ()
    phases = {code: phase for phase in ("before", "after") for code in np.unique(codes[case.flag(phase)])}
    rows = []
    for group, flag, arm in (("treated", "treated", case.treated), ("controls", "control", case.controls)):
        means = arm.year_means(case.samples(case.flag(flag)), codes)
        rows += [
            YearlyMean(labels[code], phases.get(code, "neither"), group, int(size), float(np.exp(log)))
            for code, size, log in zip(means.labels, means.sizes, means.logs, strict=True)
        ]
    places = {label: place for place, label in enumerate(periods_in_order(case))}
    return tuple(sorted(rows, key=lambda row: places[row.period]))
