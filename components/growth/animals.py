"""The animals under the growth curves: how many lie where, and their mean length at each age."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from analysis.growth.animals import POOLED
from analysis.growth.classes import age_classes, class_width
from components import theme
from components.growth.view import MOST_POINTS, GrowthView

# Up to this many, each animal is a dot of its own.
_MOST_SINGLE = 300
_AGE_CLASSES, _LENGTH_CLASSES = 80, 45
_SMALLEST, _LARGEST = 2.5, 17
_FEWEST_FOR_A_MEAN = 3


@dataclass(frozen=True)
class DrawnAnimals:
    """Aged animals as traces. With `apart`, groups that would hide each other at whole ages are nudged."""

    view: GrowthView
    apart: bool

    @cached_property
    def _points(self) -> pd.DataFrame:
        """Of many groups, the animals are drawn as one."""
        points = self.view.fitted.points
        return points if self.view.few or not self.apart else points.assign(site=POOLED)

    @cached_property
    def _crowded(self) -> bool:
        return len(self._points) > _MOST_SINGLE

    @cached_property
    def _offsets(self) -> dict[str, float]:
        places, ages = self.view.places, self._points["age"]
        nudged = self.apart and self.view.grouped and self.view.few and bool((ages % 1 == 0).all())
        reach = min(0.25, 0.06 * len(places), ages.max() / 50) * nudged
        return {POOLED: 0.0} | dict(zip(places, np.linspace(-reach, reach, len(places)), strict=True))

    @cached_property
    def clumps(self) -> pd.DataFrame:
        """Rows of `site`, `age`, `length` and `n` that together hold every animal."""
        points = self._points
        if not self._crowded:
            return points[["site", "age", "length"]].assign(n=1)
        coarser = 1.0
        while True:
            cells = [
                _classes(points[name], most / coarser)
                for name, most in (("age", _AGE_CLASSES), ("length", _LENGTH_CLASSES))
            ]
            groups = points.groupby([points["site"], *cells], sort=False)
            if groups.ngroups <= MOST_POINTS or coarser > _AGE_CLASSES:
                clumps = groups.agg(age=("age", "mean"), length=("length", "mean"), n=("age", "size"))
                return clumps.reset_index(level="site").reset_index(drop=True)
            coarser *= 1.4

    @cached_property
    def means(self) -> pd.DataFrame:
        """Each `site`'s mean `length` and `age` in each age class, weighted as in the fit."""
        points = self._points
        ages = points["age"] // 1 if self.view.design.season else points["age"]
        parts = points[["age", "length"]].mul(points["weight"], axis=0).assign(weight=points["weight"], n=1)
        sums = parts.groupby([points["site"], age_classes(ages, class_width(ages)).rename("class")]).sum()
        means = sums[["age", "length"]].div(sums["weight"], axis=0).assign(n=sums["n"])
        return means[means["n"] >= _FEWEST_FOR_A_MEAN].reset_index(level="site")

    def traces(self, site: str | None = None) -> tuple[theme.Trace, theme.Trace]:
        """The animals, to go under the curves, and the means, to go over them; of one site or of all."""
        clumps, means = (
            rows if site is None else rows[rows["site"] == site] for rows in (self.clumps, self.means)
        )
        hover, marker = "%{y:.4~g} at age %{customdata[0]:.3~g}", dict[str, object]()
        if self._crowded:
            largest = _LARGEST if not self.view.grouped else 0.7 * _LARGEST
            sizes = largest * np.sqrt(clumps["n"] / max(float(self.clumps["n"].quantile(0.995)), 8.0))
            marker = {
                "size": theme.values(sizes.clip(_SMALLEST, 1.5 * largest).round(1)),
                "line": {"width": 0},
                "opacity": 0.33,
            }
        outlined = {
            "symbol": "diamond",
            "size": 7 if self.view.grouped else 9,
            "line": {"color": theme.INK, "width": 1},
        }
        nudges = clumps["site"].map(self._offsets).astype(float)
        return (
            self._dots(clumps, nudges, "%{customdata[1]:,} near " * self._crowded + hover, marker),
            self._dots(means, 0, f"Mean of %{{customdata[1]:,}}: {hover}", {**outlined, "opacity": 1}),
        )

    def _dots(
        self, rows: pd.DataFrame, nudges: pd.Series | float, hover: str, marker: dict[str, object]
    ) -> theme.Trace:
        dots = self.view.dots(rows.assign(x=rows["age"] + nudges), "x", "length", hover, **marker)
        return {**dots, "customdata": theme.values(rows[["age", "n"]].to_numpy(float).round(4))}

    @property
    def caption(self) -> str:
        parts = ["A dot's area shows how many animals are there." * self._crowded]
        if len(self.means):
            weighted = ", weighted as in the fit" * self.view.design.weighted
            parts.append(f"Diamonds are mean lengths at age{weighted}.")
        elif self.view.design.weighted:
            parts.append("Dots stand for unequal numbers of fish.")
        parts.append("Dots are set a little apart by group." * any(self._offsets.values()))
        return " ".join(filter(None, parts))


def _classes(values: pd.Series, most: float) -> pd.Series:
    """Number at most about so many classes, each with as many of the measuring steps as the next."""
    distinct = np.unique(values)
    if len(distinct) <= most:
        return values.rename(None)
    # Otherwise whole centimetres would fall two and three to a class by turns, and look like stripes.
    step = float(np.median(np.diff(distinct)))
    width = step * np.ceil(np.ptp(distinct) / most / step)
    return ((values - distinct[0] + step / 2) // width).rename(None)
