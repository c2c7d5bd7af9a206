"""Weight at length, condition and weight at age."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from analysis.growth.animals import POOLED
from analysis.growth.length_weight import SLIP
from analysis.growth.settings import GrowthSettings
from analysis.growth.steps.length_weight import WeightAtLength
from analysis.growth.weight_verdicts import CONDITION, LINE
from analysis.growth.wording import group_names, limits, subject_of
from analysis.results import Result
from components import theme
from components.blocks import Block, DisplayColumn, DisplayTable, Figure, Folded, folded
from components.group_colours import MOST_IN_FULL, GroupKey
from components.growth.view import MOST_POINTS, Labels, thinning_note
from service.analyses.growth import LENGTH_WEIGHT, WEIGHTS_ALONE

_MOST_SLIPS, _MOST_LABELS = 300, 30
_INTERVAL = "The 95% interval."


@dataclass(frozen=True)
class WeightView(Labels):
    """The weighed animals, with their sites' colours."""

    settings: GrowthSettings

    @property
    def found(self) -> WeightAtLength:
        return LENGTH_WEIGHT.record_in(self.result) or WEIGHTS_ALONE.finished_in(self.result)

    @property
    def lines(self) -> pd.DataFrame:
        """The table `length_weight`, without a pooled row that only repeats one site's."""
        table = self.result.tables[LINE]
        return table.iloc[:1] if len(table) == 2 else table

    @property
    def grouped(self) -> bool:
        return len(self.lines) > 1

    @cached_property
    def key(self) -> GroupKey:
        sites = [site for site in self.lines["site"] if site != POOLED]
        return GroupKey(sites, self.found.all_sites, self.settings.site or "")

    def colour(self, site: str) -> str:
        return theme.INK if self.grouped and site == POOLED else self.key.colour(site)

    def label(self, site: str) -> str | None:
        """A site's name in a legend, which one site alone does not need."""
        name = "All, pooled" if site == POOLED else group_names([site], self.found.animals)[site]
        # The theme cuts long names itself, and keeps them distinct.
        return theme.plain(site if "…" in name else name) if self.grouped else None

    @property
    def site_column(self) -> DisplayColumn:
        return DisplayColumn("site", self.settings.site or "Group", "text", f"“{POOLED}” is every animal.")


def weight_tab(result: Result, settings: GrowthSettings) -> list[Block]:
    """Beside growth curves, the tab also leads with the line and its picture."""
    view = WeightView(result, settings)
    lead = [result.verdicts[LINE], *weight_figure(result, settings)] if settings.has_curves else []
    if view.lines["b"].isna().all():
        return lead or [result.verdicts[LINE]]
    condition = [result.verdicts[CONDITION]] if CONDITION in result.verdicts else []
    by_site, by_year = view.found.condition, view.found.by_year
    return [
        *lead,
        _line_table(view),
        *condition,
        *folded("Condition by group", _condition(view, by_site, view.site_column) if len(by_site) else []),
        *folded(
            "Condition by year",
            _condition(view, by_year, DisplayColumn("year", "Year", "year")) if len(by_year) else [],
        ),
        *_at_age(view),
    ]


