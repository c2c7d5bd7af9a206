"""The spline, the shape tests, and the curve's published and calibrated intervals."""

import pandas as pd

from analysis.diurnal.settings import DiurnalSettings
from analysis.diurnal.steps.shape import ShapeComparison
from analysis.results import Result
from components import theme
from components.blocks import Action, Block, DisplayColumn, DisplayTable, Figure, Text, folded, of_paper
from components.diurnal.axes import RELATIVE, band_traces, daily_plot, heights, ratio_axis, ratio_line
from components.diurnal.breakdown import shape_breakdown
from service.analyses.diurnal import BAND, CURVE, SHAPE

_CALIBRATED = "From residuals rescaled for their leverage, with random signs."
_PUBLISHED = "From raw residuals, as in the paper."
_TESTS = (
    DisplayColumn("test", "Shape", "text"),
    DisplayColumn("p", "p", "p", "Below 0.05, the spline is too far from this shape. Calibrated."),
    DisplayColumn(
        "p_published", "Published p", "p", "With raw residuals, and a spline of catches less day means."
    ),
)
_INTERVALS = (
    DisplayColumn(
        "parameter", "Parameter", "text", "f(12) − f(0) is the curve at noon less the curve at midnight."
    ),
    DisplayColumn("estimate", "Estimate", help="The least-squares estimate."),
    DisplayColumn("low", "95% low", help=_CALIBRATED),
    DisplayColumn("high", "95% high", help=_CALIBRATED),
)
_RAW = (
    DisplayColumn("low_published", "Published low", help=_PUBLISHED),
    DisplayColumn("high_published", "Published high", help=_PUBLISHED),
)


def shape_section(result: Result, settings: DiurnalSettings) -> list[Block]:
    blocks: list[Block] = [result.verdicts["shape"]] if "shape" in result.verdicts else []
    numbers: list[Block] = []
    if (record := SHAPE.record_in(result)) and isinstance(found := record.outcome, ShapeComparison):
        simplest, tests = found.simplest, result.tables["tests"]
        if simplest in ("sinusoid", "logistic") and simplest != settings.shape:
            blocks.append(Action(f"Use the {simplest} curve", {"shape": simplest}))
        blocks += [*_beside_headline(found, result), _figure(found, result, settings)]
        shown = DisplayTable("shape_tests", "Shape tests", tests[tests["test"].isin(found.p)], _TESTS)
        numbers += of_paper(settings, shown)
    if (band := BAND.record_in(result)) and (fit := CURVE.finished_in(result).curve.fit):
        labels = ["D", "f(12) − f(0)", *map(fit.shape.symbol, fit.shape.free)]
        intervals = pd.DataFrame(
            [
                (label, ours.value, *ours.interval, *published.interval)
                for label, ours, published in zip(labels, band.calibrated, band.published, strict=True)
            ],
            columns=["parameter", "estimate", "low", "high", "low_published", "high_published"],
        )
        caption = (
            "Residuals are smaller than the errors behind them, the more so with few hauls a day, so the "
            "published intervals tend to be too narrow."
        )
        title, columns = "Bootstrap intervals for the chosen curve", [*_INTERVALS, *of_paper(settings, *_RAW)]
        numbers.append(
            DisplayTable("curve_intervals", title, intervals, columns, caption * settings.paper_method)
        )
    return [
        *blocks,
        *folded("Tests and intervals", numbers),
        *folded("Every species, season and length group", shape_breakdown(result, settings)),
    ]


def _beside_headline(found: ShapeComparison, result: Result) -> list[Block]:
    """Why this tab's answer may seem to differ from the headline."""
    fit = CURVE.finished_in(result).curve.fit
    if fit is None or fit.is_clear == (found.simplest != "constant"):
        return []
    why = (
        "sees patterns that are no step from night to day"
        if found.simplest != "constant"
        else "has less power"
    )
    return [Text(f"This test looks for any shape, so it {why}, and can differ from the headline.", "quiet")]


def _figure(found: ShapeComparison, result: Result, settings: DiurnalSettings) -> Figure:
    bands, x, shapes = found.bands, found.bands.x, found.parametric
    published = ratio_line(x, found.spline_published, theme.GREY, "Published spline", line={"width": 1.5})
    traces = [
        *band_traces(bands, paper=settings.paper_method),
        ratio_line(x, found.spline, theme.BLUE, "Spline", line={"width": 3}),
        *of_paper(settings, published),
        ratio_line(x, shapes["sinusoid"], theme.GREEN, "Sinusoid", line={"width": 2, "dash": "dashdot"}),
        ratio_line(x, shapes["logistic"], theme.VERMILION, "Logistic", line={"width": 2, "dash": "dash"}),
    ]
    ends = heights(traces)
    plot = daily_plot(traces, result, y=RELATIVE, height=400, yaxis=ratio_axis(min(ends), max(ends)))
    caption = "The spline assumes no shape, so a shape that follows it describes the data."
    if settings.paper_method:
        caption += (
            " The published spline smooths catches less their day's mean, which removes part of the cycle."
        )
    return Figure("spline", "The shapes beside a free curve", plot, caption)
