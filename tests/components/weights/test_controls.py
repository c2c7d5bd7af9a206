import pytest

from components.weights.controls import PAGE
from tests.support.weights import catch, settings_of, survey_of


def suggested(frames, **choices):
    return PAGE.suggest(survey_of(*frames), settings_of(**choices))


def test_the_species_weighed_most_often_comes_first():
    frames = [catch("cod", 1, 9).assign(weight=0), catch("dab", 1, 6), catch("eel", 1, 3)]
    assert suggested(frames) == {"only": "dab"}


def test_labels_that_speak_for_themselves_give_the_whole_design():
    frames = [
        catch("cod", time, passes=passes) for time in ("Before", "After", "6 months") for passes in (0, 4, 20)
    ]
    assert suggested(frames, period="period", treatment="passes") == {
        "only": "cod",
        "before": ("Before",),
        "after": ("After",),
        "treated": ("4", "20"),
        "controls": ("0",),
    }


def test_years_and_strata_need_only_before_and_treated():
    frames = [catch("cod", year, passes=stratum) for year in range(1982, 1990) for stratum in (462, 463)]
    roles = {"period": "period", "treatment": "passes"}
    assert suggested(frames, **roles) == {"only": "cod"}
    choices = suggested(frames, **roles, before="1983..1986", treated="463")
    assert (choices["after"], choices["controls"]) == (("1987..1989",), ("others",))
    assert "controls" not in suggested(frames, **roles, treated="462..463")


@pytest.mark.parametrize("choices", [{"period": "absent"}, {"where": "species=none"}, {"count": "species"}])
def test_controls_still_draw_with_a_faulty_choice(choices):
    survey, settings = survey_of(catch("cod", 1)), settings_of(**choices)
    assert PAGE.controls(survey, settings)[0].options == {"cod": "cod"}
    assert PAGE.suggest(survey, settings) == {"only": "cod"}