def weight_figure(result: Result, settings: GrowthSettings) -> list[Block]:
    view = WeightView(result, settings)
    points = view.found.points
    if points.empty:
        return []
    sound, slips = points[~points["slip"]], points[points["slip"]]
    drawn = sound.iloc[:: len(sound) // MOST_POINTS + 1]
    hover = "%{y:.4~g} at %{x:.4~g}"
    marker = {
        **view.key.marker(drawn["site"]),
        "size": 5,
        "opacity": 0.7 if len(drawn) < 300 else 0.25,
    }
    traces = [
        theme.points(
            drawn["length"], drawn["mass"], theme.GREY, marker=marker, hovertemplate=f"{hover}<extra></extra>"
        )
    ]
    lines = view.lines.dropna(subset="b")
    if len(lines) > MOST_IN_FULL + 1:
        lines = lines.tail(1)
        traces += view.key.of_dots(drawn["site"])
    for _, line in lines.iterrows():
        ends, pooled = np.array([line.shortest, line.longest]), view.grouped and line.site == POOLED
        name = view.label(line.site)
        style = {"dash": "dash", "width": 1.5} if pooled else {"width": 2}
        traces.append(theme.line(ends, line.a * ends**line.b, view.colour(line.site), name=name, line=style))
    if len(slips):
        shown, cross = slips.head(_MOST_SLIPS), {"symbol": "x", "size": 9}
        traces.append(
            theme.points(
                shown["length"],
                shown["mass"],
                theme.VERMILION,
                name="Slip",
                marker=cross,
                hovertemplate=hover,
            )
        )
    plot = theme.plot(
        traces,
        x=view.axis("Length", "length"),
        y=view.axis("Weight", "weight"),
        xaxis=_logarithmic(points["length"]),
        yaxis=_logarithmic(points["mass"]),
    )
    caption = "Both scales are logarithmic, so W = a·L^b is a straight line."
    caption += f" A slip is over {SLIP} times too heavy or too light, and is not fitted." * bool(len(slips))
    return [
        Figure("weight_at_length", "Weight at length", plot, caption + thinning_note(len(sound), len(drawn)))
    ]


def _logarithmic(values: pd.Series) -> dict[str, Any]:
    decades = np.log10(values.max() / values.min())
    ticks = {"dtick": 1 if decades > 2.5 else "D2"} if decades > 0.7 else {}
    return {"type": "log", "tickformat": ",~g", **ticks}


def _with_interval(frame: pd.DataFrame, low: str, high: str) -> pd.DataFrame:
    return frame.assign(interval=list(map(limits, frame[low], frame[high])))


def _line_table(view: WeightView) -> DisplayTable:
    lines, design = view.lines, view.found.animals.design
    worded = _with_interval(lines, "b_low", "b_high").assign(
        a_interval=list(map(limits, lines["a_low"], lines["a_high"]))
    )
    final = "The weight of an animal of length L∞, where the data settle L∞."
    columns = [
        view.site_column,
        DisplayColumn("n", "Animals", "integer", "With a length and a weight, less the slips."),
        DisplayColumn("a", "a", help="The weight at length 1, in the file's units."),
        DisplayColumn("a_interval", "a interval", "text", _INTERVAL),
        DisplayColumn("b", "b", help="The power of length. At 3, animals keep their shape as they grow."),
        DisplayColumn("interval", "b interval", "text", _INTERVAL),
        DisplayColumn("sigma", "σ", help="The scatter of ln W. A mean weight is a·L^b·exp(σ²/2)."),
        *[DisplayColumn("winf", view.titled("W∞", "weight"), help=final)]
        * bool("winf" in lines and lines["winf"].notna().any()),
    ]
    caption = f"Least squares on logarithms, with intervals from a jackknife over {design.units}."
    return DisplayTable(LINE, "W = a·L^b", worded, columns, caption)


def _condition(view: WeightView, table: pd.DataFrame, label: DisplayColumn) -> list[Block]:
    by_year = "year" in table
    places = table["year"] if by_year else pd.Series(range(len(table)))
    marker = {"size": 9, "color": theme.BLUE if by_year else table["site"].map(view.colour).tolist()}
    dots = theme.points(
        places, table["ratio"], theme.BLUE, marker=marker, hovertemplate="%{y:.3f}<extra></extra>"
    )
    dots["error_y"] = {
        **theme.error_bars(table["ratio"], table["ratio_low"], table["ratio_high"]),
        "color": theme.GREY,
    }
    every = -(-len(table) // _MOST_LABELS)
    names = table["year" if by_year else "site"].map(theme.plain)
    axis = {
        "tickvals": theme.values(places[::every]),
        "ticktext": names[::every].tolist(),
        "range": [float(places.min()) - 0.6, float(places.max()) + 0.6],
    }
    title, name = ("Condition by year", "condition_by_year") if by_year else ("Condition", CONDITION)
    plot = theme.plot(
        [dots],
        x=theme.plain(label.heading),
        y="Relative weight",
        height=300,
        xaxis=axis,
        shapes=[theme.rule(y=1)],
    )
    caption = (
        "Weight over the mean at the same length, with 95% intervals. One power of length serves for all"
    )
    caption += ", and years are compared within groups." if by_year and view.grouped else "."
    columns = [
        label,
        DisplayColumn("n", "Animals", "integer"),
        DisplayColumn(
            "ratio", "Condition", help="Weight over that of all the animals, at the same length.", digits=4
        ),
        DisplayColumn("interval", "Interval", "text", _INTERVAL),
    ]
    worded = table.assign(
        interval=[
            limits(*ends, digits=4) for ends in zip(table["ratio_low"], table["ratio_high"], strict=True)
        ]
    )
    return [
        Figure(f"{name}_plot", title, plot, caption),
        DisplayTable(name, f"{title} in numbers", worded, columns),
    ]


def _at_age(view: WeightView) -> list[Block]:
    table = view.result.tables.get("weight_at_age")
    if table is None or (table := table[table["site"].isin(view.lines["site"])]).empty:
        return []
    sites = table.groupby("site", sort=False)
    traces = [
        theme.line(
            rows["age"],
            rows["weight"],
            view.colour(str(site)),
            name=view.label(str(site)),
        )
        for site, rows in sites
        if sites.ngroups <= MOST_IN_FULL + 1 or site == POOLED
    ]
    plot = theme.plot(
        traces, x=view.axis("Age", "age"), y=view.axis("Weight", "weight"), yaxis={"rangemode": "tozero"}
    )
    caption = (
        "The growth curve put through the line above. It lies a little under the mean weight at that age, "
        "because lengths scatter."
    )
    columns = [
        view.site_column,
        DisplayColumn("age", view.titled("Age", "age"), "integer"),
        DisplayColumn("length", view.titled("Length", "length")),
        DisplayColumn("weight", view.titled("Weight", "weight")),
        DisplayColumn("interval", "Interval", "text", "The 95% interval of the length, as weights."),
    ]
    title = "Weight of a fish of mean length"
    blocks: list[Block] = [
        Figure("weight_at_age_plot", title, plot, caption),
        DisplayTable("weight_at_age", f"{title}, in numbers", _with_interval(table, "low", "high"), columns),
    ]
    return [Folded("Weight at age", blocks)]


def weight_methods(result: Result, settings: GrowthSettings) -> str:
    """Empty where no line was fitted."""
    if LINE not in result.tables or result.tables[LINE]["b"].isna().all():
        return ""
    found = WeightView(result, settings).found
    animals, weighed = (
        found.animals,
        found.animals.design.described(int(found.lines["n"].iloc[-1]), "weighed animal"),
    )
    groups = f", for each {animals.grouping} and pooled" * (len(found.lines) > 2)
    text = (
        f"For {subject_of(animals)}, ln W = ln a + b ln L was fitted by least squares to {weighed}"
        f"{groups}, with errors from a jackknife over {animals.design.units}. Weights over {SLIP} times "
        f"above or below the line were left out ({int(found.points['slip'].sum()):,})."
    )
    if len(found.condition) or len(found.by_year):
        text += (
            " Condition is a group's or a year's level under one slope for all, relative to the mean level"
        )
        text += f", within each {animals.within}." if animals.within else "."
    return text
