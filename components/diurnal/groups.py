"""Curves by length group and by species, and catchability against length."""

from collections.abc import Sequence

import pandas as pd

from analysis.diurnal.settings import DiurnalSettings
from analysis.diurnal.steps.curve import GroupCurve
from analysis.diurnal.steps.groups import Catchability
from analysis.results import Result
from analysis.wording import number
from components import theme
from components.blocks import (
    Action,
    Block,
    DisplayColumn,
    DisplayTable,
    Download,
    Figure,
    Folded,
    Text,
    flattened,
    folded,
    of_paper,
)
from components.diurnal.axes import bin_points, curve_traces, daily_plot, heights, panel_name, ratio_axis
from service.analyses.diurnal import CURVE, GROUPS, SPECIES

_MOST_SPECIES = 12
_LIMIT = "A limit of the 95% interval for the ratio of total catches."
_COLUMNS = (
    DisplayColumn(
        "positive", "Hauls with catch", "integer", "Hauls that caught any, before the rule for zeros."
    ),
    DisplayColumn(
        "catch_ratio", "Day ÷ night", help="The ratio of total catches, noon over midnight.", digits=2
    ),
    DisplayColumn("catch_ratio_low", "95% low", help=_LIMIT, digits=2),
    DisplayColumn("catch_ratio_high", "95% high", help=_LIMIT, digits=2),
    DisplayColumn(
        "d", "D", help="Day less night in ln(catch + 1), for a typical haul. Below 0 is more by night."
    ),
    DisplayColumn("p", "p", "p", "Against no day-night difference, allowing for the search over curves."),
    DisplayColumn(
        "status", "Status", "text", "Why there is no curve, or that its timing is too unsure to trust D."
    ),
)


def groups_section(result: Result, settings: DiurnalSettings) -> list[Block]:
    """The species lead where the user has asked for them, and otherwise the length groups."""
    lengths, species = _length_groups(result, settings), _species(result, settings)
    if species:
        return [*species, *folded("Length groups", flattened(lengths))]
    hint = [] if settings.length else [Text("Choose a length column to compare length groups.")]
    several = CURVE.finished_in(result).species_listed > 1 and not settings.all_species
    offer = [Action("Compare all species", {"all_species": True})] if several else []
    lead = [block for block in lengths if not isinstance(block, Folded)]
    return [*hint, *lead, *offer, *lengths[len(lead) :]]


def _length_groups(result: Result, settings: DiurnalSettings) -> list[Block]:
    if not ((record := GROUPS.record_in(result)) and record.curves):
        return []
    thinned = DisplayColumn(
        "d_thinned",
        "Thinned D",
        help="D at one timing for all, allowing for abundance. The test compares these.",
    )
    columns = [DisplayColumn("group", "Length", "text"), *_COLUMNS[:5], thinned, *_COLUMNS[5:]]
    table = DisplayTable(
        "groups", "The cycle by length group", result.tables["groups"], columns, opens={"lengths": "lengths"}
    )
    return [
        result.verdicts["year_class"],
        *_panels(result, "group", record.curves, settings),
        Folded(
            "The length groups in numbers", [table, *of_paper(settings, *_catchability(record.catchability))]
        ),
    ]


def _species(result: Result, settings: DiurnalSettings) -> list[Block]:
    if not ((every := SPECIES.record_in(result)) and len(every.curves) > 1):
        return []
    columns = [DisplayColumn("species", "Species", "text"), *_COLUMNS]
    caption = "At the chosen lengths. Among many species, one in twenty has p below 0.05 by chance."
    table = DisplayTable(
        "species",
        "The cycle by species",
        result.tables["species"],
        columns,
        caption,
        opens={"only": "species"},
    )
    fitted = [curve for curve in every.curves if curve.fit][:_MOST_SPECIES]
    index = Download("species_index", "Download every species' yearly index", result.tables["species_index"])
    return [table, index, *folded("The species' curves", _panels(result, "species", fitted, settings))]


def _panels(
    result: Result, kind: str, curves: Sequence[GroupCurve], settings: DiurnalSettings
) -> list[Block]:
    drawn = [(curve, curve.fit, curve.gridded) for curve in curves if curve.fit and curve.gridded]
    if not drawn:
        return []
    by_sun, panels = settings.shape == "sun", []
    means = "Means by 5°" if by_sun else "Hourly means"
    every = [[*curve_traces(curve, 2), bin_points(line, means, size=6)] for curve, _, line in drawn]
    ends = [y for traces in every for y in heights(traces)]
    axis = ratio_axis(min(ends), max(ends))
    for (curve, fit, _), traces in zip(drawn, every, strict=True):
        title = panel_name(curve.group.label if kind == "group" else curve.species)
        plot = daily_plot(traces, result, y="Relative to noon", by_sun=by_sun, hour_ticks=6, yaxis=axis)
        panels.append((f"{title}: D = {fit.d:.2f}{'?' if fit.timing_is_unsettled else ''}", plot))
    title = "Curves by length group" if kind == "group" else "Curves of the commonest species"
    caption = "Each is fitted alone, and all share one scale. A deeper dip at night means a larger bias."
    if any(fit.timing_is_unsettled for _, fit, _ in drawn):
        caption += " A question mark means that the signal is too weak to time, so D is unsure."
    return [Figure(f"{kind}_curves", title, theme.small_multiples(panels, row_height=230), caption)]


def _catchability(yearly: Sequence[Catchability]) -> list[Block]:
    if len({one.group for one in yearly}) < 2:
        return []
    ratios = pd.DataFrame([vars(one) | {"group": one.group.label} for one in yearly])
    traces = [
        theme.line(
            rows["length"],
            rows["ratio"],
            theme.faded(theme.GREY, 0.7),
            name="One year" if position == 0 else None,
            line={"width": 1, "dash": "dot"},
            mode="lines+markers",
            marker={"size": 4},
            legendgroup="years",
            hovertemplate=f"{year}: %{{y:.2f}}<extra></extra>",
        )
        for position, (year, rows) in enumerate(ratios.groupby("year"))
    ]
    sums = (
        ratios.assign(total=ratios["ratio"] * ratios["n"]).groupby(["length", "group"])[["total", "n"]].sum()
    )
    mean = (sums["total"] / sums["n"]).rename("ratio").reset_index()
    hover = [
        f"{theme.plain(group)}: {number(ratio)}"
        for group, ratio in zip(mean["group"], mean["ratio"], strict=True)
    ]
    style = {"mode": "lines+markers", "hovertext": hover, "hoverinfo": "text"}
    traces.append(
        theme.line(mean["length"], mean["ratio"], theme.BLUE, name="Mean, weighted by hauls", **style)
    )
    plot = theme.plot(
        traces,
        x="Mean length of the group (cm)",
        y="Adjusted ÷ unadjusted mean, ΔQ",
        height=340,
        shapes=[theme.rule(y=1)],
    )
    caption = "At 2, the mean of catch + 1 would have doubled had every haul been at the adjusted level."
    return [Figure("catchability", "Catchability ratio against length", plot, caption)]
