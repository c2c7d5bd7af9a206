"""The von Bertalanffy curve and its gradient in each parameterisation.

The last axis of `values` holds the form's two parameters, then t0 if it is free.
"""

import numpy as np

from analysis.arrays import Floats


def from_standard(form: str, linf: float, k: float) -> tuple[float, float]:
    """Convert L∞ and k to the form's two parameters."""
    log_k = float(np.log(k))
    return {"standard": (linf, k), "log": (linf, log_k), "omega": (linf * k, k), "c": (linf, linf * log_k)}[
        form
    ]


def to_standard(form: str, values: Floats) -> tuple[Floats, Floats, Floats]:
    """Convert the form's parameters, shaped (..., parameter), to L∞, k and t0, each shaped (...)."""
    first, second = values[..., 0], values[..., 1]
    t0 = values[..., 2] if values.shape[-1] > 2 else np.zeros_like(first)
    if form == "omega":
        return first / second, second, t0
    if form == "standard":
        return first, second, t0
    return first, np.exp(second / first if form == "c" else second), t0


def length_at(form: str, values: Floats, age: Floats) -> Floats:
    """L∞(1 − exp(−k(age − t0))). `age` broadcasts against the leading axes of `values`."""
    linf, k, t0 = to_standard(form, values)
    return -linf * np.expm1(-k * (age - t0))


def gradient_at(form: str, values: Floats, age: Floats) -> Floats:
    """The derivatives of `length_at` in the form's parameters, shaped (..., parameter)."""
    linf, k, t0 = to_standard(form, values)
    by_linf = -np.expm1(-k * (age - t0))
    remaining = linf * np.exp(-k * (age - t0))
    by_k = remaining * (age - t0)
    if form == "standard":
        columns = [by_linf, by_k]
    elif form == "log":
        columns = [by_linf, by_k * k]
    elif form == "omega":
        columns = [by_linf / k, by_k - by_linf * linf / k]
    else:
        columns = [by_linf - by_k * k * values[..., 1] / linf**2, by_k * k / linf]
    return np.stack([*columns, -remaining * k][: values.shape[-1]], axis=-1)
