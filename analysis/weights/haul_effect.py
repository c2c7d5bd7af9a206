"""The gamma model with a haul effect, fitted to exact and to rounded weights.

A sample's mean weight w/m is gamma with mean μ and squared CV `cv_within²/m + cv_between²`. A weight
rounded to a step h has the likelihood F(w + h/2) − F(max(w − h/2, 0)). With no haul effect and no
rounding this is the model of Naka et al. (2012), with ν = 1/cv_within².
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import digamma, gammainc, gammaincc, gammaln, ndtr

from analysis.arrays import Floats, Indices, Mask
from analysis.weights.gamma import digamma_gap, gamma_cdf
from analysis.weights.samples import TIE, SampleTotals
from analysis.work import QUIETLY, Work

_LEAST_VARIANCE = 1e-10
_MOST_ITERATIONS = 100
_TOLERANCE = 1e-4


@dataclass(frozen=True)
class HaulModel:
    """The mean weight μ, the CV of animals within a haul, and the CV of the hauls' own means.

    The two CVs are not `separable` where all counts are equal. All variation is then put within hauls.
    """

    mean: float
    cv_within: float
    cv_between: float
    separable: bool = True

    @property
    def cv_individual(self) -> float:
        """The CV of one animal from any haul."""
        return math.hypot(self.cv_within, self.cv_between)

    @property
    def between_share(self) -> float:
        """The share of the variance of individual weight that lies between hauls."""
        return self.cv_between**2 / max(self.cv_individual**2, _LEAST_VARIANCE)

    def differs_from(self, mean_of_all: float) -> bool:
        """Whether μ is so far from the mean of all animals that a reader who sees both needs the reason."""
        return abs(self.mean / mean_of_all - 1) > 0.01

    def shapes(self, counts: Floats) -> Floats:
        """The gamma shape of a sample of each count: one over its squared CV."""
        return 1 / np.maximum(self.cv_within**2 / counts + self.cv_between**2, _LEAST_VARIANCE)

    def probabilities(self, samples: SampleTotals, rng: np.random.Generator) -> Floats:
        """Place each sample in the distribution for its count; a rounded one at random in its interval."""
        shapes = self.shapes(samples.counts)
        low, high = (gammainc(shapes, end * shapes / (samples.counts * self.mean)) for end in samples.limits)
        return low + rng.random(len(samples)) * (high - low)


class Unrounded(NamedTuple):
    """The expected w/m and ln(w/m) of each sample, given its interval. Exact weights keep their own."""

    means: Floats
    logs: Floats


def fit_haul_model(samples: SampleTotals, groups: Indices | None = None) -> HaulModel | None:
    """Fit by maximum likelihood. None if all mean weights are the same.

    With `groups` (n,), numbered from 0, each has a mean of its own and `mean` is that of all animals.
    """
    if not _vary(samples.means):
        return None
    labels = np.zeros(len(samples), dtype=np.intp) if groups is None else groups
    counts, middles = samples.counts, np.mean(samples.limits, axis=0) / samples.counts
    rounded = samples if samples.steps.any() else None
    (centres,), (variances,) = _fit_sets(counts, middles[None], labels[None], rounded)
    within, between = np.sqrt(variances).tolist()
    return HaulModel(float(counts @ centres / counts.sum()), within, between, bool(_vary(counts)))


def unrounded(samples: SampleTotals, means: Floats, shapes: Floats) -> Unrounded:
    """Take the expectations of w/m and ln(w/m) under gamma laws with these `means` and `shapes` (n,).

    With P(a) the probability of the interval at shape a and scale 1, E x = a P(a + 1)/P(a) and
    E ln x = ψ(a) + d ln P/da.
    """
    values, rounded = samples.means, samples.steps > 0
    logs = np.log(np.where(rounded, 1, values))
    if rounded.any():
        a, scales = shapes[rounded], (means / shapes)[rounded]
        low, high = (end[rounded] / (samples.counts[rounded] * scales) for end in samples.limits)
        nudge = 1e-5 * np.minimum(a, np.sqrt(a))
        mass, above, nudged = _masses(np.stack([a, a + 1, a + nudge]), low, high)
        # So far into a tail, all the probability lies at the nearer end of the interval.
        lost, edge = np.minimum(mass, above) <= 1e-280, np.clip(a, low, high)
        x = np.clip(np.where(lost, edge, a * above / mass), low, high)
        log_x = np.where(lost, np.log(edge), digamma(a) + np.log(nudged / mass) / nudge)
        values[rounded], logs[rounded] = x * scales, np.minimum(log_x, np.log(x)) + np.log(scales)
    return Unrounded(values, logs)


def group_centres(samples: SampleTotals, groups: Indices, model: HaulModel) -> Floats:
    """Estimate μ for each group with the model's CVs held, and give each sample its group's (n,).

    A group with a weight of 0 gets a tenth of a sample at the model's mean, so that one of zeros alone has
    an estimate.
    """
    shapes, centres = model.shapes(samples.counts), np.full(len(samples), model.mean)
    prior = 0.1 * shapes.min() * (np.bincount(groups, samples.weights == 0) > 0)
    totals = np.bincount(groups, shapes) + prior
    for _ in range(_MOST_ITERATIONS):
        sums = np.bincount(groups, shapes * unrounded(samples, centres, shapes).means)
        before, centres = centres, ((sums + prior * model.mean) / totals)[groups]
        if np.abs(centres / before - 1).max() < 10 * _TOLERANCE:
            break
    return centres


def haul_effect_p(samples: SampleTotals, groups: Indices, model: HaulModel) -> float:
    """Test `cv_between` = 0 by the signed root of the likelihood ratio, for exact weights.

    The null model has a mean a group, and its CV is found by the same scoring. NaN if all counts are equal.
    """
    counts, values = samples.counts, Unrounded(samples.means, np.log(samples.means))
    if not _vary(counts):
        return math.nan
    deviances = _deviances(values, _group_means(values.means, counts, groups))
    variance = max(float(np.mean(2 * deviances * counts)), _LEAST_VARIANCE)
    for _ in range(8):
        variance *= max(float(counts @ deviances / (counts @ digamma_gap(counts / variance))), TIE)

    def log_likelihood(shapes: Floats) -> float:
        gaps = _deviances(values, _group_means(values.means, shapes, groups))
        return float(np.sum(shapes * (np.log(shapes) - 1 - gaps) - gammaln(shapes)))

    gain = log_likelihood(model.shapes(counts)) - log_likelihood(counts / variance)
    return float(ndtr(-math.sqrt(2 * max(gain, 0))))


def haul_model_sets(
    counts: Floats, model: HaulModel, *, sets: int, rng: np.random.Generator, work: Work = QUIETLY
) -> Iterator[Floats]:
    """Simulate and refit sets of exact weights. Yields sorted P-P points in blocks (sets, samples)."""
    shapes = model.shapes(counts)
    for size in work.blocks(sets, 4 * len(counts)):
        means = np.maximum(rng.standard_gamma(shapes, (size, len(counts))) / shapes, 1e-200)
        # A set with no fit keeps the model that it was drawn from.
        centres, fitted, fits = np.ones(means.shape), np.tile(shapes, (size, 1)), _vary(means)
        centres[fits], variances = _fit_sets(counts, means[fits], np.indices(means.shape)[0][fits])
        fitted[fits] = _shapes(variances, _terms(counts))
        yield np.sort(gamma_cdf(fitted, np.log(means * fitted / centres)), axis=1)


def _fit_sets(
    counts: Floats, means: Floats, groups: Indices, rounded: SampleTotals | None = None
) -> tuple[Floats, Floats]:
    """Fit each row of `means` (sets, n). Gives each sample's μ (sets, n) and the squared CVs (sets, 2).

    No two sets share a number in `groups` (sets, n). If there is one set and it is `rounded`, each iteration
    first takes the expected values of its weights. Then comes a step of Fisher scoring.
    """
    terms, values = _terms(counts), Unrounded(means, np.log(means))
    centres = _group_means(means, np.ones(means.shape), groups)
    scatter = np.maximum(np.mean(2 * _deviances(values, centres), axis=1, keepdims=True), 1e-6)
    variances = scatter / 2 * np.array([1 / terms[0].mean(), terms[1, 0]])
    pace, last, active = np.ones(len(means)), np.zeros(means.shape), np.arange(len(means))
    found_centres, found_variances = np.empty(means.shape), np.empty(variances.shape)
    for iteration in range(1, _MOST_ITERATIONS + 1):
        shapes = _shapes(variances, terms)
        if rounded:
            values = unrounded(rounded, centres[0], shapes[0])
        before, centres = centres, _group_means(values.means, shapes, groups)
        step = _scored_variances(terms, shapes, _deviances(values, centres)) - variances
        change = (step @ terms) * shapes
        # Scoring can overshoot and swing about the maximum.
        pace, last = np.where(np.vecdot(change, last) < 0, pace / 2, np.minimum(1.0, 1.2 * pace)), change
        variances = variances + step * np.minimum(pace, -0.8 / change.min(axis=1, initial=-0.8))[:, None]
        moved = np.maximum(np.abs(change), np.abs(centres / before - 1)).max(axis=1)
        done = (moved < _TOLERANCE) | (iteration == _MOST_ITERATIONS)
        if done.any():
            found_centres[active], found_variances[active] = centres, np.maximum(variances + step, 0)
        if done.all():
            break
        if done.any():
            values = Unrounded(values.means[~done], values.logs[~done])
            active, groups, centres = active[~done], groups[~done], centres[~done]
            variances, pace, last = variances[~done], pace[~done], last[~done]
    return found_centres, found_variances


def _vary(values: Floats) -> Mask:
    return np.ptp(values, axis=-1) > TIE * values.max(axis=-1)


def _terms(counts: Floats) -> Floats:
    """What the two squared CVs are multiplied by in each sample's own, as (2, n)."""
    return np.stack([1 / counts, np.full(len(counts), float(_vary(counts)))])


