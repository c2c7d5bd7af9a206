"""A change of species: its time beside ten times as many rows of other species, over its time as it is.

python -m benchmarks.change_of_species

The survey is simulated, in four files. Each time runs from the read survey to the headline.
"""

import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from components.catalogue import NAMES, analysis_named
from service.choices import completed_choices
from surveys.options import NamedFile, Source
from surveys.read import read_survey
from surveys.survey import Survey

_HAULS, _FEW, _TIMED = 4000, 20, 5
_GIVEN = {
    "weights": {"period": "year", "before": ["2020"], "after": ["2021"]},
    "diurnal": {"clock": "utc", "lengths": "0..29"},
    "growth": {},
}


def simulated(species: int, folder: Path) -> Survey:
    """The first species have the same rows, however many follow."""
    haul = np.arange(_HAULS)
    start = pd.Timestamp("2020-01-01") + pd.to_timedelta(haul * 260, unit="min")
    tables: dict[str, list[pd.DataFrame]] = {"catches": [], "lengths": [], "aged": []}
    for number in range(species):
        rng = np.random.default_rng(number)
        fish = pd.DataFrame({"haul": haul.repeat(rng.poisson(rng.gamma(0.5, 12, _HAULS)))})
        fish = fish.assign(species=f"Species {number}", age=np.minimum(rng.geometric(0.3, len(fish)), 12))
        fish["length_cm"] = (60 * -np.expm1(-0.3 * fish["age"]) * rng.lognormal(0, 0.1, len(fish))).round()
        grams = (0.02 * fish["length_cm"] ** 3).groupby([fish["haul"], fish["species"]])
        tables["catches"].append(
            pd.DataFrame({"count": 2 * grams.size(), "weight_g": grams.sum()}).reset_index()
        )
        tables["lengths"].append(
            fish.groupby(["haul", "species", "length_cm"]).size().reset_index(name="freq")
        )
        tables["aged"].append(fish.groupby("length_cm").head(50))
    tables["hauls"] = [pd.DataFrame({"haul": haul, "year": start.year, "datetime": start, "lon": 2.5})]
    for name, frames in tables.items():
        pd.concat(frames).to_csv(folder / name, index=False)
    first, *others = (NamedFile(folder / name, name) for name in tables)
    return read_survey(Source(first, others=tuple(others)))


def seconds(survey: Survey, name: str, species: int) -> float:
    analysis, started = analysis_named(name), time.process_time()
    given = {**_GIVEN[name], "only": f"Species {species}"}
    settings, step = (
        analysis.settings.parse(completed_choices(name, survey, given, guess=True)),
        analysis.steps[0],
    )
    analysis.reading(survey, settings, [step]).then(step.run(step.tidier(survey, settings), settings))
    return time.process_time() - started


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        surveys = [simulated(species, Path(folder)) for species in (_FEW + 1, 10 * _FEW + 1)]
    print("| analysis | first species, s | a change, s | with ten times the others | ratio (target 1) |")
    print("|---" * 5 + "|")
    for name in NAMES:
        few, many = ([seconds(survey, name, species) for species in range(1 + _TIMED)] for survey in surveys)
        usual, large = np.median(few[1:]), np.median(many[1:])
        print(f"| {name} | {many[0]:.2f} | {usual:.3f} | {large:.3f} | {large / usual:.2f} |")


if __name__ == "__main__":
    main()
