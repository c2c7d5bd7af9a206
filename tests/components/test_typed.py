import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.diurnal.settings import DiurnalSettings
from analysis.errors import InputError
from analysis.growth.settings import GrowthSettings
from analysis.weights.settings import WeightsSettings
from components.typed import UnclearError, in_column, meant, separated
from surveys.table import Table


def read(name, text, unit=""):
    """The values, or every meaning if the text is unclear."""
    kind = next(k for k in (GrowthSettings, WeightsSettings, DiurnalSettings) if name in k.model_fields)

    def valid(reading):
        try:
            return bool(kind.parse({name: reading[0] if len(reading) == 1 else list(reading)}))
        except InputError:
            return False

    try:
        return meant([text], valid, unit=unit, measure=True)
    except UnclearError as question:
        return list(question.meanings.values())


@pytest.mark.parametrize(
    ("name", "text", "values"),
    [
        ("linf_prior", "18,5", ["18.5"]),
        ("linf_prior", "18.5", ["18.5"]),
        ("linf_prior", "18,5 ± 2,25 cm", ["18.5", "2.25"]),
        ("linf_prior", "80+/-5", ["80", "5"]),
        ("linf_prior", "80, 5", ["80", "5"]),
        ("linf_prior", "18,5 CM", ["18.5"]),
        ("linf_prior", "1.234", ["1.234"]),
        ("linf_prior", "1.200,5", [["1200.5"], ["1.2", "5"]]),
        ("linf_prior", "1,200", [["1200"], ["1.2"], ["1", "200"]]),
        ("linf_prior", "1.200", [["1.2"], ["1200"]]),
        ("linf_prior", "80,10", [["80.1"], ["80", "10"]]),
        ("age_at", "22,5", ["22.5"]),
        ("age_at", "22,5; 30,5", ["22.5", "30.5"]),
        ("age_at", "22,5 30,5", ["22.5", "30.5"]),
        ("age_at", "20,30,40", ["20", "30", "40"]),
        ("age_at", "20 and 30", ["20", "30"]),
        ("age_at", "30,45", [["30.45"], ["30", "45"]]),
        ("replicas", "1,000", ["1000"]),
        ("replicas", "1.000", ["1000"]),
        ("replicas", "2.500", ["2500"]),
        ("replicas", "10\u202f000", ["10000"]),
        ("replicas", "10'000", ["10000"]),
        ("level", "0,05", ["0.05"]),
        ("level", ",1", ["0.1"]),
        ("level", "0.100", ["0.1"]),
        ("level", "1e-2", ["1e-2"]),
        ("a0", "−5,5", ["-5.5"]),
        ("years", "1990-1999", ["1990..1999"]),
        ("years", "1990 to 1999, 2005", ["1990..1999", "2005"]),
        ("skip_years", "2019-21", ["2019..2021"]),
        ("years", "1998–02, 2005", ["1998..2002", "2005"]),
        ("linf_prior", "80-90", ["80-90"]),
        ("years", "2018,2019", ["2018", "2019"]),
        ("breaks", "20, 40", ["20", "40"]),
        ("covariate", "k=depth@12,5", ["k=depth@12.5"]),
        ("birthday", "12-25", ["12-25"]),
        ("birthday", "07-01", ["07-01"]),
        ("beta", "free", ["free"]),
    ],
)
def test_a_setting_is_read_as_it_was_meant_or_else_asked_about(name, text, values):
    assert read(name, text, "cm") == values


def test_another_unit_is_not_dropped():
    (text,) = read("linf_prior", "185 mm", "m")
    with pytest.raises(InputError, match="185 mm"):
        GrowthSettings.parse({"linf_prior": text})


@given(st.integers(1, 10**8), st.integers(0, 3), st.sampled_from([",.", ".,", " ,", "'.", "_.", "_,"]))
def test_a_number_in_any_convention_is_never_taken_for_another(digits, decimals, marks):
    value = digits / 10**decimals
    text = f"{value:,.{decimals}f}".translate(str.maketrans(",.", marks)).replace("_", "")
    found = read("length_class", text)
    meanings = found if isinstance(found[0], list) else [found]
    # A lone point is a decimal point, unless zeros after it say otherwise.
    lone_point = marks == ".," and not decimals and text.count(".") == 1 and digits % 10
    assert (float(text) if lone_point else value) in [float(meaning[0]) for meaning in meanings]


@pytest.mark.parametrize(
    ("cells", "text", "values"),
    [
        (range(460, 470), "463-465", ["463..465"]),
        (range(460, 470), "463 – 465; 468", ["463..465", "468"]),
        (range(460, 470), "463,464", ["463", "464"]),
        (range(460, 467), "463,464,467", ["463", "464", "467"]),
        (range(460, 467), "463 467", ["463", "467"]),
        (range(460, 467), "1981,1982", ["1981,1982"]),
        (["22", "23"], "22,5", ["22.5"]),
        (range(1980, 1990), "1982-86", ["1982..1986"]),
        (["2020-01-05", "2020-03-01"], "2020-01-01 to 2020-02-01", ["2020-01-01..2020-02-01"]),
        ([-3, -1, 2], "-3--1", ["-3..-1"]),
        (["463-465", "463", "464"], "463-465", ["463-465"]),
        (["22.5", "23"], "22,5", ["22.5"]),
        (["22", "5", "23"], "22,5", ["22", "5"]),
        (["1200", "900"], "1,200", ["1200"]),
        (["Cod, 2 years"], "Cod, 2 years", ["Cod, 2 years"]),
        (["2020-01-05", "2020-03-01"], "2020-01-01..2020-02-01", ["2020-01-01..2020-02-01"]),
    ],
)
def test_a_column_decides_what_a_value_of_it_means(cells, text, values):
    assert meant([text], column_of(cells)) == values


def column_of(cells):
    frame = pd.DataFrame({"x": list(map(str, cells))})
    return in_column(Table("t.csv", frame, np.arange(len(frame)) + 2), "x")


def test_only_the_new_value_is_asked_about():
    with pytest.raises(UnclearError, match=r"Does “22,5” mean 22\.5, or 22 and 5\?") as asked:
        meant(["5,22", "22,5"], column_of([22, 5, 22.5, 5.22]), known=["5,22"])
    assert list(asked.value.meanings.values()) == [["5,22", "22.5"], ["5,22", "22", "5"]]


def test_missing_codes_keep_their_digits():
    assert separated("-9,-99; 999,9") == ["-9", "-99", "999,9"]


def test_years_that_run_backwards_are_refused_and_not_ignored():
    with pytest.raises(InputError, match="earlier year should come first"):
        DiurnalSettings.parse({"skip_years": "2019..21"})


def test_released_spellings_keep_their_meaning_in_addresses_and_commands():
    settings = GrowthSettings.parse({"linf_prior": "18,5", "age_at": "22,5"})
    assert (settings.linf_prior, settings.age_at) == (("18", "5"), ("22", "5"))


def test_a_refusal_can_use_the_controls_label():
    with pytest.raises(InputError) as refusal:
        GrowthSettings.parse({"replicas": "lots"})
    wording = "“lots” does not work for “Bootstrap replicas”: it should be a whole number."
    assert refusal.value.naming("Bootstrap replicas") == wording


@pytest.mark.parametrize("corners", ["5,5 60; 6 60,25; 6 61", "5,5 60, 6 60,25, 6 61", "5.5 60,6 60.25,6 61"])
def test_an_areas_corners_may_have_decimal_commas(corners):
    assert GrowthSettings.parse({"polygon": f"A: {corners}"}).polygon == ("A: 5.5 60, 6 60.25, 6 61",)
