"""The four curves, and the two kinds of error, ranked by AICc."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.growth.animals import POOLED, Animals
from analysis.growth.classes import in_site_order
from analysis.growth.curve_data import CurveOptions, age_data
from analysis.growth.curves import CURVE_NAMES
from analysis.growth.drawing import ages_to_draw, by_site_and_age
from analysis.growth.estimates import reported
from analysis.growth.fitting import SiteFits, fit_sites
from analysis.growth.sampling import SamplingDesign
from analysis.growth.settings import CurveName
from analysis.results import Check, Result, Verdict
from analysis.wording import counted, listed
from analysis.work import Work


@dataclass(frozen=True, eq=False, kw_only=True)
class CurveRanking:
    """The public table `ranking`, and each `curve`'s `length` by `site` and `age`.

    `lognormal_gain` is how much lower the chosen curve's AICc is with lognormal errors than with additive,
    summed over the sites; NaN where it is unknown. `newborns_left_out` have no logarithm under some curve.
    """

    table: pd.DataFrame
    curves: pd.DataFrame
    lognormal_gain: float
    newborns_left_out: int
    design: SamplingDesign


def aicc(fits: SiteFits) -> Floats:
    """Each site's small-sample AIC, with σ as a parameter. NaN with no curve, or too few animals."""
    n, each = fits.data.n, len(fits.data.family.free) + 1
    spare = np.where(fits.ok & (n > each + 1), n - each - 1, np.nan)
    return -2 * fits.loglik + 2 * each + 2 * each * (each + 1) / spare


def rank_curves(animals: Animals, options: CurveOptions, work: Work) -> CurveRanking:
    """Fit all four curves to the same animals, and rank them within each site by AICc."""
    lognormal = options.errors == "lognormal"
    rows = animals.rows
    loggable = rows[(rows["length"] > 0) & ((rows["age"] > 0) | (options.t0 == "free"))]
    if lognormal and len(loggable):
        rows = loggable

    def fit(rows: pd.DataFrame, curve: CurveName, lognormal: bool) -> SiteFits:
        origin, pool = options.t0 == "0" and curve == "vbgf", animals.grouping is not None
        return fit_sites(age_data(rows, curve, through_origin=origin, lognormal=lognormal, pool=pool))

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
    gain = np.nan
    if len(loggable):
        additive, logged = (aicc(fit(loggable, options.curve, kind)) for kind in (False, True))
        gains = (additive - logged)[: -1 if animals.grouping else None]
        gain = np.nan if np.isnan(gains).all() else float(np.nansum(gains))
    return CurveRanking(
        table=table,
        curves=pd.concat(curves, ignore_index=True),
        lognormal_gain=gain,
        design=animals.design,
        newborns_left_out=len(animals.rows) - len(rows),
    )


def report_ranking(ranking: CurveRanking) -> Result:
    """The table and verdict `ranking`."""
    best = _verdict(ranking.table)
    note = f"The ranking leaves out {counted(ranking.newborns_left_out, 'animal')} of age 0, for every curve."
    return Result(
        tables={"ranking": ranking.table},
        verdicts={"ranking": Verdict(best.sentence, (best.detail + _errors(ranking.lognormal_gain)).strip())},
        checks=_caution(ranking.design),
        notes=(note,) if ranking.newborns_left_out else (),
    )


def _caution(design: SamplingDesign) -> dict[str, Check]:
    if design.simple:
        return {}
    fitted = "The curves are fitted with the weights, but " * design.weighted
    text = (
        f"{fitted}AICc counts every row as an independent and equal observation, which these are not. "
        "It overstates the evidence for one curve over another: take the ranking as a rough guide."
    )
    return {"ranking_design": Check("ok", text)}


def _rows(curve: str, fits: SiteFits) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "site": fits.data.sites,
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
        wins = sites["curve"].map(CURVE_NAMES).value_counts()
        if len(wins) == 1:
            return Verdict(f"The {wins.index[0]} curve ranks first in every group.")
        counts = listed(f"{curve} in {count:,}" for curve, count in wins.items())
        return Verdict(f"The curve that ranks first differs among the {len(sites):,} groups: {counts}.")
    first = best.iloc[-1]
    close = table[(table["site"] == first.site) & (table["delta_aicc"] < 2)]["curve"].iloc[1:]
    return Verdict(
        f"The {CURVE_NAMES[first.curve]} curve ranks first, with {first.weight:.0%} of the Akaike weight.",
        f"Within 2 AICc, so about as good: {', '.join(close.map(CURVE_NAMES))}." if len(close) else "",
    )


def _errors(gap: float) -> str:
    if np.isnan(gap):
        return ""
    if abs(gap) < 2:
        return " For the chosen curve, additive and lognormal errors fit about equally well."
    return (
        f" For the chosen curve, {'lognormal' if gap > 0 else 'additive'} errors fit better, by "
        f"{abs(gap):,.1f} AICc."
    )
