"""Guesses the columns of the weights analysis."""

from surveys.candidates import Roles, count_and_weight, pick
from surveys.survey import Survey


def weights_roles(survey: Survey) -> Roles:
    """Guess the column for each role of the weights analysis."""
    table = survey.table_for("weights")
    labels = "species", "region", "period", "treatment", "taxon", "sample", "plot"
    return count_and_weight(table) | pick([table], *labels)
