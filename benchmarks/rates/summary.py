"""How often the summary's verdicts are wrong among many species, on the Maritimes summer survey."""

import numpy as np
import pandas as pd

import catchlight
from analysis.summary.rows import TREND, UNCLEAR
from analysis.work import Work, generator
from benchmarks.measures import REAL_DATA, Rate
from surveys.options import NamedFile, Source
from surveys.read import read_survey

_RUNS = 100
_FEWEST_HAULS = 300
_NIGHT_SHARE, _CHANGE_A_YEAR = 0.4, 0.96
_KEY = ["MISSION", "SETNO"]
# Each verdict's name, and what it should say of a planted species.
_VERDICTS = {"day_night": ("Day and night", "higher by day"), TREND: ("Trend in weight", "falling")}


def _survey() -> tuple[pd.DataFrame, pd.DataFrame]:
    """The hauls of 2001 to 2020, and the catches of the common species."""
    first, *others = (
        NamedFile(path, path.name) for path in sorted((REAL_DATA / "agencies" / "maritimes").iterdir())
    )
    survey = read_survey(Source(first, others=tuple(others)))
    assert survey.hauls is not None
    sets = survey.hauls.cells.astype(str).query("Season == 'Summer' and '2001' < SDATE < '2021'")
    hauls = sets[_KEY].assign(
        date=pd.to_datetime(sets["SDATE"].str[:10]),
        time=sets["TIME"].str.zfill(4).str.replace(r"(..)$", r":\1", regex=True),
        **{new: pd.to_numeric(sets[old]) for new, old in (("lon", "SLONG_DD"), ("distance_nmi", "DIST"))},
    )
    rows = survey.table_for("weights").cells.astype(str).merge(hauls[_KEY])
    catches = rows[_KEY].assign(
        species=rows["COMM"], count=pd.to_numeric(rows["TOTNO"]), weight_kg=pd.to_numeric(rows["TOTWGT"])
    )
    common = catches.groupby("species")["species"].transform("size") >= _FEWEST_HAULS
    return hauls.reset_index(drop=True), catches[common & (catches["species"] != "")]


def _placebo(hauls: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """Deal each day's times to its hauls, and the years' labels to the years."""
    day = hauls.groupby(["MISSION", "date"]).ngroup().to_numpy()
    time = hauls["time"].to_numpy().copy()
    time[np.argsort(day, kind="stable")] = time[np.lexsort((rng.random(len(day)), day))]
    years, place = np.unique(hauls["date"].dt.year, return_inverse=True)
    year = rng.permutation(years)[place]
    return hauls.assign(time=time, year=year, date=year.astype(str) + hauls["date"].dt.strftime("-%m-%d"))


def _planted(rows: pd.DataFrame, species: set[str], rng: np.random.Generator) -> pd.DataFrame:
    """Thin these species' night catches, and make their animals lighter each year."""
    own = rows["species"].isin(species) & (rows["count"] > 0)
    count = rows["count"].where(own, 0).round().astype(int)
    kept = rng.binomial(count, np.where(rows["time"].between("06:00", "20:30"), 1, _NIGHT_SHARE))
    weight = rows["weight_kg"] * kept / count * _CHANGE_A_YEAR ** (rows["year"] - rows["year"].mean())
    return rows.assign(count=rows["count"].mask(own, kept), weight_kg=rows["weight_kg"].mask(own, weight))


def _summarised(rows: pd.DataFrame) -> pd.DataFrame:
    result = catchlight.summary(rows, haul=_KEY, clock="America/Halifax")
    return result.tables["species"].set_index("species")


def rates(effort: float, work: Work) -> list[Rate]:
    """Each run shuffles the survey, and then plants both effects in a quarter of its species."""
    if not REAL_DATA.is_dir():
        return []
    (hauls, catches), runs = _survey(), max(2, round(_RUNS * effort))
    names, outcomes = sorted(set(catches["species"])), []
    for run in range(runs):
        rng = generator(1, "summary", run)
        rows, chosen = _placebo(hauls, rng).merge(catches), set(rng.permutation(names)[: len(names) // 4])
        placebo, planted = _summarised(rows), _summarised(_planted(rows, chosen, rng))
        for verdict, (_, truth) in _VERDICTS.items():
            idle, said = placebo[verdict].dropna(), planted[verdict].dropna()
            right, clear = said.index.isin(chosen) & (said == truth), (said != UNCLEAR).sum()
            outcomes.append(
                {
                    "verdict": verdict,
                    "tested": len(idle),
                    "any": (idle != UNCLEAR).any(),
                    "any_alone": (placebo[f"p_{verdict}"] < 0.05).any(),
                    "false": (clear - right.sum()) / max(1, clear),
                    "found": right.sum() / said.index.isin(chosen).sum(),
                }
            )
    found = []
    for verdict, mean in pd.DataFrame(outcomes).groupby("verdict").mean().iterrows():
        title, tested = _VERDICTS[str(verdict)][0], f"{mean['tested']:.0f} species tested"
        power = f"planted in a quarter, and found in {mean['found']:.0%} of those"
        found += [
            Rate(f"{title}: any species is clear", tested, 0.05, runs, mean["any"], mean["any_alone"]),
            Rate(f"{title}: the share of clear verdicts that is false", power, 0.05, runs, mean["false"]),
        ]
    return found
