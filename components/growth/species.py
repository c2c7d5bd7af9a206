"""The table of every species' growth."""

from analysis.growth.settings import GrowthSettings
from analysis.results import Result
from components.blocks import Action, Block, DisplayColumn, DisplayTable, Folded

_LIMITS = "A 95% limit."
_COLUMNS = (
    DisplayColumn("species", "Species", "text"),
    DisplayColumn("site", "Group", "text"),
    DisplayColumn("n", "Animals", "integer"),
    DisplayColumn("linf", "L∞"),
    DisplayColumn("linf_low", "From", help=_LIMITS),
    DisplayColumn("linf_high", "To", help=_LIMITS),
    DisplayColumn("length_unit", "Unit", "text"),
    DisplayColumn("k", "k"),
    DisplayColumn("t0", "t0"),
    DisplayColumn("status", "Status", "text"),
)


def species_blocks(result: Result, settings: GrowthSettings) -> list[Block]:
    """The table once it is asked for, and until then the button that asks."""
    if (table := result.tables.get("species")) is None:
        offered = settings.only and not settings.all_species
        return [Action("Fit every species", {"all_species": True})] if offered else []
    columns = [column for column in _COLUMNS if column.name in table]
    caption = "Open a species to see its checks before you quote its L∞."
    shown = DisplayTable("species", "Growth by species", table, columns, caption, opens={"only": "species"})
    return [Folded("Every species", [shown], open=True)]
