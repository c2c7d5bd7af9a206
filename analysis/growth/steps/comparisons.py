"""The tests of which parameters the sites share."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.arrays import Mask
from analysis.growth.animals import POOLED, Animals, AnimalsSummary
from analysis.growth.curve_data import LEAST_CLUSTERS, CurveOptions, curve_data
from analysis.growth.diagnostics import FEW_CLUSTERS
from analysis.growth.fitting import fit_sites
from analysis.growth.kimura import EVERYTHING, subgroup_tests
from analysis.growth.like_with_like import SIGNIFICANCE
from analysis.growth.scatter import scatter_of
from analysis.growth.sharing import lacks_bend
from analysis.growth.subgroups import subgroups_of
from analysis.growth.wording import SYMBOLS, subject_of, value_names
from analysis.growth.years import YearUse
from analysis.results import Check, Result, Verdict
from analysis.wording import listed, p_statement
from analysis.work import Work


@dataclass(frozen=True, eq=False, kw_only=True)
class SiteComparison:
    """The table of `subgroup_tests`, with the sites that it leaves out or that weaken it."""

    animals: AnimalsSummary
    tests: pd.DataFrame
    years: YearUse
    without_curve: tuple[str, ...]
    without_clusters: tuple[str, ...]
    fewest_clusters: int
    without_asymptote: tuple[str, ...]
    without_bend: tuple[str, ...]


def compare_sites(animals: Animals, options: CurveOptions, work: Work) -> SiteComparison:
    """Test each parameter, each pair and the whole curve for being common to the sites."""
    sites = fit_sites(curve_data(animals, options))
    groups = subgroups_of(animals, options, sites, scatter_of(sites))
    fits, data, tested = groups.fits, groups.fits.data, groups.chosen
    wanted = (np.array(groups.sites) != POOLED)[groups.site_of] & (groups.shares[groups.value_of] > 0)
    values, labels = value_names(groups.values, animals.within), value_names(groups.sites, animals.grouping)

    def names(curves: Mask) -> tuple[str, ...]:
        return tuple(
            labels[groups.sites[site]] + f" ({values[groups.values[value]]})" * bool(animals.within)
            for site, value in zip(groups.site_of[curves], groups.value_of[curves], strict=True)
        )

    return SiteComparison(
        animals=animals.summary,
        tests=subgroup_tests(groups, work=work),
        years=groups.years,
        without_curve=names(wanted & ~fits.converged),
        without_clusters=names(wanted & fits.converged & (data.clusters < LEAST_CLUSTERS)),
        fewest_clusters=int(data.clusters[tested].min(initial=len(data.values))),
        without_asymptote=names(tested & ~fits.ok),
        without_bend=names(tested & lacks_bend(data.family, fits.theta, data.cells)),
    )


def report_comparison(found: SiteComparison) -> Result:
    """The table and verdict `comparisons`, and checks on the tests."""
    return Result(
        tables={"comparisons": found.tests},
        verdicts={"comparisons": _verdict(found)},
        checks=_checks(found) if len(found.tests) else {},
    )


def _verdict(found: SiteComparison) -> Verdict:
    p, grouping = found.tests.set_index("common")["p_calibrated"].dropna(), found.animals.grouping
    clusters = found.animals.design.clusters
    if found.years is YearUse.CONFOUNDED:
        return Verdict(
            "There is no test: these data cannot tell place from year.",
            "No two groups were sampled in the same year, and none in two.",
        )
    if EVERYTHING not in p and clusters and found.without_clusters:
        return Verdict(
            f"There is no test: that takes two groups, each with a curve and at least {LEAST_CLUSTERS} "
            f"{clusters.plural}.",
            f"With fewer, a difference by {grouping} cannot be told from that between any two "
            f"{clusters.plural}.",
        )
    if EVERYTHING not in p:
        return Verdict("There is nothing to test: that takes two groups, each with a curve and some scatter.")
    whose = f" of {subject_of(found.animals, [])}" * bool(found.animals.filters)
    within = f", within {found.animals.within}" * bool(found.animals.within)
    single = p[p.index.isin(list(SYMBOLS))]
    detail = "; ".join(
        f"common {SYMBOLS.get(name, 'curve')}: {p_statement(p[name])}" for name in (EVERYTHING, *single.index)
    )
    differing = [SYMBOLS[name] for name in single.index[single < SIGNIFICANCE]]
    if p[EVERYTHING] >= SIGNIFICANCE:
        sentence = f"The data do not show that growth{whose} differs by {grouping}{within}."
        if clusters and found.fewest_clusters < FEW_CLUSTERS:
            fewest = f"{found.fewest_clusters} {clusters.plural}"
            detail += f". With as few as {fewest} in a group, the test has little power"
    elif differing:
        sentence = f"The curves{whose} differ by {grouping}{within}, in {listed(differing)}."
    else:
        sentence = (
            f"The curves{whose} differ by {grouping}{within}, but the data cannot say in which parameter."
        )
    return Verdict(sentence, f"{detail[0].upper()}{detail[1:]}.")


def _checks(found: SiteComparison) -> dict[str, Check]:
    checks = {}
    if thin := found.without_curve:
        checks["not_compared"] = Check("warning", f"The tests leave out {listed(thin)}, with no curve alone.")
    if (clusters := found.animals.design.clusters) and found.without_clusters:
        checks["not_compared_hauls"] = Check(
            "warning",
            f"The tests leave out {listed(found.without_clusters)}, with under {LEAST_CLUSTERS} "
            f"{clusters.plural}.",
        )
    if straight := found.without_asymptote:
        checks["compared_without_asymptote"] = Check(
            "warning",
            f"The tests include {listed(straight)} with a curve that does not level off, which in itself "
            "counts against a common L∞.",
        )
    if unbent := found.without_bend:
        checks["several_minima"] = Check(
            "warning",
            f"The ages sampled in {listed(unbent)} show little of the curve's bend, so a fit with shared "
            "parameters can settle in several places. If the search missed the best, p is too small: treat "
            "a borderline difference in one or two parameters with care. The test of one curve holds.",
        )
    if len(unsolved := found.tests.loc[found.tests["chi2"].isna(), "common"]):
        shared = (
            " with ".join(SYMBOLS.get(name, "curve") for name in common.split("+")) for common in unsolved
        )
        checks["untested"] = Check(
            "warning",
            f"There is no test of a common {listed(shared)}: no finite shared value was found to fit best. "
            "The groups may lack an asymptote, or the curve may have too many parameters for them.",
        )
    return checks
