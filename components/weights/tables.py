"""The tables of the weights analysis, with what each column means."""

from dataclasses import replace

import pandas as pd

from analysis.weights.effect import CLASSES
from analysis.weights.findings import OK
from analysis.weights.settings import WeightsSettings
from analysis.wording import interval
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
