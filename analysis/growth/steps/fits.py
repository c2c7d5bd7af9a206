"""A curve for each site and one for all, with the headline."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from analysis.growth.animals import Animals
from analysis.growth.checks import fit_checks
from analysis.growth.curve_data import CurveOptions, curve_data
from analysis.growth.diagnostics import FitDiagnostics, diagnose
from analysis.growth.drawing import ages_to_draw, animal_points, by_site_and_age
from analysis.growth.estimates import fits_table
from analysis.growth.findings import GrowthFindings, findings_of
from analysis.growth.fitting import fit_sites
from analysis.growth.scatter import prediction_band, scatter_of
from analysis.growth.settings import RateForm
from analysis.growth.verdicts import headline
from analysis.results import HEADLINE, Result
from analysis.work import Work


@dataclass(frozen=True, kw_only=True)
class FitOptions(CurveOptions):
    """The curve, and the further form in which its rate is reported."""

    form: RateForm


@dataclass(frozen=True, eq=False, kw_only=True)
class FittedCurves:
    """Each site's curve and the pooled one.

    `table` is the public `fits`.
    `curves` has each `site`'s `length`, `prediction_low` and `prediction_high` by `age`, and whether that
    age is `observed`. `points` is from `animal_points`. `counts` has the animals of each site, and
    `all_sites` is that of `Animals`.
    """

    table: pd.DataFrame
    findings: GrowthFindings
    diagnostics: FitDiagnostics
    curves: pd.DataFrame
    points: pd.DataFrame
    counts: Mapping[str, int]
    all_sites: tuple[str, ...]


def fit_curves(animals: Animals, options: FitOptions, work: Work) -> FittedCurves:
    """Fit the curves, examine them, and test whether one would serve for all sites."""
    fits = fit_sites(curve_data(animals, options))
    scatter, table, ages = scatter_of(fits), fits_table(fits, options.form), ages_to_draw(fits)
    length, low, high = prediction_band(fits, scatter, ages)
    findings = findings_of(fits, scatter, table, animals, options.curve)
    own = slice(-1 if animals.grouping else None)
    return FittedCurves(
        table=table,
        findings=findings,
        diagnostics=diagnose(fits, scatter, findings.sites["linf_high"].to_numpy()),
        curves=by_site_and_age(fits, ages, length=length, prediction_low=low, prediction_high=high),
        points=animal_points(fits, animals),
        counts=dict(zip(fits.data.sites[own], fits.data.n[own].tolist(), strict=True)),
        all_sites=animals.all_sites,
    )


def report_fits(fitted: FittedCurves) -> Result:
    """The table `fits`, the headline and the checklist."""
    findings = fitted.findings
    return Result(
        tables={"fits": fitted.table},
        verdicts={HEADLINE: headline(findings)},
        checks=fit_checks(fitted.diagnostics, findings.animals),
        units=findings.animals.units,
    )
