"""The growth analysis as a paragraph of methods for a paper."""

from analysis.growth.animals import AnimalsSummary
from analysis.growth.curves import CURVE_NAMES
from analysis.growth.estimates import JACKKNIFE, PROFILE, SCALED_PROFILE
from analysis.growth.findings import GrowthFindings
from analysis.growth.prior.grid import BOUND_RATE
from analysis.growth.prior.priors import priors_in_words
from analysis.growth.sampling import SamplingDesign
from analysis.growth.settings import GrowthSettings
from analysis.growth.steps.posterior import PosteriorCurves
from analysis.growth.wording import per_time
from analysis.growth.years import YearUse
from analysis.results import Result
from analysis.wording import listed, number, short_labels
from components.growth.hierarchical import sections as hierarchical
from components.growth.size_at_age import year_methods
from components.growth.view import GrowthView
from service.analyses.growth import AGE_LENGTH_KEY, AGES, BOOTSTRAP, COMPARISONS, RANKING, TRADITIONAL

REFERENCES = (
    "Basso, N. G. and Kehr, A. I. (1991). Postmetamorphic growth and population structure of the frog "
    "Leptodactylus latinasus (Anura: Leptodactylidae). Studies on Neotropical Fauna and Environment 26, "
    "39–44.",
    "Fabens, A. J. (1965). Properties and fitting of the von Bertalanffy growth curve. Growth 29, 265–289.",
    "Gulland, J. A. and Holt, S. J. (1959). Estimation of growth parameters for data at unequal time "
    "intervals. Journal du Conseil 25, 47–49.",
    "Kimura, D. K. (1980). Likelihood methods for the von Bertalanffy growth curve. Fishery Bulletin 77, "
    "765–776.",
    *hierarchical.REFERENCES,
    "Pignotti, E. (2013). Parameter estimation in a growth model for a biological population. PhD thesis, "
    "University of Bologna.",
)
_FORMULAS = {
    "vbgf": "L∞(1 − exp(−k(t − t0)))",
    "gompertz": "L∞ exp(−b exp(−kt))",
    "logistic": "L∞/(1 + b exp(−kt))",
    "richards": "L∞(1 − b exp(−kt))^M",
}
_FORMS = {"log": "ln k", "omega": "ω = kL∞", "c": "c = L∞ ln k (Pignotti 2013)"}
_YEARS = {
    YearUse.WITHIN: "Groups were compared within the years that they shared.",
    YearUse.REPLICATES: "As the groups were sampled in different years, their yearly mean lengths, relative "
    "to the common curve, were also compared by an F test, and the larger p-value is given.",
    YearUse.CONFOUNDED: "Each group was sampled in a different year, so groups were not tested.",
}
_MOST_NAMED = 12


def methods(result: Result, settings: GrowthSettings) -> str:
    view = GrowthView(result, settings)
    sites, design = view.fitted.counts, view.design
    animals = design.described(sum(sites.values()), "recapture" if settings.tagged else "aged animal")
    summary, groups = view.findings.animals, ""
    if summary.grouping:
        named = f"{summary.grouping} {listed(short_labels(sites, 40).values(), _MOST_NAMED)}"
        groups = (
            f", for each of {len(sites):,} groups ({named}) and pooled" if len(sites) > 1 else f" ({named})"
        )
    errors = "least squares" + " on log lengths (lognormal errors)" * (settings.errors == "lognormal")
    curve = f"The {CURVE_NAMES[settings.curve]} curve, L(t) = {_FORMULAS[settings.curve]}"
    if settings.tagged:
        curve = "Fabens' (1965) form of the von Bertalanffy curve, L₂ = L₁ + (L∞ − L₁)(1 − exp(−kΔt))"
    how = "Bayesian inference with normal errors" if view.posterior else errors
    sentences = [
        f"{curve}{' with t0 = 0' * settings.through_origin}, was fitted by {how} to {animals}{groups}.",
        *_whom(summary),
        *_sampling(design, view.findings.animals.units["length"]),
        *(_prior(view, view.posterior) if view.posterior else _least_squares(view)),
    ]
    if (comparison := COMPARISONS.record_in(result)) and len(comparison.tests):
        sentences.append(
            "Groups were compared by likelihood ratio (Kimura 1980), and by the corresponding F tests with "
            "animals weighted for the change of scatter with length."
            if design.simple and comparison.years is YearUse.UNUSED
            else (
                "Groups were compared in the models of Kimura (1980) by score tests that randomised "
                f"{design.units}."
            )
        )
    sentences += _like_with_like(view.findings)
    if RANKING.record_in(result):
        caveat = "" if design.simple else ", which takes the rows as independent and equal"
        sentences.append(
            f"Von Bertalanffy, Gompertz, logistic and Richards curves were ranked by AICc{caveat}."
        )
    if TRADITIONAL.record_in(result) and settings.paper_method:
        others = "" if settings.tagged else ", Fabens (1965) and Basso and Kehr (1991)"
        caveat = "" if design.simple else ", and do not allow for the sampling design"
        sentences.append(f"Linearised estimates follow Gulland and Holt (1959){others}{caveat}.")
    if AGES.record_in(result):
        sentences.append(
            f"Ages were estimated from length by inverting the {'posterior ' * settings.has_prior}curve and "
            "its 95% prediction band."
        )
    if key := AGE_LENGTH_KEY.record_in(result):
        width = f"{key.width:g} {summary.units['length']}".strip()
        sentences.append(
            f"The age-length key gives the {'weighted ' * design.weighted}share of each age in length "
            f"classes {width} wide."
        )
    sentences += year_methods(view)
    return " ".join([*sentences, hierarchical.methods(result, settings)]).strip()


