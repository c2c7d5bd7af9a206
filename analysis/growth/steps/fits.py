"""A curve for each site and one for all, with the headline."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import pandas as pd

from analysis.growth.animals import Animals
from analysis.growth.checks import fit_checks
from analysis.growth.curve_data import CurveOptions, curve_data
from analysis.growth.diagnostics import FitDiagnostics, diagnose, season_helps
from analysis.growth.drawing import ages_to_draw, animal_points, by_site_and_age
from analysis.growth.estimates import fits_table
from analysis.growth.findings import GrowthFindings, findings_of
from analysis.growth.fitting import SiteFits, fit_sites
from analysis.growth.length_at_age import length_table
from analysis.growth.like_with_like import within_verdicts
from analysis.growth.scatter import ScatterModel, prediction_band, scatter_of
from analysis.growth.settings import RateForm
from analysis.growth.subgroups import Subgroups, subgroups_of
from analysis.growth.verdicts import headline
from analysis.results import HEADLINE, Result
from analysis.work import Work


@dataclass(frozen=True, kw_only=True)
class FitOptions(CurveOptions):
    """The curve, and the further form in which its rate is reported."""

    form: RateForm


@dataclass(frozen=True, eq=False, kw_only=True)
class CurvesWithin:
    """Each site's curve for each value. The frames are those of `FittedCurves`, with the column `within`."""

    table: pd.DataFrame
    curves: pd.DataFrame
    points: pd.DataFrame


@dataclass(frozen=True, eq=False, kw_only=True)
class FittedCurves:
    """Each site's curve and the pooled one.

    `table` is the public `fits`, and `length_at_age` is None for tags.
    `curves` has each `site`'s `length`, `prediction_low` and `prediction_high` by `age`, and whether that
    age is `observed`. `points` is from `animal_points`. `counts` has the animals of each site, and
    `all_sites` is that of `Animals`.
    """

    table: pd.DataFrame
    length_at_age: pd.DataFrame | None
    findings: GrowthFindings
    diagnostics: FitDiagnostics
    curves: pd.DataFrame
    points: pd.DataFrame
    counts: Mapping[str, int]
    all_sites: tuple[str, ...]
    within: CurvesWithin | None


def fit_curves(animals: Animals, options: FitOptions, work: Work) -> FittedCurves:
    """Fit the curves, examine them, and test whether one would serve for all sites."""
    fits = fit_sites(curve_data(animals, options))
    scatter, table = scatter_of(fits), fits_table(fits, options.form)
    groups = subgroups_of(animals, options, fits, scatter)
    of_groups = fits_table(groups.fits, options.form) if animals.within else table
    findings = findings_of(fits, scatter, table, groups, of_groups, animals, options.curve)
    diagnostics = diagnose(fits, scatter, findings.sites["linf_high"].to_numpy())
    own = slice(-1 if animals.grouping else None)
    return FittedCurves(
        table=table,
        length_at_age=length_table(groups) if animals.recaptures is None else None,
        findings=findings,
        diagnostics=replace(diagnostics, season_helps=season_helps(animals, options)),
        curves=_curves(fits, scatter),
        points=animal_points(fits, pooled=animals.grouping is not None),
        counts=dict(zip(fits.data.sites[own], fits.data.n[own].tolist(), strict=True)),
        all_sites=animals.all_sites,
        within=_within(groups, of_groups, animals) if animals.within else None,
    )


def _curves(fits: SiteFits, scatter: ScatterModel) -> pd.DataFrame:
    ages = ages_to_draw(fits)
    length, low, high = prediction_band(fits, scatter, ages)
    return by_site_and_age(fits, ages, length=length, prediction_low=low, prediction_high=high)


def _within(groups: Subgroups, table: pd.DataFrame, animals: Animals) -> CurvesWithin:
    return CurvesWithin(
        table=groups.labelled(table),
        curves=groups.labelled(_curves(groups.fits, groups.scatter)),
        points=groups.labelled(animal_points(groups.fits, pooled=animals.grouping is not None)),
    )


def report_fits(fitted: FittedCurves) -> Result:
    """The tables `fits`, `fits_within` and `length_at_age`, the verdicts and the checklist."""
    findings = fitted.findings
    tables = {
        "fits": fitted.table,
        "fits_within": fitted.within.table if fitted.within else None,
        "length_at_age": fitted.length_at_age,
    }
    return Result(
        tables={name: table for name, table in tables.items() if table is not None},
        verdicts={HEADLINE: headline(findings), **within_verdicts(findings)},
        checks=fit_checks(fitted.diagnostics, findings),
        units=findings.animals.units,
    )
