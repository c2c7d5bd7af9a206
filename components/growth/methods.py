"""The growth analysis as a paragraph of methods for a paper."""

from analysis.growth.curves import CURVE_NAMES
from analysis.growth.settings import GrowthSettings
from analysis.results import Result
from analysis.wording import counted
from components.growth.hierarchical import sections as hierarchical
from service.analyses.growth import AGES, BOOTSTRAP, COMPARISONS, FITS, RANKING, TRADITIONAL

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


def methods(result: Result, settings: GrowthSettings) -> str:
    sites = FITS.finished_in(result).counts
    animals = counted(sum(sites.values()), "recapture" if settings.tagged else "aged animal")
    groups = f", for each of {len(sites):,} groups ({settings.site}) and pooled" if len(sites) > 1 else ""
    errors = "least squares" + " on log lengths (lognormal errors)" * (settings.errors == "lognormal")
    curve = f"The {CURVE_NAMES[settings.curve]} curve, L(t) = {_FORMULAS[settings.curve]}"
    if settings.tagged:
        curve = "Fabens' (1965) form of the von Bertalanffy curve, L₂ = L₁ + (L∞ − L₁)(1 − exp(−kΔt))"
    sentences = [
        f"{curve}{' with t0 = 0' * settings.through_origin}, was fitted to {animals} by {errors}{groups}.",
        "Limits for L∞ and k are 95% profile limits.",
    ]
    if settings.form in _FORMS and (settings.curve == "vbgf" or settings.tagged):
        sentences.append(f"The rate is also given as {_FORMS[settings.form]}.")
    if BOOTSTRAP.record_in(result):
        sentences.append(
            f"Confidence bands are percentile limits from {settings.replicas:,} residual-bootstrap "
            "replicas, with the residual SD modelled as a power of fitted length; replicas with no "
            "asymptote were kept."
        )
    if (comparison := COMPARISONS.record_in(result)) and len(comparison.tests):
        sentences.append(
            "Groups were compared by likelihood ratio (Kimura 1980), and by the corresponding F tests with "
            "animals weighted for the change of scatter with length."
        )
    if RANKING.record_in(result):
        sentences.append("Von Bertalanffy, Gompertz, logistic and Richards curves were ranked by AICc.")
    if TRADITIONAL.record_in(result):
        others = "" if settings.tagged else ", Fabens (1965) and Basso and Kehr (1991)"
        sentences.append(f"Linearised estimates follow Gulland and Holt (1959){others}.")
    if AGES.record_in(result):
        sentences.append(
            "Ages were estimated from length by inverting the curve and its 95% prediction band."
        )
    return " ".join([*sentences, hierarchical.methods(result, settings)]).strip()
