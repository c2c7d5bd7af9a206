"""What a comparison of sites allowed for, sexes and years, in a biologist's words."""

import pandas as pd

from analysis.growth.animals import POOLED
from analysis.growth.findings import GrowthFindings, WithinFindings
from analysis.growth.wording import age_in_words, group_names, measured, subject_of, value_names
from analysis.growth.years import YearUse
from analysis.results import Check, Verdict
from analysis.wording import counted, interval, listed, p_statement

SIGNIFICANCE = 0.05


def compared_subject(findings: GrowthFindings) -> str:
    """` of lingcod (Sex F)`: whom a comparison is about; nothing if that is all of some unnamed animals."""
    within, animals = findings.within, findings.animals
    partial = within and 0 < len(within.values) < within.curves["within"].nunique()
    only = [f"{within.column} {listed(within.values)}"] if within and partial else []
    return f" of {subject_of(animals, only)}" * bool(animals.species or animals.filters or only)


def own_curves(findings: GrowthFindings) -> pd.DataFrame:
    """The sites' rows of the curves that the comparison rests on, each `site` named for a sentence."""
    within = findings.within
    curves = findings.sites
    if within and within.values:
        curves = within.curves[within.curves["within"].isin(within.values)]
    curves = curves[curves["site"] != POOLED]
    names = curves["site"].map(group_names(curves["site"], findings.animals)).astype("str")
    if within and within.values:
        names += " (" + curves["within"].map(value_names(within.values, within.column)) + ")"
    return curves.assign(site=names)


def how_compared(within: str | None, years: YearUse, unknown: int = 0) -> list[str]:
    """Say that groups are compared `within` a column, which `unknown` animals lack, and the use of years."""
    said = []
    if strata := [*filter(None, [within]), *["years"] * (years is YearUse.WITHIN)]:
        less = f", without {counted(unknown, 'animal')} of unknown {within}" * bool(unknown)
        said.append(f"Groups are compared within {' and within '.join(strata)}{less}.")
    if years is YearUse.REPLICATES:
        said.append("The groups were sampled mostly in different years, so years are the replicates.")
    return said


def allowed_for(findings: GrowthFindings) -> list[str]:
    """Sentences for the line under the headline, on how the groups were compared."""
    within = findings.within if findings.within and findings.within.values else None
    said = how_compared(within.column if within else None, findings.years, within.unknown if within else 0)
    if findings.apart:
        names = group_names(findings.apart, findings.animals).values()
        said.append(f"Sampled in other years than the rest, so not compared: {listed(names, 3)}.")
    return said


def about_the_gap(findings: GrowthFindings) -> list[str]:
    """Sentences on where the headline's gap is not what each curve shows."""
    gap, within, unit, said = findings.gap, findings.within, findings.animals.units["length"], []
    if gap and gap.drawn != gap.difference.value:
        said.append(f"The curves, which mix the years, show a gap of {measured(gap.drawn, unit, 2)}.")
    if gap and within and within.effects and within.effects.p_interaction < SIGNIFICANCE:
        said.append(f"The gaps depend on {within.column}: this one is {_by_value(findings, within)}.")
    return said


def _by_value(findings: GrowthFindings, within: WithinFindings) -> str:
    gaps = findings.gap.by_value if findings.gap else {}
    names, unit = value_names(gaps, within.column), findings.animals.units["length"]
    return listed(f"{measured(gap, unit, 2)} in {names[value]}" for value, gap in gaps.items())


def no_comparison(findings: GrowthFindings) -> str:
    """Why sexes or years leave the groups with no test; nothing if they do not."""
    within, grouping = findings.within, findings.animals.grouping
    if findings.years is YearUse.CONFOUNDED:
        return (
            f"For the growth{compared_subject(findings)}, these data cannot tell place from year: each "
            f"{grouping} was sampled in a different year."
        )
    if within and not within.values:
        return (
            f"Too few groups have enough animals of the same {within.column} to tell whether "
            f"growth{compared_subject(findings)} differs by {grouping}."
        )
    return ""


def within_verdicts(findings: GrowthFindings) -> dict[str, Verdict]:
    """The verdicts `within`, on whether the sexes differ, and `interaction`, on whether the gaps do."""
    if not (within := findings.within) or not (found := within.effects):
        return {}
    animals, column, gap = findings.animals, within.column, found.difference
    names, age = value_names(within.values, column), age_in_words(found.age, animals)
    size = (
        f"{measured(gap.value, animals.units['length'] or 'units', 2)} greater in {names[found.longer]} than "
        f"in {names[found.shorter]} (95% interval {interval(*gap.interval, 2)})"
    )
    differs = "differs" if gap.p < SIGNIFICANCE else "does not clearly differ"
    depends = "depend" if found.p_interaction < SIGNIFICANCE else "do not clearly depend"
    example = ""
    if findings.gap:
        pair = group_names([findings.gap.longer, findings.gap.shorter], animals).values()
        example = f" The gap between {listed(pair)} is {_by_value(findings, within)}."
    return {
        "within": Verdict(
            f"Length at age {age} {differs} by {column}: it is {size}.",
            f"That is the mean over {found.sites:,} groups; {p_statement(gap.p)}.",
        ),
        "interaction": Verdict(
            f"The gaps by {animals.grouping} {depends} on {column}.",
            f"The same proportions in every group at age {age}: {p_statement(found.p_interaction)}.{example}",
        ),
    }


def comparison_checks(findings: GrowthFindings) -> dict[str, Check]:
    """Warn where sexes or years keep animals out of the comparison."""
    within, texts = findings.within, {}
    if findings.years is YearUse.CONFOUNDED:
        texts["years_confounded"] = (
            "No two groups were sampled in the same year, and none in two. Growth differs between years, so "
            "a gap between the groups could be the years'. Sample them in the same year, or each in several."
        )
    if within and (rare := sorted(set(within.curves["within"]) - set(within.values))):
        names = listed(value_names(rare, within.column).values())
        texts["within_thin"] = (
            f"Too few groups have a curve for {names}, so those animals are not compared. If {within.column} "
            "does not affect growth, leave it out of the comparison (--within '')."
        )
    return {name: Check("warning", text) for name, text in texts.items()}
