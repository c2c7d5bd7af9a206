"""The index by weight, its total, and surveys that can show no daily cycle."""

import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import catchlight
from analysis.diurnal.amounts import worded_total
from analysis.diurnal.settings import DiurnalSettings
from analysis.errors import InputError
from benchmarks.diurnal_surveys import StratifiedSurvey
from commands.readable import print_result
from components.blocks import Action, Download, Figure, flattened
from components.diurnal.index import index_blocks
from components.diurnal.index_figure import index_figure
from service.analyses.diurnal import YEARS
from tests.service.analyses.test_diurnal import hours, run, survey_of
from tests.support.shared import SHARED, needs_shared
from tests.surveys.datras.exchange import block

DESIGN = StratifiedSurvey(ratios=(3, 3), strata=12)
PLAIN = {"count": "n", "weight": "catch_kg", "date": "when", "clock": "solar", "effort": "miles"}
UNITS = {"effort_unit": "nmi", "width": "spread_m", "area_unit": "km2"}
ROLES = PLAIN | UNITS | {"stratum": "stratum", "stratum_area": "area", "measure": "weight"}
KG_A_FISH = 0.4


def weighed(design=DESIGN, seed=1):
    rng = np.random.default_rng(seed)
    frame = design.frame(rng)
    return frame.assign(catch_kg=rng.gamma(4 * frame["n"], KG_A_FISH / 4), spread_m=20.0)


FRAME = weighed()


def years(frame, **choices):
    """The quick step alone."""
    settings = DiurnalSettings.parse(ROLES | choices)
    return YEARS.run(YEARS.tidier(survey_of(frame), settings), settings)


def totals(frame, **choices):
    return years(frame, **choices).tables["index"]["total"].tolist()


@pytest.mark.parametrize(
    ("total", "unit", "words"),
    [
        (95_904_491, "kg", "95,900 t"),
        (2_500_000, "g", "2.50 t"),
        (412, "kg", "412 kg"),
        (41_234_567, "animals", "41.2 million animals"),
        (41_234, "animals", "41,200 animals"),
        (5000, "units of w", "5,000 units of w"),
    ],
)
def test_a_total_is_worded_in_a_unit_that_suits_it(total, unit, words):
    assert worded_total(total, unit) == words


@pytest.mark.slow
def test_the_total_s_interval_holds_the_true_biomass():
    design = StratifiedSurvey(ratios=(3,) * 4)
    truth = design.true_index * design.areas.sum() * KG_A_FISH / (1.852 * 0.02)
    rows = pd.concat(years(weighed(design, seed), beta=7, pooled=True).tables["index"] for seed in range(60))
    assert rows["total_adjusted"].mean() == approx(truth, rel=0.04)
    assert ((rows["total_adjusted_low"] < truth) & (truth < rows["total_adjusted_high"])).mean() > 0.89
    # With no cycle, and no times at all, the unadjusted total is the truth.
    flat = weighed(StratifiedSurvey(ratios=(1,) * 400))
    rows = years(flat.assign(year=flat["when"].str[:4]), date=None, year="year").tables["index"]
    assert rows["total"].mean() == approx(truth, rel=0.02)
    assert 0.91 < ((rows["total_low"] < truth) & (truth < rows["total_high"])).mean() < 0.98


@pytest.mark.parametrize("count", ["n", None])
def test_no_verdict_depends_on_whether_weights_are_in_g_or_kg(count):
    kg = run(FRAME, ROLES, count=count)
    g = run(FRAME.assign(catch_g=1000 * FRAME["catch_kg"]), ROLES, count=count, weight="catch_g")
    assert {name: one.sentence for name, one in g.verdicts.items()} == {
        name: one.sentence for name, one in kg.verdicts.items()
    }
    assert kg.verdicts["headline"].sentence.startswith("Catches by weight are usually higher by day")
    assert g.tables["curve"]["d"].item() == approx(kg.tables["curve"]["d"].item())
    assert g.tables["tests"]["p"].tolist() == approx(kg.tables["tests"]["p"].tolist())
    assert g.tables["index"]["total"].tolist() == approx((1000 * kg.tables["index"]["total"]).tolist())
    assert g.tables["index"].loc[0, ["unit", "total_unit"]].tolist() == ["g per nmi", "g"]
    assert kg.tables["adjusted"]["weight"].sum() == approx(FRAME["catch_kg"].sum())


