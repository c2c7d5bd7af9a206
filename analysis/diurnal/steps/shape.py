"""The spline with its bands, and the tests of the three shapes against it."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats
from analysis.diurnal.estimability import Obstacle, obstacle_in
from analysis.diurnal.grids import GriddedBands, curve_grid, with_gaps
from analysis.diurnal.hauls import TidyHauls
from analysis.diurnal.options import ResamplingOptions
from analysis.diurnal.resampling import SCHEMES
from analysis.diurnal.shape_tests import null_fits, shape_p, simplest_shape
from analysis.diurnal.spline import Spline, bootstrap_spline
from analysis.diurnal.steps.curve import CycleFitOptions
from analysis.diurnal.target import TargetCatch, select_target
from analysis.diurnal.years import YearsTest, compare_years
from analysis.work import Work

_LEAST_DF = 15


@dataclass(frozen=True, kw_only=True)
class ShapeOptions(CycleFitOptions):
    """What the shape tests read."""

    bootstrap: ResamplingOptions
    skip_years: tuple[str, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class ShapeComparison:
    """The spline beside the parametric shapes, and each hypothesis's p-value by both schemes.

    The curves are log catch relative to noon at the solar hours `bands.x`.
    """

    p: dict[str, float]
    p_published: dict[str, float]
    spline: Floats
    spline_published: Floats
    bands: GriddedBands
    parametric: dict[str, Floats]

    @property
    def simplest(self) -> str | None:
        """The first hypothesis that the calibrated test does not reject."""
        return simplest_shape(self.p)


@dataclass(frozen=True, eq=False)
class ShapeRecord:
    """The shape tests or the obstacle to them, and the year test, which shares their public table."""

    outcome: ShapeComparison | Obstacle
    years_test: YearsTest


def compute_shape(data: TidyHauls, options: ShapeOptions, work: Work) -> ShapeRecord:
    """Test the shapes for the chosen catches."""
    target = select_target(data, options.model, options.lengths)
    years_test = compare_years(target.everything, target.yearly(), options.skip_years)
    return ShapeRecord(compare_shapes(target, options.bootstrap, work), years_test)


def obstacle_to_spline(target: TargetCatch) -> Obstacle | None:
    """Find what rules out a spline, which needs more hauls than a curve does."""
    kept = target.kept()
    too_few = Obstacle("too few hauls for a spline") if kept.df < _LEAST_DF else None
    return obstacle_in(target.everything, kept) or too_few


def compare_shapes(
    target: TargetCatch, bootstrap: ResamplingOptions, work: Work
) -> ShapeComparison | Obstacle:
    """Fit the spline, and test a constant, the sinusoid and the logistic against it."""
    catches, replicas, seed = target.kept(), bootstrap.replicas, bootstrap.seed
    if obstacle := obstacle_to_spline(target):
        return obstacle
    nulls, (t, x, near) = null_fits(catches), curve_grid(catches)
    parts = (work.part(i / 8, (i + 1) / 8) for i in range(8))
    splines = [Spline(catches, scheme) for scheme in SCHEMES]
    p, p_published = (
        {
            name: shape_p(spline, null, replicas=replicas, seed=seed, work=next(parts))
            for name, null in nulls.items()
        }
        for spline in splines
    )
    calibrated, published = (
        bootstrap_spline(spline, t[~np.isnan(near)], replicas=replicas, seed=seed, work=next(parts))
        for spline in splines
    )
    return ShapeComparison(
        p=p,
        p_published=p_published,
        spline=splines[0](t) * near,
        spline_published=splines[1](t) * near,
        bands=GriddedBands(t, *(with_gaps(band, near) for band in (*calibrated, published[0]))),
        parametric={name: fit.d * fit.shape.g(x) * near for name, fit in nulls.items() if fit},
    )
