"""Whether the sexes differ within sites, and whether the gap between sites depends on the sex.

Both are judged at one age. "Sex" stands for whichever column the sites are compared within.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc, stdtr, stdtrit

from analysis.arrays import Floats
from analysis.design.estimate import LEVEL, Estimate
from analysis.growth.length_at_age import MixedLengths


@dataclass(frozen=True)
class WithinEffects:
    """At an `age`, how much the value `longer` exceeds `shorter`, averaged over so many `sites`.

    `p_interaction` tests that the values' lengths are in the same proportion at every site.
    """

    age: float
    longer: str
    shorter: str
    difference: Estimate
    sites: int
    p_interaction: float


def within_effects(at: MixedLengths) -> WithinEffects | None:
    """Compare the values over the sites that have all of them at the one age; None without two of each."""
    groups, variances = at.groups, np.einsum("svv->sv", at.covariance[0])
    sound = (at.each_observed[0] & (at.each[0] > 0) & (variances > 0) & np.isfinite(variances)).all(axis=1)
    sites = np.intersect1d(groups.site_of[groups.chosen], np.flatnonzero(sound))
    if len(sites) < 2 or len(at.values) < 2:
        return None
    lengths, covariance, df = at.each[0, sites], at.covariance[0, sites], at.each_df[0, sites].min(axis=1)
    animals = np.bincount(groups.site_of, groups.fits.data.n * groups.chosen)[sites]
    shares = animals / animals.sum()
    means = shares @ lengths
    long, short = np.argsort(means)[[-1, 0]]
    parts = shares**2 * (
        covariance[:, long, long] + covariance[:, short, short] - 2 * covariance[:, long, short]
    )
    gap, error, welch = (
        means[long] - means[short],
        np.sqrt(parts.sum()),
        parts.sum() ** 2 / (parts**2 / df).sum(),
    )
    # Šidák's correction, since of three or more values the two farthest apart are shown.
    pairs = len(means) * (len(means) - 1) / 2
    margin = stdtrit(welch, (1 + LEVEL ** (1 / pairs)) / 2) * error
    p = 1 - (1 - 2 * stdtr(welch, -gap / error)) ** pairs
    return WithinEffects(
        age=float(at.ages[0]),
        longer=at.values[long],
        shorter=at.values[short],
        difference=Estimate(*map(float, (gap, gap - margin, gap + margin, p))),
        sites=len(sites),
        p_interaction=_same_ratios(lengths, covariance, df),
    )


def _same_ratios(lengths: Floats, covariance: Floats, df: Floats) -> float:
    """Johansen's (1980) form of Welch's test, on each site's log ratios between successive values."""
    contrasts = np.diff(np.eye(lengths.shape[1]), axis=0)
    ratios, slopes = np.log(lengths) @ contrasts.T, contrasts / lengths[:, None]
    weights = np.linalg.pinv(slopes @ covariance @ slopes.mT, hermitian=True)
    shares = np.linalg.pinv(weights.sum(axis=0), hermitian=True) @ weights
    off = ratios - np.einsum("sij,sj->i", shares, ratios)
    rest, q = np.eye(len(contrasts)) - shares, ratios.size - len(contrasts)
    a = ((np.einsum("sij,sji->s", rest, rest) + np.einsum("sii->s", rest) ** 2) / df).sum() / 2
    statistic = np.einsum("si,sij,sj->", off, weights, off) / (q + 2 * a - 6 * a / (q + 2))
    return float(fdtrc(q, q * (q + 2) / (3 * a), statistic))
