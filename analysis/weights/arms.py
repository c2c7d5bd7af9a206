"""The treated samples of a case, or its controls, with their rounded weights made good."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.arrays import Indices
from analysis.weights.gamma import digamma_gap
from analysis.weights.haul_effect import HaulModel, fit_haul_model, group_centres, unrounded
from analysis.weights.ratios import CorrectedTotals
from analysis.weights.replicates import ReplicateMeans
from analysis.weights.rounding import on_scale
from analysis.weights.samples import SampleTotals

_NUDGE = 0.01


@dataclass(frozen=True, eq=False)
class TreatmentArm:
    """The samples of one arm of a study in each period, with those that rounded to 0."""

    before: SampleTotals
    after: SampleTotals

    @cached_property
    def before_model(self) -> HaulModel | None:
        """The haul model of the before samples."""
        return fit_haul_model(self.before) if self.before.weights.any() else None

    @cached_property
    def model(self) -> HaulModel | None:
        """The haul model of both periods, each with its own mean."""
        if not len(self.after):
            return self.before_model
        both = self.before + self.after
        if not both.weights.any():
            return None
        return fit_haul_model(both, np.isin(both.rows, self.after.rows).astype(np.intp))

    @cached_property
    def corrected_before(self) -> CorrectedTotals:
        """The before samples, for a weight ratio."""
        return self.corrected(self.before)

    @cached_property
    def corrected_after(self) -> CorrectedTotals:
        """The after samples, for a weight ratio."""
        return self.corrected(self.after)

    def on_one_scale(self) -> tuple[SampleTotals, SampleTotals]:
        """Both periods as the coarsest scale would have recorded them, so that a new scale is no change."""
        step = max(self.before.steps.max(initial=0), self.after.steps.max(initial=0))
        return on_scale(self.before, step), on_scale(self.after, step)

    def corrected(self, samples: SampleTotals) -> CorrectedTotals:
        """Replace each rounded weight by its expectation, under the model with these samples' own mean."""
        usable = int(np.count_nonzero(samples.weights))
        if not samples.steps.any() or self.model is None:
            return CorrectedTotals(samples.counts, np.maximum(samples.weights, samples.steps / 4), usable)
        shapes = self.model.shapes(samples.counts)
        centres = group_centres(samples, np.zeros(len(samples), dtype=np.intp), self.model)
        weights, nudged = (
            samples.counts * unrounded(samples, centres * factor, shapes).means for factor in (1, 1 + _NUDGE)
        )
        # This share of the total follows the fitted mean and not the data, which hides that much error.
        filled_in = np.clip((nudged.sum() / weights.sum() - 1) / _NUDGE, 0, 0.9)
        return CorrectedTotals(samples.counts, weights, usable, float(1 / (1 - filled_in)))

    def year_means(self, samples: SampleTotals, labels: Indices) -> ReplicateMeans:
        """Average ln(w/m) by year. `labels` holds a code for each row of the case.

        A weight of 0 has no log, so where the arm has any, the years get `model_means` instead. The two can
        give different slopes, since the mean of logs follows small animals more.
        """
        if self.model and all(each.weights.all() for each in (self.before, self.after, samples)):
            biases = -digamma_gap(self.model.shapes(samples.counts))
            return ReplicateMeans.of(labels[samples.rows], np.log(samples.means), biases)
        return self.model_means(samples, labels)

    def model_means(self, samples: SampleTotals, labels: Indices) -> ReplicateMeans:
        """Take the log of each year's or plot's own mean under the haul model.

        It weighs samples by their precision, which matters where a replicate has few.
        """
        codes = labels[samples.rows]
        if self.model is None or not len(samples):
            logs = np.log(np.maximum(samples.weights, samples.steps / 4) / samples.counts)
            return ReplicateMeans.of(codes, logs, np.zeros(len(samples)))
        groups = np.unique(codes, return_inverse=True)[1]
        shapes = np.bincount(groups, self.model.shapes(samples.counts)).astype(np.float64)
        biases = -digamma_gap(shapes)[groups]
        return ReplicateMeans.of(codes, np.log(group_centres(samples, groups, self.model)), biases)
