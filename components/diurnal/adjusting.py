"""The index, and whether it pays to adjust: the three answers and the paper's yearly means."""

import pandas as pd

from analysis.diurnal.settings import DiurnalSettings
from analysis.diurnal.steps.means import YearlyMeans
from analysis.results import Result, Verdict
from analysis.wording import counted
from components import theme
from components.blocks import (
    Action,
    Block,
    DisplayColumn,
    DisplayTable,
    Download,
    Figure,
    Text,
    folded,
)
from components.diurnal.axes import log_catch, model_unit, year_axis
from components.diurnal.index import index_blocks, yearly_table
from components.diurnal.yearly_plot import with_bars, yearly_plot
from service.analyses.diurnal import CURVE, MEANS, YEARS

ESTIMATORS = {
    "unadjusted": "Unadjusted",
    "adjusted": "Adjusted",
    "adjusted_known": "Adjusted, curve known",
    "day_clock": "Day hauls by clock",
    "day_sun": "Day hauls by sun",
}
_GOALS = ("density", "trend", "year_class")
_PUBLISHED = "By the paper's bootstrap, whose intervals are too narrow when days have few hauls."


def adjusting_section(result: Result, settings: DiurnalSettings) -> list[Block]:
    answers = [
        result.verdicts[goal] for goal in _GOALS if goal in result.verdicts.keys() - result.moot_verdicts
    ]
    # Why there is no answer is worth a line. The evidence for one is folded.
    advice: list[Block] = [one if "cannot tell" in one.sentence else Verdict(one.sentence) for one in answers]
    years = YEARS.finished_in(result)
    button, numbers = _download(years.adjusted, settings)
    blocks: list[Block] = [*button]
    if years.index.years:
        blocks = [result.verdicts["index"], *index_blocks(years.index, *button)]
        numbers.insert(0, yearly_table(years.index))
    blocks += [*advice, *_other_level(result, settings)]
    reasons: list[Block] = [
        Text(f"{answer.sentence.partition(':')[0]}: {answer.detail}") for answer in answers if answer.detail
    ]
    paper: list[Block] = []
    if settings.paper_method and (record := MEANS.record_in(result)) and (means := record.means):
        reasons += [_series_figure(means.raw_scale, result, settings), _series_table(means.raw_scale)]
        paper = [_means_figure(means, result), _means_table(means.log_scale)]
    return [
        *blocks,
        *folded("The index in numbers", numbers),
        *folded("Why it pays to adjust, or does not", reasons),
        *folded("The paper's five estimators", paper),
    ]


def _other_level(result: Result, settings: DiurnalSettings) -> list[Block]:
    """Offer the hour at which catches are clearly higher, if they are adjusted to the other."""
    fit = CURVE.finished_in(result).curve.fit
    best = "midnight" if fit and fit.d < 0 else "noon"
    if not (fit and fit.is_clear) or best == settings.adjust_to:
        return []
    return [
        Text(f"Catches are higher at {best}, so that level is probably nearer the true density.", "warning"),
        Action(f"Adjust to {best} instead", {"adjust_to": best}),
    ]


def _download(adjusted: pd.DataFrame, settings: DiurnalSettings) -> tuple[list[Download], list[Block]]:
    """The button, and what the download's columns mean."""
    blocks, columns = list[Download](), list[Block]()
    lacking = int(adjusted["d"].isna().sum())
    if lacking < len(adjusted) or adjusted["ratio_factor"].notna().any():
        source = "one D for all years" if settings.pooled else "each year's own D"
        text = (
            f"The adjusted catches have a row a haul, adjusted to {settings.adjust_to}. "
            f"{settings.measure}_ratio_adjusted uses the catch ratio, as the index does. y_adjusted and "
            f"{settings.measure}_adjusted are the paper's adjustment, with {source}."
        )
        if lacking:
            text += f" Those two are empty in {counted(lacking, 'haul')}, from years with no D."
        blocks.append(Download("adjusted", "Download adjusted catches", adjusted))
        columns.append(Text(text, "quiet"))
    return blocks, columns


def _series_figure(series: pd.DataFrame, result: Result, settings: DiurnalSettings) -> Figure:
    y = f"Mean catch {model_unit(result)} (+ 1)"
    caption = (
        "These are not the index: they are plain means of catch + 1, over the hauls that the rule for zeros "
        "keeps, with calibrated 90% intervals. The gap is the bias from time of day; longer bars are the "
        "price of removing it."
    )
    plot = yearly_plot(series, ("mean", "mean_adjusted"), settings.adjust_to, y)
    return Figure("series", "The paper's means by year", plot, caption)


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
            traces.append(with_bars(x, rows["value"], rows["low"], rows["high"], position - 1, name))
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
