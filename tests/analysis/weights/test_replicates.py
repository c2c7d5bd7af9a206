import numpy as np
import pytest
from scipy import stats

from analysis.weights.replicates import ReplicateMeans, plots_test, trend, years_test

A, B, C, D = np.random.default_rng(1).normal(0, 0.3, (4, 6))


def means(logs, first=0, bias=0.0):
    return ReplicateMeans.of(first + np.arange(len(logs)), logs, np.full(len(logs), bias))


def assert_agrees(ours, theirs):
    assert ours.ratio.p == pytest.approx(theirs.pvalue)
    assert np.log([ours.ratio.low, ours.ratio.high]) == pytest.approx(theirs.confidence_interval())


def test_years_are_compared_by_the_pooled_t_test():
    assert_agrees(years_test(means(A[:3]), means(B, 3), net=False), stats.ttest_ind(B, A[:3]))
    assert_agrees(years_test(None, means(B), net=True), stats.ttest_1samp(B, 0))


def test_too_few_or_identical_years_give_no_test():
    assert years_test(means(A[:1]), means(B[:1], 1), net=False) is None
    assert years_test(means(np.ones(3)), means(np.zeros(3), 3), net=False) is None


@pytest.mark.parametrize(("bias", "removed"), [(0.001, 0), (0.5, 0.5)])
def test_the_bias_of_small_counts_is_removed_only_where_it_matters(bias, removed):
    test = years_test(means(A), means(B, 6, bias), net=False)
    assert np.log(test.ratio.value) == pytest.approx(B.mean() - A.mean() - removed)


def test_plots_that_hold_every_group_give_the_paired_test():
    test = plots_test([means(each) for each in (A, B, C, D)], (1, -1, -1, 1), net=True)
    assert_agrees(test, stats.ttest_rel(A - B, C - D))


def test_plots_of_one_treatment_each_give_the_two_sample_test_of_their_changes():
    test = plots_test([means(A), means(B), means(C, 6), means(D, 6)], (1, -1, -1, 1), net=True)
    assert_agrees(test, stats.ttest_ind(A - B, C - D))
    assert test.replicates == 12


def test_two_plots_against_eight_keep_the_level():
    rng = np.random.default_rng(2)
    tests = [
        plots_test([means(y[:2]), means(y[2:], 2)], (1, -1), net=True) for y in rng.normal(size=(1000, 10))
    ]
    assert np.mean([test.ratio.p < 0.1 for test in tests]) < 0.12


def test_the_trend_is_the_regression_on_time():
    times = np.array([1982.0, 1983, 1985, 1986, 1990, 1991])
    expected = stats.linregress(times, A)
    assert trend(times, A) == pytest.approx((np.exp(expected.slope), expected.pvalue))
