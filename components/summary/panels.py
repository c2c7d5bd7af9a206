"""The pictures on one species' page of the report, each with a sentence or two."""

import math
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from analysis.diurnal.amounts import readable_rate, readable_unit, rounded
from analysis.growth.classes import round_step
from analysis.growth.wording import measured, per_time
from analysis.summary.findings import TOPICS, CycleFinding, IndexFinding, SizeFinding
from analysis.summary.rows import TREND, UNCLEAR, SpeciesRow
from analysis.weights.steps.trend import WeightTrend
from analysis.wording import counted, interval, number, p_statement
from components.summary.catch_map import CatchMap
from components.summary.cells import signed
from components.summary.chart import Chart, Mark, from_zero

_MOST_BARS = 60
# An upper limit beyond so many times the largest estimate runs off the chart, rather than flatten it.
_TALLEST = 2.0
# Said where a species' own interval seems to contradict its verdict.
_AMONG_MANY = " once all the tests are allowed for"


@dataclass(frozen=True)
class Panel:
    """`answer` leads, and `key` says how to read the `chart`, or the `circles` on the map."""

    title: str
    answer: str
    key: str = ""
    chart: Chart | None = None
    circles: list[Mark] = field(default_factory=list)


def panels_of(row: SpeciesRow, catch_map: CatchMap | None, years: tuple[int, ...]) -> list[Panel]:
    """Those that the species has the data for."""
    if not (found := row.found):
        return []
    pictures, index = found.pictures, found.index
    panels = [
        _map(catch_map, pictures.places, index) if catch_map and pictures else None,
        _index(index, row, years) if isinstance(index, IndexFinding) else None,
        _lengths(pictures.lengths, pictures.hauls_measured)
        if pictures and pictures.lengths is not None
        else None,
        _day_night(found.day_night, row) if isinstance(found.day_night, CycleFinding) else None,
        _mean_weight(found.mean_weight, row) if isinstance(found.mean_weight, WeightTrend) else None,
        _growth(found.growth) if isinstance(found.growth, SizeFinding) else None,
        _line(found.weight_at_length) if isinstance(found.weight_at_length, SizeFinding) else None,
    ]
    return [panel for panel in panels if panel]


def _titled(quantity: str, unit: str | None) -> str:
    return f"{quantity} ({unit})" if unit else quantity


def _by_year(years: tuple[int, ...] | list[int], title: str, y: tuple[float, float]) -> Chart:
    first, last = years[0], years[-1]
    step = max(1, round(round_step((last - first) / 6))) if last > first else 1
    ticks = (
        years
        if len(years) <= 6 and np.diff(years).min(initial=99) * 9 > last - first
        else range(first, last + 1)
    )
    labels = {float(year): str(year) for year in ticks if ticks is years or year % step == 0}
    margin = max(0.5, 0.03 * (last - first))
    return Chart("Year", title, (first - margin, last + margin), y, x_labels=labels)


def _map(catch_map: CatchMap, places: pd.DataFrame, index: IndexFinding | str) -> Panel | None:
    circles, largest = catch_map.circles(places)
    unit = index.record.unit if isinstance(index, IndexFinding) else "per unit of effort"
    key = (
        f"A circle's area shows the mean catch there over all years. The largest is {rounded(largest)} "
        f"{unit} or more. Grey dots were fished."
    )
    return Panel("Where it was caught", "", key, circles=circles) if circles else None


def _index(found: IndexFinding, row: SpeciesRow, years: tuple[int, ...]) -> Panel:
    record, table = found.record, found.table
    factor, title = readable_rate(table["unadjusted"].max(), record.amount.unit, record.catch_unit)
    name = "unadjusted"
    if not record.lack:
        factor, unit = readable_unit(table["total"].max(), record.amount.unit)
        name, title = "total", _titled("Biomass", unit) if record.amount.by_weight else unit.capitalize()
    value, low, high = (table[column] * factor for column in (name, f"{name}_low", f"{name}_high"))
    answer = row.blanks.get("index") or found.sentence
    if len(years) == 1:
        return Panel(TOPICS["index"], answer)
    chart = _by_year(years, title, from_zero(value, high.clip(upper=_TALLEST * value.max())))
    odd = np.array([one.partial or one.too_low for one in record.years])
    chart.ranges(table["year"], low, high)
    chart.line(years, value[~odd].set_axis(table["year"][~odd]).reindex(years))
    chart.dots(table["year"][~odd], value[~odd])
    chart.dots(table["year"][odd], value[odd], "dots odd")
    key = "Bars are 95% intervals."
    key += " Orange years covered only part of the area, or have many catches of unknown size." * bool(
        odd.any()
    )
    return Panel(TOPICS["index"], answer, key, chart)


def _lengths(lengths: pd.DataFrame, hauls: int) -> Panel:
    # One slip of the pen would otherwise squeeze the rest into a bar or two.
    ordered = lengths.sort_values("length")
    reach = ordered["length"][ordered["number"].cumsum() >= 0.999 * ordered["number"].sum()].iloc[0]
    drawn = lengths[lengths["length"] <= 1.3 * reach]
    steps = np.diff(np.unique(drawn["length"]))
    width = round_step(
        max(float(np.median(steps)) if len(steps) else 1.0, drawn["length"].max() / _MOST_BARS)
    )
    classes, last = np.floor(drawn["length"] / width + 1e-9).astype(int), int(lengths["year"].max())
    every = np.arange(classes.max() + 2)
    latest, earlier = (
        100
        * drawn["number"][own].groupby(classes[own]).sum().reindex(every, fill_value=0)
        / drawn["number"][own].sum()
        for own in (drawn["year"] == last, drawn["year"] < last)
    )
    chart = Chart("Length (cm)", "% of the catch", (0, every[-1] * width), from_zero(latest, earlier))
    chart.bars(every[latest > 0] * width, (every[latest > 0] + 1) * width, latest[latest > 0])
    chart.line((every + 0.5) * width, earlier, "line earlier")
    own = lengths[lengths["year"] == last]
    mean = np.average(own["length"], weights=own["number"])
    answer = f"In {last} the mean length caught is {number(mean)} cm, from {counted(hauls, 'haul')}."
    key = f"Bars are {last}, and the line is the earlier years. " * bool(earlier.notna().any())
    return Panel(
        "Lengths", answer, f"{key}Lengths are raised to each haul's catch, but not by stratum.", chart
    )


