"""Measures each test's false-alarm rate and each interval's coverage on simulations with known truth."""

from concurrent.futures import ProcessPoolExecutor
from importlib import import_module

from analysis.work import Work
from benchmarks.measures import Rate
from benchmarks.reporting import ANALYSES, parser, print_table


def rates_of(analysis: str, effort: float) -> list[Rate]:
    return import_module(f"benchmarks.rates.{analysis}").rates(effort, Work())


def percent(share: float | None) -> str:
    return "" if share is None else f"{100 * share:.1f}"


def row(rate: Rate) -> list[str]:
    """A calibrated figure more than two standard errors from nominal is in bold."""
    off = abs(rate.calibrated - rate.nominal) > 2 * rate.error
    calibrated = f"**{percent(rate.calibrated)}**" if off else percent(rate.calibrated)
    figures = [f"{100 * rate.nominal:g}", calibrated, percent(rate.published), percent(rate.error)]
    return [rate.procedure, rate.situation, *figures, percent(rate.warned)]


def main() -> None:
    options = parser(__doc__)
    options.add_argument("analyses", nargs="*", help=f"any of {', '.join(ANALYSES)}; all by default")
    options.add_argument("--effort", type=float, default=1.0, help="multiplies the number of simulations")
    chosen = options.parse_args()
    analyses = chosen.analyses or ANALYSES
    headings = ["procedure", "situation", "nominal %", "calibrated %", "published %", "error", "warned %"]
    with ProcessPoolExecutor() as pool:
        for analysis, rates in zip(
            analyses, pool.map(rates_of, analyses, [chosen.effort] * len(analyses)), strict=True
        ):
            print(f"## {analysis.replace('_', ' ').capitalize()}\n")
            print_table(headings, map(row, rates))


if __name__ == "__main__":
    main()
