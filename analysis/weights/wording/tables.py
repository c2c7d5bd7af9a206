"""The public table `cases`."""

from collections.abc import Sequence
from dataclasses import fields

import pandas as pd

from analysis.weights.findings import CaseFindings
from analysis.weights.options import FitOptions
from analysis.weights.wording.checks import cautions, checklist

_DTYPES: dict[object, str] = {
    int: "int64",
    int | None: "Int64",
    float: "float64",
    str: "str",
    str | None: "str",
}


def cases_table(findings: Sequence[CaseFindings], options: FitOptions) -> pd.DataFrame:
    """A row a case: each number and label of its findings, then the names of its warnings."""
    columns = {
        field.name: pd.Series([getattr(found, field.name) for found in findings], dtype=_DTYPES[field.type])
        for field in fields(CaseFindings)
        if field.type in _DTYPES
    }
    warnings = [cautions(checklist(found, options)) for found in findings]
    return pd.DataFrame(columns | {"cautions": pd.Series(warnings, dtype="str")})
