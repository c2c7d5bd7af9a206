"""Age classes, round steps and the order of sites, for tables and figures."""

import numpy as np
import pandas as pd

from analysis.growth.animals import POOLED
from analysis.wording import natural_key

_FEW_AGES = 20
_MOST_CLASSES = 100
_MOST_WHOLE_AGES = 210


def class_width(ages: pd.Series) -> float | None:
    """A round width for age classes, or None where the ages are few or whole and serve as classes."""
    distinct = ages.unique()
    if len(distinct) <= _FEW_AGES or (len(distinct) <= _MOST_CLASSES and np.all(distinct % 1 == 0)):
        return None
    span = float(np.ptp(distinct))
    return 1.0 if 5 <= span <= _MOST_CLASSES / 2 else round_step(span / 15)


def round_step(least: float) -> float:
    """The first of …, 0.5, 1, 2, 5, 10, … that reaches `least`."""
    decade = 10.0 ** np.floor(np.log10(least))
    return float(next(step * decade for step in (1, 2, 5, 10) if step * decade >= least * (1 - 1e-9)))


def age_classes(ages: pd.Series, width: float | None) -> pd.Series:
    """The lower bound of each age's class, or with no `width` the age itself."""
    return ages if width is None else classes_of(ages, width)


def classes_of(values: pd.Series, width: float) -> pd.Series:
    """The lower bound of each value's class."""
    return (np.floor(values / width + 1e-9) * width).round(12)


def age_groups(ages: pd.Series) -> pd.Series:
    """Whole ages; or round classes, where the unit is too coarse or too fine for those to serve."""
    whole = classes_of(ages, 1)
    distinct = whole.nunique()
    return whole if ages.max() >= 1 and distinct <= _MOST_WHOLE_AGES else age_classes(ages, class_width(ages))


def with_pooled(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows, and where they have sites, the same again as POOLED."""
    if (rows["site"] == POOLED).all():
        return rows
    return pd.concat([rows, rows.assign(site=POOLED)], ignore_index=True)


def in_site_order(frame: pd.DataFrame) -> pd.DataFrame:
    """Sort rows by `site` as a person would, with the pooled rows last."""
    sites = sorted(frame["site"].unique(), key=lambda site: (site == POOLED, natural_key(site)))
    ranks = {site: rank for rank, site in enumerate(sites)}
    return frame.sort_values("site", key=lambda sites: sites.map(ranks), kind="stable", ignore_index=True)
