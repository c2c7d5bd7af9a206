import numpy as np
import pandas as pd
import pytest

from components.catalogue import NAMES, analysis_named
from surveys.mapping.guess import guess_roles
from surveys.options import NamedFile, Source
from surveys.read import read_survey
from surveys.roles.headers import rank
from surveys.templates import template
from surveys.units import unit_in_header
from tests.support.shared import SHARED, needs_shared
from tests.surveys.files import read
from tests.surveys.views.sheets import fish, guessed, tidied, tows


def real(name, **others):
    files = {key: NamedFile(SHARED / "data" / path, path) for key, path in {"file": name, **others}.items()}
    return read_survey(Source(**files))


def words(roles):
    return " ".join(
        f"{role}={name if isinstance(name, str) else ','.join(name)}" for role, name in sorted(roles.items())
    )


@needs_shared
@pytest.mark.parametrize(
    ("name", "analysis", "expected"),
    [
        ("weights/scotian-closure.csv", "weights", "count=TOTNO species=COMM weight=TOTWGT"),
        (
            "weights/lingcod-catch.csv",
            "weights",
            "count=total_catch_numbers species=Common_name weight=total_catch_wt_kg",
        ),
        (
            "growth/lingcod.csv",
            "growth",
            "age=Age_years haul=Trawl_id length=Length_cm site=Band species=Common_name weight=Weight_kg "
            "within=Sex year=Year",
        ),
        ("growth/mosquitofish.csv", "growth", "age=age length=sl site=site"),
        (
            "growth/black-drum.csv",
            "growth",
            "age=otoage length=tl site=sex species=spname weight=weight within=sex",
        ),
        ("growth/trout-tags.csv", "growth", "at_large=dt recaptured=Lr released=Lm"),
        ("growth/co2.csv", "growth", ""),
        ("growth/nist-rat42.csv", "diurnal", ""),
    ],
)
def test_real_files(name, analysis, expected):
    assert words(guess_roles(real(name), analysis)) == expected


@needs_shared
def test_a_real_catch_table_with_its_haul_table():
    survey = real("hauls/scotian-catch.csv", hauls="hauls/scotian-sets.csv")
    assert words(guess_roles(survey, "diurnal")) == (
        "count=TOTNO date=SDATE depth=DEPTH effort=DIST haul=MISSION,SETNO lat=SLAT_DD lon=SLONG_DD "
        "season=Season species=SPEC weight=TOTWGT"
    )


@pytest.mark.parametrize(
    "header",
    [
        "Tow No,Date,Start time (UTC),Long,Lat,Tow duration (min),Common name,Length (mm),Number",
        "Stasjon,Dato,Klokkeslett,Lengdegrad,Breddegrad,Distanse,Art,Lengde,Antall",
        "Trait,Date,Heure,Longitude,Latitude,Durée,Espèce,Taille,Effectif",
        "Lance,Fecha,Hora,Longitud,Latitud,Duración,Especie,Talla,Número",
    ],
)
def test_headers_in_four_languages(tmp_path, header):
    found = guess_roles(read(tmp_path, f"{header}\n1,2024-01-31,0235,5.5,60.1,30,cod,25,3\n"), "diurnal")
    roles = ("haul", "date", "time", "lon", "lat", "effort", "species", "length", "count")
    assert words(found) == words(dict(zip(roles, header.split(","), strict=True)))


def test_a_header_is_not_enough_where_the_cells_disagree(tmp_path):
    survey = read(tmp_path, "age,length,long,date,n\nadult,12,4031,3,2\nyoung,8,4102,4,1\n")
    assert guess_roles(survey, "growth") == {"length": "length"}
    assert guess_roles(survey, "diurnal") == {"length": "length", "count": "n"}


def test_neither_of_two_columns_with_one_name_is_guessed(tmp_path):
    assert guess_roles(read(tmp_path, "age,length,length\n1,2,3\n"), "growth") == {"age": "age"}


def test_a_haul_number_that_restarts_needs_its_cruise(tmp_path):
    survey = read(tmp_path, "cruise,haul,start,count\nA,1,2020-01-01 10:00,3\nB,1,2021-01-01 11:00,4\n")
    assert words(guess_roles(survey, "diurnal")) == "count=count date=start haul=cruise,haul"


@pytest.mark.parametrize("analysis", NAMES)
def test_every_column_of_a_template_gets_a_role(tmp_path, analysis):
    frame = template(analysis)
    found = guess_roles(read(tmp_path, frame.to_csv(index=False)), analysis)
    assert sorted(name if isinstance(name, str) else name[0] for name in found.values()) == sorted(
        frame.columns
    )
    assert set(found) <= set(analysis_named(analysis).settings.roles())


def test_units_in_headers():
    expected = {
        **{
            "Length_cm": "cm",
            "weight (kg)": "kg",
            "TotalLengthMM": "mm",
            "Area_swept_ha": "ha",
            "Age_years": "years",
        },
        **{
            "Dur_min": "min",
            "days_at_large": "days",
            "Distance [nautical miles]": "nmi",
            "length in mm": "mm",
        },
        **dict.fromkeys(("Depth_min", "Survey_year", "length", "mm", "CPUE (kg/h)", "n_per_h")),
    }
    assert {header: unit_in_header(header) for header in expected} == expected


