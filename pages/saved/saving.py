"""An analysis page's side of saving: the button, and the headline that the analysis was saved with."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

from dash import html
from dash.development.base_component import Component

from analysis.wording import shortened
from components.catalogue import title_of
from components.widgets.buttons import naming_button
from components.widgets.controls import as_list
from pages.addresses import address
from pages.workbench.selection import DATA, SHARE, TAB, Selection
from pages.workbench.tabs import EXPORT
from service.fingerprints import fingerprint
from service.store.dataset import DataSet, Saved

Choices = dict[str, str | list[str]]
# What the page chose for the user, and might choose otherwise with more rows. A later year may join "after".
_SUBJECT = ("only", "in_region", "polygon")


def day_of(moment: datetime) -> str:
    local = moment.astimezone()
    return f"{local.day} {local:%B %Y}"


def address_of(saved: Saved, dataset_id: str) -> str:
    return address(saved.analysis, {DATA: dataset_id, **spelled(saved.choices)})


@dataclass(frozen=True)
class Saving:
    """The `choices` of one analysis of a data set. Its `headline` is empty while a job may yet change it."""

    dataset: DataSet
    analysis: str
    choices: Choices
    headline: str = ""

    @classmethod
    def of(cls, selection: Selection) -> "Saving":
        settings = dict(selection.settings)
        subject = {name: settings[name] for name in _SUBJECT if settings.get(name)}
        # The user's own copy of an example would guess the columns that the example does without.
        unused = [
            role for role in selection.settings.roles() if not settings[role]
        ] * selection.dataset.complete
        choices = {**dict.fromkeys(unused, ""), **selection.query, **subject}
        if choices.get(TAB) == EXPORT:
            del choices[TAB]
        return cls(selection.dataset, selection.analysis.name, spelled(choices))

    @cached_property
    def earlier(self) -> Saved | None:
        """The latest saved analysis with these choices."""
        same = (
            each
            for each in reversed(self.dataset.manifest.saved)
            if each.analysis == self.analysis
            and spelled(each.choices) | {TAB: ""} == self.choices | {TAB: ""}
        )
        return next(same, None)

    @property
    def asked(self) -> dict[str, Any]:
        """What an edit carries, with a name to start from."""
        subject, title = ", ".join(as_list(self.choices.get("only"))), title_of(self.analysis)
        return {
            "name": self.earlier.name
            if self.earlier
            else f"{title}: {shortened(subject, 60)}".removesuffix(": "),
            "analysis": self.analysis,
            "choices": self.choices,
            "headline": self.headline,
            "state": self.dataset.manifest.state,
        }

    @property
    def signature(self) -> str:
        """Equal while the page may go on showing the same. The browser adds the open tab to the edit."""
        return fingerprint(
            self.asked | {"choices": self.choices | {TAB: ""}}, self.earlier and self.earlier.id
        )

    def chips(self) -> list[Component]:
        label, earlier = "Save this analysis", self.earlier
        named = [html.Span(f"Saved: {shortened(earlier.name, 50)}", className="chip")] if earlier else []
        if not self.headline:
            return [
                *named,
                html.Button(label, className="tool keep", disabled=True, title="Once its job has ended"),
            ]
        about = "It will be listed with its data set, and on the home page."
        if not self.dataset.workspace:
            about = "This makes your own copy of the data set, and lists the analysis with it."
        return [*named, naming_button(label, self.dataset.id, {"save": self.asked}, about, "tool keep")]

    def earlier_headline(self) -> list[Component]:
        """The headline that it was saved with, if that was another."""
        earlier = self.earlier
        if not (earlier and self.headline and earlier.headline) or earlier.headline == self.headline:
            return []
        when = html.Strong(f"When it was saved, on {day_of(earlier.made)}: ")
        return [html.P([when, earlier.headline], className="text earlier-headline")]


def spelled(choices: Mapping[str, Any]) -> Choices:
    """As an address would give them, without the data set."""
    lists = {name: as_list(value) for name, value in choices.items() if name not in (DATA, SHARE)}
    return {name: values if len(values) > 1 else "".join(values) for name, values in lists.items()}
