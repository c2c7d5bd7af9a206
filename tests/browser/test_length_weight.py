"""Weighed animals with no ages, on the Growth and the Weights page."""

from tests.service.analyses.test_weights_parts import animals


def test_a_file_of_weighed_animals_serves_both_pages_as_it_is(dashboard, tmp_path):
    rows = animals(0.8).drop(columns="area").round(1)
    rows.loc[4, "weight_g"] *= 10
    rows.to_csv(tmp_path / "animals.csv", index=False)
    data = dashboard.upload(tmp_path / "animals.csv")
    assert "too heavy or too light" in dashboard.text

    dashboard.open("growth", data=data)
    assert "rises as length to the power 3.1" in dashboard.headline
    assert "Slip" in [trace.get("name") for trace in dashboard.figure()]
    dashboard.tab("Weight")
    dashboard.unfold()
    assert "Condition by year in numbers" in dashboard.text

    dashboard.open("weights", data=data, before="2010..2014", after="2015..2019", sets=199)
    assert "lighter" in dashboard.headline
    dashboard.page.get_by_text("Smaller, or thinner?").click()
    assert "became smaller, and not clearly thinner" in dashboard.text
    assert dashboard.figure("weight_parts")[0]["y"] == ["Mean weight", "From length", "From condition"]