@pytest.mark.parametrize(
    ("choices", "setting"),
    [
        ({"stratum": None}, "stratum"),
        ({"effort": None}, "effort"),
        ({"effort_unit": "minutes"}, "effort"),
        ({"effort_unit": None}, "effort_unit"),
        ({"effort_unit": "miles"}, "effort_unit"),
        ({"width": None}, "width"),
        ({"width": "stratum", "width_unit": "m"}, "width"),
        ({"width": 20}, "width_unit"),
        ({"area_unit": None}, "area_unit"),
    ],
)
def test_no_unit_is_guessed_and_the_page_offers_what_is_missing(choices, setting):
    result = years(FRAME, **choices)
    table, blocks = result.tables["index"], flattened(index_blocks(YEARS.finished_in(result).index))
    assert table[["total", "total_se", "total_adjusted"]].isna().all(axis=None)
    assert table["cv"].tolist() == approx((table["unadjusted_se"] / table["unadjusted"]).tolist())
    assert [each.control for each in blocks if isinstance(each, Action)] == [setting]


def test_an_area_swept_or_one_width_gives_the_same_total_and_the_mean_keeps_its_unit():
    expected, frame = totals(FRAME), FRAME.assign(swept_ha=FRAME["miles"] * 1852 * 20 / 1e4)
    assert totals(frame, effort="swept_ha", effort_unit=None, width=None) == approx(expected)
    assert totals(frame, width=200, width_unit="dm", effort_per=60) == approx(expected)
    means = (years(frame, width=width).tables["index"]["unadjusted"].tolist() for width in ("spread_m", None))
    assert next(means) == next(means)


def test_a_haul_with_no_width_takes_its_stratum_s():
    frame = FRAME.assign(spread_m=10.0 + FRAME["stratum"].str[1:].astype(int))
    gaps = frame.assign(spread_m=frame["spread_m"].mask((frame.index % 6 == 0) | (frame.index < 6)))
    result = years(gaps)
    assert result.tables["index"]["total"].tolist() == approx(totals(frame))
    assert "is missing or 0 in 29 of 144 hauls" in result.checks["widths"].text


def test_a_weight_of_0_is_under_the_step_unless_the_catch_is_too_many_and_a_missing_one_is_unknown():
    frame = FRAME.assign(catch_kg=(FRAME["n"] * KG_A_FISH).round())
    assert ((frame["n"] == 1) & (frame["catch_kg"] == 0)).any()
    frame.loc[frame["n"] == 0, "catch_kg"] = np.nan
    assert years(frame).tables["index"]["hauls"].sum() == 144
    frame.loc[frame["n"].nlargest(2).index, "catch_kg"] = 0, np.nan
    result = years(frame)
    assert result.tables["index"][["hauls", "hauls_unknown"]].sum().tolist() == [142, 2]
    assert any("too many to weigh nothing" in note for note in result.notes)
    assert any("under the scale's step" in note for note in result.notes)


@pytest.mark.parametrize("unweighed", [0, np.nan])
def test_a_year_that_was_not_weighed_has_no_index_by_weight(unweighed):
    frame = FRAME.assign(catch_kg=FRAME["catch_kg"].mask(FRAME["when"] > "2001", unweighed))
    result = years(frame)
    assert result.tables["index"]["year"].tolist() == [2000]
    assert "Most catches of 2001 have no weight" in result.checks["unknown_catches"].text


