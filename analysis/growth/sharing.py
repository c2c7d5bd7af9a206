"""Fit the sites with some parameters shared, and the rest each site's own."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats, Mask
from analysis.growth.cells import AgeCells
from analysis.growth.family import FARTHEST, PLACES, RATE, CurveFamily, Held
from analysis.growth.fitting import estimates_of, fit_holding
from analysis.growth.least_squares import damped_solve, normal_equations

_MOST_STEPS = 60
_ROUNDING = 1e-20
_SAME_RSS = 1e-3
_FAR_STARTS = 2
# At this k per step of age, over 85% of what the youngest have still to grow is done in two steps.
_LEVEL_RATE = 1.0
# How long before the youngest age a shared t0 may lie, as shares of the oldest age.
_T0_LEADS = np.array([0.002, 0.03, 0.1, 0.3, 1, 4])


@dataclass(frozen=True, eq=False)
class SharedFit:
    """Curves with shared parameters. `parameters` has those in their places, as `to_theta` takes them."""

    rss: float
    theta: Floats
    parameters: Floats


def fit_sharing(family: CurveFamily, cells: AgeCells, held: Held, like: list[Floats]) -> SharedFit | None:
    """Fit one curve a site, with the `held` parameters common to all (Kimura 1980).

    `like` are values of `theta` to start from, each (4, site), the sites' own fits first. The result is
    None where no finite shared value fits best.
    """

    def refit(values: Floats, *nearby: Floats) -> SharedFit:
        found = fit_holding(family, cells, held, values[:, None], [*nearby, *like])
        with np.errstate(all="ignore"):
            return SharedFit(
                found.rss.sum(), family.to_theta(found.parameters, cells, held), found.parameters
            )

    values = [found for theta in like if (found := _values(family, theta, cells, held)).size]
    if not values:
        return None
    starts = [min((refit(np.median(each, axis=1)) for each in values), key=lambda fit: fit.rss)]
    if "linf" in held:
        # A second minimum may lie at the largest L∞, with the smaller sites rising slowly towards it.
        starts.append(refit(values[0][:, values[0][0].argmax()]))
    if lacks_bend(family, like[0], cells).any():
        far = map(refit, _far_values(cells, held, values[0]))
        starts += sorted(far, key=lambda fit: fit.rss)[:_FAR_STARTS]
    ends = [_descend(family, cells, held, start, refit) for start in starts]
    # A search that is still falling shows that a higher minimum is not the best fit.
    best, settled = min(ends, key=lambda end: end[0].rss * (1 if end[1] else 1 + _SAME_RSS))
    return best if settled else None


def lacks_bend(family: CurveFamily, theta: Floats, cells: AgeCells) -> Mask:
    """Sites that are level by their third age, or never level off. Shared fits then have several minima."""
    with np.errstate(invalid="ignore"):
        level = theta[RATE] * cells.first_step > _LEVEL_RATE
    return level | np.isinf(estimates_of(family, theta, cells)["linf"])


def _far_values(cells: AgeCells, held: Held, own: Floats) -> Iterator[Floats]:
    """The sites' median values, with one parameter at a time moved to an extreme."""
    for position, name in enumerate(held):
        extremes = [own[position].min(), own[position].max()]
        if name == "t0":
            extremes += list(cells.origin.min() - _T0_LEADS)
        if name == "linf":
            extremes.append(own[position].max() + 1)
        for extreme in extremes:
            values = np.median(own, axis=1)
            values[position] = extreme
            yield values


def _descend(
    family: CurveFamily, cells: AgeCells, held: Held, fit: SharedFit, refit: Callable[..., SharedFit]
) -> tuple[SharedFit, bool]:
    """Gauss-Newton on the shared parameters, refitting every site at each step; and whether it settled."""
    for _ in range(_MOST_STEPS):
        values = fit.parameters[[PLACES[name] for name in held], 0]
        if not np.isfinite(fit.rss) or ("linf" in held and values[0] > np.log(FARTHEST)):
            return fit, False
        step, gain = _shared_step(family, cells, held, fit.parameters)
        if gain <= 1e-8 * fit.rss + _ROUNDING:
            return fit, True
        best = refit(values + step, fit.theta)
        # A model that is plainly false leaves large residuals, and the step is then too long or too short.
        share = float(np.clip(1 / max(2 - (fit.rss - best.rss) / gain, 0.25), 0.1, 4))
        while share > 1e-4 and (abs(share - 1) > 0.2 or best.rss >= fit.rss):
            best = min(best, refit(values + share * step, fit.theta), key=lambda tried: tried.rss)
            share = share / 4 if best.rss >= fit.rss else 1
        if best.rss >= fit.rss * (1 - 1e-9):
            return fit, True
        fit = best
    return fit, False


def _values(family: CurveFamily, theta: Floats, cells: AgeCells, held: Held) -> Floats:
    """The held parameters of each site that has them, as `CurveFamily.to_theta` takes them."""
    found = estimates_of(family, theta, cells)
    with np.errstate(all="ignore"):
        scaled = {
            "linf": np.log(found["linf"] / family.length_scale),
            "k": found["k"] * family.age_scale,
            "t0": found.get("t0", np.nan) / family.age_scale,
            "b": np.log(found.get("b", np.nan)),
        }
    values = np.array([scaled[name] for name in held])
    return values[:, np.isfinite(values).all(axis=0) & (np.isfinite(found["linf"]) | (held == ("k",)))]


def _shared_step(
    family: CurveFamily, cells: AgeCells, held: Held, parameters: Floats
) -> tuple[Floats, float]:
    """The step once each site's own parameters are eliminated, and the fall in RSS that it promises."""
    shared = [PLACES[name] for name in held]
    own = [place for place in family.free if place not in shared]
    products, gradient = normal_equations(family.model(held), parameters, cells, shared + own)
    low, high = family.bounds(cells, held)
    moving = np.ones_like(gradient)
    moving[:, len(shared) :] = ((parameters > low) & (parameters < high))[own].T
    products, gradient = products * moving[:, None] * moving[:, :, None], gradient * moving
    first, rest = slice(len(shared)), slice(len(shared), None)
    carried = damped_solve(products[:, rest, rest], products[:, rest, first]).transpose(0, 2, 1)
    reduced = (products[:, first, first] - carried @ products[:, rest, first]).sum(axis=0)
    pull = (gradient[:, first, None] - carried @ gradient[:, rest, None]).sum(axis=0)
    step = np.linalg.lstsq(reduced, pull[:, 0])[0]
    return step / max(1, np.abs(step / (1 + np.abs(parameters[shared, 0]))).max()), float(step @ pull[:, 0])
