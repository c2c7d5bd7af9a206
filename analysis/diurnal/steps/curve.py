"""The one curve for all years, at once; then its bootstrap bands."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.arrays import Floats, Indices, Mask
from analysis.design.estimate import Estimate
from analysis.diurnal.amounts import Amount
from analysis.diurnal.balance import Balance, measure_balance
from analysis.diurnal.bands import bootstrap_curve
from analysis.diurnal.catch_ratio import is_bounded, log_catch_ratio
from analysis.diurnal.catches import HaulCatches
from analysis.diurnal.diagnostics import CycleDiagnostics, diagnose
from analysis.diurnal.estimability import Obstacle
from analysis.diurnal.fit import DiurnalFit, FitSummary
from analysis.diurnal.grids import GriddedBands, GriddedCurve, curve_grid, grid_curve, with_gaps
from analysis.diurnal.hauls import WORKING_HOURS, Lack, TidyHauls
from analysis.diurnal.lengths import LengthGroup
from analysis.diurnal.options import CycleOptions, ResamplingOptions
from analysis.diurnal.resampling import SCHEMES
from analysis.diurnal.settings import Strategy
from analysis.diurnal.solar_time import from_midnight
from analysis.diurnal.target import TargetCatch, select_target
from analysis.settings import StepOptions
from analysis.work import Work


@dataclass(frozen=True, kw_only=True)
class CycleFitOptions(StepOptions):
    """What the fit of the curve reads."""

    model: CycleOptions
    lengths: str | None


@dataclass(frozen=True, kw_only=True)
class BandOptions(CycleFitOptions):
    """What the bootstrap of the curve reads."""

    bootstrap: ResamplingOptions
    apart: bool


@dataclass(frozen=True, eq=False, kw_only=True)
class GroupCurve:
    """The curve of one species and length group, or the obstacle to it.

    Of the `hauls` with a known count, `positive` caught any, and `caught` is their total. The zero
    strategy keeps `n` hauls on `days` days. `log_ratio` is the log of the catch ratio, noon over midnight.
    """

    species: str
    group: LengthGroup
    hauls: int
    positive: int
    caught: float
    n: int
    days: int
    outcome: FitSummary | Obstacle
    log_ratio: Estimate | None
    gridded: GriddedCurve | None

    @property
    def fit(self) -> FitSummary | None:
        """The estimates, if there is a curve."""
        return self.outcome if isinstance(self.outcome, FitSummary) else None

    @property
    def quotable_ratio(self) -> Estimate | None:
        """`log_ratio`, unless its interval is boundless or the curve has no night level to speak of."""
        fit, ratio = self.fit, self.log_ratio
        return ratio if fit and ratio and is_bounded(ratio) and not fit.dawn_is_at_a_bound else None


@dataclass(frozen=True, eq=False, kw_only=True)
class FittedHauls:
    """The hauls that the curve rests on, an element each. `relative` is log catch less the noon level."""

    line: Indices
    t: Floats
    altitude: Floats
    count: Floats
    relative: Floats
    residual: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class UnknownHauls:
    """The file's lines of hauls that cannot be used, and whether each lacks its count or its lengths.

    A haul that lacks neither lacks the sun's altitude.
    """

    file: str
    lines: Indices
    lacks_count: Mask
    lacks_lengths: Mask


@dataclass(frozen=True, eq=False, kw_only=True)
class CurveRecord:
    """The chosen catches' curve, with what is needed to judge it and to label its figures.

    `asked` is the length range before it met the file's classes. `day_hauls` and `night_hauls` count the
    hauls in each solar hour, and `dawn` is the hour that parts them best. The fit takes catches in units of
    `one_animal`. `no_cycle` and `untimed` are those of the tidy hauls.
    """

    curve: GroupCurve
    diagnostics: CycleDiagnostics | None
    balance: Balance | None
    points: FittedHauls | None
    asked: LengthGroup
    strategy: Strategy
    unknown: UnknownHauls
    day_hauls: Indices
    night_hauls: Indices
    dawn: float
    within: str
    stratified: bool
    species_listed: int
    catch_unit: str
    depth_unit: str
    clock: str
    clock_in_doubt: bool
    amount: Amount
    one_animal: float
    no_cycle: str
    untimed: Lack | None


@dataclass(frozen=True, eq=False)
class BandRecord:
    """The bootstrap of the curve. It is empty when there is no curve.

    `calibrated` and `published` hold `d`, `contrast` and the free parameters, with each scheme's limits.
    """

    bands: GriddedBands | None = None
    calibrated: tuple[Estimate, ...] = ()
    published: tuple[Estimate, ...] = ()


def compute_curve(data: TidyHauls, options: CycleFitOptions, work: Work) -> CurveRecord:
    """Fit one curve to all years of the chosen catches."""
    target = select_target(data, options.model, options.lengths)
    outcome, everything = target.fit(), target.everything
    fit = outcome if isinstance(outcome, DiurnalFit) else None
    timed = everything.where(~np.isnan(everything.t))
    hour = timed.t.astype(int) % 24
    return CurveRecord(
        curve=group_curve(target, outcome, data.species),
        diagnostics=diagnose(fit, data.hauls) if fit else None,
        balance=measure_balance(target, fit) if fit else None,
        points=_fitted_hauls(fit, data.hauls, target.one_animal) if fit else None,
        asked=LengthGroup.parse(options.lengths),
        strategy=options.model.zeros,
        unknown=_unknown_hauls(target),
        day_hauls=np.bincount(hour[~timed.night], minlength=24),
        night_hauls=np.bincount(hour[timed.night], minlength=24),
        dawn=_dawn(timed),
        within=data.within,
        stratified=data.stratified,
        species_listed=data.species_listed,
        catch_unit=data.catch_unit,
        depth_unit=data.depth_unit,
        clock=data.clock,
        clock_in_doubt=WORKING_HOURS in data.warnings,
        amount=data.amount,
        one_animal=target.one_animal,
        no_cycle=data.no_cycle,
        untimed=data.untimed,
    )


def compute_band(data: TidyHauls, options: BandOptions, work: Work) -> BandRecord:
    """Bootstrap the curve and its parameters, by the calibrated and the published scheme."""
    fit = select_target(data, options.model, options.lengths).fit()
    if isinstance(fit, Obstacle):
        return BandRecord()
    grid, x, near = curve_grid(fit.catches, fit.shape)
    calibrated, published = (
        bootstrap_curve(
            fit,
            x[~np.isnan(near)],
            scheme,
            replicas=options.bootstrap.replicas,
            seed=options.bootstrap.seed,
            apart=options.apart,
            work=work.part(i / 2, (i + 1) / 2),
        )
        for i, scheme in enumerate(SCHEMES)
    )
    estimates: dict[str, float] = {"d": fit.d, "contrast": fit.contrast.value}
    estimates |= {name: getattr(fit.shape, name) for name in fit.shape.free}
    bands = calibrated.pointwise, calibrated.simultaneous, published.pointwise
    return BandRecord(
        GriddedBands(grid, *(with_gaps(band, near) for band in bands)),
        *(
            tuple(Estimate(value, *scheme.parameters[name]) for name, value in estimates.items())
            for scheme in (calibrated, published)
        ),
    )


def group_curve(target: TargetCatch, outcome: DiurnalFit | Obstacle, species: str) -> GroupCurve:
    """Reduce the outcome of `target.fit()` to what tables and figures need."""
    everything, kept = target.everything, target.kept()
    return GroupCurve(
        species=species,
        group=target.group,
        hauls=len(everything),
        positive=int((everything.count > 0).sum()),
        caught=float(target.amounts.sum()),
        n=len(kept),
        days=len(kept.days),
        outcome=outcome.summary() if isinstance(outcome, DiurnalFit) else outcome,
        log_ratio=log_catch_ratio(everything, outcome) if isinstance(outcome, DiurnalFit) else None,
        gridded=grid_curve(outcome) if isinstance(outcome, DiurnalFit) else None,
    )


def _fitted_hauls(fit: DiurnalFit, hauls: pd.DataFrame, one_animal: float) -> FittedHauls:
    compared = fit.catches.compared
    catches = fit.catches.where(compared)
    return FittedHauls(
        line=hauls["line"].to_numpy()[catches.rows],
        t=catches.t,
        altitude=catches.altitude,
        count=catches.count * one_animal,
        relative=fit.relative[compared],
        residual=fit.residuals[compared],
    )


def _dawn(catches: HaulCatches) -> float:
    """The hour before which, and as long after noon, most hauls are night hauls."""
    hours, trials = from_midnight(catches.t), np.arange(3, 9.01, 0.25)
    nights, days = (np.searchsorted(np.sort(hours[side]), trials) for side in (catches.night, ~catches.night))
    right = nights - days
    return float(np.median(trials[right == right.max()]))


def _unknown_hauls(target: TargetCatch) -> UnknownHauls:
    data = target.data
    rows = np.delete(np.arange(len(data.hauls)), target.everything.rows)
    lacks_count, lacks_lengths = (
        np.isnan(data.counts(group)[rows]) if len(rows) else np.zeros(0, dtype=bool)
        for group in (LengthGroup(), target.group)
    )
    lines = data.hauls["line"].to_numpy()[rows]
    return UnknownHauls(file=data.file, lines=lines, lacks_count=lacks_count, lacks_lengths=lacks_lengths)
