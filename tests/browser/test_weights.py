import pandas as pd

from tests.support.weights import catch


def envelopes(dashboard):
    return [trace for trace in dashboard.figure("pp-plots") if trace.get("fill") == "toself"]


def points(dashboard):
    return [trace["y"] for trace in dashboard.figure("pp-plots") if trace.get("mode") == "markers"]


def test_an_upload_gives_plots_that_follow_the_species_and_then_their_envelopes(dashboard, tmp_path):
    frames = [catch("cod", "before", 20), catch("cod", "after", 20, factor=0.4)]
    frames += [catch("dab", period, 12) for period in ("before", "after")]
    pd.concat(frames).drop(columns="passes").to_csv(tmp_path / "catch.csv", index=False)
    dashboard.open("weights", data=dashboard.upload(tmp_path / "catch.csv"), sets=999)
    assert "cod: animals became" in dashboard.headline
    assert [len(panel) for panel in points(dashboard)] == [20, 20]
    dashboard.choose("only", "dab")
    assert [len(panel) for panel in points(dashboard)] == [12, 12]
    assert len(envelopes(dashboard)) == 2
    assert "Not yet tested" not in dashboard.headline
    dashboard.unfold("The tests behind the answer")
    assert "p = " in dashboard.page.locator("#tab-content details").first.inner_text()


def test_a_row_of_the_all_species_table_opens_that_species(dashboard):
    dashboard.open("weights", data="example-weights", sets=499)
    first = points(dashboard)
    dashboard.tab("All species")
    assert dashboard.figure("weight-ratios")
    dashboard.unfold("Every case")
    dashboard.page.get_by_role("gridcell", name="Hermit crab").first.click()
    dashboard.settle()
    assert dashboard.query["only"] == ["Hermit crab"]
    assert "Hermit crab" in dashboard.headline
    assert "heavier" in dashboard.headline
    assert points(dashboard) != first
    # Plots give the verdict, so only the before panel has a band.
    assert len(envelopes(dashboard)) == 1


def test_with_nothing_compared_the_years_show_their_trend(dashboard, tmp_path):
    frames = [catch("cod", year, 40, factor=0.9 ** (year - 2001)) for year in range(2001, 2011)]
    rows = pd.concat(frames).drop(columns="passes").rename(columns={"period": "year"})
    rows.to_csv(tmp_path / "years.csv", index=False)
    dashboard.open("weights", data=dashboard.upload(tmp_path / "years.csv"), sets=199)
    assert "cod: from 2001 to 2010, the weight of an animal in a typical sample fell by" in dashboard.text
    assert [len(trace["y"]) for trace in dashboard.figure("yearly-means")] == [2, 10]


def test_years_are_drawn_under_the_headline_and_the_unit_is_asked_for(dashboard, tmp_path):
    frames = [catch("cod", year, factor=1 if year < 2004 else 0.4) for year in range(2001, 2007)]
    pd.concat(frames).drop(columns="passes").to_csv(tmp_path / "years.csv", index=False)
    dashboard.open("weights", data=dashboard.upload(tmp_path / "years.csv"), before="2001..2003", sets=199)
    assert "The 6 years are the replicates" in dashboard.headline
    assert [len(trace["y"]) for trace in dashboard.figure("yearly-means")] == [2, 2, 6]
    dashboard.choose("weight_unit", "kg")
    dashboard.unfold("The tests behind the answer")
    assert " kg, a ratio of" in dashboard.text
