"""What a reader sees by default, what the switch for the paper's method adds, and what scripts keep."""

import re
from dataclasses import replace

import pandas as pd
import pytest

from analysis.results import Verdict
from analysis.weights.wording.verdicts import change
from commands.notebook import result_of
from commands.running import run_analysis, source_and_choices
from components.blocks import (
    DisplayColumn,
    DisplayTable,
    Figure,
    Folded,
    Stats,
    Text,
    flattened,
    without_blanks,
)
from components.catalogue import NAMES
from components.exports import contents
from components.exports.report import report_html
from components.weights.sections import PRESENTATION as WEIGHTS
from surveys.examples.listing import EXAMPLES
from tests.components.exports.test_report import Document
from tests.support.records import awkward_record
from tests.support.shared import SHARED, needs_shared
from tests.support.weights import PERIODS, analyse, catch, settings_of

PAPERS = re.compile(r"[Pp]ublished(?! values)|Publ\.|Basso|Gulland|Simultaneous|five estimators|Growth limit")
CAVEATS = ("ranking_design", "lengths_design", "traditional_design")


def with_paper(finished):
    return replace(finished, settings=finished.settings.model_copy(update={"paper_method": True}))


def blocks_of(finished, kind):
    every = flattened([block for chapter in contents.chapters(finished) for block in chapter.blocks])
    return [block for block in every if isinstance(block, kind)]


def legend(figure):
    return [trace["name"] for trace in figure.plot["data"] if trace.get("showlegend")]


def readable(finished):
    """The report's text and legends, and the notebook's printout."""
    keys = [name for figure in blocks_of(finished, Figure) for name in legend(figure)]
    return " ".join([Document(report_html(finished)).text, *keys, str(result_of(finished))])


@pytest.fixture(scope="module", params=NAMES)
def record(request, tmp_path_factory):
    return awkward_record(request.param, tmp_path_factory.mktemp("record"))


@pytest.fixture(scope="module")
def hauled(tmp_path_factory):
    """Growth of fish that came in hauls, aged by length."""
    path = tmp_path_factory.mktemp("trawl") / "survey.csv"
    EXAMPLES["trawl"].simulate().to_csv(path, index=False)
    return run_analysis("growth", *source_and_choices(path, {"only": "Plaice", "replicas": 99}))


def test_the_papers_method_shows_only_with_the_switch(record):
    assert PAPERS.findall(readable(record)) == []
    assert PAPERS.findall(readable(with_paper(record)))


def test_scripts_get_the_same_tables_and_figures_with_or_without_it(record):
    plain, full = contents.all_tables(record), contents.all_tables(with_paper(record))
    assert list(plain) == list(full)
    assert all(plain[name].equals(full[name]) for name in plain)
    assert {figure.name for figure in blocks_of(with_paper(record), Figure)} <= set(
        result_of(record).figures()
    )


def test_the_main_section_has_one_picture_and_no_cards(record):
    main = contents.chapters(record)[0].blocks
    (figure,) = (block for block in main if isinstance(block, Figure))
    assert not any(isinstance(block, Stats) for block in flattened(main))
    assert record.name == "growth" or len(legend(figure)) <= 4


def test_a_report_lists_only_the_works_that_its_methods_cite(hauled):
    def authors(finished):
        return [reference.partition(",")[0] for reference in contents.references(finished)]

    assert authors(hauled) == ["Kimura"]
    assert authors(with_paper(hauled)) == ["Basso", "Fabens", "Gulland", "Kimura"]


def test_a_report_leaves_out_near_copies_of_its_table_of_parameters(hauled):
    copies = ["Bootstrap intervals", "Growth parameters, whatever the sex"]
    plain, full = (Document(report_html(each)).text for each in (hauled, with_paper(hauled)))
    assert [(title in plain, title in full) for title in copies] == [(False, True)] * 2
    assert "Growth parameters by sex" in plain


def test_what_a_table_does_not_allow_for_is_said_beside_it_and_is_no_warning(hauled):
    assert [hauled.result.checks[name].status for name in CAVEATS] == ["ok"] * 3
    assert not set(CAVEATS) & set(contents.main_checks(with_paper(hauled)))
    said = [text.text for text in blocks_of(with_paper(hauled), Text)]
    assert [said.count(hauled.result.checks[name].text) for name in CAVEATS] == [1] * 3


def test_a_warning_of_one_tab_is_in_its_chapter_and_not_in_the_count(tmp_path):
    frame = EXAMPLES["growth"].simulate()
    frame.to_csv(tmp_path / "corals.csv", index=False)
    choices = {**EXAMPLES["growth"].choices["growth"], "replicas": 99}
    plain, modelled = (
        run_analysis("growth", *source_and_choices(tmp_path / "corals.csv", choices | more))
        for more in ({}, {"random": "linf"})
    )
    own = modelled.result.checks["hierarchical_scatter"]
    assert own.status == "warning"
    assert contents.main_checks(modelled) == contents.main_checks(plain)
    assert Document(report_html(modelled)).text.count(own.text) == 1


