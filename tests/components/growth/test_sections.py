import json
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from components.blocks import DisplayTable, Figure, flattened
from components.growth.controls import PAGE
from components.growth.sections import PRESENTATION
from service.analyses.growth import ANALYSIS
from tests.analysis.growth.simulated import fish, real, settings_for, survey_of, tags
from tests.support.shared import needs_shared


def whole_page(survey, **choices):
    """Every block, once it is known to have a unique name and to hold no NaN."""
    chosen = settings_for(survey, replicas=99, estimate_ages=True, **choices)
    result = ANALYSIS.run(survey, chosen)
    sections = [section for section in (PRESENTATION.main, *PRESENTATION.tabs) if section.applies(chosen)]
    blocks = flattened([block for section in sections for block in section.build(result, chosen)])
    words = [str(result.verdicts), str(result.checks), PRESENTATION.methods(result, chosen)]
    for block in blocks:
        if isinstance(block, Figure):
            words.append(json.dumps(block.plot, allow_nan=False))
        if isinstance(block, DisplayTable):
            words += [column.worded(value) for column in block.columns for value in block.frame[column.name]]
    assert not re.search(r"\bnan\b", " ".join(words), re.IGNORECASE)
    names = [block.name for block in blocks if hasattr(block, "name")]
    assert len(names) == len(set(names))
    assert PAGE.controls(survey, chosen)
    return result, blocks


@needs_shared
@pytest.mark.parametrize(
    ("name", "choices", "answer"),
    [
        (
            "bass-weak-asymptote",
            {"age": "Age", "length": "Length"},
            "At age 7, the length of these animals is 276",
        ),
        ("black-drum", {"age": "otoage", "length": "tl", "site": "sex"}, "differs by sex"),
        ("co2", {"age": "conc", "length": "uptake", "site": "Type"}, "differs by Type"),
        ("croaker", {"length": "tl", "site": "sex"}, "differs by sex"),
        ("hake-kimura", {"site": "sex"}, "differs by sex"),
        (
            "lingcod",
            {"age": "Age_years", "length": "Length_cm", "site": "Band", "where": "Sex=F"},
            "cm greater in Band 46-49N",
        ),
        ("mosquitofish", {"age": "age2", "length": "sl", "panels": True}, "differs by site"),
        ("nist-boxbod", {"age": "x", "length": "y", "t0": "0"}, "near 214"),
        ("nist-misra1a", {"age": "x", "length": "y", "t0": "0"}, "final length is unsure"),
        ("nist-rat42", {"age": "x", "length": "y", "curve": "logistic"}, "near 72.5"),
        ("nist-rat43", {"age": "x", "length": "y", "curve": "richards"}, "near 700"),
        ("ruffe-sparse", {}, "no upper limit"),
        ("spotted-sucker", {"length": "tl"}, "no upper limit"),
        ("trout-no-asymptote", {"length": "tl", "only": "Brown"}, "there is no L∞"),
        ("trout-tags", {"released": "Lm", "recaptured": "Lr", "at_large": "dt"}, "near 659"),
    ],
)
def test_each_real_file_gives_a_whole_page(name, choices, answer):
    verdict = whole_page(real(name), **choices)[0].verdicts["headline"]
    assert answer in f"{verdict.sentence} {verdict.design}"
    assert len(verdict.sentence) < 150


@pytest.mark.slow
@settings(max_examples=15)
@given(
    st.sampled_from([1, 3, 6, 25]),
    st.sampled_from([1, 2, 9]),
    st.sampled_from([0, 3]),
    st.sampled_from([np.sqrt, np.square, np.ones_like, np.reciprocal]),
    st.sampled_from(["vbgf", "gompertz", "logistic"]),
)
def test_poor_data_give_a_page_and_never_a_number_without_a_curve(n, oldest, sd, shape, curve):
    rows = [fish(n, site, oldest=oldest, sd=sd, curve=lambda age: 20 + 10 * shape(age)) for site in "AB"]
    fits = whole_page(survey_of(*rows), curve=curve, age_at="30")[0].tables["fits"]
    assert list(fits["linf"].notna()) == list(fits["status"] == "ok")


def test_tags_with_no_asymptote_show_their_growth_rates():
    _, blocks = whole_page(survey_of(tags(linf=-20, k=-0.2)))
    assert blocks[0].title == "Growth rate against length"


def test_markup_in_names_stays_text_in_every_figure():
    rows = pd.concat([fish(site="<b>cod</b>"), fish(site="B")]).rename(columns={"site": "<i>where"})
    _, blocks = whole_page(survey_of(rows), site="<i>where", length_unit="<u>")
    plots = json.dumps([block.plot for block in blocks if isinstance(block, Figure)])
    assert "&lt;b&gt;cod" in plots
    assert not re.search("<[biu]>", plots)


