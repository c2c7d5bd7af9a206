"""Every species by season and length group: yearly `D` and the shape tests (the paper's Figs 3 to 6)."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.arrays import Floats
from analysis.by_species import BySpecies, SpeciesList
from analysis.diurnal.estimability import Obstacle
from analysis.diurnal.fit import DiurnalFit
from analysis.diurnal.grids import curve_grid
from analysis.diurnal.hauls import TidyHauls
from analysis.diurnal.lengths import LengthGroup, length_groups
from analysis.diurnal.options import CycleOptions, ResamplingOptions
from analysis.diurnal.shape_tests import null_fits, shape_p
from analysis.diurnal.spline import Spline
from analysis.diurnal.steps.shape import obstacle_to_spline
from analysis.diurnal.steps.years import year_row
from analysis.diurnal.target import TargetCatch, select_group
from analysis.diurnal.years import YearsTest, compare_years
from analysis.settings import StepOptions
from analysis.work import Work


@dataclass(frozen=True, kw_only=True)
class BreakdownOptions(StepOptions):
    """What the breakdown reads. It does not depend on the chosen length group."""

    model: CycleOptions
    bootstrap: ResamplingOptions
    breaks: tuple[str, ...]
    skip_years: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class GroupShape:
    """The calibrated shape tests, with the spline and the logistic fit at `grids.HOURS`."""

    p: dict[str, float]
    spline: Floats
    logistic: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class GroupResult:
    """One species, season and length group. `season` is empty if the file has no season column.

    `positive` hauls caught any, and the zero strategy keeps `n`. `years` has a row a year.
    """

    species: str
    season: str
    group: LengthGroup
    positive: int
    n: int
    years: tuple[dict[str, object], ...]
    years_test: YearsTest
    shape: GroupShape | Obstacle


@dataclass(frozen=True, eq=False)
class BreakdownRecord:
    """Every combination that was ever caught, the most often caught species first."""

    results: tuple[GroupResult, ...]


def break_down(data: TidyHauls, options: BreakdownOptions, work: Work) -> list[GroupResult]:
    """Fit one species in each season, at all lengths and in each length group."""
    season, depth = data.hauls["season"], data.hauls["depth"].to_numpy()
    seasons = {
        str(name): (season == name).to_numpy()
        for name in season.cat.remove_unused_categories().cat.categories
    }
    seasons |= {"": season.isna().to_numpy()}
    groups = list(dict.fromkeys([LengthGroup(), *length_groups(data.lengths, options.breaks)]))

    def by_season(group: LengthGroup, work: Work) -> list[GroupResult]:
        whole, results = select_group(data, options.model, group), []
        for i, (label, in_season) in enumerate(seasons.items()):
            target = replace(whole, everything=whole.everything.where(in_season[whole.everything.rows]))
            if not target.everything.count.any():
                continue
            yearly = target.yearly()
            tested, stretch = (
                yearly.tested(options.skip_years),
                work.part(i / len(seasons), (i + 1) / len(seasons)),
            )
            results.append(
                GroupResult(
                    species=data.species,
                    season=label,
                    group=group,
                    positive=int(np.count_nonzero(target.everything.count)),
                    n=sum(len(one.catches) for one in yearly.years),
                    years=tuple(
                        year_row(one, depth) | {"tested": one.year in tested} for one in yearly.years
                    ),
                    years_test=compare_years(target.everything, yearly, options.skip_years),
                    shape=obstacle_to_spline(target) or _shape(target, options.bootstrap, stretch),
                )
            )
        return results

    return [result for results in work.map(by_season, groups) for result in results]


def gather_breakdown(
    each: BySpecies[SpeciesList, list[GroupResult]], options: StepOptions, work: Work
) -> BreakdownRecord:
    """Put the species' results together."""
    return BreakdownRecord(tuple(result for results in each.found.values() for result in results))


def _shape(target: TargetCatch, bootstrap: ResamplingOptions, work: Work) -> GroupShape:
    catches = target.kept()
    spline, nulls, (t, x, near) = Spline(catches), null_fits(catches), curve_grid(catches)
    p = {
        name: shape_p(
            spline, null, replicas=bootstrap.replicas, seed=bootstrap.seed, work=work.part(i / 3, (i + 1) / 3)
        )
        for i, (name, null) in enumerate(nulls.items())
    }
    logistic = nulls["logistic"]
    assert isinstance(logistic, DiurnalFit)
    return GroupShape(p, spline(t) * near, logistic.d * logistic.shape.g(x) * near)
