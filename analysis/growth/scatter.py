"""How widely animals scatter about their curve, and where a new animal would fall.

Least squares takes the scatter as constant. Bands, bootstraps and ages need it right at each length,
so here the SD is a power of the fitted length, with the power shrunk to zero unless the data show it.
"""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats, Mask
from analysis.growth.fitting import SiteFits, t_quantile

Band = tuple[Floats, Floats, Floats]

_MOST_POWER = 1.5


@dataclass(frozen=True, eq=False)
class ScatterModel:
    """For each site, SD = sigma·(length/typical)^power, with the length kept within `ends`.

    `raw_power` is the estimate before shrinking, and `information` is one over its variance.
    """

    sigma: Floats
    power: Floats
    typical: Floats
    ends: Floats
    raw_power: Floats
    information: Floats
    cell_lengths: Floats
    cell_sd: Floats

    def sd_at(self, lengths: Floats) -> Floats:
        """The SD of animals whose curve has these scaled `lengths`, shaped (…, site)."""
        return self.sigma * (np.clip(lengths, *self.ends) / self.typical) ** self.power

    def common_power(self, sites: Mask) -> tuple[float, float]:
        """One power for these sites, and its z statistic."""
        information = self.information[sites].sum()
        if not information > 0:
            return 0.0, 0.0
        power = float(self.information[sites] @ self.raw_power[sites] / information)
        return power, power * float(np.sqrt(information))


def shrunk(power: Floats | float, z: Floats | float) -> Floats:
    """Shrink a power towards 0 by 1 - 1/z², and to 0 itself where |z| ≤ 1."""
    return power * (1 - 1 / np.maximum(np.square(z), 1))


def scatter_of(fits: SiteFits) -> ScatterModel:
    """Estimate how each site's residual SD changes with fitted length, by maximum likelihood.

    Lengths are in the family's units, and the SD is on the scale of the errors.
    """
    data, cells, n, weights = fits.data, fits.data.cells, fits.data.n, fits.data.weights
    lengths = np.nan_to_num(np.exp(fits.fitted) if data.family.lognormal else fits.fitted)
    longest = np.maximum.reduceat(lengths, cells.starts).clip(min=1e-6)
    lengths = np.maximum(lengths, cells.spread(longest) / 20)
    log_typical = cells.sums(cells.weight * np.log(lengths)) / n
    size = np.log(lengths) - cells.spread(log_typical)
    size_squares = cells.sums(cells.weight * size**2) + 1e-9
    squares = np.nan_to_num(fits.residuals) ** 2 + 1e-40
    cell_squares = np.bincount(data.cell_of, weights * squares)

    # Fisher scoring for normal errors, damped because a few outliers make it overshoot.
    raw = np.zeros(len(n))
    for _ in range(20):
        relative = cell_squares * np.exp(-2 * cells.spread(raw) * size)
        score = cells.sums(relative * size) / cells.sums(relative) * n
        raw = np.clip(raw + np.clip(0.7 * score / (2 * size_squares), -0.4, 0.4), -_MOST_POWER, _MOST_POWER)
    relative = squares * np.exp(-2 * cells.spread(raw) * size)[data.cell_of]
    # Heavy tails make the power less certain than normal theory says.
    tails = np.maximum(
        n * data.site_sums(weights * relative**2) / data.site_sums(weights * relative) ** 2 - 1, 2
    )
    # Unequal weights leave fewer animals in effect (Kish).
    tails *= data.site_sums(weights**2) / n
    information = np.where(fits.converged & ~fits.exact, 4 * size_squares / tails * fits.df / n, 0)
    power = shrunk(raw, raw * np.sqrt(information))
    shape = np.exp(cells.spread(power) * size)
    sigma = np.sqrt(cells.sums(cell_squares / shape**2) / fits.df)
    ends = np.stack([np.minimum.reduceat(lengths, cells.starts), longest])
    return ScatterModel(
        sigma, power, np.exp(log_typical), ends, raw, information, lengths, cells.spread(sigma) * shape
    )


def robust_covariance(fits: SiteFits, scatter: ScatterModel) -> Floats:
    """Each site's covariance, (site, p, p), allowing for the design or else for the change in scatter."""
    return fits.jackknife.covariance if fits.jackknife else fits.covariance(scatter.cell_sd**2)


def prediction_band(fits: SiteFits, scatter: ScatterModel, ages: Floats) -> Band:
    """The curve and the limits that hold 95% of new animals, for `ages` shaped (age, site) or (age, 1)."""
    lengths = fits.length_at(fits.theta, ages)
    error = fits.standard_error(lambda theta: fits.length_at(theta, ages), robust_covariance(fits, scatter))
    t = t_quantile(fits.df)
    # The curve's error is known only as well as the clusters allow.
    error = error if fits.data.simple else error * t_quantile(fits.data.clusters - 1) / t
    return band_of(fits, lengths, t, scatter.sd_at(lengths / fits.data.family.length_scale), error)


def band_of(fits: SiteFits, lengths: Floats, t: Floats, sd: Floats | float, error: Floats) -> Band:
    """Lengths with limits `t` times their scatter `sd` and standard `error` away, on the errors' scale."""
    family = fits.data.family
    with np.errstate(all="ignore"):
        if family.lognormal:
            factor = np.exp(t * np.hypot(sd, error / lengths))
            return lengths, lengths / factor, lengths * factor
        margin = t * np.hypot(sd * family.length_scale, error)
        return lengths, lengths - margin, lengths + margin