def test_a_site_keeps_its_colour_when_others_are_set_aside():
    def colour_of_c(**choices):
        figure = whole_page(survey_of(*(fish(site=site) for site in "ABC")), **choices)[1][0]
        return next(trace["line"]["color"] for trace in figure.plot["data"] if trace["name"] == "C")

    assert colour_of_c() == colour_of_c(sites=("B", "C"))


def test_the_page_suggests_the_species_with_most_aged_animals():
    survey = survey_of(fish(90).assign(species="cod", age=np.nan), fish(30).assign(species="ling"))
    assert PAGE.suggest(survey, settings_for(survey)) == {"only": "ling"}
    assert PAGE.suggest(survey, settings_for(survey, site="species")) == {}


@pytest.mark.slow
@pytest.mark.parametrize("hauls", [1, 2, 12])
def test_a_design_gives_a_whole_page_and_methods_that_name_it(hauls):
    rows = pd.concat([fish(120), fish(120, "B", linf=60)], ignore_index=True)
    rows = rows.assign(haul=rows.index * 2 * hauls // 240, caught=rows.index % 12 + 1)
    survey = survey_of(rows, rows.assign(age=np.nan))
    choices = {"ageing": "by-length", "month": "caught"}
    result, _ = whole_page(survey, **choices)
    words = f"240 fish from {2 * hauls} hauls, weighted to the measured lengths"
    assert words in result.verdicts["headline"].detail
    assert words in PRESENTATION.methods(result, settings_for(survey, **choices))


def offered(rows, **choices):
    """The controls that the buttons of the warnings lead to."""
    survey = survey_of(rows)
    result = whole_page(survey, **choices)[0]
    remedies = PRESENTATION.remedies(result, settings_for(survey, **choices))
    warned = [name for name, check in result.checks.items() if check.status != "ok"]
    return {action.control for name in warned for action in remedies.get(name, ()) if action.control}


@pytest.mark.slow
def test_a_prior_is_offered_only_for_the_size_that_the_data_lack():
    young, old = fish(oldest=4, k=0.1), fish(300, oldest=20).query("age > 5")
    assert offered(young) == {"linf_prior"}
    assert offered(old) == {"l0_prior"}
    assert offered(fish()) == set()
    assert offered(young, linf_prior=50) == set()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("frames", "choices"),
    [
        ([fish(oldest=3)], {"l0_prior": 7}),
        ([fish(3)], {}),
        (
            [fish(oldest=2), fish(site="B"), fish(2, "C")],
            {"panels": True, "band": "prediction", "age_at": 20},
        ),
        ([fish(10, f"S{i}") for i in range(14)], {"t0": "0", "focus": "S3"}),
        ([fish().assign(haul=np.arange(60) % 2)], {}),
    ],
)
def test_the_whole_page_and_its_methods_with_a_prior(frames, choices):
    survey = survey_of(*frames)
    result, blocks = whole_page(survey, linf_prior="52,4", **choices)
    assert "L∞ = 52 ± 4" in result.verdicts["headline"].design
    assert "L∞ = 52 ± 4" in PRESENTATION.methods(result, settings_for(survey, linf_prior="52,4", **choices))
    assert "posterior" in [block.name for block in blocks if isinstance(block, DisplayTable)]


@pytest.mark.slow
@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.integers(0, 10_000))
def test_poor_data_with_a_prior_give_a_page_with_ordered_limits(seed):
    rng = np.random.default_rng(seed)
    sites = [
        fish(rng.integers(2, 25), site, seed=seed, oldest=rng.integers(1, 7), sd=rng.choice([0, 1, 4]))
        for site in "AB"
    ]
    rows = pd.concat(sites, ignore_index=True).query("length > 0")
    rows = rows.assign(age=rows["age"] - rng.integers(2))
    if rng.random() < 0.5:
        rows["haul"] = rng.integers(0, rng.integers(1, 9), len(rows))
    priors = [{"linf_prior": 45}, {"l0_prior": 5}, {"linf_prior": "45,1", "t0": "0"}][rng.integers(3)]
    table = whole_page(survey_of(rows), **priors)[0].tables["posterior"]
    assert list(table["linf"].notna()) == list(table["status"] == "ok")
    for name in ("linf", "k"):
        assert not ((table[f"{name}_low"] > table[name]) | (table[name] > table[f"{name}_high"])).any()
