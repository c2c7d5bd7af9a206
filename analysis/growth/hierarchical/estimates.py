"""What follows from a fit: the tests of its fixed effects, and the variation between sites."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy import special

from analysis.arrays import Floats
from analysis.design.estimate import Estimate
from analysis.growth.hierarchical.fit import HierarchicalFit
from analysis.growth.hierarchical.forms import gradient_at
from analysis.growth.hierarchical.model import Covariate


@dataclass(frozen=True, kw_only=True)
class FixedEffect:
    """A parameter of the curve, or the slope of a `covariate` on it, which is centred at `centre`.

    Both estimates have the same value. The `published` one has the standard error of the fit itself.
    """

    parameter: str
    covariate: Covariate | None
    centre: float
    calibrated: Estimate
    published: Estimate

    @property
    def term(self) -> str:
        """Its name in tables."""
        return self.covariate.term if self.covariate else self.parameter


def fixed_effects(fit: HierarchicalFit) -> list[FixedEffect]:
    """Test each fixed effect twice: as nlme does, and allowing for the number of sites.

    nlme's t has N − G − p + 1 degrees of freedom, for N animals, G sites and p terms. On a parameter
    that differs between sites and has q terms besides any factors, the calibrated test is t·√((G − q)/G)
    on G − q. A factor is tested by whole sites, as in `sandwich`.
    """
    model, sites, effects = fit.model, len(fit.data.sites), []
    published_df, by_site = _published_df(fit), model.by_site
    for (name, covariate), estimate, se in zip(model.terms, fit.fixed, fit.se, strict=True):
        calibrated = published = Estimate.from_error(estimate, se, published_df)
        if covariate and covariate.within:
            calibrated = _gap(fit, np.eye(len(fit.fixed))[model.terms.index((name, covariate))])
        elif name in model.random or by_site.covariates_on(name):
            df = sites - 1 - len(by_site.contrasts_on(name))
            calibrated = Estimate.from_error(estimate, se * np.sqrt(sites / df), df)
        effects.append(
            FixedEffect(
                parameter=name,
                covariate=covariate,
                centre=fit.matrices.centres.get(covariate.term, np.nan) if covariate else np.nan,
                calibrated=calibrated,
                published=published,
            )
        )
    return effects


def _published_df(fit: HierarchicalFit) -> int:
    return len(fit.data) - len(fit.data.sites) - len(fit.fixed) + 1


def level_gaps(fit: HierarchicalFit, factor: Covariate) -> dict[tuple[str, str], Estimate]:
    """The calibrated estimate of the second level less the first, for each pair of a factor's levels."""
    rows = [np.zeros(len(fit.fixed)), *np.eye(len(fit.fixed))[fit.model.places_of(factor)]]
    pairs = combinations(zip(factor.levels, rows, strict=True), 2)
    return {(first, second): _gap(fit, to - start) for (first, start), (second, to) in pairs}


def _gap(fit: HierarchicalFit, contrast: Floats) -> Estimate:
    """The test by whole sites; or nlme's, where the sites agree better than their animals' scatter allows."""
    assert fit.sandwich is not None
    value, se = float(contrast @ fit.fixed), float(np.sqrt(contrast @ fit.covariance @ contrast))
    tests = fit.sandwich.estimate(contrast, value), Estimate.from_error(value, se, _published_df(fit))
    return max(tests, key=lambda test: test.p)


@dataclass(frozen=True)
class JointTest:
    """The p-values that all of a covariate's effects are zero. With one effect they are that effect's own."""

    calibrated: float
    published: float


def joint_tests(fit: HierarchicalFit) -> dict[Covariate, JointTest]:
    """Wald's F for each covariate, as in nlme's `anova` and calibrated in the same way as t.

    A factor may have more levels than there are sites to test them jointly, so its calibrated p-value is
    the least of its `level_gaps`, times their number.
    """
    effects, tests = fixed_effects(fit), {}
    for covariate in fit.model.covariates:
        own = fit.model.places_of(covariate)
        f = fit.fixed[own] @ np.linalg.solve(fit.covariance[np.ix_(own, own)], fit.fixed[own]) / len(own)
        df, published_df = effects[own[0]].calibrated.df, effects[own[0]].published.df
        if covariate.within:
            gaps = level_gaps(fit, covariate).values()
            calibrated = min(1.0, len(gaps) * min(gap.p for gap in gaps))
        else:
            calibrated = float(special.fdtrc(len(own), df, f * df / len(fit.data.sites)))
        tests[covariate] = JointTest(calibrated, float(special.fdtrc(len(own), published_df, f)))
    return tests


def zero_variances(fit: HierarchicalFit) -> list[str]:
    """Name the random effects that move lengths by less than a thousandth of the residual SD."""
    data, model = fit.data, fit.model
    slopes = gradient_at(model.form, fit.cell_values, data.cell_age) / fit.cell_sd[:, None]
    reach = np.sqrt(np.diag(fit.psi) * np.average(slopes**2, axis=0, weights=data.cell_size))
    return [name for name in model.random if reach[model.parameters.index(name)] < 1e-3]


def site_sds(fit: HierarchicalFit) -> dict[str, float]:
    """Each random parameter's SD between sites, in its own unit; exactly 0 for `zero_variances`."""
    sds = dict(zip(fit.model.parameters, np.sqrt(np.diag(fit.psi)), strict=True))
    zeros = zero_variances(fit)
    return {name: 0.0 if name in zeros else float(sds[name]) for name in fit.model.random}


def correlations(fit: HierarchicalFit) -> dict[tuple[str, str], float]:
    """The correlation of each pair of random effects; NaN where one has no variance."""
    sds, position = site_sds(fit), fit.model.parameters.index
    return {
        (a, b): float(np.clip(fit.psi[position(a), position(b)] / (sds[a] * sds[b] or np.nan), -1, 1))
        for a, b in combinations(() if fit.model.diagonal else fit.model.random, 2)
    }
