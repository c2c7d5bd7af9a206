"""Everything found for one case. The view of one species and the table of all both come from here."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from math import isnan, nan

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.weights.catches import Case
from analysis.weights.effect import effect_class, effect_p, published_effect_p
from analysis.weights.gamma import GammaFit, fit_gamma
from analysis.weights.goodness import fit_p, lattice_p, w2
from analysis.weights.mean_tests import student, welch
from analysis.weights.monte_carlo import monte_carlo_error
from analysis.weights.permutation import empirical_probabilities, matched_pairs, permutation_p
from analysis.weights.ratios import weight_ratio
from analysis.weights.samples import Samples
from analysis.weights.settings import WeightsSettings
from analysis.work import Work

OK = "ok"
TOO_FEW = "too few samples"
TOO_FEW_BEFORE = "too few samples before"
TOO_FEW_AFTER = "too few samples after"
NO_SHAPE = "no finite shape"
NO_OVERLAP = "no count class in both periods"
GAMMA, PERMUTATION = "gamma", "permutation"


@dataclass
class Findings:
    """A row of the `cases` table, and the lattice behind its published fit p-value."""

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
    cautions: str | None = None
    lattice: Floats | None = None

    @property
    def fit(self) -> GammaFit | None:
        return None if isnan(self.shape) else GammaFit(self.shape, self.scale)

    @property
    def compared(self) -> bool:
        """Whether both periods have enough samples."""
        return not isnan(self.weight_ratio)


def cases_table(findings: Sequence[Findings]) -> pd.DataFrame:
    kinds: dict[object, str] = {
        int: "int64",
        int | None: "Int64",
        float: "float64",
        str: "str",
        str | None: "str",
    }
    columns = [field for field in fields(Findings) if field.type in kinds]
    return pd.DataFrame(
        {
            field.name: pd.Series([getattr(found, field.name) for found in findings], dtype=kinds[field.type])
            for field in columns
        }
    )


def describe(case: Case, settings: WeightsSettings) -> Findings:
    """All that needs no simulation."""
    found = Findings(case.species, case.region, len(case.before), taxon=case.taxon)
    if settings.compares:
        found.n_after = len(case.after)
    if settings.controlled:
        found.n_controls, found.n_controls_after = len(case.controls_before), len(case.controls_after)
    if found.n < settings.min_samples:
        found.status = TOO_FEW_BEFORE if settings.before else TOO_FEW
        return found
    if fit := fit_gamma(case.before):
        found.shape, found.scale, found.k, found.xi = fit.shape, fit.scale, fit.k, fit.xi
        found.w2 = w2(case.before, fit)
    else:
        found.status = NO_SHAPE
    if not settings.compares:
        return found
    if len(case.after) < settings.min_samples:
        found.status = TOO_FEW_AFTER
        return found
    found.w2_after = w2(case.after, fit) if fit else nan
    found.weight_ratio = case.after.mean_weight / case.before.mean_weight
    found.t_welch, found.p_welch = welch(case.before, case.after)
    found.t_student, found.p_student = student(case.before, case.after)
    if min(len(case.controls_before), len(case.controls_after)) >= settings.min_samples:
        found.control_ratio = case.controls_after.mean_weight / case.controls_before.mean_weight
        found.net_ratio = found.weight_ratio / found.control_ratio
    return found


def simulate(case: Case, described: Findings, settings: WeightsSettings, work: Work) -> Findings:
    """The findings with their p-values, classes and intervals."""
    return with_lattice(
        case, with_tests(case, described, settings, work.part(0, 0.7)), settings, work.part(0.7, 1)
    )


def with_tests(case: Case, described: Findings, settings: WeightsSettings, work: Work) -> Findings:
    found = replace(described)
    if fit := found.fit:
        found.p_fit = case_fit_p(case, fit, settings, work.part(0, 0.3 if found.compared else 1))
        found.p_fit_se = monte_carlo_error(found.p_fit, settings.sets)
    if found.compared:
        _test_effect(case, found, settings, work.part(0.3, 0.9))
        _classify(case, found, settings)
        _resample(case, found, settings, work.part(0.9, 1))
    return found


def with_lattice(case: Case, tested: Findings, settings: WeightsSettings, work: Work) -> Findings:
    """Adds the published fit p-value, and the published class if that lets the case through."""
    found = replace(tested)
    if fit := found.fit:
        found.lattice = lattice_p(case.before, fit, rng=case.rng(settings.seed, "lattice"), work=work)
        found.p_fit_published = float(found.lattice.min())
        if found.compared and found.p_fit_published >= settings.fit_level:
            points = fit.probabilities(case.after)
            found.effect_published = effect_class(found.p_effect_published, points, settings.level)
    return found


def case_fit_p(case: Case, fit: GammaFit, settings: WeightsSettings, work: Work) -> float:
    return fit_p(case.before, fit, sets=settings.sets, rng=case.rng(settings.seed, "fit"), work=work)


def net_contrast(
    case: Case, treated: Samples, controls: Samples, settings: WeightsSettings
) -> tuple[list[Samples], list[Samples]]:
    """What is over and under the line in the ratio of later samples net of the controls'."""
    if settings.baseline == "shared":
        return [treated], [controls]
    return [treated, case.controls_before], [case.before, controls]


def _test_effect(case: Case, found: Findings, settings: WeightsSettings, work: Work) -> None:
    before, after, sets, seed = case.before, case.after, settings.sets, settings.seed
    if fit := found.fit:
        found.p_effect = effect_p(
            before, after, fit, sets=sets, rng=case.rng(seed, "effect"), work=work.part(0, 0.7)
        )
        found.p_effect_published = published_effect_p(
            found.w2_after, len(after), sets=sets, rng=case.rng(seed, "published"), work=work.part(0.7, 0.8)
        )
    found.p_permutation = permutation_p(
        before, after, sets=sets, rng=case.rng(seed, "permutation"), work=work.part(0.8, 1)
    )


def _classify(case: Case, found: Findings, settings: WeightsSettings) -> None:
    fit = found.fit
    if fit and found.p_fit >= settings.fit_level:
        found.test, found.p_verdict = GAMMA, found.p_effect
        points = fit.probabilities(case.after)
    elif matched_pairs(case.before, case.after):
        found.test, found.p_verdict = PERMUTATION, found.p_permutation
        points = empirical_probabilities(case.before, case.after)
    else:
        found.status = NO_OVERLAP
        return
    found.p_verdict_se = monte_carlo_error(found.p_verdict, settings.sets)
    found.effect = effect_class(found.p_verdict, points, settings.level)


def _resample(case: Case, found: Findings, settings: WeightsSettings, work: Work) -> None:
    sets, seed = settings.sets, settings.seed
    _, found.weight_ratio_low, found.weight_ratio_high, _ = weight_ratio(
        [case.after], [case.before], sets=sets, rng=case.rng(seed, "ratio"), work=work.part(0, 0.4)
    )
    if not np.isnan(found.net_ratio):
        over, under = net_contrast(case, case.after, case.controls_after, settings)
        _, found.net_ratio_low, found.net_ratio_high, found.p_net = weight_ratio(
            over, under, sets=sets, rng=case.rng(seed, "net"), work=work.part(0.4, 1)
        )
