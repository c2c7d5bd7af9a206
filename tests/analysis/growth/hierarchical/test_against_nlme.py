"""nlme.json records R's nlme 3.1-162 (maximum likelihood, tolerance 1e-6) on the animals simulated here.

nlme.R makes it. R starts from the pooled least-squares curve. `ranef` is the first site's,
`var` is coef(varStruct, unconstrained = FALSE), and `acf` is ACF(resType = "normalized") at lags 1 and 2.
"""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from analysis.growth.hierarchical.residuals import autocorrelation
from analysis.growth.settings import GrowthSettings
from analysis.work import generator
from benchmarks.rates.hierarchical import Situation
from service.analyses.hierarchical import HIERARCHICAL

CASES = json.loads(Path(__file__).with_name("nlme.json").read_text())
DESIGN = Situation(numbers=(42, 34, 34, 54, 32, 42) * 2, linf_sd=1.5, power=0.6, rho=0.25)
ANIMALS = DESIGN.simulate(generator(1, "nlme"))
ANIMALS = replace(
    ANIMALS,
    covariates=ANIMALS.covariates.assign(
        shore=["island", "coast", "coast"] * 4, bottom=["sand", "rock", "mud", "rock"] * 3
    ),
)

DRAWS = generator(1, "factors").random((2, len(ANIMALS.rows)))
FEMALE = DRAWS[0] < np.repeat(np.linspace(0.2, 0.8, 12), DESIGN.numbers)
SEXED = replace(
    ANIMALS,
    rows=ANIMALS.rows.assign(length=ANIMALS.rows["length"] * (1 + FEMALE * ANIMALS.rows["age"] / 70)),
    factors=pd.DataFrame(
        {
            "sex": np.where(FEMALE, "F", "M"),
            "gear": np.array(["line", "net", "trap"])[(3 * DRAWS[1]).astype(int)],
        }
    ),
)


def residual_sd(sigma, delta):
    """In a product the parameters trade off along a ridge, so compare the SD that they give."""
    mean = np.array([3.0, 6, 10, 16])
    g = delta.get("constpower_constant", 0) + mean ** delta.get("constpower", 0)
    return sigma * g * mean ** delta.get("power", 0) * np.exp(delta.get("exp", 0) * mean)


@pytest.mark.parametrize("nlme", CASES, ids=lambda case: str(case["choices"]))
def test_the_fit_is_nlmes(nlme):
    settings = GrowthSettings(**nlme["choices"])
    result = HIERARCHICAL.run(
        SEXED if {*settings.covariate_columns} & {*SEXED.factors} else ANIMALS, settings
    )
    model, fixed = result.tables["model"].iloc[0], result.tables["fixed"]
    assert list(model[["loglik", "aic", "bic"]]) == approx(
        [nlme["loglik"], nlme["aic"], nlme["bic"]], abs=0.02
    )
    assert np.abs((fixed["estimate"] - nlme["fixed"]) / nlme["se"]).max() < 0.02
    assert list(fixed["se"]) == approx(nlme["se"], rel=0.005)
    assert list(fixed["df_published"]) == nlme["df"]
    assert list(fixed["p_published"]) == approx(nlme["p"], abs=0.01)
    whole = fixed[~fixed["term"].str.partition("=")[0].duplicated()]
    assert list(whole["p_joint_published"].fillna(whole["p_published"])) == approx(nlme["p_joint"], abs=0.01)

    variance = result.tables["variance"].set_index("term")["estimate"]
    assert list(variance.filter(regex="^sd_")) == approx(nlme["sd"], rel=0.01)
    ours = variance.filter(regex="power|exp")
    theirs = dict(zip(ours.index, nlme["var"], strict=True))
    assert residual_sd(variance["sigma"], ours) == approx(residual_sd(nlme["sigma"], theirs), rel=0.005)
    assert variance.get("ar1", 0) == approx(nlme["rho"], abs=0.002)

    effects = result.tables["site_effects"].filter(like="effect_").iloc[0]
    assert np.abs((effects - nlme["ranef"]) / nlme["sd"]).max() < 0.02
    assert list(result.tables["residuals"].iloc[0]) == approx(nlme["quartiles"], abs=0.01)
    assert list(autocorrelation(HIERARCHICAL.finished_in(result).fit).correlations[:2]) == approx(
        nlme["acf"], abs=0.002
    )


if __name__ == "__main__":
    rows = ANIMALS.rows.join(ANIMALS.covariates, on="site").join(SEXED.factors)
    print(rows.assign(sexed_length=SEXED.rows["length"]).to_csv(index=False))
