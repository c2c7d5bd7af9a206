"""What the growth figures and tables share: colours, units and the sites in view."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from analysis.growth.animals import POOLED
from analysis.growth.settings import GrowthSettings
from analysis.growth.wording import SYMBOLS, unit_of
from analysis.results import Result
from components import theme
from components.blocks import DisplayColumn

MOST_NAMED = 12
MOST_PANELS = 24


@dataclass(frozen=True)
class Labels:
    """Titles with a result's units."""

    result: Result

    def titled(self, title: str, quantity: str) -> str:
        unit = self.result.units[quantity]
        return f"{title} ({unit})" if unit else title

    def axis(self, title: str, quantity: str) -> str:
        return theme.plain(self.titled(title, quantity))

    def parameter(self, name: str) -> str:
        unit = unit_of(name, self.result.units)
        return f"{SYMBOLS[name]} ({unit})" if unit else SYMBOLS[name]


def thinning_note(count: int, drawn: int) -> str:
    """Ends a caption."""
    return "" if count == drawn else f" {drawn:,} of the {count:,} animals are drawn; all are fitted."


@dataclass(frozen=True)
class Shown(Labels):
    settings: GrowthSettings

    @cached_property
    def places(self) -> dict[str, int]:
        """Each site with animals, and its place in the palette."""
        sites = self.result.details["sites"]
        return dict(zip(sites["site"], sites["place"], strict=True))

    @property
    def grouped(self) -> bool:
        return len(self.places) > 1

    @property
    def few(self) -> bool:
        return len(self.places) <= MOST_NAMED

    @property
    def focus(self) -> str:
        return (self.settings.focus or POOLED) if self.grouped else next(iter(self.places))

    @property
    def of_focus(self) -> str:
        """Ends a title."""
        return f": {self.label(self.focus)}" if self.grouped else ""

    @property
    def site_column(self) -> DisplayColumn:
        return DisplayColumn(
            "site", self.settings.site or "Group", "text", f"“{POOLED}” is every animal, pooled."
        )

    def rows(self, frame: pd.DataFrame) -> pd.DataFrame:
        """Without the pooled rows where they only repeat a single site's."""
        return frame if self.grouped else frame[frame["site"].isin(list(self.places))]

    def by_site(self, frame: pd.DataFrame | None) -> dict[str, pd.DataFrame]:
        return {} if frame is None else dict(iter(frame.groupby("site", sort=False)))

    def points_of(self, site: str) -> pd.DataFrame:
        points = self.result.details["points"]
        return points if site == POOLED else points[points["site"] == site]

    def label(self, site: str) -> str:
        return "All, pooled" if site == POOLED else site

    def colour(self, site: str) -> str:
        return theme.colour(self.places[site]) if site in self.places else theme.INK

    def dots(self, points: pd.DataFrame, x: str, y: str, hover: str, **marker: object) -> theme.Trace:
        """One trace for all sites, fainter as it gets more crowded."""
        opacity = 0.75 if len(points) < 100 else 0.5 if len(points) < 600 else 0.25
        colours = {site: self.colour(site) for site in points["site"].unique()}
        names = {site: theme.plain(site) if self.grouped else "" for site in colours}
        style = {"color": points["site"].map(colours).tolist(), "size": 7 if len(points) < 100 else 5}
        return theme.points(
            points[x].round(6),
            points[y].round(6),
            theme.GREY,
            marker={**style, "opacity": opacity, **marker},
            text=points["site"].map(names).tolist(),
            hovertemplate=f"{hover}<extra>%{{text}}</extra>",
        )

    @property
    def thinning(self) -> str:
        return thinning_note(int(self.result.details["sites"]["n"].sum()), len(self.result.details["points"]))
