"""From the records of an exchange file to a table for each analysis."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analysis.errors import InputError
from analysis.wording import counted, listed
from surveys.datras.ages import aged_fish, growth_presets
from surveys.datras.blocks import HAUL_KEY, Blocks
from surveys.datras.catches import raised_rows, weighed_catches
from surveys.datras.fields import codes, number_column
from surveys.datras.hauls import distinct_hauls, haul_rows, haul_table, usable
from surveys.datras.species import with_species
from surveys.datras.subsamples import with_sample_weights
from surveys.datras.weight_units import in_grams
from surveys.datras.zeros import unrecorded, unreported
from surveys.formats.limits import check_shape
from surveys.keys import first_rows, row_keys
from surveys.options import Limits, ReadOptions
from surveys.read_log import ReadLog
from surveys.survey import Survey
from surveys.table import Table, without_joiners

_PRESETS: dict[str, dict[str, Any]] = {
    "weights": {"count": "Count", "weight": "Weight_g", "species": "Species", "sample": "Haul"},
    "diurnal": {
        "count": "Count",
        "species": "Species",
        "length": "Length_cm",
        "haul": ("Haul",),
        "date": ("Year", "Month", "Day"),
        "time": "TimeShot",
        "lon": "ShootLong",
        "lat": "ShootLat",
        "effort": "Effort_h",
        "depth": "Depth",
        "year": "Year",
        "season": "Quarter",
        "within": "Ship",
        "clock": "utc",
        "effort_unit": "hour",
        "length_unit": "cm",
    },
}
_KINDS = {"HH": "hauls", "HL": "numbers at length", "CA": "aged fish"}


def datras_survey(blocks: Blocks, options: ReadOptions, limits: Limits, log: ReadLog, name: str) -> Survey:
    records = {kind: table for kind in _KINDS if (table := blocks.records(kind)) is not None}
    if not records:
        raise InputError(f"{name} has DATRAS headers, but no HH, HL or CA records under them.")
    counts = listed(f"{len(table):,} {kind}" for kind, table in records.items())
    facts = blocks.facts | {
        "Format": f"ICES DATRAS exchange file ({blocks.facts['Format']})",
        "Records": counts,
    }
    hauls = distinct_hauls(records["HH"], log) if "HH" in records else None
    shown = None if hauls is None else haul_table(hauls, log)
    tables: dict[str, Table] = {}
    of_catches, of_weights, of_ages = ReadLog(), ReadLog(), ReadLog()
    valid, unavailable = None, {"growth": _lacking(name, ["CA"])}
    try:
        if hauls is None or shown is None or "HL" not in records:
            raise _Unusable(_lacking(name, [kind for kind in ("HH", "HL") if kind not in records]))
        valid, tables = _catch_tables(records["HL"], hauls, shown, options, limits, of_catches, of_weights)
    except _Unusable as reason:
        unavailable |= dict.fromkeys(("weights", "diurnal"), str(reason))
    presets = {analysis: dict(_PRESETS[analysis]) for analysis in tables}
    if "CA" in records:
        aged = _once(with_species(records["CA"]), of_ages)
        tables["growth"] = aged_fish(aged, hauls, shown, tables.get("diurnal"), valid, limits, of_ages)
        presets["growth"] = growth_presets(tables["growth"])
        del unavailable["growth"]
    for role in ("depth", "season", "within"):
        if valid is not None and presets["diurnal"][role] not in valid.store:
            del presets["diurnal"][role]
    credit = ReadLog()
    credit.note("DATRAS data are from ICES, Copenhagen, under CC BY 4.0: cite the survey's data set.")
    logs = {"diurnal": [of_catches], "weights": [of_catches, of_weights], "growth": [of_ages]}
    main = next((tables[key] for key in ("diurnal", "growth") if key in tables), None)
    if main is None:
        main = _as_read(records.get("HL") or records["HH"])
    return Survey(
        table=main,
        hauls=valid,
        samples=tables.get("weights"),
        specimens=tables.get("growth"),
        presets=presets,
        known_layout=True,
        unavailable=unavailable,
        facts=facts,
        log=ReadLog(log, of_catches, of_weights, of_ages, credit),
        logs={analysis: ReadLog(log, *own, credit) for analysis, own in logs.items()},
    )


class _Unusable(Exception):  # noqa: N818 (it names a state of the file, and never leaves this module)
    """The catches cannot be used, though the aged fish may be."""


def _lacking(name: str, kinds: list[str]) -> str:
    wanted = listed(f"{kind} records ({_KINDS[kind]})" for kind in kinds)
    return (
        f"{name} has no {wanted}, which this analysis needs. Download them from DATRAS too, and add that "
        "file as the haul table or put both in one zip."
    )


def _as_read(records: Table) -> Table:
    columns = {name: cells for name, cells in records.store.items() if not cells.equals("").all()}
    return Table(
        records.name, {name: cells for name, cells in columns.items() if name != "Block"}, records.lines
    )


def _once(records: Table, log: ReadLog) -> Table:
    """Overlapping downloads must not count a catch twice."""
    keys, block = row_keys(records, [*HAUL_KEY, "Species"]), records.column("Block").codes
    again = block != block[first_rows(keys, keys)]
    log.leave_out(records, again, "a species and haul that an earlier block already gave")
    return records.take(~again)


def _in_valid_hauls(
    records: Table, hauls: Table, kept: NDArray[np.bool_], log: ReadLog
) -> tuple[Table, NDArray[np.int64]]:
    """The records of species in the kept hauls, and the position of each one's haul among those."""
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
    return records.take(used), (np.cumsum(kept) - 1)[haul[used]]


