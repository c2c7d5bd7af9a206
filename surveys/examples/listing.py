"""The simulated examples by name. An analysis's own example has the analysis's name."""

from collections.abc import Mapping
from typing import Any

from surveys.examples import diurnal, growth, trawl_survey, weights

EXAMPLES = {
    "weights": weights.EXAMPLE,
    "diurnal": diurnal.EXAMPLE,
    "growth": growth.EXAMPLE,
    "trawl": trawl_survey.EXAMPLE,
}


def choices_of(name: str) -> Mapping[str, Mapping[str, Any]]:
    return trawl_survey.CHOICES if name == "trawl" else {name: EXAMPLES[name].choices}
