"""The day and night answers that rest on the survey's design: on real catches, and on a stratified survey."""

import math
import sys
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from analysis.diurnal.catch_ratio import log_catch_ratio
from analysis.diurnal.catches import HaulCatches
from analysis.diurnal.estimability import fit_or_obstacle
from analysis.diurnal.fit import SIGNIFICANCE, DiurnalFit
from analysis.diurnal.hauls import TidyHauls
from analysis.diurnal.lengths import LengthGroup, length_groups
from analysis.diurnal.search import search
from analysis.diurnal.settings import DiurnalSettings
from analysis.diurnal.shapes import Shape
from analysis.diurnal.thinning import fit_thinned, shared_days_p
from analysis.diurnal.years import compare_years, fit_years
from analysis.diurnal.zeros import apply_zero_strategy
from analysis.work import generator
from benchmarks.diurnal_surveys import FREE_BETA, StratifiedSurvey, with_counts
from benchmarks.measures import REAL_DATA, Rate
from service.analyses.diurnal import ONE_SPECIES, YEARS
from service.choices import completed_choices
from surveys.options import NamedFile, Source
from surveys.read import read_survey
from surveys.survey import Survey
from surveys.table import Table

INDEX_SETTINGS = DiurnalSettings(
    count="n", date=("when",), clock="solar", effort="miles", stratum="stratum", stratum_area="area"
)
STRATIFIED = {
    "6 years, 20 strata of 6 hauls, CV 1": StratifiedSurvey(),
    "the same with CV 2": StratifiedSurvey(cv=2),
    "the same with CV 1, and ratios from 1 to 8": StratifiedSurvey(ratios=(1, 8, 2, 5, 1.5, 3)),
}
# Species code, name and the ratio planted.
_PLANTED = (("11", "haddock", 3), ("10", "cod", 3), ("320", "sea raven", 3), ("300", "sculpin", 0.1))
_SCOTIAN = {"clock": "America/Halifax", "where": "TYPE=1", "years": "2001..2020"}


def _read(path: str, hauls: str | None = None) -> Survey:
    file, haul_file = (NamedFile(REAL_DATA / name, name) for name in (path, hauls or path))
    return read_survey(Source(file, hauls=haul_file if hauls else None, guessing=False))


def _tidied(survey: Survey, **given: str) -> TidyHauls:
    return ONE_SPECIES(survey, DiurnalSettings.parse(completed_choices("diurnal", survey, given, guess=True)))


def _catches(data: TidyHauls, group: LengthGroup | None = None) -> HaulCatches:
    return HaulCatches.of(data.hauls, data.counts(group or LengthGroup()))


def _claims_cycle(catches: HaulCatches) -> bool:
    fit = fit_or_obstacle(catches, "e", FREE_BETA)
    return isinstance(fit, DiurnalFit) and fit.is_clear


def ship_placebo(survey: Survey, code: str, name: str, runs: int) -> Rate:
    """Each haul takes the catch of one of its four nearest other daytime hauls. Published ignores ships."""
    claimed = []
    for within in ("Ship", ""):
        data = _tidied(survey, only=code, seasons="1", within=within)
        catches, rng = _catches(data), generator(1, "ships", code)
        lon, lat = data.hauls[["lon", "lat"]].to_numpy()[catches.rows].T
        apart = np.hypot((lon - lon[:, None]) * np.cos(np.radians(lat.mean())), lat - lat[:, None])
        apart[:, catches.night] = np.inf
        np.fill_diagonal(apart, np.inf)
        nearest, rows = apart.argsort(axis=1)[:, :4], np.arange(len(catches))
        donors = (nearest[rows, rng.integers(4, size=len(rows))] for _ in range(runs))
        placebos = (with_counts(replace(catches, effort=catches.effort[i]), catches.count[i]) for i in donors)
        claimed.append(float(np.mean([_claims_cycle(one) for one in placebos])))
    return Rate("A cycle is claimed, in the ship placebo", f"NS-IBTS 1991 {name}", 0.05, runs, *claimed)


def planted(
    groups: list[HaulCatches], ratio: float, dawn: float, rng: np.random.Generator, night_tow: float = 1
) -> list[HaulCatches]:
    """Shuffle hauls within days, alike in every group, then thin them by a known curve and shorter tows."""
    first, shape = groups[0], Shape("logistic", dawn)
    order = np.lexsort((rng.random(len(first)), first.day))
    share, tow = ratio ** shape.g(shape.axis(first)), np.where(first.night, night_tow, 1)
    return [
        with_counts(
            replace(one, effort=one.effort[order] * tow),
            rng.binomial(np.rint(one.count[order]).astype(int), tow * share / share.max()).astype(float),
        )
        for one in groups
    ]


