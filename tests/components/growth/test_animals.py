import numpy as np
import pandas as pd
import pytest

from components.growth.animals import DrawnAnimals
from components.growth.view import MOST_POINTS, GrowthView
from tests.analysis.growth.simulated import fish, run, settings_for, survey_of


def drawn(*frames, **choices):
    survey = survey_of(*frames)
    return DrawnAnimals(
        GrowthView(run("fits", survey, **choices), settings_for(survey, **choices)), apart=True
    )


def test_every_fish_is_in_a_dot_whose_area_follows_their_number():
    rows = fish(20_000).round()
    dots, _ = drawn(rows).traces()
    counts = rows.value_counts(["age", "length"])
    n, sizes = np.array(dots["customdata"])[:, 1], np.array(dots["marker"]["size"])
    assert n.sum() == len(rows)
    assert n.max() >= counts.max()
    large = sizes > 5
    assert sizes[large] ** 2 / n[large] == pytest.approx(np.mean(sizes[large] ** 2 / n[large]), rel=0.05)


def test_continuous_ages_at_many_sites_stay_few_dots():
    rows = pd.concat(fish(3000, site) for site in "ABCDEFGH")
    clumps = drawn(rows.assign(age=rows["age"] + np.linspace(0, 0.99, len(rows)))).clumps
    assert len(clumps) <= MOST_POINTS
    assert clumps["n"].sum() == len(rows)


def test_means_are_weighted_as_the_fit_is_and_stand_at_their_own_age():
    rows = pd.concat([fish(400), fish(400, "B")]).assign(w=lambda rows: np.exp(rows["length"] % 3))
    _, means = drawn(rows, sampling_weight="w").traces("B")
    expected = [
        np.average(at["length"], weights=at["w"]) for _, at in rows[rows["site"] == "B"].groupby("age")
    ]
    assert means["x"] == list(range(1, 13))
    assert means["y"] == pytest.approx(expected)
