"""Notices fish that were chosen for ageing by length, and weights them to the measured lengths."""

import math

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from analysis.arrays import Floats, Mask
from analysis.growth.classes import round_step
from analysis.growth.sampling import ByLength
from surveys.datras.ages import FISH_REPRESENTED, SHARE_UNREPRESENTED
from surveys.model.measured import Measured
from surveys.read_log import ReadLog
from surveys.table import Table

_LEAST_UNAGED = 10
_MOST_CLASSES, _LEAST_CLASSES = 150, 10
_MISSED_SHARE = 0.05
_NEGLIGIBLE = 1e-9
_MOST_COMPARED = 200_000


def raised_to_measured(
    rows: pd.DataFrame, usable: Mask, width: float | None, measured: Measured | None
) -> tuple[Floats, ByLength]:
    """Each usable row's weight N/n: the measured over the aged of its site and length class.

    With weights of the user's, N and n are sums of those, and the ratio multiplies them. With fish
    `measured` in a table of lengths, N is theirs, n includes the unchosen, and a weight is at least 1.
    """
    given = rows["weight"].fillna(0) if "weight" in rows else pd.Series(1.0, rows.index)
    fish = pd.DataFrame(
        {"site": rows["site"], "length": rows["length"], "measured": given, "aged": given * usable}
    )
    fish = fish[(rows["length"] > 0) | usable]
    finest = 0.0
    if measured:
        # The rows are among the counted, so they only say how to share out those of no known site.
        fish["measured"] *= _NEGLIGIBLE
        counted = measured.counted.groupby(["site", "length"], dropna=False, as_index=False).sum()
        others = counted.rename(columns={"number": "measured"}).assign(aged=0.0)
        others = pd.concat([others, measured.unchosen.assign(measured=_NEGLIGIBLE)])
        fish = pd.concat([fish, others.set_axis(len(rows) + np.arange(len(others)))])
        finest = float(np.median(np.diff(np.unique(counted["length"]), prepend=0)).round(9))

    def classed(width: float) -> tuple[pd.Series, pd.Series]:
        """Each fish's class, and whether no aged fish stands for it."""
        classes = np.floor(fish["length"] / width + 1e-9)
        aged = fish.groupby(["site", classes])["aged"].transform("sum")
        return classes, aged.fillna(fish.groupby(classes)["aged"].transform("sum")) == 0

    def missed_share(width: float, among: pd.Series | bool = True) -> float:
        return float(np.average(classed(width)[1] & among, weights=fish["measured"]))

    if width is None:
        # Wider where so few were aged that many classes would have none.
        span, width = np.ptp(fish["length"]), max(_usual_width(fish["length"].to_numpy()), finest)
        # A catch's many small fish, below all the aged ones, must not be widened into their class.
        ends = rows["length"][usable].agg(["min", "max"])
        gaps = fish["length"].between(*ends) if measured else True
        while missed_share(width, gaps) > _MISSED_SHARE and span / round_step(1.5 * width) >= _LEAST_CLASSES:
            width = round_step(1.5 * width)
    classes, missed = classed(width)
    in_site = fish.groupby(["site", classes])[["measured", "aged"]].transform("sum")
    # Unaged fish often have no sex. Those with no site are shared out as the others of their length are.
    everywhere, placed = (
        counts.groupby(classes).transform("sum")
        for counts in (fish["measured"], fish["measured"].where(fish["site"].notna()))
    )
    raising = (in_site["measured"] / in_site["aged"] * everywhere / placed)[rows.index[usable]]
    return (raising.clip(lower=1) * given[usable]).to_numpy(float), ByLength(
        width=width,
        missed_share=missed_share(width),
        missed_classes=tuple(np.unique(classes[missed] * width).round(9).tolist()),
        unraised=len(raising) if len(fish) == len(raising) else 0,
    )


def raised_to_catch(table: Table, width: float | None, log: ReadLog) -> tuple[Floats, ByLength]:
    """The weights that a DATRAS file brings."""
    if width not in (None, 1):
        log.note("DATRAS fish are weighted in classes of 1 cm, whatever length class is chosen.")
    represented, share = (table.numbers(name, log) for name in (FISH_REPRESENTED, SHARE_UNREPRESENTED))
    missed = float((represented * share / (1 - share)).sum())
    weights = represented.fillna(1).to_numpy(float)
    return weights, ByLength(
        width=1,
        missed_share=missed / (missed + weights.sum()),
        missed_classes=(),
        unraised=int(represented.isna().sum()),
    )


def is_aged_unevenly(rows: pd.DataFrame, counted: pd.DataFrame | None) -> bool:
    """Whether the chance of being aged depends on length."""
    measured = rows[rows["length"] > 0]
    lengths, aged = measured["length"].to_numpy(), measured["age"].notna().to_numpy()
    if counted is not None:
        numbers = counted.groupby("length")["number"].sum()
        numbers *= min(1, _MOST_COMPARED / numbers.sum())
        others = np.repeat(numbers.index.to_numpy(), numbers.round().astype(int))
        lengths, aged = np.append(lengths[aged], others), np.arange(aged.sum() + len(others)) < aged.sum()
    if min(aged.sum(), (~aged).sum()) < _LEAST_UNAGED:
        return False
    return _share_aged_varies(lengths, aged) or _rare_lengths_aged(lengths, aged)


def _share_aged_varies(lengths: Floats, aged: Mask) -> bool:
    """Whether the share aged varies with length, by a χ² test that gives the tails classes of their own."""
    classes = np.searchsorted(np.quantile(lengths, [0.1, 0.3, 0.7, 0.9]), lengths)
    by_class = pd.Series(aged).groupby(classes).agg(["size", "mean"])
    spread = np.average((by_class["mean"] - aged.mean()) ** 2, weights=by_class["size"])
    p = chdtrc(len(by_class) - 1, len(aged) * spread / aged.var())
    # A few unaged fish cannot move the curve, however they differ.
    return bool(p < 0.01 and math.sqrt(spread) > 0.1 * aged.mean())


def _rare_lengths_aged(lengths: Floats, aged: Mask) -> bool:
    """Whether far fewer length classes lack an aged fish than chance would leave."""
    classes = np.floor(lengths / _usual_width(lengths) + 1e-9)
    by_class = pd.Series(aged).groupby(classes).agg(["size", "any"])
    empty = (1 - aged.mean()) ** by_class["size"]
    return bool(empty.sum() - (~by_class["any"]).sum() > 2.5 * math.sqrt(empty @ (1 - empty)) + 0.5)


def _usual_width(lengths: Floats) -> float:
    """A class width: the power of ten that is a centimetre for most fish, whether in cm or in mm."""
    return 10.0 ** math.ceil(math.log10((np.ptp(lengths) or 1.0) / _MOST_CLASSES))
