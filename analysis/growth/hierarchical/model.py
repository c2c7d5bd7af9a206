"""What a hierarchical model consists of, apart from any data."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_numeric_dtype

from analysis.arrays import Floats
from analysis.errors import InputError
from analysis.growth.hierarchical.settings import FORM_PARAMETERS, VARIANCE_FUNCTIONS
from analysis.growth.wording import SYMBOLS
from analysis.wording import listed, natural_key


@dataclass(frozen=True)
class Covariate:
    """A covariate on one parameter. With no `centre`, it is centred on its mean over sites.

    A category has `levels`. Each but the first is a fixed effect of its own, which names its `level`.
    A category that varies `within` sites, such as sex, is a factor. Any other is a site covariate.
    """

    parameter: str
    column: str
    centre: float | None = None
    levels: tuple[str, ...] = ()
    level: str | None = None
    within: bool = False

    def with_levels(self, sites: pd.DataFrame, factors: pd.DataFrame | None = None) -> "Covariate":
        """This covariate, with its levels if its column is a category of the `sites` or of the `factors`."""
        source = factors if factors is not None and self.column in factors else sites
        if is_numeric_dtype(values := source[self.column]):
            return self
        if self.centre is not None:
            raise InputError(f"“{self.column}” is a category, so it cannot be centred at {self.centre:g}.")
        levels = tuple(sorted(values.unique(), key=natural_key))
        return replace(self, levels=levels, within=source is factors)

    @property
    def contrasts(self) -> list["Covariate"]:
        """Its fixed effects: itself, or each level's difference from the first (R's treatment contrasts)."""
        return [replace(self, level=level) for level in self.levels[1:]] if self.levels else [self]

    @property
    def whole(self) -> "Covariate":
        """The covariate that this is one of the `contrasts` of."""
        return replace(self, level=None)

    def values(self, rows: pd.DataFrame) -> Floats:
        """One of the `contrasts` in each row: of the sites or, for a factor, of the cells."""
        column = rows[self.column]
        return np.asarray(column if self.level is None else column == self.level, dtype=float)

    @property
    def term(self) -> str:
        """The name of its fixed effect in tables, such as `k:temperature` or `k:shore=island`."""
        return f"{self.parameter}:{self.column}" + ("" if self.level is None else f"={self.level}")

    @property
    def spelled(self) -> str:
        """Its text in the `covariate` setting, such as `k=temperature@18`."""
        return f"{self.parameter}={self.column}" + ("" if self.centre is None else f"@{self.centre:.12g}")

    def __str__(self) -> str:
        contrast = "" if self.level is None else f" ({self.level} − {self.levels[0]})"
        return f"{self.column}{contrast} on {SYMBOLS[self.parameter]}"


@dataclass(frozen=True, kw_only=True)
class HierarchicalModel:
    """The structure of a nonlinear mixed-effects von Bertalanffy model.

    `form` is a key of FORM_PARAMETERS. `random` names the parameters with a random site effect, which
    are uncorrelated if `diagonal`. `variance` names up to two variance functions, to be multiplied.
    """

    form: str = "standard"
    free_t0: bool = True
    random: tuple[str, ...] = ("linf",)
    diagonal: bool = False
    covariates: tuple[Covariate, ...] = ()
    variance: tuple[str, ...] = ()
    ar1: bool = False

    @property
    def parameters(self) -> tuple[str, ...]:
        """The curve's parameters, in the order of every array's parameter axis."""
        return FORM_PARAMETERS[self.form] + (("t0",) if self.free_t0 else ())

    @property
    def has_power(self) -> bool:
        """Whether the residual SD involves a power of the fitted length, which must then not be 0."""
        return any(name.endswith("power") for name in self.variance)

    def covariates_on(self, parameter: str) -> list[Covariate]:
        """The covariates that act on one parameter."""
        return [covariate for covariate in self.covariates if covariate.parameter == parameter]

    def contrasts_on(self, parameter: str) -> list[Covariate]:
        """The fixed effects of the covariates on one parameter."""
        return [contrast for covariate in self.covariates_on(parameter) for contrast in covariate.contrasts]

    @property
    def factors(self) -> list[Covariate]:
        """The covariates that vary within sites."""
        return [covariate for covariate in self.covariates if covariate.within]

    @property
    def factor_columns(self) -> list[str]:
        """The factors' columns, each once."""
        return [*dict.fromkeys(factor.column for factor in self.factors)]

    @property
    def by_site(self) -> "HierarchicalModel":
        """This model with its site covariates alone."""
        if not self.factors:
            return self
        return replace(self, covariates=tuple(one for one in self.covariates if not one.within))

    def with_random(self, name: str) -> "HierarchicalModel":
        """This model, with a random effect on one more parameter."""
        return replace(
            self, random=tuple(other for other in self.parameters if other in (*self.random, name))
        )

    def without_random(self, name: str) -> "HierarchicalModel":
        """This model, less the random effect on one parameter."""
        random = tuple(other for other in self.random if other != name)
        return replace(self, random=random, diagonal=self.diagonal and len(random) > 1)

    @property
    def terms(self) -> list[tuple[str, Covariate | None]]:
        """The fixed effects in nlme's order: each parameter, then its covariates."""
        return [(name, on) for name in self.parameters for on in (None, *self.contrasts_on(name))]

    def places_of(self, covariate: Covariate) -> list[int]:
        """Where a covariate's fixed effects are among the `terms`."""
        return [place for place, (_, on) in enumerate(self.terms) if on and on.whole == covariate]

    @property
    def random_wording(self) -> str:
        """The random effects in words, such as `random L∞ and k`."""
        uncorrelated = self.diagonal and len(self.random) > 1
        return f"random {listed(SYMBOLS[name] for name in self.random)}" + " (uncorrelated)" * uncorrelated

    @property
    def variance_wording(self) -> str:
        """The variance function in words, such as `power variance`."""
        return (" × ".join(VARIANCE_FUNCTIONS[name] for name in self.variance) or "constant") + " variance"

    def __str__(self) -> str:
        extras = ["AR(1)"] * self.ar1 + ["t0 = 0"] * (not self.free_t0)
        parts = [self.random_wording, *self.covariates, self.variance_wording, *extras]
        return ", ".join(map(str, parts))

    def choices(self) -> dict[str, Any]:
        """The settings that ask for exactly this model."""
        return {
            "form": self.form,
            "t0": "free" if self.free_t0 else "0",
            "random": list(self.random),
            "diagonal": self.diagonal,
            "covariate": [covariate.spelled for covariate in self.covariates],
            "variance": list(self.variance),
            "ar1": self.ar1,
            "preset": None,
            "ladder": False,
        }
