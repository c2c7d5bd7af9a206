"""Animals with a known curve, and a short way to analyse them."""

import numpy as np
import pandas as pd

from analysis.growth.settings import GrowthSettings
from service.analyses.growth import ANALYSIS
from surveys.options import NamedFile, Source
from surveys.read import read_survey
from surveys.survey import Survey
from surveys.table import Table
from tests.support.shared import SHARED


def vbgf(age, linf=50.0, k=0.3, t0=-0.5):
    return linf * -np.expm1(-k * (age - t0))


def fish(n=60, site="A", *, seed=0, sd=2.0, cv=0.0, oldest=12, curve=vbgf, **parameters):
    rng = np.random.default_rng([seed, *site.encode()])
    age = rng.integers(1, oldest + 1, n).astype(float)
    mean = curve(age, **parameters)
    return pd.DataFrame({"site": site, "age": age, "length": rng.normal(mean, sd + cv * mean)})


def tags(n=60, site="A", *, sd=0.5, linf=50.0, k=0.3):
    rng = np.random.default_rng(list(site.encode()))
    released, at_large = rng.uniform(10, 45, n), rng.uniform(0.2, 3, n)
    recaptured = rng.normal(linf - (linf - released) * np.exp(-k * at_large), sd)
    return pd.DataFrame({"site": site, "released": released, "recaptured": recaptured, "at_large": at_large})


def survey_of(*frames):
    frame = pd.concat(frames, ignore_index=True)
    return Survey(table=Table("fish.csv", frame, np.arange(len(frame)) + 2))


def real(name):
    path = SHARED / "data" / "growth" / f"{name}.csv"
    return read_survey(Source(NamedFile(path, path.name)))


def settings_for(survey, **choices):
    """Columns that are named for their role take it."""
    roles = {name: name for name in GrowthSettings.roles() if name in survey.table.columns}
    return GrowthSettings.parse({**roles, "replicas": 199, **choices})


def run(step, *frames, **choices):
    survey = frames[0] if isinstance(frames[0], Survey) else survey_of(*frames)
    settings = settings_for(survey, **choices)
    chosen = next(each for each in ANALYSIS.steps if each.name == step)
    return chosen.run(chosen.tidier(survey, settings), settings)


def fitted(*frames, **choices):
    return run("fits", *frames, **choices).tables["fits"].set_index("site")
