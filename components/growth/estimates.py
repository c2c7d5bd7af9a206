"""The fitted parameters: their table, their bootstrap intervals, and the cloud of L∞ against k."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from analysis.growth.animals import POOLED
from analysis.growth.estimates import FORM_PARAMETER
from analysis.growth.fitting import OK
from analysis.growth.steps.bootstrap import replica_check
from analysis.growth.wording import SYMBOLS, limits
from analysis.wording import number
from components import theme
from components.blocks import (
    Block,
    Checklist,
    DisplayColumn,
    DisplayTable,
    Download,
    Figure,
    Folded,
    SideBySide,
)
from components.growth.view import GrowthView
from service.analyses.growth import BOOTSTRAP, phi_shift

HELP = {
    "linf": "The length at which the average animal levels off.",
    "k": "How quickly the curve closes on L∞. It is a rate of approach, not a growth rate in length.",
    "t0": "The age at which the curve would have length zero. It only positions the curve.",
    "b": "How far below L∞ the curve starts.",
    "m": "The Richards shape: 1 is von Bertalanffy, -1 logistic, and very large Gompertz.",
    "l0": "The curve's length at age 0.",
    "logk": "The natural logarithm of k.",
    "omega": "k·L∞: the growth rate at length zero (Gallucci and Quinn).",
    "c": "L∞·ln k (Pignotti). It depends on the units of length and age.",
    "phi": "log10 k + 2 log10 L∞, an index of growth performance. This one is in the file's units; "
    "published values use cm and years.",
}
STATUS = DisplayColumn(
    "status", "Fit", "text", "Whether there is a curve, or why not: too few animals, or no asymptote."
)
_PHI = DisplayColumn(
    "phi_cm_years",
    "φ′ (cm, years)",
    help="log10 k + 2 log10 L∞, an index of growth performance, in the units of published values.",
)
_LOG_AXIS = {"type": "log", "dtick": "D2", "tickformat": ",~g"}
_LIMITS = "The 95% interval. It is lopsided when the data bound one side better."


def _in_use(view: GrowthView) -> list[str]:
    """The parameters that this curve and parameterisation have."""
    fits, settings = view.fits, view.settings
    names = ["linf", "k", FORM_PARAMETER.get(settings.form, ""), "b", "m"]
    names += [] if settings.through_origin else ["t0", "l0"]
    return [
        name
        for name in (*names, "phi")
        if name in fits and (name in ("linf", "k") or fits[name].notna().any())
    ]


def with_intervals(frame: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
    """Add each named parameter's limits in words, as `NAME_interval`."""
    worded = {
        f"{name}_interval": list(
            map(_signed_limits if name == "t0" else limits, frame[f"{name}_low"], frame[f"{name}_high"])
        )
        for name in names
    }
    return frame.assign(**worded)


def _signed_limits(low: float, high: float) -> str:
    if np.isinf(low) == np.isinf(high) or np.isnan(low + high):
        return limits(low, high)
    return f"{number(high)} or less" if np.isinf(low) else f"{number(low)} or more"


def parameter_tables(view: GrowthView) -> list[Block]:
    """The curves of each site; those of each site and value come first, if sites are compared within them."""
    whole = _parameter_table(view, "fits", "Growth parameters")
    if view.fitted.within is None:
        return [whole]
    column = view.findings.animals.within
    split = _parameter_table(view, "fits_within", f"Growth parameters by {column}")
    if view.findings.within is None:
        return [whole, Folded(split.title, [split])]
    title = f"Growth parameters, whatever the {column}"
    return [split, Folded(title, [whole], near_copy=not view.settings.paper_method)]


def cv_blocks(view: GrowthView) -> list[Block]:
    """The CVs of the curves that lead the tab."""
    fits = view.rows(view.result.tables["fits_within" if view.findings.within else "fits"])
    if fits["cv_young"].isna().all():
        return []
    within = [DisplayColumn("within", str(view.findings.animals.within), "text")] * ("within" in fits)
    columns = [
        view.site_column,
        *within,
        DisplayColumn("cv_young", "CV, young", digits=2),
        DisplayColumn("young_age", view.titled("Up to age", "age")),
        DisplayColumn("cv_old", "CV, old", digits=2),
        DisplayColumn("old_age", view.titled("From age", "age")),
    ]
    caption = (
        "The SD of length at an age over its mean, in the youngest and the oldest ages that each hold a "
        "tenth of the animals. Errors in ageing, and growth within the year, add to it."
    )
    frame = fits[[column.name for column in columns]]
    return [DisplayTable("length_cv", "CV of length at age", frame, columns, caption)]


def length_blocks(view: GrowthView) -> list[Block]:
    if (table := view.fitted.length_at_age) is None or table.empty:
        return []
    columns = [
        view.site_column,
        DisplayColumn("age", view.titled("Age", "age"), "integer"),
        DisplayColumn("length", view.titled("Length", "length"), help="The length on the fitted curve."),
        DisplayColumn(
            "interval", "Interval", "text", "The 95% interval of the curve, not of single animals."
        ),
    ]
    within = view.findings.animals.within
    mix = f" Each is a mean of the curves by {within}, in the same mix for every group." * bool(within)
    worded = view.rows(table.assign(interval=list(map(limits, table["low"], table["high"]))))
    caption = f"Lengths on the curves, over the ages sampled.{mix}"
    return [DisplayTable("length_at_age", "Length at each age", worded, columns, caption)]


