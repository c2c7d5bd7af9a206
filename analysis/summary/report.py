"""The summary's tables and verdicts."""

import pandas as pd

from analysis.by_species import stacked
from analysis.diurnal.amounts import readable_rate, rounded, worded_total
from analysis.diurnal.reports.index import lack_of_total
from analysis.diurnal.steps.index import SurveyIndex
from analysis.results import HEADLINE, Check, Result, Verdict
from analysis.summary.findings import TOPICS, IndexFinding
from analysis.summary.rows import TREND, SurveySummary
from analysis.weights.steps.trend import LEAST_YEARS
from analysis.wording import counted, listed

_MOST_NAMED = 3
_AMONG_MANY = (
    "The verdicts allow for testing {tested:,} species, so that at most about 1 in 20 of the clear ones is "
    "chance (Benjamini and Hochberg)."
)


def report_summary(found: SurveySummary) -> Result:
    """The tables `species` and `index`, the headline, and a verdict on each of the two tests."""
    table, indices = found.table(), indices_of(found)
    tables = {"species": table}
    if indices:
        tables["index"] = stacked({name: own.table for name, own in indices.items()})
    verdicts = {
        HEADLINE: _headline(found, table),
        "day_night": _day_night(found, table),
        TREND: _weight_trend(found, table),
    }
    checks = {
        f"{each.topic}_{name}": Check("warning", f"{TOPICS[each.topic]}: {each.text}")
        for name, each in found.doubts.items()
        if each.text not in (*found.survey.warnings.values(), *found.survey.notes)
    }
    checks |= {f"filter_{place}": Check("warning", text) for place, text in enumerate(found.plan.cautions, 1)}
    return Result(
        tables=tables,
        verdicts={name: verdict for name, verdict in verdicts.items() if verdict},
        checks=checks,
        notes=tuple(
            f"{title} is blank for every species. {reason}"
            for topic, title in TOPICS.items()
            if topic != "day_night" and not found.pending and (reason := found.reason_for_none(topic))
        ),
    )


def indices_of(found: SurveySummary) -> dict[str, IndexFinding]:
    """The index of each species that has one."""
    every = {row.name: row.found.index for row in found.rows if row.found}
    return {name: own for name, own in every.items() if isinstance(own, IndexFinding)}


def _headline(found: SurveySummary, table: pd.DataFrame) -> Verdict:
    survey = found.survey
    years = survey.years
    when = "" if not years else f" in {years[0]}" if len(years) == 1 else f" from {years[0]} to {years[-1]}"
    scope = f"The survey has {counted(survey.size, survey.kind)}{when}."
    if survey.listed > 1:
        verb = ("has", "have") if survey.kind == "animal" else ("is in", "are in")
        some = "all" if len(survey.records) == survey.listed else f"{len(survey.records):,}"
        enough = f"{verb[len(survey.records) > 1]} {counted(survey.fewest, survey.kind)} or more"
        scope += f" Of its {survey.listed:,} species, {some} {enough}."
    if found.pending:
        return Verdict.headline(f"{len(found.rows):,} of {len(survey.records):,} species are done.", scope)
    remarks = list(filter(None, [found.plan.why_measure, *found.plan.cautions]))
    if not (largest := _largest(found, table)):
        return Verdict.headline(scope, " ".join(remarks))
    return Verdict.headline(largest[0], " ".join([*largest[1:2], scope, *remarks, *largest[2:]]).strip())


def _largest(found: SurveySummary, table: pd.DataFrame) -> list[str]:
    """A sentence on the largest index of the last year, one on the next, and what qualifies them all."""
    column, indices = "total" if table["total"].notna().any() else "index", indices_of(found)
    known = table[column].notna()
    # A common species with no index may well be the largest.
    if not (known[:_MOST_NAMED].all() and (table[column] > 0).any()):
        return []
    top = table[table[column] > 0].nlargest(_MOST_NAMED, column)
    record = indices[name := top["species"].iloc[0]].record
    last = record.years[-1]
    kind = record.amount.total_name if column == "total" else "mean catch"
    first, *others = (
        worded_total(value, record.amount.unit) if column == "total" else _worded_rate(value, record)
        for value in top[column]
    )
    sentence = f"In {last.year} the {kind}{f' of {name}' * bool(name)} is {first}"
    if len(table) > 1:
        sentence = f"In {last.year} the {kind} is largest for {name}, at {first}"
    if last.partial:
        sentence += f", in only the {last.area_share:.0%} of the survey's area that it covered that year"
    following = [f"{name}, at {amount}" for name, amount in zip(top["species"][1:], others, strict=True)]
    further = [f"Next {'comes' if len(others) == 1 else 'come'} {', and '.join(following)}." * bool(others)]
    if not known.all():
        further.append(f"The index is unknown for {counted(int((~known).sum()), 'species', 'species')}.")
    if low := [name for name in top["species"] if indices[name].record.years[-1].too_low]:
        further.append(f"It may be too low for {listed(low)}, as many catches are of unknown size.")
    further.append(lack_of_total(record) or "Totals take the trawl to catch all that is in its path.")
    if record.seasons > 1:
        further.append(f"The index mixes {record.seasons} seasons: choose one for an index to publish.")
    return [f"{sentence}.", *further]


def _worded_rate(rate: float, record: SurveyIndex) -> str:
    factor, unit = readable_rate(rate, record.amount.unit, record.catch_unit)
    return f"{rounded(factor * rate)} {unit}"


def _day_night(found: SurveySummary, table: pd.DataFrame) -> Verdict | None:
    if found.pending or not found.survey.years:
        return None
    if reason := found.reason_for_none("day_night"):
        return Verdict("No species has a day-night ratio.", reason)
    return _tested(
        table, "day_night", "a clear difference between day and night", "higher by day", "higher by night"
    )


def _weight_trend(found: SurveySummary, table: pd.DataFrame) -> Verdict | None:
    if found.pending or found.reason_for_none("mean_weight"):
        return None
    if reason := found.reason_for_none(TREND):
        long_enough = len(found.survey.years) >= LEAST_YEARS
        return Verdict("No species has a trend in weight.", reason) if long_enough else None
    verdict = _tested(table, TREND, "a clear trend in weight", "rising", "falling")
    return Verdict(
        verdict.sentence, f"{verdict.detail} Changes in place, season and gear are not allowed for.".strip()
    )


def _tested(table: pd.DataFrame, column: str, finding: str, *ways: str) -> Verdict:
    tested = int(table[column].notna().sum())
    names = {way: own for way in ways if (own := table.loc[table[column] == way, "species"].tolist())}
    clear = sum(map(len, names.values()))
    if tested == 1:
        has = f"{finding}: {next(iter(names))}" if clear else finding.replace("a ", "no ", 1)
        return Verdict(f"The one species that could be tested has {has}.")
    some = f"{clear:,} have" if clear > 1 else "one has" if clear else "none has"
    sentence = f"Of the {tested:,} species that could be tested, {some} {finding}"
    parts = "; ".join(f"{way} for {listed(own, _MOST_NAMED)}" for way, own in names.items())
    return Verdict(f"{sentence}: {parts}." if clear else f"{sentence}.", _AMONG_MANY.format(tested=tested))
