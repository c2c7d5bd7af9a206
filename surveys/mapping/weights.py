"""Guesses the columns of the weights analysis."""

from surveys.candidates import Roles, pick, species_column
from surveys.mapping.amounts import paired_amounts
from surveys.survey import Survey


def weights_roles(survey: Survey) -> Roles:
    """Guess the column for each role of the weights analysis."""
    table = survey.table_for("weights")
    species = species_column(table)
    found = paired_amounts(table, str(species.get("species", ""))) | species
    labels = pick([table], "region", "period", "treatment", "taxon", "sample", "plot")
    return found | {role: name for role, name in labels.items() if name not in found.values()}
