import pandas as pd
import pytest

from analysis.errors import InputError
from service.analyses.weights import CATCHES
from surveys.options import NamedFile, Source
from surveys.read import read_survey
from tests.support.shared import SHARED, needs_shared
from tests.support.weights import CONTROLS, PERIODS, catch, settings_of, survey_of

YEARS = [catch("cod", year, 2, passes=passes) for year in range(1982, 1988) for passes in (0, 4, 20)]


def test_each_unusable_row_is_counted_with_its_reason():
    rows = pd.DataFrame(
        [("cod", 2.5, 3), ("cod", 0, 0), ("cod", 2, 0), ("cod", 2, None), ("cod", 0, 4), ("cod", None, 4),
         ("cod", None, None), (None, 1, 1), ("eel", 0, None)],
        columns=["species", "count", "weight"],
    )  # fmt: skip
    catches = CATCHES(survey_of(rows), settings_of())
    assert catches.left_out.groupby("reason")["line"].agg(list).to_dict() == {
        "animals counted, but a weight of 0 or none": [4, 5],
        "a weight, but a count of 0 or none": [6, 7],
        "no count and no weight": [8],
        "no species": [9],
    }
    assert any("2 empty catches" in note for note in catches.notes)
    cod, eel = catches.cases(settings_of())
    assert (cod.before.counts.tolist(), len(eel.before)) == ([2.5], 0)


def test_ranges_pooled_treatments_and_others_assign_the_rows():
    settings = settings_of(
        period="period",
        before="..1983",
        after="1985,1986",
        treatment="passes",
        treated="4..20",
        controls="others",
    )
    catches = CATCHES(survey_of(*YEARS), settings)
    case = catches.case(settings)
    assert [len(each) for each in (case.before, case.after, case.controls.before, case.controls.after)] == [
        8,
        8,
        4,
        4,
    ]
    assert "Not tested: 12 rows whose period is neither before nor after." in catches.notes


def test_a_treatment_recorded_only_afterwards_needs_a_shared_baseline():
    survey = survey_of(
        catch("cod", "before", 9).assign(passes=None),
        catch("cod", "after", 6),
        catch("cod", "after", 5, passes=0),
    )
    with pytest.raises(InputError) as refusal:
        CATCHES(survey, settings_of(**PERIODS, **CONTROLS))
    assert (refusal.value.setting, list(refusal.value.answers)) == ("baseline", ["shared"])
    settings = settings_of(**PERIODS, **CONTROLS, baseline="shared")
    case = CATCHES(survey, settings).case(settings)
    assert [len(each) for each in (case.before, case.after, case.controls.before, case.controls.after)] == [
        9,
        6,
        9,
        5,
    ]


@pytest.mark.parametrize(
    ("choices", "words"),
    [
        (
            {"period": "period", "before": "1982..1985", "after": "1985..1987"},
            "1985 in “period” cannot be both",
        ),
        ({"treatment": "passes", "treated": "0..4", "controls": "0"}, "cannot be both treated and controls"),
        ({"period": "period", "before": "1970", "after": "1987"}, "No row has 1970"),
        ({"period": "period", "after": "1987"}, "which values of the period mean before"),
        ({"before": "1982", "after": "1987"}, "Name the period column"),
        ({"treatment": "passes", "controls": "others"}, "which values"),
        ({"weight": None}, "total weight"),
        ({"weight": "COUNT"}, "different columns"),
        ({"only": "cdo"}, "no species “cdo”"),
        ({"in_region": "East"}, "name the region column"),
    ],
)
def test_a_design_that_cannot_work_is_refused_with_its_cause(choices, words):
    settings = settings_of(**choices)
    with pytest.raises(InputError, match=words):
        CATCHES(survey_of(*YEARS), settings).cases(settings)


@needs_shared
def test_a_datras_species_is_found_by_its_code_or_its_latin_name():
    path = SHARED / "data" / "datras" / "BITS_2009.zip"
    survey = read_survey(Source(NamedFile(path, path.name)))
    roles = survey.presets["weights"]
    chosen = (settings_of(**roles, only=only) for only in ("126436", "gadus morhua"))
    by_code, by_name = (CATCHES(survey, settings).case(settings) for settings in chosen)
    assert by_code.species == by_name.species
    assert "Gadus morhua" in by_code.species
