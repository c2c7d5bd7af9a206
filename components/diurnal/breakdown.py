"""Yearly `D` and splines for every species, season and length group (the paper's Figs 3 to 6)."""

from collections.abc import Iterable, Sequence

import pandas as pd

from analysis.diurnal.grids import HOURS
from analysis.diurnal.settings import DiurnalSettings
from analysis.diurnal.shape_tests import HYPOTHESES, simplest_shape
from analysis.diurnal.steps.breakdown import GroupResult, GroupShape
from analysis.diurnal.years import RELIABLE
from analysis.results import Result
from analysis.wording import p_value
from components import theme
from components.blocks import Action, Block, DisplayColumn, DisplayTable, Download, Figure, of_paper
from components.diurnal.axes import (
    daily_plot,
    heights,
    panel_name,
    ratio_axis,
    ratio_line,
    year_axis,
    yearly_intervals,
)
from service.analyses.diurnal import BREAKDOWN, CURVE

_MOST_SPECIES = 6


def yearly_breakdown(result: Result, settings: DiurnalSettings) -> list[Block]:
    """Figs 5 and 6: a panel for each species and length group, with a colour for each season."""
    record = BREAKDOWN.record_in(result)
    if not (record and record.results):
        return _offer(result, settings)
    compared = [one for one in record.results if sum(row["status"] in RELIABLE for row in one.years) > 1]
    panels, colours = [], _colours(record.results)
    for title, seasons in _panels(compared):
        traces, years = [], []
        for position, one in enumerate(seasons):
            rows = pd.DataFrame(one.years)
            years.append(rows["year"])
            for status, dash in zip(RELIABLE, ("solid", "dot"), strict=True):
                if len(drawn := rows[rows["status"] == status]):
                    x = drawn["year"] + 0.4 * (position - (len(seasons) - 1) / 2) / len(seasons)
                    traces += yearly_intervals(x, drawn, colours[one.season], _season(one), dash)
        axis = year_axis(pd.concat(years))
        axis["dtick"] *= 2 if axis["range"][1] - axis["range"][0] > 6 else 1
        plot = theme.plot(traces, x="Year", y="D", xaxis=axis, shapes=[theme.rule(y=0)])
        p = ", ".join(_inked(p_value(one.years_test.p), one, colours) for one in seasons)
        panels.append((f"{title}: p {p}", plot))
    caption = (
        "The paper's D with calibrated 95% intervals, dotted in years with few hauls. Each season's p is "
        f"Simes' test of the thinned D, and one in twenty is below 0.05 by chance.{_cut(record.results)}"
    )
    columns = [
        DisplayColumn(
            "p_years", "p", "p", "Below 0.05, the cycle differs between years. It allows for abundance."
        ),
        *of_paper(settings, DisplayColumn("p_years_published", "Published p", "p", "The paper's test.")),
    ]
    return [
        *_figure("group_years", "D by year, for every species and length group", panels, caption),
        *_table("group_year_tests", "Do years differ?", result, "p_years_published", columns),
        Download("group_years", "Download every yearly D", result.tables["group_years"]),
    ]


def shape_breakdown(result: Result, settings: DiurnalSettings) -> list[Block]:
    """Figs 3 and 4: each season's spline and logistic fit, for each species at all lengths and by group."""
    record = BREAKDOWN.record_in(result)
    if not (record and record.results):
        return _offer(result, settings)
    panels, colours = [], _colours(record.results)
    for title, seasons in _panels(one for one in record.results if isinstance(one.shape, GroupShape)):
        traces, letters = [], []
        for one in seasons:
            if isinstance(shape := one.shape, GroupShape):
                colour, style = colours[one.season], {"width": 1.2, "dash": "dot"}
                traces.append(ratio_line(HOURS, shape.spline, colour, _season(one), line={"width": 2}))
                traces.append(ratio_line(HOURS, shape.logistic, colour, None, line=style))
                letters.append(_inked((simplest_shape(shape.p) or "–")[0].upper(), one, colours))
        axis = ratio_axis(min(heights(traces)), max(heights(traces)))
        plot = daily_plot(traces, result, y="Relative to noon", hour_ticks=6, yaxis=axis)
        panels.append((f"{title}: {', '.join(letters)}", plot))
    caption = (
        "Solid lines are splines, and dotted ones logistic fits. Each season's letter is the simplest "
        f"shape that fits: C constant, S sinusoid, L logistic, – none. Scales differ.{_cut(record.results)}"
    )
    columns = [
        DisplayColumn("shape", "Shape", "text", "The first shape that is not rejected at 5%."),
        *(
            DisplayColumn(f"p_{name}", name.capitalize(), "p", "Its p: below 0.05, this shape is rejected.")
            for name in HYPOTHESES
        ),
    ]
    return [
        *_figure("group_splines", "Splines by species, season and length group", panels, caption),
        *_table("group_shape_tests", "Shape tests of every group", result, "shape", columns),
    ]


def _offer(result: Result, settings: DiurnalSettings) -> list[Block]:
    divisible = CURVE.finished_in(result).species_listed > 1 or settings.length or settings.season
    if settings.all_species or not divisible:
        return []
    return [Action("Show every species, season and length group", {"all_species": True})]


def _panels(results: Iterable[GroupResult]) -> list[tuple[str, list[GroupResult]]]:
    """Each panel's title and seasons."""
    by_species: dict[str, dict[str, list[GroupResult]]] = {}
    for one in results:
        by_species.setdefault(one.species, {}).setdefault(one.group.label, []).append(one)
    return [
        (", ".join(filter(None, (panel_name(species, 14), group))), seasons)
        for species, groups in list(by_species.items())[:_MOST_SPECIES]
        for group, seasons in groups.items()
    ]


def _colours(results: Sequence[GroupResult]) -> dict[str, str]:
    return {season: theme.colour(i) for i, season in enumerate(sorted({one.season for one in results}))}


def _inked(text: str, one: GroupResult, colours: dict[str, str]) -> str:
    """In the colour of its season, if there are several."""
    safe = theme.plain(text)
    return f'<span style="color:{colours[one.season]}"><b>{safe}</b></span>' if len(colours) > 1 else safe


def _cut(results: Sequence[GroupResult]) -> str:
    many = len({one.species for one in results}) > _MOST_SPECIES
    return f" At most {_MOST_SPECIES} species are drawn, the commonest; the table has all." if many else ""


def _season(one: GroupResult) -> str | None:
    return f"Season {theme.plain(one.season)}" if one.season else None


def _figure(name: str, title: str, panels: Sequence[tuple[str, theme.Trace]], caption: str) -> list[Block]:
    return [Figure(name, title, theme.small_multiples(panels, row_height=220), caption)] if panels else []


def _table(name: str, title: str, result: Result, needed: str, columns: list[DisplayColumn]) -> list[Block]:
    tests = result.tables["group_tests"].dropna(subset=needed)
    headings = {"species": "Species", "season": "Season", "group": "Length"}
    names = [DisplayColumn(key, text, "text") for key, text in headings.items() if (tests[key] != "").any()]
    hauls = DisplayColumn("n", "Hauls", "integer", "The hauls that the rule for zeros keeps.")
    caption = "Groups with too few hauls for the test are not listed."
    return [DisplayTable(name, title, tests, [*names, hauls, *columns], caption)] if len(tests) else []
