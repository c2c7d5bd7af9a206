"""The buttons that answer growth's warnings."""

from analysis.growth.settings import GrowthSettings
from analysis.results import Result
from analysis.wording import listed
from components.blocks import Action
from components.growth.view import GrowthView
from surveys.filters import condition

_LACKS_OLD = ("no_asymptote", "unbounded", "extrapolated", "loose", "prior_loose")
_LACKS_YOUNG = ("already_grown", "no_young", "prior_bound")
MISFITS = ("shape", "old_off_curve", "negative_start")
URGENT = (
    *(
        "length_is_weight",
        "length_units",
        "pooled_species",
        "haul_ignored",
        "aged_by_length",
        "not_measured",
        "season",
    ),
    *("year_ignored", "years_confounded", "within_thin"),
    *("no_interval", "too_few", "no_growth", "not_converged", "prior_conflict", "prior_far", "no_asymptote"),
    *(
        "pooled_sex",
        "unbounded",
        "already_grown",
        "prior_bound",
        "prior_loose",
        "loose",
        "extrapolated",
        "no_young",
    ),
)
_MOST_SEXES = 4


def remedies(result: Result, settings: GrowthSettings) -> dict[str, list[Action]]:
    if not settings.has_curves:
        return {}
    view = GrowthView(result, settings)
    return _pooling(view) | _sampling(view) | _priors(view) | _curve(view)


def _pooling(view: GrowthView) -> dict[str, list[Action]]:
    found = {}
    for kind, (column, values) in view.fitted.findings.animals.mixed.items():
        keep = [
            Action(f"Only {column} {value}", {"where": [*view.settings.where, condition(column, [value])]})
            for value in (values if kind == "sex" and len(values) <= _MOST_SEXES else ())
        ]
        label = "Compare the sexes" if kind == "sex" else "Compare the species"
        found[f"pooled_{kind}"] = [*keep, Action(label, {"site": column, "sites": None, "focus": None})]
        if kind == "sex" and view.grouped and view.settings.within != column:
            found["pooled_sex"].insert(0, Action("Compare within the sexes", {"within": column}))
    if (within := view.findings.within) and not within.values:
        found["within_thin"] = [Action(f"Compare whatever the {within.column}", {"within": ""})]
    return found


def _sampling(view: GrowthView) -> dict[str, list[Action]]:
    haul = view.design.unused_haul
    found = {
        "haul_ignored": [Action(f"Allow for {listed(haul)}", {"haul": list(haul)})],
        "frequency_unused": [Action("Choose the frequency column", {}, control="frequency")],
        "aged_by_length": [Action("Weight to the measured lengths", {"ageing": "by-length"})],
    }
    if (season := view.design.unused_season) and view.fitted.diagnostics.season_helps:
        label = f"Add the time since {season.birthday_in_words} to ages"
        found["season"] = [Action(label, {season.setting: season.column})]
    if year := view.design.unused_year:
        found["year_ignored"] = [Action("Allow for the years", {"year": year})]
    if view.settings.ageing == "by-length":
        found["unaged_classes"] = [Action("Set the length class", {}, control="length_class")]
    return found


def _priors(view: GrowthView) -> dict[str, list[Action]]:
    """A button that leads to the size which these data lack."""
    settings, found = view.settings, dict[str, list[Action]]()
    if settings.tagged or settings.curve != "vbgf" or settings.errors != "additive":
        return found
    if not settings.linf_prior:
        largest = [Action("Give the largest size known", {}, control="linf_prior")]
        found |= dict.fromkeys(_LACKS_OLD, largest)
    if not settings.l0_prior and not settings.through_origin:
        at_birth = [Action("Give the size at hatching or birth", {}, control="l0_prior")]
        found |= dict.fromkeys(_LACKS_YOUNG + ("no_growth",) * bool(view.posterior), at_birth)
    return found


def _curve(view: GrowthView) -> dict[str, list[Action]]:
    settings, diagnostics, found = view.settings, view.fitted.diagnostics, dict[str, list[Action]]()
    if settings.has_prior:
        return found
    if diagnostics.trend and (errors := diagnostics.trend.better_errors(lognormal=diagnostics.lognormal)):
        found["scatter"] = [Action(f"Use {errors} errors", {"errors": errors})]
    if settings.tagged:
        return found
    if settings.curve == "richards":
        simpler = [Action("Use the von Bertalanffy curve", {"curve": "vbgf"})]
        found |= dict.fromkeys(("shape_bound", "not_converged"), simpler)
    others = [Action("Compare the other curves", {"tab": "curves"})]
    return found | dict.fromkeys(MISFITS, others)
