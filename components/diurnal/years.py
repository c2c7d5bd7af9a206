"""How `D` changes between years, and with what."""

import numpy as np
import pandas as pd

from analysis.diurnal.settings import DiurnalSettings
from analysis.diurnal.shapes import Shape
from analysis.diurnal.steps.years import YearlyRegression
from analysis.diurnal.years import RELIABLE, YearsTest
from analysis.results import Result, Verdict
from analysis.wording import counted, number, p_statement, p_value
from components import theme
from components.blocks import (
    Block,
    DisplayColumn,
    DisplayTable,
    Figure,
    Folded,
    SideBySide,
    Stat,
    Stats,
    Text,
    folded,
    of_paper,
)
from components.diurnal.axes import D_AXIS, log_catch, year_axis, yearly_intervals
from components.diurnal.breakdown import yearly_breakdown
from service.analyses.diurnal import CURVE, YEARS

_CALIBRATED = "Calibrated: it allows for noisier nights."
_PUBLISHED = "From the least-squares standard error, as in the paper."
_COLUMNS = (
    DisplayColumn("year", "Year", "year"),
    DisplayColumn("n", "Hauls", "integer", "The hauls that the rule for zeros keeps."),
    DisplayColumn("d", "D", help="Day less night on the log scale, from this year's hauls alone."),
    DisplayColumn("d_low", "95% low", help=_CALIBRATED),
    DisplayColumn("d_high", "95% high", help=_CALIBRATED),
    DisplayColumn(
        "d_thinned", "Thinned D", help="D allowing for abundance: it does not fall with small catches."
    ),
    DisplayColumn(
        "status", "Status", "text", "“Few hauls” is under 50 degrees of freedom, and “too few” under 20."
    ),
)
_OF_PAPER = (
    DisplayColumn(
        "d_se", "SE", help="The least-squares standard error, which the paper's test uses.", digits=2
    ),
    DisplayColumn("d_low_published", "Publ. low", help=_PUBLISHED),
    DisplayColumn("d_high_published", "Publ. high", help=_PUBLISHED),
    DisplayColumn(
        "catchability_ratio", "ΔQ", help="The catchability ratio: the adjusted mean over the unadjusted."
    ),
)


def years_section(result: Result, settings: DiurnalSettings) -> list[Block]:
    if not (record := YEARS.record_in(result)):
        return []
    years = record.years
    shown, blocks = years[years["status"].isin(RELIABLE)], list[Block]()
    columns = [*_COLUMNS, *of_paper(settings, *_OF_PAPER)]
    numbers: list[Block] = [DisplayTable("years", "Each year fitted alone", years, columns)]
    if len(shown):
        blocks += [_answer(record.test), _yearly_figure(shown, record.shape, paper=settings.paper_method)]
        numbers[:0] = of_paper(settings, _test(record.test, int(years["tested"].sum())))
    else:
        blocks.append(Text("No year has enough day and night hauls for a reliable D of its own."))
    figures = [_regression_figure(line, years, result) for line in record.regressions]
    return [
        *blocks,
        Folded("The years in numbers", numbers),
        *folded("Does D follow depth or density?", [SideBySide(figures)] if figures else []),
        *folded("Every species, season and length group", yearly_breakdown(result, settings)),
    ]


def _answer(test: YearsTest) -> Verdict:
    if np.isnan(test.p):
        return Verdict("Too few years have enough day and night hauls to tell whether the cycle changes.")
    found = "differs" if test.years_differ else "does not clearly differ"
    return Verdict(f"The daily cycle {found} between years ({p_statement(test.p)}).")


def _test(test: YearsTest, tested: int) -> Stats:
    return Stats(
        [
            Stat(
                "Do years differ? p",
                p_value(test.p),
                f"{counted(len(test.thinned), 'year')}, by thinned D",
                "Simes' test, allowing for each year's abundance. Below 0.05, the cycle differs between "
                "years.",
            ),
            Stat(
                "Published p",
                p_value(test.p_published),
                f"{counted(tested, 'year')}, by the paper's D",
                "The paper's D falls when catches are small, so this test can mistake abundance for a "
                "change.",
            ),
        ]
    )


def _yearly_figure(years: pd.DataFrame, shape: Shape, *, paper: bool) -> Figure:
    ample, tested, traces = years["status"] == "ok", years["tested"], []
    thinned = years.dropna(subset="d_thinned")
    kinds = (
        (tested & ample, theme.BLUE, "The paper's D", "solid"),
        (tested & ~ample, theme.BLUE, "Few hauls", "dot"),
        (~tested, theme.GREY, "Left out of the test", "dot"),
    )
    unthinned = paper or thinned.empty
    for rows, color, name, dash in kinds:
        if unthinned and rows.any():
            traces += yearly_intervals(years["year"][rows], years[rows], color, name, dash)
    if len(thinned):
        thinned = thinned.assign(
            d=thinned["d_thinned"], d_low=thinned["d_thinned_low"], d_high=thinned["d_thinned_high"]
        )
        traces += yearly_intervals(
            thinned["year"] + 0.2 * paper, thinned, theme.INK, "Thinned D" if paper else None, "solid"
        )
    plot = theme.plot(
        traces,
        x="Year",
        y=D_AXIS,
        height=340,
        xaxis=year_axis(years["year"]),
        shapes=[theme.rule(y=0)],
        yaxis={"rangemode": "tozero"},
    )
    shared = f"{shape.symbol('middle')} = {number(shape.middle)}"
    model = f"The years share {shared}, estimated from them all (the paper's model A3)."
    if "middle" not in shape.free:
        model = "" if shape.kind == "sinusoid" else f"{shared} is fixed (the paper's model A2)."
    caption = (
        "With calibrated 95% intervals. The paper's D falls in years of small catches; the thinned D does "
        f"not, so the test compares those. Years with too few hauls are only in the table. {model}"
    )
    if not unthinned:
        caption = (
            "D is 0 with no difference, and 0.69 where a typical haul catches twice as much by day. These "
            "are thinned, which allows for each year's abundance, and have 95% intervals. Years with too few "
            "hauls, or that you left out, are only in the table."
        )
    return Figure("yearly_d", "D by year", plot, caption.strip())


def _regression_figure(line: YearlyRegression, years: pd.DataFrame, result: Result) -> Figure:
    column = line.against
    years = years[years["tested"]].dropna(subset=column)
    unit = theme.plain(CURVE.finished_in(result).depth_unit or "the file's unit")
    name, axis = (
        ("depth", f"Mean depth ({unit})")
        if column == "mean_depth"
        else ("density", f"Mean {log_catch(result)}")
    )
    ends = np.array([years[column].min(), years[column].max()])
    traces = [
        theme.line(ends, line.intercept + line.slope * ends, theme.VERMILION, hoverinfo="skip"),
        *yearly_intervals(years[column], years, theme.BLUE, None, "solid"),
    ]
    caption = f"A point a year. The line explains {line.r2:.0%} of the variation in D."
    if column == "mean":
        caption += " Small catches shrink D, which alone can give a slope."
    if len(years) < 6:
        caption += " With so few years, a high share can be chance."
    plot = theme.plot(traces, x=axis, y=D_AXIS, height=300)
    return Figure(f"d_against_{name}", f"D against {name}: R² = {line.r2:.2f}", plot, caption)