def _day_night(found: CycleFinding, row: SpeciesRow) -> Panel:
    values, grid = row.values, found.gridded
    limits = interval(values["catch_ratio_low"], values["catch_ratio_high"], 2)
    size = f"{number(values['catch_ratio'], 2)} times night catches (95% interval {limits})"
    answer = f"Day catches are {size}."
    if values["day_night"] == UNCLEAR:
        alone = not values["catch_ratio_low"] <= 1 <= values["catch_ratio_high"]
        answer = f"There is no clear difference{_AMONG_MANY * alone}. Day catches are {size}."
    heights = np.r_[grid.fitted, grid.bin_means, -0.4, 0.4]
    low, high = float(np.nanmin(heights)) - 0.1, float(np.nanmax(heights)) + 0.1
    ratios = (0.5, 0.7, 1, 1.4, 2) if high - low < 1.6 else (0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100)
    hours = {float(hour): f"{hour:02}:00" for hour in range(0, 25, 6)}
    labels = {math.log(ratio): f"{ratio:g}" for ratio in ratios}
    chart = Chart("Solar time", "Relative to noon", (0, 24), (low, high), hours, labels)
    chart.dots(grid.bin_x, grid.bin_means)
    chart.line(grid.x, grid.fitted, "line fitted")
    key = "The curve and the hourly means are of a typical haul, which often differs less than the total."
    return Panel(TOPICS["day_night"], answer, f"{key} {p_statement(values['q_day_night'], 'q')}.", chart)


def _mean_weight(found: WeightTrend, row: SpeciesRow) -> Panel:
    values, unit = row.values, found.unit or ""
    answer = f"An animal weighs {measured(found.mean_weight, unit)} in the average haul"
    if abs(found.mean_before / found.mean_weight - 1) > 0.05:
        answer += f", and {measured(found.mean_before, unit)} in all catches together"
    answer += "."
    if TREND not in row.blanks:
        low, high = values["weight_change_low"], values["weight_change_high"]
        change = f"{signed(values['weight_change'])}% a year (95% interval {signed(low)} to {signed(high)})"
        trend = f"Its weight is {values[TREND]}"
        if values[TREND] == UNCLEAR:
            trend = f"There is no clear trend{_AMONG_MANY * (low * high > 0)}"
        answer += f" {trend}: {change}."
    if len(found.years) < 2:
        return Panel(TOPICS["mean_weight"], answer)
    years = pd.DataFrame(found.years).astype({"period": int})
    used = years["phase"] == "before"
    weights = years["typical_weight"]
    top = weights.clip(upper=_TALLEST * weights[used].max()) if used.any() else weights
    chart = _by_year(years["period"].tolist(), _titled("Weight", found.unit), from_zero(top))
    chart.dots(years["period"][used], weights[used])
    chart.dots(years["period"][~used], weights[~used], "dots odd")
    key = "Dots are the weight in a typical haul, which is less than the average."
    key += " Orange years have too few catches with a count and a weight for a trend." * bool((~used).any())
    return Panel(TOPICS["mean_weight"], answer, key, chart)


def _scatter(found: SizeFinding, x: str, y: str) -> Chart:
    points = found.points
    chart = Chart(x, y, from_zero(points["x"]), from_zero(points["y"]))
    chart.dots(points["x"], points["y"], "animals")
    chart.line(found.curve["x"], found.curve["y"], "line fitted")
    return chart


def _growth(found: SizeFinding) -> Panel | None:
    if found.points.empty:
        return None
    own, units = found.estimates, found.units
    chart = _scatter(found, _titled("Age", units["age"]), _titled("Length", units["length"]))
    answer = found.why_not
    if not answer:
        limits = (
            ""
            if math.isnan(own["linf_low"])
            else f" (95% interval {interval(own['linf_low'], own['linf_high'])})"
        )
        answer = f"L∞ is {measured(own['linf'], units['length'])}{limits}"
        if not math.isnan(own["k"]):
            answer += f", k is {measured(own['k'], per_time(units))}"
        answer += "." if math.isnan(own["t0"]) else f" and t0 is {number(own['t0'], 2)}."
    return Panel(TOPICS["growth"], answer, f"One curve for {counted(int(own['n']), 'animal')}.", chart)


def _line(found: SizeFinding) -> Panel:
    own, units = found.estimates, found.units
    chart = _scatter(found, _titled("Length", units["length"]), _titled("Weight", units.get("weight")))
    limits = "" if math.isnan(own["b_low"]) else f" (b from {interval(own['b_low'], own['b_high'])})"
    answer = f"a is {number(own['a'])} and b is {number(own['b'], 4)}{limits}."
    key = f"W = a × L^b, from {counted(int(own['n']), 'animal')}. The line is the mean weight."
    return Panel(TOPICS["weight_at_length"], answer, key, chart)
