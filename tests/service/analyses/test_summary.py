"""The summary, and the tables of every species, beside the one-species commands."""

import html
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook
from pytest import approx
from scipy.stats import false_discovery_control

import catchlight
from analysis.summary import picking
from components.summary.cells import worded_table
from service.analyses import growth
from service.analyses.each_species import FAILED_SPECIES
from service.analyses.summary import ROWS
from surveys.examples import trawl_survey
from tests.support.samples import aged_fish, flat_survey, whole_survey
from tests.support.shared import SHARED, needs_shared
from tests.surveys.datras.exchange import block

SWEPT = {"clock": "utc", "width": 20, "width_unit": "m"}


def rows_of(result):
    return result.tables["species"].set_index("species")


@pytest.fixture(scope="module")
def trawl():
    return trawl_survey.simulate()


@pytest.fixture(scope="module")
def summary(trawl):
    return catchlight.summary(trawl, ageing="by-length", **SWEPT)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["Haddock", "Plaice", "Scallop"])
def test_every_number_is_that_of_the_one_species_command(trawl, summary, name):
    row, hauls = rows_of(summary).loc[name], {"only": name, "replicas": 99, **SWEPT}
    index = catchlight.diurnal(trawl, measure="weight", **hauls).tables["index"]
    assert row[["total", "cv"]].tolist() == index.iloc[-1][["total", "cv"]].tolist()
    assert summary.tables["index"].query("species == @name")["total"].tolist() == index["total"].tolist()
    curve = catchlight.diurnal(trawl, **hauls).tables["curve"]
    assert row["catch_ratio"] == approx(curve["catch_ratio"].item(), rel=1e-12)
    weights = catchlight.weights(trawl, only=name, period="year", sets=99).tables
    assert row["mean_weight"] == weights["cases"]["mean_weight"].item()
    assert row["mean_weight_of_all"] == approx(weights["cases"]["mean_before"].item(), rel=1e-12)
    assert row["weight_change"] == weights["trend"]["change"].item()
    if name == "Scallop":
        assert row[["linf", "k", "a", "b"]].isna().all()
        assert "Growth: " in row["blanks"]
        return
    sizes = catchlight.growth(trawl, only=name, site="", ageing="by-length", replicas=99).tables
    assert row[["linf", "k"]].tolist() == sizes["fits"].iloc[-1][["linf", "k"]].tolist()
    assert row[["a", "b"]].tolist() == sizes["length_weight"].iloc[-1][["a", "b"]].tolist()


def test_the_summary_finds_what_was_simulated(summary):
    table = rows_of(summary)
    assert table["hauls"].is_monotonic_decreasing
    haddock = table.loc["Haddock"]
    assert haddock["catch_ratio_low"] < trawl_survey.NOON_OVER_MIDNIGHT < haddock["catch_ratio_high"]
    assert haddock["linf_low"] < trawl_survey.LINF < haddock["linf_high"]
    assert table.loc["Plaice", "b"] == approx(trawl_survey.PLAICE_B, abs=0.03)
    assert table["day_night"].dropna().loc[lambda words: words != "unclear"].to_dict() == {
        "Haddock": "higher by day"
    }


def test_the_total_is_the_catch_per_area_swept_raised_to_the_strata():
    hauls, catches = whole_survey()
    table = rows_of(catchlight.summary([hauls, catches], **SWEPT))
    last = hauls[hauls["year"] == 2020].set_index("haul")
    caught = catches.pivot(index="haul", columns="species", values="weight_kg").reindex(last.index).fillna(0)
    strata = caught.div(0.02 * last["distance_km"], axis=0).groupby(last["stratum_area_km2"])
    total = strata.mean().mul(strata.size().index, axis=0).sum()
    error = np.sqrt(strata.sem().mul(strata.size().index, axis=0).pow(2).sum())
    assert table["total"].to_dict() == approx(total.to_dict())
    assert table["cv"].to_dict() == approx((error / total).to_dict())
    assert table["hauls"].to_dict() == catches["species"].value_counts().to_dict()
    assert set(table["total_unit"]) == {"kg"}


def test_verdicts_allow_for_the_number_of_species():
    table = rows_of(catchlight.summary(flat_survey(species=list("ABCDEFGHIJKL")), clock="utc"))
    for verdict in ("day_night", "weight_trend"):
        tested = table.dropna(subset=f"p_{verdict}")
        assert len(tested) >= 6
        assert tested[f"q_{verdict}"].tolist() == approx(false_discovery_control(tested[f"p_{verdict}"]))
        assert ((tested[verdict] == "unclear") == (tested[f"q_{verdict}"] >= 0.05)).all()
    assert table.loc["A", "day_night"] == "higher by day"