def _shapes(variances: Floats, terms: Floats) -> Floats:
    return 1 / np.maximum(variances @ terms, _LEAST_VARIANCE)


def _group_means(values: Floats, weights: Floats, groups: Indices) -> Floats:
    sums, totals = (np.bincount(groups.ravel(), each.ravel()) for each in (weights * values, weights))
    return sums[groups] / totals[groups]


def _deviances(values: Unrounded, centres: Floats) -> Floats:
    """Half the gamma deviance of each sample. Its mean is ln a − ψ(a), for a shape a."""
    return values.means / centres - 1 - values.logs + np.log(centres)


def _scored_variances(terms: Floats, shapes: Floats, deviances: Floats) -> Floats:
    """One scoring step for each set's squared CVs: a weighted regression on `terms`, kept from below 0.

    `slopes` approximates the change of the mean deviance with the squared CV, which sets only the pace.
    """
    slopes = (1 + 1 / (1 + 3 * shapes)) / 2
    working = 1 / shapes + (deviances - digamma_gap(shapes)) / slopes
    weights = slopes * shapes**2
    (aa, ab), (_, bb) = (terms[:, None] * terms) @ weights.T
    first, second = terms @ (weights * working).T
    within, between, determinant = first * bb - second * ab, second * aa - first * ab, aa * bb - ab**2
    no_between = (between <= 0) | (determinant <= 1e-12 * aa * bb)
    no_within = (within <= 0) & ~no_between
    sums = np.where(no_between | no_within, [first * no_between, second * no_within], [within, between])
    return np.maximum(sums / np.where(no_between, aa, np.where(no_within, bb, determinant)), 0).T


def _masses(shapes: Floats, low: Floats, high: Floats) -> Floats:
    """The probability of each interval (n,) at each row of shapes (k, n), from the nearer tail."""
    upper, masses = low > shapes[0], np.empty(shapes.shape)
    right, left = shapes[:, upper], shapes[:, ~upper]
    masses[:, upper] = gammaincc(right, low[upper]) - gammaincc(right, high[upper])
    masses[:, ~upper] = gammainc(left, high[~upper]) - gammainc(left, low[~upper])
    return np.maximum(masses, 1e-300)
