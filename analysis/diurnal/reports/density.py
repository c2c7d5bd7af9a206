"""Whether adjusting pays for absolute density, and the yearly means behind the answer."""

import pandas as pd

from analysis.diurnal.catch_ratio import has_clear_size
from analysis.diurnal.diagnostics import SKEWED
from analysis.diurnal.estimability import Obstacle
from analysis.diurnal.reports.phrases import NO_DAWN, confounding, explain
from analysis.diurnal.steps.means import MeansRecord
from analysis.results import Check, Result, Verdict
from analysis.wording import interval, number, p_statement

_MEANS = ["year", "estimator", "value", "low", "high", "low_published", "high_published"]


def report_means(record: MeansRecord) -> Result:
    """Word the verdict `density`, with the tables `means` and `series`."""
    verdicts, means = {"density": _density(record)}, record.means
    if means is None:
        return Result(tables={"means": pd.DataFrame(columns=_MEANS)}, verdicts=verdicts)
    tables = {"means": means.log_scale, "series": means.raw_scale}
    return Result(tables=tables, verdicts=verdicts, checks={} if record.no_cycle else _skew(means.top_share))


def _density(record: MeansRecord) -> Verdict:
    outcome, to_night = record.curve.outcome, record.to_night
    goal = "To estimate absolute density"
    if isinstance(outcome, Obstacle):
        return Verdict(f"{goal}: cannot tell, because {explain(outcome)[0]}.")
    known = record.means.raw_scale.dropna(subset="mse_ratio") if record.means else pd.DataFrame()
    if known.empty:
        return Verdict(
            f"{goal}: cannot tell, because no year has a D of its own.", "Try one D for all years."
        )
    ratio, factor = known["mse_ratio"].median(), (known["mean_adjusted"] / known["mean"]).median()
    pays = f", and it pays in {known['pays'].sum()} of {len(known)} years" if len(known) > 1 else ""
    detail = (
        f"The {'median ' if pays else ''}MSE ratio is {number(ratio)} (above 1 favours adjusting){pays}. "
        f"D = {number(outcome.d)}, 95% interval {interval(*outcome.amplitude.interval)}."
    )
    if (doubt := confounding(record.balance)) and (
        outcome.is_clear or (record.balance and record.balance.vessel)
    ):
        return Verdict(f"{goal}: cannot tell, because {doubt}.", detail)
    if not outcome.is_clear:
        if outcome.shape.free:
            detail += f" Allowing for the search over curves, {p_statement(outcome.p)}."
        return Verdict(f"{goal}: do not adjust. There is no clear day-night difference to correct.", detail)
    if outcome.dawn_is_at_a_bound:
        return Verdict(f"{goal}: cannot tell from this curve.", f"{NO_DAWN} {detail}")
    if ratio <= 1:
        return Verdict(f"{goal}: do not adjust. It adds more uncertainty than it removes bias.", detail)
    level, other = ("midnight", "noon") if to_night else ("noon", "midnight")
    if (outcome.d < 0) != to_night:
        detail += f" Catches are higher at {other}, so that level is probably nearer the true density."
    paper = f"The paper's adjustment to {level} multiplies the mean of catch + 1 by {number(factor, 2)}."
    size = "It removes more bias than it adds uncertainty."
    if not ((total := record.curve.quotable_ratio) and has_clear_size(total, outcome.contrast)):
        size = "The cycle is clear, but its effect on the total catch is unsure."
    if len(known) > 1 and known["pays"].mean() < 0.5:
        return Verdict(
            f"{goal}: adjust, but try one D for all years. {size}",
            f"{detail} The difference is clear over all years, but too uncertain in most single ones.",
        ).with_paper(paper)
    return Verdict(f"{goal}: adjust. {size}", detail).with_paper(paper)


def _skew(share: float) -> dict[str, Check]:
    if share <= SKEWED:
        return {}
    text = (
        f"In a typical year the largest 5% of hauls hold {share:.0%} of the catch. The index then hangs on "
        "a few hauls, and its interval tends to fall short at the top."
    )
    return {"skew": Check("warning", text)}
