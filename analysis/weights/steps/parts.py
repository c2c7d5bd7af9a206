"""Smaller, or thinner? A change in mean weight, split into a part from length and a part from condition.

A haul's condition is its specimens' weight over what their lengths predict, with one slope for all. Its
change is tested among the verdict's replicates. The rest of the change in the catches' mean weight is from
length, so the specimens need not be a random share of the catch.
"""

from dataclasses import dataclass, replace
from math import log

import numpy as np
import pandas as pd

from analysis.design.estimate import Estimate
from analysis.results import Result, Tidy, Verdict
from analysis.weights.catches import Case, Catches
from analysis.weights.findings import describe
from analysis.weights.options import JudgingOptions
from analysis.weights.replicates import as_ratio
from analysis.weights.replication import replicate
from analysis.wording import counted, number
from analysis.work import Work

PARTS, _HAULS = "parts", "hauls"
_CELL = ["period", "before", "after", "treated", "control"]


@dataclass(frozen=True, eq=False, kw_only=True)
class WeighedCatches(Tidy):
    """The `catches`, and the chosen species' `specimens`; both are None where none was weighed and measured.

    `specimens` has `length`, `mass` and `haul`, and the labels, flags and `time` of `Catches.rows`.
    """

    catches: Catches | None = None
    specimens: pd.DataFrame | None = None


@dataclass(frozen=True, kw_only=True)
class WeightParts:
    """Ratios of after to before, `net` of any controls; `total` is `length` times `condition`.

    They rest on so many `animals`, and on the named `replicates`. `partial` says that some
    catches' periods have no specimens, and are left out.
    """

    subject: str
    total: Estimate
    length: Estimate
    condition: Estimate
    b: float
    net: bool
    animals: int
    replicates: str
    partial: bool


def split_change(tidy: WeighedCatches, options: JudgingOptions, work: Work) -> WeightParts | None:
    """Split the chosen case's change. None unless every group has enough hauls with specimens."""
    if tidy.catches is None or tidy.specimens is None:
        return None
    case, specimens = tidy.catches.case(options), _compared(tidy.specimens)
    if len(specimens) < options.min_samples or not (b := _slope(specimens)) > 0:
        return None
    hauls = _hauls(specimens, b)
    cells = _CELL + ["plot"] * bool(case.rows["plot"].notna().any() and hauls["plot"].notna().any())
    keys = dict.fromkeys(cells, object)
    means = (
        np.log(hauls["weight"] / hauls["count"]).groupby([hauls[key].astype(object) for key in cells]).mean()
    )
    rows = _compared(case.rows)
    condition = rows[cells].astype(keys).join(means.rename("log"), on=cells)["log"]
    covered = replace(case, rows=rows[condition.notna()])
    whole, of_hauls = describe(covered, options), replace(case, rows=hauls)
    groups = _groups(of_hauls, options, net=whole.net)
    if not whole.compared or min(len(group) for group, _ in groups) < options.min_samples:
        return None
    lengths = replace(covered, rows=covered.rows.assign(weight=rows["weight"] / np.exp(condition)))
    if test := whole.replication.deciding:
        total, replicates = test.ratio, test.name
        thinner, smaller = (
            replicate(each, options, net=whole.net).typical_ratio for each in (of_hauls, lengths)
        )
    else:
        replicates = _HAULS
        total, thinner, smaller = (
            _among_samples(_groups(each, options, net=whole.net)) for each in (covered, of_hauls, lengths)
        )
        # The headline's own interval comes later, from a bootstrap.
        total = Estimate(total.value)
    if np.isnan([thinner.value, smaller.value]).any():
        return None
    # Each part weighs its years in its own way, so the length's is moved to make the two multiply exactly.
    factor = total.value / thinner.value / smaller.value
    return WeightParts(
        subject=case.name,
        total=total,
        length=Estimate(smaller.value * factor, smaller.low * factor, smaller.high * factor),
        condition=thinner,
        b=b,
        net=whole.net,
        animals=len(specimens),
        replicates=replicates,
        partial=bool(condition.isna().any()),
    )


