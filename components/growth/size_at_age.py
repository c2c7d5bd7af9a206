"""Size at age over the years: the verdict, its pictures, and the year-by-age tables."""

import math

import numpy as np
import pandas as pd

from analysis.growth.animals import POOLED
from analysis.growth.steps.size_at_age import TREND, SizesByYear
from analysis.growth.wording import limits
from analysis.wording import listed
from components import theme
from components.blocks import Block, DisplayColumn, DisplayTable, Download, Figure, Folded, folded
from components.growth.view import GrowthView
from service.analyses.growth import SIZE_AT_AGE

_LEAST_DRAWN, _MOST_AGES, _MOST_COLUMNS = 3, 14, 30


def year_blocks(view: GrowthView) -> list[Block]:
    """The verdict and its picture, then folds; nothing unless there are several years."""
    if (found := SIZE_AT_AGE.record_in(view.result)) is None or found.trends.empty:
        return []
    own = found.means[found.means["site"] == found.focus]
    whose = f": {view.label(found.focus)}" if found.means["site"].nunique() > 2 else ""
    weighed = own["weight"].notna().any()
    tables: list[Block] = [
        *(_year_by_age(view, own, size, whose) for size in ("length", "weight")[: 1 + int(weighed)]),
        Download("size_at_age", "Every mean, with its count and standard error (CSV)", found.means),
    ]
    return [
        view.result.verdicts[TREND],
        *_figure(view, own, "length", whose),
        *folded("Weight at age by year", _figure(view, own, "weight", whose) if weighed else []),
        Folded("Year-by-age tables", tables),
        *folded("The trend of each group", [_trends(view, found)] if whose else []),
    ]


def _drawn_ages(means: pd.DataFrame) -> tuple[list[float], int]:
    """The ages from the first to the last that was found in most years; of too many, one in each `step`."""
    years = means.groupby("age").size()
    common = years.index[years >= years.max() / 2]
    ages = years.loc[common[0] : common[-1]].index
    step = math.ceil(len(ages) / _MOST_AGES)
    return ages[::step].tolist(), step


def _figure(view: GrowthView, means: pd.DataFrame, size: str, whose: str) -> list[Block]:
    means = means.assign(count=means["n" if size == "length" else "n_weighed"])
    if (means := means[means["count"] >= _LEAST_DRAWN]).empty:
        return []
    (ages, step), years, traces = _drawn_ages(means), np.unique(means["year"]), []
    for place, age in enumerate(ages):
        rows = means[means["age"] == age].set_index("year").reindex(years)
        mean, error = rows[size], rows[f"{size}_se"]
        traces.append(
            theme.line(
                years,
                mean,
                theme.colour(place),
                name=f"Age {age:g}",
                mode="lines+markers",
                line={"width": 1.8, "dash": theme.dash(place)},
                marker={"symbol": theme.symbol(place), "size": 7},
                error_y=theme.error_bars(mean, mean - error, mean + error),
                customdata=theme.values(rows["count"]),
                hovertemplate="%{y:.4~g} in %{x}, from %{customdata} animals",
            )
        )
    plot = theme.plot(
        traces,
        x="Year",
        y=view.axis(f"Mean {size}", size),
        xaxis={"tickformat": "d", **({"dtick": 1} if np.ptp(years) < 8 else {})},
    )
    caption = (
        f"{'Weighted means' if view.design.weighted else 'Means'} of {_LEAST_DRAWN} or more animals, ± one "
        f"standard error{f' from {view.design.units}' * (not view.design.simple)}. They describe each year's "
        "sample as it was, so a change in its mix moves them, though not the trend."
    )
    caption += f" One age in {step} is drawn." * (step > 1)
    caption += " The tables have the other ages." * (len(ages) < means["age"].nunique())
    return [Figure(f"{size}_by_year", f"{size.capitalize()} at age by year{whose}", plot, caption)]


def by_age_columns(wide: pd.DataFrame) -> tuple[pd.DataFrame, list[DisplayColumn], str]:
    """Name the columns of a table that has one for each age. Gives those to show, and a caption's end."""
    columns = [DisplayColumn(f"age_{age:g}", f"Age {age:g}") for age in wide.columns]
    frame = wide.set_axis([column.name for column in columns], axis=1).reset_index()
    return frame, columns[:_MOST_COLUMNS], " The CSV has the older ages too." * (len(columns) > _MOST_COLUMNS)


def _year_by_age(view: GrowthView, means: pd.DataFrame, size: str, whose: str) -> DisplayTable:
    frame, ages, more = by_age_columns(means.pivot(index="year", columns="age", values=size))
    return DisplayTable(
        f"{size}_by_year_and_age",
        view.titled(f"Mean {size}", size) + whose,
        frame,
        [DisplayColumn("year", "Year", "year"), *ages],
        f"A mean may be of a single animal.{more}",
    )


def _trends(view: GrowthView, found: SizesByYear) -> DisplayTable:
    trends = found.trends
    columns = [
        view.site_column,
        DisplayColumn("quantity", "Size", "text"),
        DisplayColumn("years", "Years", "integer", "Those with enough animals to compare."),
        DisplayColumn("percent", "Change a year (%)", digits=2),
        DisplayColumn("interval", "Interval", "text", "The 95% interval, with years as the replicates."),
    ]
    worded = [limits(*ends, 2) for ends in zip(trends["percent_low"], trends["percent_high"], strict=True)]
    caption = f"Each interval is for one group alone. “{POOLED}” compares animals within their own groups."
    return DisplayTable(TREND, "Trends in size at age", trends.assign(interval=worded), columns, caption)


def year_methods(view: GrowthView) -> list[str]:
    if (found := SIZE_AT_AGE.record_in(view.result)) is None or found.trends["percent"].isna().all():
        return []
    return [
        f"For the trend in size at age, log sizes and years were centred within animals of the same "
        f"{listed(['whole age', *found.alike])}, and averaged by year. The slope was fitted to those yearly "
        "means by generalised least squares, averaged over first-order autocorrelations from 0 to 0.9 by "
        "their restricted likelihoods. Its interval was widened to that from a jackknife over cohorts, where "
        "that was the wider."
    ]
