import pandas as pd
from playwright.sync_api import expect

from surveys.examples.growth import SITES
from tests.analysis.growth.simulated import fish


def test_the_ladder_runs_from_one_click_and_its_model_can_be_edited(dashboard):
    dashboard.open("growth", data="example-growth", replicas=99, tab="hierarchical", paper_method="true")
    dashboard.click("Find the best model")
    for words in (
        "stay smaller at sites with higher temperature",
        "Random effects",
        "✓ chosen",
        "p (published)",
    ):
        expect(dashboard.page.locator("main")).to_contain_text(words)
    names = {trace["name"] for trace in dashboard.figure("hierarchical_curves")}
    assert names >= {*SITES["site"], "Population"}

    dashboard.click("Edit this model")
    assert "linf=temperature" in dashboard.query["covariate"]
    dashboard.unfold()
    assert "✓ chosen" not in dashboard.text
    assert len(dashboard.figure("hierarchical_qq")[0]["x"]) == 238


def test_a_model_that_the_sites_cannot_bear_names_the_cause_and_offers_a_simpler_one(dashboard):
    covariates = ["linf=temperature", "linf=radiation"]
    dashboard.open(
        "growth",
        data="example-growth",
        replicas=99,
        tab="hierarchical",
        sites=["Elba", "Genova", "Calafuria"],
        covariate=covariates,
        bootstrap_sets=19,
    )
    assert "more covariates than the sites can bear" in dashboard.text
    dashboard.click("Fit the simpler model")
    assert dashboard.query["covariate"] == covariates[:1]
    dashboard.click("Test the covariates by parametric bootstrap")
    assert "The bootstrap test finds" in dashboard.text


def test_sex_is_picked_as_a_covariate_and_each_site_gets_a_curve_for_each(dashboard, tmp_path):
    sexes = {"F": {"linf": 60, "k": 0.2}, "M": {"linf": 45, "k": 0.35}}
    frames = [
        fish(40, site, seed=ord(sex), **curve).assign(Sex=sex)
        for site in "ABCDE"
        for sex, curve in sexes.items()
    ]
    pd.concat(frames).to_csv(path := tmp_path / "fish.csv", index=False)
    dashboard.open("growth", data=dashboard.upload(path), site="site", replicas=99, tab="hierarchical")
    dashboard.choose("covariate", "linf=Sex")
    dashboard.click("Add Sex on k")
    assert dashboard.query["covariate"] == ["linf=Sex", "k=Sex"]
    assert "Animals grow larger where Sex is F than where it is M." in dashboard.text
    assert [trace.get("name") for trace in dashboard.figure("hierarchical_curves")].count("A") == 2


def test_the_two_thesis_models_are_compared_in_one_click_and_either_opens_alone(dashboard):
    dashboard.open("growth", data="example-growth", replicas=99, tab="hierarchical", paper_method="true")
    dashboard.click("Compare two ready-made models")
    assert "for the standard model and" in dashboard.text
    assert [trace["name"] for trace in dashboard.figure("preset_curves")].count("Population") == 2
    dashboard.click("Open the c model alone")
    assert "temperature on c" in dashboard.text
    assert len(dashboard.figure("hierarchical_qq")[0]["x"]) == 238
