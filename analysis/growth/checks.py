"""What holds and what does not, after fitting a curve to each site."""

import numpy as np
import pandas as pd
from scipy.special import fdtrc, ndtri

from analysis.arrays import Mask
from analysis.growth.animals import POOLED, Animals
from analysis.growth.curves import MOST_POWER
from analysis.growth.drawing import cell_ages, observed_ages
from analysis.growth.family import SHAPE
from analysis.growth.fitting import NO_ASYMPTOTE, NOT_CONVERGED, TOO_FEW, Fits
from analysis.growth.kimura import compared
from analysis.growth.scatter import Scatter
from analysis.growth.sharing import lacks_bend
from analysis.growth.wording import SYMBOLS, measured, named
from analysis.results import Check
from analysis.wording import counted, listed, number, p_statement

SMALL_SAMPLE = 30
_LEAST_FOR_OUTLIERS = 15
_GROWN_SHARE, _YOUNG_SHARE = 0.8, 0.7


def fit_checks(fits: Fits, scatter: Scatter, table: pd.DataFrame, animals: Animals) -> dict[str, Check]:
    checks = {**_pooling(animals), **_by_site(fits, table, animals)}
    own = (compared(fits) if compared(fits).any() else fits.converged) & ~fits.exact
    if own.any():
        found = {
            "scatter": _scatter_with_length(fits, scatter, own),
            "equal_scatter": _scatter_between_sites(fits, scatter, own),
            "shape": _shape(fits, own) if animals.recaptures is None else None,
            "outliers": _outliers(fits, scatter, own, animals),
        }
        checks |= {name: check for name, check in found.items() if check}
    return checks


def _pooling(animals: Animals) -> dict[str, Check]:
    advice = {
        "species": "One curve through several species describes none: choose one, or group by that column.",
        "sex": "The sexes often grow differently: keep one, or group by that column.",
    }
    return {
        f"pooled_{kind}": Check(
            "warning", f"Each curve pools {listed(values)} of column “{column}”. {advice[kind]}"
        )
        for kind, (column, values) in animals.mixed.items()
    }


def _by_site(fits: Fits, table: pd.DataFrame, animals: Animals) -> dict[str, Check]:
    sample, ok, each = fits.sample, fits.ok, len(fits.sample.family.free)
    tagged, sites = animals.recaptures is not None, np.array(sample.sites)
    youngest, oldest = fits.length_at(fits.theta, observed_ages(fits)) / table["linf"].to_numpy()
    unbounded, rising = np.isinf(table["linf_high"].to_numpy()), sample.family.rising(fits.theta)
    faults = {
        "too_few": (
            fits.status == TOO_FEW,
            f"Too few animals in {{}}: this curve needs {each + 2} animals and {each} distinct "
            f"{'lengths or times' if tagged else 'ages'}. They are drawn, and still count in the pooled fit"
            f"{'' if tagged else ' and the hierarchical model'}.",
        ),
        "no_asymptote": (
            (fits.status == NO_ASYMPTOTE) & rising,
            "No asymptote in {}: growth does not slow enough with age to have a limit, so there is no L∞. "
            "The oldest animals are probably missing or under-aged.",
        ),
        "no_growth": (
            (fits.status == NO_ASYMPTOTE) & ~rising,
            "Length does not rise with time in {}, so there is no growth curve. Check that the columns are "
            "the right way round.",
        ),
        "not_converged": (
            fits.status == NOT_CONVERGED,
            "The search found no single best curve for {}, so none is shown. Try a curve with fewer "
            "parameters.",
        ),
        "unbounded": (
            unbounded,
            "L∞ has no upper limit in {}: a curve that never levels off fits nearly as well. Quote lengths "
            "at observed ages, not L∞ or k; older animals would settle it.",
        ),
        "extrapolated": (
            ok & ~unbounded & (oldest < _GROWN_SHARE),
            f"The oldest animals in {{}} reach under {_GROWN_SHARE:.0%} of L∞, so L∞ is an extrapolation "
            "that leans on the choice of curve. Compare lengths at observed ages too.",
        ),
        "already_grown": (
            ok & fits.already_grown,
            "No young animals in {}: growth is over by the second age sampled, so k has a lower limit but no "
            "estimate. Younger animals would give one.",
        ),
        "no_young": (
            ok & ~fits.already_grown & (youngest > _YOUNG_SHARE),
            f"The youngest animals in {{}} are already over {_YOUNG_SHARE:.0%} of L∞, so k and the start of "
            "the curve are poorly known. The gear may miss small animals.",
        ),
        "shape_bound": (
            ok & (np.abs(fits.theta[SHAPE]) >= MOST_POWER),
            f"The Richards shape M stopped at ±{1 / MOST_POWER:g}, the end of its range, in {{}}: the data "
            "do not determine it. Prefer a curve with three parameters.",
        ),
        "small": (
            ok & (sample.n < SMALL_SAMPLE),
            f"Fewer than {SMALL_SAMPLE} animals in {{}}. The intervals allow for that, but a faulty curve or "
            "uneven scatter could go unnoticed.",
        ),
        "exact": (
            ok & fits.exact,
            "Lengths in {} lie exactly on the curve, so there is no scatter to give intervals or tests. They "
            "may be predictions, not measurements.",
        ),
    }
    checks = {
        name: Check("warning" if ok.any() else "failed", text.format(named(sites[where], animals)))
        for name, (where, text) in faults.items()
        if where.any()
    }
    if ok.all() and not {"unbounded", "extrapolated"} & set(checks):
        checks["asymptote"] = Check(
            "ok", "Growth levels off within reach of the data, so L∞ is well bounded."
        )
    return checks