def test_a_weight_repeated_on_length_rows_is_used_once_and_never_split():
    rows = pd.concat(FRAME.assign(length=cm, sex=sex) for cm, sex in ((20, "F"), (21, "M"), (25, "F")))
    roles = {"length": "length", "haul": "when"}
    assert totals(rows, **roles) == approx(totals(FRAME))
    shares = rows.assign(catch_kg=rows["catch_kg"] * rows["length"] / 66)
    assert totals(shares, **roles) == approx(totals(FRAME))
    with pytest.raises(InputError, match="cannot be measured by weight"):
        years(rows, **roles, lengths="0..20")
    with pytest.raises(InputError, match="cannot be split by “sex”"):
        years(rows, **roles, where="sex=F")


def test_the_whole_haul_s_weight_is_not_taken_for_a_species():
    rows = pd.concat(FRAME.assign(species=name) for name in ("cod", "eel"))
    with pytest.raises(InputError, match="whole haul's weight"):
        years(rows, species="species", only="cod", haul="when")


def test_datras_gives_the_whole_catch_s_weight_or_none(tmp_path):
    hauls = [{"HaulNo": number, "HaulDur": 60} for number in (1, 2, 3)]
    records = [
        {"HaulNo": 1, "HLNoAtLngt": 10, "NoMeas": 10, "SubWgt": 2500, "CatCatchWgt": 50_000},
        {"HaulNo": 2, "LngtClass": 30, "CatCatchWgt": 700},
        {"HaulNo": 2, "LngtClass": 31, "CatCatchWgt": 700},
        {"HaulNo": 2, "CatIdentifier": 2, "CatCatchWgt": 300},
        {"HaulNo": 3, "Sex": "F", "CatCatchWgt": 900},
        {"HaulNo": 3, "Sex": "M", "CatCatchWgt": -9},
    ]
    (path := tmp_path / "exchange.csv").write_text(block("HH", *hauls) + block("HL", *records))
    result = catchlight.diurnal(path, measure="weight", replicas=99)
    assert result.tables["adjusted"]["weight"].tolist() == [50_000, 1000]


def test_a_partial_year_is_marked_and_named_in_the_headline():
    frame = weighed(StratifiedSurvey(ratios=(3,) * 3, strata=12))
    frame = frame[(frame["when"] < "2002") | ~frame["stratum"].isin(["S10", "S11", "S12"])]
    share = DESIGN.areas[:9].sum() / DESIGN.areas.sum()
    result = run(frame, ROLES)
    index = YEARS.finished_in(result).index
    assert result.tables["index"]["area_share"].tolist() == approx([1, 1, share])
    assert f"covers only {share:.0%}" in result.verdicts["headline"].design
    assert f"in only the {share:.0%} of the survey's area" in result.verdicts["index"].sentence
    marks = index_figure(index).plot["layout"]["annotations"]
    assert [(mark["x"], mark["text"]) for mark in marks] == [(2002, f"{share:.0%}")]
    (button,) = [each for each in flattened(index_blocks(index)) if isinstance(each, Action)]
    assert totals(frame, **button.choices) == approx(totals(frame, where="area=..2300"))
    assert years(frame, years=2002).tables["index"]["area_share"].item() == approx(share)


def test_a_daytime_survey_leads_with_its_index_and_keeps_its_tables_for_scripts(tmp_path, capsys):
    FRAME[hours(FRAME).between(8, 15)].to_csv(path := tmp_path / "day.csv", index=False)
    result = catchlight.diurnal(path, **ROLES, replicas=99)
    total = worded_total(result.tables["index"]["total"].iloc[-1], "kg")
    assert result.verdicts["headline"].sentence.startswith(f"In 2001 the biomass is {total} (CV")
    assert "failed" not in {check.status for check in result.checks.values()}
    assert list(result.figures()) == ["index", "hours_without_curve"]
    assert result.tables["curve"]["status"].item() == "no night hauls"
    assert {"trend", "density", "shape", "index"} <= set(result.verdicts)
    print_result(result, with_tables=True)
    printed = capsys.readouterr().out
    assert printed.count("In 2001 the biomass") == 1
    assert "cannot" not in printed
    assert "years_thinned" not in printed