def test_a_lower_threshold_adds_rows_and_changes_no_estimate():
    frame = flat_survey()
    frame = pd.concat([frame, frame[frame["species"] == "Dab"].tail(4).assign(species="Sole")])
    usual, lower = (rows_of(catchlight.summary(frame, min_hauls=n, **SWEPT)) for n in (None, 4))
    assert list(lower.index) == [*usual.index, "Sole"]
    numbers = ["total", "cv", "catch_ratio", "mean_weight"]
    pd.testing.assert_frame_equal(lower.loc[usual.index, numbers], usual[numbers])
    with pytest.raises(catchlight.InputError, match="No species is in 999 hauls or more") as refusal:
        catchlight.summary(frame, min_hauls=999)
    assert refusal.value.setting == "min_hauls"


def test_a_species_that_fails_costs_only_its_row(monkeypatch):
    frame, pick = flat_survey(), picking.weight
    whole = rows_of(catchlight.summary(frame, **SWEPT))

    def faulty(catches, record, result):
        return 1 / 0 if record.name == "Haddock" else pick(catches, record, result)

    monkeypatch.setattr(picking, "weight", faulty)
    result = catchlight.summary(frame, **SWEPT)
    table = rows_of(result)
    assert list(table.index) == list(whole.index)
    assert table.loc["Haddock", ["total", "mean_weight"]].isna().all()
    assert table["total"].dropna().to_dict() == whole["total"].drop("Haddock").to_dict()
    assert "No result for 1 species (Haddock)" in result.checks[FAILED_SPECIES].text
    assert "largest" not in result.verdicts["headline"].sentence


def test_the_index_is_by_number_where_the_last_year_s_catches_were_often_not_weighed():
    frame = flat_survey()
    frame.loc[(frame["year"] == 2020) & (frame.index % 3 == 0), "weight_kg"] = np.nan
    result = catchlight.summary(frame, **SWEPT)
    assert set(rows_of(result)["total_unit"]) == {"animals"}
    assert "The index is by number" in result.verdicts["headline"].detail
    assert set(rows_of(catchlight.summary(frame, measure="weight", **SWEPT))["total_unit"].dropna()) == {"kg"}


