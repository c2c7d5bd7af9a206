"""From the records of an exchange file to a table for each analysis."""

from typing import Any

import numpy as np

from analysis.arrays import Mask
from analysis.errors import InputError
from analysis.wording import counted, listed
from surveys.cells.column import lent
from surveys.datras.ages import aged_fish, growth_presets
from surveys.datras.blocks import HAUL_KEY, Blocks
from surveys.datras.catches import raised_rows, weighed_catches, whole_weights
from surveys.datras.fields import codes, number_column
from surveys.datras.hauls import distinct_hauls, haul_rows, haul_table, usable
from surveys.datras.species import with_species
from surveys.datras.subsamples import with_sample_weights
from surveys.datras.weight_units import in_grams
from surveys.datras.zeros import unrecorded
from surveys.formats.limits import check_shape
from surveys.keys import Keys, first_rows, row_keys
from surveys.options import Limits, ReadOptions
from surveys.read_log import ReadLog
from surveys.repairs.unpaired import awaiting_catches, warn_of_lacking_hauls
from surveys.survey import BY_WEIGHT, UNRECORDED, Survey
from surveys.table import Table, without_joiners

_WEIGHTS = {"count": "Count", "weight": "Weight_g", "species": "Species", "sample": "Haul"}
_DIURNAL: dict[str, Any] = {
    **{"count": "Count", "species": "Species", "length": "Length_cm", "haul": ("Haul",)},
    "weight": "CatchWeight_g",
    **{"date": ("Year", "Month", "Day"), "time": "TimeShot", "lon": "ShootLong", "lat": "ShootLat"},
    **{"effort": "Effort_h", "depth": "Depth", "year": "Year", "season": "Quarter", "within": "Ship"},
    **{"clock": "utc", "effort_unit": "hour", "length_unit": "cm"},
}
_CATCH_FIELDS = (
    *("Species", "AphiaID", "Country", "SpecVal", "Sex", "CatIdentifier", "DevStage", "LngtCode"),
    *("LngtClass", "HLNoAtLngt", "SubFactor", "TotalNo", "NoMeas", "CatCatchWgt", "SubWgt"),
)
_KINDS = {"HH": "hauls", "HL": "numbers at length", "CA": "aged fish"}


def records_of(blocks: Blocks) -> dict[str, Table]:
    """Take the records of each kind out of the blocks."""
    return {kind: table for kind in _KINDS if (table := blocks.pop(kind)) is not None}


def datras_survey(records: dict[str, Table], blocks: Blocks, log: ReadLog, name: str) -> Survey:
    """Build a survey from these `records`, and empty them to save memory. `blocks` say how they were read."""
    options, limits = blocks.options, blocks.limits
    if not records:
        raise InputError(f"{name} has DATRAS headers, but no HH, HL or CA records under them.")
    counts = listed(f"{len(table):,} {kind}" for kind, table in records.items())
    facts = {"Format": f"ICES DATRAS exchange file ({blocks.facts['Format']})", "Records": counts}
    hauls = distinct_hauls(records["HH"], log) if "HH" in records else None
    shown = None if hauls is None else haul_table(hauls, log)
    of_catches, of_weights, of_units, of_ages, credit = (ReadLog() for _ in range(5))
    valid = at_length = samples = fish = None
    presets, unavailable = {}, {"growth": _lacking(name, ["CA"])}
    try:
        if hauls is None or shown is None or "HL" not in records:
            raise _Unusable(_lacking(name, [kind for kind in ("HH", "HL") if kind not in records]))
        # The records are let go as soon as they are used, because they take more room than the tables.
        records["HL"], haul, kept = _in_valid_hauls(records["HL"], hauls, options, of_catches)
        valid = shown.take(kept)
        at_length, samples = _catch_tables(
            records.pop("HL"),
            haul,
            hauls.take(kept),
            valid,
            options,
            limits,
            of_catches,
            of_weights,
            of_units,
        )
        lacking = {role for role in ("depth", "season", "within") if _DIURNAL[role] not in valid.store}
        presets["diurnal"] = {role: preset for role, preset in _DIURNAL.items() if role not in lacking}
        presets["weights"] = dict(_WEIGHTS)
    except _Unusable as reason:
        unavailable |= dict.fromkeys(("weights", "diurnal"), str(reason))
    if "CA" in records:
        aged = _once(with_species(records.pop("CA")), of_ages)
        fish = aged_fish(aged, hauls, shown, at_length, limits, of_ages)
        presets["growth"] = growth_presets(fish)
        del unavailable["growth"]
    credit.note("DATRAS data are from ICES, Copenhagen, under CC BY 4.0: cite the survey's data set.")
    logs = {
        "diurnal": [of_catches],
        "weights": [of_catches, of_weights, of_units],
        "growth": [of_ages],
        BY_WEIGHT: [of_catches, of_units],
    }
    main = fish if at_length is None else at_length
    return Survey(
        table=_as_read(records.get("HL") or records["HH"]) if main is None else main,
        hauls=valid,
        samples=samples,
        specimens=fish,
        presets=presets,
        known_layout=True,
        unavailable=unavailable,
        facts=blocks.facts | facts,
        log=ReadLog(log, of_catches, of_weights, of_units, of_ages, credit),
        logs={analysis: ReadLog(log, *own, credit) for analysis, own in logs.items()},
    ).with_each_table(Table.widened)


