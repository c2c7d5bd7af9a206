"""The sections of the day and night page and report."""

from dataclasses import replace

from analysis.diurnal.reports.phrases import days_in_words, subject
from analysis.diurnal.settings import FREE, DiurnalSettings
from analysis.diurnal.steps.index import SurveyIndex
from analysis.diurnal.zeros import STRATEGIES
from analysis.results import Result
from analysis.wording import number
from components.blocks import Block
from components.diurnal.adjusting import adjusting_section
from components.diurnal.curve import curve_section
from components.diurnal.groups import groups_section
from components.diurnal.remedies import URGENT, remedies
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


def _index_method(index: SurveyIndex) -> str:
    mean = "area-weighted mean of the strata's mean catch" if index.stratified else "mean catch"
    text = f"The index was the {mean}, in {index.unit}"
    text += ", over the strata that all years shared." if index.shared_strata else "."
    if index.has_totals:
        text += (
            f" The total {index.amount.total_name} was the sum over the strata fished of their area times "
            f"their mean catch per area swept, which was {index.swept}, with a catchability of 1."
        )
    design = "stratified" if index.stratified else "simple"
    return f"{text} Errors were those of {design} random sampling, with 95% intervals on the log scale."


def _no_cycle(result: Result) -> bool:
    return bool(steps.CURVE.finished_in(result).no_cycle)


def _one_year(result: Result) -> bool:
    return len(steps.YEARS.finished_in(result).years) < 2


def methods(result: Result, settings: DiurnalSettings) -> str:
    record = steps.CURVE.finished_in(result)
    curve, within = record.curve, f" and {record.within}" if record.within else ""
    index, what = steps.YEARS.finished_in(result).index, subject(curve.species, curve.group)
    if record.no_cycle:
        return (
            f"Hauls without a catch{what} were zeros. {_index_method(index)} No daily cycle was "
            f"sought, as {record.no_cycle}."
        )
    weights = ""
    if record.amount.by_weight:
        weights = f" Catches were weights, in units of {number(record.one_animal)} {record.amount.unit}."
    amplitude = "one amplitude for all years" if settings.pooled else "each year's own amplitude"
    ratios = "each year's own ratio where it had one" if index.own_ratios else "that ratio"
    return (
        f"A daily cycle in catches{what} was sought in ln(catch "
        f"{record.catch_unit} + 1), following Hjellvik et al. (2002).{weights} Times were taken as "
        f"{record.clock} and expressed as apparent local time. Hauls without the species were zeros, under "
        "the rule "
        f"“{STRATEGIES[settings.zeros]}”, which kept {curve.n:,} hauls in "
        f"{days_in_words(curve.days, record.within)}. The model "
        f"had a level for each day{within} plus {_curve(settings)} with amplitude D, and was fitted by "
        "least squares. The ratio of total catches at noon and midnight came from a Poisson fit of that "
        f"curve to all {curve.hauls:,} hauls, conditional on the total of each day{within}, with effort as "
        f"an offset and a jackknife error over days. {_index_method(index)} The index was also "
        f"adjusted to {settings.adjust_to} with {ratios}; that interval includes the ratio's error. Years "
        "(Simes' test) and length groups (Hotelling's test) were compared after thinning each haul "
        "binomially to its day's least effective one, so that abundance does not pass for a different "
        f"cycle. Whether adjusting pays was judged from the mean square errors of yearly means, adjusted "
        f"with {amplitude}. Those errors, the bands and the shape tests come from {settings.replicas:,} "
        "replicas of a wild bootstrap of residuals "
        f"rescaled for leverage (seed {settings.seed}); the interval for D uses the matching "
        "heteroscedasticity-consistent standard error."
    )


def _sampling(result: Result, settings: DiurnalSettings) -> list[Block]:
    return [*zeros_section(result, settings), *sampling_section(result, settings)]


_TABS = (
    Section("adjust", "Index and adjusting", adjusting_section, (steps.YEARS, steps.MEANS, steps.GROUPS)),
    Section("years", "Years", years_section, (steps.YEARS, steps.BREAKDOWN), slight=_one_year),
    Section("groups", "Groups", groups_section, (steps.GROUPS, steps.SPECIES)),
    Section("shape", "Shape", shape_section, (steps.BREAKDOWN, steps.SHAPE)),
    Section("sampling", "Sampling", _sampling, (steps.ZEROS, steps.SAMPLING), other_names=("zeros",)),
)

PRESENTATION = Presentation(
    main=Section(
        "curve",
        "The daily cycle",
        curve_section,
        (steps.CURVE, steps.BAND, steps.YEARS),
        retitled=lambda result: "The index" if _no_cycle(result) else "",
    ),
    tabs=tuple(replace(tab, moot=_no_cycle) for tab in _TABS),
    methods=methods,
    references=REFERENCES,
    remedies=remedies,
    urgent=URGENT,
    of_paper=("means", "series"),
)
