"""The spline, the shape tests, and the curve's published and calibrated intervals."""

from analysis.diurnal.settings import DiurnalSettings
from analysis.results import Result
from components import theme
from components.blocks import Action, Block, DisplayColumn, DisplayTable, Figure
from components.diurnal.axes import RELATIVE, band_traces, daily_plot, ratio_axis, ratio_line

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
    DisplayColumn("low_published", "Published low", help=_PUBLISHED),
    DisplayColumn("high_published", "Published high", help=_PUBLISHED),
)


def shape_section(result: Result, settings: DiurnalSettings) -> list[Block]:
    blocks: list[Block] = [result.verdicts["shape"]] if "shape" in result.verdicts else []
    if "spline" in result.details:
        simplest, tests = result.details["simplest"]["shape"].iloc[0], result.tables["tests"]
        if simplest in ("sinusoid", "logistic") and simplest != settings.shape:
            blocks.append(Action(f"Use the {simplest} curve", {"shape": simplest}))
        blocks += [
            _figure(result),
            DisplayTable("shape_tests", "Shape tests", tests[tests["test"] != "years"], _TESTS),
        ]
    if "intervals" in result.details:
        caption = (
            "Residuals are smaller than the errors behind them, the more so with few hauls a day, so the "
            "published intervals tend to be too narrow."
        )
        title = "Bootstrap intervals for the chosen curve"
        blocks.append(
            DisplayTable("curve_intervals", title, result.details["intervals"], _INTERVALS, caption)
        )
    return blocks


def _figure(result: Result) -> Figure:
    curves = result.details["spline"]
    x = curves["x"]
    traces = [
        *band_traces(curves),
        ratio_line(x, curves["fitted"], theme.BLUE, "Spline", line={"width": 3}),
        ratio_line(x, curves["fitted_published"], theme.GREY, "Published spline", line={"width": 1.5}),
        ratio_line(x, curves["sinusoid"], theme.GREEN, "Sinusoid", line={"width": 2, "dash": "dashdot"}),
        ratio_line(x, curves["logistic"], theme.VERMILION, "Logistic", line={"width": 2, "dash": "dash"}),
    ]
    drawn = curves.drop(columns="x")
    plot = daily_plot(
        traces, result, y=RELATIVE, height=400, yaxis=ratio_axis(drawn.min().min(), drawn.max().max())
    )
    caption = (
        "The spline assumes no shape, so a shape that follows it describes the data. The published spline "
        "smooths catches less their day's mean, which removes part of the cycle with it."
    )
    return Figure("spline", "The shapes beside a free curve", plot, caption)
