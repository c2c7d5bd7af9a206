"""The curve and the index of every species."""

from dataclasses import dataclass

from analysis.by_species import BySpecies, SpeciesList
from analysis.diurnal.hauls import TidyHauls
from analysis.diurnal.steps.curve import GroupCurve, group_curve
from analysis.diurnal.steps.index import SurveyIndex, survey_index
from analysis.diurnal.steps.years import YearsOptions
from analysis.diurnal.target import parse_lengths, select_group
from analysis.diurnal.years import compare_years
from analysis.settings import StepOptions
from analysis.work import Work


@dataclass(frozen=True, eq=False)
class SpeciesRecord:
    """Each species' curve, the most often caught first, and its index by its name."""

    curves: tuple[GroupCurve, ...]
    indices: dict[str, SurveyIndex]


def fit_species(data: TidyHauls, options: YearsOptions, work: Work) -> tuple[GroupCurve, SurveyIndex]:
    """One species' curve and index, at the chosen lengths."""
    target = select_group(data, options.model, parse_lengths(data, options.lengths))
    test = compare_years(target.everything, target.yearly(), options.skip_years)
    index, _ = survey_index(target, test, options.adjustment, shared_strata=options.shared_strata)
    return group_curve(target, target.fit(), data.species), index


def gather_species(
    each: BySpecies[SpeciesList, tuple[GroupCurve, SurveyIndex]], options: StepOptions, work: Work
) -> SpeciesRecord:
    """Order the species by their catches at the chosen lengths."""
    found = sorted(each.found.items(), key=lambda named: (-named[1][0].positive, named[0]))
    return SpeciesRecord(
        curves=tuple(curve for _, (curve, _) in found), indices={name: index for name, (_, index) in found}
    )
