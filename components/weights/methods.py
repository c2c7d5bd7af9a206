"""The settings of a weights analysis, worded for a paper."""

import pandas as pd

from analysis.results import Result
from analysis.weights.settings import OTHERS, WeightsSettings
from analysis.wording import listed
from service.analyses.weights import ALL_SPECIES

REFERENCES = (
    "Naka, M., Shibata, R. and Darnell, R. (2012). Detection of ecological disturbances to seabed fauna "
    "through change of weight distribution. Journal of the Japan Statistical Society.",
)


def worded_values(values: tuple[str, ...]) -> str:
    return "all others" if values in ((), (OTHERS,)) else listed((v.replace("..", "–") for v in values), 12)


def methods(result: Result, settings: WeightsSettings) -> str:
    sentences = [
        "Individual weight was modelled as gamma and fitted by maximum likelihood to each sample's count and "
        f"total weight (Naka et al. 2012), for cases with {settings.min_samples} or more such samples.",
        f"Goodness of fit was tested with the Cramér-von Mises statistic against {settings.sets:,} simulated "
        f"data sets, each refitted (seed {settings.seed}).",
        "A second model added a haul effect: a sample's mean weight was gamma with a squared CV of "
        "CV²(within)/count + CV²(between).",
    ]
    cases = result.tables["cases"]
    if cases["resolution"].notna().any():
        sentences.append(
            "Weights from a coarse scale, zeros included, entered that model as intervals, and the ratios as "
            "their expected values under it."
        )
    if settings.treated or settings.controls:
        sentences.append(
            f"The treated samples were pooled ({settings.treatment}: {worded_values(settings.treated)})."
        )
    if settings.compares:
        sentences += [
            f"The after samples ({settings.period}: {worded_values(settings.after)}) were tested against "
            f"the fit to those before ({worded_values(settings.before)}) at the {settings.level:g} level; "
            "null data sets drew both periods from the pooled fit and refitted the before period.",
            f"Where the gamma model was rejected (p < {settings.fit_level:g}), or counts changed under a "
            "haul effect or a coarse scale, a two-sample Cramér-von Mises "
            "test of mean weights was used, with periods permuted within doubling classes of count.",
            "The size of an effect is the ratio of mean individual weight, after over before, with a 95% "
            "symmetric bootstrap-t interval from resampling whole samples.",
        ]
    elif settings.before:
        sentences.append(f"Only samples with {settings.period} {worded_values(settings.before)} were used.")
    if settings.controlled:
        shared = ", with all before samples as the baseline of both" if settings.baseline == "shared" else ""
        sentences.append(
            f"The net effect is that ratio divided by the controls' ({worded_values(settings.controls)})"
            f"{shared}, tested by the same bootstrap."
        )
    sentences += _replicates(cases, settings)
    if settings.compares and (not settings.one_case or ALL_SPECIES.record_in(result)):
        sentences.append("P-values were adjusted across cases by the Benjamini-Hochberg method.")
    if "power" in result.tables:
        sentences.append(
            f"The power to detect a {settings.drop:g}% drop was simulated from the before samples."
        )
    return " ".join(sentences)


def _replicates(cases: pd.DataFrame, settings: WeightsSettings) -> list[str]:
    years, plots = (bool(cases[column].notna().any()) for column in ("p_years", "p_plots"))
    if not years and not plots:
        return []
    net = ", net of the controls," if cases["net_ratio"].notna().any() else ""
    sentences = [
        "Those tests take samples as independent, so the verdict and its interval rest on replicates."
    ]
    if years:
        zeros = " (or, where weights rounded to 0, the log of the haul model's mean)"
        zeros *= bool(cases["resolution"].notna().any())
        sentences.append(
            f"For each value of {settings.period}, the mean of ln(weight/count){zeros}{net} "
            "was compared between the periods by a pooled t test."
        )
    if plots:
        sentences.append(
            f"The change in the log of the haul model's mean weight{net} was tested among plots "
            f"({settings.plot}) by a t test."
        )
    if years and plots:
        sentences.append("The larger p-value gave the verdict.")
    return [*sentences, "The bias of logs at small counts was removed where it exceeded 0.4 standard errors."]
