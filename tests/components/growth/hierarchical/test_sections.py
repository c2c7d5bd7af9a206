import json
from dataclasses import replace

import pytest

from analysis.growth.settings import GrowthSettings
from analysis.results import Result
from analysis.work import QUIETLY, generator
from benchmarks.rates.hierarchical import Situation
from components import theme
from components.blocks import Action, Checklist, DisplayTable, Figure, flattened
from components.growth.hierarchical.sections import TABS, methods
from service.analyses.hierarchical import HIERARCHICAL

ANIMALS = Situation(linf_sd=1).simulate(generator(10))


def blocks(result, settings, kind):
    return [block for block in flattened(TABS[0].build(result, settings)) if isinstance(block, kind)]


def test_every_invitation_leads_to_a_model():
    settings = GrowthSettings(site="site", t0="0", form="omega", paper_method=True)
    actions = blocks(Result(), settings, Action)
    *single, both = actions
    assert (len(single), both.choices) == (2, {"preset": "both"})
    for choices in [*(action.choices for action in single), {"preset": "standard"}, {"preset": "c"}]:
        chosen = GrowthSettings.parse({**settings.changed(), **choices})
        result = HIERARCHICAL.run(ANIMALS, chosen)
        assert len(blocks(result, chosen, Figure)) == 7
        assert "Lindstrom and Bates" in methods(result, chosen)
        assert blocks(result, chosen, DisplayTable)
        for table in blocks(result, chosen, DisplayTable):
            assert all(
                column.worded(table.frame[column.name].iloc[0]) is not None for column in table.columns
            )


def test_a_site_keeps_its_colour_and_its_name_stays_text():
    rows = ANIMALS.rows.replace({"site": {"Elba": "<b>Elba"}})
    animals = replace(ANIMALS, rows=rows, all_sites=("unchosen", "<b>Elba", *ANIMALS.all_sites))
    settings = GrowthSettings(site="site", random=("linf",))
    figures = blocks(HIERARCHICAL.run(animals, settings), settings, Figure)
    assert "<b>" not in json.dumps([figure.plot for figure in figures])
    (elba,) = (trace for trace in figures[0].plot["data"] if trace["name"] == "&lt;b&gt;Elba")
    assert elba["line"]["color"] == theme.colour(1)


def test_50000_animals_at_200_sites_are_all_fitted_but_not_all_drawn():
    animals = Situation(numbers=(250,) * 200, linf_sd=1.5, logk_sd=0.1).simulate(generator(11))
    settings = GrowthSettings(site="site", t0="0", form="log", random=("linf", "logk"))
    result = HIERARCHICAL.run(animals, settings)
    variance = result.tables["variance"].set_index("term")["estimate"]
    assert list(variance[["sd_linf", "sd_logk", "sigma"]]) == pytest.approx([1.5, 0.1, 1.2], rel=0.15)
    curves = blocks(result, settings, Figure)[0]
    assert len(curves.plot["data"][0]["x"]) < 3000
    assert "of the 50,000 animals are drawn" in curves.caption


@pytest.mark.parametrize(
    ("choice", "words"), [({"curve": "gompertz"}, "Gompertz"), ({"errors": "lognormal"}, "lognormal")]
)
def test_another_curve_or_error_is_declined_with_a_way_out(choice, words):
    settings = GrowthSettings(site="site", random=("linf",), **choice)
    result = HIERARCHICAL.run(ANIMALS, settings, QUIETLY)
    assert not result.tables
    assert methods(result, settings) == ""
    assert words in blocks(result, settings, Checklist)[0].checks[0].text
    (action,) = blocks(result, settings, Action)
    mended = GrowthSettings.parse({**settings.changed(), **action.choices})
    assert "model" in HIERARCHICAL.run(ANIMALS, mended, QUIETLY).tables
