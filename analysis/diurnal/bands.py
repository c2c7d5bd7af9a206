"""The bootstrap of the fitted curve: its bands, and intervals for its parameters."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats
from analysis.diurnal.fit import LEVEL, Fit
from analysis.diurnal.refit import Candidates, Design, refit
from analysis.diurnal.resampling import Errors, Scheme, envelope, limits, over_batches, tail
from analysis.work import QUIETLY, Work, generator

PARAMETERS = ("d", "contrast", "middle", "rate")


@dataclass(frozen=True)
class Bands:
    """Each is a pair of lower and upper limits."""

    parameters: dict[str, Floats]
    pointwise: Floats
    simultaneous: Floats


def bootstrap_curve(
    fit: Fit,
    x: Floats,
    scheme: Scheme,
    *,
    replicas: int,
    seed: int,
    apart: bool = False,
    level: float = LEVEL,
    work: Work = QUIETLY,
) -> Bands:
    """Bands at `x`, on the shape's axis. Each replica estimates the free parameters again."""
    candidates = Candidates(fit.shape)
    design = Design(candidates, fit.sample)
    errors = Errors(scheme, fit.residuals, fit.leverage, fit.sample.night if apart else None)
    signal, share = design.centred @ (fit.d * fit.g), tail(level, scheme, fit.amplitude.df)

    def summary(batch: int, size: int, work: Work) -> Floats:
        noise = errors.projected(design.centred, size, generator(seed, "curve", scheme, batch), work)
        best, (d,) = refit([design], [signal + noise])
        curves = d[:, None] * candidates.curves(x, best)
        contrast = d * (candidates.curves(fit.shape.ends(fit.x), best) @ [1, -1])
        estimates = np.column_stack((d, contrast, *candidates.parameters[:, best]))
        return np.hstack((limits(estimates, share), limits(curves, share), envelope(curves, share)))

    found = over_batches(summary, replicas, work)
    pointwise, simultaneous = np.split(found[:, len(PARAMETERS) :], 2, axis=1)
    return Bands(dict(zip(PARAMETERS, found.T, strict=False)), pointwise, simultaneous)
