"""The steps of the tutorial on survey design give the answers that it quotes."""


def clear(dashboard, setting):
    dashboard.control(setting).get_by_role("button", name="Clear").click()
    dashboard.settle()


def test_growth_goes_wrong_without_the_design(dashboard):
    dashboard.open("growth", data="example-trawl", replicas=99)
    assert "does not clearly differ" in dashboard.headline
    assert "54.7 cm" in dashboard.headline
    dashboard.choose("ageing", "At random")
    assert "58.3 cm" in dashboard.headline
    dashboard.choose("ageing", "By length")
    clear(dashboard, "haul")
    assert "differs by site" in dashboard.headline


def test_plaice_differ_only_if_sexes_or_years_are_pooled(dashboard):
    dashboard.open("growth", data="example-trawl", only="Plaice", replicas=99)
    assert "does not clearly differ" in dashboard.headline
    assert {trace["xaxis"] for trace in dashboard.figure()} == {"x", "x2"}
    clear(dashboard, "within")
    assert "2.2 cm greater in East Bank" in dashboard.headline
    dashboard.choose("within", "sex")
    clear(dashboard, "year")
    assert "1.2 cm greater in East Bank" in dashboard.headline
    dashboard.click("Allow for the years")
    assert "does not clearly differ" in dashboard.headline


def test_plaice_are_thinner_in_the_west_and_longer_each_year(dashboard):
    dashboard.open("growth", data="example-trawl", only="Plaice", replicas=99, tab="weight")
    for words in ("to the power 3.09", "−3.1% in West Bank", "+3.6% in East Bank"):
        assert words in dashboard.text
    dashboard.tab("Ages and years")
    assert "1.2% a year" in dashboard.text


def test_day_and_night_goes_wrong_without_the_design(dashboard):
    dashboard.open("diurnal", data="example-trawl", replicas=99)
    assert "about 2.4 times" in dashboard.headline
    dashboard.tab("Index and adjusting")
    assert "8.54 adjusted to noon" in dashboard.text
    clear(dashboard, "stratum_area")
    clear(dashboard, "stratum")
    assert "11.6 adjusted to noon" in dashboard.text
    clear(dashboard, "within")
    assert "cannot be compared across vessels" in dashboard.headline


def test_only_the_real_change_in_weight_is_found(dashboard):
    dashboard.open("weights", data="example-trawl", sets=199)
    assert "no clear change in mean weight" in dashboard.headline
    dashboard.choose("only", "Horse mussel")
    assert "51% heavier" in dashboard.headline
    dashboard.choose("only", "Scallop")
    assert "no clear change in mean weight" in dashboard.headline


def test_a_change_that_the_rest_of_the_map_shares_cancels_out(dashboard):
    dashboard.open("data", data="example-trawl", polygon="West: 0 56.5, 0.65 56.5, 0.65 57.5, 0 57.5")
    dashboard.click("Horse mussel")
    dashboard.click("Weights, as the treated area")
    dashboard.page.locator("#main-result .verdict").wait_for()
    dashboard.settle()
    assert "relative to the controls" in dashboard.headline
    assert "11% heavier (95% interval 8% lighter to 47% heavier)" in dashboard.headline
