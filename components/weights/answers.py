"""The Tests tab: the tests behind the verdict, and beside them the paper's."""

import pandas as pd

from analysis.arrays import Floats
from analysis.results import Result
from analysis.weights.effect import CLASSES
from analysis.weights.findings import GAMMA, PERMUTATION, CaseFindings
from analysis.weights.goodness import LATTICE, LATTICE_SETS
from analysis.weights.monte_carlo import monte_carlo_error
from analysis.weights.settings import WeightsSettings
from analysis.weights.wording.verdicts import verdict_words
from analysis.wording import MISSING, number, p_statement
from components.blocks import Block, DisplayColumn, DisplayTable, Text, folded, of_paper
from components.weights.one_case import findings_in

# A question, its calibrated answer and its published one.
Row = tuple[str, str, str]


def tests_section(result: Result, settings: WeightsSettings) -> list[Block]:
    case = findings_in(result)
    if not (case.compared or (case.fit and settings.paper_method)):
        return [Text(f"Nothing to test: {case.status}.", "quiet")]
    means = [_mean_tests_table(case)] if case.compared else []
    lattice = [] if case.lattice is None else [_lattice_table(case.lattice)]
    others = of_paper(settings, *means, *lattice)
    return [_answers_table(case, settings), *folded("The paper's other tests", others)]


def _answers_table(case: CaseFindings, settings: WeightsSettings) -> DisplayTable:
    paper = settings.paper_method
    fit = _simulated(case.p_fit, settings.sets), _simulated(case.p_fit_published, LATTICE_SETS)
    rows: list[Row] = of_paper(settings, (f"Gamma model fits? (W² = {number(case.w2)})", *fit))
    if pd.notna(case.p_permutation):
        rows += [
            *_among_samples(case, settings),
            *_among_replicates(case, settings),
            *_verdict(case, settings),
        ]
    published = DisplayColumn("published", "Published", "text", "As in Naka, Shibata and Darnell (2012).")
    heading = "Calibrated" if paper else "Answer"
    columns = [
        DisplayColumn("question", "Question", "text"),
        DisplayColumn("calibrated", heading, "text", "Raises false alarms at the stated rate."),
        *of_paper(settings, published),
    ]
    error = ["± is the Monte Carlo error."] * any("±" in cell for row in rows for cell in row)
    return DisplayTable(
        "answers",
        "Calibrated and published answers" if paper else "The tests behind the verdict",
        pd.DataFrame(rows, columns=["question", "calibrated", "published"]),
        columns,
        " ".join([*of_paper(settings, _why_they_differ(case, settings)), *error]),
    )


def _simulated(p: float, sets: int) -> str:
    if pd.isna(p):
        return MISSING
    statement = p_statement(p)
    return statement + f" ± {number(monte_carlo_error(p, sets), 1)}" * statement.startswith("p =")


def _among_samples(case: CaseFindings, settings: WeightsSettings) -> list[Row]:
    paper, sets = settings.paper_method, settings.sets
    if case.replication.deciding and not paper:
        return []
    question = "Changed? Gamma test" + f" (W² = {number(case.w2_after)})" * paper
    gamma = question, _simulated(case.p_effect, sets), _simulated(case.p_effect_published, sets)
    permutation = "Changed? Permutation test", _simulated(case.p_permutation, sets), MISSING
    return [gamma, permutation] if paper or case.test == GAMMA else [permutation]


def _among_replicates(case: CaseFindings, settings: WeightsSettings) -> list[Row]:
    design = case.replication
    among = (
        (design.years, ", taken as independent"),
        (design.serial, " that follow one another"),
        (design.plots, ""),
    )
    return [
        (f"Mean changed? Among {test.replicates:,} {test.name}{how}", p_statement(test.ratio.p), MISSING)
        for test, how in among
        if test and (settings.paper_method or test is design.over_time or test is design.plots)
    ]


def _verdict(case: CaseFindings, settings: WeightsSettings) -> list[Row]:
    rests = f"{case.test} test" if case.test in (GAMMA, PERMUTATION) else f"test among {case.test}"
    verdict = (verdict_words(case) or "no test applies") + f", by the {rests}" * pd.notna(case.test)
    published = CLASSES[case.effect_published] if case.effect_published else "none: stopped by the fit test"
    if not case.net or case.replication.deciding:
        return [("Verdict", verdict, published)]
    return [
        ("Verdict on the treated samples alone", verdict, published),
        ("Mean changed, relative to the controls?", _simulated(case.p_net, settings.sets), MISSING),
    ]


def _why_they_differ(case: CaseFindings, settings: WeightsSettings) -> str:
    why = "The published fit test keeps the smallest of 25 p-values"
    if settings.compares:
        why += ", and its effect test takes the before fit as known, so both raise"
    else:
        why += ", so it raises"
    why += " too many false alarms."
    if case.replication.deciding:
        why += " So do the gamma and permutation tests, where years or plots differ."
    return why + " The gamma, permutation and published tests leave the controls out." * case.net


def _mean_tests_table(case: CaseFindings) -> DisplayTable:
    rows = [
        ("Welch", case.t_welch, case.p_welch),
        ("Student, before mean known", case.t_student, case.p_student),
    ]
    return DisplayTable(
        "mean-tests",
        "Simple tests of the mean, for comparison",
        pd.DataFrame(rows, columns=["test", "t", "p"]),
        [
            DisplayColumn("test", "Test", "text"),
            DisplayColumn("t", "T", help="Negative where the samples' mean weights fell."),
            DisplayColumn("p", "p", "p", "Two-sided."),
        ],
        "These count every sample equally, whatever its catch, so their sign can differ from the ratio's.",
    )


def _lattice_table(lattice: Floats) -> DisplayTable:
    cells = pd.DataFrame(lattice, columns=[str(multiple) for multiple in LATTICE])
    cells.insert(0, "shape", [f"{multiple:g} ν" for multiple in LATTICE])
    return DisplayTable(
        "lattice",
        "The published lattice of fit p-values",
        cells,
        [
            DisplayColumn("shape", "Simulated at", "text"),
            *(DisplayColumn(str(each), f"{each:g} α", "p") for each in LATTICE),
        ],
        f"{LATTICE_SETS} sets a cell. The scale α cannot affect the test, so a row varies by chance alone.",
    )
