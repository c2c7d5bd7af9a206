"""Growth curves against the certified fits of NIST's Statistical Reference Datasets for nonlinear regression.

The data and values are from https://www.itl.nist.gov/div898/strd/nls/, a work of the US government.
"""

import pandas as pd
import pytest
from pytest import approx

import catchlight

# The options, x, y, and the certified asymptote, rate and residual sum of squares.
PROBLEMS = {
    "BoxBOD": (
        {"t0": 0},
        "1 2 3 5 7 10",
        "109 149 149 191 213 224",
        (213.8094089, 0.5472374854, 1168.008877),
    ),
    "Misra1a": (
        {"t0": 0},
        "77.6 114.9 141.1 190.8 239.9 289 332.8 378.4 434.8 477.3 536.8 593.1 689.1 760",
        "10.07 14.73 17.94 23.93 29.61 35.18 40.02 44.82 50.76 55.05 61.01 66.4 75.47 81.78",
        (238.9421292, 0.0005501564318, 0.1245513889),
    ),
    "Rat42": (
        {"curve": "logistic"},
        "9 14 21 28 42 57 63 70 79",
        "8.93 10.8 18.59 22.33 39.35 56.11 61.73 64.62 67.08",
        (72.46223758, 0.06735920007, 8.056522934),
    ),
    "Rat43": (
        {"curve": "richards"},
        "1 2 3 4 5 6 7 8 9 10 11 12 13 14 15",
        "16.08 33.83 65.8 97.2 191.55 326.2 386.87 520.53 590.03 651.92 724.93 699.56 689.96 637.56 717.41",
        (699.6415127, 0.7596293833, 8786.404908),
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize(("options", "x", "y", "certified"), PROBLEMS.values(), ids=PROBLEMS)
def test_the_fit_is_the_certified_one(options, x, y, certified, tmp_path):
    file = tmp_path / "problem.csv"
    pd.DataFrame({"x": x.split(), "y": y.split()}).to_csv(file, index=False)
    fit = catchlight.growth(file, age="x", length="y", replicas=99, **options).tables["fits"].iloc[0]
    assert list(fit[["linf", "k", "rss"]]) == approx(certified, rel=1e-5)
