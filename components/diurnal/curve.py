"""The main picture: the diurnal curve over the catches."""

import numpy as np

from analysis.arrays import Indices
from analysis.design.estimate import Estimate
from analysis.diurnal.fit import SIGNIFICANCE, FitSummary
from analysis.diurnal.grids import GriddedCurve
from analysis.diurnal.reports.phrases import days_in_words, times
from analysis.diurnal.settings import DiurnalSettings
from analysis.diurnal.shapes import PAPERS_ALPHA, Parameter
from analysis.diurnal.steps.curve import CurveRecord, FittedHauls, GroupCurve
from analysis.results import Result
from analysis.wording import MISSING, interval, number, p_statement
from components import theme
from components.blocks import Block, Figure, Stat, Stats, Text, folded, of_paper
from components.diurnal.axes import (
    RELATIVE,
    band_traces,
    bin_points,
    curve_traces,
    daily_plot,
    drawn_points,
    heights,
    ratio_axis,
)
from components.diurnal.index import index_blocks, yearly_table
from components.diurnal.sampling import hours_figure
from service.analyses.diurnal import BAND, CURVE, YEARS

_PARAMETERS = {
    "β": ("Dawn, β", " h", "The solar time at which catches are halfway from night to day."),
    "α": ("Speed, α", "", "How fast catches change at dawn. At 2 it takes about three hours."),
    "a0": ("Sun at dawn, a0", "°", "The sun's altitude at which catches are halfway from night to day."),
}


def curve_section(result: Result, settings: DiurnalSettings) -> list[Block]:
    record = CURVE.finished_in(result)
    curve = record.curve
    if record.no_cycle:
        return _index_alone(result, record)
    if not (curve.fit and curve.gridded and record.points):
        return [hours_figure(record, "hours_without_curve"), *of_paper(settings, Stats([_hauls(record)]))]
    cards = Stats([*_ratios(curve, curve.fit), *_estimates(curve.fit), _hauls(record)])
    figure = _figure(result, curve.gridded, record.points, settings)
    return [figure, *of_paper(settings, cards, *_why_unclear(curve.fit))]


def _why_unclear(fit: FitSummary) -> list[Block]:
    """Where the cards' intervals leave out “no difference”, and yet the headline finds none."""
    if fit.is_clear or fit.contrast.p >= SIGNIFICANCE:
        return []
    text = (
        "These intervals take the curve as given. The answer also allows for the search over curves, which "
        f"gives {p_statement(fit.p)}."
    )
    return [Text(text, "quiet")]


def _index_alone(result: Result, record: CurveRecord) -> list[Block]:
    """Where the hauls can show no cycle, the index leads, and their hours are only evidence."""
    index = YEARS.finished_in(result).index
    hours = [] if record.untimed else [hours_figure(record, "hours_without_curve")]
    if not index.years:
        return [*hours]
    answer = [] if "index" in result.moot_verdicts else [result.verdicts["index"]]
    return [
        *answer,
        *index_blocks(index),
        *folded("The index in numbers", [yearly_table(index)]),
        *folded("When the hauls were taken", hours),
    ]


