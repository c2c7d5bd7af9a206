"""The survey's index and its total year by year, as caught and adjusted by the catch ratio."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from analysis.arrays import Floats, Indices
from analysis.design.estimate import Estimate
from analysis.design.stratified import stratified_mean
from analysis.diurnal.amounts import Amount
from analysis.diurnal.balance import Balance, measure_balance
from analysis.diurnal.catch_ratio import PoissonFit, fit_poisson, is_bounded
from analysis.diurnal.coverage import Coverage
from analysis.diurnal.fit import DiurnalFit, FitSummary
from analysis.diurnal.hauls import Lack, SweptArea
from analysis.diurnal.index import with_error_of_d
from analysis.diurnal.options import AdjustmentOptions
from analysis.diurnal.target import TargetCatch
from analysis.diurnal.years import YearsTest
from analysis.errors import InputError

# Beyond this share of a year's catches, those of unknown size leave its index clearly too low.
_MANY_UNKNOWN = 0.1


@dataclass(frozen=True, kw_only=True)
class YearIndex:
    """One year's mean catch per effort, from `hauls` hauls, and the `total` in the strata that they cover.

    `catch_ratio` is the one that `adjusted` uses. `single` are the strata with one haul, and `missing`
    those that have hauls in other years only. The year covers `area_share` of the survey's area, and is
    `partial` if that is clearly less than usual. `positive` hauls caught any. The `unknown` ones are left
    out: the `unsized` among them caught an unknown amount, and the others were not recording the species.
    """

    year: int
    hauls: int
    unadjusted: Estimate
    adjusted: Estimate | None
    total: Estimate | None
    total_adjusted: Estimate | None
    catch_ratio: float
    single: tuple[str, ...]
    missing: tuple[str, ...]
    area_share: float
    partial: bool
    positive: int
    unknown: int
    unsized: int

    @property
    def cv(self) -> float:
        """The standard error over the estimate: of the total, or else of the mean."""
        estimate = self.total or self.unadjusted
        return estimate.se / estimate.value if estimate.value > 0 else math.nan

    @property
    def too_low(self) -> bool:
        """Whether many catches are of unknown size. They are left out, while every zero stays."""
        return self.unsized > _MANY_UNKNOWN * (self.positive + self.unsized)


@dataclass(frozen=True, eq=False, kw_only=True)
class SurveyIndex:
    """The index of each year, and what is needed to judge it.

    `own_ratios` counts the years adjusted with their own catch ratio. `unplaced` are the lines in `file`
    of hauls with no stratum or area. `unknown` counts the hauls with no known catch, and `unweighed` are
    the years that have no index by weight, as most of their catches were not weighed.

    There are totals unless they have a `lack`, and `swept` then says how the area swept was found. The
    strata that all years share are `shared_share` of the area. If the index keeps to them, `unshared` are
    the lines of the hauls elsewhere. `no_cycle` is that of the tidy hauls.
    """

    years: tuple[YearIndex, ...]
    stratified: bool
    seasons: int
    to_night: bool
    own_ratios: int
    fit: FitSummary | None
    unknown: int
    unweighed: tuple[int, ...]
    balance: Balance | None
    file: str
    unplaced: Indices
    catch_unit: str
    amount: Amount
    lack: Lack | None
    swept: str
    shared_share: float
    shared_strata: bool
    unshared: Indices
    no_cycle: str

    @property
    def unit(self) -> str:
        """The unit of the mean catch per effort, such as `kg per km`."""
        return f"{self.amount.unit} {self.catch_unit}"

    @property
    def has_totals(self) -> bool:
        """Whether any year has a total."""
        return any(one.total for one in self.years)


def survey_index(
    target: TargetCatch, test: YearsTest, options: AdjustmentOptions, *, shared_strata: bool = False
) -> tuple[SurveyIndex, Floats]:
    """Compute the index, and the factor `exp(-D·g)` that adjusts each haul of `target.everything`.

    One Poisson `D` serves all years, unless they clearly differ and `options` allows each its own.
    """
    data, catches, to_night = target.data, target.everything, options.adjust_to == "midnight"
    hauls, outcome = data.hauls.iloc[catches.rows], target.fit()
    fit = outcome if isinstance(outcome, DiurnalFit) else None
    g = replace(fit.shape, raised=to_night).g(fit.shape.axis(catches)) if fit else np.zeros(len(catches))
    pooled, own = _usable(fit_poisson(catches, g)), {}
    if test.years_differ and not options.pooled:
        tested = ((year, rows) for year, rows in catches.year_slices().items() if year in test.thinned)
        own = {
            year: one for year, rows in tested if (one := _usable(fit_poisson(catches.where(rows), g[rows])))
        }

    names, stratum = hauls["stratum"].cat.categories, hauls["stratum"].cat.codes.to_numpy(np.intp)
    area, amount = hauls["area"].to_numpy(), target.amounts
    placed = (stratum >= 0) & (area > 0)
    unknown = data.hauls["year"].drop(catches.rows).value_counts()
    unsized = data.hauls["year"].drop(np.union1d(catches.rows, data.unrecorded)).value_counts()
    positive = pd.Series(catches.year[amount > 0]).value_counts()
    mostly_unknown = sorted(year for year in unsized.index if unsized[year] > positive.get(year, 0))
    unweighed = mostly_unknown if data.amount.by_weight else []
    indexed = placed & ~np.isin(catches.year, unweighed)
    coverage = Coverage(data.strata, catches.year[indexed], stratum[indexed].astype(np.intp))
    shared_strata = shared_strata and data.stratified and bool(indexed.any())
    used = indexed & coverage.shared[stratum] if shared_strata else indexed
    if shared_strata and not used.any():
        raise InputError(
            "No stratum has hauls in every year. Choose fewer years, or use all strata.",
            setting="shared_strata",
        )
    surveyed = np.isin(np.arange(len(names)), data.hauls["stratum"].cat.codes[data.hauls["area"] > 0])
    surveyed &= coverage.shared if shared_strata else True
    swept = data.swept.areas[catches.rows] if isinstance(data.swept, SweptArea) else None

    years, factor = [], np.full(len(catches), math.nan)
    for year, span in catches.year_slices().items():
        rows, poisson = span.start + np.flatnonzero(used[span]), own.get(year, pooled)
        if poisson:
            factor[span] = np.exp(-poisson.d.value * g[span])
        if not len(rows):
            continue
        pull = (poisson.d, poisson.influence[rows - span.start if year in own else rows]) if poisson else None
        design, sizes = (
            (stratum[rows], area[rows], g[rows], pull),
            np.bincount(stratum[rows], None, len(names)),
        )
        unadjusted, adjusted = _means(amount[rows] / catches.effort[rows], *design)
        total = total_adjusted = None
        if swept is not None and year not in mostly_unknown:
            covered = float((area[rows] / sizes[stratum[rows]]).sum())
            total, total_adjusted = _means(covered * amount[rows] / swept[rows], *design)
        years.append(
            YearIndex(
                year=year,
                hauls=len(rows),
                unadjusted=unadjusted,
                adjusted=adjusted,
                total=total,
                total_adjusted=total_adjusted,
                catch_ratio=math.exp(poisson.d.value * fit.reach) if poisson and fit else math.nan,
                single=tuple(names[sizes == 1]),
                missing=tuple(names[surveyed & (sizes == 0)]),
                area_share=coverage.share(year, sizes > 0) if data.stratified else math.nan,
                partial=data.stratified and not shared_strata and coverage.is_partial(year),
                positive=int(positive.get(year, 0)),
                unknown=int(unknown.get(year, 0)),
                unsized=int(unsized.get(year, 0)),
            )
        )
    lines = hauls["line"].to_numpy()
    index = SurveyIndex(
        years=tuple(years),
        stratified=data.stratified,
        seasons=hauls["season"].nunique(),
        to_night=to_night,
        own_ratios=len(own),
        fit=fit.summary() if fit else None,
        unknown=len(data.hauls) - len(catches),
        unweighed=tuple(unweighed),
        balance=measure_balance(target, fit) if fit else None,
        file=data.file,
        unplaced=lines[~placed],
        catch_unit=data.catch_unit,
        amount=data.amount,
        lack=data.swept if isinstance(data.swept, Lack) else None,
        swept=data.swept.basis if isinstance(data.swept, SweptArea) else "",
        shared_share=coverage.share(years[-1].year, coverage.shared) if years else math.nan,
        shared_strata=shared_strata,
        unshared=lines[indexed & ~used],
        no_cycle=data.no_cycle,
    )
    return index, factor


def _means(
    rate: Floats, stratum: Indices, area: Floats, g: Floats, pull: tuple[Estimate, Floats] | None
) -> tuple[Estimate, Estimate | None]:
    """The stratified mean, and the same adjusted by a `D` with each haul's `pull` on it."""
    plain = stratified_mean(rate, stratum, area).mean
    if pull is None:
        return plain, None
    values = rate * np.exp(-pull[0].value * g)
    slope = stratified_mean(-g * values, stratum, area).mean.value
    return plain, with_error_of_d(stratified_mean(values, stratum, area), slope, *pull)


def _usable(poisson: PoissonFit | None) -> PoissonFit | None:
    return poisson if poisson and is_bounded(poisson.d) else None
