"""What a column of a survey can mean, and the role that this gives it in each analysis.

A data set's mapping is stored under these names, so they must not change.
"""

from collections.abc import Mapping
from dataclasses import dataclass

CATCHES, SPECIMENS, HAULS, DESIGN, TAGS = "Catches", "Specimens", "Hauls", "Before and after", "Tags"


@dataclass(frozen=True)
class Meaning:
    """`roles` names the setting that it fills in each analysis. A `rare` one is folded away until it is used.

    Specimens may have a table of their own, so their species, length and haul are meanings of their own.
    Each names its `counterpart` among the catches. Without an `about`, the setting's description explains it.
    """

    label: str
    group: str
    roles: Mapping[str, str]
    about: str = ""
    rare: bool = False
    counterpart: str | None = None


MEANINGS = {
    "species": Meaning("Species", CATCHES, {"weights": "species", "diurnal": "species"}),
    "count": Meaning(
        "Count", CATCHES, {"weights": "count", "diurnal": "count"}, "The column with the number caught."
    ),
    "weight": Meaning(
        "Catch weight",
        CATCHES,
        {"weights": "weight", "diurnal": "weight"},
        "The column with the total weight of the animals counted.",
    ),
    "length": Meaning(
        "Length", CATCHES, {"diurnal": "length"}, "The column with the length, or the length class."
    ),
    "taxon": Meaning("Taxonomic class", CATCHES, {"weights": "taxon"}, rare=True),
    "specimen_species": Meaning(
        "Specimen's species", SPECIMENS, {"growth": "species"}, counterpart="species"
    ),
    "specimen_length": Meaning("Specimen's length", SPECIMENS, {"growth": "length"}, counterpart="length"),
    "own_weight": Meaning("Animal's own weight", SPECIMENS, {"growth": "weight"}, rare=True),
    "age": Meaning("Age", SPECIMENS, {"growth": "age"}),
    "site": Meaning("Site or group", SPECIMENS, {"growth": "site"}),
    "sex": Meaning("Sex", SPECIMENS, {"growth": "within"}, "The column with each animal's sex."),
    "specimen_year": Meaning("Specimen's year", SPECIMENS, {"growth": "year"}, rare=True, counterpart="year"),
    "specimen_haul": Meaning(
        "Specimen's haul or fish", SPECIMENS, {"growth": "haul"}, rare=True, counterpart="haul"
    ),
    "frequency": Meaning("Frequency", SPECIMENS, {"growth": "frequency"}, rare=True),
    "haul": Meaning("Haul", HAULS, {"diurnal": "haul"}),
    "date": Meaning("Date", HAULS, {"diurnal": "date"}),
    "time": Meaning("Time", HAULS, {"diurnal": "time"}),
    "effort": Meaning("Effort", HAULS, {"diurnal": "effort"}),
    "width": Meaning(
        "Width swept",
        HAULS,
        {"diurnal": "width"},
        "The column with the width that the trawl swept.",
        rare=True,
    ),
    "lon": Meaning("Longitude", HAULS, {"diurnal": "lon"}),
    "lat": Meaning("Latitude", HAULS, {"diurnal": "lat"}),
    "stratum": Meaning("Stratum", HAULS, {"diurnal": "stratum"}),
    "stratum_area": Meaning("Stratum area", HAULS, {"diurnal": "stratum_area"}),
    "depth": Meaning("Depth", HAULS, {"diurnal": "depth"}, rare=True),
    "vessel": Meaning("Vessel", HAULS, {"diurnal": "within"}, rare=True),
    "year": Meaning("Survey year", HAULS, {"diurnal": "year"}, rare=True),
    "season": Meaning("Season", HAULS, {"diurnal": "season"}, rare=True),
    "period": Meaning("Period", DESIGN, {"weights": "period"}),
    "treatment": Meaning("Treatment", DESIGN, {"weights": "treatment"}),
    "region": Meaning("Region", DESIGN, {"weights": "region"}, rare=True),
    "plot": Meaning("Plot", DESIGN, {"weights": "plot"}, rare=True),
    "sample": Meaning("Sample", DESIGN, {"weights": "sample"}, rare=True),
    "released": Meaning("Length at release", TAGS, {"growth": "released"}, rare=True),
    "recaptured": Meaning("Length at recapture", TAGS, {"growth": "recaptured"}, rare=True),
    "at_large": Meaning("Time at large", TAGS, {"growth": "at_large"}, rare=True),
}


def meanings_of(analysis: str) -> dict[str, str]:
    """The name of the meaning behind each of an analysis's roles."""
    return {each.roles[analysis]: name for name, each in MEANINGS.items() if analysis in each.roles}
