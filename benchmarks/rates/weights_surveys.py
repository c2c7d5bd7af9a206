"""Placebos and planted effects for the weights analysis, on real surveys."""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import cache
from itertools import combinations, pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from analysis.weights.catches import Catches
from analysis.weights.findings import CaseFindings, describe, with_tests
from analysis.weights.gamma import fit_gamma
from analysis.weights.haul_effect import fit_haul_model
from analysis.weights.options import RecoveryOptions, SimulationOptions
from analysis.weights.samples import SampleTotals
from analysis.weights.settings import WeightsSettings
from analysis.weights.steps.recovery import follow_recovery
from analysis.weights.wording.verdicts import claims_change
from analysis.work import QUIETLY, generator
from benchmarks.measures import REAL_DATA, Rate
from service.analyses.weights import CATCHES
from surveys.survey import Survey
from surveys.table import Table

LEVEL = 0.1
_DEALS = 20
_DROP = 0.6
_CONTROLS = {"treatment": "STRAT", "treated": "463..465", "controls": "others"}
# The shelf's strata, from Cape Breton to the Bay of Fundy, cut into eight neighbouring blocks.
_AREAS = list(pairwise((440, 446, 453, 460, 463, 470, 480, 490, 496)))
_CLOSURES = 4
_DESIGNS = {
    "with controls": {"treatment": "CLOSED", "treated": "yes", "controls": "no"},
    "the area alone": {"treatment": "CLOSED", "treated": "yes"},
    "the rest of the shelf, no controls": {"treatment": "CLOSED", "treated": "no"},
}
_INDIVIDUALS = """
load(commandArgs(TRUE)[1]); survey <- ecosystemsurvey_example[[1]]
fish <- merge(as.data.frame(survey$individual), as.data.frame(survey$catchsample))
fish <- subset(fish, individualweight > 0)
fish <- transform(fish, species = commonname, haul = paste(platform, serialnumber))
write.csv(fish[c("species", "haul", "individualweight")], commandArgs(TRUE)[2], row.names = FALSE)
"""

Split = tuple[list[int], list[int]]


def survey_rates(effort: float) -> list[Rate]:
    """The rows on real data. Each run is one species in one split of the years."""
    if not REAL_DATA.is_dir():
        print(f"Weights: the rows on real surveys are left out, as {REAL_DATA} is absent.", file=sys.stderr)
        return []
    deals, draws = max(2, round(_DEALS * effort)), max(1, round(_CLOSURES * effort))
    return [
        *_whole_kilograms(deals),
        *_planted(deals),
        *_closures(draws),
        *_recoveries(draws),
        *_individuals(),
    ]


def _whole_kilograms(deals: int) -> Iterator[Rate]:
    catches = pd.read_csv(REAL_DATA / "weights" / "scotian-closure.csv")
    early = range(1982, 1987)
    threes = [(list(three), sorted(set(early) - set(three))) for three in combinations(early, 3)]
    tens = _dealt(range(1982, 1994), deals)
    for title, splits in (
        ("Scotian 1982-86, three years against two", threes),
        ("Scotian, ten years dealt", tens),
    ):
        yield _alarms(title, [found for split in splits for found in _findings(catches, split)])
        dropped = [found for split in splits for found in _findings(_lighter(catches, split), split)]
        yield _detections(title, dropped)
    netted = [found for split in tens for found in _findings(catches, split, **_CONTROLS) if found.net]
    yield _alarms("Scotian, ten years dealt, with controls", netted)


def _planted(deals: int) -> Iterator[Rate]:
    """From 1995 the survey weighed to the gram, so an effect can be planted before rounding."""
    catches, splits = shelf().query("460 <= STRAT <= 466"), _dealt(range(1996, 2018), deals)
    changed, dropped = [], []
    for split in splits:
        old_scale = catches["TOTWGT"].mask(catches["YEAR"].isin(split[0]), catches["TOTWGT"].round())
        changed += _findings(catches.assign(TOTWGT=old_scale), split)
        dropped += _findings(_lighter(catches, split).round({"TOTWGT": 0}), split)
    yield _alarms("Scotian 1996-2017, ten years dealt; whole kg before, grams after", changed)
    title = "Scotian 1996-2017, ten years dealt; 40% drop, then whole kg"
    yield _detections(title, dropped)
    ratios = [found.headline_ratio for found in dropped]
    covered = [ratio.low <= _DROP <= ratio.high for ratio in ratios]
    yield Rate("Interval beside the verdict", title, 0.95, len(covered), float(np.mean(covered)))


