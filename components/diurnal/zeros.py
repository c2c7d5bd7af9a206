"""The zero strategies side by side, and the times of zero hauls."""

import numpy as np
import pandas as pd

from analysis.diurnal.settings import DiurnalSettings
from analysis.diurnal.steps.zeros import ZeroTimes
from analysis.diurnal.zeros import DENSITY_HOURS, STRATEGIES
from analysis.results import Result
from analysis.wording import MISSING
from components import theme
from components.blocks import Block, DisplayColumn, DisplayTable, Figure, Folded
from components.diurnal.axes import daily_plot
from service.analyses.diurnal import ZEROS


def zeros_section(result: Result, settings: DiurnalSettings) -> list[Block]:
    if not (record := ZEROS.record_in(result)):
        return []
    times = [_times_figure(record.times, result)] if record.times else []
    return [
        result.verdicts["zeros"],
        *times,
        Folded("D under each rule for zeros", [_table(record.strategies, settings)]),
    ]


def _table(zeros: pd.DataFrame, settings: DiurnalSettings) -> DisplayTable:
    groups = zeros["group"].unique().tolist()
    cells = [
        MISSING if np.isnan(d) else f"{d:.2f} ({se:.2f})"
        for d, se in zip(zeros["d"], zeros["d_se"], strict=True)
    ]
    wide = (
        zeros.assign(cell=cells).pivot(index="strategy", columns="group", values="cell")[groups].reset_index()
    )
    wide["name"] = [STRATEGIES[key] + (" ✓" if key == settings.zeros else "") for key in wide["strategy"]]
    columns = [
        DisplayColumn(group, group.capitalize(), "text", "D, with its standard error.") for group in groups
    ]
    caption = (
        "Zeros from places without the species pull D towards 0, and so does dropping the zeros that night "
        "causes. Keeping whole days by their share of non-zero hauls steers between the two. Each group "
        "keeps the timing that the chosen rule (✓) gives it."
    )
    columns.insert(0, DisplayColumn("name", "Rule", "text"))
    return DisplayTable(
        "zero_strategies", "D (SE) under each rule", wide, columns, caption, opens={"zeros": "strategy"}
    )


def _times_figure(times: ZeroTimes, result: Result) -> Figure:
    x, uniform = DENSITY_HOURS, times.uniform
    samples = np.column_stack((100 * uniform[:, ::2], np.full(len(uniform), np.nan))).round(2)
    bars = {
        "type": "bar",
        "x": theme.values(np.arange(24) + 0.5),
        "y": theme.values(100 * times.by_hour / times.by_hour.sum()),
        "customdata": theme.values(times.by_hour),
        "hovertemplate": "%{customdata:,} zero hauls<extra></extra>",
        "marker": {"color": theme.faded(theme.VERMILION, 0.18)},
        "showlegend": False,
    }
    faint = theme.faded(theme.GREY, 0.3)
    traces = [
        bars,
        theme.line(
            np.tile(np.r_[x[::2], np.nan], len(uniform)),
            samples.ravel(),
            faint,
            name="50 uniform samples",
            line={"width": 1},
            hoverinfo="skip",
        ),
        theme.line(x, 100 * times.all_hauls, theme.BLUE, name="All hauls", line={"dash": "dash"}),
        theme.line(x, 100 * times.zeros, theme.VERMILION, name="Zero hauls", line={"width": 3}),
    ]
    plot = daily_plot(
        traces, result, y="Share of hauls per hour (%)", height=340, yaxis={"hoverformat": ".1f"}
    )
    caption = (
        "On days with some catch. Where the zero hauls stand above both the grey samples, which show chance, "
        "and all hauls, which show when the survey towed, zeros are part of the daily cycle."
    )
    return Figure("zero_times", "When the zero hauls were taken", plot, caption)
