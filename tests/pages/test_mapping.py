import io
import json

import pytest

from analysis.errors import InputError
from components.catalogue import NAMES, analysis_named
from components.widgets.controls import as_list
from pages import edits
from pages.data.columns import columns_card
from pages.data.form import data_form
from pages.mapping import mapped_fields
from pages.workbench.selection import select_from
from service.choices import completed_choices, stored_choices
from service.config import Config
from service.meanings import MEANINGS
from service.state import Service
from surveys.examples.listing import EXAMPLES
from tests.support.samples import aged_fish, as_csv, catches_and_ages
from tests.surveys.datras.exchange import block

FLAT = as_csv(catches_and_ages().assign(fork=20.0, tow=1))
DATRAS = (block("HH", {}) + block("HL", {"CatCatchWgt": 300}) + block("CA", {})).encode()


class Stored:
    """A data set in a workspace, edited as the Data page edits it."""

    def __init__(self, service, dataset_id):
        self.service, self.id = service, dataset_id

    @property
    def opened(self):
        dataset = self.service.dataset("anna", self.id)
        return dataset, self.service.cache.survey(dataset)

    def say(self, **columns):
        edits.apply(self.id, {"set": {f"column:{name}": value for name, value in columns.items()}})

    def used(self, role):
        """Each analysis's columns in this role, where it has any."""
        choices = {name: stored_choices(name, *self.opened).get(role) for name in NAMES}
        return {name: ",".join(as_list(columns)) for name, columns in choices.items() if columns}

    @property
    def shown(self):
        return {name: ",".join(field.columns) for name, field in mapped_fields(*self.opened).items()}

    @property
    def card(self):
        return str(columns_card(*self.opened, data_form(*self.opened, {}, None)))


@pytest.fixture
def service(tmp_path, monkeypatch):
    service = Service(Config(data_dir=tmp_path))
    monkeypatch.setattr(edits, "visitor", lambda: "anna")
    for module in ("pages.edits", "pages.workbench.selection"):
        monkeypatch.setattr(f"{module}.current_service", lambda: service)
    return service


@pytest.fixture
def store(service):
    def store(content, *others):
        workspace = service.workspace("anna")
        dataset = workspace.add("survey.csv", io.BytesIO(content), len(content))
        for place, other in enumerate(others):
            workspace.attach(dataset.id, "other", f"other{place}.csv", io.BytesIO(other), len(other))
        return Stored(service, dataset.id)

    return store


@pytest.fixture
def three_tables(store):
    rows = catches_and_ages()
    catches = rows.drop_duplicates(["haul", "species"])[["haul", "species", "local", "count", "weight"]]
    hauls = rows[["haul", "date", "lon"]].drop_duplicates()
    fish = rows[["haul", "species", "age", "length_cm"]].assign(stock="North")
    return store(*map(as_csv, (catches, hauls, fish)))


@pytest.mark.parametrize("name", NAMES)
def test_each_role_has_exactly_one_meaning(name):
    roles = [meaning.roles[name] for meaning in MEANINGS.values() if name in meaning.roles]
    assert sorted(roles) == sorted(analysis_named(name).settings.roles())


def test_a_correction_reaches_every_analysis_and_the_address_overrules_it(store):
    data = store(FLAT)
    data.say(species="local", length="fork", haul=["haul", "tow"])
    assert data.used("species") == dict.fromkeys(NAMES, "local")
    assert data.used("length") == {"diurnal": "fork", "growth": "fork"}
    assert data.used("haul") == {"diurnal": "haul,tow", "growth": "haul,tow"}
    assert not [name for name in data.shown if name.startswith("specimen")]
    assert select_from(analysis_named("growth"), data.opened[0], {}).settings.species == "local"
    in_address = select_from(analysis_named("growth"), data.opened[0], {"species": "species"})
    assert in_address.settings.species == "species"


@pytest.mark.parametrize(
    "content", [FLAT, DATRAS, as_csv(catches_and_ages().assign(Year=2024))], ids=range(3)
)
def test_the_card_knows_every_column_that_a_page_opens_with(store, content):
    dataset, survey = store(content).opened
    uses = [use for field in mapped_fields(dataset, survey).values() for use in field.uses]
    for name in NAMES:
        settings = select_from(analysis_named(name), dataset, {}).settings
        on_page = {role: tuple(as_list(getattr(settings, role))) for role in settings.roles()}
        assert {use.role: use.columns for use in uses if use.analysis == name} == on_page


def test_the_year_is_the_period_until_the_user_says_otherwise(store):
    data = store(DATRAS)
    assert data.used("period") == {"weights": "Year"}
    data.say(period="")
    assert data.used("period") == {}


def test_a_cleared_field_overrules_every_guess(store):
    data = store(FLAT)
    data.say(species="", haul=[])
    assert data.used("species") == data.used("haul") == {}


def test_the_hauls_date_and_name_reach_neither_the_ages_nor_the_samples(store):
    data = store(FLAT)
    data.say(date=["date"], haul=["tow"])
    assert (data.used("date"), data.used("sample")) == ({"diurnal": "date"}, {})


