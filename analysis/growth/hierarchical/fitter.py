"""Lindstrom and Bates's algorithm: linearise, maximise that model's likelihood, and repeat.

Its fixed point is nlme's answer. Steps are shortened where the curve bends away from its
linearisation, and relaxed where they swing to and fro; neither moves the fixed point.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from enum import Enum, auto

import numpy as np

from analysis.arrays import Floats
from analysis.growth.hierarchical.fit import HierarchicalFit
from analysis.growth.hierarchical.forms import from_standard, length_at, to_standard
from analysis.growth.hierarchical.grouped_data import GroupedData
from analysis.growth.hierarchical.linearised import LinearisedModel
from analysis.growth.hierarchical.matrices import ModelMatrices
from analysis.growth.hierarchical.model import HierarchicalModel
from analysis.growth.hierarchical.newton import minimise
from analysis.growth.hierarchical.start import StartingCurve, starts
from analysis.work import QUIETLY, Work

ROUNDS = 150
# After so many rounds without a smaller move, the search is going in circles.
PATIENCE = 30
NEWTON_STEPS = 20
# Converged: all fitted lengths together move by less than this many residual SDs, and the deviance stands.
SETTLED_MOVE, SETTLED_GAIN = 1e-4, 1e-7
# An L∞ this many times the longest animal is on its way to infinity; the second, if it has not settled.
RUNAWAY, DRIFTING = 50, 3
ROUNDS_AT_LIMIT = 4


class SearchFailure(Enum):
    """How the search ended without converging. `causes` turns this into a cause in the data."""

    NO_ASYMPTOTE = auto()
    POWER_AT_LIMIT = auto()
    NO_SCATTER = auto()
    SINGULAR = auto()
    UNSETTLED = auto()


class NotConvergedError(Exception):
    """The search did not converge."""

    def __init__(self, failure: SearchFailure) -> None:
        super().__init__(failure.name)
        self.failure = failure


def converge(
    data: GroupedData, model: HierarchicalModel, work: Work = QUIETLY, near: StartingCurve | None = None
) -> HierarchicalFit:
    """Fit the model by maximum likelihood, trying each start in turn, `near` first.

    Raises NotConvergedError, with the first start's failure, if none converges.
    """
    matrices, failures = ModelMatrices(data, model), []
    with np.errstate(all="ignore"):
        for values in _starting_values(matrices, near, work):
            try:
                return _iterate(matrices, values, work)
            except np.linalg.LinAlgError:
                failures.append(SearchFailure.SINGULAR)
            except NotConvergedError as error:
                failures.append(error.failure)
    raise NotConvergedError(failures[0])


def _starting_values(matrices: ModelMatrices, near: StartingCurve | None, work: Work) -> Iterator[Floats]:
    """Each site's coefficients: one curve for all, and failing that the fit with plain residuals."""
    data, model = matrices.data, matrices.model
    plain = replace(model, variance=(), ar1=False)
    for start in starts(data, model.free_t0, near):
        values = [*from_standard(model.form, start.linf, start.k), start.t0][: len(model.parameters)]
        yield np.tile(values + [0.0] * len(matrices.acts_on), (len(data.sites), 1))
        if plain != model:
            with suppress(NotConvergedError):
                fit = converge(data, plain, work, near)
                effects = fit.fixed[np.greater_equal(matrices.term_rows, matrices.size)]
                yield np.hstack([fit.site_values, np.tile(effects, (len(data.sites), 1))])
                return


