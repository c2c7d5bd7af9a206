"""How a prior is spelled in the settings: a size, and perhaps its SD."""

import math
import re


def checked_prior(texts: tuple[str, ...]) -> tuple[str, ...]:
    """Validate `MEAN`, `MEAN,SD` or `MEAN ± SD`, and spell equal numbers alike."""
    try:
        values = [float(part) for text in texts for part in re.split(r"±|\+/?-", text)]
    except ValueError:
        values = [math.nan]
    if len(values) > 2 or not all(abs(value) < 1e12 for value in values):
        raise ValueError(
            "give a size, or a size and its SD, such as 32.5 or 32.5±3. Measure it as the file "
            "does, and write it with no unit."
        )
    if values and values[0] < 0:
        raise ValueError("a size cannot be negative.")
    if values == [0]:
        raise ValueError("give a size above 0. For a curve that starts at length 0, fix t0 at 0.")
    if len(values) == 2 and values[1] <= 0:
        raise ValueError("the SD must be above 0. For a size that is known closely, give a small one.")
    return tuple(f"{value:.12g}" for value in values)
