"""Guesses the columns of the weights analysis."""

from surveys.roles.candidates import Roles, pick, pick_rising
from surveys.survey import Survey
from surveys.table import Table


def weights_roles(survey: Survey) -> Roles:
    """Guess the column for each role of the weights analysis."""
    table = survey.table_for("weights")
    labels = "species", "region", "period", "treatment", "taxon", "sample", "plot"
    return count_and_weight(table) | pick([table], *labels)


def count_and_weight(table: Table) -> Roles:
    found = pick([table], "count", "weight")
    return found if len(found) == 2 else pick_rising(table, "count", "weight")
