"""However many groups there are, the growth curves have a key."""

import pytest

from components import theme
from components.group_colours import GroupKey
from components.growth.curves import growth_curves
from components.growth.view import GrowthView
from tests.analysis.growth.simulated import fish, run, settings_for, survey_of


def key_of(sites, column="site"):
    survey = survey_of(*(fish(30, site).rename(columns={"site": column}) for site in sites))
    view = GrowthView(run("fits", survey, site=column), settings_for(survey, site=column))
    return {trace["name"]: trace for trace in growth_curves(view).plot["data"] if trace["showlegend"]}


@pytest.mark.parametrize("count", [13, theme.MOST_COLOURS])
def test_each_group_has_a_line_of_its_own_in_the_key(count):
    sites = [f"Reef {number}" for number in range(count)]
    key = key_of(sites)
    assert list(key) == [*sites, "All, pooled"]
    assert len({trace["line"]["color"] for trace in key.values()}) == count + 1


def test_too_many_groups_in_an_order_are_keyed_in_runs():
    key = key_of([str(depth) for depth in range(100, 140)], "depth")
    assert list(key)[:-1] == [f"{depth} to {depth + 4}" for depth in range(100, 140, 5)]
    assert set(key["105 to 109"]["text"]) == {"105", "106", "107", "108", "109"}


def test_too_many_groups_in_no_order_are_drawn_alike():
    assert list(key_of([f"Reef {number}" for number in range(40)])) == ["Each of 40 groups", "All, pooled"]


def test_chosen_groups_keep_their_colours_unless_they_would_share_one():
    sites = [f"Reef {number}" for number in range(100)]
    assert GroupKey(sites[2:4], sites, "site").colour(sites[2]) == theme.colour(2)
    twins = sites[:: theme.MOST_COLOURS]
    assert len(set(map(GroupKey(twins, sites, "site").colour, twins))) == len(twins)
