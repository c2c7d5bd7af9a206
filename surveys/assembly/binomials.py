"""Species that are named by two columns, a genus and an epithet."""

from analysis.settings import comma_list
from surveys.keys import row_keys
from surveys.read_log import ReadLog
from surveys.roles.headers import rank
from surveys.survey import Survey
from surveys.table import Table

_HEADER = "Genus and species"


def with_binomials(survey: Survey) -> Survey:
    """Add a column of genus and epithet to every table, if the epithet alone would pool two genera."""
    tables = survey.tables.values()
    pooling = ((table, *names) for table in tables if (names := _halves(table)) and _pools(table, *names))
    if survey.known_layout or (found := next(pooling, None)) is None:
        return survey
    first, genus, epithet = found
    text = (
        f"“{epithet}” alone gives one name to species of different genera, so the column “{_HEADER}” is "
        f"made from it and “{genus}”."
    )
    filled = ~first.column(epithet).equals("")
    change = (
        first.column(epithet).text(row := int(filled.argmax())),
        _with_both(first).column(_HEADER).text(row),
    )
    (log := ReadLog()).decide("genus-and-species", text, first, filled, column=epithet, change=change)
    return survey.with_each_table(_with_both).logged(log)


def _halves(table: Table) -> tuple[str, str] | None:
    genera = [name for name in table.columns if rank(name, "genus") is not None]
    epithets = [name for name in table.columns if rank(name, "species") == 1] if genera else []
    # Cells of two words are whole names already.
    if not epithets or table.has(_HEADER) or table.column(epithets[0]).matching(r".* .*").mean() > 0.5:
        return None
    return (genera[0], epithets[0]) if table.allows("genus-and-species", epithets[0]) else None


def _pools(table: Table, genus: str, epithet: str) -> bool:
    named = table.take(~(table.column(genus).equals("") | table.column(epithet).equals("")))
    return len(named) > 0 and bool(row_keys(named, [genus, epithet]).max() > row_keys(named, [epithet]).max())


def _with_both(table: Table) -> Table:
    names = _halves(table)
    return table.with_columns({_HEADER: table.column(comma_list(names))}) if names else table
