"""The summary's table as worded cells, which the page, the report and the terminal each lay out."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from analysis.diurnal.amounts import readable_rate, readable_unit, rounded
from analysis.summary.doubts import label_of
from analysis.summary.findings import TOPICS, IndexFinding
from analysis.summary.report import indices_of
from analysis.summary.rows import TREND, UNCLEAR, SpeciesRow, SurveySummary
from analysis.wording import interval, number, p_statement

SPARK_WIDTH, SPARK_HEIGHT = 84, 22
Values = Mapping[str, Any]


@dataclass(frozen=True)
class Cell:
    """`text` is empty where there is no number, and `help` then says why. `value` is what it sorts by.

    A `clear` cell holds a finding that stands among all the species tested. `path` is an SVG line.
    """

    text: str = ""
    value: float | str | None = None
    help: str = ""
    clear: bool = False
    path: str = ""


@dataclass(frozen=True)
class Column:
    """A cell of it is blank if its `topic` is, and opens that topic's analysis."""

    name: str
    heading: str
    topic: str
    cell: Callable[[SpeciesRow], Cell]
    help: str = ""
    words: bool = False

    def of(self, row: SpeciesRow) -> Cell:
        if self.name == "trend_line":
            return self.cell(row)
        if blank := row.blanks.get(self.topic):
            return Cell(help=blank)
        cell, grave = self.cell(row), [each for each in row.doubts if each.grave and each.topic == self.topic]
        return replace(cell, text=f"({cell.text})", help=grave[0].text) if grave and cell.text else cell


def name_of(row: SpeciesRow) -> str:
    """A file with no species column has one row, with no name."""
    return row.name or "All rows"


def columns_of(summary: SurveySummary) -> list[Column]:
    """The columns in which some species has something to show."""
    every = [
        Column("species", "Species", "", lambda row: Cell(name_of(row), name_of(row)), words=True),
        _records(summary),
        *_index(summary),
        Column("catch_ratio", "Day ÷ night", "day_night", _ratio, f"The ratio of total catches. {_BOLD}"),
        _measure(summary, "mean_weight", "Mean weight", "mean_weight", "weight_unit", _TYPICAL),
        Column("weight_change", "Trend (% a year)", TREND, _trend, f"The change in weight. {_BOLD}"),
        _measure(summary, "linf", "L∞", "growth", "length_unit", "Of one curve for all sites and sexes."),
        _measure(summary, "k", "k", "growth", "age_unit", "The rate of that curve."),
        _measure(summary, "a", "a", "weight_at_length", "", _line_help(summary)),
        _measure(summary, "b", "b", "weight_at_length", "", _line_help(summary)),
        Column("warning", "Worst warning", "", _warning, words=True),
    ]
    return [
        column for column in every if any((cell := column.of(row)).text or cell.path for row in summary.rows)
    ]


def worded_table(summary: SurveySummary) -> pd.DataFrame:
    """The table as text, with a star for bold. Its attribute `figures` names the columns of numbers."""
    columns = [column for column in columns_of(summary) if column.name != "trend_line"]
    cells = {column.heading: [column.of(row) for row in summary.rows] for column in columns}
    table = pd.DataFrame(
        {name: ["*" * cell.clear + cell.text for cell in own] for name, own in cells.items()}
    )
    table.attrs["figures"] = [column.heading for column in columns if not column.words]
    return table


KEY = "A number in brackets is too unsure to quote, and its warning says why."
_BOLD = "Bold is clear, allowing for the number of species tested."
_TYPICAL = "The mean weight of an animal in a haul, averaged over all hauls. Large catches count no more."


def shared(summary: SurveySummary, column: str) -> str | None:
    """The one unit in a column, which can then stand in a heading; "" for none, and None for several."""
    units = {unit for row in summary.rows if isinstance(unit := row.values.get(column), str)}
    return next(iter(units), "") if len(units) <= 1 else None


def _records(summary: SurveySummary) -> Column:
    survey = summary.survey

    def cell(row: SpeciesRow) -> Cell:
        return Cell(f"{survey.records[row.name]:,}", int(survey.records[row.name]))

    about = "Its specimens." if survey.kind == "animal" else f"The {survey.kind}s in which it was caught."
    return Column("hauls", f"{survey.kind.capitalize()}s", "", cell, about)


