"""The variance functions: the residual SD is σ·g(μ), for fitted length μ.

The search sees μ and ln|μ| standardised, and g with a geometric mean of 1. That leaves the likelihood
as it is, but frees the search from the unit of length and from σ.
"""

import numpy as np

from analysis.arrays import Floats

# Beyond this many e-folds for each SD of ln|μ|, constant plus power is a step that picks out a few animals.
POWER_LIMIT = 12.0


def starting_values(names: tuple[str, ...]) -> list[float]:
    """The search's first values for the named functions, at which the SD is constant."""
    return [value for name in names for value in ((0.5, 0.0) if name == "constpower" else (0.0,))]


class VarianceFunction:
    """A product of the named functions, at the fitted lengths of cells of the given sizes.

    For constant plus power, which comes first, the search's two values are u and v: the constant is
    sinh²u, which can reach 0, and the power is a sine of v, which stays within POWER_LIMIT.
    """

    def __init__(self, names: tuple[str, ...], fitted: Floats, size: Floats) -> None:
        self.names = names
        self.share = size / size.sum()
        self.centres, self.spreads, self.scores = [], [], []
        for name in names:
            value = fitted if name == "exp" else np.log(np.abs(fitted))
            centre = self.share @ value
            spread = np.sqrt(self.share @ (value - centre) ** 2)
            self.centres.append(centre)
            self.spreads.append(spread)
            self.scores.append((value - centre) / spread)

    def log_g(self, values: Floats) -> tuple[Floats, Floats]:
        """Evaluate ln g, shaped (row of `values`, cell), and its derivatives, shaped (row, value, cell)."""
        log_g = np.zeros((len(values), len(self.share)))
        slopes = np.empty((*values.shape, len(self.share)))
        for name, score in zip(self.names, self.scores, strict=True):
            if name == "constpower":
                u, angle = values[:, :1], values[:, 1:2] / POWER_LIMIT
                powered = np.exp(POWER_LIMIT * np.sin(angle) * score)
                g = np.sinh(u) ** 2 + powered
                log_g += np.log(g)
                slopes[:, 0], slopes[:, 1] = np.sinh(2 * u) / g, np.cos(angle) * score * powered / g
            else:
                position = self._position(name)
                log_g += values[:, position, None] * score
                slopes[:, position] = score
        return log_g - (log_g @ self.share)[:, None], slopes - (slopes @ self.share)[..., None]

    def at_limit(self, values: Floats) -> bool:
        """Whether the power in constant plus power has run to POWER_LIMIT."""
        return "constpower" in self.names and abs(np.sin(values[1] / POWER_LIMIT)) > 0.99

    def published(self, values: Floats) -> tuple[dict[str, float], float]:
        """Convert the search's values to nlme's parameters; also return the geometric mean of their g."""
        parameters, log_mean = {}, 0.0
        for name, centre, spread, score in zip(
            self.names, self.centres, self.spreads, self.scores, strict=True
        ):
            if name == "constpower":
                constant, power = np.sinh(values[0]) ** 2, POWER_LIMIT * np.sin(values[1] / POWER_LIMIT)
                log_mean += self.share @ np.log(constant + np.exp(power * score))
                parameters["constpower_constant"] = float(constant * np.exp(power / spread * centre))
            else:
                power = values[self._position(name)]
            parameters[name] = float(power / spread)
            log_mean += power / spread * centre
        return parameters, float(np.exp(log_mean))

    def _position(self, name: str) -> int:
        return self.names.index(name) + ("constpower" in self.names)
