"""How often the day and night tests raise false alarms, and their intervals cover the truth."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from analysis.arrays import Floats
from analysis.diurnal.adjustment import adjust_by_year
from analysis.diurnal.bands import bootstrap_curve
from analysis.diurnal.catches import HaulCatches
from analysis.diurnal.diagnostics import SKEWED, night_scatter, top_share
from analysis.diurnal.fit import DiurnalFit, fit_curve
from analysis.diurnal.means import MeansBootstrap, mse_ratio
from analysis.diurnal.resampling import SCHEMES
from analysis.diurnal.search import search
from analysis.diurnal.shape_tests import logistic_null, shape_p
from analysis.diurnal.shapes import Shape
from analysis.diurnal.solar_time import from_midnight
from analysis.diurnal.spline import Spline, bootstrap_spline
from analysis.diurnal.thinning import fit_thinned, shared_days_p
from analysis.diurnal.years import compare_years, fit_years
from analysis.work import Work, generator
from benchmarks.diurnal_surveys import FREE_BETA, TRUE_SHAPE, SimulatedSurvey, with_counts
from benchmarks.measures import Rate
from benchmarks.rates.diurnal_design import design_rates

# A procedure, its nominal rate, then what happened: calibrated, published, and whether the checklist warned.
Outcome = tuple[str, float, bool, bool | None, bool | None]
Trial = Callable[[SimulatedSurvey, np.random.Generator, int], Iterator[Outcome]]

REPLICAS = 499
SMALL, LARGE = SimulatedSurvey(days=40, hauls_a_day=3), SimulatedSurvey(days=100, hauls_a_day=8)
SITUATIONS = {
    "40 days of 3 hauls": SMALL,
    "100 days of 8 hauls": LARGE,
    "40 days of 5 hauls, a quarter at night with twice the scatter": SimulatedSurvey(
        hauls_a_day=5, sd=0.7, night_scatter=2, night_share=0.25
    ),
}
_HOURS = np.arange(0.0, 24)


def _covers(limits: Floats | tuple[float, float], truth: Floats | float) -> bool:
    return bool(np.all((limits[0] <= truth + 1e-9) & (truth - 1e-9 <= limits[1])))


def _both(name: str, nominal: float, outcomes: list[bool], warned: bool | None = None) -> Outcome:
    return name, nominal, outcomes[0], outcomes[1], warned


def _warned(survey: SimulatedSurvey, catches: HaulCatches) -> bool | None:
    """Whether the checklist reports noisier nights, where they are."""
    return night_scatter(fit_curve(catches, FREE_BETA))[1] if survey.night_scatter > 1 else None


def curve_trial(survey: SimulatedSurvey, rng: np.random.Generator, seed: int) -> Iterator[Outcome]:
    catches, x = survey.draw(rng)[0], from_midnight(_HOURS)
    fixed, free, truth = DiurnalFit(catches, TRUE_SHAPE), fit_curve(catches, FREE_BETA), survey.f(_HOURS)
    narrow = [bootstrap_curve(fixed, x[:1], s, replicas=REPLICAS, seed=seed, level=0.9) for s in SCHEMES]
    yield _both(
        "90% bootstrap interval for D, β fixed", 0.9, [_covers(b.parameters["d"], survey.d) for b in narrow]
    )
    intervals = free.amplitude.interval, free.published.interval
    yield _both("95% interval for D, β estimated", 0.95, [_covers(ends, survey.d) for ends in intervals])
    bands = [bootstrap_curve(free, x, scheme, replicas=REPLICAS, seed=seed) for scheme in SCHEMES]
    beta = [_covers(band.parameters["middle"], TRUE_SHAPE.middle) for band in bands]
    yield _both("95% bootstrap interval for β", 0.95, beta, _warned(survey, catches))
    yield _both("95% pointwise band at 04:00", 0.95, [_covers(b.pointwise[:, 4], truth[4]) for b in bands])
    whole = [_covers(bands[0].simultaneous, truth), _covers(bands[1].pointwise, truth)]
    yield _both(
        "95% band holds the whole curve (published: pointwise)", 0.95, whole, _warned(survey, catches)
    )


def spline_trial(survey: SimulatedSurvey, rng: np.random.Generator, seed: int) -> Iterator[Outcome]:
    catches, truth = survey.draw(rng)[0], survey.f(_HOURS)
    bands = [bootstrap_spline(Spline(catches, s), _HOURS, replicas=REPLICAS, seed=seed) for s in SCHEMES]
    yield _both("95% spline band at 04:00", 0.95, [_covers(band[0][:, 4], truth[4]) for band in bands])
    whole = [_covers(bands[0][1], truth), _covers(bands[1][0], truth)]
    yield _both(
        "95% spline band holds the whole curve (published: pointwise)", 0.95, whole, _warned(survey, catches)
    )


def shape_trial(survey: SimulatedSurvey, rng: np.random.Generator, seed: int) -> Iterator[Outcome]:
    truths = {"constant": replace(survey, d=0), "sinusoid": replace(survey, shape=Shape("sinusoid"))}
    for name, truth in (truths | {"logistic": survey}).items():
        catches = truth.draw(rng)[0]
        null = (
            None
            if name == "constant"
            else DiurnalFit(catches, truth.shape)
            if name in truths
            else logistic_null(catches)
        )
        p = [shape_p(Spline(catches, scheme), null, replicas=199, seed=seed) for scheme in SCHEMES]
        yield _both(f"Shape test: {name}", 0.05, [value <= 0.05 for value in p], _warned(survey, catches))


def means_trial(survey: SimulatedSurvey, rng: np.random.Generator, seed: int) -> Iterator[Outcome]:
    catches, noon = survey.draw(rng)
    adjustment = adjust_by_year(fit_years(catches, "b", FREE_BETA))
    dawn, expected = adjustment.shape.middle, noon + survey.f(catches.t)
    bootstraps = [MeansBootstrap(adjustment, scheme, dawn=dawn, seed=seed) for scheme in SCHEMES]
    limits = [bootstrap.intervals(REPLICAS)[0] for bootstrap in bootstraps]
    truths = {
        "unadjusted mean": (0, expected.mean()),
        "adjusted mean": (1, noon.mean()),
        "day-only mean": (4, expected[catches.altitude >= -5].mean()),
    }
    for name, (column, truth) in truths.items():
        yield _both(f"90% interval for the {name}", 0.9, [_covers(ends[:, column], truth) for ends in limits])
    margins = [bootstrap.raw_spread(REPLICAS)[0, 0] for bootstrap in bootstraps]
    year, skew = adjustment.years[0], np.exp(survey.scatter(catches.t) ** 2 / 2)
    raw = {"unadjusted": (year.raw_mean, expected), "adjusted": (year.raw_mean_adjusted, noon)}
    for column, (name, (mean, levels)) in enumerate(raw.items()):
        error = abs(mean - (np.exp(levels) * skew).mean())
        covered = [error <= margin[column] for margin in margins]
        yield _both(f"90% interval for the raw {name} mean", 0.9, covered, top_share(catches.y) > SKEWED)


def no_effect_trial(survey: SimulatedSurvey, rng: np.random.Generator, seed: int) -> Iterator[Outcome]:
    catches = replace(survey, d=0).draw(rng)[0]
    fit = fit_curve(catches, FREE_BETA)
    yield _both("Day and night differ, β estimated", 0.05, [fit.is_clear, fit.published.p < 0.05])
    adjustment = adjust_by_year(fit_years(catches, "b", FREE_BETA))
    year, pays = adjustment.years[0], []
    for scheme in SCHEMES:
        variances = MeansBootstrap(adjustment, scheme, dawn=6, seed=seed).raw_spread(199)[0, 1]
        pays.append(
            bool(mse_ratio(np.array(year.raw_mean), np.array(year.raw_mean_adjusted), *variances) > 1)
        )
    yield _both("“Adjust” for density, with no effect (at most)", 0.05, [pays[0] and fit.is_clear, pays[1]])


def differences_trial(survey: SimulatedSurvey, rng: np.random.Generator, seed: int) -> Iterator[Outcome]:
    catches = replace(survey, years=6).draw(rng)[0]
    test = compare_years(catches, fit_years(catches, "b", FREE_BETA))
    yield _both("Simes test of 6 years", 0.05, [test.years_differ, test.p_published < 0.05])
    t = survey.times(rng)
    school = np.exp(rng.normal(0, survey.scatter(t)))
    groups = [
        with_counts(group, group.count * school) for group, _ in (survey.draw(rng, t) for _ in range(3))
    ]
    shape = search(groups, FREE_BETA).shape
    p = shared_days_p([fit for group in groups if (fit := fit_thinned(group, shape))])
    yield "Test of 3 length groups", 0.05, p < 0.05, None, None


TRIALS: dict[Trial, int] = {
    curve_trial: 500,
    spline_trial: 500,
    shape_trial: 400,
    means_trial: 400,
    no_effect_trial: 400,
    differences_trial: 600,
}


def measure(trial: Trial, situation: str, runs: int, work: Work) -> list[Rate]:
    outcomes = []
    for run in range(runs):
        outcomes.append(list(trial(SITUATIONS[situation], generator(run, trial.__name__, situation), run)))
        work.progress((run + 1) / runs)
    rates = []
    for procedure in zip(*outcomes, strict=True):
        names, nominals, calibrated, *others = zip(*procedure, strict=True)
        published, warned = (None if part[0] is None else float(np.mean(part)) for part in others)
        rates.append(
            Rate(names[0], situation, nominals[0], runs, float(np.mean(calibrated)), published, warned)
        )
    return rates


def rates(effort: float, work: Work) -> list[Rate]:
    cases = [
        (trial, situation, max(10, round(runs * effort)))
        for trial, runs in TRIALS.items()
        for situation in SITUATIONS
    ]
    found = [rate for part in work.map(lambda case, work: measure(*case, work), cases) for rate in part]
    order = list(dict.fromkeys(rate.procedure for rate in found))
    return [*design_rates(effort), *sorted(found, key=lambda rate: order.index(rate.procedure))]
