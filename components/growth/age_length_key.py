"""The age-length key, as a sentence, a picture and a table."""

import pandas as pd
from plotly.colors import sample_colorscale

from analysis.growth.steps.age_length_key import AgeLengthKey
from analysis.growth.wording import group_names, subject_of
from analysis.results import Verdict
from analysis.wording import listed
from components import theme
from components.blocks import Block, DisplayColumn, DisplayTable, Download, Figure
from components.growth.size_at_age import by_age_columns
from components.growth.view import GrowthView
from service.analyses.growth import AGE_LENGTH_KEY

_MOST_COLOURS, _MOST_NAMED = 12, 3


def key_blocks(view: GrowthView) -> tuple[list[Block], list[Block]]:
    """The answer with its picture, and the tables."""
    found = AGE_LENGTH_KEY.finished_in(view.result)
    own = found.table[found.table["site"] == view.focus]
    shares = own.pivot(index="length", columns="age", values="share").fillna(0)
    counts = own.groupby("length")["n"].sum()
    frame, ages, more = by_age_columns(shares)
    table = DisplayTable(
        "key_by_length_and_age",
        f"The share of each age{view.of_focus}",
        frame.assign(n=counts.to_numpy())[["length", "n", *frame.columns[1:]]],
        [
            DisplayColumn(
                "length",
                view.titled("Length from", "length"),
                "number" if found.width % 1 else "integer",
                digits=4,
            ),
            DisplayColumn("n", "Aged", "integer", "The animals aged in this class."),
            *ages,
        ],
        f"Each row adds up to 1. A class with no aged animal has no row.{more}",
    )
    lead: list[Block] = [_answer(view, found, shares, counts), _figure(view, found, shares, counts)]
    return lead, [table, Download("age_length_key", "The key of every group (CSV)", found.table)]


def _answer(view: GrowthView, found: AgeLengthKey, shares: pd.DataFrame, counts: pd.Series) -> Verdict:
    """Read out the key at the class of the middle animal."""
    animals = view.findings.animals
    length = counts.index[counts.cumsum().searchsorted(counts.sum() / 2)]
    likeliest = shares.loc[length].nlargest(_MOST_NAMED)
    parts = [f"{share:.0%} are of age {age:g}" for age, share in likeliest.items() if share >= 0.005]
    named = list(group_names([view.focus], animals).values()) if view.focus in view.places else []
    subject = subject_of(animals, named if view.grouped and named else None)
    span = f"{length:g} to under {length + found.width:g} {animals.units['length']}".strip()
    pooled = f"these {found.years} years together" if found.years > 1 else "the time and place sampled"
    seasons = " It pools the months sampled; a filter gives one season's key." * bool(view.design.season)
    return Verdict(
        f"Among {subject} of length {span}, {listed(parts)}.",
        f"That is from the {counts[length]:,} aged at that length. The key holds only for {pooled}, since "
        f"the shares change with the strength of each year class.{seasons}",
    )


def _figure(view: GrowthView, found: AgeLengthKey, shares: pd.DataFrame, counts: pd.Series) -> Figure:
    # Many ages are drawn in bands, so that the colours stay apart and the young keep their own.
    mass = shares.sum()
    before = (mass.cumsum() - mass) / mass.sum()
    bands = (before * _MOST_COLOURS) // 1 if len(mass) > _MOST_COLOURS else mass.index.to_series()
    groups = [ages.index for _, ages in bands.groupby(bands.to_numpy())]
    colours = sample_colorscale("Viridis", max(len(groups), 2))[::-1]
    traces = [
        {
            "type": "bar",
            "name": f"Age {ages[0]:g}" + f"–{ages[-1]:g}" * (len(ages) > 1),
            "showlegend": True,
            "x": theme.values(shares.index),
            "y": theme.values(shares[ages].sum(axis=1)),
            "offset": 0,
            "width": found.width,
            "marker": {"color": colour, "line": {"color": "white", "width": 0.5}},
            "customdata": theme.values(counts),
            "hovertemplate": "%{y:.0%} of the class from %{x:.4~g}, with %{customdata} aged",
        }
        for ages, colour in zip(groups, colours, strict=False)
    ]
    plot = theme.plot(
        traces,
        x=view.axis("Length", "length"),
        y="Share of the length class",
        barmode="stack",
        yaxis={"tickformat": ".0%", "range": [0, 1]},
        legend={"traceorder": "normal"},
    )
    caption = (
        f"Each bar divides a length class by age{', with the sampling weights' * view.design.weighted}. "
        "The classes at either end rest on few animals."
    )
    return Figure("ages_at_length", f"Age-length key{view.of_focus}", plot, caption)