def _closures(draws: int) -> Iterator[Rate]:
    """Closures that never happened, each in a real block of strata and a real year, from 1996 to 2020."""
    for title, sides in (("3 to 8 years a side", range(3, 9)), ("10 or 12 years a side", (10, 12))):
        runs = pd.DataFrame(
            outcome
            for years in sides
            for rows, split in _invented(years, draws)
            for outcome in _closure(rows, split)
        )
        for design, own in runs.groupby("design", sort=False):
            yield from _closure_rates(f"Scotian closures invented, {title}; {design}", own)


def _recoveries(draws: int) -> Iterator[Rate]:
    """Each of the five years after an invented closure should show no gap beyond an ordinary year's."""
    tables = []
    for rows, split in _invented(5, draws):
        tidy, settings = _tidy(rows, split, **_DESIGNS["with controls"])
        for species in tidy.names["species"]:
            if recovery := follow_recovery(tidy, RecoveryOptions.of(settings, only=species), QUIETLY):
                tables += [point for point in recovery.points if point.across == "period"]
    points = pd.DataFrame(tables).dropna(subset="typical_ratio_low")
    for group, name in (("net", "with controls"), ("treated", "the area alone")):
        own = points[points["group"] == group]
        covered = (own["typical_ratio_low"] <= 1) & (own["typical_ratio_high"] >= 1)
        situation = f"Scotian closures invented, 5 years a side; {name}"
        yield Rate("Interval for one year of a recovery", situation, 0.95, len(own), float(covered.mean()))


def _invented(years: int, draws: int) -> Iterator[tuple[pd.DataFrame, Split]]:
    """Close each area in `draws` random years, of those with so many `years` of surveys on each side."""
    catches = shelf()
    for low, high in _AREAS:
        rows = catches.assign(CLOSED=np.where(catches["STRAT"].between(low, high - 1), "yes", "no"))
        for year in generator(1, "closure", low, years).permutation(range(1996 + years, 2022 - years))[
            :draws
        ]:
            yield rows, (list(range(year - years, year)), list(range(year, year + years)))


def _closure(rows: pd.DataFrame, split: Split) -> Iterator[dict[str, object]]:
    """What each design says of each species: as it is, and with the treated animals halved afterwards."""
    for name, design in _DESIGNS.items():
        halved = (rows["CLOSED"] == design["treated"]) & rows["YEAR"].isin(split[1])
        lighter, settings = _tidy(rows.assign(TOTWGT=rows["TOTWGT"] / (1 + halved)), split, **design)
        options = SimulationOptions.of(settings)
        for case, planted in zip(
            _tidy(rows, split, **design)[0].cases(options), lighter.cases(options), strict=True
        ):
            found, drop = describe(case, options), describe(planted, options)
            if not found.replication.years or found.net != settings.controlled:
                continue
            yield {
                "design": name,
                "alarm": claims_change(found, options),
                "independent": found.replication.years.ratio.p < LEVEL,
                "firm": claims_change(found, options) and not found.replication.may_be_drift(LEVEL),
                "found": claims_change(drop, options) and drop.headline_ratio.value < 1,
                "covered": drop.headline_ratio.low <= 0.5 <= drop.headline_ratio.high,
            }


def _closure_rates(situation: str, runs: pd.DataFrame) -> Iterator[Rate]:
    def rate(procedure: str, nominal: float, column: str) -> Rate:
        return Rate(procedure, situation, nominal, len(runs), float(runs[column].mean()))

    yield rate("Headline: weights changed", LEVEL, "alarm")
    if runs["firm"].sum() < runs["alarm"].sum():
        yield rate("The same, with no doubt about a drift", LEVEL, "firm")
    yield rate("`p_years`, which takes years as independent", LEVEL, "independent")
    yield rate("A planted halving is found (at least)", 0.6, "found")
    yield rate("Interval beside the verdict", 0.95, "covered")