class _Unusable(Exception):  # noqa: N818 (it names a state of the file, and never leaves this module)
    """The catches cannot be used, though the aged fish may be."""


def _lacking(name: str, kinds: list[str]) -> str:
    wanted = listed(f"{kind} records ({_KINDS[kind]})" for kind in kinds)
    return (
        f"{name} has no {wanted}, which this analysis needs. Download them from DATRAS too, and add that "
        "file as the haul table or put both in one zip."
    )


def _as_read(records: Table) -> Table:
    filled = [name for name, cells in records.store.items() if not cells.equals("").all()]
    return records.only(name for name in filled if name != "Block")


def _once(records: Table, log: ReadLog) -> Table:
    """Leave out the catches that an earlier block gave, so that overlapping downloads count none twice."""
    if not (block := records.column("Block").codes).any():
        return records
    keys = row_keys(records, [*HAUL_KEY, "Species"])
    again = block != block[first_rows(keys, keys)]
    log.leave_out(records, again, "a species and haul that an earlier block already gave")
    return records.take(~again)


def _in_valid_hauls(
    records: Table, hauls: Table, options: ReadOptions, log: ReadLog
) -> tuple[Table, Keys, Mask]:
    """Find the valid hauls. Gives the records, each one's place among those or -1, and the hauls' mask."""
    accepted = tuple(code.upper() for code in options.haul_validity) or ("V",)
    records, haul = with_species(records), haul_rows(records, hauls)
    cruise = row_keys(hauls, ["Survey", "Year", "Quarter", "Country"])
    caught = np.bincount(haul + 1, minlength=len(hauls) + 1)[1:] > 0
    kept, silent = usable(hauls, accepted, log), ~np.isin(cruise, cruise[caught])
    warn_of_lacking_hauls(records, hauls, haul < 0, log)
    kept[kept] = ~awaiting_catches(hauls.only(["HaulVal"]).take(kept), records, caught[kept], log)
    if not silent.all():
        reason = "a haul from a survey, year, quarter and country with no HL records, so its catch is unknown"
        log.leave_out(hauls, kept & silent, reason)
        kept &= ~silent
    if len(records := _once(records, log)) < len(haul):
        haul = haul_rows(records, hauls)
    if (haul < 0).all():
        raise _Unusable(
            f"No HL record of {records.name} matches a haul in the HH records. They must cover the same "
            "surveys and years, and be downloaded at about the same time, because ship and country codes "
            "change."
        )
    in_kept, nameless = (haul >= 0) & kept[haul], records.column("Species").equals("")
    log.leave_out(records, haul < 0, "a catch whose haul is not in the HH records")
    log.leave_out(records, (haul >= 0) & ~in_kept, "the catch of a haul that is left out")
    log.leave_out(records, in_kept & nameless, "a placeholder with no species")
    used = in_kept & ~nameless
    if not used.any():
        validity = listed(code or "missing" for code in np.unique(codes(hauls, "HaulVal")))
        raise _Unusable(
            f"No haul of the chosen validity has a catch. The HaulVal codes in the file are {validity}."
        )
    log.note(
        f"{counted(int(kept.sum()), 'haul')} with HaulVal {listed(accepted)} are used. Counts are raised by "
        "SubFactor to the number caught in the haul; those given per hour are scaled by its duration."
    )
    if empty := int(kept.sum() - np.count_nonzero(np.bincount(haul[used]))):
        log.note(f"{counted(empty, 'valid haul')} had no HL record, which is taken as a catch of nothing.")
    return records.only(_CATCH_FIELDS), np.where(used, (np.cumsum(kept) - 1)[haul], -1), kept


