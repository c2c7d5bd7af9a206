"""The simulated examples by name."""

from surveys.examples import diurnal, growth, weights

EXAMPLES = {"weights": weights.EXAMPLE, "diurnal": diurnal.EXAMPLE, "growth": growth.EXAMPLE}
