"""What the growth figures and tables share: colours, units and the sites in view."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from analysis.growth.animals import POOLED
from analysis.growth.findings import GrowthFindings
from analysis.growth.sampling import SamplingDesign
from analysis.growth.settings import GrowthSettings
from analysis.growth.steps.fits import FittedCurves
from analysis.growth.steps.posterior import PosteriorCurves
from analysis.growth.wording import SYMBOLS, unit_of, value_names
from analysis.results import Result
from analysis.wording import short_labels, shortened
from components import theme
from components.blocks import DisplayColumn
from components.group_colours import MOST_IN_FULL, GroupKey
from service.analyses.growth import BOOTSTRAP, FITS, POSTERIOR, findings_in

MOST_PANELS = 24
MOST_POINTS = 2500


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


def thinned(points: pd.DataFrame, most: int = MOST_POINTS) -> pd.DataFrame:
    """Evenly spaced distinct rows, a like number from each site, and the largest residuals."""
    if len(points) <= most:
        return points
    points = points.drop_duplicates(ignore_index=True)
    sites = points.groupby("site", sort=False)
    stride = np.maximum(sites["site"].transform("size") / max(5, most // sites.ngroups), 1)
    kept = sites.cumcount() % stride < 1
    kept[points["residual"].dropna().abs().nlargest(most // 100).index] = True
    return points[kept].reset_index(drop=True)


def thinning_note(count: int, drawn: int) -> str:
    """Ends a caption."""
    return "" if count == drawn else f" {drawn:,} of the {count:,} animals are drawn; all are fitted."


@dataclass(frozen=True)
class GrowthView(Labels):
    """The fitted curves with the choices of how to draw them; with a `value`, those of one sex alone."""

    settings: GrowthSettings
    value: str | None = None

    @cached_property
    def fitted(self) -> FittedCurves:
        fitted = FITS.finished_in(self.result)
        if self.value is None or (within := fitted.within) is None:
            return fitted
        table, curves, points = map(self._of_value, (within.table, within.curves, within.points))
        counts = {site: n for site, n in zip(table["site"], table["n"], strict=True) if site != POOLED}
        return replace(fitted, table=table, curves=curves, points=points, counts=counts)

    @property
    def by_value(self) -> dict[str, "GrowthView"]:
        """A view of each value that the sites are compared within, by its name. A posterior has none."""
        if (within := self.fitted.findings.within) is None or self.posterior:
            return {}
        names = value_names(within.values, within.column)
        return {names[value]: replace(self, value=value) for value in within.values}

    @property
    def bootstrap_bands(self) -> pd.DataFrame | None:
        if (found := BOOTSTRAP.record_in(self.result)) is None:
            return None
        return (
            found.bands
            if self.value is None or found.bands_within is None
            else self._of_value(found.bands_within)
        )

    def _of_value(self, frame: pd.DataFrame) -> pd.DataFrame:
        return frame[frame["within"] == self.value].reset_index(drop=True)

    @property
    def findings(self) -> GrowthFindings:
        """The headline's numbers, which the bootstrap may have revised."""
        return findings_in(self.result)

    @property
    def posterior(self) -> PosteriorCurves | None:
        return POSTERIOR.record_in(self.result)

    @property
    def curves(self) -> pd.DataFrame:
        """The curves that the headline is about: the posterior's, if there is a prior."""
        return (self.posterior or self.fitted).curves

    @property
    def status(self) -> pd.Series:
        """Whether each site has one of `curves`, or why not."""
        return (self.posterior.sites if self.posterior else self.fits).set_index("site")["status"]

    @property
    def design(self) -> SamplingDesign:
        return self.fitted.findings.animals.design

    @property
    def fits(self) -> pd.DataFrame:
        return self.fitted.table

    @cached_property
    def points(self) -> pd.DataFrame:
        """The animals that are drawn."""
        return thinned(self.fitted.points)

    @cached_property
    def places(self) -> dict[str, int]:
        """Each site with animals, and its place in the palette."""
        places = {site: place for place, site in enumerate(self.fitted.all_sites)}
        return {site: places.get(site, 0) for site in self.fitted.counts}

    @property
    def grouped(self) -> bool:
        return len(self.places) > 1

    @property
    def few(self) -> bool:
        return len(self.places) <= MOST_IN_FULL

    @property
    def focus(self) -> str:
        if not self.grouped:
            return next(iter(self.places))
        # The steps that detail a group refuse one that is not fitted. The main result still shows.
        return self.settings.focus if self.settings.focus in self.places else POOLED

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
        return {} if frame is None else {str(site): rows for site, rows in frame.groupby("site", sort=False)}

    def points_of(self, site: str) -> pd.DataFrame:
        return self.points if site == POOLED else self.points[self.points["site"] == site]

    def label(self, site: str) -> str:
        return "All, pooled" if site == POOLED else shortened(site, 60)

    def colour(self, site: str) -> str:
        return self.key.colour(site) if site in self.places else theme.INK

    @cached_property
    def panel_names(self) -> dict[str, str]:
        """Safe, and short enough to head a panel."""
        return {site: theme.heading_name(site, name) for site, name in short_labels(self.places, 22).items()}

    @cached_property
    def key(self) -> GroupKey:
        """The same for every `value`, so that their panels can share it."""
        whole = FITS.finished_in(self.result)
        return GroupKey(whole.counts, whole.all_sites, self.settings.site or "")

    def dots(self, points: pd.DataFrame, x: str, y: str, hover: str, **marker: object) -> theme.Trace:
        """One trace for all sites, fainter as it gets more crowded."""
        opacity = 0.75 if len(points) < 100 else 0.5 if len(points) < 600 else 0.25
        names = {site: theme.plain(site) if self.grouped else "" for site in points["site"].unique()}
        by_group = {} if "color" in marker else self.key.marker(points["site"])
        style = {**by_group, "size": 7 if len(points) < 100 else 5}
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
        return thinning_note(sum(self.fitted.counts.values()), len(self.points))
