"""The checklist of growth with a prior."""

from collections.abc import Mapping

from analysis.growth.animals import AnimalsSummary
from analysis.growth.checks import pooling_checks
from analysis.growth.fitting import NO_ASYMPTOTE, OK, TOO_FEW
from analysis.growth.prior.fit import LEAST_AGES, LEAST_ANIMALS, NO_GROWTH
from analysis.growth.prior.verdicts import POOR_FIT
from analysis.growth.steps.posterior import PosteriorCurves
from analysis.growth.wording import named
from analysis.results import Check

# These say that least squares lacks a curve or a firm L∞, which the posterior now answers for.
_REPLACED = {
    *("too_few", "no_asymptote", "no_growth", "not_converged", "no_interval", "asymptote", "replicas"),
    *("unbounded", "extrapolated", "loose", "already_grown", "no_young", "negative_start"),
}
_FAR_SHORT = 0.5


def checks_with_prior(
    plain: Mapping[str, Check], found: PosteriorCurves, animals: AnimalsSummary
) -> dict[str, Check]:
    """The posterior's checks, and those of the `plain` fits that still apply."""
    sites, fitted = found.sites, found.sites["status"] == OK
    birth = "Younger animals" if "l0" in found.priors else "The size at hatching or birth (--l0-prior)"
    faults = {
        "too_few": (
            sites["status"] == TOO_FEW,
            f"Too few animals in {{}}: even with a prior, a curve needs {LEAST_ANIMALS} animals and "
            f"{LEAST_AGES} distinct ages.",
        ),
        "no_growth": (
            sites["status"] == NO_GROWTH,
            "Length does not rise with age in {}, so there is no growth curve. Check the columns; if all "
            "the animals are full grown, give the size at hatching or birth (--l0-prior).",
        ),
        "no_asymptote": (
            sites["status"] == NO_ASYMPTOTE,
            "No asymptote in {}, even with the size at birth. Add the largest size known (--linf-prior).",
        ),
        "no_interval": (
            fitted & sites["linf_low"].isna(),
            "No credible interval for {}: the curve rests on too few independent samples, or on a single "
            "one for part of its ages. Pool groups, or sample more.",
        ),
        "prior_conflict": (
            sites["p_conflict"] < POOR_FIT,
            f"The prior fits {{}} poorly (p < {POOR_FIT}), so the curve is a compromise and may "
            "miss the oldest or youngest animals. Check the prior's unit and source, and see how much a "
            "less sure prior changes the answer.",
        ),
        "prior_bound": (
            sites["at_bound"],
            "In {} the data allow growth to be over before the youngest age sampled, so k, t0 and the "
            f"start of the curve depend on the upper bound set on k. Do not quote them. {birth} would help.",
        ),
        "prior_loose": (
            sites["loose"],
            "Prior and data together leave L∞ loose in {}. Quote lengths at observed ages.",
        ),
        "prior_far": (
            sites["reached"] < _FAR_SHORT,
            f"The oldest animals in {{}} reach under {_FAR_SHORT:.0%} of L∞, so the data can hardly test "
            "the prior. Check that it is in the unit of the file's lengths.",
        ),
    }
    # The posterior has one curve a site, whatever the sites are compared within.
    checks = pooling_checks(animals) | {name: check for name, check in plain.items() if name not in _REPLACED}
    for name, (where, text) in faults.items():
        if where.any():
            worded = text.format(named(sites["site"][where], animals))
            checks[name] = Check("warning" if fitted.any() else "failed", worded)
    if "prior_conflict" not in checks and sites["p_conflict"].notna().any():
        checks["prior_conflict"] = Check("ok", "The data show no conflict with the prior.")
    if shape := checks.get("shape"):
        checks["shape"] = Check(shape.status, f"Without the prior: {shape.text}")
    if "scatter" in checks and checks["scatter"].status != "ok":
        checks["scatter"] = Check(
            "warning",
            "Scatter changes with length, but the credible intervals and profile limits "
            "take it as constant, so they may be too narrow.",
        )
    return checks
