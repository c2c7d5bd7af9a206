"""Weight at length and condition, as public tables and in a biologist's words."""

import math

import numpy as np
import pandas as pd

from analysis.growth.animals import POOLED
from analysis.growth.checks import pooling_checks
from analysis.growth.findings import GrowthFindings
from analysis.growth.length_weight import LEAST_ANIMALS, SLIP
from analysis.growth.like_with_like import SIGNIFICANCE, how_compared
from analysis.growth.steps.length_weight import WeightAtLength
from analysis.growth.verdicts import extremes, settled
from analysis.growth.wording import group_names, limits, measured, subject_of
from analysis.growth.years import YearUse
from analysis.results import HEADLINE, Check, Result, Verdict
from analysis.wording import counted, listed, number, p_statement

LINE, CONDITION = "length_weight", "condition"
_SEASON_MONTHS = 1.5
# Outside these, the lengths and weights are hardly of single animals of one kind.
_USUAL_B, _USUAL_SIGMA, _MANY_SLIPS = (2, 4), 0.4, 0.05


def report_weights(found: WeightAtLength) -> Result:
    """The tables `length_weight`, `condition` and `condition_by_year`, with their verdicts and checks."""
    tables = {LINE: found.lines, CONDITION: found.condition, "condition_by_year": found.by_year}
    verdicts = {LINE: _line(found), CONDITION: _condition(found)}
    return Result(
        tables={name: table for name, table in tables.items() if len(table) or name == LINE},
        verdicts={name: verdict for name, verdict in verdicts.items() if verdict},
        checks=_checks(found),
        units=found.animals.units,
    )


def report_weights_alone(found: WeightAtLength) -> Result:
    """The same for animals with no ages, where the line is the headline."""
    result = report_weights(found)
    sentence, detail = result.verdicts[LINE].sentence, result.verdicts[LINE].detail
    line = Verdict.headline(sentence, f"{detail} With no column of ages, there is no growth curve.")
    checks = {
        name: check for name, check in pooling_checks(found.animals).items() if name == "pooled_species"
    }
    return result.then(Result(verdicts={HEADLINE: line, LINE: line}, checks=checks))


def mean_weight(lines: pd.DataFrame | pd.Series, length: pd.Series) -> pd.Series:
    """The mean weight of animals of this length: a·L^b·exp(σ²/2)."""
    return lines["a"] * length ** lines["b"] * np.exp(lines["sigma"] ** 2 / 2)


def with_growth(
    found: WeightAtLength, lengths: pd.DataFrame, growth: GrowthFindings
) -> dict[str, pd.DataFrame]:
    """Put the growth curves through the lines: the table `weight_at_age`, and `winf` in `length_weight`."""
    sure = found.lines["site"].map(settled(growth.sites).set_index("site")["linf"]).astype(float)
    lines = found.lines.assign(winf=mean_weight(found.lines, sure))
    rows = lengths[lengths["length"] > 0].merge(found.lines.dropna(subset="b"), on="site")
    columns = {"weight": "length", "low": "low", "high": "high"}
    weights = {name: mean_weight(rows, rows[column].clip(lower=0)) for name, column in columns.items()}
    return {LINE: lines, "weight_at_age": rows[["site", "age", "length"]].assign(**weights)}


def _line(found: WeightAtLength) -> Verdict:
    animals, subject = found.animals, subject_of(found.animals)
    if found.lines.empty or math.isnan((line := found.lines.iloc[-1]).b):
        return Verdict(
            f"Too few of {subject} have both a length and a weight to relate the two.",
            f"That takes {LEAST_ANIMALS} animals, of more than one length.",
        )
    units = animals.units
    typical = float(f"{np.median(found.points['length']):.2g}")
    example = f"{typical:g} {units['length']}" if units["length"] else f"a length of {typical:g}"
    unit = f", with W in {units['weight']} and L in {units['length']}" * all(
        map(units.get, ("weight", "length"))
    )
    pooled = f" This line pools the {len(found.lines) - 1:,} groups." * (len(found.lines) > 2)
    slips = int(found.points["slip"].sum())
    b = "too few independent samples for an interval"
    b = b if math.isnan(line.b_low) else f"95% interval {limits(line.b_low, line.b_high)}"
    return Verdict(
        f"The weight of {subject} rises as length to the power {number(line.b)} ({b}); at {example} the "
        f"mean weight is {measured(mean_weight(line, pd.Series(typical)).item(), units['weight'])}.",
        f"{animals.design.described(int(line.n), 'weighed animal')}. "
        f"W = {number(line.a)} × L^{number(line.b, 4)}{unit or ', in the units of the file'}.{pooled}"
        + f" It leaves out {counted(slips, 'weight')} far off the line."
        * bool(slips),
    )


