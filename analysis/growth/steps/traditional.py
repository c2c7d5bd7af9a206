"""The traditional estimates of each site beside least squares, and the points behind them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from analysis.growth.animals import POOLED, Animals
from analysis.growth.classes import class_width
from analysis.growth.curve_data import CurveOptions, curve_data, tag_data
from analysis.growth.estimates import reported
from analysis.growth.fitting import OK, fit_sites
from analysis.growth.sampling import SamplingDesign
from analysis.growth.traditional import (
    BASSO_KEHR,
    FABENS,
    GULLAND_HOLT,
    LEAST_SQUARES,
    Regression,
    TraditionalEstimate,
    basso_kehr,
    fabens,
    ford_walford,
    gulland_holt,
    successive_means,
)
from analysis.results import Check, OfPaper, Result
from analysis.settings import StepOptions
from analysis.work import Work


@dataclass(frozen=True, kw_only=True)
class TraditionalOptions(StepOptions):
    """Whether t0 is fixed, and the site whose regressions are kept."""

    t0: Literal["free", "0"]
    focus: str | None


@dataclass(frozen=True, eq=False, kw_only=True)
class TraditionalFits:
    """The public table `traditional`, and each method's regression at the site in focus.

    `class_width` is that of the age classes whose means were used, or None for ages as they are.
    """

    table: pd.DataFrame
    regressions: Mapping[str, Regression]
    design: SamplingDesign
    tagged: bool
    class_width: float | None


def fit_traditional(animals: Animals, options: TraditionalOptions, work: Work) -> TraditionalFits:
    """Estimate each site's von Bertalanffy curve by the linearised methods and by least squares."""
    design, animals = animals.design, animals.as_simple_sample()
    fits = fit_sites(curve_data(animals, CurveOptions(curve="vbgf", errors="additive", t0=options.t0)))
    rows = animals.rows if animals.recaptures is None else animals.recaptures
    rows = rows.sort_values(list(rows.columns))
    rows = pd.concat([rows, rows.assign(site=POOLED)], ignore_index=True) if animals.grouping else rows
    width = 1.0 if design.season else class_width(animals.rows["age"])
    pairs = successive_means(rows, width) if animals.recaptures is None else rows
    nonlinear = fit_sites(tag_data(pairs, lognormal=False, pool=False)) if len(pairs) else None
    lengths = pairs[["released", "recaptured", "at_large"]].to_numpy(float)
    pairs_of, rows_of = pairs.groupby("site").indices, rows.groupby("site").indices
    focus = animals.focus_site(options.focus)
    least_squares, table, regressions = reported(fits), [], {}
    for place, site in enumerate(fits.data.sites):
        first, second, elapsed = lengths[pairs_of.get(site, [])].T
        found = {GULLAND_HOLT: gulland_holt(first, second, elapsed)}
        if nonlinear and len(elapsed) and np.ptp(elapsed) > 1e-9 * elapsed.max():
            found[FABENS] = fabens(nonlinear, nonlinear.data.sites.index(site))
        else:
            found[FABENS] = ford_walford(first, second, elapsed.max(initial=0))
        if animals.recaptures is None:
            age, length = (rows[name].to_numpy()[rows_of[site]] for name in ("age", "length"))
            found[BASSO_KEHR] = basso_kehr(age, length, through_origin=options.t0 == "0")
        table += [_row(site, method, estimate) for method, estimate in found.items()]
        best: dict[str, object] = {
            name: least_squares[name][place] for name in ("linf", "k", "t0") if name in least_squares
        }
        table.append(
            {
                "site": site,
                "method": LEAST_SQUARES,
                "status": fits.status[place],
                "n": fits.data.n[place],
                **best,
            }
        )
        if site == focus:
            regressions = {method: estimate.regression for method, estimate in found.items()}
    return TraditionalFits(
        table=pd.DataFrame(table),
        regressions=regressions,
        design=design,
        tagged=animals.recaptures is not None,
        class_width=width,
    )


def report_traditional(found: TraditionalFits) -> Result:
    """The table `traditional`, with notes on which animals each method uses."""
    notes = []
    if not found.tagged:
        notes.append(
            "Basso-Kehr takes the longest animal as L∞, so it leaves out that animal and any as long."
        )
    if found.class_width:
        notes.append(f"Gulland-Holt and Fabens use mean lengths in age classes {found.class_width:g} wide.")
    differs = " Least squares here therefore differs from the main fit." * found.design.weighted
    checks = found.design.caution(
        "traditional", "Each traditional estimate", f"Use them only to compare with older work.{differs}"
    )
    checks = {name: Check(check.status, OfPaper(check.text)) for name, check in checks.items()}
    return Result(tables={"traditional": found.table}, checks=checks, notes=tuple(map(OfPaper, notes)))


def _row(site: str, method: str, estimate: TraditionalEstimate) -> dict[str, object]:
    line, ok = estimate.regression, estimate.status == OK
    values = {name: getattr(estimate, name) if ok else math.nan for name in ("linf", "k", "t0")}
    counts = {"site": site, "method": method, "status": estimate.status, "n": len(line.x)}
    return {**counts, **values, "intercept": line.intercept, "slope": line.slope}
