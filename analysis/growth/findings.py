"""The numbers behind the headline, each with the interval that holds for these data."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.growth.animals import POOLED, Animals, AnimalsSummary
from analysis.growth.diagnostics import beyond_the_data, lacks_ages, old_off_curve, scatter_trend
from analysis.growth.drawing import by_site_and_age, observed_ages
from analysis.growth.estimates import BOOTSTRAP, SCALED_PROFILE
from analysis.growth.fitting import SiteFits
from analysis.growth.kimura import EVERYTHING, kimura_tests
from analysis.growth.length_gap import LengthGap, clearest_gap
from analysis.growth.profile import profile_limits
from analysis.growth.scatter import ScatterModel, confidence_limits, robust_covariance
from analysis.growth.settings import CurveName


@dataclass(frozen=True, eq=False, kw_only=True)
class GrowthFindings:
    """What the headline says.

    `sites` is the table `fits` with each site's distinct `ages` and `clusters`, whether it `lacks_ages`
    for a curve, whether L∞ is `extrapolated`, and whether the curve `misfits_old` animals. Its limits are
    replaced where plain profile limits would not hold, and `interval` names them. `at_one_age` has the
    `site`, `age`, `length`, `low` and `high` of each curve at an old age that the sites share, and `gap` the
    clearest difference among those. `p_one_curve` is NaN where sites cannot be compared.
    """

    animals: AnimalsSummary
    curve: CurveName
    sites: pd.DataFrame
    at_one_age: pd.DataFrame
    gap: LengthGap | None
    p_one_curve: float

    @property
    def interval(self) -> str:
        """The method of the limits of L∞ and k."""
        return str(self.sites["interval"].iloc[0])


def profile_fails(fits: SiteFits, scatter: ScatterModel) -> bool:
    """Whether a simple sample's scatter changes with length, so that plain profile limits do not hold."""
    trend = scatter_trend(fits, scatter)
    return fits.data.simple and trend is not None and trend.clear


def findings_of(
    fits: SiteFits,
    scatter: ScatterModel,
    table: pd.DataFrame,
    animals: Animals,
    curve: CurveName,
    bootstrap: pd.DataFrame | None = None,
) -> GrowthFindings:
    """Gather the headline's numbers, given the table `fits` and, once it has run, the table `bootstrap`."""
    sites = table.assign(
        ages=fits.data.cells.sizes,
        lacks_ages=lacks_ages(fits),
        clusters=fits.data.clusters,
        extrapolated=beyond_the_data(fits),
        misfits_old=old_off_curve(fits),
    )
    if profile_fails(fits, scatter):
        sites = sites.assign(
            **_robust_limits(fits, scatter, "linf", bootstrap),
            **_robust_limits(fits, scatter, "k", bootstrap),
            interval=SCALED_PROFILE if bootstrap is None else BOOTSTRAP,
        )
    tests = kimura_tests(fits, scatter, most_shared=0)
    lengths = _at_one_age(fits, scatter, animals)
    compared = set(lengths["site"]) - {POOLED}
    return GrowthFindings(
        animals=animals.summary,
        curve=curve,
        sites=sites,
        at_one_age=lengths,
        gap=clearest_gap(fits, scatter, lengths["age"].iloc[0], compared) if len(compared) > 1 else None,
        p_one_curve=tests.loc[tests["common"] == EVERYTHING, "p_calibrated"].astype(float).max(),
    )


def _robust_limits(
    fits: SiteFits, scatter: ScatterModel, name: str, bootstrap: pd.DataFrame | None
) -> dict[str, Floats]:
    """The bootstrap's limits. The scaled profile's stand in until it runs, and for a k with no estimate."""
    columns, limits = [f"{name}_low", f"{name}_high"], np.full((2, len(fits.rss)), np.nan)
    if bootstrap is not None:
        limits = bootstrap.set_index("site")[columns].reindex(fits.data.sites).to_numpy(float).T
    if np.isnan(limits[:, fits.ok]).any():
        profile = profile_limits(fits, name, robust_covariance(fits, scatter))
        limits = np.where(np.isnan(limits), profile, limits)
    return dict(zip(columns, limits, strict=True))


def _at_one_age(fits: SiteFits, scatter: ScatterModel, animals: Animals) -> pd.DataFrame:
    """Lengths at an old age that the sites share. Unlike L∞, they need no extrapolation."""
    if animals.recaptures is not None:
        return pd.DataFrame(columns=["site", "age", "length", "low", "high"])
    youngest, oldest = observed_ages(fits)
    choices = np.quantile(animals.rows["age"], [0.9, 0.8, 0.7, 0.6, 0.5], method="lower")
    if animals.design.season:
        choices = np.where(np.floor(choices) >= max(1, youngest.min()), np.floor(choices), choices)
    choices = np.array([float(f"{age:.2g}") if age % 1 else age for age in choices])[:, None]
    covering = fits.ok & (youngest <= choices) & (choices <= oldest)
    ages = choices[[covering.sum(axis=1).argmax()]] + np.zeros(len(oldest))
    length, low, high = confidence_limits(fits, scatter, ages)
    frame = by_site_and_age(fits, ages, length=length, low=low, high=high)
    return frame[frame["observed"]].drop(columns="observed").reset_index(drop=True)