@cache
def shelf() -> pd.DataFrame:
    """The weighed catches of the valid sets in strata 440 to 495, which the survey covers every summer."""
    catches = pd.read_csv(REAL_DATA / "hauls" / "scotian-catch.csv").rename(columns={"SPEC": "COMM"})
    sets = pd.read_csv(REAL_DATA / "hauls" / "scotian-sets.csv", dtype={"STRAT": str})
    sets = sets.query("TYPE == 1 and '440' <= STRAT <= '495'").astype({"STRAT": int})
    catches = catches[catches["TOTWGT"] > 0].merge(sets[["MISSION", "SETNO", "STRAT"]])
    return catches.assign(YEAR=catches["MISSION"].str[3:7].astype(int))


def _individuals() -> Iterator[Rate]:
    """Individual weights are summed by haul, and their CV is then estimated from the sums alone."""
    if not shutil.which("Rscript"):
        print("Weights: the row on individual weights is left out, as R is absent.", file=sys.stderr)
        return
    with tempfile.TemporaryDirectory() as folder:
        source, path = REAL_DATA / "agencies" / "barents-ecosystem.rda", Path(folder) / "individuals.csv"
        subprocess.run(
            ["Rscript", "-e", " ; ".join(_INDIVIDUALS.strip().splitlines()), source, path], check=True
        )
        individuals = pd.read_csv(path)
    ratios = []
    for _, fish in individuals.groupby("species"):
        weights, hauls = fish["individualweight"], fish.groupby("haul")["individualweight"]
        samples = SampleTotals.of(hauls.size(), hauls.sum())
        if len(samples) >= 25 and (model := fit_haul_model(samples)) and (fit := fit_gamma(samples)):
            ratios.append(np.array([model.cv_individual, fit.shape**-0.5]) * weights.mean() / weights.std())
    ours, published = np.mean(np.abs(np.log(ratios)) < np.log(1.5), axis=0)
    procedure = "CV of individuals within a factor of 1.5 (at least)"
    yield Rate(procedure, f"Barents, {len(ratios)} species", round(35 / 44, 3), len(ratios), ours, published)


def _dealt(years: range, deals: int) -> list[Split]:
    hands = (generator(1, "years", deal).permutation(years).tolist() for deal in range(deals))
    return [(hand[:5], hand[5:10]) for hand in hands]


def _lighter(catches: pd.DataFrame, split: Split) -> pd.DataFrame:
    return catches.assign(TOTWGT=catches["TOTWGT"] * np.where(catches["YEAR"].isin(split[1]), _DROP, 1))


def _tidy(catches: pd.DataFrame, split: Split, **design: str) -> tuple[Catches, WeightsSettings]:
    rows = catches[catches["YEAR"].isin([*split[0], *split[1]])]
    roles = {"count": "TOTNO", "weight": "TOTWGT", "species": "COMM", "period": "YEAR"}
    settings = WeightsSettings.parse({**roles, **design, "before": split[0], "after": split[1], "sets": 99})
    return CATCHES(survey_from(rows), settings), settings


def survey_from(rows: pd.DataFrame) -> Survey:
    cells = rows.astype(str).fillna("").reset_index(drop=True)
    return Survey(table=Table("survey", cells, np.arange(len(rows)) + 2))


def _findings(catches: pd.DataFrame, split: Split, **design: str) -> list[CaseFindings]:
    tidy, settings = _tidy(catches, split, **design)
    options = SimulationOptions.of(settings)
    cases = tidy.cases(options)
    tested = (with_tests(case, describe(case, options), options, QUIETLY) for case in cases)
    return [found for found in tested if found.effect]


def _alarms(situation: str, findings: list[CaseFindings]) -> Rate:
    """Beside it, the paper's effect test on the same cases."""
    alarms = np.mean([found.headline_ratio.p < LEVEL for found in findings])
    published = np.mean([found.p_effect_published < LEVEL for found in findings])
    return Rate(
        "Verdict with years as replicates", situation, LEVEL, len(findings), float(alarms), float(published)
    )


def _detections(situation: str, findings: list[CaseFindings]) -> Rate:
    seen = np.mean([found.p_verdict < LEVEL and found.headline_ratio.value < 1 for found in findings])
    return Rate("A planted 40% drop is found (at least)", situation, 0.6, len(findings), float(seen))
