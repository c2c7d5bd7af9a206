"""Whether a summary's index and day-night ratio add up weights or numbers, where the user has not said."""

from dataclasses import dataclass

import numpy as np

from analysis.diurnal.settings import DiurnalSettings
from analysis.weights.settings import WeightsSettings
from surveys.candidates import values_of
from surveys.survey import Survey

_OFTEN = 0.1


@dataclass(frozen=True)
class Measures:
    """Each is `count` or `weight`. `why` explains a choice that the columns alone do not."""

    index: str
    ratio: str
    why: str = ""


def measures_of(survey: Survey, hauls: DiurnalSettings | str, samples: WeightsSettings | str) -> Measures:
    """The index is by weight and the ratio by number, unless the survey often lacks one and has the other."""
    if isinstance(hauls, str) or not hauls.weight:
        return Measures("count", "count")
    if not hauls.count:
        return Measures("weight", "weight")
    unweighed, uncounted = (0.0, 0.0) if isinstance(samples, str) else _gaps(survey, samples)
    if unweighed > max(_OFTEN, uncounted):
        why = f"The index is by number, as {unweighed:.0%} of the latest catches have no weight."
        return Measures("count", "count", why)
    if uncounted > 0.5:
        why = f"The day-night ratio is by weight, as {uncounted:.0%} of the latest catches have no count."
        return Measures("weight", "weight", why)
    return Measures("weight", "count")


def _gaps(survey: Survey, samples: WeightsSettings) -> tuple[float, float]:
    """The shares of the last year's catches that have no weight, and no count."""
    table = survey.table_for("weights")
    if not (table.has(str(samples.count)) and table.has(str(samples.weight))):
        return 0.0, 0.0
    count, weight = values_of(table, str(samples.count)), values_of(table, str(samples.weight))
    caught = (count > 0) | (weight > 0)
    if samples.period and table.is_numeric(samples.period):
        years = values_of(table, samples.period)
        caught &= ~(years < np.nanmax(years[caught], initial=-np.inf))
    if not caught.any():
        return 0.0, 0.0
    # A weight of 0 is one under the scale's step, unless nothing was weighed.
    unweighed = np.isnan(weight[caught]).mean() if (weight[caught] > 0).any() else 1.0
    return float(unweighed), float(np.mean(~(count[caught] > 0)))
