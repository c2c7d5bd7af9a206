"""Real surveys, as their agencies publish them, against the counts that agency_counts.R prints."""

import functools

import numpy as np
import pytest

from analysis.diurnal.lengths import LengthGroup
from analysis.diurnal.settings import DiurnalSettings
from commands.running import source_and_choices
from components.catalogue import analysis_named
from service.choices import completed_choices
from surveys.mapping.guess import guess_roles
from surveys.model.linking import link
from surveys.model.options import HaulOptions
from surveys.read import read_survey
from surveys.read_log import ReadLog
from tests.support.shared import SHARED, needs_shared

pytestmark = [needs_shared, pytest.mark.slow]

# Each survey's files, the species to count, and any answer that reading needs.
SURVEYS = {
    "scotian": ("hauls/scotian-*.csv", "HADDOCK", {}),
    "aleutians": ("agencies/aleutians.rds", "Pacific cod", {}),
    "medits": ("agencies/medits-T?.rda", "MERL MER", {"missing": "-1"}),
    "barents": ("agencies/barents-ecosystem.rda", "hyse", {}),
    "biotic": ("agencies/biotic-v3.xml", "torsk", {}),
}


@functools.cache
def survey_of(name):
    pattern, _, answers = SURVEYS[name]
    return read_survey(source_and_choices(sorted((SHARED / "data").glob(pattern)), answers)[0])


@pytest.mark.parametrize(
    ("name", "hauls", "total", "positive", "count_by_depth"),
    [
        ("scotian", 7743, 667825, 4946, 6995170),
        ("aleutians", 2087, 27886, 1435, 4137840),
        ("medits", 100, 13520, 75, 1558159),
        ("barents", 1220, 113292, 645, 29236723.39),
    ],
)
def test_each_catch_is_in_the_haul_that_r_puts_it_in(name, hauls, total, positive, count_by_depth):
    survey = survey_of(name)
    roles = guess_roles(survey, "diurnal")
    assert DiurnalSettings.missing_roles(roles) == []
    linked = link(survey, HaulOptions.of(DiurnalSettings.parse(roles)), ReadLog())
    ours = (linked.catch.labels(roles["species"]) == SURVEYS[name][1]).to_numpy()
    counts, haul = linked.catch.take(ours).numbers(roles["count"], ReadLog()), linked.haul_of[ours]
    depths = linked.hauls.numbers(roles["depth"], ReadLog()).to_numpy()
    assert (len(linked.hauls), counts.sum(), len(set(haul[counts > 0]))) == (hauls, total, positive)
    assert (counts * depths[haul]).sum() == pytest.approx(count_by_depth, rel=1e-9)

    joined = survey.table_for("weights")
    joined = joined.take(joined.labels(roles["species"]) == SURVEYS[name][1])
    products = joined.numbers(roles["count"], ReadLog()) * joined.numbers(roles["depth"], ReadLog())
    assert products.sum() == pytest.approx(count_by_depth, rel=1e-9)


@pytest.mark.parametrize(
    ("name", "aged", "age_by_length"),
    [("aleutians", 3064, 8391850), ("medits", 327, 128560), ("barents", 1613, 2186.09)],
)
def test_each_age_is_with_the_fish_that_r_gives_it_to(name, aged, age_by_length):
    table, roles = survey_of(name).table_for("growth"), guess_roles(survey_of(name), "growth")
    table = table.take(table.labels(roles["species"]) == SURVEYS[name][1])
    products = table.numbers(roles["age"], ReadLog()) * table.numbers(roles["length"], ReadLog())
    assert (products.count(), products.sum()) == (aged, pytest.approx(age_by_length, rel=1e-9))


def test_every_age_reading_of_a_biotic_file_reaches_its_fish():
    table = survey_of("biotic").table_for("growth")
    assert (len(table), table.numbers("age", ReadLog()).count()) == (75, 65)


@pytest.mark.parametrize(
    ("name", "lengths", "small", "width", "mean_age"),
    [
        ("aleutians", "0..44", 4344.92476433, 50, 4.22850899511),
        ("medits", "0..15", 12082, 50, 0.424711940148),
        ("barents", "0..15", 96892.8938291, 0.05, 0.467838830394),
    ],
)
def test_lengths_are_raised_to_each_catch_as_r_raises_them(name, lengths, small, width, mean_age):
    def tidied(analysis, **given):
        chosen = completed_choices(analysis, survey_of(name), {"only": SURVEYS[name][1], **given}, guess=True)
        return (
            analysis_named(analysis)
            .steps[0]
            .tidier(survey_of(name), analysis_named(analysis).settings.parse(chosen))
        )

    assert np.nansum(tidied("diurnal", clock="utc").counts(LengthGroup.parse(lengths))) == pytest.approx(
        small
    )
    aged = tidied("growth", site=None, length_class=width).rows
    assert np.average(aged["age"], weights=aged["weight"]) == pytest.approx(mean_age)
