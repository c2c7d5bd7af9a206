"""Small surveys, and their overviews by the guessed columns."""

import numpy as np
import pandas as pd

from analysis.diurnal.settings import DiurnalSettings
from analysis.growth.settings import GrowthSettings
from service.choices import completed_choices
from surveys.options import NamedFile, Source
from surveys.overview.summary import overview_of
from surveys.read import read_survey


def trawl_catches(lon=(177, 183), lat=(51, 54), hauls=240):
    """Cod in every haul and skate in every third, over six years. Longitudes are from -180 to 180."""
    rng = np.random.default_rng(1)
    table = pd.DataFrame(
        {
            "haul": np.arange(hauls),
            "year": 2010 + np.arange(hauls) % 6,
            "lon": ((rng.uniform(*lon, hauls) + 180) % 360 - 180).round(3),
            "lat": rng.uniform(*lat, hauls).round(3),
        }
    )
    rows = pd.concat(
        [table.assign(species="cod"), table[::3].assign(species="<b>skate</b>")], ignore_index=True
    )
    count = rng.poisson(6, len(rows)) + 1
    return rows.assign(count=count, weight_kg=rng.gamma(4 * count, 0.2).round(3))


def overview(folder, table, *, hauls=None, species=None, where=()):
    def saved(frame, name):
        frame.to_csv(folder / name, index=False)
        return NamedFile(folder / name, name)

    source = Source(
        file=saved(table, "survey.csv"), hauls=None if hauls is None else saved(hauls, "hauls.csv")
    )
    survey = read_survey(source)
    settings = [
        kind.parse(completed_choices(name, survey, {"where": where}, guess=True))
        for name, kind in (("diurnal", DiurnalSettings), ("growth", GrowthSettings))
    ]
    return overview_of(survey, *settings, species)
