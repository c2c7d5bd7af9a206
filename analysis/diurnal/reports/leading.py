"""What the index adds to the headline. Where the hauls can show no daily cycle, it is the answer."""

from dataclasses import replace

from analysis.diurnal.hauls import WORKING_HOURS
from analysis.diurnal.reports.index import index_verdict
from analysis.diurnal.steps.index import SurveyIndex
from analysis.results import HEADLINE, Result, Verdict

_TABLES_OF_CYCLE = frozenset(
    {"curve", "years", "tests", "adjusted", "means", "series", "zeros"}
    | {"groups", "species", "group_tests", "group_years"}
)
_VERDICTS_OF_CYCLE = frozenset({"trend", "density", "year_class", "shape", "zeros"})


def with_index_leading(result: Result, index: SurveyIndex) -> Result:
    """Amend the result of the curve and the years."""
    if index.no_cycle:
        result = replace(result, moot_tables=_TABLES_OF_CYCLE, moot_verdicts=_VERDICTS_OF_CYCLE)
    if not (index.years and (headline := result.verdicts.get(HEADLINE))):
        return result
    last = index.years[-1]
    # Hauls that all seem to be at night are more likely on the wrong clock, which the headline says.
    if index.no_cycle and WORKING_HOURS not in result.checks:
        verdict = index_verdict(index, result.units["subject"])
        headline = Verdict.headline(verdict.sentence, verdict.detail)
        result = replace(result, moot_verdicts=result.moot_verdicts | {"index"})
    elif last.partial:
        limit = f"The index of {last.year} covers only {last.area_share:.0%} of the survey's area."
        headline = headline.with_design(f"{headline.design} {limit}")
    return replace(result, verdicts={**result.verdicts, HEADLINE: headline})
