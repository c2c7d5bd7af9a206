"""Is the curve constant, a sinusoid or logistic? Each is tested by its distance from the spline."""

from collections.abc import Mapping

import numpy as np

from analysis.arrays import Floats
from analysis.diurnal.catches import HaulCatches
from analysis.diurnal.fit import SIGNIFICANCE, DiurnalFit, fit_curve
from analysis.diurnal.refit import CandidateBasis, CandidateCurves, refit
from analysis.diurnal.resampling import ResidualSampler, over_batches
from analysis.diurnal.search import at_bounds
from analysis.diurnal.shapes import Shape
from analysis.diurnal.spline import Spline
from analysis.work import QUIETLY, Work, generator

HYPOTHESES = ("constant", "sinusoid", "logistic")


def logistic_null(catches: HaulCatches) -> DiurnalFit:
    """Fit the logistic hypothesis. α is estimated too, and falls back to 2 if it ends at a limit."""
    fit = fit_curve(catches, Shape("logistic", free=("middle", "rate")))
    return fit_curve(catches, Shape("logistic", free=("middle",))) if "rate" in at_bounds(fit.shape) else fit


def null_fits(catches: HaulCatches) -> dict[str, DiurnalFit | None]:
    """Fit each of HYPOTHESES. The constant needs no fit, and is None."""
    return {
        "constant": None,
        "sinusoid": DiurnalFit(catches, Shape("sinusoid")),
        "logistic": logistic_null(catches),
    }


def shape_p(
    spline: Spline, null: DiurnalFit | None, *, replicas: int, seed: int, work: Work = QUIETLY
) -> float:
    """The p-value of a fitted shape, or with None of a constant.

    The smoother is linear, so the spline less the smoothed fit is the spline of the fit's residuals.
    """
    catches, own = spline.catches, len(spline.weights)
    if null is None:
        errors = ResidualSampler(spline.scheme, catches.deviations, catches.day_leverage)
        weights, fitted, basis = spline.weights, np.zeros(len(catches)), None
    else:
        errors = ResidualSampler(spline.scheme, null.residuals, null.leverage)
        basis = CandidateBasis(CandidateCurves(null.shape), catches)
        weights, fitted = np.vstack((spline.weights, basis.centred)), null.d * null.g
        candidates_sums = basis.loadings @ (basis.centred @ spline.weights.T)

    def misfit(sums: Floats) -> Floats:
        if basis is None:
            return sums
        best, (d,) = refit([basis], [sums[:, own:]])
        return sums[:, :own] - d[:, None] * candidates_sums[best]

    observed, signal = weights @ catches.y, weights @ fitted
    name = "constant" if null is None else null.shape.kind

    def share_beyond(batch: int, size: int, work: Work) -> Floats:
        noise = errors.projected(weights, size, generator(seed, name, spline.scheme, batch), work)
        sums = np.vstack((observed, signal + noise))
        scores = _scores(spline, sums[:, :own], misfit(sums))
        return np.mean(scores[1:] >= scores[0] - 1e-12, keepdims=True)

    return (round(over_batches(share_beyond, replicas, work)[0] * replicas) + 1) / (replicas + 1)


def _scores(spline: Spline, sums: Floats, misfits: Floats) -> Floats:
    """How far from the hypothesis the data (the first row) and each replica lie.

    GCV picks a rough spline just when noise looks like a cycle, so at the data's own penalty the data
    seem unusually far. A calibrated row is therefore judged at the penalty that GCV picks for it, against
    all replicas with that penalty held fixed. Cube roots are near normal, so the scores compare.
    """
    if spline.scheme == "published":
        return spline.distance(misfits, spline.penalty)
    roots = np.cbrt([spline.distance(misfits, penalty) for penalty in spline.penalties]).T
    scores = (roots - roots[1:].mean(axis=0)) / np.maximum(roots[1:].std(axis=0), 1e-100)
    return scores[np.arange(len(sums)), spline.gcv(sums, spline.penalties).argmin(axis=1)]


def simplest_shape(p: Mapping[str, float]) -> str | None:
    """The first hypothesis that is not rejected."""
    return next((name for name in HYPOTHESES if p[name] > SIGNIFICANCE), None)
