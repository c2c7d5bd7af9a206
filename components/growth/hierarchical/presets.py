"""The two ready-made models side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from analysis.growth.hierarchical.presets import PRESET_TITLES, PresetRecords
from analysis.growth.hierarchical.report import NAME, report_model
from analysis.growth.hierarchical.steps import ModelRecord
from analysis.growth.settings import GrowthSettings
from analysis.results import Result
from components.blocks import Action, Block, DisplayColumn, DisplayTable, Figure, Folded, SideBySide
from components.growth.hierarchical import tables
from components.growth.hierarchical.curves import curve_panels, curves_caption, on_one_scale
from components.growth.hierarchical.view import ModelView


def preset_blocks(
    result: Result, records: PresetRecords, checks: Sequence[Block], settings: GrowthSettings
) -> list[Block]:
    """The comparison, with the `checks` under its verdicts."""
    views = {
        preset: ModelView(report_model(record), record.fit, record.all_sites, settings.site or "")
        for preset, record in records.items()
        if isinstance(record, ModelRecord) and record.fit
    }
    opening = [Action(f"Open the {preset} model alone", {"preset": preset}) for preset in PRESET_TITLES]
    if not views:
        return [*checks, SideBySide(opening)]
    variation = SideBySide([_titled(tables.variance_parameters(v), preset) for preset, v in views.items()])
    return [
        result.verdicts[NAME],
        SideBySide([result.verdicts[f"{NAME}_{preset}"] for preset in PRESET_TITLES]),
        *checks,
        _curves(views),
        SideBySide(opening),
        Folded(
            "Estimates and tests", [_criteria(result.tables["presets"]), _fixed(views, settings), variation]
        ),
        Folded("Each site", [_titled(tables.site_effects(view), preset) for preset, view in views.items()]),
    ]


def _titled(table: DisplayTable, preset: str) -> DisplayTable:
    return replace(
        table, name=f"{table.name}_{preset}", title=f"{PRESET_TITLES[preset]}: {table.title.lower()}"
    )


def _criteria(criteria: pd.DataFrame) -> DisplayTable:
    criteria = criteria.dropna(subset="loglik")
    helps = {"aic": tables.AIC_HELP, "bic": tables.BIC_HELP, "loglik": tables.LOGLIK_HELP}
    shown = {f"{name}_shown": criteria[name].map("{:,.1f}".format) for name in helps}
    quartiles = {"min": "Least", "q1": "Q1", "median": "Median", "q3": "Q3", "max": "Greatest"}
    columns = [
        DisplayColumn("preset", "Model", "text"),
        DisplayColumn("df", "Parameters", "integer"),
        *(
            DisplayColumn(f"{name}_shown", "ln L" if name == "loglik" else name.upper(), "text", text)
            for name, text in helps.items()
        ),
        *(DisplayColumn(name, heading, digits=2) for name, heading in quartiles.items()),
    ]
    models = " ".join(
        f"{PRESET_TITLES[row['preset']]}: {row['description']}." for _, row in criteria.iterrows()
    )
    caption = f"{models} The last five columns describe the standardised residuals."
    return DisplayTable("presets", "The two models' fit", criteria.assign(**shown), columns, caption)


def _fixed(views: Mapping[str, ModelView], settings: GrowthSettings) -> DisplayTable:
    own = {preset: tables.fixed_effects(view, settings) for preset, view in views.items()}
    frame = pd.concat([table.frame.assign(preset=preset) for preset, table in own.items()], ignore_index=True)
    widest = max(own.values(), key=lambda table: len(table.columns))
    columns = [DisplayColumn("preset", "Model", "text"), *widest.columns]
    return replace(widest, name="preset_fixed", frame=frame, columns=columns)


def _curves(views: Mapping[str, ModelView]) -> Figure:
    panels = [
        (PRESET_TITLES[preset] + f": {level}" * bool(level), plot)
        for preset, view in views.items()
        for level, plot in curve_panels(view)
    ]
    caption = curves_caption(next(iter(views.values())))
    return Figure("preset_curves", "The two models' curves", on_one_scale(panels), caption)