def _catch_tables(
    records: Table,
    hauls: Table,
    shown: Table,
    options: ReadOptions,
    limits: Limits,
    log: ReadLog,
    of_weights: ReadLog,
) -> tuple[Table, dict[str, Table]]:
    accepted = tuple(code.upper() for code in options.haul_validity) or ("V",)
    kept, silent = usable(hauls, accepted, log), unreported(hauls, records)
    if not silent.all():
        reason = "a haul from a survey, year, quarter and country with no HL records, so its catch is unknown"
        log.leave_out(hauls, kept & silent, reason)
        kept &= ~silent
    records, haul = _in_valid_hauls(_once(with_species(records), log), hauls, kept, log)
    hauls, shown = hauls.take(kept), shown.take(kept)
    log.note(
        f"{counted(len(hauls), 'haul')} with HaulVal {listed(accepted)} are used. Counts are raised by "
        "SubFactor to the number caught in the haul; those given per hour are scaled by its duration."
    )
    if empty := len(hauls) - len(np.unique(haul)):
        log.note(f"{counted(empty, 'valid haul')} had no HL record, which is taken as a catch of nothing.")
    rows = raised_rows(records, hauls, haul, log)
    written = without_joiners("Weight_g") in map(without_joiners, options.as_written)
    undone = {*options.undo, *(("sample-weight", "weight-unit") if written else ())}
    weight = with_sample_weights(
        rows, records, hauls, log, of_weights if "sample-weight" not in undone else None
    )
    catches = weighed_catches(rows.assign(weight=weight), of_weights)
    unknown = unrecorded(hauls, records, haul)
    check_shape(records.name, limits, rows=len(rows) + len(unknown))
    if len(unknown):
        log.note(
            f"In {counted(unknown.haul.nunique(), 'haul')} only some species were recorded. There, the "
            "count of a species that was not being recorded is unknown, not zero."
        )
    at_length = pd.concat([rows.assign(row=rows.index), unknown], ignore_index=True)
    records = Table(
        records.name, {name: records.store[name] for name in ("Species", "Sex", "AphiaID")}, records.lines
    )
    named, counted_here = records.rows(at_length.row.to_numpy()), np.arange(len(at_length)) < len(rows)
    diurnal = {
        "Haul": shown.column("Haul").take(at_length.haul.to_numpy()),
        "Species": named.column("Species"),
        "Length_cm": number_column(at_length.length),
        "Count": number_column(at_length["count"]),
        "Sex": named.column("Sex").take_or_blank(np.where(counted_here, np.arange(len(named)), -1)),
        "AphiaID": named.column("AphiaID"),
    }
    lines = np.where(counted_here, named.lines, hauls.lines[at_length.haul])
    weighed = records.rows(catches.index.to_numpy())
    grams = in_grams(rows, catches, weighed, hauls, of_weights, undone)
    weights = {
        "Species": weighed.column("Species"),
        "Count": number_column(catches["count"]),
        "Weight_g": number_column(grams),
        **shown.rows(catches.haul.to_numpy()).store,
        "AphiaID": weighed.column("AphiaID"),
    }
    tables = {"diurnal": (diurnal, lines), "weights": (weights, weighed.lines)}
    return shown, {analysis: Table(records.name, *contents) for analysis, contents in tables.items()}
