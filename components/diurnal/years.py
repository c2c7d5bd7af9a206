"""How `D` changes between years, and with what."""

import numpy as np
import pandas as pd

from analysis.diurnal.settings import DiurnalSettings
from analysis.diurnal.shapes import Shape
from analysis.diurnal.steps.years import YearlyRegression, YearsRecord
from analysis.diurnal.years import RELIABLE
from analysis.results import Result
from analysis.wording import number, p_value
from components import theme
from components.blocks import Block, DisplayColumn, DisplayTable, Figure, SideBySide, Stat, Stats, Text
from components.diurnal.axes import D_AXIS, log_catch, year_axis
from service.analyses.diurnal import CURVE, YEARS

_CALIBRATED = "Calibrated: it allows for noisier nights."
_PUBLISHED = "From the least-squares standard error, as in the paper."
_COLUMNS = (
    DisplayColumn("year", "Year", "year"),
    DisplayColumn("n", "Hauls", "integer", "The hauls that the zero strategy keeps."),
    DisplayColumn("d", "D", help="Day less night on the log scale, from this year's hauls alone."),
    DisplayColumn(
        "d_se", "SE", help="The least-squares standard error, which the Simes test uses.", digits=2
    ),
    DisplayColumn("d_low", "95% low", help=_CALIBRATED),
    DisplayColumn("d_high", "95% high", help=_CALIBRATED),
    DisplayColumn("d_low_published", "Publ. low", help=_PUBLISHED),
    DisplayColumn("d_high_published", "Publ. high", help=_PUBLISHED),
    DisplayColumn(
        "catchability_ratio", "ΔQ", help="The catchability ratio: the adjusted mean over the unadjusted."
    ),
    DisplayColumn(
        "status", "Status", "text", "“Few hauls” is under 50 degrees of freedom, and “too few” under 20."
    ),
)


def years_section(result: Result, settings: DiurnalSettings) -> list[Block]:
    if not (record := YEARS.record_in(result)):
        return []
    years = record.years
    shown, blocks = years[years["status"].isin(RELIABLE)], list[Block]()
    if len(shown):
        blocks += [_yearly_figure(shown, record.shape), _test(record)]
    else:
        blocks.append(Text("No year has enough day and night hauls for a reliable D of its own."))
    if figures := [_regression_figure(line, years, result) for line in record.regressions]:
        blocks.append(SideBySide(figures))
    return [*blocks, DisplayTable("years", "Each year fitted alone", years, _COLUMNS)]


def _test(record: YearsRecord) -> Stats:
    p, robust = record.test.p, record.test.robust
    years = f"{record.years['tested'].sum()} years compared"
    return Stats(
        [
            Stat("Simes test, p", p_value(p), years, "Below 0.05, D differs between at least two years."),
            Stat(
                "Allowing unequal scatter, p",
                p_value(robust),
                years,
                "The same test with standard errors that hold when nights are noisier than days.",
            ),
        ]
    )


def _intervals(
    x: pd.Series, years: pd.DataFrame, color: str, name: str | None, dash: str
) -> list[theme.Trace]:
    """Lines in place of error bars, which cannot be dotted."""
    gaps = np.full(len(years), np.nan)
    across, upward = np.column_stack((x, x, gaps)), np.column_stack((years["d_low"], years["d_high"], gaps))
    group = {"legendgroup": name or ""}
    return [
        theme.line(
            across.ravel(),
            upward.ravel(),
            color,
            line={"width": 1.5, "dash": dash},
            hoverinfo="skip",
            **group,
        ),
        theme.points(
            x,
            years["d"],
            color,
            name=name,
            marker={"size": 8, "symbol": "circle" if dash == "solid" else "circle-open"},
            customdata=theme.values(years["year"]),
            hovertemplate="%{customdata}: D = %{y:.2f}<extra></extra>",
            **group,
        ),
    ]


def _yearly_figure(years: pd.DataFrame, shape: Shape) -> Figure:
    ample, tested, traces = years["status"] == "ok", years["tested"], []
    kinds = (
        (tested & ample, theme.BLUE, "Yearly D", "solid"),
        (tested & ~ample, theme.BLUE, "Few hauls", "dot"),
        (~tested, theme.GREY, "Left out of the test", "dot"),
    )
    for rows, color, name, dash in kinds:
        if rows.any():
            traces += _intervals(years["year"][rows], years[rows], color, name, dash)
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
    caption = f"With calibrated 95% intervals. Years with too few hauls are only in the table. {model}"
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
        *_intervals(years[column], years, theme.BLUE, None, "solid"),
    ]
    caption = f"A point a year. The line explains {line.r2:.0%} of the variation in D."
    if len(years) < 6:
        caption += " With so few years, a high share can be chance."
    plot = theme.plot(traces, x=axis, y=D_AXIS, height=300)
    return Figure(f"d_against_{name}", f"D against {name}: R² = {line.r2:.2f}", plot, caption)
