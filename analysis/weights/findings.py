"""Everything found for one case. The view of one species and the table of all both come from here."""

from dataclasses import dataclass, field, replace
from math import isnan, nan

from analysis.arrays import Floats
from analysis.design.estimate import Estimate
from analysis.weights.catches import Case, Population
from analysis.weights.diagnostics import Diagnostics, diagnose
from analysis.weights.effect import UNAFFECTED, change_class, effect_class, effect_p, published_effect_p
from analysis.weights.gamma import GammaFit, fit_gamma
from analysis.weights.goodness import fit_p, lattice_p, w2
from analysis.weights.haul_effect import HaulModel
from analysis.weights.mean_tests import student, welch
from analysis.weights.monte_carlo import monte_carlo_error
from analysis.weights.options import CaseOptions, JudgingOptions, SimulationOptions
from analysis.weights.permutation import empirical_probabilities, permutation_p
from analysis.weights.ratios import CorrectedTotals, weight_ratio
from analysis.weights.replicates import ReplicatedChange
from analysis.weights.replication import Replication, replicate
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
    """Every estimate and test of one case. The fields down to `q_headline` are columns of the table `cases`.

    What has not been computed, or cannot be, is NaN or None. `mean_before` and `mean_after` are mean
    weights of an animal, corrected for rounding; the first has limits only where nothing is compared.
    `lattice` (5, 5) holds the published fit p-values.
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
    q_headline: float = nan
    mean_before: Estimate = field(default_factory=Estimate)
    mean_after: float = nan
    haul_model: HaulModel | None = None
    replication: Replication = field(default_factory=Replication)
    diagnostics: Diagnostics = field(default_factory=Diagnostics)
    lattice: Floats | None = None
    population: Population = field(default_factory=Population)

    @property
    def fit(self) -> GammaFit | None:
        """The gamma fit to the before samples, if there is one."""
        return None if isnan(self.shape) else GammaFit(self.shape, self.scale)

    @property
    def compared(self) -> bool:
        """Whether both periods have enough samples."""
        return not isnan(self.weight_ratio)

    @property
    def net(self) -> bool:
        """Whether the controls have enough samples to give a net effect."""
        return not isnan(self.net_ratio)

    @property
    def headline_ratio(self) -> Estimate:
        """The ratio and the p-value that answer the question: among replicates, net, or of the treated."""
        if test := self.replication.deciding:
            return test.ratio
        if self.net:
            return Estimate(self.net_ratio, self.net_ratio_low, self.net_ratio_high, self.p_net)
        return Estimate(self.weight_ratio, self.weight_ratio_low, self.weight_ratio_high, self.p_verdict)


@dataclass(frozen=True, eq=False)
class Lattice:
    """The published fit p-values (5, 5) of a case, and the class that a change in it would have."""

    p_values: Floats
    change: str | None


def describe(case: Case, options: CaseOptions) -> CaseFindings:
    """Compute all that needs no simulation: the fits, the ratios, the t tests and the diagnostics."""
    found = CaseFindings(
        case.species,
        case.region,
        len(case.before),
        n_after=len(case.after) if options.compares else None,
        n_controls=len(case.controls.before.usable) if options.controlled else None,
        n_controls_after=len(case.controls.after.usable) if options.controlled else None,
        taxon=case.taxon,
        population=case.population,
    )
    if found.n < options.min_samples:
        found = replace(found, status=TOO_FEW_BEFORE if options.before else TOO_FEW)
    else:
        found = _with_fit(case, found, options)
        if options.compares:
            found = _with_comparison(case, found, options)
    return replace(found, diagnostics=diagnose(case, compared=found.compared, controls=found.net))


def haul_model_of(case: Case, options: CaseOptions) -> HaulModel | None:
    """Fit the model whose mean is the case's `mean_weight`. None with too few samples, or all alike."""
    return case.treated.before_model if len(case.before) >= options.min_samples else None


def with_tests(case: Case, found: CaseFindings, options: SimulationOptions, work: Work) -> CaseFindings:
    """Add the calibrated tests, the class and the ratios' intervals to what `describe` found."""
    if fit := found.fit:
        p = case_fit_p(case, fit, options, work.part(0, 0.3 if found.compared else 1))
        found = replace(found, p_fit=p, p_fit_se=monte_carlo_error(p, options.sets))
    if not found.compared:
        if isnan(found.mean_before.value) or options.compares:
            return found
        rng = case.rng(options.seed, "mean")
        mean = weight_ratio([case.treated.corrected_before], [], sets=options.sets, rng=rng)
        return replace(found, mean_before=mean)
    found = _with_class(case, _with_effect_tests(case, found, options, work.part(0.3, 0.9)), options)
    return _with_intervals(case, found, options, work.part(0.9, 1))


def with_verdict(case: Case, found: CaseFindings, options: SimulationOptions, work: Work) -> CaseFindings:
    """Add just enough for a verdict. One that rests on years or plots needs no simulation."""
    if found.replication.deciding:
        return _with_class(case, found, options)
    return with_tests(case, found, options, work)