def planted_ratio(catches: HaulCatches, name: str, ratio: float, night_tow: float, runs: int) -> Rate:
    """Published is the interval of the paper's ratio. The situation ends with both medians."""
    rng, found = generator(1, "ratio", name, night_tow), []
    for _ in range(runs):
        (thinned,) = planted([catches], ratio, 5, rng, night_tow)
        fit = fit_or_obstacle(thinned, "e", FREE_BETA)
        if isinstance(fit, DiurnalFit) and (ours := log_catch_ratio(thinned, fit)):
            found.append([(one.value, *one.interval) for one in (ours, fit.contrast)])
    values, lows, highs = np.exp(found).transpose(2, 0, 1)
    covered, medians = ((lows < ratio) & (ratio < highs)).sum(axis=0) / runs, np.median(values, axis=0)
    tows = ", night tows half as long" if night_tow < 1 else ""
    situation = (
        f"Scotian {name} (in {np.mean(catches.count > 0):.0%} of hauls){tows}: {ratio:g} planted, "
        f"median {medians[0]:.3g} (published {medians[1]:.3g})"
    )
    return Rate("95% interval for the catch ratio, dawn estimated", situation, 0.95, runs, *covered)


def false_years(catches: HaulCatches, name: str, dawn: float, runs: int) -> Rate:
    rng, p = generator(1, "years", name), []
    for _ in range(runs):
        (thinned,) = planted([catches], 4, dawn, rng)
        test = compare_years(thinned, fit_years(thinned, "e", FREE_BETA))
        p.append((test.p, test.p_published))
    rates = np.mean(np.array(p) < SIGNIFICANCE, axis=0)
    return Rate("“Differs between years”, one ratio of 4 planted", name, 0.05, runs, *rates)


def groups_p(groups: list[HaulCatches]) -> float:
    shape = search([apply_zero_strategy(one, "e") for one in groups], FREE_BETA).shape
    return shared_days_p([fit for one in groups if (fit := fit_thinned(one, shape))])


def false_groups(data: TidyHauls, runs: int) -> Rate:
    groups, rng = [_catches(data, group) for group in length_groups(data.lengths, ())], generator(1, "groups")
    rate = float(np.mean([groups_p(planted(groups, 4, 7.34, rng)) < SIGNIFICANCE for _ in range(runs)]))
    situation = f"Barents haddock, {len(groups)} groups (the real catches give p = {groups_p(groups):.1g})"
    return Rate("“Differs between length groups”, one ratio of 4 planted", situation, 0.05, runs, rate)


def index_coverage(situation: str, runs: int) -> Rate:
    """The share of yearly intervals that hold the true index at noon."""
    design, covered = STRATIFIED[situation], []
    for run in range(runs):
        frame = design.frame(generator(run, "index", situation))
        data = ONE_SPECIES(Survey(table=Table("simulated", frame, frame.index + 2)), INDEX_SETTINGS)
        index = YEARS.run(data, INDEX_SETTINGS).tables["index"]
        covered.append(
            (index["adjusted_low"] < design.true_index) & (design.true_index < index["adjusted_high"])
        )
    return Rate("95% interval for the adjusted index", situation, 0.95, runs, float(np.mean(covered)))


def design_rates(effort: float) -> Iterator[Rate]:
    runs = max(10, math.ceil(200 * effort))
    yield from (index_coverage(situation, runs) for situation in STRATIFIED)
    if not REAL_DATA.is_dir():
        print(
            f"The day and night rows on real catches are left out: there is no {REAL_DATA}.", file=sys.stderr
        )
        return
    north_sea = _read("datras/NS-IBTS_1991.zip")
    for code, name in (("126437", "haddock"), ("126438", "whiting"), ("126436", "cod")):
        yield ship_placebo(north_sea, code, name, runs)
    shelf = _read("hauls/scotian-catch.csv", "hauls/scotian-sets.csv")
    scotian = {name: _catches(_tidied(shelf, only=code, **_SCOTIAN)) for code, name, _ in _PLANTED}
    for _, name, ratio in _PLANTED:
        yield from (planted_ratio(scotian[name], name, ratio, night_tow, 2 * runs) for night_tow in (1, 0.5))
    barents = _tidied(_read("hauls/barents-haddock.csv"), clock="utc")
    for group in (LengthGroup(0, 20), LengthGroup(40)):
        yield false_years(_catches(barents, group), f"Barents haddock, {group.label}, 3 years", 7.34, runs)
    for name in ("haddock", "cod"):
        yield false_years(scotian[name], f"Scotian {name}, 20 years", 5, runs)
    yield false_groups(barents, runs)
