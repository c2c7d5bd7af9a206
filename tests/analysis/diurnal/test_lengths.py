import numpy as np
import pytest

from analysis.diurnal.lengths import LengthGroup, length_groups
from analysis.diurnal.settings import DiurnalSettings
from analysis.errors import InputError


def labels(lengths, breaks=()):
    return [group.label for group in length_groups(np.array(lengths, dtype=float), breaks)]


def test_default_groups_are_the_papers():
    assert labels(range(5, 80)) == ["0–15 cm", "16–22 cm", "23–31 cm", "32–44 cm", "45+ cm"]
    assert LengthGroup.parse("0..15").holds(np.array([15.5, 16])).tolist() == [True, False]


def test_breaks_meet_class_edges_and_labels_give_the_true_range():
    assert labels(range(5, 105, 5)) == ["0–14 cm", "15–24 cm", "25–29 cm", "30–44 cm", "45+ cm"]
    assert labels(range(5, 105, 5), ("16", "40")) == ["0–19 cm", "20–39 cm", "40+ cm"]


@pytest.mark.parametrize("breaks", [(), ("2.5", "4"), ("10",)])
def test_each_group_survives_its_spelling_as_a_setting(breaks):
    groups = length_groups(np.arange(0, 60, 0.1), breaks)
    assert len(groups) > len(breaks)
    for group in groups:
        assert LengthGroup.parse(DiurnalSettings(lengths=group.setting).lengths) == group


@pytest.mark.parametrize(
    "choice",
    [
        {"lengths": "19..0"},
        {"lengths": "small"},
        {"beta": "13"},
        {"beta": "nan"},
        {"breaks": "a"},
        {"years": "x"},
    ],
)
def test_a_bad_setting_is_named(choice):
    with pytest.raises(InputError) as error:
        DiurnalSettings.parse(choice)
    assert error.value.setting in choice