def test_a_species_that_no_night_haul_caught_does_not_make_a_daytime_survey():
    frame = FRAME.assign(n=0, catch_kg=0.0)
    frame.loc[hours(frame).eq(12).idxmax(), ["n", "catch_kg"]] = 3, 1.0
    result = run(frame, ROLES)
    assert "cannot be compared" in result.verdicts["headline"].sentence
    assert not result.moot_tables


@pytest.mark.parametrize(
    ("change", "choices"),
    [
        ({}, {"clock": None}),
        ({}, {"clock": "utc"}),
        ({"when": FRAME["when"].str[:10]}, {}),
        ({"year": FRAME["when"].str[:4]}, {"date": None, "year": "year", "shape": "sun"}),
    ],
)
def test_the_unadjusted_index_needs_no_clock_longitude_time_or_date(change, choices):
    result = run(FRAME.assign(**change), ROLES, **choices)
    assert result.tables["index"]["total"].tolist() == approx(totals(FRAME))
    assert result.tables["index"]["total_adjusted"].isna().all()
    assert result.verdicts["headline"].sentence.startswith("In 2001 the biomass")
    assert ("Which clock" in result.verdicts["headline"].design) == (choices == {"clock": None})
    first, download, *_ = flattened(index_blocks(YEARS.finished_in(result).index))
    assert (type(first), type(download)) == (Figure, Download)
    json.dumps(first.plot, allow_nan=False)


def test_rows_of_several_species_with_only_a_year_need_their_hauls_named():
    rows = pd.concat(FRAME.assign(species=name, year=2000) for name in ("cod", "eel")).drop(columns="when")
    with pytest.raises(InputError, match="columns that identify a haul"):
        years(rows, date=None, year="year", species="species", only="cod")


def test_a_file_with_weights_and_no_count_is_guessed_and_offers_them(tmp_path):
    frame = FRAME.drop(columns="n").rename(columns={"miles": "distance_nmi", "spread_m": "net_width_m"})
    frame.rename(columns={"area": "stratum_area_km2"}).to_csv(path := tmp_path / "kg.csv", index=False)
    with pytest.raises(InputError) as error:
        catchlight.diurnal(path)
    assert (error.value.setting, list(error.value.answers)) == ("measure", ["weight"])
    result = catchlight.diurnal(path, measure="weight", replicas=99)
    assert result.tables["index"]["total"].tolist() == approx(totals(FRAME))


@needs_shared
@pytest.mark.slow
def test_scotian_haddock_in_all_strata_and_in_those_that_2018_covered():
    files = [SHARED / f"data/hauls/scotian-{name}.csv" for name in ("sets", "catch", "strata", "species")]
    whole, shared = (
        catchlight.diurnal(files, only="haddock", years="2017..2019", replicas=99, shared_strata=shared)
        for shared in (False, True)
    )
    assert whole.tables["index"]["unadjusted"].round().tolist() == [28, 71, 20]
    assert whole.tables["index"]["area_share"].round(2).tolist() == [1, 0.47, 1]
    assert shared.tables["index"]["unadjusted"].round().tolist() == [36, 71, 26]


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "options", "hauls", "rate"),
    [
        ("data/weights/lingcod-catch.csv", {}, "Trawl_id", "total_catch_wt_kg / Area_swept_ha"),
        ("misread/fishglob-rates-only.csv", {"only": "Gadus morhua"}, "haul_id", "wgt_cpua"),
    ],
)
def test_real_files_with_no_time_of_day_give_their_mean_catch(file, options, hauls, rate):
    rows = pd.read_csv(SHARED / file).rename(columns={"Year": "year"})
    caught = rows.eval(rate).where(
        rows.get("accepted_name", pd.Series("", rows.index)) == options.get("only", ""), 0
    )
    expected = caught.groupby(rows["year"]).sum() / rows.groupby("year")[hauls].nunique()
    index = catchlight.diurnal(SHARED / file, measure="weight", replicas=99, **options).tables["index"]
    assert index["unadjusted"].tolist() == approx(expected.tolist(), rel=1e-4)
