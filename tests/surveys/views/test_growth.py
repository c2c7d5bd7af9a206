import numpy as np
import pandas as pd
import pytest

from analysis.errors import InputError
from surveys.views.growth import FOR_CURVES, WITH_COVARIATES, WITH_UNAGED
from tests.analysis.growth.simulated import fish, fitted, run, settings_for, survey_of, tags


def tidy(*frames, **choices):
    survey = survey_of(*frames)
    settings = settings_for(survey, **choices)
    if settings.hierarchical:
        return WITH_COVARIATES(survey, settings)
    return (WITH_UNAGED if settings.unaged or settings.age_at else FOR_CURVES)(survey, settings)


def test_each_unusable_row_is_recorded_once_with_its_line():
    rows = pd.DataFrame(
        {"site": ["A", "A", "A", "A", ""], "age": [1, None, 2, 3, 4], "length": [5, None, None, 0, 9]}
    )
    animals = tidy(rows)
    assert len(animals.rows) == 1
    assert animals.left_out[["line", "reason"]].to_numpy().tolist() == [
        [3, "no age"],
        [4, "no length"],
        [5, "a length of 0"],
        [6, "no site"],
    ]


def test_age_zero_is_left_out_only_for_lognormal_errors_through_the_origin():
    rows = pd.DataFrame({"age": [0, 1, 2], "length": [1, 5, 8]})
    choices = [{"t0": "0"}, {"errors": "lognormal"}, {"t0": "0", "errors": "lognormal"}]
    assert [len(tidy(rows, **each).rows) for each in choices] == [3, 3, 2]


def test_site_names_are_labels_and_one_may_be_called_all():
    fits = fitted(*(fish(20, site) for site in ("10", "all", "2", "007", "ND")))
    assert fits["n"].to_dict() == {"2": 20, "007": 20, "10": 20, "all (site)": 20, "ND": 20, "all": 100}
    assert list(fits.index[:3]) == ["2", "007", "10"]


def test_species_are_never_pooled_silently():
    rows = pd.concat([fish().assign(species="cod"), fish(30).assign(species="ling")])
    with pytest.raises(InputError, match="2 species") as refusal:
        tidy(rows)
    assert list(refusal.value.answers) == ["cod", "ling"]
    with pytest.raises(InputError, match="2 species"):
        tidy(rows, only="cod,ling")
    assert len(tidy(rows, only="LING").rows) == 30
    assert len(tidy(rows, site="species").rows) == 90
    unnamed = run("fits", rows, species=None)
    assert any("2 species" in note for note in unnamed.notes)
    assert unnamed.checks["pooled_species"].status == "warning"


def test_a_covariate_has_one_value_a_site():
    rows = pd.concat([fish(2).assign(Temp=[-1, 4]), fish(2, "B").assign(Temp=np.nan)])
    animals = tidy(rows, covariate="k=temp@3")
    np.testing.assert_equal(animals.covariates["temp"].to_dict(), {"A": 1.5, "B": np.nan})
    assert any("varies within 1 site" in note for note in animals.notes)


def test_a_category_has_one_name_a_site_and_a_slip_in_a_number_is_not_one():
    shores = {"A": ["island", None], "B": ["coast"] * 2, "C": [None] * 2}
    rows = pd.concat([fish(2, site).assign(shore=shore) for site, shore in shores.items()])
    assert tidy(rows, covariate="k=shore").covariates["shore"].dropna().to_dict() == {
        "A": "island",
        "B": "coast",
    }
    with pytest.raises(InputError, match="A has island and coast"):
        tidy(rows.assign(shore=["island", "coast"] + ["coast"] * 4), covariate="k=shore")
    with pytest.raises(InputError, match="not a number"):
        tidy(rows.assign(shore=["1", "1", "2", "2", "3", "3x"]), covariate="k=shore")


def test_units_come_from_the_header_unless_stated():
    rows = fish().rename(columns={"length": "TL (mm)"})
    assert tidy(rows, length="TL (mm)").units == {"length": "mm", "age": ""}
    assert tidy(rows, length="TL (mm)", length_unit="cm", age_unit="days").units == {
        "length": "cm",
        "age": "days",
    }


@pytest.mark.parametrize(
    ("rows", "choices", "cause"),
    [
        (fish(), {"age": None}, "animal's age"),
        (fish(), {"length": "age"}, "both the age and the length"),
        (fish(), {"sites": "Z"}, "is Z"),
        (fish(), {"only": "cod"}, "species column"),
        (fish().assign(age=np.nan), {}, "no age"),
        (tags(), {"at_large": None}, "time at large"),
        (tags(), {"random": "linf"}, "needs aged animals"),
        (fish(), {"age_at": "long"}, "lengths above zero"),
    ],
)
def test_bad_input_names_its_cause(rows, choices, cause):
    with pytest.raises(InputError, match=cause):
        tidy(rows, **choices)


def test_a_site_of_one_age_is_not_said_to_have_too_few_animals():
    nursery = pd.DataFrame({"site": "Nursery", "age": 1, "length": np.linspace(9, 13, 40)})
    result = run("fits", pd.concat([fish(40, "A"), fish(40, "B"), nursery]))
    assert "All of one age: Nursery" in result.verdicts["headline"].detail
    assert result.checks["too_few"].text.startswith("The animals in Nursery have too few distinct ages")
    alone = run("fits", nursery.drop(columns="site")).verdicts["headline"].sentence
    assert "The 40 animals are all of one age" in alone


@pytest.mark.parametrize(("t0", "warned"), [(1.3, True), (0.2, False), (-1, False)])
def test_a_curve_that_starts_far_below_zero_is_warned_of(t0, warned):
    age = np.repeat(np.arange(2, 12), 4)
    length = 50 * (1 - np.exp(-0.3 * (age - t0))) + np.tile([-0.5, 0.5], 20)
    checks = run("fits", pd.DataFrame({"age": age, "length": length})).checks
    assert ("negative_start" in checks) == warned
    assert not warned or f"{50 * (1 - np.exp(0.3 * t0)):.1f}" in checks["negative_start"].text
