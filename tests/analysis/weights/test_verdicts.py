from dataclasses import replace

import pytest

from analysis.weights.findings import CaseFindings
from analysis.weights.wording.verdicts import headline
from tests.support.weights import options_of


@pytest.mark.parametrize(
    ("ratios", "words"),
    [
        ((0.48, 0.33, 0.69), "52% lighter (95% interval 31% to 67% lighter)"),
        ((1.2, 1.1, 1.4), "20% heavier (95% interval 10% to 40% heavier)"),
        ((1.1, 0.9, 1.4), "(95% interval 10% lighter to 40% heavier)"),
        ((1.7, 1.1, 2.6), "(95% interval 10% heavier to 2.6 times as heavy)"),
        ((3, 2.2, 4), "3.0 times as heavy (95% interval 2.2 to 4.0 times as heavy)"),
        ((0.5, 0, float("inf")), "50% lighter."),
    ],
)
def test_the_size_of_an_effect_reads_as_a_biologist_would_say_it(ratios, words):
    found = CaseFindings("cod", None, 9, effect="C", test="permutation", p_verdict=0.01, p_permutation=0.01)
    found = replace(found, weight_ratio=ratios[0], weight_ratio_low=ratios[1], weight_ratio_high=ratios[2])
    assert words in headline(found, options_of(), "g").sentence


@pytest.mark.parametrize(
    ("effect", "high", "words", "below"),
    [
        ("U", 0.9, "animals became 30% lighter", "No change in the distribution of weights is found."),
        ("U", 0.97, "no clear change in mean weight", "borderline"),
        ("U", 1.1, "no clear change in mean weight", "distribution of weights is found either"),
        ("C", 0.9, "animals became 30% lighter", "The distribution of weights changed too."),
        ("C", 1.1, "the distribution of weights changed, but not clearly their mean", "9 usable samples"),
    ],
)
def test_the_headline_answers_for_the_mean_and_the_distribution_apart(effect, high, words, below):
    p = 0.4 if effect == "U" else 0.01
    found = CaseFindings("cod", None, 9, effect=effect, test="permutation", p_verdict=p, p_permutation=p)
    found = replace(found, weight_ratio=0.7, weight_ratio_low=0.5, weight_ratio_high=high)
    assert words in headline(found, options_of(), "g").sentence
    assert below in headline(found, options_of(), "g").design
