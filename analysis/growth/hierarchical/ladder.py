"""The thesis's way to choose a model: random effects, variance function, AR(1), then covariates."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from analysis.growth.hierarchical.causes import Cause, FitFailure, try_fit
from analysis.growth.hierarchical.fit import HierarchicalFit
from analysis.growth.hierarchical.grouped_data import GroupedData
from analysis.growth.hierarchical.model import Covariate, HierarchicalModel
from analysis.growth.hierarchical.options import ModelOptions, candidate_covariates
from analysis.work import QUIETLY, Work

ModelPart = Literal["random effects", "variance", "correlation", "covariate"]

VARIANCES = (
    ("power",),
    ("exp",),
    ("constpower",),
    ("power", "exp"),
    ("constpower", "power"),
    ("constpower", "exp"),
)


@dataclass(frozen=True)
class Criteria:
    """What the ladder keeps of a fit: its number of parameters, log-likelihood, AIC and BIC."""

    df: int
    loglik: float
    aic: float
    bic: float


@dataclass(frozen=True)
class Rung:
    """One model that the ladder tried."""

    model: HierarchicalModel
    outcome: Criteria | FitFailure
    chosen: bool


@dataclass(frozen=True)
class LadderStep:
    """The models compared to settle one part. After the first step, the first rung is the standing model."""

    part: ModelPart
    rungs: tuple[Rung, ...]


@dataclass(frozen=True)
class ChosenModel:
    """The model that the options lead to, its fit or why it has none, and any steps that chose it."""

    model: HierarchicalModel
    outcome: HierarchicalFit | FitFailure
    steps: tuple[LadderStep, ...] = ()


def choose_model(
    data: GroupedData, model: HierarchicalModel, options: ModelOptions, work: Work = QUIETLY
) -> ChosenModel:
    """Fit `model`, first choosing whatever the ladder or the standard preset is to choose (Pignotti 2013)."""
    model = replace(model, covariates=_with_levels(model.covariates, data))
    if not options.ladder and options.preset != "standard":
        return ChosenModel(model, try_fit(data, model, work))
    ladder, work = _Ladder(data, model, options.criterion), Work(work.progress)
    ladder.compare("random effects", _random_effects(model, options.preset), work.part(0, 0.2))
    if options.ladder and isinstance(ladder.outcome, HierarchicalFit):
        variances = [replace(ladder.model, variance=names) for names in ((), *VARIANCES)]
        ladder.compare("variance", variances, work.part(0.2, 0.6))
        ladder.compare("correlation", [ladder.model, replace(ladder.model, ar1=True)], work.part(0.6, 0.7))
        candidates = _with_levels(candidate_covariates(options, model.form), data)
        _add_covariates(ladder, candidates, work.part(0.7, 1))
    assert ladder.outcome is not None
    return ChosenModel(ladder.model, ladder.outcome, tuple(ladder.steps))


def _with_levels(covariates: tuple[Covariate, ...], data: GroupedData) -> tuple[Covariate, ...]:
    return tuple(covariate.with_levels(data.covariates, data.factors) for covariate in covariates)


@dataclass
class _Ladder:
    """The model that stands so far, and every step that led to it."""

    data: GroupedData
    model: HierarchicalModel
    criterion: str
    outcome: HierarchicalFit | FitFailure | None = None
    steps: list[LadderStep] = field(default_factory=list)

    def compare(self, part: ModelPart, candidates: Sequence[HierarchicalModel], work: Work) -> None:
        outcomes = work.map(self._outcome, candidates)
        scores = [np.inf if isinstance(one, FitFailure) else getattr(one, self.criterion) for one in outcomes]
        # Rounding lets the earlier, simpler model win a tie whatever the last digits say.
        best = int(np.argmin(np.round(np.array(scores) - min(*scores, 1e300), 4)))
        rungs = [
            Rung(model, fit, False)
            if isinstance(fit, FitFailure)
            else Rung(model, Criteria(fit.df, fit.loglik, fit.aic, fit.bic), position == best)
            for position, (model, fit) in enumerate(zip(candidates, outcomes, strict=True))
        ]
        self.steps.append(LadderStep(part, tuple(rungs)))
        self.model, self.outcome = candidates[best], outcomes[best]

    def _outcome(self, model: HierarchicalModel, work: Work) -> HierarchicalFit | FitFailure:
        if model == self.model and self.outcome is not None:
            return self.outcome
        if model.ar1 and not self.model.ar1 and not self.data.ordered_by_age:
            return FitFailure(Cause.TIED_AGES)
        return try_fit(self.data, model, work)


def _random_effects(model: HierarchicalModel, preset: str | None) -> list[HierarchicalModel]:
    both = model.parameters[:2]
    single = [replace(model, random=(name,)) for name in both]
    double = [replace(model, random=both, diagonal=diagonal) for diagonal in (True, False)]
    return {"standard": single, "c": double[1:], None: single + double}[preset]


def _add_covariates(ladder: _Ladder, covariates: tuple[Covariate, ...], work: Work) -> None:
    """Add the best covariate, one at a time, for as long as the criterion improves."""
    for added in range(len(covariates)):
        standing = ladder.model
        wider = [
            replace(
                standing, covariates=tuple(one for one in covariates if one in (new, *standing.covariates))
            )
            for new in covariates
            if new not in standing.covariates
        ]
        ladder.compare("covariate", [standing, *wider], work.part(1 - 0.5**added, 1 - 0.5 ** (added + 1)))
        if ladder.model == standing:
            return
