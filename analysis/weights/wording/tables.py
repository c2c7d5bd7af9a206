"""The public table `cases`."""

from collections.abc import Callable, Sequence
from dataclasses import fields
from math import nan
from operator import attrgetter

import pandas as pd

from analysis.weights.findings import CaseFindings
from analysis.weights.haul_effect import HaulModel
from analysis.weights.options import JudgingOptions
from analysis.weights.wording.checks import cautions, checklist

_DTYPES: dict[object, str] = {
    int: "int64",
    int | None: "Int64",
    float: "float64",
    str: "str",
    str | None: "str",
}


def cases_table(findings: Sequence[CaseFindings], options: JudgingOptions) -> pd.DataFrame:
    """A row a case: each number and label of its findings, and the names of its warnings."""

    def column(value: Callable[[CaseFindings], object], dtype: str = "float64") -> pd.Series:
        return pd.Series(list(map(value, findings)), dtype=dtype)

    def split(value: Callable[[HaulModel], float]) -> pd.Series:
        return column(lambda f: value(f.haul_model) if f.haul_model and f.haul_model.separable else nan)

    plain = {
        field.name: column(attrgetter(field.name), _DTYPES[field.type])
        for field in fields(CaseFindings)
        if field.type in _DTYPES
    }
    # Columns that came after the first release follow `cautions`, so that the earlier ones keep their places.
    later = {name: plain.pop(name) for name in ("q_headline", "mean_after")}
    return pd.DataFrame(
        {
            **plain,
            "cautions": column(lambda f: cautions(checklist(f, options)), "str"),
            "mean_weight": column(lambda f: f.haul_model.mean if f.haul_model else nan),
            "cv_within": split(lambda model: model.cv_within),
            "cv_between": split(lambda model: model.cv_between),
            "cv_individual": column(lambda f: f.haul_model.cv_individual if f.haul_model else nan),
            "between_share": split(lambda model: model.between_share),
            "resolution": column(lambda f: max(f.diagnostics.steps) or nan),
            "n_zero": column(lambda f: sum(period.zeros for period in f.diagnostics.rounding), "int64"),
            "mean_before": column(lambda f: f.mean_before.value),
            "mean_after": later["mean_after"],
            "p_years": column(lambda f: test.ratio.p if (test := f.replication.years) else nan),
            "p_plots": column(lambda f: test.ratio.p if (test := f.replication.plots) else nan),
            "replicates": column(lambda f: t.replicates if (t := f.replication.deciding) else None, "Int64"),
            "typical_ratio": column(lambda f: f.replication.typical_ratio.value),
            "typical_ratio_low": column(lambda f: f.replication.typical_ratio.low),
            "typical_ratio_high": column(lambda f: f.replication.typical_ratio.high),
            "p_headline": column(lambda f: f.headline_ratio.p),
            "q_headline": later["q_headline"],
            "p_years_serial": column(lambda f: test.ratio.p if (test := f.replication.serial) else nan),
        }
    )
