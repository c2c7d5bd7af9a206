from playwright.sync_api import expect

from surveys.examples.growth import SITES


def test_the_ladder_runs_from_one_click_and_its_model_can_be_edited(dashboard):
    dashboard.open("growth", data="example-growth", replicas=99, tab="hierarchical")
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


def test_the_two_thesis_models_are_compared_in_one_click_and_either_opens_alone(dashboard):
    dashboard.open("growth", data="example-growth", replicas=99, tab="hierarchical")
    dashboard.click("Compare two ready-made models")
    assert "for the standard model and" in dashboard.text
    assert [trace["name"] for trace in dashboard.figure("preset_curves")].count("Population") == 2
    dashboard.click("Open the c model alone")
    assert "temperature on c" in dashboard.text
    assert len(dashboard.figure("hierarchical_qq")[0]["x"]) == 238
