"""False alarms, power and coverage of the trend in weight, on real surveys."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from analysis.design.estimate import Estimate
from analysis.weights.options import CaseOptions
from analysis.weights.settings import WeightsSettings
from analysis.weights.steps.trend import follow_weight
from analysis.work import QUIETLY, generator
from benchmarks.measures import REAL_DATA, Rate
from benchmarks.rates.weights_surveys import shelf, survey_from
from service.analyses.weights import CATCHES
from surveys.options import NamedFile, Source
from surveys.read import read_survey

_DEALS = 24
_PLANTED = -3.0
_WINDOW = 10
_COLUMNS = ["species", "year", "count", "weight"]
_SETTINGS = WeightsSettings(count="count", weight="weight", species="species", period="year")


def trend_rates(effort: float) -> list[Rate]:
    """The rows on real data. Each run is one species in one order, or one stretch, of the years."""
    if not REAL_DATA.is_dir():
        return []
    deals = max(2, round(_DEALS * effort))
    scotian = _renamed(shelf().query("YEAR >= 1996"), "COMM", "YEAR", "TOTNO", "TOTWGT")
    lingcod = pd.read_csv(REAL_DATA / "weights" / "lingcod-catch.csv").query("total_catch_wt_kg > 0")
    lingcod = _renamed(lingcod, "Common_name", "Year", "total_catch_numbers", "total_catch_wt_kg")
    return [
        *_shuffled("Scotian 1996-2020", scotian, deals),
        *_shuffled("Aleutians, 5 surveys", _aleutians(), deals // 2),
        *_shuffled("Lingcod", lingcod, 12 * deals),
        *_shuffled("Scotian, whole kg for ten years", scotian, deals, _rounded),
        *_shuffled("Scotian, for ten years the largest tenth not counted", scotian, deals, _uncounted(0.1)),
        *_shuffled("Scotian, for ten years the largest 40% not counted", scotian, deals, _uncounted(0.4)),
        *_in_order("Scotian and lingcod, ten years in their own order", scotian, lingcod),
    ]


def _renamed(rows: pd.DataFrame, *columns: str) -> pd.DataFrame:
    return rows[list(columns)].set_axis(_COLUMNS, axis=1).reset_index(drop=True)


def _aleutians() -> pd.DataFrame:
    survey = read_survey(Source(NamedFile(REAL_DATA / "agencies" / "aleutians.rds", "aleutians.rds")))
    rows = _renamed(survey.table_for("weights").cells, "COMMON_NAME", "YEAR", "NUMBER_FISH", "WEIGHT")
    # Rarer species cannot have five years of five samples.
    rows = rows[rows.groupby("species", observed=True)["year"].transform("size") >= 25]
    return rows.assign(
        **{name: pd.to_numeric(rows[name].astype(str), errors="coerce") for name in _COLUMNS[1:]}
    )


def _changes(rows: pd.DataFrame) -> dict[str, Estimate]:
    """The change in per cent a year, of each species that has a trend."""
    tidy = CATCHES(survey_from(rows), _SETTINGS)
    found = {
        species: follow_weight(tidy, CaseOptions.of(_SETTINGS, only=species), QUIETLY)
        for species in tidy.names["species"]
    }
    return {species: trend.change for species, trend in found.items() if not trend.why_not}


def _tilted(rows: pd.DataFrame, percent: float | pd.Series) -> pd.DataFrame:
    return rows.assign(weight=rows["weight"] * (1 + percent / 100) ** (rows["year"] - rows["year"].mean()))


def _early(rows: pd.DataFrame) -> pd.Series:
    return rows["year"] < rows["year"].min() + _WINDOW


def _rounded(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(weight=rows["weight"].mask(_early(rows), rows["weight"].round()))


def _uncounted(share: float) -> Callable[[pd.DataFrame], pd.DataFrame]:
    def blanked(rows: pd.DataFrame) -> pd.DataFrame:
        large = rows.groupby(["species", "year"])["weight"].rank(method="first", pct=True) > 1 - share
        return rows.assign(count=rows["count"].mask(_early(rows) & large))

    return blanked


def _shuffled(
    title: str, rows: pd.DataFrame, deals: int, spoil: Callable[[pd.DataFrame], pd.DataFrame] = pd.DataFrame
) -> Iterator[Rate]:
    """Shuffle the years' labels, plant a trend or none, and then `spoil` the records."""
    years, placebos, planted = np.unique(rows["year"]), list[Estimate](), list[Estimate]()
    for deal in range(deals):
        dealt = generator(1, "trend", deal).permutation(years)
        shuffled = rows.assign(year=dealt[np.searchsorted(years, rows["year"])])
        placebos += _changes(spoil(shuffled)).values()
        planted += _changes(spoil(_tilted(shuffled, _PLANTED))).values()
    return _rates(f"{title}; years shuffled", placebos, planted)


def _in_order(title: str, *surveys: pd.DataFrame) -> Iterator[Rate]:
    """Take each stretch of years, less the species' trend over all years. Year classes stay as they were."""
    placebos, planted = list[Estimate](), list[Estimate]()
    for rows in surveys:
        own = {species: 100 / (1 + change.value / 100) - 100 for species, change in _changes(rows).items()}
        level, years = _tilted(rows, rows["species"].astype(str).map(own)), np.unique(rows["year"])
        for stretch in np.lib.stride_tricks.sliding_window_view(years, _WINDOW):
            part = level[level["year"].isin(stretch)]
            placebos += _changes(part).values()
            planted += _changes(_tilted(part, _PLANTED)).values()
    return _rates(title, placebos, planted)


def _rates(situation: str, placebos: list[Estimate], planted: list[Estimate]) -> Iterator[Rate]:
    for procedure, nominal, outcomes in (
        ("A trend is claimed", 0.05, [each.p < 0.05 for each in placebos]),
        ("A planted fall of 3% a year is found (at least)", 0.6, [each.high < 0 for each in planted]),
        ("Interval for that fall", 0.95, [each.low <= _PLANTED <= each.high for each in planted]),
    ):
        yield Rate(procedure, situation, nominal, len(outcomes), float(np.mean(outcomes)))
