import pytest

from surveys.mapping.guess import guess_roles
from tests.surveys.files import read

HEADER = "GENUS,SPECIES,TOTAL_NUMBER_IN_THE_HAUL,TOTAL_WEIGHT_IN_THE_HAUL\n"


def test_an_epithet_that_two_genera_share_does_not_pool_them(tmp_path):
    survey = read(tmp_path, HEADER + "Loligo,vulgaris,1,2\nOctopus,vulgaris,3,4\nSepia,,5,6\n")
    roles = guess_roles(survey, "weights")
    assert (roles["count"], roles["weight"]) == tuple(HEADER.strip().split(",")[2:])
    assert survey.table.levels(roles["species"]) == ["Loligo vulgaris", "Octopus vulgaris", "Sepia"]


@pytest.mark.parametrize(
    "rows",
    ["Gadus,morhua,1,2\n,morhua,3,4\nMolva,molva,1,1\n", "Gadus,Gadus morhua,1,2\nGadis,Gadus morhua,3,4\n"],
)
def test_names_that_stand_alone_stay_the_species(tmp_path, rows):
    assert guess_roles(read(tmp_path, HEADER + rows), "weights")["species"] == "SPECIES"
