"""A simulated trawling experiment modelled on the design and gamma parameters of Naka et al. (2012)."""

from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.work import generator
from surveys.examples.example import Example


class _Species(NamedTuple):
    """A species to simulate. `trawled` multiplies its weights after 20 passes, and `season` later ones."""

    name: str
    taxon: str
    shape: float
    scale: float
    mean_count: float
    trawled: float = 1.0
    season: float = 1.0
    haul_effect: float = 0.0


_SPECIES = (
    _Species("Lace coral", "Gymnolaemata", 1.313, 24.512, 9, trawled=0.45),
    _Species("Moss animal", "Gymnolaemata", 1.480, 0.439, 4),
    _Species("Feather hydroid", "Hydrozoa", 0.674, 3.712, 4),
    _Species("Tubeworm", "Polychaeta", 2.687, 0.062, 8, trawled=0.65),
    _Species("Saucer scallop", "Bivalvia", 16.855, 0.783, 3),
    _Species("Venus clam", "Bivalvia", 4.320, 0.660, 4, season=0.7),
    _Species("Nerite snail", "Gastropoda", 3.780, 0.496, 3),
    _Species("Conch", "Gastropoda", 5.442, 0.936, 0.08),
    _Species("Sand star", "Asteroidea", 1.603, 0.655, 5),
    _Species("Heart urchin", "Echinoidea", 2.388, 5.049, 25, trawled=0.4, haul_effect=0.4),
    _Species("Hermit crab", "Crustacea", 4.953, 0.479, 4, trawled=1.45),
    _Species("Pebble crab", "Crustacea", 27.462, 0.049, 2),
)
# Plots are the replicates, and three a region would show only the largest effects.
_PLOTS = {"East": range(7, 13), "West": range(1, 7)}
# How much of the effect, on the log scale, each number of passes has and each time keeps.
_DOSE = {0: 0.0, 4: 0.7, 20: 1.0}
_REMAINING = {"Before": 0.0, "Just after": 1.0, "6 months": 0.6, "12 months": 0.25, "18 months": 0.0}


def simulate_trawling() -> pd.DataFrame:
    design = [
        (region, plots[2 * pair + dredge // 2], passes, time)
        for region, plots in _PLOTS.items()
        for time, pair, passes, dredge in product(_REMAINING, range(3), _DOSE, range(4))
    ]
    dredges = pd.DataFrame(design, columns=["Region", "Plot", "Treatment", "Period"])
    dredges.insert(0, "Sample", [f"D{number:03}" for number in range(1, len(dredges) + 1)])
    catches = pd.concat([_catches(dredges, species) for species in _SPECIES])
    return catches.sort_values(["Sample", "Species"], ignore_index=True)


def _catches(dredges: pd.DataFrame, species: _Species) -> pd.DataFrame:
    rng, n = generator(2012, species.name), len(dredges)
    exposure = dredges["Treatment"].map(_DOSE) * dredges["Period"].map(_REMAINING)
    factor = species.trawled**exposure * np.where(dredges["Period"] == "Before", 1, species.season)
    evenness = 0.5 if species.haul_effect else 2
    counts = rng.negative_binomial(evenness, evenness / (evenness + species.mean_count), n)
    weights = rng.gamma(counts * species.shape, species.scale * factor) * rng.lognormal(
        0, species.haul_effect, n
    )
    return dredges.assign(Class=species.taxon, Species=species.name, Count=counts, Weight_g=weights.round(2))


EXAMPLE = Example(
    title="Trawling experiment (simulated)",
    description=(
        "Twelve seabed species dredged in two regions, before and up to 18 months after 0, 4 or 20 passes of "
        "a trawl. Some become lighter and recover, one becomes heavier, and one changes in the controls too."
    ),
    simulate=simulate_trawling,
    choices={
        "weights": {
            "count": "Count",
            "weight": "Weight_g",
            "species": "Species",
            "region": "Region",
            "period": "Period",
            "treatment": "Treatment",
            "taxon": "Class",
            "sample": "Sample",
            "plot": "Plot",
            "only": "Lace coral",
            "in_region": "East",
            "before": ("Before",),
            "after": ("Just after",),
            "treated": ("4", "20"),
            "controls": ("0",),
        }
    },
)
