import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.diurnal.settings import DiurnalSettings
from analysis.errors import InputError
from analysis.wording import listed, natural_key, number, p_statement
from analysis.work import Work, generator


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (1.3749, "1.37"),
        (0.09996, "0.100"),
        (12345.6, "12,346"),
        (-0.5, "-0.500"),
        (2e-7, "2.00e-07"),
        (np.nan, "–"),
    ],
)
def test_numbers_keep_three_digits_and_their_whole_part(value, text):
    assert number(value) == text


def test_wording():
    assert [p_statement(p) for p in (0.0321, 0.0021, 1e-9)] == ["p = 0.032", "p = 0.002", "p < 0.001"]
    floors = [p_statement(1 / (sets + 1)) for sets in (99, 399, 500, 999, 1999, 9999)]
    assert floors == ["p ≤ 0.010", "p ≤ 0.003", "p ≤ 0.002", "p ≤ 0.001", "p < 0.001", "p < 0.001"]
    assert [listed("abc"[:n], 2) for n in range(4)] == ["", "a", "a and b", "a, b and 1 more"]
    labels = ["-5", "-1", "2", "007", "10", "site 2", "Site 10"]
    assert sorted(labels[3:] + labels[:3], key=natural_key) == labels


def test_results_do_not_depend_on_the_cores_and_progress_reaches_one():
    def draw(name, work):
        rng = generator(1, name)
        return sum(rng.random(size).sum() for size in work.blocks(1000, 700))

    seen = []
    assert Work(seen.append, cores=3).map(draw, "abcde") == Work().map(draw, "abcde")
    assert max(seen) == 1
    assert len(set(Work().map(draw, "abcde"))) == 5


@given(st.lists(st.text(min_size=1), min_size=1, max_size=3))
def test_any_column_names_survive_being_stored(names):
    settings = DiurnalSettings(haul=tuple(names), where=tuple(names))
    assert DiurnalSettings.restore(json.loads(json.dumps(settings.changed()))) == settings


def test_a_bad_choice_is_named():
    with pytest.raises(InputError, match="“many” does not work for replicas") as refusal:
        DiurnalSettings.parse({"replicas": "many"})
    assert refusal.value.setting == "replicas"