def test_single_animals_give_growth_and_no_index():
    fish = aged_fish().assign(year=2020, haul=lambda rows: rows.index // 6, date="2020-05-01")
    fish["weight_g"] = (
        0.01 * fish["length_cm"] ** 3 * np.random.default_rng(1).lognormal(0, 0.05, 120)
    ).round()
    (row,) = catchlight.summary(fish).tables["species"].to_dict("records")
    assert np.isnan([row["index"], row["total"]]).all()
    assert (row["linf"], row["b"]) == approx((70, 3), rel=0.05)


def test_hauls_that_were_not_recording_a_species_do_not_make_its_index_too_low(tmp_path):
    hauls = [{"HaulNo": n, "BycSpecRecCode": int(n > 10)} for n in range(1, 31)]
    cod = [{"HaulNo": n} for n in range(1, 31)]
    dragonets = [{"HaulNo": n, "SpecCode": 126792, "HLNoAtLngt": 2} for n in range(11, 31)]
    (path := tmp_path / "survey.csv").write_text(block("HH", *hauls) + block("HL", *cod, *dragonets))
    table = catchlight.summary(path).tables["species"]
    assert table["hauls"].tolist() == [30, 20]
    assert table["index"].tolist() == approx([2, 4])
    assert table["warning"].isna().all()


def test_names_stay_text_in_the_report_and_the_spreadsheets(tmp_path):
    names = ["<script>alert(1)</script>", '=HYPERLINK("x")', 'Skate, "big"']
    result = catchlight.summary(flat_survey(species=names), **SWEPT)
    assert rows_of(result)["total"].notna().to_dict() == dict.fromkeys(names, True)
    for target in ("report.html", "book.xlsx", "folder"):
        result.save(tmp_path / target)
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert names[0] not in report
    assert all(name in html.unescape(report) for name in names)
    cells = [cell for sheet in load_workbook(tmp_path / "book.xlsx") for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if cell.value == names[1]} == {"s"}
    assert f"'{names[1]}" in pd.read_csv(tmp_path / "folder" / "species.csv")["species"].tolist()


def test_the_report_has_a_page_of_pictures_for_each_species_and_needs_no_network(summary, tmp_path):
    summary.save(tmp_path / "report.html")
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    pages = report.split('<section class="species-page"')[1:]
    assert len(pages) == 5
    for title in ("Where it was caught", "Index", "Lengths", "Day and night", "Growth", "Weight at length"):
        assert f">{title}<" in pages[0]
    assert ">Growth<" not in pages[-1].partition("</section>")[0]
    assert 'src="http' not in report


@pytest.mark.parametrize(("others", "blames_clock"), [(0, True), (7, False)])
def test_a_peak_at_an_odd_hour_blames_the_clock_unless_the_other_species_clear_it(others, blames_clock):
    hauls, _ = whole_survey()
    hour, rng = pd.to_datetime(hauls["date"]).dt.hour, np.random.default_rng(3)
    peaks = {"Odd": 15.5, **{f"Usual {number}": 12 for number in range(others)}}
    frame = pd.concat(
        hauls.assign(species=name, count=rng.poisson(np.where(abs(hour + 0.5 - peak) < 6, 40, 8)))
        for name, peak in peaks.items()
    )
    warning = rows_of(catchlight.summary(frame, clock="solar")).loc["Odd", "warning"]
    assert "Catches peak at about 1" in warning
    assert ("wrong time zone" in warning) == blames_clock


def test_an_l_infinity_far_beyond_the_fish_is_in_brackets():
    age = np.tile(np.arange(1, 7), 60)
    length = 200 * (1 - np.exp(-0.06 * age)) + np.random.default_rng(2).normal(0, 0.5, len(age))
    result = catchlight.summary(pd.DataFrame({"age": age, "length_cm": length.round(1)}))
    (row,) = worded_table(ROWS.finished_in(result)).to_dict("records")
    assert row["L∞ (cm)"].startswith("(")
    assert row["Worst warning"] == "L∞ is an extrapolation"


@pytest.mark.slow
def test_day_and_night_gives_every_species_its_own_index():
    frame, options = flat_survey(), {"measure": "weight", "replicas": 99, **SWEPT}
    every = catchlight.diurnal(frame, only="Cod", all_species=True, **options).tables["species_index"]
    assert set(every["species"]) == {"Cod", "Haddock", "Dab"}
    for name in ("Cod", "Dab"):
        own = every[every["species"] == name].drop(columns="species").reset_index(drop=True)
        one = catchlight.diurnal(frame, only=name, **options).tables["index"]
        pd.testing.assert_frame_equal(own, one[own.columns])


@pytest.mark.slow
def test_growth_fits_every_species_and_says_why_one_has_no_curve(monkeypatch):
    fish = pd.concat(
        [aged_fish(seed).assign(species=name) for seed, name in enumerate(("Cod", "Dab", "Ling"))]
    )
    fit = growth.SPECIES.one.compute

    def refusing(animals, options, work):
        if refused := not seen:
            seen.append(refused)
            raise catchlight.InputError("No luck.")
        return fit(animals, options, work)

    seen = []
    monkeypatch.setenv("CATCHLIGHT_CORES", "1")
    monkeypatch.setitem(vars(growth.SPECIES), "one", replace(growth.SPECIES.one, compute=refusing))
    every = catchlight.growth(fish, only="Dab", all_species=True, replicas=99).tables["species"]
    assert every.loc[every["species"] == "Cod", "status"].tolist() == ["No luck."]
    one = catchlight.growth(fish, only="Ling", replicas=99).tables["fits"]
    columns = ["site", "n", "linf", "k", "t0"]
    assert every.loc[every["species"] == "Ling", columns].values.tolist() == one[columns].values.tolist()


@needs_shared
@pytest.mark.slow
def test_the_aleutian_summary_gives_r_s_biomass_of_pacific_cod():
    result = catchlight.summary(SHARED / "data" / "agencies" / "aleutians.rds", min_hauls=1300)
    cod = rows_of(result).loc["Pacific cod"]
    assert (cod["total"], cod["cv"]) == approx((95_904_491, 0.13835), rel=1e-3)
    assert rows_of(result)["catch_ratio"].isna().all()
    assert "fished by day" in cod["blanks"]


@needs_shared
@pytest.mark.slow
def test_the_scotian_summary_gives_the_weights_of_the_one_species_command():
    files = sorted((SHARED / "data" / "hauls").glob("scotian-*"))
    row = rows_of(catchlight.summary(files, min_hauls=4900)).loc["HADDOCK"]
    for period in ("Year", "SDATE"):
        tables = catchlight.weights(files, only="HADDOCK", period=period, sets=99).tables
        assert row["mean_weight"] == approx(tables["cases"]["mean_weight"].item())
        assert row["weight_change"] == approx(tables["trend"]["change"].item())
