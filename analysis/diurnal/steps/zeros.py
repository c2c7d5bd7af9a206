"""How `D` depends on the zero strategy, and when the zeros fall."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.arrays import Floats, Indices
from analysis.diurnal.catches import HaulCatches
from analysis.diurnal.estimability import fit_or_obstacle
from analysis.diurnal.fit import DiurnalFit
from analysis.diurnal.hauls import TidyHauls
from analysis.diurnal.lengths import length_groups
from analysis.diurnal.shapes import Shape
from analysis.diurnal.steps.curve import CycleFitOptions
from analysis.diurnal.target import select_group, select_target
from analysis.diurnal.zeros import (
    STRATEGIES,
    apply_zero_strategy,
    quarter_hour_counts,
    time_density,
    uniform_densities,
)
from analysis.work import Work, generator


@dataclass(frozen=True, kw_only=True)
class ZerosOptions(CycleFitOptions):
    """What the comparison of zero strategies reads."""

    breaks: tuple[str, ...]
    seed: int


@dataclass(frozen=True, eq=False, kw_only=True)
class ZeroTimes:
    """When the zero hauls were taken, on days with some catch.

    `by_hour` counts them. `zeros`, `all_hauls` and each row of `uniform` are a `time_density`.
    `night_share` and `day_share` are the shares of hauls that are zeros, NaN if either has no hauls.
    """

    by_hour: Indices
    zeros: Floats
    all_hauls: Floats
    uniform: Floats
    night_share: float
    day_share: float


@dataclass(frozen=True, eq=False)
class ZerosRecord:
    """`D` by length group and strategy, the chosen group first; and the times of its zeros, if any."""

    strategies: pd.DataFrame
    times: ZeroTimes | None


def compute_zeros(data: TidyHauls, options: ZerosOptions, work: Work) -> ZerosRecord:
    """Fit each length group under each zero strategy (Hjellvik et al. 2002, Table 1 and Fig. 2)."""
    chosen = select_target(data, options.model, options.lengths)
    groups = list(dict.fromkeys([chosen.group, *length_groups(data.lengths, options.breaks)]))
    rows = []
    for done, group in enumerate(groups):
        target = select_group(data, options.model, group)
        everything, first = target.everything, target.fit()
        # Were each strategy to search for its own timing, the search would hide the effect of the zeros.
        shape = first.shape.held() if isinstance(first, DiurnalFit) else Shape.chosen(options.model)
        for strategy in STRATEGIES:
            outcome = fit_or_obstacle(everything, strategy, shape)
            d, se = (outcome.d, outcome.d_se) if isinstance(outcome, DiurnalFit) else (np.nan, np.nan)
            rows.append((group.label, strategy, len(apply_zero_strategy(everything, strategy)), d, se))
        work.progress((done + 1) / len(groups))
    strategies = pd.DataFrame(rows, columns=["group", "strategy", "n", "d", "d_se"])
    return ZerosRecord(strategies, _zero_times(apply_zero_strategy(chosen.everything, "c"), options.seed))


def _zero_times(fished: HaulCatches, seed: int) -> ZeroTimes | None:
    zero, night = fished.count == 0, fished.night
    if not zero.any() or np.isnan(fished.t).any():
        return None
    t, both = fished.t[zero], night.any() and not night.all()
    return ZeroTimes(
        by_hour=np.bincount(t.astype(int) % 24, minlength=24),
        zeros=time_density(quarter_hour_counts(t)),
        all_hauls=time_density(quarter_hour_counts(fished.t)),
        uniform=uniform_densities(len(t), generator(seed, "uniform")),
        night_share=float(zero[night].mean()) if both else np.nan,
        day_share=float(zero[~night].mean()) if both else np.nan,
    )