def _parameter_table(view: GrowthView, name: str, title: str) -> DisplayTable:
    fits, within = view.rows(view.result.tables[name]), view.findings.animals.within
    columns = [view.site_column, *[DisplayColumn("within", str(within), "text")] * ("within" in fits)]
    columns.append(DisplayColumn("n", "Animals", "integer", "The number fitted."))
    columns += [] if (fits["status"] == OK).all() else [STATUS]
    for each in _in_use(view):
        in_cm = each == "phi" and fits[_PHI.name].notna().any()
        columns.append(_PHI if in_cm else DisplayColumn(each, view.parameter(each), help=HELP[each]))
        if each in ("linf", "k", "t0"):
            columns.append(DisplayColumn(f"{each}_interval", f"{SYMBOLS[each]} interval", "text", _LIMITS))
        elif each in FORM_PARAMETER.values():
            columns.append(DisplayColumn(f"{each}_se", f"SE of {SYMBOLS[each]}", help="Its standard error."))
    method = "Least-squares estimates with 95% profile intervals, which take the scatter as constant"
    if not view.design.simple:
        method = (
            f"{'Weighted least' if view.design.weighted else 'Least'}-squares estimates with 95% intervals "
            f"from a jackknife over {view.design.units}"
        )
    caption = f"{method}. The CSV adds standard errors and log-likelihoods."
    return DisplayTable(name, title, with_intervals(fits, ("linf", "k", "t0")), columns, caption)


def bootstrap_blocks(view: GrowthView) -> list[Block]:
    bootstrap = BOOTSTRAP.record_in(view.result)
    if bootstrap is None or bootstrap.intervals.empty:
        return []
    table = bootstrap.intervals
    names = [name for name in _in_use(view) if name != "l0"]
    shown = {name: (view.parameter(name), HELP[name]) for name in names}
    if "phi" in names and not np.isnan(shift := phi_shift(view.result.units)):
        table = table.assign(**{f"{_PHI.name}_{end}": table[f"phi_{end}"] + shift for end in ("low", "high")})
        del shown["phi"]
        shown[_PHI.name] = _PHI.heading, _PHI.help
    columns = [
        view.site_column,
        *(DisplayColumn(f"{name}_interval", title, "text", about) for name, (title, about) in shown.items()),
        DisplayColumn("no_asymptote", "No asymptote", "integer", "Replicas that did not level off."),
        DisplayColumn("failed", "Failed", "integer", "Replicas that did not converge."),
    ]
    how = (
        "allow for scatter that changes with length"
        if view.design.simple
        else f"resample {view.design.units}"
    )
    caption = (
        f"95% percentile intervals from {view.settings.replicas:,} replicas each. They {how}. "
        "A replica with no asymptote counts as an infinite L∞ and a k of 0, and "
        "gives no value to the other parameters."
    )
    return [
        DisplayTable(
            "bootstrap",
            "Bootstrap intervals",
            with_intervals(view.rows(table), list(shown)),
            columns,
            caption,
        ),
        Checklist([replica_check(table, bootstrap.animals)]),
        _cloud(view, bootstrap.cloud),
        SideBySide(
            [
                Download("bands", "Curves and confidence bands (CSV)", bootstrap.bands),
                Download("prediction_bands", "Prediction bands (CSV)", view.fitted.curves),
            ]
        ),
    ]


def _cloud(view: GrowthView, cloud: pd.DataFrame) -> Figure:
    cloud = (
        cloud[cloud["site"].isin(list(view.places))]
        if view.grouped and set(cloud["site"]) != {POOLED}
        else view.rows(cloud)
    )
    fits = view.fits[view.fits["site"].isin(cloud["site"])]
    hover = "L∞ %{y:.4~g}, k %{x:.3~g}"
    traces = [view.dots(cloud, "k", "linf", hover, size=4, opacity=0.35)]
    marker = {
        "size": 12 if view.few else 9,
        **({"symbol": "diamond"} if view.few else {}),
        "opacity": 1,
        "line": {"color": "white", "width": 1.5},
    }
    traces += [view.dots(fits, "k", "linf", hover, **marker), *view.key.of_dots(fits["site"])]
    long_tail = len(cloud) > 0 and cloud["linf"].max() > 5 * np.median(cloud["linf"])
    plot = theme.plot(
        traces,
        x=theme.plain(view.parameter("k")),
        y=theme.plain(view.parameter("linf")),
        xaxis=_LOG_AXIS if long_tail else {},
        yaxis=_LOG_AXIS if long_tail else {},
    )
    caption = (
        "Dots are some of the replicas with a finite L∞ and k; large marks are the estimates. A high L∞ "
        "goes with a low k, so groups can overlap on each axis and still have clouds, and curves, that are "
        "apart."
    )
    return Figure(
        "bootstrap_cloud", "L∞ against k", plot, caption + " Both scales are logarithmic." * bool(long_tail)
    )