@pytest.mark.parametrize(
    ("age", "length"),
    [
        ("agecap", "lencap"),
        ("AGE", "LENGTH- FL (mm)"),
        ("Age at capture (yr)", "Total length at capture"),
        ("FinalAge", "FISH_LENGTH_MM"),
        ("burnt age", "natural length"),
    ],
)
def test_headers_are_read_word_by_word(tmp_path, age, length):
    decoys = dict.fromkeys(["agency", "stage", "age_method", "otolith length", "length_code", "anu1"], 2)
    rows = fish().rename(columns={"age": age, "length": length})
    assert guessed(tmp_path, "growth", pd.DataFrame(decoys | dict(rows))) == {"age": age, "length": length}


@pytest.mark.parametrize(
    ("count", "weight"),
    [
        ("TOTAL_NUMBER_IN_THE_HAUL", "TOTAL_WEIGHT_IN_THE_HAUL"),
        ("EXPCATCHNUM", "EXPCATCHWT"),
        ("Number of shrimps", "Shrimp weight (g)"),
    ],
)
def test_a_number_that_names_a_thing_is_no_count(tmp_path, count, weight):
    columns = ["HAUL_NUMBER", "fish number", "NB_OF_FEMALES", "gonad_weight", "mean weight", count, weight]
    rows = pd.DataFrame(dict.fromkeys(columns, (3, 5, 4, 9, 1)))
    assert guessed(tmp_path, "weights", rows) == {"count": count, "weight": weight}


def test_a_header_with_unknown_words_needs_the_support_of_its_cells(tmp_path):
    rows = fish().assign(length=range(120), SLAT_DD=44.5).rename(columns={"length": "gangion length"})
    assert guessed(tmp_path, "growth", rows) == {"age": "age"}


@pytest.mark.slow
@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%d %H:%M",
        "%-d/%-m/%Y %-H:%M",
        "%d.%m.%Y %H:%M",
        "%b %-d, %Y %I:%M %p",
        "%Y%m%dT%H%M",
        "%d%b%Y:%H:%M:%S",
    ],
)
@pytest.mark.parametrize("header", ["start", "EST_TOWDATE", "xyz"])
def test_dates_are_found_in_any_spelling_under_any_header(tmp_path, header, spelling):
    hauls = tows().rename(columns={"datetime": header})
    times = hauls[header]
    hauls = hauls.assign(**{header: times.dt.strftime(spelling)}, gear_end=times + pd.Timedelta(hours=1))
    assert guessed(tmp_path, "diurnal", hauls)["date"] == (header,)
    read = tidied(tmp_path, "diurnal", hauls, clock="solar").hauls.sort_values("line")
    assert read["t"].to_numpy() == pytest.approx(times.dt.hour + times.dt.minute / 60)


@pytest.mark.parametrize("labels", [["North", 2, 3, 4, 5, 6], ["A1", "B", 3, 4, 5, 6], [1, "x", 3, 4, 5, 6]])
def test_a_header_with_a_blank_first_cell_beats_a_row_with_a_word_among_numbers(tmp_path, labels):
    rows = fish(6).assign(site=labels)
    table = read(tmp_path, rows.set_index(rows.index + 11).to_csv()).table
    assert (table.columns, len(table)) == (["Column 1", "age", "length", "site"], 6)


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("CatchTaxonKey", (1, 2)),
        ("q7", ("Gadus morhua", "Clupea harengus")),
        ("q7", ("COD", "HER")),
        ("q7", (126417, 126425)),
    ],
)
def test_the_species_is_found_under_any_header(tmp_path, header, names):
    rows = tows().merge(pd.Series(names, name=header), how="cross")
    rows["count"] += np.arange(len(rows)) % 2
    assert guessed(tmp_path, "diurnal", rows)["species"] == header


def test_a_stratums_area_may_change_between_years_but_a_swept_area_is_none(tmp_path):
    rows = tows().assign(stratum=np.arange(60) % 3)
    redrawn = rows.assign(area_km2=np.array([900, 310, 220])[rows["stratum"]] + 55 * (rows.index >= 30))
    assert tidied(tmp_path, "diurnal", redrawn, clock="utc").stratified
    swept = tidied(tmp_path, "diurnal", rows.assign(area_km2=0.02 + rows.index / 1e4), clock="utc")
    assert not swept.stratified
    assert any("“area_km2” does not seem" in note for note in swept.notes)


def test_a_signed_twin_under_any_header_is_preferred(tmp_path):
    rows = tows().assign(lon=61 + np.arange(60) / 50, x=lambda frame: -frame["lon"], offset=-3.5)
    assert guessed(tmp_path, "diurnal", rows)["lon"] == "x"
    assert guessed(tmp_path, "diurnal", rows.drop(columns="x"))["lon"] == "lon"


@pytest.mark.parametrize(
    ("header", "spelling"), [("time1", "%H%M"), ("net_in", "%H:%M"), ("Time In", "%H%M")]
)
def test_the_time_of_day_is_found_under_any_header(tmp_path, header, spelling):
    rows = tows()
    start = rows.pop("datetime")
    rows = rows.assign(date=start.dt.date, on_bottom="00:30", sunrise="07:10")
    rows = rows.assign(**{header: start.dt.strftime(spelling), "time2": start.dt.strftime(spelling)})
    assert guessed(tmp_path, "diurnal", rows)["time"] == header


@pytest.mark.parametrize(
    ("header", "role"), [("Number Of Rings", "age"), ("Antal_stk", "count"), ("n_annuli", "age")]
)
def test_a_header_read_word_by_word_has_one_role(header, role):
    assert [each for each in ("age", "count", "species") if rank(header, each) is not None] == [role]
