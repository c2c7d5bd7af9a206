"""Newton's method for the variance parameters of the linearised model.

SciPy's minimisers ask for one point at a time and stop at saddles, and a variance of zero is always
a stationary point of a Cholesky factor.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats
from analysis.growth.hierarchical.linearised import ProfiledLikelihood

Profiler = Callable[[Floats], ProfiledLikelihood]

DIFFERENCE = 1e-6
ROUNDING = 1e-9
FLAT = 1e-6
NEAR = 1e-3
HALVINGS = 12


@dataclass(frozen=True, eq=False)
class Minimum:
    """The lowest point found. `gain` is how far the last step lowered the deviance."""

    theta: Floats
    likelihood: ProfiledLikelihood
    gain: float

    @property
    def deviance(self) -> float:
        """−2 ln L at this point."""
        return float(self.likelihood.deviance[0])


def minimise(profile: Profiler, theta: Floats, steps: int) -> Minimum:
    """Minimise the deviance from `theta` in up to `steps` steps, stopping once a step gains little."""
    for _ in range(steps):
        reached = _step(profile, theta)
        theta = reached.theta
        if reached.gain < NEAR:
            break
    return reached


def _step(profile: Profiler, theta: Floats) -> Minimum:
    size = np.maximum(1, np.abs(theta))
    nearby = profile(np.vstack([theta, theta + np.diag(DIFFERENCE * size)]))
    deviance, gradient = nearby.deviance[0], nearby.gradient[0] * size
    hessian = (nearby.gradient[1:] * size - gradient) / DIFFERENCE
    if not np.isfinite(hessian).all() or not np.isfinite(deviance):
        raise np.linalg.LinAlgError("the likelihood is not finite")
    curvature, axes = np.linalg.eigh((hessian + hessian.T) / 2)
    slope = gradient @ axes
    moves = np.clip(-slope / np.maximum(np.abs(curvature), FLAT), -1, 1)
    directions = [axes @ moves]
    if curvature[0] < -10 * NEAR and -slope @ moves < 10 * NEAR:
        directions.insert(0, axes[:, 0] * np.copysign(0.25, moves[0]) + directions[0])
    for direction in directions:
        for halving in range(HALVINGS):
            tried = theta + direction * size / 2**halving
            likelihood = profile(tried[None])
            gain = float(deviance - likelihood.deviance[0])
            if np.isfinite(gain) and gain > -ROUNDING:
                return Minimum(tried, likelihood, gain)
    return Minimum(theta, profile(theta[None]), 0.0)
