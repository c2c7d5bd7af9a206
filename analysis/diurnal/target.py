"""The catches of the species and length group under study."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats
from analysis.diurnal.adjustment import Adjustment, adjust_by_year, adjust_pooled
from analysis.diurnal.catches import HaulCatches
from analysis.diurnal.estimability import Obstacle, fit_or_obstacle
from analysis.diurnal.fit import DiurnalFit
from analysis.diurnal.hauls import TidyHauls
from analysis.diurnal.lengths import LengthClasses, LengthGroup
from analysis.diurnal.options import AdjustmentOptions, CycleOptions
from analysis.diurnal.shapes import Shape
from analysis.diurnal.years import YearlyFits, fit_years
from analysis.diurnal.zeros import apply_zero_strategy
from analysis.errors import InputError


@dataclass(frozen=True, eq=False)
class TargetCatch:
    """One species and length group, with the model to fit to it.

    `everything` has each haul whose catch is known, before the zero strategy. Its counts are the `amounts`
    that the file gives, in units of `one_animal`.
    """

    data: TidyHauls
    model: CycleOptions
    group: LengthGroup
    everything: HaulCatches
    amounts: Floats
    one_animal: float

    def kept(self) -> HaulCatches:
        """The hauls that the zero strategy keeps."""
        return apply_zero_strategy(self.everything, self.model.zeros)

    def fit(self) -> DiurnalFit | Obstacle:
        """Fit one curve for all years, or say why there is none."""
        return fit_or_obstacle(self.everything, self.model.zeros, Shape.chosen(self.model))

    def yearly(self) -> YearlyFits:
        """Fit a `D` for each year, at one shape."""
        return fit_years(self.everything, self.model.zeros, Shape.chosen(self.model))

    def adjustment(self, yearly: YearlyFits, options: AdjustmentOptions) -> Adjustment:
        """Adjust each year with its own `D`, or with the pooled one if that is asked for and exists."""
        to_night = options.adjust_to == "midnight"
        if options.pooled and isinstance(fit := self.fit(), DiurnalFit):
            return adjust_pooled(fit, to_night=to_night)
        return adjust_by_year(yearly, to_night=to_night)


def select_target(data: TidyHauls, model: CycleOptions, lengths: str | None) -> TargetCatch:
    """Count the chosen species at `lengths`, a range that is first moved to the file's class edges."""
    group = parse_lengths(data, lengths)
    if not group.is_everything:
        group = _within_classes(group, LengthClasses.of(data.lengths))
    return select_group(data, model, group)


def parse_lengths(data: TidyHauls, lengths: str | None) -> LengthGroup:
    """Read the `lengths` setting, and refuse it if the file has no length column."""
    if lengths and data.amount.by_weight:
        raise InputError(
            "A length group cannot be measured by weight, since catches are weighed whole. Count the "
            "animals, or choose all lengths.",
            setting="lengths",
        )
    if lengths and data.counts_are_totals:
        raise InputError(
            "The count is each catch's total, repeated on its length rows, so it cannot be split by length. "
            "Choose a column with the number at each length.",
            setting="count",
        )
    if lengths and not data.has_length_column:
        raise InputError("Choose the length column, to count a length group.", setting="length")
    return LengthGroup.parse(lengths)


def select_group(data: TidyHauls, model: CycleOptions, group: LengthGroup) -> TargetCatch:
    """Count one length group of the chosen species."""
    by_sun = model.shape == "sun" and not data.untimed
    if by_sun and data.hauls["altitude"].isna().all():
        raise InputError(
            "The sun's altitude needs a latitude column. Choose it, or another curve.", setting="lat"
        )
    amounts, one_animal = data.counts(group), data.one_animal()
    everything = HaulCatches.of(data.hauls, amounts / one_animal)
    if by_sun:
        everything = everything.where(~np.isnan(everything.altitude))
    return TargetCatch(data, model, group, everything, amounts[everything.rows], one_animal)


def _within_classes(group: LengthGroup, classes: LengthClasses) -> LengthGroup:
    true = classes.true_range(group)
    if true.low >= true.high:
        raise InputError(
            f"Lengths are recorded in classes of {classes.width} cm, and none starts within {group.label}. "
            "Choose a wider range.",
            setting="lengths",
        )
    return true
