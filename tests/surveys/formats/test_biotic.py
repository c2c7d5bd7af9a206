import pytest

from surveys.options import Limits
from tests.surveys.files import read, refusal, rows
from tests.surveys.savers import zipped

BIOTIC = """<?xml version="1.0" encoding="ISO-8859-1"?>
<missions xmlns="http://www.imr.no/formats/nmdbiotic/v3.1">
<mission startyear="2020" missionnumber="1">
  <fishstation serialnumber="5">
    <catchsample catchsampleid="1">
      <commonname>blåkveite &amp; co</commonname>
      <individual specimenid="1"><prey preysampleid="1"><length>9</length></prey></individual>
      <individual specimenid="2"><length>0.41</length></individual>
    </catchsample>
    <distance>1.5</distance>
  </fishstation>
  <fishstation serialnumber="6"/>
</mission>
</missions>""".encode("latin-1")


@pytest.mark.parametrize("content", [BIOTIC, zipped({"cruise.xml": BIOTIC, "about.xml": b"<?xml ?><a/>"})])
def test_each_level_is_a_table_with_the_keys_of_those_above(tmp_path, content):
    fish = read(tmp_path, content, sheet="individual").table
    assert fish.columns[-2:] == ["specimenid", "length (m)"]
    assert rows(fish) == [("2020", "1", "5", "1", "1", ""), ("2020", "1", "5", "1", "2", "0.41")]
    stations = read(tmp_path, content, sheet="fishstation").table
    assert rows(stations, "serialnumber", "distance (nmi)") == [("5", "1.5"), ("6", "")]
    assert read(tmp_path, content, sheet="catchsample").table.levels("commonname") == ["blåkveite & co"]


def test_no_entity_is_expanded(tmp_path):
    declared = BIOTIC.replace(b"<missions ", b'<!DOCTYPE missions [<!ENTITY a "aaaa">]><missions ')
    refusal(lambda: read(tmp_path, declared.replace(b"&amp;", b"&a;")), "DOCTYPE")
    refusal(lambda: read(tmp_path, BIOTIC.replace(b"&amp;", b"&a;")), "line 6")


def test_other_xml_a_cut_file_and_too_many_rows_are_refused(tmp_path):
    refusal(lambda: read(tmp_path, BIOTIC.replace(b"v3.1", b"v1.4")), "not Biotic version 3")
    refusal(lambda: read(tmp_path, BIOTIC[:-30]), "cut short")
    refusal(lambda: read(tmp_path, BIOTIC, limits=Limits(rows=1)), "2 rows")
