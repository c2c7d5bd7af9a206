"""The species that get a row of the summary."""

from dataclasses import replace
from typing import Any

import pandas as pd

from analysis.errors import InputError
from analysis.summary.findings import SurveySpecies
from analysis.summary.plan import SummaryPlan
from analysis.weights.settings import ONE_A_ROW
from analysis.wording import counted
from surveys.filters import apply_filters
from surveys.model.catches import catches_of
from surveys.model.options import HaulOptions
from surveys.read_log import ReadLog
from surveys.repairs.groups import with_blank_non_groups
from surveys.survey import Survey
from surveys.views.species import animals_by_species, caught_species, samples_by_species

USUAL_FEWEST, LEAST_FEWEST = 20, 3


def common_species(survey: Survey, plan: SummaryPlan) -> SurveySpecies:
    """List the species by their hauls. A survey with no hauls has its samples counted, or its specimens."""
    every = _every_species(survey, plan)
    # A small survey would otherwise have no rows.
    most = int(every.records.max()) if len(every.records) else 0
    fewest = plan.min_hauls or max(1, min(USUAL_FEWEST, most, max(LEAST_FEWEST, every.size // 10)))
    if not (enough := every.records >= fewest).any():
        raise InputError(
            f"No species is in {counted(fewest, every.kind)} or more. The commonest is in {most:,}.",
            setting="min_hauls",
            answers={"1": "Show every species"} if most else None,
        )
    return replace(every, records=every.records[enough], fewest=fewest)


def _every_species(survey: Survey, plan: SummaryPlan) -> SurveySpecies:
    refusal = InputError(
        "A summary needs catches with a count or a weight and a year, or animals with a length and an age or "
        "a weight. No such columns were found: name them."
    )
    if not isinstance(plan.index, str):
        try:
            return _by_hauls(survey, HaulOptions.of(plan.index))
        except InputError as error:
            if error.answers or error.setting in ("where", "seasons"):
                raise
            refusal = error
    log = ReadLog()
    weights, growth = plan.weights, plan.growth
    # Where each row is an animal, those that were only aged count too.
    if not isinstance(weights, str) and (weights.count != ONE_A_ROW or isinstance(growth, str)):
        table = apply_filters(survey.table_for("weights"), weights.where, log)
        table = with_blank_non_groups(table, [weights.species], (), log)
        records = samples_by_species(table, weights.species, (weights.count, weights.weight))
        kind = "animal" if weights.count == ONE_A_ROW else "sample"
        return _listed(records, log, kind=kind, size=len(table))
    if not isinstance(growth, str):
        table = apply_filters(survey.table_for("growth"), growth.where, log)
        table = with_blank_non_groups(table, [growth.species], (), log)
        return _listed(animals_by_species(table, growth.species, None), log, kind="animal", size=len(table))
    raise refusal


def _by_hauls(survey: Survey, options: HaulOptions) -> SurveySpecies:
    caught, species = catches_of(survey, options), caught_species(survey, options)
    hauls = caught.hauls
    found = _listed(
        species.records,
        caught.log,
        kind="haul",
        size=len(hauls),
        lon=hauls["lon"].to_numpy(),
        lat=hauls["lat"].to_numpy(),
        years=tuple(sorted(hauls["year"].unique().tolist())),
    )
    return replace(found, left_out=pd.concat([species.left_out, found.left_out], ignore_index=True))


def _listed(records: pd.Series, log: ReadLog, **survey: Any) -> SurveySpecies:
    return SurveySpecies(
        records=records,
        listed=int((records > 0).sum()),
        fewest=1,
        **log.for_tidy(),
        **survey,
    )
