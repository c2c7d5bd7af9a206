"""Gives each species a name, and lets it answer to the names and codes in a table's other columns."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from analysis.wording import counted
from surveys.candidates import candidates, non_groups
from surveys.cells.column import Column, as_texts
from surveys.cells.labels import spellings
from surveys.keys import repeated_keys, row_keys
from surveys.read_log import ReadLog
from surveys.survey import Survey
from surveys.table import Table

_MOST_COLUMNS, _MOST_SPECIES = 6, 50_000


def with_species_names(survey: Survey) -> Survey:
    logs: dict[Table, ReadLog] = defaultdict(ReadLog)
    named = (
        survey if survey.known_layout else survey.with_each_table(lambda table: _named(table, logs[table]))
    )
    own = {analysis: logs[survey.table_for(analysis)] for analysis in survey.logs if logs}
    return replace(
        named,
        log=ReadLog(survey.log, *own.values()),
        logs={analysis: ReadLog(log, own.get(analysis, log)) for analysis, log in survey.logs.items()},
    )


def _named(table: Table, log: ReadLog) -> Table:
    names = list(candidates([table], "species"))[:_MOST_COLUMNS]
    if not names or (keys := row_keys(table, names)).max() >= _MOST_SPECIES:
        return table
    firsts = ~repeated_keys(keys)
    cells = {name: table.column(name).take(firsts) for name in names}
    labels = {name: _labels(table, name, column) for name, column in cells.items()}
    best, *others = names
    # A Latin name comes before a code.
    fallbacks = [labels[name] for name in sorted(others, key=table.is_numeric)]
    filled = [next(filter(None, row), "") for row in zip(labels[best], *fallbacks, strict=True)]
    unnamed = np.array([new != old for new, old in zip(filled, labels[best], strict=True)])
    columns = {name: table.column(name) for name in names}
    if unnamed.any() and not table.is_numeric(best) and table.allows("unnamed-species", best):
        written = cells[best].texts().to_pylist()
        texts = Column.of(as_texts(np.where(unnamed, filled, written)))
        columns[best] = Column(
            texts.codes[keys], replace(cells[best].vocabulary, texts=texts.vocabulary.texts)
        )
        labels[best], species = filled, counted(len(set(np.array(filled)[unnamed])), "species", "species")
        text = (
            f"“{best}” does not name {species} of {table.name}, so each goes by its Latin name or its code."
        )
        log.decide(
            "unnamed-species",
            text,
            table,
            unnamed[keys],
            column=best,
            change=("blank", filled[unnamed.argmax()]),
        )
    return table.with_columns({name: columns[name].marked(aliases=_aliases(name, labels)) for name in names})


def _labels(table: Table, name: str, column: Column) -> list[str]:
    """Each cell's label, which is blank for `NA` and the like."""
    return np.where(non_groups(table, name), "", spellings(column.vocabulary))[column.codes].tolist()


def _aliases(name: str, labels: dict[str, list[str]]) -> dict[str, tuple[str, ...]]:
    """Each label's other names. A column that gives it two gives it none, since each would choose both."""
    aliases: dict[str, list[str]] = defaultdict(list)
    for other, theirs in labels.items():
        found = defaultdict(set)
        for label, alias in zip(labels[name], theirs, strict=True):
            found[label].add(alias)
        for label, (alias, *more) in found.items():
            # Some formats join all of a species' names in one cell.
            parts = alias.split("/") if alias.count("/") > 1 else [alias] * (other != name)
            aliases[label] += [part for part in parts if label and part and part != "NA" and not more]
    return {label: tuple(names) for label, names in aliases.items() if names}
