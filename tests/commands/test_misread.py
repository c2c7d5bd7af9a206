"""The files of ../shared/misread, each run with the options that its README gives."""

import pytest

from tests.support.shared import SHARED, needs_shared

pytestmark = needs_shared


@pytest.fixture
def run(catchlight):
    def run(name, command):
        analysis, *options = command.split()
        return catchlight(analysis, SHARED / "misread" / f"{name}.csv", *options, "--json").json

    return run


def column(answer, table, name):
    return [row[name] for row in answer["tables"][table]]


@pytest.mark.parametrize(
    ("name", "command", "expected"),
    [
        ("tow-total-on-each-row", "diurnal --clock utc", {"data.caught": "412", "curve.d": "0.999"}),
        ("tow-total-on-each-row", "weights", {"cases.n": "48"}),
        ("a-row-for-each-annulus", "growth", {"fits.n": "40", "fits.linf": "544"}),
        ("genus-and-species", "weights", {"cases.mean_weight": "147.9"}),
        ("genus-and-species", "weights --species GENUS,SPECIES", {"cases.mean_weight": "147.9"}),
        ("packed-positions", "diurnal --clock utc", {"curve.d": "1.40"}),
        ("two-quarters", "growth --month Month", {"fits.linf": "130", "fits.k": "0.169"}),
        ("tags-with-dates", "growth", {"fits.linf": "504.6", "fits.k": "0.299"}),
        ("units-in-cells", "growth --t0 0", {"fits.n": "76", "fits.linf": "18.46"}),
        ("tow-over-midnight", "diurnal --clock utc", {"data.hauls": "72"}),
    ],
)
def test_the_last_row_has_the_right_values(run, name, command, expected):
    answer = run(name, command)
    for place, text in expected.items():
        assert f"{column(answer, *place.split('.'))[-1]:.{len(text.partition('.')[2])}f}" == text


@pytest.mark.parametrize(
    ("name", "command", "words"),
    [
        ("a-row-for-each-annulus", "growth", "One curve for all: p = 0.35"),
        ("a-row-for-each-annulus", "growth --age BC.Age --length BC.Len --site Sex --haul ID", "not clearly"),
        ("na-as-a-sex", "growth", "One curve for all: p = 0.084"),
        ("age-in-months", "growth --age age.mon --length tl.cm", "k = 0.0692 per month"),
        ("tags-with-dates", "growth", "k = 0.299 per year"),
        ("day-only-survey", "diurnal --clock America/Anchorage", "Check the clock"),
        ("spread-changed", "weights --period year --before 2010 --after 2018", "not clearly their mean"),
        ("one-age", "growth", "of one age"),
    ],
)
def test_the_headline(run, name, command, words):
    assert words in " ".join(run(name, command)["verdicts"]["headline"].values())


@pytest.mark.parametrize(
    ("name", "command", "words"),
    [
        ("a-row-for-each-annulus", "growth --age BC.Age --length BC.Len --site Sex", "share each “ID”"),
        ("minutes-among-hours", "diurnal --clock utc", "60-fold"),
        ("two-quarters", "growth", "--month Month"),
        ("day-only-survey", "diurnal --clock America/Anchorage", "12 hours centred"),
        ("negative-length-at-birth", "growth", "-249"),
    ],
)
def test_the_warning(run, name, command, words):
    checks = run(name, command)["checks"].values()
    assert any(words in check["text"] for check in checks if check["status"] == "warning")


def test_rows_with_no_sex_are_counted(run):
    assert any("Left out 18 rows" in note for note in run("na-as-a-sex", "growth")["notes"])


def test_other_species_are_not_spoken_of(run):
    assert not any(
        "Left out" in note for note in run("other-species-left-out", "weights --only cod")["notes"]
    )


@pytest.mark.parametrize(
    ("name", "analysis"), [("agecap", "growth"), ("length-fl", "growth"), ("medits", "weights")]
)
def test_both_headers_are_guessed(run, name, analysis):
    assert any("Columns guessed" in note for note in run(f"headers-{name}", analysis)["notes"])
