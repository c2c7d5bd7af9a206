"""Ages for typed lengths and for unaged animals."""

import math

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.growth.ageing import AgeKey, estimate_ages
from analysis.growth.animals import POOLED, Animals
from analysis.growth.classes import round_step
from analysis.growth.drawing import observed_ages
from analysis.growth.fitting import fit_sites
from analysis.growth.sample import focus_of, sample_for
from analysis.growth.settings import GrowthSettings
from analysis.growth.wording import measured, named
from analysis.results import Check, Result, Verdict
from analysis.wording import counted
from analysis.work import Work


def ages_step(animals: Animals, settings: GrowthSettings, work: Work) -> Result:
    fits = fit_sites(sample_for(animals, settings))
    key, unit = AgeKey(fits), animals.units["age"]
    focus = focus_of(animals, settings)

    def at_focus(lengths: Floats) -> pd.DataFrame:
        return pd.DataFrame({"site": pd.Series(focus, range(len(lengths)), dtype="str"), "length": lengths})

    typed = at_focus(np.array(settings.age_at, dtype=float))
    unaged = animals.unaged.astype({"site": "str", "length": float, "line": "Int64"})
    unaged = unaged if settings.estimate_ages or settings.unaged else unaged.iloc[:0]
    table = estimate_ages(key, pd.concat([typed, unaged], ignore_index=True), unit)

    lengths = animals.rows["length"][(animals.rows["site"] == focus) | (focus == POOLED)]
    step = round_step((np.ptp(lengths) or lengths.max() or 1) / 14)
    rounded = np.arange(max(1, math.floor(lengths.min() / step)), math.ceil(lengths.max() / step) + 1) * step
    ready = estimate_ages(key, at_focus(rounded.round(12)), unit)
    return Result(
        tables={"ages": table},
        details={"age_key": ready},
        verdicts={"ages": _verdict(table.iloc[0], animals)} if len(typed) else {},
        checks=_checks(pd.concat([table, ready]), table, key, animals),
    )


def _verdict(row: pd.Series, animals: Animals) -> Verdict:
    animal = f"An animal of {measured(row.length, animals.units['length'])}"
    animal += "" if row.site == POOLED else f" from {row.site}"
    if math.isnan(row.low):
        return Verdict(f"{animal} cannot be aged: there is no growth curve to read.")
    if row.high == 0 or (row.low == 0 and math.isinf(row.high)):
        return Verdict(f"{animal} {'is' if row.high == 0 else 'could be of'} {row.estimate}.")
    if math.isinf(row.high):
        return Verdict(
            f"{animal} is aged {row.estimate}.",
            "That length is near or above L∞, which any older animal may have.",
        )
    return Verdict(
        f"{animal} is aged about {row.estimate}.", "The 95% interval includes the scatter between animals."
    )


def _checks(everything: pd.DataFrame, asked: pd.DataFrame, key: AgeKey, animals: Animals) -> dict[str, Check]:
    checks = {}
    borrowed = everything.loc[(everything["curve_of"] == POOLED) & (everything["site"] != POOLED), "site"]
    if len(borrowed):
        checks["ages_pooled"] = Check(
            "warning",
            f"Ages for {named(borrowed.unique(), animals)} are read from the pooled curve, for want of "
            "their own.",
        )
    youngest, oldest = (
        asked["curve_of"].map(dict(zip(key.fits.sample.sites, ends, strict=True))).astype(float)
        for ends in observed_ages(key.fits)
    )
    if beyond := int(
        ((asked["high"] < youngest) | (asked["age"].where(np.isfinite(asked["high"])) > oldest)).sum()
    ):
        checks["ages_extrapolated"] = Check(
            "warning",
            f"{counted(beyond, 'estimate lies', 'estimates lie')} outside the ages sampled, where the curve "
            "is a guess.",
        )
    return checks