def _iterate(matrices: ModelMatrices, values: Floats, work: Work) -> HierarchicalFit:
    data, model = matrices.data, matrices.model
    fixed = np.zeros(len(model.terms))
    # Each coefficient's first term is the one that all sites share.
    fixed[np.unique(matrices.term_rows, return_index=True)[1]] = values.mean(axis=0)
    slopes = matrices.slopes(matrices.at_cells(values))
    scale = np.sqrt(len(data) / (data.cell_size @ slopes**2))
    theta, relaxation, at_limit, moves = None, _Relaxation(), 0, []
    for done in range(ROUNDS):
        work.progress(done / (done + 8))
        linear = LinearisedModel(matrices, values, fixed, scale)
        minimum = minimise(linear.profile, _best_start(linear) if theta is None else theta, NEWTON_STEPS)
        step = minimum.likelihood.site_values[0] - values
        unit = np.sqrt(data.cell_size / minimum.likelihood.residual_variance[0])
        move = unit * (linear.slopes * step[data.cell_site]).sum(axis=1)
        moves.append(np.linalg.norm(move))
        at_limit = at_limit + 1 if linear.variance.at_limit(minimum.theta[matrices.variance_part]) else 0
        if at_limit == ROUNDS_AT_LIMIT:
            raise NotConvergedError(SearchFailure.POWER_AT_LIMIT)
        if moves[-1] < SETTLED_MOVE and minimum.gain < SETTLED_GAIN and not at_limit:
            _require_asymptote(matrices, minimum.likelihood.fixed[0])
            return HierarchicalFit.at(linear, minimum)
        if done - np.argmin(moves) > PATIENCE:
            break
        share = _trusted(linear, values, step, move, unit, relaxation.share(move))
        relaxation.taken = share
        theta, values = minimum.theta, values + share * step
        fixed = fixed + share * (minimum.likelihood.fixed[0] - fixed)
        _require_asymptote(matrices, fixed)
    _require_asymptote(matrices, fixed, DRIFTING)
    raise NotConvergedError(SearchFailure.UNSETTLED)


def _best_start(linear: LinearisedModel) -> Floats:
    candidates = linear.matrices.starts()
    likelihood = linear.profile(candidates)
    if likelihood.residual_variance.min() < 1e-14 * np.mean(linear.fitted**2):
        raise NotConvergedError(SearchFailure.NO_SCATTER)
    return candidates[np.argmin(np.nan_to_num(likelihood.deviance, nan=np.inf))]


def _require_asymptote(matrices: ModelMatrices, fixed: Floats, farthest: float = RUNAWAY) -> None:
    """The typical site must level off, at every level of any factor."""
    typical = fixed[matrices.intercepts]
    if matrices.acts_on:
        typical = typical + matrices.shifts(matrices.fixed_design[0, matrices.size :] @ fixed)
    linf, k, _ = to_standard(matrices.model.form, typical)
    if not ((k > 0) & (linf > 0) & (linf < farthest * matrices.data.length.max())).all():
        raise NotConvergedError(SearchFailure.NO_ASYMPTOTE)


def _trusted(
    linear: LinearisedModel, values: Floats, step: Floats, move: Floats, unit: Floats, share: float
) -> float:
    """Halve the share of `step` until the curve errs from its linearisation by less than it moves."""
    data, form = linear.matrices.data, linear.matrices.model.form
    for _ in range(30):
        reached = length_at(form, linear.matrices.at_cells(values + share * step), data.cell_age)
        error = np.linalg.norm(unit * (reached - linear.fitted) - share * move)
        if error <= max(0.5 * share * np.linalg.norm(move), 1.0):
            return share
        share /= 2
    raise NotConvergedError(SearchFailure.SINGULAR)


class _Relaxation:
    """Aitken's factor: below 1 where successive moves oppose each other, above 1 where they creep."""

    def __init__(self) -> None:
        self.previous: Floats | None = None
        self.taken = 1.0

    def share(self, move: Floats) -> float:
        """The multiple of the proposed step to take, given how it moves the fitted lengths."""
        previous, self.previous = self.previous, move
        if previous is None:
            return 1.0
        change = move - previous
        factor = -self.taken * (previous @ change) / (change @ change)
        longest = 3.0 if np.linalg.norm(move) < 0.3 else 1.0
        return float(np.clip(factor, 0.05, longest)) if factor > 0 else 1.0
