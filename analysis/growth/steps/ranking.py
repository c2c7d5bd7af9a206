"""The four curves, and the two kinds of error, ranked by AICc."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.growth.animals import POOLED, Animals
from analysis.growth.classes import in_site_order
from analysis.growth.curves import CURVE_NAMES
from analysis.growth.drawing import ages_to_draw, by_site_and_age
from analysis.growth.estimates import reported
from analysis.growth.fitting import Fits, fit_sites
from analysis.growth.sample import age_sample
from analysis.growth.settings import CurveName, GrowthSettings
from analysis.results import Result, Verdict
from analysis.wording import counted
from analysis.work import Work


def aicc(fits: Fits) -> Floats:
    """σ counts as a parameter. NaN where there is no curve, or too few animals for the correction."""
    n, each = fits.sample.n, len(fits.sample.family.free) + 1
    spare = np.where(fits.ok & (n > each + 1), n - each - 1, np.nan)
    return -2 * fits.loglik + 2 * each + 2 * each * (each + 1) / spare


def ranking_step(animals: Animals, settings: GrowthSettings, work: Work) -> Result:
    lognormal = settings.errors == "lognormal"
    rows = animals.rows
    loggable = rows[(rows["length"] > 0) & ((rows["age"] > 0) | (settings.t0 == "free"))]
    notes = []
    if lognormal and 0 < len(loggable) < len(rows):
        notes = [
            f"The ranking leaves out {counted(len(rows) - len(loggable), 'animal')} of age 0, for every "
            "curve."
        ]
        rows = loggable

    def fit(rows: pd.DataFrame, curve: CurveName, lognormal: bool) -> Fits:
        origin, pool = settings.t0 == "0" and curve == "vbgf", animals.grouping is not None
        return fit_sites(age_sample(rows, curve, through_origin=origin, lognormal=lognormal, pool=pool))

    fits = {curve: fit(rows, curve, lognormal) for curve in CURVE_NAMES}
    table = pd.concat([_rows(curve, found) for curve, found in fits.items()], ignore_index=True)
    table["delta_aicc"] = table["aicc"] - table.groupby("site")["aicc"].transform("min")
    support = np.exp(-table["delta_aicc"] / 2)
    table["weight"] = support / support.groupby(table["site"]).transform("sum")
    table = in_site_order(table.sort_values("delta_aicc", kind="stable"))

    ages = ages_to_draw(fits["vbgf"])
    curves = [
        by_site_and_age(found, ages, length=found.length_at(found.theta, ages)).assign(curve=curve)
        for curve, found in fits.items()
    ]
    verdict = _verdict(table)
    if len(loggable):
        additive, logged = (aicc(fit(loggable, settings.curve, kind)) for kind in (False, True))
        verdict = replace(
            verdict, detail=verdict.detail + _errors(additive, logged, animals.grouping is not None)
        )
    return Result(
        tables={"ranking": table},
        details={"ranked_curves": pd.concat(curves, ignore_index=True)},
        verdicts={"ranking": verdict},
        notes=tuple(notes),
    )


def _rows(curve: str, fits: Fits) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "site": fits.sample.sites,
            "curve": curve,
            "status": fits.status,
            "linf": reported(fits)["linf"],
            "loglik": np.where(fits.ok, fits.loglik, np.nan),
            "aicc": aicc(fits),
        }
    )


def _verdict(table: pd.DataFrame) -> Verdict:
    best = table.dropna(subset="aicc").drop_duplicates("site")
    if best.empty:
        return Verdict("No curve can be ranked: each lacks an asymptote or enough animals.")
    sites = best[best["site"] != POOLED]
    if len(sites) > 1:
        wins = sites["curve"].value_counts()
        others = ", ".join(f"{CURVE_NAMES[curve]} in {count:,}" for curve, count in wins.iloc[1:].items())
        return Verdict(
            f"The {CURVE_NAMES[wins.index[0]]} curve ranks first in {wins.iloc[0]:,} of {len(sites):,} "
            "groups.",
            f"Otherwise {others}." if others else "",
        )
    first = best.iloc[-1]
    close = table[(table["site"] == first.site) & (table["delta_aicc"] < 2)]["curve"].iloc[1:]
    return Verdict(
        f"The {CURVE_NAMES[first.curve]} curve ranks first, with {first.weight:.0%} of the Akaike weight.",
        f"Within 2 AICc, so about as good: {', '.join(close.map(CURVE_NAMES))}." if len(close) else "",
    )


def _errors(additive: Floats, lognormal: Floats, has_pooled: bool) -> str:
    gaps = (additive - lognormal)[: -1 if has_pooled else None]
    if np.isnan(gaps).all():
        return ""
    gap = float(np.nansum(gaps))
    if abs(gap) < 2:
        return " For the chosen curve, additive and lognormal errors fit about equally well."
    return (
        f" For the chosen curve, {'lognormal' if gap > 0 else 'additive'} errors fit better, by "
        f"{abs(gap):,.1f} AICc."
    )
