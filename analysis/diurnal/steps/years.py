"""Each year's `D`, their differences, and each haul's adjusted catch."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.diurnal.adjustment import Adjustment
from analysis.diurnal.hauls import TidyHauls
from analysis.diurnal.options import AdjustmentOptions
from analysis.diurnal.shapes import Shape
from analysis.diurnal.steps.curve import CycleFitOptions
from analysis.diurnal.steps.index import SurveyIndex, survey_index
from analysis.diurnal.target import TargetCatch, select_target
from analysis.diurnal.years import YearFit, YearsTest, compare_years
from analysis.work import Work

_COLUMNS = (
    *("year", "n", "days", "d", "d_se", "d_low", "d_high", "d_low_published", "d_high_published"),
    *("mean", "mean_adjusted", "catchability_ratio", "mean_depth", "status", "tested"),
    *("d_thinned", "d_thinned_low", "d_thinned_high"),
)


@dataclass(frozen=True, kw_only=True)
class YearsOptions(CycleFitOptions):
    """What the yearly fits read."""

    adjustment: AdjustmentOptions
    skip_years: tuple[str, ...]
    shared_strata: bool


@dataclass(frozen=True)
class YearlyRegression:
    """The least-squares line of yearly `D` on the column `against`: `mean_depth`, or `mean` of `y`."""

    against: str
    slope: float
    intercept: float
    r2: float


@dataclass(frozen=True, eq=False, kw_only=True)
class YearsRecord:
    """The yearly fits (a row a year) at their shared `shape`, the adjusted catches and the index."""

    years: pd.DataFrame
    shape: Shape
    test: YearsTest
    regressions: tuple[YearlyRegression, ...]
    adjusted: pd.DataFrame
    index: SurveyIndex
    pooled: bool


def compute_years(data: TidyHauls, options: YearsOptions, work: Work) -> YearsRecord:
    """Fit a `D` for each year, test whether they differ, and adjust every haul and the index."""
    target = select_target(data, options.model, options.lengths)
    yearly = target.yearly()
    adjustment, tested = target.adjustment(yearly, options.adjustment), yearly.tested(options.skip_years)
    depth = data.hauls["depth"].to_numpy()
    rows = {one.year: year_row(one, depth) | {"tested": one.year in tested} for one in yearly.years}
    for adjusted in adjustment.years:
        rows[adjusted.year] |= {
            "mean_adjusted": adjusted.y_adjusted.mean(),
            "catchability_ratio": adjusted.catchability_ratio,
        }
    test = compare_years(target.everything, yearly, options.skip_years)
    for year, d in test.thinned.items():
        low, high = d.interval
        rows[year] |= {"d_thinned": d.value, "d_thinned_low": low, "d_thinned_high": high}
    index, ratio_factor = survey_index(target, test, options.adjustment, shared_strata=options.shared_strata)
    years = pd.DataFrame(list(rows.values()), columns=_COLUMNS).astype({"tested": bool})
    return YearsRecord(
        years=years,
        shape=yearly.shape,
        test=test,
        regressions=_regressions(years[years["tested"]]),
        adjusted=_adjusted_catches(target, adjustment, ratio_factor),
        index=index,
        pooled=options.adjustment.pooled,
    )


def year_row(one: YearFit, depth: Floats) -> dict[str, object]:
    """Lay out one year's fit as a row. `depth` has an element for each row of the table of hauls."""
    catches, fit = one.catches, one.fit
    row: dict[str, object] = {
        "year": one.year,
        "n": len(catches),
        "days": len(catches.days),
        "status": one.status,
    }
    depths = depth[catches.rows][~np.isnan(depth[catches.rows])]
    row["mean"] = catches.y.mean() if len(catches) else math.nan
    row["mean_depth"] = depths.mean() if len(depths) else math.nan
    if fit:
        row |= {"d": fit.d, "d_se": fit.d_se}
        row["d_low"], row["d_high"] = fit.amplitude.interval
        row["d_low_published"], row["d_high_published"] = fit.published.interval
    return row


def _regressions(years: pd.DataFrame) -> tuple[YearlyRegression, ...]:
    lines = []
    for against in ("mean_depth", "mean"):
        x, d = years[[against, "d"]].dropna().to_numpy(dtype=float).T
        if len(x) >= 3 and np.ptp(x) > 1e-9 and np.ptp(d) > 1e-9:
            slope, intercept = np.polyfit(x, d, 1)
            lines.append(YearlyRegression(against, slope, intercept, np.corrcoef(x, d)[0, 1] ** 2))
    return tuple(lines)


def _adjusted_catches(target: TargetCatch, adjustment: Adjustment, ratio_factor: Floats) -> pd.DataFrame:
    """Every haul with a known catch, whether or not the zero strategy kept it for the fit."""
    catches, hauls, keys = target.everything, target.data.hauls, target.data.keys
    d = pd.Series({one.year: one.d for one in adjustment.years}, dtype=float).reindex(catches.year).to_numpy()
    if adjustment.pooled:
        d = np.full(len(catches), adjustment.years[0].d)
    fitted = np.zeros(len(hauls), dtype=bool)
    for one in adjustment.years:
        fitted[one.catches.rows] = True
    shift = -d * adjustment.shape.g(adjustment.shape.axis(catches))
    factor = np.exp(np.minimum(shift, 300))
    measure: str = target.data.amount.measure
    columns = {
        "line": hauls["line"].to_numpy()[catches.rows],
        "year": catches.year,
        "solar_date": np.datetime_as_string(hauls["date"].to_numpy()[catches.rows], unit="D"),
        "solar_time": catches.t,
        "sun_altitude": catches.altitude,
        "effort": hauls["effort"].to_numpy()[catches.rows],
        "in_fit": fitted[catches.rows],
        "d": d,
        "factor": factor,
        measure: target.amounts,
        f"{measure}_adjusted": target.amounts * factor,
        "y": catches.y,
        "y_adjusted": catches.y + shift,
        "ratio_factor": ratio_factor,
        f"{measure}_ratio_adjusted": target.amounts * ratio_factor,
    }
    keys = keys.iloc[catches.rows].reset_index(drop=True)
    keys = keys.rename(columns=lambda name: f"{name} (file)" if name in columns else name)
    return pd.concat([keys, pd.DataFrame(columns)], axis=1).sort_values(
        "line", kind="stable", ignore_index=True
    )
