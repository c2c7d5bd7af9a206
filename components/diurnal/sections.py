"""The sections of the day and night page and report."""

from analysis.diurnal.reports.phrases import subject
from analysis.diurnal.settings import FREE, DiurnalSettings
from analysis.diurnal.zeros import STRATEGIES
from analysis.results import Result
from components.diurnal.adjusting import adjusting_section
from components.diurnal.curve import curve_section
from components.diurnal.groups import groups_section
from components.diurnal.sampling import sampling_section
from components.diurnal.shape import shape_section
from components.diurnal.years import years_section
from components.diurnal.zeros import zeros_section
from components.presentation import Presentation, Section
from service.analyses import diurnal as steps

REFERENCES = (
    "Hjellvik, V., Godø, O.R. and Tjøstheim, D. 2002. Diurnal variation in bottom trawl survey catches: "
    "does it pay to adjust? Canadian Journal of Fisheries and Aquatic Sciences 59.",
)


def _curve(settings: DiurnalSettings) -> str:
    def stated(symbol: str, value: str, unit: str = "") -> str:
        return f"{symbol} estimated" if value == FREE else f"{symbol} = {value}{unit}"

    if settings.shape == "sinusoid":
        return "a 24-hour sinusoid"
    if settings.shape == "sun":
        return f"a logistic function of the sun's altitude ({stated('midpoint', settings.a0, '°')})"
    return f"a symmetric logistic curve ({stated('α', settings.alpha)}, {stated('β', settings.beta, ' h')})"


def methods(result: Result, settings: DiurnalSettings) -> str:
    record = steps.CURVE.finished_in(result)
    curve = record.curve
    within = f" and {settings.within}" if settings.within else ""
    amplitude = "one amplitude for all years" if settings.pooled else "each year's own amplitude"
    return (
        f"Catches{subject(curve.species, curve.group)} were analysed as ln(catch {record.catch_unit} + 1), "
        "following Hjellvik "
        f"et al. (2002). Times were taken as {record.clock} and expressed as apparent local time. Hauls "
        f"without the species were zeros, under the strategy “{STRATEGIES[settings.zeros]}”, which kept "
        f"{curve.n:,} hauls on {curve.days:,} days. The model had a level for each day{within} plus "
        f"{_curve(settings)} with amplitude D, and was fitted by least squares. Catches were adjusted to "
        f"{settings.adjust_to} with {amplitude}, and years were compared by Simes' test. Bands, shape tests "
        f"and intervals for means come from {settings.replicas:,} replicas of a wild bootstrap of residuals "
        f"rescaled for leverage (seed {settings.seed}); the interval for D uses the matching "
        "heteroscedasticity-consistent standard error."
    )


PRESENTATION = Presentation(
    main=Section("curve", "The daily cycle", curve_section, (steps.CURVE, steps.BAND)),
    tabs=(
        Section("adjust", "Adjust?", adjusting_section, (steps.YEARS, steps.MEANS, steps.GROUPS)),
        Section("years", "Years", years_section, (steps.YEARS,)),
        Section("groups", "Groups", groups_section, (steps.GROUPS, steps.SPECIES)),
        Section("shape", "Shape", shape_section, (steps.SHAPE,)),
        Section("zeros", "Zeros", zeros_section, (steps.ZEROS,)),
        Section("sampling", "Sampling", sampling_section, (steps.SAMPLING,)),
    ),
    methods=methods,
    references=REFERENCES,
)