def _scatter_with_length(fits: Fits, scatter: Scatter, sites: Mask) -> Check:
    power, z = scatter.common_power(sites)
    if abs(z) < 2 or abs(power) < 0.1:
        return Check("ok", "The scatter about the curve shows no clear trend with length.")
    lognormal = fits.sample.family.lognormal
    other = ""
    if power < -0.5 if lognormal else power > 0.5:
        other = f" {'Additive' if lognormal else 'Lognormal'} errors may suit these data better."
    return Check(
        "warning",
        f"{'Relative scatter' if lognormal else 'Scatter'} {'grows' if power > 0 else 'shrinks'} with length "
        f"(as length to the power {number(power, 2)}). Standard errors, profile limits and the published "
        f"p-values take it as constant; prefer the bootstrap intervals and calibrated p-values.{other}",
    )


def _scatter_between_sites(fits: Fits, scatter: Scatter, sites: Mask) -> Check | None:
    """Levene's test, on residuals freed of the trend with length."""
    sample, groups = fits.sample, int(sites.sum())
    if groups < 2:
        return None
    trend = scatter.cell_lengths[sample.cell_of] ** scatter.common_power(sites)[0]
    sizes = np.abs(np.nan_to_num(fits.residuals)) / trend * np.sqrt(sample.n / fits.df)[sample.site_of]
    n, means = sample.n[sites], sample.site_sums(sizes) / sample.n
    between = n @ (means[sites] - np.average(means[sites], weights=n)) ** 2 / (groups - 1)
    within = sample.site_sums((sizes - means[sample.site_of]) ** 2)[sites].sum() / (n.sum() - groups)
    ratio = means[sites].max() / means[sites].min()
    if ratio < 1.25 or fdtrc(groups - 1, n.sum() - groups, between / max(within, 1e-300)) >= 0.05:
        return Check("ok", "The groups scatter alike, as the tests between them assume.")
    widest = sample.sites[np.flatnonzero(sites)[means[sites].argmax()]]
    return Check(
        "warning",
        f"The groups scatter unequally: {widest} {number(ratio, 2)} times as much as the tightest. Tests "
        "between groups assume one variance, so treat a borderline p-value with care; each group's own "
        "intervals hold.",
    )


