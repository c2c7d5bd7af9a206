"""The tables of the weights analysis, with what each column means."""

from dataclasses import replace

import pandas as pd

from analysis.arrays import Floats
from analysis.weights.effect import CLASSES
from analysis.weights.findings import GAMMA, OK, PERMUTATION, CaseFindings
from analysis.weights.goodness import LATTICE, LATTICE_SETS
from analysis.weights.monte_carlo import monte_carlo_error
from analysis.weights.settings import WeightsSettings
from analysis.weights.wording.verdicts import verdict_words
from analysis.wording import MISSING, interval, number, p_statement
from components.blocks import DisplayColumn, DisplayTable, of_paper

HELP = {
    "shape": "The gamma shape. The larger it is, the more alike the animals' weights.",
    "scale": "The gamma scale, in the unit of weight. Shape times scale is the mean weight.",
    "k": "The weight that animals grow towards: α(ν + 1).",
    "xi": "How strongly weights fluctuate about the growth limit: √(2 / (ν + 1)).",
    "mean": "The total weight divided by the total count.",
    "weight_ratio": "Mean individual weight after, divided by before. Below 1 is lighter.",
    "control_ratio": "The same ratio in the controls.",
    "net_ratio": "The weight ratio divided by the controls'. A change that they share cancels to 1.",
    "effect": "Whether the weights changed, and which way. “Mostly” means that a few samples differed.",
    "typical_ratio": "After over before in a typical sample, relative to any controls. Years or plots "
    "are its replicates.",
    "mean_weight": "The mean weight of an animal in the haul model, where a large catch counts for less.",
    "cv_within": "How much the animals of one haul differ in weight, relative to their mean.",
    "cv_between": "How much the hauls' own mean weights differ, relative to their mean.",
    "cv_individual": "How much animals differ over all hauls: the two CVs together.",
    "between_share": "The share of the variance of individual weight that lies between hauls.",
    "p_fit": "A small value means that the gamma model does not fit. Simulated at the fitted parameters.",
}
_Q_HELP = "The p-value adjusted for testing many cases: the expected share of false alarms down to this one."
_FIT = (
    DisplayColumn("cv_within", "CV within", help=HELP["cv_within"]),
    DisplayColumn("cv_between", "CV between", help=HELP["cv_between"]),
    DisplayColumn("shape_if_fits", "ν", help=HELP["shape"]),
    DisplayColumn("scale_if_fits", "α", help=HELP["scale"]),
    DisplayColumn("k_if_fits", "k", help=HELP["k"]),
    DisplayColumn("xi_if_fits", "ξ", help=HELP["xi"]),
    DisplayColumn("w2", "W²", help="How far the P-P points lie from the diagonal."),
    DisplayColumn("p_fit", "Fit p", "p", HELP["p_fit"]),
    DisplayColumn("p_fit_published", "Fit p, published", "p", "The smallest of the lattice's 25 p-values."),
)
_REPLICATED = (
    DisplayColumn("typical_ratio", "Typical ratio", help=HELP["typical_ratio"]),
    DisplayColumn("replicates", "Replicates", "integer", "The years or plots behind the verdict."),
)
_NET = (
    DisplayColumn("net_ratio", "Net ratio", help=HELP["net_ratio"]),
    DisplayColumn("q_net", "Net q", "p", _Q_HELP),
)
_EFFECT = (
    DisplayColumn("weight_ratio", "Ratio", help=HELP["weight_ratio"]),
    DisplayColumn("effect_words", "Verdict", "text", HELP["effect"]),
    DisplayColumn("p_verdict", "p", "p", "The p-value on which the verdict and q rest."),
    DisplayColumn("q_effect", "q", "p", _Q_HELP),
    DisplayColumn(
        "test",
        "Test",
        "text",
        "Among years or plots; else the gamma test, or the permutation test where that fails.",
    ),
    DisplayColumn(
        "effect_published_words",
        "Published verdict",
        "text",
        "Empty where the paper's fit test stops the case.",
    ),
)
_NET_DETAIL = (
    DisplayColumn("p_net", "Net p", "p", "Tests a net ratio of 1, by resampling whole samples."),
    DisplayColumn("control_ratio", "Controls' ratio", help=HELP["control_ratio"]),
)
_EFFECT_DETAIL = (
    DisplayColumn("w2_after", "W² after", help="How far the after samples lie from the before fit."),
    DisplayColumn(
        "p_effect", "Gamma p", "p", "The calibrated test, which allows for error in the before fit."
    ),
    DisplayColumn(
        "p_effect_published", "Published p", "p", "The paper's test, which takes the before fit as known."
    ),
    DisplayColumn(
        "p_permutation", "Permutation p", "p", "Shuffles the periods among samples with similar counts."
    ),
    DisplayColumn("p_welch", "Welch p", "p", "Welch's T on the samples' mean weights."),
    DisplayColumn("p_student", "Student p", "p", "Student's T, with the before mean taken as known."),
    DisplayColumn("sign", "Sign of T", "text", "Whether the samples' mean weights rose or fell, on average."),
)
_CAUTIONS = DisplayColumn("cautions", "Cautions", "text", "Open the case to read these in its checklist.")