def case_lattice(case: Case, options: CaseOptions, work: Work) -> Lattice | None:
    """Run the published fit test, if the case has a gamma fit."""
    if len(case.before) < options.min_samples or not (fit := fit_gamma(case.before)):
        return None
    p_values = lattice_p(case.before, fit, rng=case.rng(options.seed, "lattice"), work=work)
    compared = len(case.after) >= options.min_samples
    return Lattice(p_values, change_class(fit.probabilities(case.after)) if compared else None)


def with_lattice(found: CaseFindings, lattice: Lattice | None, options: JudgingOptions) -> CaseFindings:
    """Add the published fit p-value to tested findings, and the published class if that lets them through."""
    if lattice is None:
        return found
    p, effect = float(lattice.p_values.min()), None
    if found.compared and p >= options.fit_level:
        effect = lattice.change if found.p_effect_published < options.level else UNAFFECTED
    return replace(found, lattice=lattice.p_values, p_fit_published=p, effect_published=effect)


def case_fit_p(case: Case, fit: GammaFit, options: SimulationOptions, work: Work) -> float:
    """Test the gamma fit to the before samples, on the case's own random stream."""
    return fit_p(case.before, fit, sets=options.sets, rng=case.rng(options.seed, "fit"), work=work)


def net_contrast(
    case: Case, treated: CorrectedTotals, controls: CorrectedTotals, options: CaseOptions
) -> tuple[list[CorrectedTotals], list[CorrectedTotals]]:
    """List the groups in the numerator and the denominator of a ratio net of the controls'."""
    if options.baseline == "shared":
        return [treated], [controls]
    return [treated, case.controls.corrected_before], [case.treated.corrected_before, controls]


def _with_fit(case: Case, found: CaseFindings, options: CaseOptions) -> CaseFindings:
    mean = Estimate(case.treated.corrected_before.mean_weight)
    found = replace(found, mean_before=mean, haul_model=haul_model_of(case, options))
    if not (fit := fit_gamma(case.before)):
        return replace(found, status=NO_SHAPE)
    return replace(found, shape=fit.shape, scale=fit.scale, k=fit.k, xi=fit.xi, w2=w2(case.before, fit))


def _with_comparison(case: Case, found: CaseFindings, options: CaseOptions) -> CaseFindings:
    before, after = case.before, case.after
    if len(after) < options.min_samples:
        return replace(found, status=TOO_FEW_AFTER)
    mean, controls = case.treated.corrected_after.mean_weight, nan
    if min(found.n_controls or 0, found.n_controls_after or 0) >= options.min_samples:
        controls = case.controls.corrected_after.mean_weight / case.controls.corrected_before.mean_weight
    ratio = mean / found.mean_before.value
    by_welch, by_student = welch(before, after), student(before, after)
    return replace(
        found,
        w2_after=w2(after, found.fit) if found.fit else nan,
        mean_after=mean,
        replication=replicate(case, options, net=not isnan(controls)),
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
    before, after = case.treated.on_one_scale()
    p = permutation_p(before, after, sets=sets, rng=case.rng(seed, "permutation"), work=work.part(0.8, 1))
    return replace(found, p_permutation=p)


def _with_class(case: Case, found: CaseFindings, options: SimulationOptions) -> CaseFindings:
    if among := found.replication.deciding:
        return replace(
            found, test=among.kind, p_verdict=among.ratio.p, effect=_class_of(among, options.level)
        )
    if found.fit and found.p_fit >= options.fit_level and not found.diagnostics.gamma_test_flaw:
        test, p, points = GAMMA, found.p_effect, found.fit.probabilities(case.after)
    elif found.diagnostics.matched_pairs:
        test, p = PERMUTATION, found.p_permutation
        points = empirical_probabilities(*case.treated.on_one_scale())
    else:
        return replace(found, status=NO_OVERLAP)
    error, effect = monte_carlo_error(p, options.sets), effect_class(p, points, options.level)
    return replace(found, test=test, p_verdict=p, p_verdict_se=error, effect=effect)


def _class_of(test: ReplicatedChange, level: float) -> str:
    if test.ratio.p >= level:
        return UNAFFECTED
    letter = "L" if test.ratio.value < 1 else "H"
    return letter if test.unanimous else f"C({letter})"


def _with_intervals(case: Case, found: CaseFindings, options: SimulationOptions, work: Work) -> CaseFindings:
    sets, seed = options.sets, options.seed
    before, after = case.treated.corrected_before, case.treated.corrected_after
    own = weight_ratio([after], [before], sets=sets, rng=case.rng(seed, "ratio"), work=work.part(0, 0.4))
    found = replace(found, weight_ratio_low=own.low, weight_ratio_high=own.high)
    if not found.net:
        return found
    over, under = net_contrast(case, after, case.controls.corrected_after, options)
    net = weight_ratio(over, under, sets=sets, rng=case.rng(seed, "net"), work=work.part(0.4, 1))
    return replace(found, net_ratio_low=net.low, net_ratio_high=net.high, p_net=net.p)
