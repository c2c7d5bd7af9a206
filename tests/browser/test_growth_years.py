import pandas as pd

from tests.analysis.growth.test_years import yearly


def test_the_tab_leads_with_the_trend_or_the_key_and_a_typed_length_comes_first(dashboard, tmp_path):
    rows = yearly(trend=0.02)
    rows.to_csv(tmp_path / "fish.csv", index=False)
    data = dashboard.upload(tmp_path / "fish.csv")
    dashboard.open("growth", data=data, tab="ages", replicas=99)
    tab = dashboard.page.locator("#tab-content")
    assert tab.inner_text().startswith("From 2000 to 2011, the length at age of these animals rose by 2.0%")
    assert len(dashboard.figure("length_by_year")) == 6

    dashboard.choose("site", "Cohort (year less age)")
    assert "differs by Cohort" in dashboard.headline
    dashboard.type("age_at", "30")
    assert tab.inner_text().startswith("An animal of 30")

    dashboard.open("growth", data=data, tab="ages", replicas=99, where="year=2003")
    assert tab.inner_text().startswith("Among these animals (year 2003) of length")
    assert pd.DataFrame([bar["y"] for bar in dashboard.figure("ages_at_length")]).sum().round(6).eq(1).all()