def _labels(settings: WeightsSettings) -> list[DisplayColumn]:
    return [
        DisplayColumn(role, role.capitalize(), "text")
        for role in ("species", "region")
        if getattr(settings, role)
    ]


def _sizes(settings: WeightsSettings) -> list[DisplayColumn]:
    usable = "Samples with both a count and a weight."
    if not settings.compares:
        return [DisplayColumn("n", "n", "integer", usable)]
    return [
        DisplayColumn("n", "n before", "integer", usable),
        DisplayColumn("n_after", "n after", "integer", usable),
    ]


def _opens(settings: WeightsSettings) -> dict[str, str]:
    roles = {"only": "species", "in_region": "region"}
    return {setting: role for setting, role in roles.items() if getattr(settings, role)}


def all_cases_table(cases: pd.DataFrame, settings: WeightsSettings) -> DisplayTable:
    """The strongest evidence comes first."""
    analysed = cases[cases["n"] >= settings.min_samples].sort_values(
        ["q_headline", "p_headline"], kind="stable"
    )
    fits = analysed["p_fit"] >= settings.fit_level
    fitting = {f"{name}_if_fits": analysed[name].where(fits) for name in ("shape", "scale", "k", "xi")}
    words = {f"{name}_words": analysed[name].map(CLASSES) for name in ("effect", "effect_published")}
    sign = analysed["t_welch"].map(lambda t: "rose" if t > 0 else "fell" if t < 0 else None)
    mean = DisplayColumn("mean_before", "Mean weight" + " before" * settings.compares, help=HELP["mean"])
    columns = [*_sizes(settings), mean, *of_paper(settings, *_FIT)]
    ratio, *verdict, published = _EFFECT
    details = of_paper(settings, published, *_EFFECT_DETAIL)
    caption = "Each mean is the total weight over the total count."
    if analysed["typical_ratio"].notna().any():
        # The net p and q take samples as independent, and would contradict the verdict.
        net = [_NET[0], _NET_DETAIL[1]] if settings.controlled else []
        pooled = of_paper(settings, replace(ratio, heading="Ratio over all animals"), *net)
        columns = [_REPLICATED[0], *verdict, _REPLICATED[1], *pooled, *columns, *details]
    elif settings.controlled:
        columns = [*_NET, ratio, *verdict, *_NET_DETAIL, *columns, *details]
    elif settings.compares:
        columns = [ratio, *verdict, *columns, *details]
    if settings.compares:
        caption = "A verdict goes by its own p. The headline counts a change only if q is small too."
    if settings.paper_method:
        caption += " ν, α, k and ξ are shown only where the gamma model fits; the download has them all."
    taxon = [DisplayColumn("taxon", "Taxonomic class", "text")] if settings.taxon else []
    return DisplayTable(
        "all-cases",
        "Every case",
        analysed.assign(sign=sign, **fitting, **words),
        [*_labels(settings), *columns, *taxon, _CAUTIONS],
        caption,
        opens=_opens(settings),
    )


def left_out_table(cases: pd.DataFrame, settings: WeightsSettings) -> DisplayTable:
    return DisplayTable(
        "cases-left-out",
        "Cases left out, wholly or in part",
        cases.loc[cases["status"] != OK, ["species", "region", "n", "n_after", "status"]],
        [*_labels(settings), *_sizes(settings), DisplayColumn("status", "Reason", "text")],
        f"A case needs {settings.min_samples} usable samples in a period.",
        opens=_opens(settings),
    )


