"""Small simulated surveys, saved as files and tidied with their guessed roles."""

import numpy as np
import pandas as pd

from components.catalogue import analysis_named
from surveys.mapping.guess import guess_roles
from tests.surveys.files import read


def tidied(folder, name, content, hauls=None, as_written=(), **choices):
    text = content.to_csv(index=False) if isinstance(content, pd.DataFrame) else content
    survey, analysis = read(folder, text, hauls=hauls, as_written=as_written), analysis_named(name)
    return analysis.steps[0].tidier(survey, analysis.settings.parse(guess_roles(survey, name) | choices))


def guessed(folder, name, frame):
    return guess_roles(read(folder, frame.to_csv(index=False)), name)


def noted(data, words):
    return any(words in note for note in data.notes)


def fish(n=120, seed=0, oldest=8, scatter=0.07):
    """Aged fish that grow to 60 cm."""
    rng = np.random.default_rng(seed)
    age = rng.integers(1, oldest + 1, n)
    length = 60 * (1 - np.exp(-0.3 * age)) * rng.lognormal(0, scatter, n)
    return pd.DataFrame({"age": age, "length": length.round(1)})


def tows(n=60, seed=0, hours=(0, 24)):
    """Six hauls a day on the Greenwich meridian, half of them in the next year."""
    rng = np.random.default_rng(seed)
    days = np.arange(n) // 6 + 365 * (np.arange(n) >= n / 2)
    minutes = (1440 * days + 60 * rng.uniform(*hours, n)).round()
    start = pd.Timestamp("2021-04-13") + pd.to_timedelta(minutes, unit="min")
    return pd.DataFrame(
        {"haul": np.arange(n) + 1, "datetime": start, "lon": 0.1, "count": rng.poisson(12, n) + 1}
    )


def length_rows(seed=0):
    """A row for each length in each tow, with the tow's totals repeated; and the tows."""
    rng, hauls = np.random.default_rng(seed), tows(seed=seed)
    hauls["weight"] = (hauls["count"] * rng.gamma(20, 0.02, len(hauls))).round(2)
    each = hauls.loc[hauls.index.repeat(hauls["count"])].assign(length=lambda f: rng.integers(20, 30, len(f)))
    return each.groupby(list(each.columns)).size().reset_index(name="at_size"), hauls
