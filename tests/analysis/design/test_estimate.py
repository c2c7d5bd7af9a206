import numpy as np
import pytest
from scipy import stats

from analysis.design.estimate import Estimate

SAMPLE = np.array([1.2, 0.4, 2.9, -0.3, 1.7, 0.8])
MEAN = Estimate.from_error(SAMPLE.mean(), stats.sem(SAMPLE), len(SAMPLE) - 1)


@pytest.mark.parametrize("factor", [1, -2.5])
def test_a_mean_and_its_multiples_match_the_one_sample_t_test(factor):
    ours, theirs = MEAN.scaled(factor), stats.ttest_1samp(SAMPLE * factor, 0)
    assert ours.interval == pytest.approx(theirs.confidence_interval())
    assert (ours.t, ours.p) == pytest.approx((abs(theirs.statistic), theirs.pvalue))


def test_an_unknown_error_gives_no_limits_and_no_test():
    unknown = Estimate.from_error(3.0, np.nan, 4)
    assert unknown.value == 3
    assert np.isnan([*unknown.interval, unknown.p]).all()
