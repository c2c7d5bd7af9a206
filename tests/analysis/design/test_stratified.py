import numpy as np
import pytest

from analysis.design.stratified import stratified_mean


def test_two_strata_worked_by_hand():
    # Means of 2 and 15, with variances of 1/3 and 25, on a quarter and three quarters of the area.
    values, stratum = np.array([1.0, 2, 3, 10, 20]), np.array([0, 0, 0, 1, 1])
    mean = stratified_mean(values, stratum, np.array([100.0, 300])[stratum]).mean
    assert (mean.value, mean.se**2) == pytest.approx((11.75, 1 / 48 + 225 / 16))
