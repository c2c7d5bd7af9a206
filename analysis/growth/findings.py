"""The numbers behind the headline, each with the interval that holds for these data."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.growth.animals import Animals, AnimalsSummary
from analysis.growth.diagnostics import beyond_the_data, lacks_ages, old_off_curve, scatter_trend
from analysis.growth.estimates import BOOTSTRAP, SCALED_PROFILE
from analysis.growth.fitting import SiteFits
from analysis.growth.kimura import EVERYTHING, subgroup_tests
from analysis.growth.length_at_age import COLUMNS, MixedLengths, at_an_old_age
from analysis.growth.length_gap import LengthGap, clearest_gap
from analysis.growth.profile import profile_limits
from analysis.growth.scatter import ScatterModel, robust_covariance
from analysis.growth.settings import CurveName
from analysis.growth.subgroups import Subgroups
from analysis.growth.within_effects import WithinEffects, within_effects
from analysis.growth.years import YearUse
from analysis.wording import natural_key


@dataclass(frozen=True, eq=False, kw_only=True)
class WithinFindings:
    """Sites compared within the values of a `column`, which so many animals have `unknown`.

    `curves` is as `GrowthFindings.sites`, with each curve's value `within`, and whether it is `compared`.
    """

    column: str
    curves: pd.DataFrame
    unknown: int
    effects: WithinEffects | None

    @property
    def values(self) -> list[str]:
        """The values within which sites are compared."""
        return sorted(set(self.curves.loc[self.curves["compared"], "within"]), key=natural_key)


@dataclass(frozen=True, eq=False, kw_only=True)
class GrowthFindings:
    """What the headline says.

    `sites` is the table `fits` with each site's distinct `ages` and `clusters`, whether it `lacks_ages`
    for a curve, whether L∞ is `extrapolated`, and whether the curve `misfits_old` animals. Its limits are
    replaced where plain profile limits would not hold, and `interval` names them. `at_one_age` has the
    `site`, `age`, `length`, `low` and `high` of each curve at an old age that the sites share, and `gap` the
    clearest difference among those. `p_one_curve` is NaN where sites cannot be compared. The sites `apart`
    share no year with the others.
    """

    animals: AnimalsSummary
    curve: CurveName
    sites: pd.DataFrame
    at_one_age: pd.DataFrame
    gap: LengthGap | None
    p_one_curve: float
    years: YearUse
    apart: tuple[str, ...]
    within: WithinFindings | None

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
    groups: Subgroups,
    of_groups: pd.DataFrame,
    animals: Animals,
    curve: CurveName,
    bootstrap: pd.DataFrame | None = None,
) -> GrowthFindings:
    """Gather the headline's numbers, given the `fits_table` of the sites and that of their subgroups.

    `bootstrap` is the table of that name, once it has run.
    """
    sites = with_doubts(fits, scatter, table, bootstrap)
    tests, comparing = subgroup_tests(groups, most_shared=0), len(sites) > 2
    # Where no sites are compared, the headline is about the one curve of all their animals.
    quoted = groups if comparing or not animals.within else Subgroups.of_sites(fits, scatter)
    at = None
    if animals.recaptures is None:
        at = at_an_old_age(quoted, animals.rows["age"], whole=animals.design.season is not None)
    return GrowthFindings(
        animals=animals.summary,
        curve=curve,
        sites=sites,
        at_one_age=at.frame(at.observed) if at else pd.DataFrame(columns=COLUMNS),
        gap=clearest_gap(at) if at else None,
        p_one_curve=tests.loc[tests["common"] == EVERYTHING, "p_calibrated"].astype(float).max(),
        years=groups.years,
        apart=groups.apart,
        within=_within(groups, of_groups, animals, at) if comparing and animals.within else None,
    )


def _within(
    groups: Subgroups, table: pd.DataFrame, animals: Animals, at: MixedLengths | None
) -> WithinFindings:
    curves = with_doubts(groups.fits, groups.scatter, table)
    return WithinFindings(
        column=str(animals.within),
        curves=groups.labelled(curves).assign(compared=groups.chosen),
        unknown=int(animals.fitted_rows["within"].isna().sum()),
        effects=within_effects(at) if at else None,
    )


def with_doubts(
    fits: SiteFits, scatter: ScatterModel, table: pd.DataFrame, bootstrap: pd.DataFrame | None = None
) -> pd.DataFrame:
    """`GrowthFindings.sites`, from the table `fits` and, once it has run, the table `bootstrap`."""
    sites = table.assign(
        ages=fits.data.cells.sizes,
        lacks_ages=lacks_ages(fits),
        clusters=fits.data.clusters,
        extrapolated=beyond_the_data(fits),
        misfits_old=old_off_curve(fits),
    )
    if not profile_fails(fits, scatter):
        return sites
    return sites.assign(
        **_robust_limits(fits, scatter, "linf", bootstrap),
        **_robust_limits(fits, scatter, "k", bootstrap),
        interval=SCALED_PROFILE if bootstrap is None else BOOTSTRAP,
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
