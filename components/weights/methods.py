"""The settings of a weights analysis, worded for a paper."""

from collections.abc import Sequence

import pandas as pd

from analysis.results import Result
from analysis.weights.findings import CaseFindings
from analysis.weights.settings import WeightsSettings
from analysis.wording import counted, listed
from service.analyses.weights import ALL_SPECIES, CASES, FIT, PARTS, RECOVERY, TREND
from surveys.filters import worded_condition
from surveys.views.weights_design import worded_side

REFERENCES = (
    "Naka, M., Shibata, R. and Darnell, R. (2012). Detection of ecological disturbances to seabed fauna "
    "through change of weight distribution. Journal of the Japan Statistical Society.",
)
_ZEROS = " (or, where weights rounded to 0, the log of the haul model's mean)"


def methods(result: Result, settings: WeightsSettings) -> str:
    fit, every = FIT.record_in(result), CASES.record_in(result) or ALL_SPECIES.record_in(result)
    findings = [*([fit.findings] if fit else []), *(every.findings if every else [])]
    sentences = [
        _whom(findings, settings),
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
            f"The treated samples were pooled ({settings.treatment}: {worded_side(settings.treated)})."
        )
    if settings.compares:
        sentences += [
            f"The after samples ({settings.period}: {worded_side(settings.after)}) were tested against "
            f"the fit to those before ({worded_side(settings.before)}) at the {settings.level:g} level; "
            "null data sets drew both periods from the pooled fit and refitted the before period.",
            f"Where the gamma model was rejected (p < {settings.fit_level:g}), or counts changed under a "
            "haul effect or a coarse scale, a two-sample Cramér-von Mises "
            "test of mean weights was used, with periods permuted within doubling classes of count.",
            "The size of an effect is the ratio of mean individual weight, after over before, with a 95% "
            "symmetric bootstrap-t interval from resampling whole samples.",
        ]
    else:
        sentences.append(
            "Mean weight is the total weight over the total count, with a 95% symmetric bootstrap-t interval "
            "from resampling whole samples."
        )
    if settings.before and not settings.compares:
        sentences.append(f"Only samples with {settings.period} {worded_side(settings.before)} were used.")
    if settings.controlled:
        shared = ", with all before samples as the baseline of both" if settings.baseline == "shared" else ""
        sentences.append(
            f"The net effect is that ratio divided by the controls' ({worded_side(settings.controls)})"
            f"{shared}, tested by the same bootstrap."
        )
    sentences += _replicates(findings, cases, settings)
    if settings.compares and (not settings.one_case or ALL_SPECIES.record_in(result)):
        sentences.append("P-values were adjusted across cases by the Benjamini-Hochberg method.")
    if (recovery := RECOVERY.record_in(result)) and recovery.replicates:
        sentences.append("Each later period was also compared with those before, on the same replicates.")
    if (trend := TREND.record_in(result)) and not trend.why_not:
        sentences.append(
            f"The trend is the slope of the yearly means of ln(weight/count){_ZEROS * trend.rounded}, "
            "by generalised least squares, averaged over first-order autocorrelations from 0 to 0.9 by "
            "their restricted likelihoods."
            + " The bias of logs at small counts was removed."
            * trend.count_adjusted
        )
    if parts := PARTS.record_in(result):
        sentences.append(
            f"The change was split by {parts.animals:,} animals that were weighed and measured. A haul's "
            f"condition was their weight over the sum of L^{parts.b:.2f}, and the rest was due to length."
        )
    if "power" in result.tables:
        sentences.append(
            f"The power to detect a {settings.drop:g}% drop was simulated from the before samples."
        )
    return " ".join(sentences)


def _whom(findings: Sequence[CaseFindings], settings: WeightsSettings) -> str:
    """Name the species, the regions and the filters."""

    def labels(role: str) -> list[str]:
        return list(dict.fromkeys(filter(None, (getattr(found, role) for found in analysed))))

    analysed = [found for found in findings if found.n >= settings.min_samples] or findings
    species, regions = labels("species"), labels("region")
    whom = listed(species, 20) or "the animals"
    if len(species) > 1:
        whom = f"{counted(len(species), 'species', 'species')} ({whom})"
    sentence = f"The weights of {whom} were analysed"
    if regions:
        sentence += f"{' apart' * (len(regions) > 1)} in {settings.region} {listed(regions, 20)}"
    if settings.where:
        sentence += f", using only samples with {'; '.join(map(worded_condition, settings.where))}"
    return f"{sentence}."


def _replicates(
    findings: Sequence[CaseFindings], cases: pd.DataFrame, settings: WeightsSettings
) -> list[str]:
    designs = [found.replication for found in findings]
    years, plots = any(each.over_time for each in designs), any(each.plots for each in designs)
    if not years and not plots:
        return []
    net = ", net of the controls," if cases["net_ratio"].notna().any() else ""
    sentences = [
        "Those tests take samples as independent, so the verdict and its interval rest on replicates."
    ]
    if years:
        zeros = _ZEROS * bool(cases["resolution"].notna().any())
        unit = "year" if any(each.pooled for each in designs) else "value"
        test = "a pooled t test"
        if serial := next((each.serial for each in designs if each.over_time is not each.years), None):
            test = (
                f"generalised least squares, with a correlation of ρ to the power of the {serial.name} "
                "apart. The t distributions of the step at ρ = 0, 0.1, … 0.9 were averaged, weighted by "
                "their restricted likelihoods"
            )
        sentences.append(
            f"For each {unit} of {settings.period}, the mean of ln(weight/count){zeros}{net} "
            f"was compared between the periods by {test}."
        )
    if any(pd.notna(each.p_beyond_drift) for each in designs):
        sentences.append("To tell a step from a drift, it was also fitted beside a linear trend.")
    if plots:
        sentences.append(
            f"The change in the log of the haul model's mean weight{net} was tested among plots "
            f"({settings.plot}) by a t test."
        )
    if years and plots:
        sentences.append("The larger p-value gave the verdict.")
    return [*sentences, "The bias of logs at small counts was removed where it exceeded 0.4 standard errors."]
