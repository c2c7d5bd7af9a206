"""Guesses the columns of the weights analysis."""

from surveys.roles.candidates import Roles, pick
from surveys.survey import Survey


def weights_roles(survey: Survey) -> Roles:
    """Guess the column for each role of the weights analysis."""
    table = survey.table_for("weights")
    return pick(
        [table], "count", "weight", "species", "region", "period", "treatment", "taxon", "sample", "plot"
    )
