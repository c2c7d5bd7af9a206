"""95% profile limits for L∞, k and t0: the values at which the refitted RSS just fails a t test."""

from collections.abc import Callable

import numpy as np

from analysis.arrays import Floats, Indices
from analysis.growth.family import FARTHEST, FASTEST
from analysis.growth.fitting import SiteFits, estimates_of, fit_holding

_MOST_ROUNDS = 40
# A t0 this many times the range of ages below the estimate is as good as no limit.
_EARLIEST = 100


def profile_limits(fits: SiteFits, name: str, covariance: Floats | None = None) -> Floats:
    """Find each site's 95% limits of "linf", "k" or "t0", as (2, site). An open end is 0 or infinite.

    Given a truer `covariance` than that of least squares, the RSS may rise further by the ratio of the two
    variances. The limits then keep the profile's lopsided shape, and take their width from that covariance.
    """

    def parameter(theta: Floats) -> Floats:
        return estimates_of(fits.data.family, theta, fits.data.cells)[name]

    standard_errors, cutoffs = fits.standard_error(parameter, fits.covariance()), fits.critical_t(parameter)
    if covariance is not None:
        # Where k has no estimate it has no variance either, and the other parameters' ratio serves.
        with np.errstate(all="ignore"):
            ratio = fits.standard_error(parameter, covariance) / standard_errors
            overall = np.einsum("sii->s", covariance) / np.einsum("sii->s", fits.covariance())
        cutoffs = cutoffs * np.where(np.isfinite(ratio), ratio, np.sqrt(overall)).clip(min=1e-6)
    limits = np.full((2, len(fits.rss)), np.nan)
    fitted = np.flatnonzero(fits.ok & fits.has_errors & ~(fits.already_grown & (name == "t0")))
    if not len(fitted):
        return limits
    family, sites = fits.data.family, np.tile(fitted, 2)
    cells, estimate = fits.data.cells.take(sites), fits.estimates[name][sites]
    downward = np.arange(len(sites)) < len(fitted)
    # The profile is nearly straight in 1/L∞, where no upper limit is simply zero.
    if name == "linf":
        centre = family.length_scale / estimate
        edge = np.where(downward, 1e3, 1 / FARTHEST)
    elif name == "t0":
        centre = estimate / family.age_scale
        edge = np.where(downward, centre - _EARLIEST * cells.span, cells.origin + 0.9 * cells.span)
    else:
        centre = estimate * family.age_scale
        edge = np.where(downward, 0, FASTEST / cells.first_step / cells.span)
    theta, latest = fits.theta[:, sites], fits.theta[:, sites]
    cutoff = cutoffs[sites]
    allowed = cutoff**2 * fits.rss[sites] / fits.df[sites]

    def strain(distance: Floats, which: Indices) -> Floats:
        """The profile t statistic as a share of its cutoff."""
        place = centre[which] + np.sign(edge - centre)[which] * distance
        part, values = cells.take(which), (-np.log(place) if name == "linf" else place)[None]
        found = fit_holding(family, part, (name,), values, [theta[:, which], latest[:, which]])
        with np.errstate(all="ignore"):
            latest[:, which] = family.to_theta(found.parameters, part, (name,))
        return np.sqrt(np.maximum(found.rss - fits.rss[sites][which], 0) / allowed[which])

    guess = np.nan_to_num(cutoff * standard_errors[sites] / estimate, nan=0.3).clip(1e-12, 1) * centre
    if name == "t0":
        guess = np.nan_to_num(cutoff * standard_errors[sites] / family.age_scale, nan=1).clip(
            1e-12, cells.span
        )
    distance = _first_crossing(strain, guess, np.abs(edge - centre))
    place = centre + np.sign(edge - centre) * np.minimum(distance, np.abs(edge - centre))
    if name == "t0":
        found, lowest = place * family.age_scale, -np.inf
    else:
        found, lowest = family.length_scale / place if name == "linf" else place / family.age_scale, 0.0
    is_open = np.isinf(distance) | ((name == "k") & ~downward & (fits.already_grown[sites]))
    limits[:, fitted] = np.where(is_open, np.where(downward, lowest, np.inf), found).reshape(2, -1)
    return limits


def _first_crossing(function: Callable[[Floats, Indices], Floats], guess: Floats, farthest: Floats) -> Floats:
    """Where each of many functions that start at 0 reaches 1, or infinity if not by `farthest`.

    Secant steps, kept inside a bracket once there is one.
    """
    inside, outside = np.zeros(len(guess)), np.full(len(guess), np.inf)
    previous, previous_value = np.zeros(len(guess)), np.zeros(len(guess))
    place, active = np.minimum(guess, farthest), np.arange(len(guess))
    for _ in range(_MOST_ROUNDS):
        here = place[active]
        value = function(here, active)
        inside[active] = np.where(value < 1, here, inside[active])
        outside[active] = np.where(value < 1, outside[active], here)
        low, high = inside[active], outside[active]
        with np.errstate(all="ignore"):
            secant = here + (1 - value) * (here - previous[active]) / (value - previous_value[active])
        trusted = (secant > low) & (secant < np.minimum(high, 4 * here))
        following = np.where(trusted, secant, np.where(np.isinf(high), 4 * here, (low + high) / 2))
        previous[active], previous_value[active] = here, value
        never = (value < 1) & (here >= farthest[active])
        close = np.abs(value - 1) < 1e-4
        following = np.where(close & ~trusted, here, np.minimum(following, farthest[active]))
        place[active] = np.where(never, np.inf, following)
        active = active[~(never | close | (high - low < 1e-7 * low))]
        if not len(active):
            break
    return place