def answers_table(case: CaseFindings, settings: WeightsSettings) -> DisplayTable:
    """The tests behind the verdict. With the paper's method it has every test, and the published answers."""

    def simulated(p: float, sets: int = settings.sets) -> str:
        if pd.isna(p):
            return MISSING
        exact = (statement := p_statement(p)).startswith("p =")
        return statement + f" ± {number(monte_carlo_error(p, sets), 1)}" * exact

    design, paper = case.replication, settings.paper_method
    fit = f"Gamma model fits? (W² = {number(case.w2)})"
    rows = of_paper(settings, (fit, simulated(case.p_fit), simulated(case.p_fit_published, LATTICE_SETS)))
    if pd.notna(case.p_permutation):
        if paper or not design.deciding:
            effect = "Changed? Gamma test" + f" (W² = {number(case.w2_after)})" * paper
            gamma = effect, simulated(case.p_effect), simulated(case.p_effect_published)
            rows += [gamma] * (paper or case.test == GAMMA)
            rows.append(("Changed? Permutation test", simulated(case.p_permutation), MISSING))
        among = [
            (design.years if paper or design.years is design.over_time else None, ", taken as independent"),
            (
                design.serial if paper or design.serial is design.over_time else None,
                " that follow one another",
            ),
            (design.plots, ""),
        ]
        rows += [
            (f"Mean changed? Among {test.replicates:,} {test.name}{how}", p_statement(test.ratio.p), MISSING)
            for test, how in among
            if test
        ]
        rests = f"{case.test} test" if case.test in (GAMMA, PERMUTATION) else f"test among {case.test}"
        subject = " on the treated samples alone" * (case.net and not design.deciding)
        verdict = (verdict_words(case) or "no test applies") + f", by the {rests}" * pd.notna(case.test)
        published = (
            CLASSES[case.effect_published] if case.effect_published else "none: stopped by the fit test"
        )
        rows.append((f"Verdict{subject}", verdict, published))
        if subject:
            rows.append(("Mean changed, relative to the controls?", simulated(case.p_net), MISSING))
    frame = pd.DataFrame(rows, columns=["question", "calibrated", "published"])
    columns = [
        DisplayColumn("question", "Question", "text"),
        DisplayColumn(
            "calibrated",
            "Calibrated" if paper else "Answer",
            "text",
            "Raises false alarms at the stated rate.",
        ),
        *of_paper(
            settings,
            DisplayColumn("published", "Published", "text", "As in Naka, Shibata and Darnell (2012)."),
        ),
    ]
    error = ["± is the Monte Carlo error."] * any("±" in cell for row in rows for cell in row)
    caption = " ".join([*of_paper(settings, _why_they_differ(case, settings)), *error])
    title = "Calibrated and published answers" if paper else "The tests behind the verdict"
    return DisplayTable("answers", title, frame, columns, caption)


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


def mean_tests_table(case: CaseFindings) -> DisplayTable:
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


def lattice_table(lattice: Floats) -> DisplayTable:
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


def recovery_table(table: pd.DataFrame, *, replicated: bool) -> DisplayTable:
    ratio = DisplayColumn("ratio", "Ratio", help="Mean individual weight, divided by that before.")
    prefix = "typical_ratio_" * replicated
    ends = DisplayColumn(f"{prefix}low", "Lower 95%"), DisplayColumn(f"{prefix}high", "Upper 95%")
    return DisplayTable(
        "recovery",
        "Weight ratios",
        table,
        [
            DisplayColumn("across", "Across", "text"),
            DisplayColumn("label", "Value", "text"),
            DisplayColumn("group", "Samples", "text"),
            DisplayColumn("n", "n", "integer", "Usable samples; for the net ratio, the treated ones."),
            *(
                [_REPLICATED[0], *ends, replace(ratio, heading="Over all animals")]
                if replicated
                else [ratio, *ends]
            ),
        ],
    )


def limits(low: float, high: float) -> str:
    return "" if pd.isna(low) else f"95%: {interval(low, high)}"
