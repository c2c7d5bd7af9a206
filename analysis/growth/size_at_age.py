"""Mean size at each age in each year, and the trend in it.

The trend compares like with like. A stratum is the animals of one site, sex, whole age and month. Each
animal's log size, and its year, are taken from the means of its stratum, and both are averaged by year.
A steady trend makes the first average a multiple of the second whatever the mix of strata, and a change in
the mix alone moves no size from its stratum's mean. The yearly averages are the replicates.

A year class that is large for its age stays so for life, which ties years together for longer than their
autocorrelation shows. So the interval is no narrower than that from a jackknife over cohorts.
"""

import numpy as np
import pandas as pd

from analysis.arrays import Floats, Indices
from analysis.design.estimate import Estimate
from analysis.design.serial import serial_estimate
from analysis.growth.animals import clusters_of
from analysis.growth.cells import sums_by
from analysis.growth.fitting import t_quantile

LEAST_YEARS, LEAST_IN_A_YEAR = 5, 10
# An age with this many animals in a year counts half as much as one with very many.
_HALF_WEIGHT = 10
_LEAST_DF = 2


def _numbered(rows: pd.DataFrame, names: list[str]) -> Indices:
    return np.asarray(rows.groupby(names, dropna=False).ngroup(), dtype=np.intp)


def yearly_means(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows of the public table `size_at_age`, from `site, year, age, length, mass, weight` and `haul`."""
    keys = ["site", "year", "age"]
    table = rows.groupby(keys).size().rename("n").reset_index()
    cell, cluster, weights = _numbered(rows, keys), clusters_of(rows), rows["weight"].to_numpy(float)
    for name, column in (("length", "length"), ("weight", "mass")):
        known = rows[column].notna().to_numpy()
        values = rows[column].to_numpy(float)[known]
        table[name], table[f"{name}_se"] = _means(
            values, weights[known], cell[known], cluster[known], len(table)
        )
    return table.assign(n_weighed=np.bincount(cell[rows["mass"].notna()], minlength=len(table)))


def _means(
    values: Floats, weights: Floats, cell: Indices, cluster: Indices, cells: int
) -> tuple[Floats, Floats]:
    """Each cell's weighted mean, and its standard error as a ratio of sums over the cell's clusters."""
    pairs, pair = np.unique(cluster * cells + cell, return_inverse=True)
    total, clusters = sums_by(cell, weights, cells), np.bincount(pairs % cells, minlength=cells)
    with np.errstate(all="ignore"):
        mean = sums_by(cell, weights * values, cells) / total
        squares = sums_by(pairs % cells, sums_by(pair, weights * (values - mean[cell])) ** 2, cells)
        return mean, np.where(clusters > 1, np.sqrt(squares * clusters / (clusters - 1)) / total, np.nan)


def size_trend(rows: pd.DataFrame, size: str, alike: list[str]) -> tuple[Estimate, Floats]:
    """Estimate the yearly change in the logarithm of the column `size`, and give the years that tell of it.

    Animals are compared only with those of the same `age` and the same values of the columns `alike`.
    """
    rows = rows.assign(stratum=_numbered(rows, ["age", *alike]))[rows[size] > 0]
    while len(compared := _comparable(rows)) < len(rows):
        rows = compared
    years, year = np.unique(rows["year"].to_numpy(float), return_inverse=True)
    if len(years) < LEAST_YEARS:
        return Estimate(), years
    stratum, weights = _numbered(rows, ["stratum"]), _balanced_weights(rows)
    cell = _numbered(rows, ["stratum", "year"])
    in_stratum = sums_by(stratum, weights)[stratum]

    def centred(values: Floats) -> Floats:
        return values - sums_by(stratum, weights * values)[stratum] / in_stratum

    def by_year(values: Floats) -> Floats:
        return sums_by(year, weights * values) / sums_by(year, weights)

    time, logs = centred(years[year]), centred(np.log(rows[size].to_numpy(float)))
    slope = serial_estimate(years, by_year(logs), np.column_stack([np.ones(len(years)), by_year(time)]))
    # The strata's means use up one year if each spans all years, and half of them if each spans two.
    df = len(years) - 1 - by_year(sums_by(cell, weights)[cell] / in_stratum).sum()
    if df < _LEAST_DF or np.isnan(slope.value):
        return Estimate(), years
    own, usual = t_quantile(np.array([df, len(years) - 2]))
    margins = np.abs(np.subtract(slope.interval, slope.value)) * own / usual * np.sqrt((len(years) - 2) / df)
    cohort = np.unique(years[year] - rows["age"].to_numpy(), return_inverse=True)[1]
    below, above = np.fmax(margins, _margin_by_cohort(time, logs, weights, cohort))
    return Estimate(slope.value, slope.value - below, slope.value + above), years


def _margin_by_cohort(time: Floats, size: Floats, weights: Floats, cohort: Indices) -> float:
    """Half the 95% interval of the slope of `size` on `time`, both centred, by a jackknife over cohorts."""
    products, squares = sums_by(cohort, weights * time * size), sums_by(cohort, weights * time**2)
    slopes = (products.sum() - products) / (squares.sum() - squares)
    error = np.sqrt((len(slopes) - 1) * np.var(slopes))
    return float(t_quantile(np.array(len(slopes) - 1)) * error)


def _comparable(rows: pd.DataFrame) -> pd.DataFrame:
    """The animals that have their like in another year, in the years that have enough of them."""
    rows = rows[rows.groupby("stratum")["year"].transform("nunique") > 1]
    return rows[rows.groupby("year")["year"].transform("size") >= LEAST_IN_A_YEAR]


def _balanced_weights(rows: pd.DataFrame) -> Floats:
    """The sampling weights, scaled within each year and age so that a strong year class is not the year."""
    cell, weights = _numbered(rows, ["year", "age"]), rows["weight"].to_numpy(float)
    total = sums_by(cell, weights)
    effective = total**2 / sums_by(cell, weights**2)
    return weights * (effective / (effective + _HALF_WEIGHT) / total)[cell]
