"""Everything found for one case. The view of one species and the table of all both come from here."""

from dataclasses import dataclass, replace
from math import isnan, nan

from analysis.arrays import Floats
from analysis.weights.catches import Case
from analysis.weights.diagnostics import Diagnostics, diagnose
from analysis.weights.effect import effect_class, effect_p, published_effect_p
from analysis.weights.gamma import GammaFit, fit_gamma
from analysis.weights.goodness import fit_p, lattice_p, w2
from analysis.weights.mean_tests import student, welch
from analysis.weights.monte_carlo import monte_carlo_error
from analysis.weights.options import CaseOptions, SimulationOptions
from analysis.weights.permutation import empirical_probabilities, matched_pairs, permutation_p
from analysis.weights.ratios import weight_ratio
from analysis.weights.samples import SampleTotals
from analysis.work import Work

OK = "ok"
TOO_FEW = "too few samples"
TOO_FEW_BEFORE = "too few samples before"
TOO_FEW_AFTER = "too few samples after"
NO_SHAPE = "no finite shape"
NO_OVERLAP = "no count class in both periods"
GAMMA, PERMUTATION = "gamma", "permutation"


@dataclass(frozen=True)
class CaseFindings:
    """Every estimate and test of one case. Each number and label is a column of the table `cases`.

    What has not been computed, or cannot be, is NaN or None. `lattice` (5, 5) holds the published fit
    p-values.
    """

    species: str | None
    region: str | None
    n: int
    shape: float = nan
    scale: float = nan
    k: float = nan
    xi: float = nan
    w2: float = nan
    p_fit: float = nan
    p_fit_published: float = nan
    n_after: int | None = None
    w2_after: float = nan
    p_effect: float = nan
    p_effect_published: float = nan
    q_effect: float = nan
    p_permutation: float = nan
    effect: str | None = None
    effect_published: str | None = None
    weight_ratio: float = nan
    p_welch: float = nan
    p_student: float = nan
    status: str = OK
    test: str | None = None
    p_verdict: float = nan
    weight_ratio_low: float = nan
    weight_ratio_high: float = nan
    n_controls: int | None = None
    n_controls_after: int | None = None
    control_ratio: float = nan
    net_ratio: float = nan
    net_ratio_low: float = nan
    net_ratio_high: float = nan
    p_net: float = nan
    q_net: float = nan
    t_welch: float = nan
    t_student: float = nan
    p_fit_se: float = nan
    p_verdict_se: float = nan
    taxon: str | None = None
    diagnostics: Diagnostics | None = None
    lattice: Floats | None = None

    @property
    def fit(self) -> GammaFit | None:
        """The gamma fit to the before samples, if there is one."""
        return None if isnan(self.shape) else GammaFit(self.shape, self.scale)

    @property
    def compared(self) -> bool:
        """Whether both periods have enough samples."""
        return not isnan(self.weight_ratio)


def describe(case: Case, options: CaseOptions) -> CaseFindings:
    """Compute all that needs no simulation: the fit, the ratios, the mean tests and the diagnostics."""
    found = CaseFindings(
        case.species,
        case.region,
        len(case.before),
        n_after=len(case.after) if options.compares else None,
        n_controls=len(case.controls_before) if options.controlled else None,
        n_controls_after=len(case.controls_after) if options.controlled else None,
        taxon=case.taxon,
    )
    if found.n < options.min_samples:
        found = replace(found, status=TOO_FEW_BEFORE if options.before else TOO_FEW)
    else:
        found = _with_fit(case, found)
        if options.compares:
            found = _with_comparison(case, found, options)
    return replace(found, diagnostics=diagnose(case, compared=found.compared, net_ratio=found.net_ratio))


def simulate(case: Case, found: CaseFindings, options: SimulationOptions, work: Work) -> CaseFindings:
    """Add all the p-values, classes and intervals to what `describe` found."""
    tested = with_tests(case, found, options, work.part(0, 0.7))
    return with_lattice(case, tested, options, work.part(0.7, 1))


def with_tests(case: Case, found: CaseFindings, options: SimulationOptions, work: Work) -> CaseFindings:
    """Add the calibrated tests, the class and the ratios' intervals to what `describe` found."""
    if fit := found.fit:
        p = case_fit_p(case, fit, options, work.part(0, 0.3 if found.compared else 1))
        found = replace(found, p_fit=p, p_fit_se=monte_carlo_error(p, options.sets))
    if not found.compared:
        return found
    found = _with_class(case, _with_effect_tests(case, found, options, work.part(0.3, 0.9)), options)
    return _with_intervals(case, found, options, work.part(0.9, 1))


