"""A sample for each analysis gives the same numbers however it is saved."""

import functools

import numpy as np
import pandas as pd
import pytest

from components.catalogue import analysis_named
from surveys.mapping.guess import guess_roles
from tests.surveys.files import read
from tests.surveys.savers import SAVERS, text

CHOICES = {"weights": {"sets": 99}, "diurnal": {"replicas": 99, "clock": "utc"}, "growth": {"replicas": 99}}


@functools.cache
def sample(analysis):
    rng, n = np.random.default_rng(3), 60
    names, count, age = rng.choice(["Bodø", "NA"], n), rng.poisson(8, n) + 1, rng.integers(1, 12, n)
    gap = np.where(np.arange(n) == 7, np.nan, 1)
    if analysis == "weights":
        return pd.DataFrame(
            {"species": names, "count": count + 0.5, "weight": rng.gamma(count, 300).round(2) * gap}
        )
    if analysis == "growth":
        length = 1500 * (1 - np.exp(-0.3 * age)) + rng.normal(0, 30, n)
        return pd.DataFrame({"site": names, "age": age * gap, "length": length.round(1)})
    start = pd.Timestamp("2020-03-10") + pd.to_timedelta(np.arange(n) * 180, "min")
    count = (count * np.where((start.hour > 6) & (start.hour < 18), 3, 1)) * gap
    return pd.DataFrame(
        {"haul": np.arange(n), "date": start, "lon": np.linspace(-9, 5.75, n).round(2), "count": count}
    )


def tables(folder, analysis, content, **options):
    survey, whole = read(folder, content, **options), analysis_named(analysis)
    settings = whole.settings.parse(guess_roles(survey, analysis) | CHOICES[analysis])
    step = whole.steps_for(settings)[0]
    found = step.run_on(survey, step.tidier(survey, settings), settings).tables
    assert found
    return {
        name: table.drop(columns=["line", "haul", "HAUL"], errors="ignore") for name, table in found.items()
    }


def assert_same(found, expected):
    assert list(found) == list(expected) != []
    for name, table in found.items():
        pd.testing.assert_frame_equal(table, expected[name], rtol=1e-9, obj=name)


@pytest.mark.slow
@pytest.mark.parametrize("way", SAVERS)
@pytest.mark.parametrize("analysis", CHOICES)
def test_the_same_numbers(tmp_path, analysis, way):
    frame = sample(analysis)
    assert_same(tables(tmp_path, analysis, SAVERS[way](frame)), tables(tmp_path, analysis, text(frame)))


def test_the_same_numbers_from_a_lookup_table(tmp_path):
    frame = sample("growth")
    coded = text(frame.assign(code=frame.site.map({"Bodø": 1, "NA": 2})).drop(columns="site"))
    found = tables(tmp_path, "growth", coded, joins=["code,site\n1,Bodø\n2,NA\n"])
    assert_same(found, tables(tmp_path, "growth", text(frame)))
