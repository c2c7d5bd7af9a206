"""A second year's DATRAS file."""

from tests.surveys.additions.years import grown
from tests.surveys.datras.exchange import block
from tests.surveys.files import numbers, refusal

FIRST, NEXT = {"Year": 2020}, {"Year": 2021}
OWN = block("HH", FIRST) + block("HL", FIRST)


def test_a_later_download_of_both_years_adds_only_the_second(tmp_path):
    years = [each | {"DateofCalculation": 20220301} for each in (FIRST, NEXT)]
    survey = grown(tmp_path, OWN, block("HH", *years) + block("HL", *years) + block("CA", NEXT))
    assert survey.additions[0].text == (
        "Added 1 row to the HH records, 1 row to the HL records and 1 row to the CA records, from 2021. "
        "2 rows were already there, and are left out."
    )
    assert (numbers(survey.table, "Count"), len(survey.hauls), len(survey.specimens)) == ([1, 1], 2, 1)
    assert survey.left_out[["file", "line"]].to_numpy().tolist() == [["new.csv", 2], ["new.csv", 5]]


def test_a_resubmitted_catch_is_refused(tmp_path):
    added = block("HL", FIRST | {"HLNoAtLngt": 7})
    error = refusal(lambda: grown(tmp_path, OWN, added), "Lines 4 of old.csv and 2 of new.csv")
    assert error.setting == "add"


def test_hauls_or_catches_alone_ask_for_the_others(tmp_path):
    for kind, wanted in (("HH", "catches"), ("HL", "hauls")):
        survey = grown(tmp_path, OWN, block(kind, {"HaulNo": 2}))
        (warning,) = survey.log_for("diurnal").warnings.values()
        assert (len(survey.hauls), warning.endswith(f"Add the rows of their {wanted} too.")) == (1, True)


def test_hauls_and_catches_may_come_as_two_files(tmp_path):
    survey = grown(tmp_path, OWN, {"HL.csv": block("HL", NEXT), "HH.csv": block("HH", NEXT)})
    assert (len(survey.hauls), len(survey.table), survey.log.warnings) == (2, 2, {})
