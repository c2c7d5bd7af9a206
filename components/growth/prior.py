"""Growth with a prior: the posterior's table and the prior beside the posterior."""

from typing import Any

import numpy as np
import pandas as pd

from analysis.growth.animals import POOLED
from analysis.growth.fitting import OK
from analysis.growth.prior.priors import Normal, priors_in_words
from analysis.growth.steps.posterior import PARAMETERS, PosteriorCurves
from analysis.growth.wording import SYMBOLS
from components import theme
from components.blocks import Block, DisplayColumn, DisplayTable, Download, Figure
from components.growth.estimates import HELP, STATUS, with_intervals
from components.growth.view import GrowthView


def posterior_blocks(view: GrowthView) -> list[Block]:
    """What heads the estimates where there is a prior."""
    if (found := view.posterior) is None:
        return []
    blocks: list[Block] = [_table(view, found)]
    if len(found.curves):
        blocks.append(Download("posterior_bands", "Curves and credible bands (CSV)", found.curves))
    return blocks


def _table(view: GrowthView, found: PosteriorCurves) -> DisplayTable:
    table = view.rows(view.result.tables["posterior"])
    names = [name for name in PARAMETERS if name not in ("t0", "l0") or not view.settings.through_origin]
    with_limits = ["linf", "k", *found.priors]
    columns = [view.site_column, DisplayColumn("n", "Animals", "integer", "The number fitted.")]
    columns += [] if (table["status"] == OK).all() else [STATUS]
    for name in names:
        columns.append(DisplayColumn(name, view.parameter(name), help=HELP[name]))
        if name in with_limits:
            heading = f"{SYMBOLS[name]} interval"
            columns.append(DisplayColumn(f"{name}_interval", heading, "text", "The 95% credible interval."))
    design = "" if view.design.simple else f", from a jackknife over {view.design.units}"
    caption = (
        f"Posterior medians with 95% credible intervals{design}. The prior is "
        f"{priors_in_words(found.priors, view.result.units['length'])} (mean ± SD). The CSV adds the other "
        "intervals, and the bound on k."
    )
    table = with_intervals(table, with_limits)
    table["k_interval"] = table["k_interval"].mask(table["k_at_bound"], "not settled")
    return DisplayTable("posterior", "Growth parameters with the prior", table, columns, caption)


def prior_and_posterior(view: GrowthView) -> list[Figure]:
    """How far the data moved each prior. Of many groups, only the one in focus is drawn."""
    if (found := view.posterior) is None:
        return []
    densities = view.rows(found.densities)
    if not view.few:
        densities = densities[densities["site"] == view.focus]
    if densities.empty:
        return []
    panels = [
        ("", _panel(view, name, prior, densities[densities["parameter"] == name]))
        for name, prior in found.priors.items()
    ]
    plot = theme.small_multiples(panels, columns=2, row_height=240)
    caption = "The less a posterior differs from the prior, the less the data have added."
    fit = found.sites.set_index("site").loc[view.focus]
    if not np.isnan(narrowing := fit["linf_narrowing"]):
        prior = found.priors["linf"]
        shift = (fit["linf"] - prior.mean) / prior.sd
        caption += (
            f" The {'data' if not view.grouped else f'data of “{view.label(view.focus)}”'} moved L∞ "
            f"{'up' if shift > 0 else 'down'} by {abs(shift):.1f} of the prior's SDs, and made its interval "
            f"{abs(narrowing):.0%} {'narrower' if narrowing > 0 else 'wider'}."
        )
    return [Figure("prior_and_posterior", "The prior beside the posterior", plot, caption)]


def _panel(view: GrowthView, name: str, prior: Normal, densities: pd.DataFrame) -> dict[str, Any]:
    z = np.linspace(-3.5, 3.5, 71)
    shaded = {"fill": "tozeroy", "fillcolor": theme.faded(theme.GREY, 0.2), "hoverinfo": "x+name"}
    density = np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi) / prior.sd
    traces = [theme.line(prior.mean + z * prior.sd, density, theme.GREY, name="Prior", **shaded)]
    for site, rows in view.by_site(densities).items():
        label = theme.plain(view.label(site)) if view.grouped else "Posterior"
        style = {"dash": "dash" if view.grouped and site == POOLED else "solid"}
        traces.append(
            theme.line(
                rows["value"], rows["density"], view.colour(site), name=label, line=style, hoverinfo="x+name"
            )
        )
    upward = {"showticklabels": False, "ticks": "", "showgrid": False, "rangemode": "tozero"}
    return theme.plot(traces, x=theme.plain(view.parameter(name)), y="Probability density", yaxis=upward)
