"""Condition where real hauls are dealt at random to sites, so that every true ratio is 1.

The published figure takes the same fish as independent.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from analysis.growth.animals import Animals
from analysis.growth.settings import GrowthSettings
from analysis.growth.steps.length_weight import relate_weight_to_length
from analysis.growth.weight_verdicts import CONDITION, report_weights
from analysis.settings import StepOptions
from analysis.work import QUIETLY, Work, generator
from benchmarks.measures import REAL_DATA, Rate
from service.choices import completed_choices
from surveys.options import NamedFile, Source
from surveys.read import read_survey
from surveys.views.growth import WEIGHED

_SURVEYS = {
    "lingcod": ("growth/lingcod.csv", {}),
    "Aleutian Pacific cod": ("agencies/aleutians.rds", {"only": "Pacific cod", "site": None}),
    "BITS 2009 cod": ("datras/BITS_2009.zip", {"only": 126436}),
}
# So many sites, sharing so many of the survey's hauls.
_DEALS = ((2, 400), (8, 400), (3, 30))


def _weighed(name: str, choices: dict[str, object]) -> Animals:
    survey = read_survey(Source(NamedFile(REAL_DATA / name, Path(name).name)))
    animals = WEIGHED(survey, GrowthSettings.parse(completed_choices("growth", survey, choices, guess=True)))
    return replace(animals, rows=animals.rows[animals.rows["haul"] >= 0], grouping="site")


def _judged(animals: Animals) -> tuple[float, float]:
    """The share of the intervals that cover 1, and whether the verdict claims a difference."""
    found = relate_weight_to_length(animals, StepOptions(), QUIETLY)
    table, verdict = found.condition.dropna(), report_weights(found).verdicts.get(CONDITION)
    covers = ((table["ratio_low"] <= 1) & (table["ratio_high"] >= 1)).mean()
    return covers, bool(verdict and ": against the mean" in verdict.sentence)


def _dealt(wording: str, animals: Animals, sites: int, hauls: int, runs: int, work: Work) -> list[Rate]:
    def one_run(run: int, _: Work) -> list[float]:
        chosen = generator(1, "condition", sites, run).choice(animals.rows["haul"].unique(), hauls, False)
        site = animals.rows["haul"].map(pd.Series((np.arange(hauls) % sites).astype(str), chosen))
        dealt = replace(animals, rows=animals.rows.assign(site=site).dropna(subset="site"))
        return [*_judged(dealt), *_judged(dealt.as_simple_sample())]

    covers, differs, plain_covers, plain_differs = np.nanmean(work.map(one_run, range(runs)), axis=0)
    situation = f"{wording}, {hauls} hauls dealt to {sites} sites"
    return [
        Rate("Condition: interval", situation, 0.95, runs, covers, plain_covers),
        Rate("Condition differs", situation, 0.05, runs, differs, plain_differs),
    ]


def condition_rates(effort: float, work: Work) -> list[Rate]:
    runs = max(5, round(200 * effort))
    surveys = {wording: _weighed(*source) for wording, source in _SURVEYS.items()}
    cases = [(wording, animals, *deal) for wording, animals in surveys.items() for deal in _DEALS]
    parts = work.map(lambda case, part: _dealt(*case, runs, part), cases)
    return [rate for part in parts for rate in part]