def _figure(result: Result, line: GriddedCurve, points: FittedHauls, settings: DiurnalSettings) -> Figure:
    record, band = CURVE.finished_in(result), BAND.record_in(result)
    by_sun, paper, drawn = settings.shape == "sun", settings.paper_method, drawn_points(len(points.t))
    curves, means = (
        curve_traces(record.curve, 3),
        bin_points(line, "Means by 5°" if by_sun else "Hourly means"),
    )
    traces = [*(band_traces(band.bands, paper=paper) if band and band.bands else []), *curves, means]
    ends = heights(curves if paper else traces)
    if paper:
        traces.insert(0, _haul_points(points, drawn, by_sun=by_sun))
        ends += np.quantile(points.relative[drawn], [0.025, 0.975]).tolist()
    plot = daily_plot(
        traces,
        result,
        y=RELATIVE,
        by_sun=by_sun,
        height=360,
        yaxis=ratio_axis(min(ends), max(ends)),
        legend={"traceorder": "normal"},
    )
    caption = "The blue line is a typical haul, fitted to the logarithms of catches, with its bootstrap band."
    if len(curves) > 1:
        caption = (
            f"The dashed line is the total catch, which the answer gives. {caption} The two can differ, "
            "since large catches make up the total and count for little in logarithms."
        )
    if paper:
        one = "one animal's weight" if record.amount.by_weight else "1"
        caption += (
            f" Each grey point is a haul's catch {record.catch_unit} (plus {one}) over its day's noon level; "
            "at most 2,500 are drawn, and the most extreme lie off the scale. The 95% band holds at each "
            "point, and the simultaneous band along the whole curve."
        )
    return Figure("curve", "Catch through the day", plot, f"{caption} Night is shaded.")


def _haul_points(points: FittedHauls, drawn: Indices, *, by_sun: bool) -> theme.Trace:
    return theme.points(
        (points.altitude if by_sun else points.t)[drawn].round(2),
        points.relative[drawn].round(2),
        theme.faded(theme.GREY, 0.35),
        name="Hauls",
        marker={"size": 4},
        customdata=theme.values(np.column_stack((points.line, points.count))[drawn].round(2)),
        hovertemplate="Line %{customdata[0]:d}: %{customdata[1]:,} caught<extra></extra>",
    )


def _ratios(curve: GroupCurve, fit: FitSummary) -> list[Stat]:
    """The two ratios, both the same way up as the headline's."""
    way, sign = ("night ÷ day", -1) if fit.is_clear and fit.contrast.value < 0 else ("day ÷ night", 1)

    def tile(label: str, log_ratio: Estimate | None, meaning: str) -> Stat:
        if log_ratio is None:
            return Stat(label, MISSING, "too unsure to give", meaning)
        turned = log_ratio.scaled(sign)
        low, high = map(times, turned.interval)
        return Stat(label, number(times(turned.value)), f"{way}; 95% interval {interval(low, high)}", meaning)

    total = (
        f"Noon against midnight, from all {curve.hauls:,} hauls with their zeros. An index needs this ratio."
    )
    typical = "The paper's curve, noon against midnight. As a ratio of catch + 1, small catches shrink it."
    return [tile("Catch ratio", curve.quotable_ratio, total), tile("Typical haul", fit.contrast, typical)]


def _estimates(fit: FitSummary) -> list[Stat]:
    stats = [
        Stat(
            "D",
            number(fit.d),
            f"95% interval {interval(*fit.amplitude.interval)}; SE {number(fit.d_se, 2)}",
            "Day less night in ln(catch + 1): 0 is no difference, 0.69 twice as many by day, and below 0 "
            "more by night. The interval allows for noisier nights; the SE is the paper's.",
        ),
    ]
    shape = fit.shape
    timing: list[Parameter] = [] if shape.kind == "sinusoid" else ["middle"]
    if shape.kind == "logistic" and shape.rate != PAPERS_ALPHA:
        timing.append("rate")
    for name in timing:
        label, unit, meaning = _PARAMETERS[shape.symbol(name)]
        error = f"SE {number(fit.se[name], 2)}" if name in fit.se else "no SE"
        stats.append(Stat(label, number(getattr(shape, name)) + unit, error, meaning))
    return stats


def _hauls(record: CurveRecord) -> Stat:
    curve = record.curve
    return Stat(
        "Hauls in the curve",
        f"{curve.n:,}",
        f"of {curve.hauls:,}, over {days_in_words(curve.days, record.within)}",
        f"The hauls that the rule for zeros keeps. In all, {curve.positive:,} hauls caught "
        f"{curve.caught:,.0f} {record.amount.unit}.",
    )
