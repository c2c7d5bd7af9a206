"""Every case at once, with q-values that allow for their number."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.results import HEADLINE, Result
from analysis.weights.catches import Case, Catches
from analysis.weights.checks import cautions, checklist
from analysis.weights.effect import UNAFFECTED
from analysis.weights.findings import Findings, cases_table, describe, simulate
from analysis.weights.monte_carlo import plotting_positions, thinned
from analysis.weights.settings import WeightsSettings
from analysis.weights.summary import SUMMARY, summary_checks, summary_verdict
from analysis.work import Work


def cases_step(catches: Catches, settings: WeightsSettings, work: Work) -> Result:
    """The table of all cases, with its summary as the headline."""
    result = all_species_step(catches, settings, work)
    return replace(result, verdicts={HEADLINE: result.verdicts[SUMMARY]})


def all_species_step(catches: Catches, settings: WeightsSettings, work: Work) -> Result:
    """The table of all cases, to stand beside the close look at one."""

    def finish(pair: tuple[Case, Findings], part: Work) -> Findings:
        case, found = pair[0], simulate(*pair, settings, part)
        return replace(found, cautions=cautions(checklist(case, found, settings)))

    pairs = [(case, describe(case, settings)) for case in catches.cases(settings)]
    enough = [pair for pair in pairs if pair[1].n >= settings.min_samples]
    findings = work.map(finish, enough)
    cases = cases_table(findings + [found for _, found in pairs if found.n < settings.min_samples])
    cases["q_effect"] = benjamini_hochberg(cases["p_verdict"].to_numpy())
    cases["q_net"] = benjamini_hochberg(cases["p_net"].to_numpy())
    affected = cases.index[cases["effect"].notna() & (cases["effect"] != UNAFFECTED) & cases["shape"].notna()]
    points = [_grid_points(enough[row][0], findings[row]).assign(case=row) for row in affected]
    return Result(
        tables={"cases": cases},
        details={"all": cases} | ({"affected": pd.concat(points, ignore_index=True)} if points else {}),
        verdicts={SUMMARY: summary_verdict(cases, settings)},
        checks=summary_checks(cases, settings),
        units={"weight": catches.unit} if catches.unit else {},
    )


def benjamini_hochberg(p: Floats) -> Floats:
    """q-values among the p-values that are not missing."""
    order = np.argsort(p)[: np.count_nonzero(~np.isnan(p))]
    q = np.full(len(p), np.nan)
    q[order] = np.minimum.accumulate((p[order] * len(order) / np.arange(1, len(order) + 1))[::-1])[::-1]
    return q


def _grid_points(case: Case, found: Findings) -> pd.DataFrame:
    assert found.fit is not None
    parts = []
    for phase, samples in (("before", case.before), ("after", case.after)):
        shown = thinned(len(samples))
        observed = np.sort(found.fit.probabilities(samples))[shown]
        expected = plotting_positions(len(samples))[shown]
        parts.append(pd.DataFrame({"phase": phase, "expected": expected, "observed": observed}))
    return pd.concat(parts)
