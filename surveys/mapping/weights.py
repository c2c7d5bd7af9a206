"""Guesses the columns of the weights analysis."""

from analysis.settings import comma_list
from analysis.weights.settings import ONE_A_ROW
from surveys.candidates import Roles, pick, species_column
from surveys.mapping.amounts import paired_amounts
from surveys.roles.headers import rank
from surveys.survey import Survey


def weights_roles(survey: Survey) -> Roles:
    """Guess the column for each role of the weights analysis."""
    table = survey.table_for("weights")
    species = species_column(table)
    found = paired_amounts(table, str(species.get("species", ""))) | species
    labels = pick([table], "region", "period", "treatment", "taxon", "sample", "plot")
    return found | {role: name for role, name in labels.items() if name not in found.values()}


def single_animals(survey: Survey, found: Roles, of_growth: Roles) -> Roles:
    """The count, weight and sample of a table with no count, if its rows are weighed animals.

    They are if a weight goes with their lengths, or if each has an age or an identifier of its own.
    """
    if "growth" in survey.unavailable or (table := survey.table_for("weights")) is not survey.table_for(
        "growth"
    ):
        return {}
    weight = of_growth.get("weight")
    # A bare "id" or "no" numbers catches as readily as animals.
    names_animals = rank(str(pick([table], "individual").get("individual", "")), "individual") == 0
    if not weight and "length" not in of_growth and ("age" in of_growth or names_animals):
        weight = found.get("weight")
    if not weight or "frequency" in of_growth:
        return {}
    haul = of_growth.get("haul") or pick([table], "haul").get("haul") or found.get("sample")
    sample = {"sample": haul if isinstance(haul, str) else comma_list(haul)} if haul else {}
    return {"count": ONE_A_ROW, "weight": weight, **sample}