def test_a_fish_with_several_lengths_is_not_taken_for_a_haul(store):
    rings = aged_fish().assign(fish_id=[row // 4 for row in range(120)], age=[1, 2, 3, 4] * 30, trip=1)
    data = store(as_csv(rings.assign(length_cm=rings["age"] * 10 + rings["fish_id"] / 10)))
    assert (data.shown["haul"], data.shown["specimen_haul"]) == ("", "fish_id")
    data.say(haul=["trip"])
    assert data.used("haul") == {"diurnal": "trip", "growth": "fish_id"}


def test_specimens_keep_their_species_where_their_table_lacks_the_new_column(three_tables):
    data = three_tables
    assert "specimen_species" not in data.shown
    data.say(species="local")
    assert data.used("species") == {"weights": "local", "diurnal": "local", "growth": "species"}
    assert (data.shown["species"], data.shown["specimen_species"]) == ("local", "species")
    data.say(specimen_species="stock")
    assert data.used("species") == {"weights": "local", "diurnal": "local", "growth": "stock"}


def test_datras_specimens_keep_the_middle_of_their_class_though_they_have_the_catches_column(store):
    data = store(DATRAS)
    data.say(length="Length_cm", species="AphiaID")
    assert data.used("length") == {"diurnal": "Length_cm", "growth": "Mid_length_cm"}
    assert data.used("species") == dict.fromkeys(NAMES, "AphiaID")


def test_an_analysis_that_lacks_the_new_column_keeps_the_users_earlier_one(store):
    data = store(DATRAS)
    data.say(count="HaulDur")
    data.say(count="Weight_g")
    assert data.used("count") == {"weights": "Weight_g", "diurnal": "HaulDur"}
    assert "Day and night uses “HaulDur”, as its table lacks this one." in data.card
    data.say(count="Count")
    assert data.used("count") == {"weights": "Count", "diurnal": "Count"}


def test_guesses_that_differ_are_shown_and_can_be_made_one(store):
    data = store(as_csv(catches_and_ages().rename(columns={"count": "cpue"})))
    assert (data.shown["count"], data.used("count")) == ("cpue", {"diurnal": "cpue"})
    assert "Weights uses no column." in data.card
    data.say(count="cpue")
    assert data.used("count") == {"weights": "cpue", "diurnal": "cpue"}
    assert "Weights uses" not in data.card


def test_a_column_that_has_gone_is_not_forced_and_is_named(three_tables):
    data = three_tables
    data.say(effort="lon")
    edits.apply(data.id, {"detach": data.opened[0].manifest.others[0].sha256})
    assert data.used("effort") == {}
    assert "You chose “lon”, which is no longer there." in data.card


def test_an_unknown_column_or_meaning_is_refused_and_nothing_is_stored(store):
    data = store(FLAT)
    for said in ({"age": "age", "species": "girth"}, {"colour": "local"}):
        with pytest.raises(InputError, match="no column"):
            data.say(**said)
    assert data.opened[0].manifest.mapping == {}


def test_an_edit_that_arrives_twice_changes_nothing_more(three_tables):
    for said in ({"species": "local"}, {"species": "species"}, {"specimen_species": "species"}, {"haul": []}):
        three_tables.say(**said)
        once = [three_tables.used(role) for role in ("species", "haul")]
        three_tables.say(**said)
        assert [three_tables.used(role) for role in ("species", "haul")] == once


@pytest.mark.parametrize("version", [1, 2])
def test_an_earlier_releases_choices_stay_with_their_analysis_until_the_field_is_changed(store, version):
    data = store(FLAT)
    path = data.service.workspace("anna").folder / data.id / "manifest.json"
    choices = {"growth": {"species": "local", "site": ""}, "diurnal": {"clock": "utc", "haul": ["tow"]}}
    old = json.loads(path.read_text()) | {"format": version, "choices": choices}
    later = ("mapping", "others") if version == 1 else ("mapping",)
    path.write_text(json.dumps({name: value for name, value in old.items() if name not in later}))
    for name in NAMES:
        as_before = completed_choices(name, data.opened[1], choices.get(name, {}), guess=True)
        assert stored_choices(name, *data.opened) == as_before
    assert (data.shown["species"], data.shown["site"]) == ("species", "")
    assert "Growth uses “local”, which was chosen for it alone." in data.card
    data.say(species="species")
    assert data.used("species") == dict.fromkeys(NAMES, "species")
    assert json.loads(path.read_text())["choices"] == choices | {"growth": {"site": ""}}


def test_in_a_copy_of_an_example_a_new_column_drops_what_was_chosen_from_the_old_one(service):
    data = Stored(service, edits.apply("example-growth", {"copy": True}).dataset)
    data.say(species="species")
    assert data.used("only") == {"growth": EXAMPLES["growth"].choices["growth"]["only"]}
    data.say(species="site")
    assert (data.used("species")["growth"], data.used("only")) == ("site", {})
