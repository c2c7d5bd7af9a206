import pandas as pd

from surveys.examples.diurnal import EXAMPLE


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
    assert {"Total catch", "Typical haul", "95% band", "Simultaneous"} <= trace_names(dashboard)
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
