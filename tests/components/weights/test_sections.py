import json
import re

import pytest

from components.blocks import DisplayTable, Figure, Stats, flattened
from components.weights.sections import PRESENTATION
from service.analyses.weights import FIT
from tests.support.weights import CONTROLS, PERIODS, analyse, catch, settings_of, survey_of

NAME = "<b>cod</b> %{x}"
GROUPS = [catch(NAME, period, passes=passes, factor=0.3 if (period, passes) == ("after", 4) else 1)
          for period in ("before", "after", "later") for passes in (0, 4)]  # fmt: skip
AWKWARD = [
    catch("few", "before", 2),
    catch("gone", "before"),
    catch("flat", "before").eval("weight = 2 * count"),
    catch("flat", "after").eval("weight = 3 * count"),
    catch("never", "before").assign(count=0, weight=0),
]


def drawn(result, settings):
    sections = [section for section in (PRESENTATION.main, *PRESENTATION.tabs) if section.applies(settings)]
    return flattened([block for section in sections for block in section.build(result, settings)])


@pytest.mark.slow
@pytest.mark.parametrize("only", [NAME, "few", "gone", "flat", "never", None])
def test_every_section_draws_every_kind_of_case(only):
    extras = dict.fromkeys(("all_species", "plan", "recovery"), bool(only))
    choices = {**PERIODS, **CONTROLS, **extras, "only": only, "sets": 99, "paper_method": True}
    result, settings = analyse(*GROUPS, *AWKWARD, **choices), settings_of(**choices)
    blocks = drawn(result, settings)
    named = [block.name for block in blocks if isinstance(block, Figure | DisplayTable)]
    assert len(named) == len(set(named))
    assert {"weight-ratios", "all-cases", "affected", "xi-against-k", "cases-left-out"} <= set(named)
    plots = json.dumps([block.plot for block in blocks if isinstance(block, Figure)], allow_nan=False)
    assert "<b>cod" not in plots
    for table in (block for block in blocks if isinstance(block, DisplayTable)):
        assert all(column.worded(value) for column in table.columns for value in table.frame[column.name])
    assert {type(block) for block in drawn(result, settings.without(["paper_method"]))} >= {
        Figure,
        DisplayTable,
    }
    assert "Benjamini-Hochberg" in PRESENTATION.methods(result, settings)


def test_the_fit_draws_before_its_simulation_and_hovering_names_the_sample():
    frames = [frame.assign(haul=[f"H{row}" for row in range(len(frame))]) for frame in GROUPS]
    settings = settings_of(**PERIODS, only=NAME, sample="haul")
    result = FIT.run(FIT.tidier(survey_of(*frames), settings), settings)
    traces = drawn(result, settings)[0].plot["data"]
    assert not any(trace.get("fill") for trace in traces)
    assert [sum("Sample H" in text for text in trace["text"]) for trace in traces if "text" in trace] == [
        30,
        30,
    ]


@pytest.mark.slow
@pytest.mark.parametrize(("haul_effect", "shown"), [(0, True), (1, False)])
def test_the_growth_limit_is_shown_only_where_the_papers_model_fits(haul_effect, shown):
    frames = [catch("cod", "before", 60, passes=m, mean_count=m, haul_effect=haul_effect) for m in (2, 200)]
    blocks = drawn(analyse(*frames, only="cod"), settings_of(only="cod", paper_method=True))
    labels = {stat.label for block in blocks if isinstance(block, Stats) for stat in block.items}
    assert "Between hauls" in labels
    assert ("Growth limit k" in labels) == shown
    figure = next(block for block in blocks if isinstance(block, Figure))
    assert sum(trace.get("fill") == "toself" for trace in figure.plot["data"]) == 2


def reversed_by_the_controls(**more):
    """The treated animals lose a third of their weight, and the controls two thirds."""
    frames = [
        catch("cod", year, 30, passes=passes, factor=factor if year > 2003 else 1).assign(sex="F")
        for year in range(2001, 2007)
        for passes, factor in ((4, 2 / 3), (0, 1 / 3))
    ]
    design = {"period": "period", "before": "2001..2003", "after": "2004..2006", "only": "cod", "sets": 99}
    choices = {**CONTROLS, **design, "all_species": True, **more}
    return analyse(*frames, **choices), settings_of(**choices)


@pytest.mark.parametrize("periods", [{}, {"before": "2003", "after": "2004"}], ids=["years", "samples"])
def test_plots_of_treated_samples_that_became_lighter_are_not_headed_heavier(periods):
    result, settings = reversed_by_the_controls(**periods, paper_method=True)
    headline = result.verdicts["headline"]
    assert re.search("controls, animals became .*heav", headline.sentence)
    assert re.search(r"On their own the treated animals were \d+% lighter", headline.design)
    main = PRESENTATION.main.build(result, settings)
    assert "pp-plots" not in [block.name for block in main if isinstance(block, Figure)]
    figures = {block.name: block for block in drawn(result, settings) if isinstance(block, Figure)}
    assert all("treated samples alone" in figures[name].title for name in ("pp-plots", "affected"))
    (title,) = (each["text"] for each in figures["affected"].plot["layout"]["annotations"])
    assert title == ("cod: treated lighter" if periods else "cod: treated only")
    (cards,) = (block for block in main if isinstance(block, Stats))
    verdicts = {stat.label: stat.value for stat in cards.items if stat.label in ("Verdict", "Treated alone")}
    assert verdicts == ({"Treated alone": "Lighter"} if periods else {"Verdict": "Heavier"})


def test_beside_a_verdict_among_years_no_band_or_bar_takes_samples_as_independent():
    result, settings = reversed_by_the_controls(recovery=True)
    figures = {block.name: block for block in drawn(result, settings) if isinstance(block, Figure)}
    assert [trace["xaxis"] for trace in figures["pp-plots"].plot["data"] if trace.get("fill")] == ["x"]
    net = next(
        trace for trace in figures["ratio-by-period"].plot["data"] if trace["name"] == "Net of controls"
    )
    last = result.tables["recovery"].query("group == 'net'").iloc[-1]
    assert net["y"][-1] + net["error_y"]["array"][-1] == pytest.approx(last["typical_ratio_high"], rel=1e-3)


def test_the_methods_name_the_species_the_groups_and_the_filters():
    text = PRESENTATION.methods(*reversed_by_the_controls(where="sex=F"))
    assert text.startswith("The weights of cod were analysed, using only samples with sex F.")
    for words in ("passes: 4", "controls' (0)", "period: 2004–2006", "generalised least squares"):
        assert words in text


def test_the_yearly_means_come_first_with_treated_and_controls_apart():
    frames = [catch(NAME, year, passes=passes) for year in ("<i>a", "b", "c", "d") for passes in (0, 4)]
    choices = {**CONTROLS, "period": "period", "before": ["<i>a", "b"], "after": ["c", "d"], "only": NAME}
    result, settings = analyse(*frames, **choices, all_species=True), settings_of(**choices)
    figure = drawn(result, settings)[0]
    assert {trace["name"]: len(trace["y"]) for trace in figure.plot["data"] if trace["name"]} == {
        "Treated": 4,
        "Controls": 4,
    }
    assert "<i>" not in json.dumps(figure.plot)
    assert "pooled t test" in PRESENTATION.methods(result, settings)
