"""A whole DATRAS survey, from the file to a headline: time and peak memory beside pyarrow's parsing alone.

python -m benchmarks.whole_survey [YEARS …]

The file is NS-IBTS 1991, from ../shared, repeated for so many years.
"""

import re
import sys
import tempfile
import zipfile
from itertools import pairwise
from pathlib import Path

import pyarrow as pa
from pyarrow import csv as arrow_csv

from analysis.diurnal.settings import DiurnalSettings
from benchmarks.loading import best_of_runs
from benchmarks.measures import REAL_DATA
from service.analyses.diurnal import CURVE
from surveys.options import Limits, NamedFile, Source
from surveys.read import read_survey

_HEADER, _YEAR_FIELD = b"RecordType", 11


def write(years: int, path: Path) -> None:
    with zipfile.ZipFile(REAL_DATA / "datras" / "NS-IBTS_1991.zip") as archive, path.open("wb") as file:
        for block in re.split(b"(?m)^(?=%b)" % _HEADER, archive.read(archive.namelist()[0]))[1:]:
            header, *lines = block.splitlines(keepends=True)
            rows = [line.split(b",", _YEAR_FIELD + 1) for line in lines if line.strip()]
            file.write(header)
            for year in range(1991, 1991 + years):
                file.writelines(b",".join([*row[:_YEAR_FIELD], b"%d" % year, row[-1]]) for row in rows)


def _headline(path: Path) -> str:
    # Thirty years are 600 MB as plain text, and within the usual limit only as a zip.
    survey = read_survey(Source(NamedFile(path, path.name)), limits=Limits(upload_bytes=10**9))
    settings = DiurnalSettings.parse({**survey.presets["diurnal"], "only": "cod"})
    return CURVE.run(CURVE.tidier(survey, settings), settings).verdicts["headline"].sentence


def _parsed(path: Path) -> list[pa.Table]:
    data = path.read_bytes()
    edges = [*(found.start() for found in re.finditer(_HEADER, data)), len(data)]
    blocks = [pa.py_buffer(data)[start:end] for start, end in pairwise(edges)]
    # As text, which is pyarrow's quickest way: guessing the types takes it longer than the parsing.
    reading = arrow_csv.ReadOptions(use_threads=False, autogenerate_column_names=True)
    as_text = arrow_csv.ConvertOptions(column_types={f"f{place}": pa.string() for place in range(100)})
    return [arrow_csv.read_csv(pa.BufferReader(block), reading, None, as_text) for block in blocks]


def main() -> None:
    print("| years | MB | CPU seconds | pyarrow | ratio (target 3) | peak MB | pyarrow | ratio (target 1) |")
    print("|---" * 8 + "|")
    with tempfile.TemporaryDirectory() as folder:
        for years in map(int, sys.argv[1:] or (15, 30)):
            write(years, path := Path(folder, "exchange.csv"))
            (seconds, peak), (parsing, least) = best_of_runs(_headline, path), best_of_runs(_parsed, path)
            print(
                f"| {years} | {path.stat().st_size / 1e6:.0f} | {seconds:.1f} | {parsing:.1f} "
                f"| {seconds / parsing:.1f} | {peak:,.0f} | {least:,.0f} | {peak / least:.1f} |"
            )


if __name__ == "__main__":
    main()
