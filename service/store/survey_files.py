"""What becomes of a data set's title and reading options when its files change."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import chain, count
from pathlib import PurePath
from typing import Any

from analysis.errors import InputError
from service.store.dataset import DataSet, Manifest, StoredFile
from surveys.formats.parts import file_labels, quick_to_read
from surveys.joins import named_pairs
from surveys.layout import relabelled
from surveys.options import NamedFile, ReadOptions, Source, title_of
from surveys.read import read_survey


def with_others(old: Manifest, others: list[StoredFile]) -> dict[str, Any]:
    """The edit that gives a data set these other files. Its title follows, unless the user has changed it."""
    files = [file for file in dict.fromkeys(others) if file != old.file]
    before, after = (title_of([file.name for file in (old.file, *each)]) for each in (old.others, files))
    return {"others": tuple(files), "title": after if old.title == before else old.title}


def with_rows(old: Manifest, file: StoredFile) -> dict[str, Any]:
    """The edit that adds a file of further rows. One that has an earlier file's name is numbered."""
    if same := next((each for each in old.files if each.sha256 == file.sha256), None):
        also = f", as {same.name}" * (same.name != file.name)
        raise InputError(f"{file.name} is in this data set already{also}, so nothing was added.")
    taken, path = {each.name for each in old.files}, PurePath(file.name)
    names = chain([file.name], (f"{path.stem} ({number}){path.suffix}" for number in count(2)))
    named = file.model_copy(update={"name": next(name for name in names if name not in taken)})
    return {"additions": (*old.additions, named)}


def without_file(dataset: DataSet, sha256: str) -> dict[str, Any]:
    """The edit that removes one of a data set's further files. What was said of the rest stays."""
    old = dataset.manifest
    if any(file.sha256 == sha256 for file in old.additions):
        return {"additions": tuple(file for file in old.additions if file.sha256 != sha256)}
    others, joins = ([file for file in files if file.sha256 != sha256] for files in (old.others, old.joins))
    hauls = None if old.hauls and old.hauls.sha256 == sha256 else old.hauls
    labels = _Labels(old, sha256)
    options = ReadOptions.parse(old.reading)
    statements = relabelled(options.table, labels.new)
    attached = {file.name for file in (*joins, *filter(None, [hauls]))}
    if not others and not relabelled(statements, lambda label: None if label in attached else label):
        # A single table is refused any statement.
        statements = []
    reading = {
        **old.reading,
        "table": statements,
        "sheet": options.sheet and labels.new(options.sheet),
        "hauls_sheet": (options.hauls_sheet and hauls == old.hauls and labels.new(options.hauls_sheet))
        or None,
        "join_sheet": list(filter(None, map(labels.new, options.join_sheet))),
        "on": options.on if len(joins) == len(old.joins) else _keys_left(dataset, options.on, joins),
    }
    changed = ReadOptions.parse(reading).changed()
    return {"hauls": hauls, "joins": tuple(joins), "reading": changed, **with_others(old, others)}


class _Labels:
    """A table's label depends on which files there are."""

    def __init__(self, old: Manifest, removed: str) -> None:
        files = [old.file, *old.others]
        kept = [old.file, *(file for file in old.others if file.sha256 != removed)]
        after = dict(zip(kept, file_labels([file.name for file in kept]), strict=True))
        before = file_labels([file.name for file in files]) if old.others else []
        self._starts = {label: after.get(file) for label, file in zip(before, files, strict=False)}
        self._starts |= {
            file.name: None for file in (*old.joins, old.hauls) if file and file.sha256 == removed
        }
        self._alone = len(kept) == 1

    def new(self, label: str) -> str | None:
        """None if the table has gone, or is now the only one."""
        start, slash, rest = label.partition("/")
        if start not in self._starts:
            return label
        if (new := self._starts[start]) is None:
            return None
        return (rest or None) if self._alone else new + slash + rest


def _keys_left(dataset: DataSet, keys: Sequence[str], lookups: Sequence[StoredFile]) -> list[str]:
    """The keys, less those that only a removed lookup table had the columns for."""

    def served_by(files: Sequence[StoredFile]) -> set[str]:
        served = set()
        for file in files:
            path = dataset.paths[file.sha256]
            with suppress(InputError):
                if quick_to_read([path]):
                    table = read_survey(Source(NamedFile(path, file.name))).table
                    served |= {
                        key for key in keys if all(table.has(own) for _, own in named_pairs([key], [table]))
                    }
        return served

    orphans = served_by([file for file in dataset.manifest.joins if file not in lookups]) - served_by(lookups)
    return [key for key in keys if key not in orphans]
