"""What the Python functions do: take files or DataFrames, and options as Python values."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from analysis.errors import InputError
from commands.notebook import Result, result_of
from commands.running import FileName, run_analysis, source_and_choices
from surveys.options import OTHER_FILES

Data = FileName | pd.DataFrame


def analyse(name: str, data: Data | Sequence[Data], options: Mapping[str, Any]) -> Result:
    """Run an analysis as the command line would. DataFrames take the same road as files, by Parquet."""
    given = {name: _as_typed(value) for name, value in options.items() if name not in OTHER_FILES}
    with TemporaryDirectory(prefix="catchlight-") as folder:
        if (hauls := options.get("hauls")) is not None:
            given["hauls"] = _as_file(hauls, Path(folder, "haul DataFrame"))
        for option, kind in (("join", "lookup"), ("add", "added")):
            given[option] = [
                _as_file(each, Path(folder, f"{kind} DataFrame {number}"))
                for number, each in enumerate(_each(options.get(option)), start=1)
            ]
        several = data if isinstance(data, list | tuple) and data else [data]
        files = [
            _as_file(each, Path(folder, f"DataFrame {number}" if len(several) > 1 else "DataFrame"))
            for number, each in enumerate(several, start=1)
        ]
        source, choices = source_and_choices(files, given)
        return result_of(run_analysis(name, source, choices))


def _as_typed(value: Any) -> Any:
    """As the command line would give it, so that `t0=0` and `before=range(1982, 1987)` work."""
    if value is None or isinstance(value, bool | str):
        return value
    return tuple(map(str, value)) if isinstance(value, Iterable) else str(value)


def _each(data: Any) -> list[Any]:
    if data is None:
        return []
    return list(data) if isinstance(data, Iterable) and not isinstance(data, str | pd.DataFrame) else [data]


def _as_file(data: Any, path: Path) -> FileName:
    """The file's name as it is, or `path` with the DataFrame written to it."""
    if isinstance(data, str) or hasattr(data, "__fspath__"):
        return data
    if not isinstance(data, pd.DataFrame):
        kind = f"{type(data).__module__.partition('.')[0]} {type(data).__name__}".removeprefix("builtins ")
        raise InputError(f"Give a file's name or a pandas DataFrame, not a {kind}.")
    # A named index holds data, as after `set_index` or `groupby`.
    levels = [name for name in data.index.names if name is not None and name not in data.columns]
    frame = data.reset_index(levels) if levels else data
    columns = [_as_arrow(frame.iloc[:, position]) for position in range(frame.shape[1])]
    pq.write_table(pa.table(columns, names=[_header(name) for name in frame.columns]), path)
    return path


def _as_arrow(column: pd.Series) -> pa.Array:
    """Numbers and times keep their type. The rest, which may mix types, is read as text, as a file's is."""
    if isinstance(column.dtype, pd.SparseDtype):
        column = pd.Series(column.to_numpy())
    return pa.array(column if column.dtype.kind in "iufmM" else column.astype("string"), from_pandas=True)


def _header(name: Any) -> str:
    return " ".join(map(str, name)).strip() if isinstance(name, tuple) else str(name)