def test_a_table_loses_its_empty_columns_and_one_of_dashes_goes():
    frame = pd.DataFrame({"site": ["a"], "n": [3], "k": [float("nan")], "limits": ["–"], "linf": [9.0]})
    site, n, k, limits, linf = map(
        DisplayColumn, frame, frame, ("text", "integer", "number", "text", "number")
    )
    dashes, some = (DisplayTable("t", "T", frame, [site, n, k, limits, *more]) for more in ([], [linf]))
    (kept,) = without_blanks([Folded("Fold", [dashes]), some])
    assert kept.columns == [site, n, linf]


def test_the_papers_sentence_stays_last_and_comes_off_again():
    full = Verdict.headline("Answer.", "Design.", "Tests.").with_paper("Paper.").with_design("Other design.")
    assert full.detail == "Other design. Tests. Paper."
    assert full.without_paper() == Verdict.headline("Answer.", "Other design.", "Tests.")


@pytest.mark.parametrize("choices", [{}, PERIODS], ids=["alone", "compared"])
def test_a_lone_case_has_the_same_headline_whether_or_not_it_is_chosen(choices):
    frames = [catch("cod", "before"), catch("cod", "after", factor=0.5)]
    unchosen, chosen = (
        analyse(*frames, **choices, **only).verdicts["headline"] for only in ({}, {"only": "cod"})
    )
    assert unchosen.sentence == chosen.sentence
    beside_a_rare_one = analyse(*frames, catch("ling", "before", 2), **choices).verdicts["headline"]
    assert beside_a_rare_one.sentence == chosen.sentence
    assert beside_a_rare_one.design.endswith("1 species could not be analysed.")


def test_several_species_with_nothing_to_compare_are_headed_by_their_weights():
    frames = [catch("cod", "before", factor=10), catch("dab", "before")]
    cod, dab = (frame["weight"].sum() / frame["count"].sum() for frame in frames)
    sentence = analyse(*frames, weight_unit="g").verdicts["headline"].sentence
    assert sentence.endswith(f"in 2 species runs from {dab:.2f} g for dab to {cod:.1f} g for cod.")


@pytest.mark.parametrize(("years", "offered"), [((1991, 1991), False), ((1991, 1992), True)])
@pytest.mark.parametrize("period", [None, "year"])
def test_a_test_of_change_is_offered_only_with_several_years(years, period, offered):
    frames = [
        catch("cod", place).assign(year=year).drop(columns="period") for place, year in enumerate(years)
    ]
    choices = {"only": "cod", "period": period}
    blocks = WEIGHTS.main.blocks(analyse(*frames, **choices), settings_of(**choices))
    assert any("Test for a change" in getattr(block, "label", "") for block in blocks) == offered


def test_a_change_is_never_worded_as_nothing():
    assert [change(ratio) for ratio in (1.0002, 0.9998, 1.004)] == [
        "less than 0.1% heavier",
        "less than 0.1% lighter",
        "0.4% heavier",
    ]


def test_a_card_is_as_unsure_as_the_headline():
    found = set()
    for seed in range(12):
        frames = [catch("cod", y, 10, factor=1 + 0.25 * (y > 2003), seed=seed) for y in range(2001, 2007)]
        choices = {
            "period": "period",
            "before": "2001..2003",
            "after": "2004..2006",
            "only": "cod",
            "sets": 99,
        }
        result = analyse(*frames, **choices, level=0.3)
        blocks = WEIGHTS.main.blocks(result, settings_of(**choices, level=0.3, paper_method=True))
        (card,) = (
            stat
            for each in blocks
            if isinstance(each, Stats)
            for stat in each.items
            if stat.label == "Verdict"
        )
        found.add(unsure := "may have become" in result.verdicts["headline"].sentence)
        assert card.value.startswith("Perhaps") == unsure
    assert found == {True, False}


@needs_shared
@pytest.mark.slow
def test_numbers_that_differ_on_the_north_sea_say_why():
    def run(name, species, **more):
        choices = {"only": species, "paper_method": True, **more}
        return run_analysis(name, *source_and_choices(SHARED / "data/datras/NS-IBTS_1991.zip", choices))

    cod = run("weights", "Gadus morhua", sets=99)
    (by_haul,) = (each for each in blocks_of(cod, Verdict) if "1,707 g" in each.sentence)
    assert "412 g" in cod.result.verdicts["headline"].sentence
    assert "every haul alike" in by_haul.sentence
    assert "all animals is 412 g, because the large catches hold lighter ones" in by_haul.detail

    plaice = run("diurnal", "Pleuronectes platessa", replicas=99)
    cards = {stat.label: stat for stat in blocks_of(plaice, Stats)[0].items}
    assert "0.69 times night" in plaice.result.verdicts["headline"].sentence
    assert round(float(cards["Catch ratio"].value), 2) == 0.69
    assert cards["Hauls in the curve"].detail.endswith("combinations of day and “Ship”")
    assert "Years" not in [chapter.title for chapter in contents.chapters(plaice)]


def test_one_year_has_no_chapter_on_years_and_a_script_keeps_its_figure(tmp_path):
    hauls = EXAMPLES["diurnal"].simulate()
    hauls[hauls["year"] == hauls["year"].max()].to_csv(path := tmp_path / "year.csv", index=False)
    choices = {"only": "Haddock", "clock": "UTC", "replicas": 99}
    finished = run_analysis("diurnal", *source_and_choices(path, choices))
    assert "Years" not in [chapter.title for chapter in contents.chapters(finished)]
    assert "yearly_d" in result_of(finished).figures()