def _compared(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[(rows["before"] | rows["after"]) & (rows["treated"] | rows["control"])]


def _slope(specimens: pd.DataFrame) -> float:
    """The power of length within the groups, so that a change in condition does not tilt it."""
    logs = pd.DataFrame({name: np.log(specimens[name]) for name in ("length", "mass")})
    x, y = (logs - logs.groupby([specimens["after"], specimens["treated"]]).transform("mean")).to_numpy().T
    return float(x @ y / (x @ x)) if x @ x > 1e-9 else np.nan


def _hauls(specimens: pd.DataFrame, b: float) -> pd.DataFrame:
    """A sample for each haul, whose mean weight is its condition."""
    predicted = (specimens["length"] / specimens["length"].median()) ** b
    groups = specimens.assign(predicted=predicted).groupby(["haul", *_CELL], observed=True, dropna=False)
    hauls = groups.agg(
        count=("mass", "size"),
        mass=("mass", "sum"),
        predicted=("predicted", "sum"),
        plot=("plot", "first"),
        time=("time", "first"),
    ).reset_index()
    condition = hauls["mass"] / hauls["predicted"]
    return hauls.assign(
        count=hauls["count"] * 1.0, weight=hauls["count"] * condition / condition.median(), step=0.0
    )


def _groups(case: Case, options: JudgingOptions, *, net: bool) -> list[tuple[pd.DataFrame, int]]:
    """The groups of samples in the ratio, each with its power there."""
    signs = {("treated", "after"): 1, ("treated", "before"): -1}
    if net:
        signs |= {("control", "after"): -1, ("control", "before"): 1}
    if net and options.baseline == "shared":
        signs = {group: sign for group, sign in signs.items() if "after" in group}
    rows = case.rows[case.rows["weight"] + case.rows["step"] > 0]
    return [(rows[rows[arm] & rows[side]], sign) for (arm, side), sign in signs.items()]


def _among_samples(groups: list[tuple[pd.DataFrame, int]]) -> Estimate:
    """The ratio of the groups' mean weights over all animals, with Welch's interval from their samples."""
    centre, variances, df = 0.0, [], []
    for rows, sign in groups:
        count, weight = rows["count"], np.maximum(rows["weight"], rows["step"] / 4)
        centre += sign * log(weight.sum() / count.sum())
        variances.append(len(rows) * np.var(weight / weight.sum() - count / count.sum(), ddof=1))
        df.append(len(rows) - 1)
    total = max(sum(variances), 1e-100)
    logs = Estimate.from_error(
        centre, total**0.5, 1 / max(np.sum((np.divide(variances, total)) ** 2 / df), 1e-9)
    )
    return as_ratio(logs)


def report_parts(found: WeightParts | None) -> Result:
    """The table and the verdict `parts`."""
    if found is None:
        return Result()
    parts = {"weight": found.total, "length": found.length, "condition": found.condition}
    rows = [(name, one.value, one.low, one.high) for name, one in parts.items()]
    table = pd.DataFrame(rows, columns=["part", "ratio", "low", "high"])
    return Result(tables={PARTS: table}, verdicts={PARTS: _verdict(found)})


def _verdict(found: WeightParts) -> Verdict:
    def way(part: Estimate, less: str, more: str) -> str:
        return less if part.high < 1 else more if part.low > 1 else ""

    def factor(part: Estimate) -> str:
        return f"{number(part.value)} (95% interval {number(part.low)} to {number(part.high)})"

    size, shape = way(found.length, "smaller", "larger"), way(found.condition, "thinner", "fatter")
    became = "are not clearly changed in length or in condition"
    if size and shape:
        became = f"became {size}, and {shape} for their length"
    elif size:
        became = f"became {size}, and not clearly thinner or fatter"
    elif shape:
        became = f"became {shape} for their length, and not clearly smaller or larger"
    only = " It covers only the periods that have such animals." * found.partial
    if found.replicates == _HAULS and not found.net and (size or shape):
        became += ", though that cannot be told from an ordinary year's change"
    return Verdict(
        f"{found.subject}: {'relative to the controls, ' * found.net}the animals {became}.",
        f"Weight changed by a factor of {number(found.total.value)}: {factor(found.length)} from length, "
        f"times {factor(found.condition)} from condition. That rests on "
        f"{counted(found.animals, 'weighed and measured animal')}, with {found.replicates} as the "
        f"replicates.{only}",
    )
