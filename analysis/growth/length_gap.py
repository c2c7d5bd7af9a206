"""The difference in length at one age between the two sites that differ most clearly."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from analysis.design.estimate import Estimate
from analysis.growth.length_at_age import MixedLengths
from analysis.growth.years import year_allowance

# Only so many of the longest and of the shortest sites are paired, as all pairs of thousands would be slow.
_CANDIDATES = 30
# Where the years move a gap by less than so many standard errors, the one that the curves show is quoted.
_SLIGHT = 0.5


@dataclass(frozen=True)
class LengthGap:
    """How much `longer` exceeds `shorter` at an `age`. The 95% limits hold for every pair of `sites`.

    `drawn` is the gap between the curves, which differs from it where the years matter. `by_value` is the
    `difference` within each value.
    """

    longer: str
    shorter: str
    age: float
    difference: Estimate
    sites: int
    drawn: float
    by_value: Mapping[str, float]


def clearest_gap(at: MixedLengths) -> LengthGap | None:
    """Compare the sites at the one age by Welch's t with Šidák's correction; None if no two have an error.

    The correction keeps the interval honest for a pair that was picked for being far apart. The sites' errors
    are taken as independent, which errs on the wide side for sexes from the same hauls.
    """
    groups, drawn, variances, df = at.groups, at.length[0], at.variance[0], at.df[0]
    usable = np.intersect1d(
        groups.site_of[groups.chosen],
        np.flatnonzero(at.observed[0] & (variances > 0) & np.isfinite(variances)),
    )
    if len(usable) < 2:
        return None
    years = year_allowance(groups.fits, groups.site_of, groups.chosen, groups.years, drawn, variances)
    lengths, errors = drawn + years.shift, np.sqrt(variances + years.variance)
    longest = usable[np.argsort(2 * errors[usable] - lengths[usable])[:_CANDIDATES]]
    shortest = usable[np.argsort(2 * errors[usable] + lengths[usable])[:_CANDIDATES]]
    long, short = (places.ravel() for places in np.meshgrid(longest, shortest))
    long, short = long[long != short], short[long != short]
    own, yearly = variances[long] + variances[short], years.variance[long] + years.variance[short]
    spread = variances[long] ** 2 / df[long] + variances[short] ** 2 / df[short] + yearly**2 / years.df
    welch = (own + yearly) ** 2 / spread
    errors = np.sqrt(own + yearly + np.square(years.loadings[long] - years.loadings[short]).sum(axis=1))
    level = 0.95 ** (2 / (len(usable) * (len(usable) - 1)))
    gaps, margins = lengths[long] - lengths[short], stdtrit(welch, (1 + level) / 2) * errors
    best = int(np.argmax(gaps - margins if (gaps > margins).any() else gaps / margins))
    one, other, gap, margin = long[best], short[best], float(gaps[best]), float(margins[best])
    shown = float(drawn[one] - drawn[other])
    quoted = shown if shown > 0 and abs(shown - gap) < _SLIGHT * errors[best] else gap
    return LengthGap(
        longer=groups.sites[one],
        shorter=groups.sites[other],
        age=float(at.ages[0]),
        difference=Estimate(quoted, gap - margin, gap + margin),
        sites=len(usable),
        drawn=shown,
        by_value=dict(
            zip(at.values, (at.each[0, one] - at.each[0, other] + quoted - shown).tolist(), strict=True)
        ),
    )
