import pytest

from components.catalogue import NAMES
from tests.support.records import awkward_record


@pytest.fixture(scope="session", params=NAMES)
def record(request, tmp_path_factory):
    return awkward_record(request.param, tmp_path_factory.mktemp("record"))
