"""What the figures and tables of one fitted model share."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.growth.hierarchical.fit import HierarchicalFit
from analysis.growth.hierarchical.model import HierarchicalModel
from analysis.growth.hierarchical.residuals import standardised
from components.group_colours import GroupKey
from components.growth.view import Labels, thinned, thinning_note


@dataclass(frozen=True)
class ModelView(Labels):
    """A fit, with its labels, colours and the animals to draw.

    `all_sites` and the name of their `column` fix each site's colour.
    """

    fit: HierarchicalFit
    all_sites: tuple[str, ...]
    column: str

    @property
    def model(self) -> HierarchicalModel:
        return self.fit.model

    @cached_property
    def key(self) -> GroupKey:
        return GroupKey(self.fit.data.sites, self.all_sites, self.column)

    def by_site(self, values: Floats) -> dict[str, Floats]:
        """Split an array that has an entry an animal."""
        data = self.fit.data
        return dict(zip(data.sites, np.split(values, np.flatnonzero(np.diff(data.site)) + 1), strict=True))

    @cached_property
    def points(self) -> pd.DataFrame:
        """The animals that are drawn: `site`, `level`, `age`, `length`, `fitted` and `residual`."""
        fit, data = self.fit, self.fit.data
        columns = {"age": data.age, "length": data.length, "fitted": fit.cell_fitted[data.cell]}
        site, level = pd.Index(data.sites)[data.site], fit.levels.of_cell[data.cell]
        return thinned(pd.DataFrame({"site": site, "level": level, **columns, "residual": standardised(fit)}))

    @property
    def thinning(self) -> str:
        return thinning_note(len(self.fit.data), len(self.points))
