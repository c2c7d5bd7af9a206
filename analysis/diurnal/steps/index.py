"""The survey's index year by year, as caught and adjusted by the catch ratio."""

import math
from dataclasses import dataclass, replace

import numpy as np

from analysis.arrays import Floats, Indices
from analysis.design.estimate import Estimate
from analysis.design.stratified import stratified_mean
from analysis.diurnal.balance import Balance, measure_balance
from analysis.diurnal.catch_ratio import PoissonFit, fit_poisson, is_bounded
from analysis.diurnal.fit import DiurnalFit, FitSummary
from analysis.diurnal.index import with_error_of_d
from analysis.diurnal.options import AdjustmentOptions
from analysis.diurnal.target import TargetCatch
from analysis.diurnal.years import YearsTest


@dataclass(frozen=True, kw_only=True)
class YearIndex:
    """One year's mean catch per effort, from `hauls` hauls.

    `catch_ratio` is the one that `adjusted` uses. `single` are the strata with one haul, and `missing`
    those that have hauls in other years only.
    """

    year: int
    hauls: int
    unadjusted: Estimate
    adjusted: Estimate | None
    catch_ratio: float
    single: tuple[str, ...]
    missing: tuple[str, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class SurveyIndex:
    """The index of each year, and what is needed to judge it.

    `own_ratios` counts the years adjusted with their own catch ratio. `unplaced` are the lines in `file`
    of hauls with no stratum or area. `unknown` counts the hauls with no known count.
    """

    years: tuple[YearIndex, ...]
    stratified: bool
    seasons: int
    to_night: bool
    own_ratios: int
    fit: FitSummary | None
    unknown: int
    balance: Balance | None
    file: str
    unplaced: Indices
    catch_unit: str


def survey_index(
    target: TargetCatch, test: YearsTest, options: AdjustmentOptions
) -> tuple[SurveyIndex, Floats]:
    """Compute the index, and the factor `exp(-D·g)` that adjusts each haul of `target.everything`.

    One Poisson `D` serves all years, unless they clearly differ and `options` allows each its own.
    """
    catches, outcome, to_night = target.everything, target.fit(), options.adjust_to == "midnight"
    hauls, fit = target.data.hauls.iloc[catches.rows], outcome if isinstance(outcome, DiurnalFit) else None
    g = replace(fit.shape, raised=to_night).g(fit.shape.axis(catches)) if fit else np.zeros(len(catches))
    pooled, own = _usable(fit_poisson(catches, g)), {}
    if test.years_differ and not options.pooled:
        tested = ((year, rows) for year, rows in catches.year_slices().items() if year in test.thinned)
        own = {
            year: one for year, rows in tested if (one := _usable(fit_poisson(catches.where(rows), g[rows])))
        }

    names, stratum = hauls["stratum"].cat.categories, hauls["stratum"].cat.codes.to_numpy(np.intp)
    area, rate = hauls["area"].to_numpy(), catches.count / catches.effort
    placed = (stratum >= 0) & (area > 0)
    surveyed = np.isin(
        np.arange(len(names)), target.data.hauls["stratum"].cat.codes[target.data.hauls["area"] > 0]
    )
    years, factor = [], np.full(len(catches), math.nan)
    for year, span in catches.year_slices().items():
        rows, poisson = span.start + np.flatnonzero(placed[span]), own.get(year, pooled)
        if poisson:
            factor[span] = np.exp(-poisson.d.value * g[span])
        if not len(rows):
            continue
        adjusted, sizes = None, np.bincount(stratum[rows], minlength=len(names))
        if poisson:
            values, design = rate[rows] * factor[rows], (stratum[rows], area[rows])
            slope = stratified_mean(-g[rows] * values, *design).mean.value
            influence = poisson.influence[rows - span.start if year in own else rows]
            adjusted = with_error_of_d(stratified_mean(values, *design), slope, poisson.d, influence)
        years.append(
            YearIndex(
                year=year,
                hauls=len(rows),
                unadjusted=stratified_mean(rate[rows], stratum[rows], area[rows]).mean,
                adjusted=adjusted,
                catch_ratio=math.exp(poisson.d.value * fit.reach) if poisson and fit else math.nan,
                single=tuple(names[sizes == 1]),
                missing=tuple(names[surveyed & (sizes == 0)]),
            )
        )
    index = SurveyIndex(
        years=tuple(years),
        stratified=target.data.stratified,
        seasons=hauls["season"].nunique(),
        to_night=to_night,
        own_ratios=len(own),
        fit=fit.summary() if fit else None,
        unknown=len(target.data.hauls) - len(catches),
        balance=measure_balance(target, fit) if fit else None,
        file=target.data.file,
        unplaced=hauls["line"].to_numpy()[~placed],
        catch_unit=target.data.catch_unit,
    )
    return index, factor


def _usable(poisson: PoissonFit | None) -> PoissonFit | None:
    return poisson if poisson and is_bounded(poisson.d) else None
