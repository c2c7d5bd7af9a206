"""The verdict and the checklist of all cases together."""

import numpy as np
import pandas as pd

from analysis.results import Check, Verdict
from analysis.weights.catches import case_name
from analysis.weights.effect import UNAFFECTED
from analysis.weights.findings import PERMUTATION
from analysis.weights.options import FitOptions
from analysis.weights.wording.verdicts import change
from analysis.wording import counted, listed

SUMMARY = "all species"


def _cases(count: int, options: FitOptions) -> str:
    return counted(count, "case") if options.region else counted(count, "species", "species")


def _names(cases: pd.DataFrame) -> list[str]:
    names = zip(cases["species"], cases["region"], strict=True)
    return [f"{a} in {b}" if isinstance(a, str) and isinstance(b, str) else case_name(a, b) for a, b in names]


def summary_verdict(cases: pd.DataFrame, options: FitOptions) -> Verdict:
    """Say how many rows of the table `cases` changed, or fit where nothing is compared."""
    tested = cases[cases["p_verdict" if options.compares else "p_fit"].notna()]
    left_out = f" Left out: {_cases(len(cases) - len(tested), options)}." if len(tested) < len(cases) else ""
    if tested.empty and cases["p_net"].isna().all():
        reasons = listed(f"{status} ({n:,})" for status, n in cases["status"].value_counts().items())
        return Verdict(
            f"Nothing can be tested: {reasons}.",
            f"A case needs {options.min_samples} samples in a period that have both a count and a weight.",
        )
    if not options.compares:
        fits, published = (np.sum(tested[p] >= options.fit_level) for p in ("p_fit", "p_fit_published"))
        return Verdict(
            f"The gamma model fits {fits:,} of {_cases(len(tested), options)}.",
            f"By the published lattice it fits {published:,}.{left_out}",
        )
    level = options.level
    changed, published = tested[tested["q_effect"] < level], tested["effect_published"].dropna()
    evidence = (
        f"{np.sum(tested['p_verdict'] < level):,} have p < {level:g} before allowing for many tests. "
        f"The published procedure can test {len(published):,} and flags {np.sum(published != UNAFFECTED):,}."
    )
    netted = cases[cases["p_net"].notna()]
    if netted.empty:
        return Verdict(
            f"A change in weights is found in {_share(changed, tested, 'weight_ratio', options)}.",
            f"Counted at q < {level:g}; {evidence}{left_out}",
        )
    stand_out, nearly = netted[netted["q_net"] < level], netted.query("p_net < @level <= q_net")
    weaker = f" Weaker signs (p < {level:g} only): {_changes(nearly, 'net_ratio')}." if len(nearly) else ""
    return Verdict(
        f"Relative to the controls, a change is found in {_share(stand_out, netted, 'net_ratio', options)}.",
        f"Counted at q < {level:g}.{weaker} In the treated samples alone, weights changed in "
        f"{len(changed):,} of {len(tested):,}; {evidence}{left_out}",
    )


def _share(changed: pd.DataFrame, tested: pd.DataFrame, ratio: str, options: FitOptions) -> str:
    whole = _cases(len(tested), options)
    return f"{len(changed):,} of {whole}: {_changes(changed, ratio)}" if len(changed) else f"none of {whole}"


def _changes(cases: pd.DataFrame, ratio: str) -> str:
    largest = cases.take(np.argsort(-np.abs(np.log(cases[ratio].to_numpy())), kind="stable"))
    pairs = zip(_names(largest), largest[ratio], strict=True)
    return listed((f"{name} ({change(value)})" for name, value in pairs), 4)


def summary_checks(cases: pd.DataFrame, options: FitOptions) -> dict[str, Check]:
    """Gather the cautions of the table `cases` into one warning of each kind."""

    def cautioned(name: str) -> pd.Series:
        return cases["cautions"].str.contains(name, na=False)

    concerns = {
        "rounding": (
            cautioned("rounding"),
            "many weights are 0, missing or at the scale's resolution, and leaving the zeros out biases the "
            "fit towards heavier animals",
        ),
        "fit": (
            cases["test"] == PERMUTATION,
            "the gamma model fails and the permutation test gives the verdict",
        ),
        "count classes": (
            cautioned("count classes"),
            "the periods share few count classes, so the permutation test may miss a change",
        ),
        "counts changed": (
            cautioned("counts changed"),
            "counts changed twofold or more, which can mislead the gamma test",
        ),
        "tests disagree": (cautioned("tests disagree"), "the permutation test does not confirm the change"),
        "directions differ": (
            cautioned("directions differ"),
            "most samples went one way and the weight ratio, led by a few large catches, the other",
        ),
        "controls": (cautioned("controls"), "the controls have too few samples to give a net effect"),
        "unsteady before": (
            cautioned("unsteady before"),
            "weights already differed among the before periods, so the tests overstate the evidence",
        ),
    }
    return {
        f"{SUMMARY}: {name}": Check(
            "warning", f"For {_cases(int(mask.sum()), options)}, {text}: {listed(_names(cases[mask]))}."
        )
        for name, (mask, text) in concerns.items()
        if mask.any()
    }
