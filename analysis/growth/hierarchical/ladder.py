"""The thesis's way to choose a model: random effects, variance function, AR(1), then covariates."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from analysis.growth.hierarchical.causes import Cause, attempt
from analysis.growth.hierarchical.fit import Fit
from analysis.growth.hierarchical.model import Covariate, Model
from analysis.growth.hierarchical.request import covariates_for
from analysis.growth.hierarchical.sample import Sample
from analysis.growth.settings import GrowthSettings
from analysis.work import QUIETLY, Work

VARIANCES = (
    ("power",),
    ("exp",),
    ("constpower",),
    ("power", "exp"),
    ("constpower", "power"),
    ("constpower", "exp"),
)
SORTED = Cause(
    "the file is sorted by length",
    "Within an age the file is sorted by length, so a correlation would be an artefact of the sorting.",
)


@dataclass(frozen=True)
class Rung:
    step: str
    label: str
    model: Model
    outcome: Fit | Cause
    chosen: bool


@dataclass
class Choice:
    """The model that stands so far, and every rung that led to it."""

    sample: Sample
    model: Model
    criterion: str
    outcome: Fit | Cause | None = None
    rungs: list[Rung] = field(default_factory=list)

    def compare(self, step: str, candidates: Mapping[str, Model], work: Work) -> None:
        outcomes = work.map(self._outcome, list(candidates.values()))
        scores = [getattr(one, self.criterion) if isinstance(one, Fit) else np.inf for one in outcomes]
        # Rounding lets the earlier, simpler model win a tie whatever the last digits say.
        best = int(np.argmin(np.round(np.array(scores) - min(*scores, 1e300), 4)))
        for position, (label, model) in enumerate(candidates.items()):
            chosen = position == best and isinstance(outcomes[best], Fit)
            self.rungs.append(Rung(step, label, model, outcomes[position], chosen))
        self.model, self.outcome = list(candidates.values())[best], outcomes[best]

    def _outcome(self, model: Model, work: Work) -> Fit | Cause:
        if model == self.model and self.outcome is not None:
            return self.outcome
        if model.ar1 and not self.model.ar1 and self.sample.sorted_by_length:
            return SORTED
        return attempt(self.sample, model, work)

    def table(self) -> pd.DataFrame:
        rows = []
        for rung in self.rungs:
            fit = rung.outcome
            numbers = (
                {"df": fit.df, "loglik": fit.loglik, "aic": fit.aic, "bic": fit.bic}
                if isinstance(fit, Fit)
                else {}
            )
            status = "converged" if isinstance(fit, Fit) else fit.name
            rows.append(
                {"step": rung.step, "model": rung.label, **numbers, "chosen": rung.chosen, "status": status}
            )
        table = pd.DataFrame(
            rows, columns=["step", "model", "df", "loglik", "aic", "bic", "chosen", "status"]
        )
        scores = table[self.criterion]
        table.insert(6, "delta", scores - scores.groupby(table["step"]).transform("min"))
        return table.astype({"df": "Int64"})


def choose(
    sample: Sample, model: Model, settings: GrowthSettings, work: Work = QUIETLY
) -> tuple[Model, Fit | Cause, pd.DataFrame | None]:
    """The model that the settings lead to, its fit or why it has none, and the rungs if there are any."""
    if not settings.ladder and settings.preset != "standard":
        return model, attempt(sample, model, work), None
    choice, work = Choice(sample, model, settings.criterion), Work(work.progress)
    choice.compare("Random effects", _random_effects(model, settings.preset), work.part(0, 0.2))
    if settings.ladder and isinstance(choice.outcome, Fit):
        variances = [replace(choice.model, variance=names) for names in ((), *VARIANCES)]
        choice.compare("Variance", {one.variance_wording: one for one in variances}, work.part(0.2, 0.6))
        serial = {"independent residuals": choice.model, "AR(1) residuals": replace(choice.model, ar1=True)}
        choice.compare("Correlation", serial, work.part(0.6, 0.7))
        _add_covariates(choice, covariates_for(settings, model.form), work.part(0.7, 1))
    assert choice.outcome is not None
    return choice.model, choice.outcome, choice.table()


def _random_effects(model: Model, preset: str | None) -> dict[str, Model]:
    both = model.parameters[:2]
    single = [replace(model, random=(name,)) for name in both]
    double = [replace(model, random=both, diagonal=diagonal) for diagonal in (True, False)]
    candidates = {"standard": single, "c": double[1:], None: single + double}[preset]
    return {candidate.random_wording: candidate for candidate in candidates}


def _add_covariates(choice: Choice, covariates: tuple[Covariate, ...], work: Work) -> None:
    """Add the best covariate, one at a time, for as long as the criterion improves."""
    for added in range(len(covariates)):
        standing = choice.model
        candidates = {"no further covariate" if added else "no covariate": standing}
        for covariate in covariates:
            if covariate not in standing.covariates:
                wider = tuple(one for one in covariates if one == covariate or one in standing.covariates)
                candidates[f"add {covariate}"] = replace(standing, covariates=wider)
        choice.compare(
            f"Covariate {added + 1}", candidates, work.part(1 - 0.5**added, 1 - 0.5 ** (added + 1))
        )
        if choice.model == standing:
            return
