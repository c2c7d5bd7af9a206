"""Which shape describes the cycle, and how much the zero strategy matters."""

import math

from analysis.diurnal.estimability import Obstacle
from analysis.diurnal.reports.comparisons import tests_table
from analysis.diurnal.reports.phrases import explain
from analysis.diurnal.shape_tests import HYPOTHESES
from analysis.diurnal.steps.shape import ShapeRecord
from analysis.diurnal.steps.zeros import ZerosRecord
from analysis.diurnal.zeros import STRATEGIES
from analysis.results import Result, Verdict
from analysis.wording import counted, interval, p_statement

_SHAPES = {
    "constant": "A constant level fits a typical haul's catch at every hour.",
    "sinusoid": "A typical haul's catch varies with the hour, and the sinusoid describes that.",
    "logistic": "A typical haul's catch varies with the hour; the logistic curve describes that, and the "
    "sinusoid does not.",
    None: "A typical haul's catch varies with the hour, but neither the sinusoid nor the logistic describes "
    "that fully.",
}


def report_shape(record: ShapeRecord) -> Result:
    """Word the verdict `shape`. Its table `tests` replaces the year step's, so it repeats those rows."""
    found, rows = record.outcome, [(name, math.nan, math.nan) for name in HYPOTHESES]
    if isinstance(found, Obstacle):
        verdict = Verdict(f"The shape cannot be tested: {explain(found)[0]}.")
    else:
        rows = [(name, found.p[name], found.p_published[name]) for name in HYPOTHESES]
        detail = "; ".join(f"{name}: {p_statement(p)}" for name, p in found.p.items())
        verdict = Verdict(
            _SHAPES[found.simplest], f"{detail.capitalize()}. The first not rejected at 5% is chosen."
        )
    return Result(tables={"tests": tests_table(record.years_test, rows)}, verdicts={"shape": verdict})


def report_zeros(record: ZerosRecord) -> Result:
    """Word the verdict `zeros`, with the table of that name."""
    d, times = record.strategies["d"][: len(STRATEGIES)].dropna(), record.times
    detail = f"Days with some catch have {counted(int(times.by_hour.sum()) if times else 0, 'zero haul')}"
    if times and not math.isnan(times.night_share):
        detail += f": {times.night_share:.0%} of hauls by night and {times.day_share:.0%} by day"
    if d.empty:
        sentence = "No rule for zero catches gives a D."
    elif d.min() == d.max():
        sentence = "The rule for zero catches makes no difference to D."
    else:
        sentence = f"D runs from {interval(d.min(), d.max())} across the rules for zero catches."
    return Result(tables={"zeros": record.strategies}, verdicts={"zeros": Verdict(sentence, f"{detail}.")})
