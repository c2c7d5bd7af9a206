import numpy as np
import pandas as pd
import pytest

from analysis.work import Work
from service.analyses.growth import BOOTSTRAP
from tests.analysis.growth.simulated import fish, fitted, run, settings_for, survey_of, vbgf


def test_in_a_large_sample_it_agrees_with_the_profile_limits():
    rows = fish(500).drop(columns="site")
    found, fit = run("bootstrap", rows, replicas=4000).tables["bootstrap"].iloc[0], fitted(rows).iloc[0]
    for name in ("linf", "k"):
        for end in ("low", "high"):
            assert found[f"{name}_{end}"] == pytest.approx(fit[f"{name}_{end}"], abs=0.25 * fit[f"{name}_se"])


def test_the_band_has_the_width_of_the_true_sampling_error_when_scatter_grows():
    def sample(seed):
        return fish(400, seed=seed, sd=0, cv=0.1).drop(columns="site")

    rows = pd.concat([sample(seed).assign(site=str(seed)) for seed in range(150)])
    fits = fitted(rows).iloc[:-1]
    bands = run("bootstrap", sample(0), replicas=1000).tables["bands"].set_index("age")
    for age in (1, 12):
        width = bands.loc[age, "high"] - bands.loc[age, "low"]
        assert width == pytest.approx(3.92 * vbgf(age, fits["linf"], fits["k"], fits["t0"]).std(), rel=0.25)


def test_replicas_with_no_asymptote_are_counted_and_open_the_interval():
    result = run("bootstrap", fish(k=0.03, linf=200, oldest=6, seed=1))
    found = result.tables["bootstrap"].iloc[0]
    assert found.no_asymptote > 5
    assert (found.linf_high, found.failed) == (np.inf, 0)
    assert result.checks["replicas"].status == "warning"
    assert np.isfinite(result.tables["bands"][["low", "high"]]).all(axis=None)


def test_only_the_seed_changes_the_numbers():
    rows = pd.concat([fish(), fish(site="B")])

    def bands(rows, cores=1, seed=1):
        settings = settings_for(survey := survey_of(rows), seed=seed)
        return BOOTSTRAP.run(BOOTSTRAP.tidier(survey, settings), settings, Work(cores=cores)).tables["bands"]

    pd.testing.assert_frame_equal(bands(rows), bands(rows[::-1], cores=3), check_exact=True)
    assert not bands(rows).equals(bands(rows, seed=2))
