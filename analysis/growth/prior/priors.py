"""The priors that the options ask for, and whether they can suit these animals."""

from dataclasses import dataclass

import numpy as np

from analysis.errors import InputError
from analysis.growth.animals import Animals
from analysis.growth.curve_data import CurveOptions
from analysis.growth.wording import SYMBOLS, measured

# A final length outside these multiples of the large animals' length is taken for a slip of unit.
# They cannot catch inches taken for centimetres.
_LEAST_RATIO, _MOST_RATIO = 1 / 3, 7.0
_LARGE = 0.95


@dataclass(frozen=True)
class Normal:
    """A normal prior."""

    mean: float
    sd: float


@dataclass(frozen=True, kw_only=True)
class PriorOptions(CurveOptions):
    """The curve, and the priors as the settings spell them."""

    linf_prior: tuple[str, ...]
    l0_prior: tuple[str, ...]
    prior_cv: float

    @property
    def priors(self) -> dict[str, Normal]:
        """The priors given, by parameter: `linf`, `l0`, both or neither."""
        given = {"linf": [*map(float, self.linf_prior)], "l0": [*map(float, self.l0_prior)]}
        return {
            name: Normal(values[0], values[1] if values[1:] else values[0] * self.prior_cv / 100)
            for name, values in given.items()
            if values
        }


def priors_in_words(priors: dict[str, Normal], unit: str) -> str:
    """`L∞ = 32 ± 3 cm and L0 = 2 ± 0.2 cm`."""
    return " and ".join(
        f"{SYMBOLS[name]} = {prior.mean:,.6g} ± {prior.sd:,.6g} {unit}".strip()
        for name, prior in priors.items()
    )


def require_suitable(animals: Animals, options: PriorOptions) -> None:
    """Refuse a prior for a model that has none, or one that cannot be meant for these animals."""
    _require_model(animals, options)
    priors, lengths = options.priors, animals.rows["length"]
    large, unit = float(np.quantile(lengths, _LARGE)), animals.units["length"]
    advice = (
        f"these animals run from {measured(lengths.min(), unit)} to {measured(lengths.max(), unit)}. "
        "Give it in the unit of the file's lengths."
    )
    linf, l0 = priors.get("linf"), priors.get("l0")
    if linf and not _LEAST_RATIO * large <= linf.mean <= _MOST_RATIO * large:
        raise InputError(
            f"A largest known size of {linf.mean:,g} is too {'small' if linf.mean < large else 'large'} to "
            f"use: {advice}",
            setting="linf_prior",
        )
    if l0 and l0.mean >= large:
        raise InputError(f"A size at birth of {l0.mean:,g} is too large to use: {advice}", setting="l0_prior")
    if linf and l0 and l0.mean >= linf.mean:
        raise InputError(
            f"The size at birth ({l0.mean:,g}) must be below the largest known size ({linf.mean:,g}).",
            setting="l0_prior",
        )


def _require_model(animals: Animals, options: PriorOptions) -> None:
    if animals.recaptures is not None:
        raise InputError(
            "A prior needs aged animals, and these rows are tag recaptures.",
            setting="linf_prior" if options.linf_prior else "l0_prior",
            answers={"": "Remove the prior"},
        )
    if options.curve != "vbgf":
        raise InputError(
            "A prior works only with the von Bertalanffy curve. Use that curve, or remove the prior.",
            setting="curve",
            answers={"vbgf": "Use the von Bertalanffy curve"},
        )
    if options.errors != "additive":
        raise InputError(
            "A prior works only with additive errors. Use those, or remove the prior.",
            setting="errors",
            answers={"additive": "Use additive errors"},
        )
    if options.l0_prior and options.through_origin:
        raise InputError(
            "With t0 fixed at 0 the length at age 0 is 0, so there can be no size at birth. Estimate t0, or "
            "remove that size.",
            setting="t0",
            answers={"free": "Estimate t0"},
        )
