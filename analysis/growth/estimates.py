"""Each site's estimates as they are reported, with their errors and limits."""

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.growth.family import START
from analysis.growth.fitting import SiteFits, estimates_of
from analysis.growth.length_cv import length_cvs
from analysis.growth.profile import profile_limits
from analysis.growth.settings import RateForm

PROFILE, JACKKNIFE, SCALED_PROFILE, BOOTSTRAP = "profile", "jackknife", "scaled profile", "bootstrap"
FORM_PARAMETER = {"log": "logk", "omega": "omega", "c": "c"}
# What a curve that is level from its second age on cannot tell.
_NEED_YOUNG_ANIMALS = ("k", "t0", "b", "m", "l0", "phi", *FORM_PARAMETER.values())


def reported(fits: SiteFits) -> dict[str, Floats]:
    """Each site's parameters by name, with NaN for those that its data cannot give."""
    return {
        name: np.where(fits.ok & ~(fits.already_grown & (name in _NEED_YOUNG_ANIMALS)), values, np.nan)
        for name, values in fits.estimates.items()
    }


def fits_table(fits: SiteFits, form: RateForm = "standard", *, profiled: bool = True) -> pd.DataFrame:
    """The public table `fits`: each site's estimates, errors, and if `profiled`, limits for L∞, k and t0."""
    family, cells = fits.data.family, fits.data.cells
    estimates, by_design = reported(fits), fits.jackknife.covariance if fits.jackknife else None
    covariance = fits.covariance() if by_design is None else by_design
    nothing = np.full(len(cells), np.nan)

    def with_error(name: str) -> dict[str, Floats]:
        if name not in estimates or (name == "t0" and START not in family.free):
            return {name: estimates.get(name, nothing), f"{name}_se": nothing}
        error = fits.standard_error(lambda theta: estimates_of(family, theta, cells)[name], covariance)
        return {name: estimates[name], f"{name}_se": np.where(np.isnan(estimates[name]), np.nan, error)}

    def with_limits(name: str) -> dict[str, Floats]:
        columns = with_error(name)
        wanted = profiled and name in estimates and (name != "t0" or START in family.free)
        low, high = profile_limits(fits, name, by_design) if wanted else (nothing, nothing)
        return {**columns, f"{name}_low": low, f"{name}_high": high}

    columns = {**with_limits("linf"), **with_limits("k"), **with_limits("t0")}
    for name in ("b", "m", FORM_PARAMETER.get(form)):
        columns |= with_error(name) if name in estimates else {}
    columns |= {name: estimates.get(name, nothing) for name in ("l0", "phi")}
    columns["rss"] = np.where(fits.ok, fits.rss * (1 if family.lognormal else family.length_scale**2), np.nan)
    columns["loglik"] = np.where(fits.ok & ~fits.exact, fits.loglik, np.nan)
    cvs = length_cvs(fits)
    method = PROFILE if by_design is None else JACKKNIFE
    return pd.DataFrame(
        {
            "site": fits.data.sites,
            "n": fits.data.n,
            "status": fits.status,
            **columns,
            "interval": method,
            **cvs,
        }
    )
