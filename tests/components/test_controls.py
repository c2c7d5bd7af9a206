"""No setting may be in force without a control that can clear it."""

import numpy as np
import pytest

from analysis.settings import AnalysisSettings
from components.catalogue import NAMES, analysis_named, layers_of
from components.controls import named_first
from components.widgets.controls import each_control
from surveys.examples.listing import EXAMPLES
from surveys.survey import Survey
from surveys.table import Table

CONTEXTS = {
    "weights": [{"period": None, "treatment": None}, {"species": None, "region": None}],
    "diurnal": [{"length": None, "species": None, "effort": None}, {"shape": "sinusoid"}],
    "growth": [
        {"site": "species"},
        {"site": None, "species": None, "curve": "gompertz"},
        {"ladder": True},
        {"released": "radiation", "recaptured": "temperature", "at_large": "radiation"},
    ],
}


@pytest.mark.parametrize(("name", "context"), [(n, each) for n in NAMES for each in [{}, *CONTEXTS[n]]])
def test_every_setting_has_a_control_whatever_else_is_chosen(name, context):
    layers, cells = layers_of(name), EXAMPLES[name].simulate().astype("str").fillna("")
    survey = Survey(table=Table("survey.csv", cells, np.arange(len(cells)) + 2))
    settings = analysis_named(name).settings.parse(EXAMPLES[name].choices[name] | context)
    own = [control.name for control in each_control(layers.page.controls(survey, settings))]
    by_the_page = {*AnalysisSettings.model_fields, *settings.roles()} - {"seed"}
    by_tabs = {setting for tab in layers.presentation.tabs for setting in tab.implies}
    assert set(type(settings).model_fields) - {*own, *by_the_page, *by_tabs} == set()
    assert len(own) == len(set(own))


def test_named_species_come_before_bare_codes():
    species = ["90", "Anchovy", "AphiaID 101172", "Cod", "TSN 5"]
    assert list(named_first(species)) == ["Anchovy", "Cod", "90", "AphiaID 101172", "TSN 5"]
