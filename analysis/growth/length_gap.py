"""The difference in length at one age between the two sites that differ most clearly."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from analysis.arrays import Floats
from analysis.design.estimate import Estimate
from analysis.growth.fitting import SiteFits
from analysis.growth.scatter import ScatterModel, robust_covariance

# Only so many of the longest and of the shortest sites are paired, as all pairs of thousands would be slow.
_CANDIDATES = 30


@dataclass(frozen=True)
class LengthGap:
    """How much `longer` exceeds `shorter` at an `age`. The 95% limits hold for every pair of `sites`."""

    longer: str
    shorter: str
    age: float
    difference: Estimate
    sites: int


def clearest_gap(fits: SiteFits, scatter: ScatterModel, age: float, among: set[str]) -> LengthGap | None:
    """Compare the named sites by Welch's t with Šidák's correction, or None if no two have an error.

    The correction keeps the interval honest for a pair that was picked for being far apart.
    """

    def length(theta: Floats) -> Floats:
        return fits.length_at(theta, np.full((1, len(fits.data.sites)), age))

    lengths = length(fits.theta)[0]
    errors = fits.standard_error(length, robust_covariance(fits, scatter))[0]
    usable = np.flatnonzero(np.isin(fits.data.sites, list(among)) & (errors > 0) & np.isfinite(errors))
    if len(usable) < 2:
        return None
    longest = usable[np.argsort(2 * errors[usable] - lengths[usable])[:_CANDIDATES]]
    shortest = usable[np.argsort(2 * errors[usable] + lengths[usable])[:_CANDIDATES]]
    long, short = (places.ravel() for places in np.meshgrid(longest, shortest))
    long, short = long[long != short], short[long != short]
    variances, df = errors**2, fits.degrees_of_freedom(length)
    total = variances[long] + variances[short]
    welch = total**2 / (variances[long] ** 2 / df[long] + variances[short] ** 2 / df[short])
    level = 0.95 ** (2 / (len(usable) * (len(usable) - 1)))
    gaps, margins = lengths[long] - lengths[short], stdtrit(welch, (1 + level) / 2) * np.sqrt(total)
    best = int(np.argmax(gaps - margins if (gaps > margins).any() else gaps / margins))
    gap, margin, names = float(gaps[best]), float(margins[best]), fits.data.sites
    difference = Estimate(gap, gap - margin, gap + margin)
    return LengthGap(names[long[best]], names[short[best]], age, difference, len(usable))
