"""Ages for typed lengths and for unaged animals."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.growth.ageing import AgeLookup, estimate_ages
from analysis.growth.animals import POOLED, Animals, AnimalsSummary
from analysis.growth.classes import round_step
from analysis.growth.curve_data import curve_data
from analysis.growth.drawing import observed_ages
from analysis.growth.fitting import fit_sites
from analysis.growth.prior.fit import fit_posteriors
from analysis.growth.prior.priors import PriorOptions
from analysis.growth.wording import measured, named
from analysis.results import Check, Result, Verdict
from analysis.wording import counted
from analysis.work import Work

_COLUMNS = ["site", "length", "age", "low", "high", "estimate", "curve_of", "line"]


@dataclass(frozen=True, kw_only=True)
class AgeingOptions(PriorOptions):
    """The curve and any prior, the typed lengths and their site, and whether to age the unaged animals."""

    focus: str | None
    age_at: tuple[str, ...]
    estimate_ages: bool
    unaged: str | None


@dataclass(frozen=True, eq=False, kw_only=True)
class EstimatedAges:
    """Tables from `estimate_ages`, for the lengths asked for and for round lengths at the site in focus.

    `asked` has the typed lengths first, with no `line`. `extrapolated` counts its estimates outside the
    ages sampled, of which the `oldest` sets how finely ages are worded.
    """

    animals: AnimalsSummary
    asked: pd.DataFrame
    at_round_lengths: pd.DataFrame
    extrapolated: int
    oldest: float


def age_animals(animals: Animals, options: AgeingOptions, work: Work) -> EstimatedAges:
    """Read ages and their 95% limits from the curves."""
    key = _lookup(animals, options)
    fits, focus = key.fits, animals.focus_site(options.focus)

    def at_focus(lengths: Floats) -> pd.DataFrame:
        return pd.DataFrame({"site": pd.Series(focus, range(len(lengths)), dtype="str"), "length": lengths})

    typed = at_focus(np.array(options.age_at, dtype=float))
    unaged = animals.unaged.astype({"site": "str", "length": float, "line": "Int64"})
    unaged = unaged if options.estimate_ages or options.unaged else unaged.iloc[:0]
    table = estimate_ages(key, pd.concat([typed, unaged], ignore_index=True))

    lengths = animals.rows["length"][(animals.rows["site"] == focus) | (focus == POOLED)]
    step = round_step((np.ptp(lengths) or lengths.max() or 1) / 14)
    rounded = np.arange(max(1, math.floor(lengths.min() / step)), math.ceil(lengths.max() / step) + 1) * step
    youngest, oldest = (
        table["curve_of"].map(dict(zip(fits.data.sites, ends, strict=True))).astype(float)
        for ends in observed_ages(fits)
    )
    beyond = (table["high"] < youngest) | (table["age"].where(np.isfinite(table["high"])) > oldest)
    return EstimatedAges(
        animals=animals.summary,
        asked=table,
        at_round_lengths=estimate_ages(key, at_focus(rounded.round(12))),
        extrapolated=int(beyond.sum()),
        oldest=key.oldest.max(),
    )


def _lookup(animals: Animals, options: AgeingOptions) -> AgeLookup:
    if not options.priors:
        return AgeLookup(fit_sites(curve_data(animals, options)))
    found = fit_posteriors(animals, options)
    return AgeLookup(found.medians, lambda ages: found.prediction_band(found.credible_band(ages)))


def report_ages(found: EstimatedAges) -> Result:
    """The table `ages`, a verdict on the first typed length, and checks on the curves that were read."""
    table = with_wording(found.asked, found)
    typed = table[table["line"].isna()]
    return Result(
        tables={"ages": table},
        verdicts={"ages": _verdict(typed.iloc[0], found.animals)} if len(typed) else {},
        checks=_checks(found),
    )


def with_wording(ages: pd.DataFrame, found: EstimatedAges) -> pd.DataFrame:
    """One of the tables of `found`, with each age and its limits in words as the column `estimate`."""
    digits = max(0, 1 - math.floor(math.log10(found.oldest / 5 or 1)))
    unit, limits = found.animals.units["age"], ages[["age", "low", "high"]].to_numpy(float).tolist()
    words = [_in_words(age, low, high, unit, digits) for age, low, high in limits]
    return ages.assign(estimate=pd.Series(words, ages.index, dtype="str")).filter(_COLUMNS)


def _in_words(age: float, low: float, high: float, unit: str, digits: int) -> str:
    if math.isnan(low):
        return "no curve to read"
    if high == 0:
        return "shorter than the curve allows at age 0"
    least = math.floor(low * 10**digits) / 10**digits
    if math.isinf(high):
        return f"at least {least:,.{digits}f} {unit}".strip() if least else "any age"
    return f"{age:,.{digits}f} {unit}".strip() + f" ({least:,.{digits}f} to {high:,.{digits}f})"


def _verdict(row: pd.Series, animals: AnimalsSummary) -> Verdict:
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


def _checks(found: EstimatedAges) -> dict[str, Check]:
    everything, animals, checks = pd.concat([found.asked, found.at_round_lengths]), found.animals, {}
    borrowed = everything.loc[(everything["curve_of"] == POOLED) & (everything["site"] != POOLED), "site"]
    if len(borrowed):
        checks["ages_pooled"] = Check(
            "warning",
            f"Ages for {named(borrowed.unique(), animals)} are read from the pooled curve, for want of "
            "their own.",
        )
    if beyond := found.extrapolated:
        checks["ages_extrapolated"] = Check(
            "warning",
            f"{counted(beyond, 'estimate lies', 'estimates lie')} outside the ages sampled, where the curve "
            "is a guess.",
        )
    return checks
