import numpy as np
import pytest

from components import theme
from components.group_colours import group_colours


def lightness(colour):
    return np.dot(list(bytes.fromhex(colour[1:])), [0.2126, 0.7152, 0.0722])


@pytest.mark.parametrize(
    ("column", "in_order"),
    [
        ("Year", ["1999", "2000", "2010"]),
        ("Band", ["32-34N", "34-36N", "46-49N"]),
        ("stratum", ["<50 m", "50–100 m", "100–200 m", ">200 m"]),
        ("depth", ["Shallow", "Mid", "Deep"]),
        ("temperature", ["-1.5", "0", "2", "10"]),
    ],
)
def test_ordered_groups_get_lighter_along_their_order(column, in_order):
    colours = group_colours(sorted(in_order), column)
    assert np.all(np.diff([lightness(colours[label]) for label in in_order]) > 0)


@pytest.mark.parametrize(
    ("column", "labels"),
    [
        ("site", ["1", "2", "3"]),
        ("Band", ["Elba", "Genova", "Scilla"]),
        ("Year", ["1999", "2000"]),
        ("place", ["Reef 1", "Reef 2", "Bank 1"]),
    ],
)
def test_names_codes_and_pairs_get_the_palette(column, labels):
    assert list(group_colours(labels, column).values()) == list(theme.PALETTE[: len(labels)])
