"""The bootstrap of the fitted curve: its bands, and intervals for its parameters."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats
from analysis.design.estimate import LEVEL
from analysis.diurnal.fit import DiurnalFit
from analysis.diurnal.refit import CandidateBasis, CandidateCurves, refit
from analysis.diurnal.resampling import (
    BootstrapScheme,
    ResidualSampler,
    envelope,
    limits,
    over_batches,
    tail_share,
)
from analysis.work import QUIETLY, Work, generator

PARAMETERS = ("d", "contrast", "middle", "rate")


@dataclass(frozen=True)
class CurveBands:
    """Bootstrap limits, lower then upper: shape (2,) for each of PARAMETERS, (2, points) for a band."""

    parameters: dict[str, Floats]
    pointwise: Floats
    simultaneous: Floats


def bootstrap_curve(
    fit: DiurnalFit,
    x: Floats,
    scheme: BootstrapScheme,
    *,
    replicas: int,
    seed: int,
    apart: bool = False,
    level: float = LEVEL,
    work: Work = QUIETLY,
) -> CurveBands:
    """Bootstrap the curve at `x`, on the shape's axis, estimating its free parameters in each replica.

    With `apart`, day and night hauls draw only on their own residuals.
    """
    candidates = CandidateCurves(fit.shape)
    basis = CandidateBasis(candidates, fit.catches)
    errors = ResidualSampler(scheme, fit.residuals, fit.leverage, fit.catches.night if apart else None)
    signal, share = basis.centred @ (fit.d * fit.g), tail_share(level, scheme, fit.amplitude.df)

    def summary(batch: int, size: int, work: Work) -> Floats:
        noise = errors.projected(basis.centred, size, generator(seed, "curve", scheme, batch), work)
        best, (d,) = refit([basis], [signal + noise])
        curves = d[:, None] * candidates.curves(x, best)
        contrast = d * (candidates.curves(fit.shape.ends(fit.x), best) @ [1, -1])
        estimates = np.column_stack((d, contrast, *candidates.parameters[:, best]))
        return np.hstack((limits(estimates, share), limits(curves, share), envelope(curves, share)))

    found = over_batches(summary, replicas, work)
    pointwise, simultaneous = np.split(found[:, len(PARAMETERS) :], 2, axis=1)
    return CurveBands(dict(zip(PARAMETERS, found.T, strict=False)), pointwise, simultaneous)