def _condition(found: WeightAtLength) -> Verdict | None:
    animals, table = found.animals, found.condition
    if len(table) + len(found.apart) < 2:
        return None
    whose = f" of {subject_of(animals, [])}" * bool(animals.species or animals.filters)
    if found.years is YearUse.CONFOUNDED:
        return Verdict(
            f"For the condition{whose}, these data cannot tell place from year: each {animals.grouping} was "
            "sampled in a different year."
        )
    if (tested := table.dropna(subset="p")).empty:
        return Verdict(
            f"Too few like samples to tell whether condition{whose} differs by {animals.grouping}."
        )
    # Šidák's correction. Of two groups, one is above the mean just when the other is below.
    p = 1 - (1 - tested["p"].min()) ** len(tested) if len(table) > 2 else tested["p"].max()
    detail = " ".join([f"The same condition in every group: {p_statement(p)}.", *_like_with_like(found)])
    if p >= SIGNIFICANCE:
        return Verdict(f"Condition{whose} does not clearly differ by {animals.grouping}.", detail)
    clear, names = tested[tested["p"] <= max(SIGNIFICANCE, p)], group_names(table["site"], animals)
    ends = dict.fromkeys(
        f"{_percent(end.ratio)} in {names[end.site]} (95% interval {_percent(end.ratio_low)} to "
        f"{_percent(end.ratio_high)})"
        for end in extremes(clear, "ratio")
    )
    return Verdict(
        f"Condition{whose} differs by {animals.grouping}: against the mean at the same length, weight is "
        f"{listed(ends)}.",
        detail,
    )


def _percent(ratio: float) -> str:
    return f"{ratio - 1:+.1%}".replace("-0.0%", "+0.0%").replace("-", "−")


def _like_with_like(found: WeightAtLength) -> list[str]:
    said = how_compared(found.animals.within, found.years)
    if found.apart:
        said.append(
            f"With no like among the rest: {listed(group_names(found.apart, found.animals).values(), 3)}."
        )
    if found.months_apart > _SEASON_MONTHS:
        said.append(
            f"The groups were sampled up to {found.months_apart:.0f} months apart in the year, and gonads "
            "and stomachs change with the season, so a difference may be the season's."
        )
    return said


def _checks(found: WeightAtLength) -> dict[str, Check]:
    lines = found.lines.dropna(subset="b")
    if lines.empty:
        return {}
    # Groups may be species, whose pooled line describes none.
    own = lines[lines["site"] != POOLED] if len(lines) > 1 else lines
    b, sigma = (np.average(own[name], weights=own["n"]) for name in ("b", "sigma"))
    checks, share = {}, found.points["slip"].mean()
    if not _USUAL_B[0] <= b <= _USUAL_B[1] or sigma > _USUAL_SIGMA:
        checks["weight_line"] = (
            f"Weight rises as length to the power {number(b)}, and scatters by {sigma:.0%}. For single "
            "animals those are usually near 3 and 10%. Check that each weight is that of one whole animal."
        )
    if share > _MANY_SLIPS:
        checks["weight_slips"] = (
            f"{share:.0%} of the weights are over {SLIP} times too heavy or too light for their length, "
            "and are left out. Some may be in another unit."
        )
    return {name: Check("warning", text) for name, text in checks.items()}
