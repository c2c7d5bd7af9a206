"""The summary's tables and verdicts."""

import pandas as pd

from analysis.by_species import stacked
from analysis.diurnal.amounts import worded_total
from analysis.diurnal.reports.index import lack_of_total
from analysis.results import HEADLINE, Check, Result, Verdict
from analysis.summary.findings import TOPICS, IndexFinding
from analysis.summary.rows import TREND, SurveySummary
from analysis.wording import counted, listed, number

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
        name: Check("warning", f"{TOPICS[each.topic]}: {each.text}") for name, each in found.doubts.items()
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
    if survey.names() != [""]:
        are = "is" if len(survey.records) == 1 else "are"
        kinds = counted(survey.fewest, survey.kind)
        enough = f"{'have' if survey.kind == 'animal' else f'{are} in'} {kinds} or more"
        scope += f" Of its {survey.listed:,} species, {len(survey.records):,} {enough}."
    if found.pending:
        return Verdict.headline(f"{len(found.rows):,} of {len(survey.records):,} species are done.", scope)
    if not (largest := _largest(found, table)):
        return Verdict.headline(scope, " ".join(found.plan.cautions))
    return Verdict.headline(largest[0], " ".join([scope, *largest[1:], *found.plan.cautions]))


def _largest(found: SurveySummary, table: pd.DataFrame) -> list[str]:
    """A sentence on the largest indices of the last year, and then whatever qualifies them all."""
    column, indices = "total" if table["total"].notna().any() else "index", indices_of(found)
    top = table[table[column] > 0].nlargest(_MOST_NAMED, column) if table[column].notna().any() else table[:0]
    if top.empty:
        return []
    record = indices[top["species"].iloc[0]].record
    last = record.years[-1]
    kind = ("biomass" if record.amount.by_weight else "abundance") if column == "total" else "mean catch"
    amounts = [
        worded_total(row["total"], row["total_unit"])
        if column == "total"
        else f"{number(row['index'])} {row['index_unit']}"
        for _, row in top.iterrows()
    ]
    first, *others = (f"{name} ({amount})" for name, amount in zip(top["species"], amounts, strict=True))
    sentence = f"In {last.year} the {kind} is largest for {first}, then {listed(others)}"
    if not others:
        whose = f" of {name}" if (name := top["species"].iloc[0]) else ""
        sentence = f"In {last.year} the {kind}{whose} is {amounts[0]}"
    if last.partial:
        sentence += f", in only the {last.area_share:.0%} of the survey's area that it covered that year"
    further = [
        "Totals take the trawl to catch all that is in its path."
        if column == "total"
        else lack_of_total(record)
    ]
    if record.seasons > 1:
        further.append(f"The index mixes {record.seasons} seasons: choose one for an index to publish.")
    return [f"{sentence}.", *filter(None, further)]


def _day_night(found: SurveySummary, table: pd.DataFrame) -> Verdict | None:
    if found.pending or not found.survey.years:
        return None
    if reason := found.reason_for_none("day_night"):
        return Verdict("No species has a day-night ratio.", reason)
    return _tested(
        table, "day_night", "Day and night catches clearly differ", "higher by day", "higher by night"
    )


def _weight_trend(found: SurveySummary, table: pd.DataFrame) -> Verdict | None:
    if found.pending or found.reason_for_none("mean_weight"):
        return None
    if reason := found.reason_for_none(TREND):
        return Verdict("No species has a trend in weight.", reason) if len(found.survey.years) > 1 else None
    verdict = _tested(table, TREND, "The weight of an animal has a clear trend", "rising", "falling")
    return Verdict(
        verdict.sentence, f"{verdict.detail} Changes in place, season and gear are not allowed for.".strip()
    )


def _tested(table: pd.DataFrame, column: str, claim: str, *ways: str) -> Verdict:
    tested = int(table[column].notna().sum())
    names = {way: table.loc[table[column] == way, "species"].tolist() for way in ways}
    clear = sum(map(len, names.values()))
    among = f"the {counted(tested, 'species', 'species')} that could be tested"
    if tested == 1:
        return Verdict(f"{claim}: {next((way for way, own in names.items() if own), 'no')}, for {among}.")
    parts = [f"{way} for {listed(own, _MOST_NAMED)}" for way, own in names.items() if own]
    sentence = (
        f"{claim} for {clear:,} of {among}: {'; '.join(parts)}." if clear else f"{claim} for none of {among}."
    )
    return Verdict(sentence, _AMONG_MANY.format(tested=tested))
