import re

import pandas as pd

from benchmarks.diurnal_surveys import StratifiedSurvey
from surveys.examples.diurnal import EXAMPLE
from tests.service.analyses.test_diurnal import hours
from tests.service.analyses.test_diurnal_total import weighed


def trace_names(dashboard):
    return {trace["name"] for trace in dashboard.figure("curve")}


def test_from_an_upload_to_the_verdicts_and_the_adjusted_catches(dashboard, tmp_path):
    path = tmp_path / "survey.csv"
    EXAMPLE.simulate().rename(columns={"start": "datetime"}).to_csv(path, index=False)
    dashboard.upload(path)
    dashboard.click("Open in Day and night")
    assert "Which clock do the times follow?" in dashboard.text

    dashboard.click("The times are UTC")
    dashboard.choose("only", "Haddock")
    dashboard.choose("lengths", "0–15 cm")
    assert dashboard.headline.startswith("Day catches of Haddock (0–15 cm) are about")
    assert {"Total catch", "Typical haul", "95% band"} <= trace_names(dashboard)
    small = dashboard.figure("curve")

    dashboard.tab("Index and adjusting")
    assert dashboard.figure("index")
    assert "trend over years: adjust." in dashboard.text
    adjusted = pd.read_csv(dashboard.download("Download adjusted catches").path())
    assert adjusted["haul"].is_unique
    assert adjusted["count_adjusted"].sum() > adjusted["count"].sum()

    dashboard.choose("lengths", "45+ cm")
    assert "Haddock (45+ cm)" in dashboard.headline
    assert dashboard.figure("curve") != small
    assert "trend over years: do not adjust." in dashboard.text

    tabs = {
        "Years": "yearly_d",
        "Groups": "group_curves",
        "Shape": "spline",
        "Sampling": "zero_times",
    }
    for title, figure in tabs.items():
        dashboard.tab(title)
        assert dashboard.figure(figure)
    dashboard.unfold("When and where")
    assert dashboard.figure("positions")

    dashboard.choose("clock", "Asia/Dubai")
    dashboard.tab("Checks")
    assert "wrong time zone" in dashboard.text


def test_a_daytime_survey_from_its_index_to_tonnes_in_the_shared_strata(dashboard, tmp_path):
    frame = weighed(StratifiedSurvey(ratios=(1,) * 3, strata=12, hauls_a_stratum=12))
    frame = frame[hours(frame).between(8, 15) & ((frame["when"] < "2002") | (frame["area"] < 2300))]
    names = {"miles": "distance_nmi", "area": "stratum_area_km2", "n": "count"}
    frame.drop(columns="spread_m").rename(columns=names).to_csv(path := tmp_path / "day.csv", index=False)
    dashboard.open("diurnal", data=dashboard.upload(path), clock="solar", tab="shape")
    assert dashboard.page.locator("[role=tab]").count() == 2
    dashboard.choose("measure", "Weight")
    assert "kg per nmi" in dashboard.headline
    assert "needs the width that the trawl sweeps" in dashboard.text

    dashboard.type("width", "20")
    dashboard.choose("width_unit", "Metres")
    assert re.match(r"In 2002 the biomass is [\d,]+ t .* in only the 58% of", dashboard.headline)
    dashboard.click("Use the strata that all years share")
    table = pd.read_csv(dashboard.download("Download the yearly index").path())
    assert table[["area_share", "total_unit"]].round(2).to_numpy().tolist() == [[0.58, "kg"]] * 3
    dashboard.page.go_back()
    dashboard.settle()
    assert "in only the 58%" in dashboard.headline
