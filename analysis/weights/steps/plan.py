"""Planning a survey: how many samples would detect a drop in one case's mean weight."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.results import Result, Verdict
from analysis.weights.catches import Catches
from analysis.weights.findings import GAMMA, PERMUTATION, case_fit_p, describe
from analysis.weights.options import PlanOptions
from analysis.weights.power import WANTED_POWER, gamma_surveys, power, resampled_surveys, samples_needed
from analysis.work import Work

SIZES = (5, 7, 10, 14, 20, 28, 40, 56, 80, 110, 150, 200, 300)


@dataclass(frozen=True)
class PowerCurve:
    """The power of `test` at each of SIZES samples a period. With no gamma fit there is neither."""

    options: PlanOptions
    case: str
    test: str | None = None
    powers: tuple[float, ...] = ()


def plan_survey(catches: Catches, options: PlanOptions, work: Work) -> PowerCurve:
    """Simulate surveys of each size with the chosen drop, taking the before samples as the pilot."""
    case = catches.case(options)
    fit = describe(case, options).fit
    if fit is None:
        return PowerCurve(options, case.name)
    test = GAMMA if case_fit_p(case, fit, options, work.part(0, 0.2)) >= options.fit_level else PERMUTATION

    def power_at(n: int, part: Work) -> float:
        rng = case.rng(options.seed, "power", n)
        if test == GAMMA:
            return power(gamma_surveys(case.before, fit.shape, n, rng), n, options, part)
        return power(resampled_surveys(case.before, n, rng), n, options, part)

    return PowerCurve(options, case.name, test, tuple(work.part(0.2, 1).map(power_at, SIZES)))


def report_plan(curve: PowerCurve) -> Result:
    """The table `power`, and the number of samples needed."""
    if not curve.powers:
        return Result(verdicts={"plan": Verdict(f"{curve.case}: there is no fit to plan a survey from.")})
    table = pd.DataFrame({"samples": SIZES, "power": curve.powers, "test": curve.test})
    return Result(tables={"power": table}, verdicts={"plan": _verdict(curve)})


def _verdict(curve: PowerCurve) -> Verdict:
    options = curve.options
    needed = samples_needed(np.array(SIZES), np.array(curve.powers))
    size = f"more than {SIZES[-1]}" if needed is None else f"about {needed}"
    basis = (
        "Simulated from the gamma fit, with counts like those observed."
        if curve.test == GAMMA
        else "The gamma model does not fit, so the permutation test is tried on resampled mean weights."
    )
    return Verdict(
        f"{curve.case}: {size} samples in each period give an {WANTED_POWER:.0%} chance of detecting a "
        f"{options.drop:g}% drop in mean weight.",
        f"Samples must hold the species. Tested at p < {options.level:g}, without controls, and with no "
        f"allowance for differences between years or plots. {basis}",
    )
