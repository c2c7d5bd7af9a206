"""The simulated examples by name. An analysis's own example has the analysis's name."""

from surveys.examples import diurnal, growth, trawl_survey, weights

EXAMPLES = {
    "weights": weights.EXAMPLE,
    "diurnal": diurnal.EXAMPLE,
    "growth": growth.EXAMPLE,
    "trawl": trawl_survey.EXAMPLE,
}
