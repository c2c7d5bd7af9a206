"""Two solitary corals at six Italian sites, simulated on the design of Pignotti (2013)."""

import numpy as np
import pandas as pd

from analysis.work import generator
from surveys.examples.example import Example

SITES = pd.DataFrame(
    {
        "site": ["Genova", "Calafuria", "Elba", "Palinuro", "Scilla", "Pantelleria"],
        "radiation": [166.95, 170.07, 172.74, 181.48, 187.31, 190.95],
        "temperature": [19.56, 18.02, 18.74, 19.14, 19.54, 19.88],
    }
)
OLDEST = 14
_UNAGED_PER_SITE = 3
_SITE_SD = 0.025

# The thesis gives L∞, k and the first species' numbers by site. The change in ln L∞ per °C is invented.
_SPECIES = {
    "Balanophyllia europaea": (18.16, 0.154, -0.16, (42, 34, 34, 54, 32, 42)),
    "Leptopsammia pruvoti": (10.91, 0.107, 0.0, (30, 30, 30, 30, 30, 29)),
}


def simulate() -> pd.DataFrame:
    """Simulate the corals. Scatter grows with length, and a few at each site are measured but not aged."""
    warmth = SITES["temperature"] - SITES["temperature"].mean()
    samples = []
    for species, (linf, k, per_degree, numbers) in _SPECIES.items():
        for site, degrees, aged in zip(SITES["site"], warmth, numbers, strict=True):
            rng = generator(2013, species, site)
            age = rng.integers(1, OLDEST + 1, aged + _UNAGED_PER_SITE)
            site_linf = linf * np.exp(per_degree * degrees + rng.normal(0, _SITE_SD))
            mean = site_linf * -np.expm1(-k * np.exp(rng.normal(0, _SITE_SD)) * age)
            length = rng.normal(mean, 0.06 * np.sqrt(linf * mean)).round(2)
            known = pd.Series(age, dtype="Int64").where(np.arange(len(age)) < aged)
            samples.append(
                pd.DataFrame({"species": species, "site": site, "age_years": known, "length_mm": length})
            )
    return pd.concat(samples).merge(SITES, on="site")


EXAMPLE = Example(
    title="Corals at six sites (simulated)",
    description="Two solitary corals along the Italian coast, with each site's solar radiation (W/m²) and "
    "sea temperature (°C). One species stays smaller where the sea is warm.",
    simulate=simulate,
    choices={
        "growth": {
            "age": "age_years",
            "length": "length_mm",
            "site": "site",
            "species": "species",
            "only": "Balanophyllia europaea",
            "t0": "0",
        }
    },
)
