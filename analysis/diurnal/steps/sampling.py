"""When and where the survey fished, year by year."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.arrays import Floats, Mask
from analysis.diurnal.hauls import TidyHauls
from analysis.diurnal.solar_time import central_longitude, wrapped
from analysis.settings import StepOptions
from analysis.work import Work

_SHARES = {"first": 0.0, "low": 0.1, "median": 0.5, "high": 0.9, "last": 1.0}


@dataclass(frozen=True, eq=False)
class SamplingRecord:
    """The survey's extent by year, and the hauls that have a position.

    `extent` has a row for each year and measure (day of the year, lat, lon), with the quantiles first,
    low (10%), median, high (90%) and last. Across the date line `lon` runs on past 180.
    """

    extent: pd.DataFrame
    lon: Floats
    lat: Floats
    night: Mask


def compute_sampling(data: TidyHauls, options: StepOptions, work: Work) -> SamplingRecord:
    """Summarise the dates and positions of each year's hauls (Hjellvik et al. 2002, Fig. 1)."""
    hauls = data.hauls
    lon, dates = hauls["lon"].to_numpy(), hauls["date"].to_numpy().astype("datetime64[D]")
    # Counted from the New Year of a survey's middle haul, so that one over New Year stays in one piece.
    middle = hauls.groupby("year")["date"].transform("median").to_numpy().astype("datetime64[Y]")
    spread = hauls[["year", "lat", "night"]].assign(
        lon=wrapped(lon, central_longitude(lon)), day=(dates - middle).astype(int)
    )
    quantiles = spread.groupby("year")[["day", "lat", "lon"]].quantile(np.array(list(_SHARES.values())))
    extent = pd.DataFrame(quantiles.stack().unstack(level=1)).set_axis(list(_SHARES), axis=1)
    placed = spread.dropna(subset=["lat", "lon"])
    return SamplingRecord(
        extent.rename_axis(["year", "measure"]).reset_index().dropna(),
        placed["lon"].to_numpy(),
        placed["lat"].to_numpy(),
        placed["night"].to_numpy(),
    )