def _shape(fits: Fits, sites: Mask) -> Check | None:
    """The lack-of-fit F test: means at age against the scatter within ages."""
    cells = fits.sample.cells
    misfit_df = int((cells.sizes - len(fits.sample.family.free))[sites].sum())
    pure_df, pure = int((fits.sample.n - cells.sizes)[sites].sum()), cells.within[sites].sum()
    if misfit_df < 1 or pure_df < 10 or pure < 1e-20:
        return None
    p = float(fdtrc(misfit_df, pure_df, max(fits.rss[sites].sum() - pure, 0) / misfit_df / (pure / pure_df)))
    if p >= 0.01:
        return Check("ok", "The curve follows the mean length at each age.")
    return Check(
        "warning",
        f"Mean length at some ages lies off the curve by more than chance ({p_statement(p)}). The curve may "
        "be the wrong shape, or year classes or samples may differ; the intervals are then too narrow. "
        "Compare the other curves and look at the residuals.",
    )


def _outliers(fits: Fits, scatter: Scatter, sites: Mask, animals: Animals) -> Check | None:
    sample, family = fits.sample, fits.sample.family
    # The median is the yardstick, because a wild value inflates the SD that would expose it.
    sizes = pd.Series(np.abs(fits.residuals) / scatter.cell_sd[sample.cell_of])
    sizes /= 1.4826 * sizes.groupby(sample.site_of).transform("median").clip(lower=0.05)
    judged = (sites & (sample.n >= _LEAST_FOR_OUTLIERS))[sample.site_of]
    wild = sizes[judged & (sizes > 3 - ndtri(0.025 / max(1, judged.sum())))]
    if wild.empty:
        return None
    worst = int(wild.idxmax())
    length = (
        np.exp(sample.values[worst]) if family.lognormal else sample.values[worst]
    ) * family.length_scale
    age, site = cell_ages(fits)[sample.cell_of[worst]], sample.sites[sample.site_of[worst]]
    when = f"at age {age:g}" if animals.recaptures is None else f"after {age:g} {animals.units['age']}"
    return Check(
        "warning",
        f"{counted(len(wild), 'animal lies', 'animals lie')} very far from the curve; the farthest is "
        f"{measured(length, animals.units['length'])} {when}{'' if site == POOLED else f' in {site}'}. "
        "Check for a slip in typing, units or ageing. All are fitted.",
    )


def comparison_checks(fits: Fits, tests: pd.DataFrame) -> dict[str, Check]:
    if tests.empty:
        return {}
    sites, checks = np.array(fits.sample.sites), {}
    if len(thin := sites[~compared(fits) & (sites != POOLED)]):
        checks["not_compared"] = Check("warning", f"The tests leave out {listed(thin)}, with no curve alone.")
    if len(straight := sites[compared(fits) & ~fits.ok]):
        checks["compared_without_asymptote"] = Check(
            "warning",
            f"The tests include {listed(straight)} with a curve that does not level off, which in itself "
            "counts against a common L∞.",
        )
    if len(unbent := sites[compared(fits) & lacks_bend(fits.sample.family, fits.theta, fits.sample.cells)]):
        checks["several_minima"] = Check(
            "warning",
            f"The ages sampled in {listed(unbent)} show little of the curve's bend, so a fit with shared "
            "parameters can settle in several places. If the search missed the best, χ² is too large: treat "
            "a borderline difference in one or two parameters with care. The test of one curve holds.",
        )
    if len(unsolved := tests.loc[tests["chi2"].isna(), "common"]):
        shared = (
            " with ".join(SYMBOLS.get(name, "curve") for name in common.split("+")) for common in unsolved
        )
        checks["untested"] = Check(
            "warning",
            f"There is no test of a common {listed(shared)}: no finite shared value was found to fit best. "
            "The groups may lack an asymptote, or the curve may have too many parameters for them.",
        )
    return checks