def _index(summary: SurveySummary) -> list[Column]:
    if not (indices := indices_of(summary)):
        return []
    record, years = next(iter(indices.values())).record, summary.survey.years
    if record.lack:
        largest = max((row.values.get("index", 0) for row in summary.rows), default=0)
        factor, unit = readable_rate(largest, record.amount.unit, record.catch_unit)
        name, heading = "index", f"Index {years[-1]} ({unit})"
    else:
        largest = max((row.values.get("total", 0) for row in summary.rows), default=0)
        factor, unit = readable_unit(
            largest if record.amount.by_weight else min(largest, 1e8), record.amount.unit
        )
        name, heading = (
            "total",
            f"{'Biomass' if record.amount.by_weight else 'Abundance'} {years[-1]} ({unit})",
        )

    def amount(row: SpeciesRow) -> Cell:
        value = row.values[name] * factor
        return Cell(rounded(value), value, indices[row.name].sentence) if value >= 0 else Cell()

    def cv(row: SpeciesRow) -> Cell:
        value = row.values["cv"]
        return Cell(f"{value:.2f}", value) if value > 0 else Cell(help=f"None was caught in {years[-1]}.")

    def line(row: SpeciesRow) -> Cell:
        return _sparkline(indices[row.name], years) if row.name in indices else Cell(help=row.blanks["index"])

    span = Column(
        "trend_line", f"{years[0]}–{years[-1]}", "index", line, "The index, on a scale from zero.", True
    )
    return [
        *[span] * (len(years) > 1),
        Column(name, heading, "index", amount, "In the survey's last year, not adjusted for time of day."),
        Column("cv", "CV", "index", cv, "Its standard error, as a share of it."),
    ]


def _sparkline(found: IndexFinding, years: tuple[int, ...]) -> Cell:
    """Years that do not compare with the rest leave a gap. It sorts by the last year over the mean."""
    name = "unadjusted" if found.record.lack else "total"
    sound = [not (one.partial or one.too_low) for one in found.record.years]
    series = found.table[sound].set_index("year")[name].reindex(years).astype(float)
    if not (top := series.max()) > 0:
        return Cell(help="No year has an index above zero that compares with the others.")
    x = 2 + (np.array(years) - years[0]) / (years[-1] - years[0]) * (SPARK_WIDTH - 4)
    y = SPARK_HEIGHT - 2 - series.to_numpy() / top * (SPARK_HEIGHT - 4)
    starts = np.r_[True, np.isnan(y[:-1])]
    steps = (
        f"M{across:.1f},{up:.1f}h0" if start else f"L{across:.1f},{up:.1f}"
        for across, up, start in zip(x, y, starts, strict=True)
        if not math.isnan(up)
    )
    last = series.dropna()
    relative = float(last.iloc[-1] / last.mean())
    about = f"In {last.index[-1]} the index is {number(relative, 2)} times its mean over the years."
    return Cell(value=relative, help=about, path="".join(steps))


def _tested(values: Values, column: str, verdict: str, text: str, limits: str) -> Cell:
    clear = values[verdict] != UNCLEAR
    words = f"Clearly {values[verdict]}" if clear else "Not clear"
    about = f"{words} ({p_statement(values[f'q_{verdict}'], 'q')}). 95% interval {limits}."
    return Cell(text, values[column], about, clear)


def _ratio(row: SpeciesRow) -> Cell:
    values = row.values
    limits = interval(values["catch_ratio_low"], values["catch_ratio_high"], 2)
    return _tested(values, "catch_ratio", "day_night", number(values["catch_ratio"], 2), limits)


def signed(percent: float) -> str:
    return f"{percent:+.1f}".replace("-", "−")


def _trend(row: SpeciesRow) -> Cell:
    values = row.values
    limits = f"{signed(values['weight_change_low'])} to {signed(values['weight_change_high'])}"
    return _tested(values, "weight_change", TREND, signed(values["weight_change"]), limits)


def _measure(summary: SurveySummary, name: str, heading: str, topic: str, units: str, about: str) -> Column:
    """A number whose unit is in the heading, or beside each value where the species' units differ."""
    unit = shared(summary, units)

    def worded(own: str | None) -> str:
        return f"per {own.removesuffix('s')}" if own and name == "k" else own or ""

    def cell(row: SpeciesRow) -> Cell:
        if math.isnan(value := row.values[name]):
            return Cell(help="The data give no estimate of it.")
        low, high = (row.values.get(f"{name}_{end}", math.nan) for end in ("low", "high"))
        text = f"{value:.2e}".replace("e-0", "e-") if name == "a" and value < 1e-3 else number(value)
        own = worded(row.values.get(units)) if unit is None else ""
        return Cell(
            f"{text} {own}".strip(), value, "" if math.isnan(low) else f"95% interval {interval(low, high)}."
        )

    return Column(name, f"{heading} ({worded(unit)})" if unit else heading, topic, cell, about)


def _line_help(summary: SurveySummary) -> str:
    weight, length = shared(summary, "own_weight_unit"), shared(summary, "length_unit")
    units = f"with W in {weight} and L in {length}" if weight and length else "in the units of the file"
    return f"W = a × L^b, {units}."


def _warning(row: SpeciesRow) -> Cell:
    if not row.found:
        return Cell("No result", "", row.values["warning"])
    if not row.doubts:
        return Cell()
    worst = row.doubts[0]
    return Cell(label_of(worst), label_of(worst), f"{TOPICS[worst.topic]}: {worst.text}")
