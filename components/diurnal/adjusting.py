"""Does it pay to adjust? The three answers, the adjusted series and the five estimators."""

import pandas as pd

from analysis.diurnal.settings import DiurnalSettings
from analysis.diurnal.steps.means import YearlyMeans
from analysis.results import Result
from components import theme
from components.blocks import Action, Block, DisplayColumn, DisplayTable, Download, Figure, Text
from components.diurnal.axes import log_catch, year_axis
from service.analyses.diurnal import CURVE, MEANS, YEARS

ESTIMATORS = {
    "unadjusted": "Unadjusted",
    "adjusted": "Adjusted",
    "adjusted_known": "Adjusted, curve known",
    "day_clock": "Day hauls by clock",
    "day_sun": "Day hauls by sun",
}
_PUBLISHED = "By the paper's bootstrap, whose intervals are too narrow when days have few hauls."


def adjusting_section(result: Result, settings: DiurnalSettings) -> list[Block]:
    blocks: list[Block] = [
        result.verdicts[g] for g in ("density", "trend", "year_class") if g in result.verdicts
    ]
    if years := YEARS.record_in(result):
        blocks += _download(years.adjusted, result, settings)
    if (record := MEANS.record_in(result)) and (means := record.means):
        blocks += [
            _series_figure(means.raw_scale, result, settings),
            _series_table(means.raw_scale),
            _means_figure(means, result),
            _means_table(means.log_scale),
        ]
    return blocks


def _download(adjusted: pd.DataFrame, result: Result, settings: DiurnalSettings) -> list[Block]:
    fit = CURVE.finished_in(result).curve.fit
    lacking, blocks = int(adjusted["d"].isna().sum()), list[Block]()
    if lacking < len(adjusted):
        source = "one D for all years" if settings.pooled else "its own year's D"
        blocks += [
            Download("adjusted", "Download adjusted catches", adjusted),
            Text(
                f"A row a haul, adjusted to {settings.adjust_to} with {source}. y_adjusted is the paper's "
                "adjustment on the log scale; count_adjusted is the count times the same factor, so a zero "
                "stays zero.",
                "quiet",
            ),
        ]
    if fit is None:
        return blocks
    if lacking:
        warning = f"{lacking:,} of the hauls are from years with no D of their own, and are not adjusted."
        blocks += [Text(warning, "warning"), Action("Use one D for all years", {"pooled": True})]
    if fit.d < 0 and settings.adjust_to == "noon":
        blocks.append(Action("Adjust to the midnight level instead", {"adjust_to": "midnight"}))
    return blocks


def _with_bars(
    x: pd.Series, y: pd.Series, low: pd.Series, high: pd.Series, position: int, name: str
) -> theme.Trace:
    return theme.points(
        x,
        y,
        theme.colour(position) if position >= 0 else theme.GREY,
        name=name,
        marker={"symbol": theme.symbol(position + 1), "size": 8 if len(x) < 15 else 5},
        error_y=theme.error_bars(y, low, high),
        hovertemplate="%{x:.0f}: %{y:.4~r}",
    )


def _series_figure(series: pd.DataFrame, result: Result, settings: DiurnalSettings) -> Figure:
    traces = []
    lines = (
        ("mean", "Unadjusted", -1, -0.06),
        ("mean_adjusted", f"Adjusted to {settings.adjust_to}", 0, 0.06),
    )
    for column, name, position, shift in lines:
        limits = series[f"{column}_low"], series[f"{column}_high"]
        trace = _with_bars(series["year"] + shift, series[column], *limits, position, name)
        traces.append(trace | {"mode": "lines+markers", "line": {"width": 1.5}})
    plot = theme.plot(
        traces,
        x="Year",
        y=f"Mean catch {theme.plain(CURVE.finished_in(result).catch_unit)} (+ 1)",
        height=380,
        xaxis=year_axis(series["year"]),
        yaxis={"rangemode": "tozero"},
    )
    caption = (
        "Means of the hauls that the zero strategy keeps, with calibrated 90% intervals. The gap between "
        "the lines is the bias from time of day; longer bars are the price of removing it."
    )
    return Figure("series", "Mean catch by year", plot, caption)


def _series_table(series: pd.DataFrame) -> DisplayTable:
    mse = "The mean square error of the unadjusted mean over the adjusted one's. Above 1 favours adjusting."
    columns = [
        DisplayColumn("year", "Year", "year"),
        DisplayColumn("d", "D used", help="The day-night difference that this year is adjusted with."),
        DisplayColumn("mean", "Unadjusted", help="The mean of catch per effort plus 1."),
        DisplayColumn("mean_adjusted", "Adjusted", help="The same after adjusting each haul."),
        DisplayColumn("mse_ratio", "MSE ratio", help=mse),
        DisplayColumn("mse_ratio_published", "Published", help="The MSE ratio by the paper's bootstrap."),
        DisplayColumn(
            "answer", "Pays?", "text", "Yes if the MSE ratio exceeds 1 and D's 95% interval excludes 0."
        ),
    ]
    answer = series["pays"].map({True: "yes", False: "no"}).where(series["mse_ratio"].notna())
    return DisplayTable("pays_by_year", "Does it pay, year by year?", series.assign(answer=answer), columns)


def _means_figure(yearly: YearlyMeans, result: Result) -> Figure:
    means, dawn, traces = yearly.log_scale, yearly.dawn, []
    for position, (estimator, name) in enumerate(ESTIMATORS.items()):
        rows = means[means["estimator"] == estimator].dropna(subset="value")
        if len(rows):
            x = rows["year"] + 0.14 * (position - 2)
            traces.append(_with_bars(x, rows["value"], rows["low"], rows["high"], position - 1, name))
    plot = theme.plot(traces, x="Year", y=f"Mean {log_catch(result)}", xaxis=year_axis(means["year"]))
    caption = (
        "With calibrated 90% intervals. “Curve known” ignores the uncertainty in D, as if many years had "
        f"fixed it. Day hauls are those from {dawn:.1f} to {24 - dawn:.1f} h solar time, or with the sun at "
        "-5° or higher; they should land near the mean adjusted to noon."
    )
    return Figure("estimators", "Five estimators of the mean", plot, caption)


def _means_table(means: pd.DataFrame) -> DisplayTable:
    columns = [
        DisplayColumn("year", "Year", "year"),
        DisplayColumn("name", "Estimator", "text"),
        DisplayColumn("value", "Mean", help="The mean of ln(catch per effort + 1)."),
        DisplayColumn("low", "90% low", help="Calibrated: from rescaled residuals with random signs."),
        DisplayColumn("high", "90% high", help="Calibrated: from rescaled residuals with random signs."),
        DisplayColumn("low_published", "Published low", help=_PUBLISHED),
        DisplayColumn("high_published", "Published high", help=_PUBLISHED),
    ]
    frame = means.assign(name=means["estimator"].map(ESTIMATORS))
    return DisplayTable("estimator_intervals", "Calibrated and published intervals", frame, columns)
