import numpy as np

from analysis.growth.settings import GrowthSettings
from components.growth.hierarchical.controls import controls, suggest
from surveys.examples.growth import EXAMPLE
from surveys.survey import Survey
from surveys.table import Table

CELLS = EXAMPLE.simulate()
CELLS = CELLS.assign(site_id=CELLS["site"].factorize()[0], weight=np.arange(len(CELLS))).astype("str")
SURVEY = Survey(table=Table("corals.csv", CELLS.fillna(""), np.arange(len(CELLS)) + 2))


def test_covariates_can_be_picked_with_site_measurements_first():
    fold = controls(SURVEY, GrowthSettings(**EXAMPLE.choices["growth"], form="c"))
    (covariate,) = (control for control in fold.controls if control.name == "covariate")
    assert covariate.suggestions[:4] == ["linf=radiation", "c=radiation", "linf=temperature", "c=temperature"]
    assert covariate.suggestions[-1] == "c=weight"


def test_a_column_that_sorts_the_sites_into_kinds_is_offered():
    cells = CELLS.assign(shore=np.where(CELLS["site"].isin(["Elba", "Pantelleria"]), "island", "coast"))
    survey = Survey(table=Table("corals.csv", cells.fillna(""), np.arange(len(cells)) + 2))
    fold = controls(survey, GrowthSettings(**EXAMPLE.choices["growth"]))
    (covariate,) = (control for control in fold.controls if control.name == "covariate")
    assert "k=shore" in covariate.suggestions
    assert not {"k=site", "k=species"} & set(covariate.suggestions)


def test_sex_is_offered_first_and_once_though_it_is_coded_in_numbers():
    cells = CELLS.assign(Sex=np.resize(["1", "2"], len(CELLS)))
    survey = Survey(table=Table("corals.csv", cells.fillna(""), np.arange(len(cells)) + 2))
    fold = controls(survey, GrowthSettings(**EXAMPLE.choices["growth"]))
    (covariate,) = (control for control in fold.controls if control.name == "covariate")
    assert covariate.suggestions[:2] == ["linf=Sex", "k=Sex"]
    assert covariate.suggestions.count("k=Sex") == 1


def test_the_ladder_starts_with_site_measurements_and_not_with_labels():
    assert suggest(SURVEY, GrowthSettings(**EXAMPLE.choices["growth"])) == {}
    chosen = suggest(SURVEY, GrowthSettings(**EXAMPLE.choices["growth"], ladder=True))
    assert chosen == {"site_covariate": ["radiation", "temperature"]}
