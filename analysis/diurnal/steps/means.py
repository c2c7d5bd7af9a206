"""The yearly means with their bootstrap intervals, and whether adjusting pays for absolute density."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.diurnal.adjustment import Adjustment
from analysis.diurnal.balance import Balance, measure_balance
from analysis.diurnal.diagnostics import top_share
from analysis.diurnal.fit import SIGNIFICANCE, DiurnalFit
from analysis.diurnal.hauls import TidyHauls
from analysis.diurnal.means import ESTIMATORS, MeansBootstrap, mse_ratio
from analysis.diurnal.options import AdjustmentOptions, CycleOptions
from analysis.diurnal.resampling import SCHEMES
from analysis.diurnal.settings import FREE
from analysis.diurnal.steps.curve import BandOptions, GroupCurve, group_curve
from analysis.diurnal.target import select_target
from analysis.work import Work


@dataclass(frozen=True, kw_only=True)
class MeansOptions(BandOptions):
    """What the bootstrap of the yearly means reads."""

    adjustment: AdjustmentOptions


@dataclass(frozen=True, eq=False, kw_only=True)
class YearlyMeans:
    """The means of the hauls that the zero strategy keeps, with 90% limits by both schemes.

    `log_scale` has a row for each year and estimator, and `raw_scale` a row a year. Day hauls begin at
    the solar hour `dawn`. `top_share` is that of the median year.
    """

    log_scale: pd.DataFrame
    raw_scale: pd.DataFrame
    dawn: float
    top_share: float


@dataclass(frozen=True, eq=False)
class MeansRecord:
    """The curve of all years, and the yearly means; None if the zero strategy keeps no haul."""

    curve: GroupCurve
    balance: Balance | None
    to_night: bool
    means: YearlyMeans | None
    no_cycle: str = ""


def compute_means(data: TidyHauls, options: MeansOptions, work: Work) -> MeansRecord:
    """Bootstrap each year's mean catch, unadjusted and adjusted (Hjellvik et al. 2002)."""
    target = select_target(data, options.model, options.lengths)
    fit, yearly = target.fit(), target.yearly()
    curve = group_curve(target, fit, data.species)
    balance = measure_balance(target, fit) if isinstance(fit, DiurnalFit) else None
    adjustment, to_night = (
        target.adjustment(yearly, options.adjustment),
        options.adjustment.adjust_to == "midnight",
    )
    if data.untimed or not adjustment.years:
        return MeansRecord(curve, balance, to_night, None)
    dawn = _dawn(adjustment, options.model)
    log_scale, raw_scale = _bootstrap(adjustment, dawn, options, work)
    clear = [one.year for one in yearly.years if one.fit and one.fit.amplitude.p < SIGNIFICANCE]
    if adjustment.pooled:
        clear = raw_scale["year"].tolist() if isinstance(fit, DiurnalFit) and fit.is_clear else []
    raw_scale["pays"] = (raw_scale["mse_ratio"] > 1) & raw_scale["year"].isin(clear)
    share = float(np.median([top_share(one.catches.y) for one in adjustment.years]))
    means = YearlyMeans(log_scale=log_scale, raw_scale=raw_scale, dawn=dawn, top_share=share)
    return MeansRecord(curve, balance, to_night, means, data.no_cycle)


def _bootstrap(
    adjustment: Adjustment, dawn: float, options: MeansOptions, work: Work
) -> tuple[pd.DataFrame, pd.DataFrame]:
    years, replicas = [one.year for one in adjustment.years], options.bootstrap.replicas
    means = pd.DataFrame({"year": np.repeat(years, len(ESTIMATORS)), "estimator": ESTIMATORS * len(years)})
    series = pd.DataFrame(
        [(one.year, one.d, one.raw_mean, one.raw_mean_adjusted) for one in adjustment.years],
        columns=["year", "d", "mean", "mean_adjusted"],
    )
    for i, scheme in enumerate(SCHEMES):
        part, suffix = work.part(i / 2, (i + 1) / 2), "" if scheme == "calibrated" else "_published"
        bootstrap = MeansBootstrap(
            adjustment, scheme, dawn=dawn, seed=options.bootstrap.seed, apart=options.apart
        )
        means["value"] = bootstrap.values().ravel()
        limits = bootstrap.intervals(replicas, part.part(0, 0.2))
        means[f"low{suffix}"], means[f"high{suffix}"] = limits[:, 0].ravel(), limits[:, 1].ravel()
        margins, variances = bootstrap.raw_spread(replicas, part.part(0.2, 1)).transpose(1, 2, 0)
        for name, margin in zip(("mean", "mean_adjusted"), margins, strict=True):
            series[f"{name}_low{suffix}"] = (series[name] - margin).clip(lower=0)
            series[f"{name}_high{suffix}"] = series[name] + margin
        series[f"mse_ratio{suffix}"] = mse_ratio(*series[["mean", "mean_adjusted"]].to_numpy().T, *variances)
    return means, series


def _dawn(adjustment: Adjustment, model: CycleOptions) -> float:
    """β. The other curves have none, so their day begins at a β that the user fixed, or at 6."""
    if adjustment.shape.kind == "logistic":
        return adjustment.shape.middle
    return 6.0 if model.beta == FREE else float(model.beta)
