"""A curve for each site and one for all, with the headline."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.growth.animals import Animals
from analysis.growth.checks import fit_checks
from analysis.growth.curve_data import CurveOptions, curve_data
from analysis.growth.diagnostics import FitDiagnostics, diagnose
from analysis.growth.drawing import ages_to_draw, animal_points, by_site_and_age, observed_ages
from analysis.growth.estimates import fits_table
from analysis.growth.fitting import SiteFits, fit_sites
from analysis.growth.kimura import EVERYTHING, kimura_tests
from analysis.growth.scatter import ScatterModel, confidence_band, prediction_band, scatter_of
from analysis.growth.settings import RateForm
from analysis.growth.verdicts import GrowthFindings, headline
from analysis.results import HEADLINE, Result
from analysis.work import Work


@dataclass(frozen=True, kw_only=True)
class FitOptions(CurveOptions):
    """The curve, and the further form in which its rate is reported."""

    form: RateForm


@dataclass(frozen=True, eq=False, kw_only=True)
class FittedCurves:
    """Each site's curve and the pooled one.

    `curves` has each `site`'s `length`, `prediction_low` and `prediction_high` by `age`, and whether that
    age is `observed`. `points` is from `animal_points`. `counts` has the animals of each site, and
    `all_sites` is that of `Animals`.
    """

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
    tests = kimura_tests(fits, scatter, most_shared=0)
    own = slice(-1 if animals.grouping else None)
    return FittedCurves(
        findings=GrowthFindings(
            animals=animals.summary,
            curve=options.curve,
            table=table,
            at_one_age=_at_one_age(fits, scatter, animals),
            p_one_curve=tests.loc[tests["common"] == EVERYTHING, "p_calibrated"].astype(float).max(),
        ),
        diagnostics=diagnose(fits, scatter, table["linf_high"].to_numpy()),
        curves=by_site_and_age(fits, ages, length=length, prediction_low=low, prediction_high=high),
        points=animal_points(fits, animals),
        counts=dict(zip(fits.data.sites[own], fits.data.n[own].tolist(), strict=True)),
        all_sites=animals.all_sites,
    )


def report_fits(fitted: FittedCurves) -> Result:
    """The table `fits`, the headline and the checklist."""
    findings = fitted.findings
    return Result(
        tables={"fits": findings.table},
        verdicts={HEADLINE: headline(findings)},
        checks=fit_checks(fitted.diagnostics, findings.animals),
        units=findings.animals.units,
    )


def _at_one_age(fits: SiteFits, scatter: ScatterModel, animals: Animals) -> pd.DataFrame:
    """Lengths at an old age that the sites share. Unlike L∞, they need no extrapolation."""
    if animals.recaptures is not None:
        return pd.DataFrame(columns=["site", "age", "length", "low", "high"])
    youngest, oldest = observed_ages(fits)
    choices = np.quantile(animals.rows["age"], [0.9, 0.8, 0.7, 0.6, 0.5], method="lower")
    choices = np.array([float(f"{age:.2g}") if age % 1 else age for age in choices])[:, None]
    covering = fits.ok & (youngest <= choices) & (choices <= oldest)
    ages = choices[[covering.sum(axis=1).argmax()]] + np.zeros(len(oldest))
    length, low, high = confidence_band(fits, scatter, ages)
    frame = by_site_and_age(fits, ages, length=length, low=low, high=high)
    return frame[frame["observed"]].drop(columns="observed").reset_index(drop=True)
