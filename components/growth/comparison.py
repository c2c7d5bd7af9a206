"""The groups side by side, and Kimura's tests between them."""

from typing import Any

import numpy as np
import pandas as pd

from analysis.growth.animals import POOLED
from analysis.growth.kimura import EVERYTHING
from analysis.growth.like_with_like import allowed_for
from analysis.growth.wording import SYMBOLS, age_in_words, value_names
from analysis.growth.years import YearUse
from analysis.wording import listed
from components import theme
from components.blocks import DisplayColumn, DisplayTable, Figure, of_paper
from components.growth.view import GrowthView

_MOST_LABELS = 30
_MODELS = {"none": "Nothing (all apart)", EVERYTHING: "Everything (one curve)"}
_KIMURAS = (
    DisplayColumn(
        "p_published",
        "p (published)",
        "p",
        "Kimura's χ² test, which assumes large samples and constant scatter.",
    ),
    DisplayColumn("chi2", "χ²", help="N ln(RSS of this model / RSS with all apart)."),
    DisplayColumn("df", "df", "integer", "How many fewer parameters this model has than with all apart."),
    DisplayColumn("delta_aic", "ΔAIC", help="AIC above the best of these models. Within 2 is about as good."),
)


def side_by_side(view: GrowthView) -> Figure:
    within, lengths = view.findings.within, view.findings.at_one_age
    parts = {"": view.findings.sites}
    if within and within.values:
        names = value_names(within.values, within.column)
        parts = {f", {names[value]}": within.curves[within.curves["within"] == value] for value in names}
    panels = [
        (
            theme.plain(view.parameter(name) + part),
            fits.rename(columns={name: "value", f"{name}_low": "low", f"{name}_high": "high"}),
        )
        for name in (("linf", "k") if len(parts) == 1 else ("linf",))
        for part, fits in parts.items()
    ]
    if len(lengths):
        title = view.axis(
            f"Length at age {age_in_words(lengths['age'].iloc[0], view.findings.animals)}", "length"
        )
        panels.insert(0, (title, lengths.rename(columns={"length": "value"})))
    rows = min(len(view.places), _MOST_LABELS)
    plot = theme.small_multiples(
        [
            ("", _forest(view, frame, title, labelled=not place % 3))
            for place, (title, frame) in enumerate(panels)
        ],
        row_height=130 + 24 * rows,
        margin={"t": 10},
    )
    caption = (
        "Estimates with 95% intervals; the dashed line is the pooled fit, and a bar that runs off the edge "
        "is longer than the axis or has no limit. L∞ and k trade off against each other"
    )
    ending = ", so length at a sampled age is the surer comparison." if len(lengths) else "."
    if len(lengths) and within and len(parts) > 1:
        ending += f" That length is for the same mix of {within.column} in every group."
    return Figure("comparison", "The groups side by side", plot, caption + ending)


def _forest(view: GrowthView, frame: pd.DataFrame, title: str, *, labelled: bool) -> dict[str, Any]:
    pooled = frame.loc[frame["site"] == POOLED, "value"].dropna()
    frame = frame[frame["site"] != POOLED].dropna(subset="value")
    rows = {site: row for row, site in enumerate(view.places)}
    frame, across = frame.assign(row=frame["site"].map(rows)), {}
    if len(frame):
        ends = frame[["low", "high"]].to_numpy(float)
        right = max(
            frame["value"].max(), min(ends[np.isfinite(ends)].max(initial=0), 2 * frame["value"].median())
        )
        left = min(frame["value"].min(), frame["low"].min())
        margin = (right - left) * 0.08 or 0.1 * right
        across = {"range": [float(left - margin), float(right + margin)]}
        frame = frame.assign(high=frame["high"].clip(upper=right + 2 * margin))
    dots = view.dots(frame, "value", "row", "%{x:.4~g}", opacity=1, size=10 if view.few else 5)
    dots["error_x"] = {**theme.error_bars(frame["value"], frame["low"], frame["high"]), "color": theme.GREY}
    every = -(-len(rows) // _MOST_LABELS)
    names = {
        "tickvals": list(rows.values())[::every],
        "ticktext": [theme.plain(site) for site in rows][::every],
    }
    return theme.plot(
        [dots],
        x=title,
        y=theme.plain(view.settings.site or "") if labelled else "",
        xaxis=across,
        yaxis={**names, "range": [len(rows) - 0.4, -0.6], "showticklabels": labelled},
        shapes=[theme.rule(x=float(value)) for value in pooled],
    )


def kimura_table(tests: pd.DataFrame, view: GrowthView) -> DisplayTable:
    findings, paper = view.findings, view.settings.paper_method
    design = findings.animals.design
    simple = design.simple and findings.years is YearUse.UNUSED
    shared = [
        _MODELS.get(common) or listed(SYMBOLS[name] for name in common.split("+"))
        for common in tests["common"]
    ]
    test = "an F test that allows for small samples and for scatter that changes with length"
    flaw = "raises too many false alarms in small samples and when scatter grows with length"
    if not simple:
        test = f"a score test that randomises {design.units}"
        flaw = (
            "and ΔAIC count every row as an independent and equal observation, and overstate the differences"
        )
    caption = [
        f"Each row is tested against separate curves, by {test}.",
        *of_paper(view.settings, f"The published χ² test {flaw}, so read the first p."),
        *allowed_for(findings),
    ]
    columns = [
        DisplayColumn(
            "shared", "In common", "text", "The parameters that this model makes the same in every group."
        ),
        DisplayColumn(
            "p_calibrated", "p", "p", "A small p says that the groups do not share these parameters."
        ),
        *of_paper(view.settings, *_KIMURAS),
    ]
    title = "Kimura's likelihood-ratio tests" if simple and paper else "Tests between the groups"
    return DisplayTable("comparisons", title, tests.assign(shared=shared), columns, " ".join(caption))
