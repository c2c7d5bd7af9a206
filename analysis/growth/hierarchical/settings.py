"""How a hierarchical model is spelled in the settings: its parameters, covariates and variance functions."""

import math

from analysis.errors import InputError

FORM_PARAMETERS = {
    "standard": ("linf", "k"),
    "log": ("linf", "logk"),
    "omega": ("omega", "k"),
    "c": ("linf", "c"),
}
PARAMETERS = ("linf", "k", "logk", "omega", "c", "t0")
VARIANCE_FUNCTIONS = {"constpower": "constant plus power", "power": "power", "exp": "exponential"}


def column_and_centre(text: str) -> tuple[str, float | None]:
    """Split `COLUMN@CENTRE`. An @ that no number follows is part of the column's name."""
    column, _, tail = text.rpartition("@")
    try:
        centre = float(tail)
    except ValueError:
        return text.strip(), None
    return (column.strip(), centre) if column and math.isfinite(centre) else (text.strip(), None)


def covariate_centres(site_covariate: tuple[str, ...], covariate: tuple[str, ...]) -> dict[str, float | None]:
    """Map each column that these two settings name to the first centre given for it, if any."""
    named = [*site_covariate, *(text.partition("=")[2] for text in covariate)]
    centres: dict[str, float | None] = {}
    for column, centre in map(column_and_centre, named):
        if centres.get(column) is None:
            centres[column] = centre
    return centres


def _parameter(text: str) -> str:
    name = text.strip().lower()
    if name not in PARAMETERS:
        raise InputError(f"The curve has no parameter “{text}”. Choose from {', '.join(PARAMETERS)}.")
    return name


def checked_random(names: tuple[str, ...]) -> tuple[str, ...]:
    """Validate the names of random parameters, and drop repeats."""
    return tuple(dict.fromkeys(map(_parameter, names)))


def checked_covariates(texts: tuple[str, ...]) -> tuple[str, ...]:
    """Validate covariates written as `PARAMETER=COLUMN`, and drop repeats."""
    spelled = []
    for text in texts:
        parameter, _, column = text.partition("=")
        if not column.strip():
            raise InputError(
                f"The covariate “{text}” needs a parameter and a column, such as linf=temperature, "
                "or linf=temperature@18 to centre it at 18."
            )
        spelled.append(f"{_parameter(parameter)}={column.strip()}")
    return tuple(dict.fromkeys(spelled))


def checked_variance(texts: tuple[str, ...]) -> tuple[str, ...]:
    """Validate the names of one or two variance functions, and put them in a fixed order."""
    names = [text.lower() for text in texts]
    for name in names:
        if name not in VARIANCE_FUNCTIONS:
            raise InputError(f"There is no variance function “{name}”. Choose power, exp or constpower.")
    if len(names) > 2 or len(set(names)) < len(names):
        raise InputError("Choose one variance function, or two different ones to multiply.")
    return tuple(name for name in VARIANCE_FUNCTIONS if name in names)
