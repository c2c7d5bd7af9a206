"""Measures each test's false-alarm rate and each interval's coverage, and writes docs/calibration.csv."""

from concurrent.futures import ProcessPoolExecutor, as_completed
from importlib import import_module
from pathlib import Path

import pandas as pd

from analysis.work import Work
from benchmarks.measures import Rate
from benchmarks.reporting import ANALYSES, parser

TABLE = Path(__file__).resolve().parents[1] / "docs" / "calibration.csv"


def rows_of(analysis: str, effort: float) -> pd.DataFrame:
    rates = import_module(f"benchmarks.rates.{analysis}").rates(effort, Work())
    return pd.DataFrame([{"analysis": analysis, **row(rate)} for rate in rates])


def percent(share: float | None) -> str:
    return "" if share is None else f"{100 * share:.1f}"


def row(rate: Rate) -> dict[str, str]:
    """In per cent. `off` marks a figure more than two standard errors from nominal."""
    gap = rate.calibrated - rate.nominal
    return {
        "procedure": rate.procedure,
        "situation": rate.situation,
        "runs": str(rate.runs),
        "nominal": f"{100 * rate.nominal:g}",
        "calibrated": percent(rate.calibrated),
        "published": percent(rate.published),
        "error": percent(rate.error),
        "off": "" if abs(gap) <= 2 * rate.error else "high" if gap > 0 else "low",
        "warned": percent(rate.warned),
    }


def replace_rows(rows: pd.DataFrame, path: Path) -> None:
    """Put one analysis's rows in the table, and keep the others'."""
    if path.exists():
        others = pd.read_csv(path, dtype=str, keep_default_na=False)
        rows = pd.concat([others[~others["analysis"].isin(rows["analysis"])], rows])
    in_order = rows.sort_values("analysis", key=lambda names: names.map(ANALYSES.index), kind="stable")
    in_order.to_csv(path, index=False, lineterminator="\n")


def main() -> None:
    options = parser(__doc__)
    options.add_argument("analyses", nargs="*", help=f"any of {', '.join(ANALYSES)}; all by default")
    options.add_argument("--effort", type=float, default=1.0, help="multiplies the number of simulations")
    options.add_argument("--out", type=Path, default=TABLE, help="the CSV file to write")
    chosen = options.parse_args()
    with ProcessPoolExecutor() as pool:
        jobs = [pool.submit(rows_of, analysis, chosen.effort) for analysis in chosen.analyses or ANALYSES]
        for job in as_completed(jobs):
            rows = job.result()
            replace_rows(rows, chosen.out)
            print(f"{rows['analysis'][0]}: {len(rows)} rows", flush=True)


if __name__ == "__main__":
    main()
