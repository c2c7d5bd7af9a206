import numpy as np
import pytest
from scipy import stats

from service.analyses.growth import FITS
from tests.analysis.growth.simulated import fish, run, vbgf


def gap_of(*frames):
    return FITS.finished_in(run("fits", *frames)).findings.gap


def test_with_three_ages_the_gap_is_welchs_interval_of_the_mean_lengths():
    """A curve of three parameters passes through the means of three ages."""
    first, second = fish(300, "A", oldest=3), fish(150, "B", oldest=3, linf=56, sd=3)
    gap = gap_of(first, second)
    long, short = (rows.loc[rows["age"] == gap.age, "length"] for rows in (second, first))
    welch = stats.ttest_ind(long, short, equal_var=False).confidence_interval()
    assert (gap.longer, gap.shorter) == ("B", "A")
    assert gap.difference.value == pytest.approx(long.mean() - short.mean(), rel=1e-5)
    # The curve's scatter is pooled over the ages, and Welch's is that of one.
    assert gap.difference.high - gap.difference.low == pytest.approx(welch.high - welch.low, rel=0.15)


@pytest.mark.slow
def test_the_interval_covers_though_the_pair_is_picked_from_many():
    linf = dict(zip("ABCDEFGH", [50, 50, 50, 50, 52, 52, 52, 52], strict=True))
    gaps = [gap_of(*(fish(40, site, seed=seed, linf=linf[site]) for site in linf)) for seed in range(120)]
    truths = [vbgf(gap.age, linf[gap.longer]) - vbgf(gap.age, linf[gap.shorter]) for gap in gaps]
    assert (
        np.mean(
            [
                gap.difference.low <= truth <= gap.difference.high
                for gap, truth in zip(gaps, truths, strict=True)
            ]
        )
        >= 0.93
    )


def test_the_headline_has_the_gap_and_leaves_the_test_to_the_detail():
    verdict = run("fits", fish(site="756"), fish(site="769", linf=60)).verdicts["headline"]
    assert verdict.sentence.startswith("Growth differs by site: at age 11, length is")
    assert "greater in site 769 than in site 756 (95% interval" in verdict.sentence
    assert verdict.design == "120 aged animals; von Bertalanffy curve."
    assert verdict.tests.startswith("One curve for all: p < 0.001.")
    assert verdict.detail == f"{verdict.design} {verdict.tests}"


def test_curves_that_cross_at_the_age_compared_are_not_said_to_differ_there():
    slow = fish(400, "B", linf=vbgf(11) / vbgf(11, 1, 0.15), k=0.15)
    assert "though not clearly at age 11" in run("fits", fish(400), slow).verdicts["headline"].sentence