def _catch_tables(
    records: Table,
    haul: Keys,
    hauls: Table,
    shown: Table,
    options: ReadOptions,
    limits: Limits,
    log: ReadLog,
    of_weights: ReadLog,
    of_units: ReadLog,
) -> tuple[Table, Table]:
    """Build the table of numbers at length, and the table of weighed catches."""
    records, haul = records.take(haul >= 0), haul[haul >= 0]
    rows, groups = raised_rows(records, hauls, haul, log)
    written = without_joiners("Weight_g") in map(without_joiners, options.as_written)
    undone = {*options.undo, *(("sample-weight", "weight-unit") if written else ())}
    mends = of_weights if "sample-weight" not in undone else None
    whole = whole_weights(groups)
    groups["weight"] = with_sample_weights(rows.group, groups, records, hauls, log, mends)
    catches = weighed_catches(groups, of_weights)
    unknown = unrecorded(hauls, records, haul)
    check_shape(records.name, limits, rows=len(rows) + len(unknown))
    if len(unknown):
        log.note(
            f"In {counted(unknown.haul.nunique(), 'haul')} only some species were recorded. There, the "
            "count of a species that was not being recorded is unknown, not zero."
        )
    records = records.only(("Species", "Sex", "AphiaID"))
    place, gaps = rows.index.to_numpy(), np.full(len(unknown), np.nan)
    named, no_row = np.append(place, unknown.row), np.full(len(unknown), -1)
    weighed = records.rows(catches.index.to_numpy())
    grams = in_grams(catches, weighed, hauls, of_units, undone)
    whole[catches.catch] *= (grams / catches.weight).fillna(1).to_numpy()
    catch_of = groups.catch.to_numpy()[rows.group]
    diurnal = {
        "Haul": shown.column("Haul").take(np.append(haul[place], unknown.haul)),
        "Species": records.column("Species").take(named),
        "Length_cm": number_column(np.append(rows.length, gaps)),
        "Count": number_column(np.append(rows["count"], gaps)),
        "CatchWeight_g": number_column(whole).take_or_blank(np.append(catch_of, no_row)),
        "Sex": records.column("Sex").take_or_blank(np.append(place, no_row)),
        "AphiaID": records.column("AphiaID").take(named),
    }
    if len(unknown):
        diurnal[UNRECORDED] = number_column(np.append(np.zeros(len(place)), np.ones(len(unknown))))
    lines = np.append(records.lines[place], hauls.lines[unknown.haul])
    weights = {
        "Species": weighed.column("Species"),
        "Count": number_column(catches["count"]),
        "Weight_g": number_column(grams),
        **lent(shown.store, catches.haul.to_numpy()),
        "AphiaID": weighed.column("AphiaID"),
    }
    return Table(records.name, diurnal, lines), Table(records.name, weights, weighed.lines)
