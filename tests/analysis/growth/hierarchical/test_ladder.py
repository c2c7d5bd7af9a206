from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import settings as examples
from hypothesis import strategies as st

from analysis.growth.hierarchical.settings import FORM_PARAMETERS
from analysis.growth.settings import GrowthSettings
from analysis.work import generator
from benchmarks.rates.hierarchical import ON_RATE, TERM, THESIS, Situation, effect_of, fitted
from service.analyses.hierarchical import HIERARCHICAL
from tests.analysis.growth import simulated
from tests.support.shared import needs_shared

BOTH = ("radiation@190", "temperature@18")


@pytest.mark.slow
@pytest.mark.parametrize("criterion", ["aic", "bic"])
def test_the_ladder_finds_the_model_that_made_the_data(criterion):
    truth = Situation(numbers=(60,) * 16, logk_sd=0.1, per_degree=0.4, power=1, rho=0.4, whole_ages=False)
    animals = truth.simulate(generator(9))
    settings = GrowthSettings(t0="0", form="log", ladder=True, site_covariate=BOTH, criterion=criterion)
    result = HIERARCHICAL.run(animals, settings)
    model = HIERARCHICAL.finished_in(result).fit.model
    assert "logk" in model.random
    assert model.has_power
    assert model.ar1
    assert TERM in [covariate.term for covariate in model.covariates]

    rungs = result.tables["ladder"]
    assert list(rungs["step"].unique()[:4]) == ["Random effects", "Variance", "Correlation", "Covariate 1"]
    assert list(rungs[criterion][rungs["chosen"]]) == list(rungs.groupby("step", sort=False)[criterion].min())
    again = HIERARCHICAL.run(animals, GrowthSettings.parse(model.choices()))
    assert again.tables["model"].equals(result.tables["model"])


def climbed(animals, **choices):
    return HIERARCHICAL.run(animals, GrowthSettings(t0="0", ladder=True, **choices))


def correlated(seed, decimals):
    """Residuals correlate down the rows. Rounding the ages ties most of them, a few, or none."""
    animals = Situation(numbers=(30,) * 5, rho=0.6, whole_ages=False).simulate(generator(seed, "order"))
    return replace(animals, rows=animals.rows.round({"age": decimals, "length": 1}))


@pytest.mark.slow
@examples(max_examples=10)
@given(
    seed=st.integers(0, 99), decimals=st.sampled_from([0, 1, 9]), by=st.sampled_from(["", "length", "age"])
)
def test_no_order_of_the_rows_changes_anything_that_the_ladder_reports(seed, decimals, by):
    animals = correlated(seed, decimals)
    rows = animals.rows.sample(frac=1, random_state=seed)
    moved = replace(animals, rows=rows.sort_values(by) if by else rows)
    one, two = (climbed(each, site_covariate=BOTH[1:]) for each in (animals, moved))
    assert (one.verdicts, one.checks, one.notes) == (two.verdicts, two.checks, two.notes)
    assert list(one.tables) == list(two.tables) != []
    for name, table in one.tables.items():
        pd.testing.assert_frame_equal(table, two.tables[name], check_exact=True)


@pytest.mark.parametrize(("decimals", "note"), [(9, "does not matter"), (1, "a fixed random order")])
def test_a_real_serial_correlation_is_found_in_shuffled_rows_with_few_or_no_tied_ages(decimals, note):
    animals = correlated(1, decimals)
    result = climbed(replace(animals, rows=animals.rows.sample(frac=1, random_state=1)))
    assert result.tables["variance"].set_index("term").at["ar1", "estimate"] == pytest.approx(0.6, abs=0.2)
    assert any(note in text for text in result.notes)


def test_the_ladder_does_not_try_ar1_where_most_ages_are_tied():
    result = climbed(correlated(1, 0))
    rung = result.tables["ladder"].set_index("model").loc["AR(1) residuals"]
    assert (rung["status"], rung["chosen"]) == ("too many animals share an age", False)
    assert any("does not try AR(1)" in note for note in result.notes)


@needs_shared
@pytest.mark.slow
def test_the_ladder_gives_lingcod_no_ar1():
    columns = {"age": "Age_years", "length": "Length_cm", "site": "Band", "where": "Sex=F"}
    result = simulated.run("hierarchical", simulated.real("lingcod"), **columns, ladder=True)
    assert "AR(1)" not in result.tables["model"]["description"][0]


@pytest.mark.slow
def test_on_200_simulations_of_the_thesis_every_rung_converges_or_explains_itself():
    outcomes = Counter()
    for run in range(200):
        situation = Situation(linf_sd=(0, 1.2)[run // 4 % 2], power=(0, 0.5, 1)[run % 3])
        settings = GrowthSettings(
            form=list(FORM_PARAMETERS)[run % 4],
            t0="0" if run % 5 else "free",
            ladder=True,
            site_covariate=BOTH,
        )
        rungs = HIERARCHICAL.run(situation.simulate(generator(run, "ladder")), settings).tables["ladder"]
        converged, tried = rungs["status"] == "converged", rungs["model"] != "AR(1) residuals"
        assert list(np.isfinite(rungs["aic"])) == list(converged)
        assert rungs["chosen"].sum() == rungs["step"].nunique() >= 4
        assert rungs["status"][tried & ~converged].str.startswith("a variance function that").all()
        outcomes.update(converged[tried])
    assert outcomes[False] < 0.02 * outcomes[True]


@pytest.mark.slow
def test_on_200_simulations_the_calibrated_test_raises_about_5_percent_false_alarms():
    fits = [fitted(THESIS, ON_RATE, generator(run, "alarms")) for run in range(200)]
    effects = [effect_of(fit, TERM) for fit in fits]
    p = np.array([(effect.calibrated.p, effect.published.p) for effect in effects])
    calibrated, published = (p < 0.05).mean(axis=0)
    assert calibrated <= 0.05 + 2 * np.sqrt(0.05 * 0.95 / 200)
    assert published > 0.15
