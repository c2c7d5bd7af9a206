"""Added catches that came without their hauls, and added hauls that came without their catches."""

import numpy as np

from analysis.arrays import Mask
from analysis.wording import counted
from surveys.lines import Extended, by_file
from surveys.read_log import ReadLog
from surveys.repairs.doubts import warn
from surveys.table import Table

WITHOUT_CATCHES = "hauls-without-catches"


def warn_of_lacking_hauls(rows: Table, hauls: Table, lost: Mask, log: ReadLog) -> None:
    """Warn of each added file whose rows are `lost`, with no haul, far more often than the earlier ones."""
    files = list(by_file(rows.name, rows.lines)) if isinstance(rows.name, Extended) else []
    usual = max((lost[own].mean() for _, own, start in files if not start), default=0)
    for file, own, start in files:
        if start and lost[own].mean() > min(2 * usual, 0.99):
            warn(
                log,
                f"added_without_hauls ({file})",
                f"{hauls.name} has no haul for {counted(int(lost[own].sum()), 'added row')} of {file}, from "
                f"line {rows.lines[own & lost][0] - start}, so results may leave them out. Add the rows of "
                "their hauls too.",
            )


def awaiting_catches(
    hauls: Table, catches: Table, caught: Mask, log: ReadLog, absent: Mask | bool = False
) -> Mask:
    """Leave out the hauls of each added file of which none has `caught` anything, and say which they are.

    Others that are `absent` from the catches, with their whole cruise or year, are only warned of.
    """
    waiting = np.zeros(len(hauls), dtype=bool)
    for file, own, start in by_file(hauls.name, hauls.lines) if isinstance(hauls.name, Extended) else ():
        if start and (rows := own & (absent | ~caught[own].any())).any():
            waiting |= own & ~caught[own].any() & hauls.allows(WITHOUT_CATCHES)
            warn(
                log,
                f"added_without_catches ({file})",
                f"{catches.name} has no row for {counted(int(rows.sum()), 'added haul')} of {file}, from "
                f"line {hauls.lines[rows][0] - start}. Add the rows of their catches too.",
            )
    log.leave_out(hauls, waiting, f"its catches are not yet in {catches.name}", rule=WITHOUT_CATCHES)
    return waiting
