"""How much of a case the scale could barely weigh, or could not weigh at all."""

from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats


class Rounding(NamedTuple):
    """Of `samples` with animals, those with no weight and those of exactly one step of the scale."""

    samples: int
    unweighed: int
    at_resolution: int

    @property
    def share(self) -> float:
        """The share of samples that are unweighed or at the resolution."""
        return (self.unweighed + self.at_resolution) / max(1, self.samples)


def rounding_of(weights: Floats) -> Rounding:
    """Count the samples that were barely weighed or not at all. `weights` are 0 where not weighed.

    The lightest weight is taken as the scale's step if it is repeated and most weights are multiples of it.
    """
    weighed = weights[weights > 0]
    steps = weighed / weighed.min(initial=np.inf)
    whole = np.abs(steps - steps.round()) < 1e-6
    lightest = int(np.sum(steps < 1 + 1e-6))
    on_grid = lightest > 1 and whole.mean() >= 0.8
    return Rounding(len(weights), len(weights) - len(weighed), lightest if on_grid else 0)