def with_lattice(case: Case, found: CaseFindings, options: SimulationOptions, work: Work) -> CaseFindings:
    """Add the published fit p-value, and the published class if that lets the case through."""
    if not (fit := found.fit):
        return found
    lattice = lattice_p(case.before, fit, rng=case.rng(options.seed, "lattice"), work=work)
    p, effect = float(lattice.min()), None
    if found.compared and p >= options.fit_level:
        effect = effect_class(found.p_effect_published, fit.probabilities(case.after), options.level)
    return replace(found, lattice=lattice, p_fit_published=p, effect_published=effect)


def case_fit_p(case: Case, fit: GammaFit, options: SimulationOptions, work: Work) -> float:
    """Test the gamma fit to the before samples, on the case's own random stream."""
    return fit_p(case.before, fit, sets=options.sets, rng=case.rng(options.seed, "fit"), work=work)


def net_contrast(
    case: Case, treated: SampleTotals, controls: SampleTotals, options: CaseOptions
) -> tuple[list[SampleTotals], list[SampleTotals]]:
    """List the groups in the numerator and the denominator of a ratio net of the controls'."""
    if options.baseline == "shared":
        return [treated], [controls]
    return [treated, case.controls_before], [case.before, controls]


def _with_fit(case: Case, found: CaseFindings) -> CaseFindings:
    if not (fit := fit_gamma(case.before)):
        return replace(found, status=NO_SHAPE)
    return replace(found, shape=fit.shape, scale=fit.scale, k=fit.k, xi=fit.xi, w2=w2(case.before, fit))


def _with_comparison(case: Case, found: CaseFindings, options: CaseOptions) -> CaseFindings:
    before, after = case.before, case.after
    if len(after) < options.min_samples:
        return replace(found, status=TOO_FEW_AFTER)
    ratio, controls = after.mean_weight / before.mean_weight, nan
    if min(len(case.controls_before), len(case.controls_after)) >= options.min_samples:
        controls = case.controls_after.mean_weight / case.controls_before.mean_weight
    by_welch, by_student = welch(before, after), student(before, after)
    return replace(
        found,
        w2_after=w2(after, found.fit) if found.fit else nan,
        weight_ratio=ratio,
        control_ratio=controls,
        net_ratio=ratio / controls,
        t_welch=by_welch.t,
        p_welch=by_welch.p,
        t_student=by_student.t,
        p_student=by_student.p,
    )


def _with_effect_tests(
    case: Case, found: CaseFindings, options: SimulationOptions, work: Work
) -> CaseFindings:
    before, after, sets, seed = case.before, case.after, options.sets, options.seed
    if fit := found.fit:
        p = effect_p(before, after, fit, sets=sets, rng=case.rng(seed, "effect"), work=work.part(0, 0.7))
        published = published_effect_p(
            found.w2_after, len(after), sets=sets, rng=case.rng(seed, "published"), work=work.part(0.7, 0.8)
        )
        found = replace(found, p_effect=p, p_effect_published=published)
    p = permutation_p(before, after, sets=sets, rng=case.rng(seed, "permutation"), work=work.part(0.8, 1))
    return replace(found, p_permutation=p)


def _with_class(case: Case, found: CaseFindings, options: SimulationOptions) -> CaseFindings:
    if found.fit and found.p_fit >= options.fit_level:
        test, p, points = GAMMA, found.p_effect, found.fit.probabilities(case.after)
    elif matched_pairs(case.before, case.after):
        test, p, points = PERMUTATION, found.p_permutation, empirical_probabilities(case.before, case.after)
    else:
        return replace(found, status=NO_OVERLAP)
    error, effect = monte_carlo_error(p, options.sets), effect_class(p, points, options.level)
    return replace(found, test=test, p_verdict=p, p_verdict_se=error, effect=effect)


def _with_intervals(case: Case, found: CaseFindings, options: SimulationOptions, work: Work) -> CaseFindings:
    sets, seed = options.sets, options.seed
    own = weight_ratio(
        [case.after], [case.before], sets=sets, rng=case.rng(seed, "ratio"), work=work.part(0, 0.4)
    )
    found = replace(found, weight_ratio_low=own.low, weight_ratio_high=own.high)
    if isnan(found.net_ratio):
        return found
    over, under = net_contrast(case, case.after, case.controls_after, options)
    net = weight_ratio(over, under, sets=sets, rng=case.rng(seed, "net"), work=work.part(0.4, 1))
    return replace(found, net_ratio_low=net.low, net_ratio_high=net.high, p_net=net.p)
