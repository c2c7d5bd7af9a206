"""The one step of the summary."""

from analysis.by_species import SpeciesList
from analysis.summary.plan import SummaryPlan
from analysis.summary.report import report_summary
from analysis.summary.rows import SurveySummary, gather_rows
from service.analyses.each_species import EachSpecies, OneSpecies
from service.analyses.steps import Analysis
from service.summary.species import summarise_species
from surveys.survey import Survey
from surveys.views.summary import common_species
from surveys.views.tidier import Tidier


def _whole_plan(plan: SummaryPlan) -> SummaryPlan:
    return plan


def _for_one_species(plan: SummaryPlan) -> SummaryPlan:
    """A lower threshold adds rows, and changes none."""
    return plan.without(["min_hauls", "measure", "why_measure", "cautions"])


def _whole_survey(survey: Survey, plan: SummaryPlan) -> Survey:
    """A species needs several tidy tables, and each of its topics makes its own."""
    return survey


ROWS: EachSpecies[SummaryPlan, SummaryPlan, SurveySummary] = EachSpecies(
    "rows",
    "Summarising each species",
    Tidier(_whole_plan, common_species),
    _whole_plan,
    gather_rows,
    report_summary,
    names=SpeciesList.names,
    one=OneSpecies(Tidier(_for_one_species, _whole_survey), _for_one_species, summarise_species),
    threaded=False,
)

ANALYSIS = Analysis(
    name="summary",
    title="Summary",
    question="What does the survey show for each species?",
    settings=SummaryPlan,
    steps=(ROWS,),
)