def _whom(animals: AnimalsSummary) -> list[str]:
    species = [f"The species was {animals.species}."] * bool(animals.species)
    return species + [f"Only rows with {listed(animals.filters, 20)} were used."] * bool(animals.filters)


def _like_with_like(findings: GrowthFindings) -> list[str]:
    sentences, within = [], findings.within
    if within and within.values:
        sentences.append(
            f"Curves were also fitted for each {within.column} ({listed(within.values, _MOST_NAMED)}), and "
            "groups were compared within those; their lengths at age are means of those curves, weighted by "
            "the same shares in every group."
        )
    return [*sentences, _YEARS[findings.years]] if findings.years in _YEARS else sentences


def _sampling(design: SamplingDesign, unit: str) -> list[str]:
    sentences = []
    if design.by_length and design.weighted:
        width = f"{design.by_length.width:g} {unit}".strip()
        given = f", both summed over {design.weight_column}" if design.weight_column else ""
        sentences.append(
            "Each aged fish was weighted by the number caught and measured over the number aged in its "
            f"length class ({width} wide){given}."
        )
    if season := design.season:
        caught = "the date of capture" if season.setting == "date" else "the middle of the month of capture"
        sentences.append(
            f"The part of the year from {season.birthday_in_words} to {caught} was added to whole ages."
        )
    if design.clusters and design.clusters.unnamed:
        sentences.append(f"Rows with no {design.clusters.kind} recorded were taken as independent.")
    return sentences


def _least_squares(view: GrowthView) -> list[str]:
    settings, design, sentences = view.settings, view.design, [_limits(view)]
    if view.fits["t0_low"].notna().any():
        sentences.append("The limits for t0 are also from its profile.")
    if view.fits["cv_young"].notna().any():
        sentences.append(
            "The CV of length about the curve is given for the youngest and the oldest ages that each hold a "
            "tenth of the animals."
        )
    if settings.form in _FORMS and (settings.curve == "vbgf" or settings.tagged):
        sentences.append(f"The rate is also given as {_FORMS[settings.form]}.")
    if BOOTSTRAP.record_in(view.result):
        replicas = "residual-bootstrap replicas, with the residual SD modelled as a power of fitted length"
        if not design.simple:
            replicas = f"bootstrap replicas that resampled {design.units}"
        sentences.append(
            f"Confidence bands are percentile limits from {settings.replicas:,} {replicas}; replicas with no "
            "asymptote were kept."
        )
    return sentences


def _prior(view: GrowthView, found: PosteriorCurves) -> list[str]:
    units, bounds = view.result.units, found.sites["k_max"].dropna()
    vague = "L∞ had a vague prior, " * ("linf" not in found.priors)
    flat = "L0 had a flat prior, " * ("l0" not in found.priors and not view.settings.through_origin)
    bound = f"{BOUND_RATE:g} divided by the youngest age above 0"
    if len(bounds):
        ends = dict.fromkeys(map(number, (bounds.min(), bounds.max())))
        bound += f" ({' to '.join(ends)} {per_time(units)}".rstrip() + ")"
    sentences = [
        "It was written as L∞ − (L∞ − L0) exp(−kt), with a normal prior of "
        f"{priors_in_words(found.priors, units['length'])} (mean ± SD){' in every group' * view.grouped}.",
        f"Otherwise {vague}{flat}k was uniform from 0 to {bound}, and the residual SD σ had density 1/σ.",
        "The posterior was integrated on a grid, and is given as medians with 95% credible intervals.",
    ]
    if not view.design.simple:
        sentences.append(
            "Its likelihood was a multivariate t for the curve's linear coefficients, with their covariance "
            f"from a jackknife over {view.design.units}."
        )
    return [*sentences, "Least-squares fits, tests, rankings and other models did not use the prior."]


def _limits(view: GrowthView) -> str:
    method = view.findings.interval
    if method == PROFILE:
        return "Limits for L∞ and k are 95% profile limits."
    if method == JACKKNIFE:
        return (
            f"Standard errors are from a one-step jackknife over {view.design.units}, and the 95% profile "
            "limits for L∞ and k were scaled to them."
        )
    quoted = "profile limits scaled to sandwich errors" if method == SCALED_PROFILE else "the bootstrap's"
    return (
        f"As scatter changed with length, the 95% limits quoted for L∞ and k are {quoted}; the table of "
        "parameters has plain profile limits."
    )
