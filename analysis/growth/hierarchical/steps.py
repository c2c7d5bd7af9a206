"""The two hierarchical steps, from animals and options to a record. `report` words the records."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import pandas as pd

from analysis.growth.animals import Animals
from analysis.growth.hierarchical.bootstrap import CovariateTest, covariate_tests
from analysis.growth.hierarchical.causes import FitFailure, simpler_model
from analysis.growth.hierarchical.diagnostics import Problem, find_problems
from analysis.growth.hierarchical.evidence import Evidence, PAdjustment, p_adjustments, site_difference_p
from analysis.growth.hierarchical.fit import HierarchicalFit
from analysis.growth.hierarchical.grouped_data import GroupedData
from analysis.growth.hierarchical.ladder import ChosenModel, choose_model
from analysis.growth.hierarchical.model import Covariate, HierarchicalModel
from analysis.growth.hierarchical.options import (
    BootstrapTestOptions,
    ModelOptions,
    candidate_covariates,
    requested_model,
)
from analysis.growth.sampling import SamplingDesign
from analysis.wording import natural_key
from analysis.work import QUIETLY, Work

# Years can pass for sites if this share of the animals must change year to give all sites the same mix.
_UNLIKE_SHARE = 0.2


@dataclass(frozen=True)
class UnsupportedCurve:
    """The options ask for a curve or errors that the hierarchical model does not have."""

    curve: str
    errors: str


@dataclass(frozen=True)
class Omission:
    """Animals that this model alone leaves out: they lack `column`, or, with none, their age is 0.

    The column is the animals' `own`, as sex is, or else their sites'.
    """

    column: str | None
    own: bool
    sites: tuple[str, ...]
    count: int
    file: str
    lines: tuple[int, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class ModelRecord:
    """The chosen model with its fit, `problems` and `evidence`; or with its failure and a `simpler` model.

    `ignored_design` is what the likelihood misses of how the animals were sampled. `all_sites` and
    `units` are those of the Animals. Of what the headline keeps apart, the model may pool the values of the
    column `pooled_within`, and `unlike_years`.
    """

    options: ModelOptions
    data: GroupedData
    omissions: tuple[Omission, ...]
    chosen: ChosenModel
    problems: tuple[Problem, ...]
    evidence: Evidence | None
    simpler: HierarchicalModel | None
    ignored_design: SamplingDesign
    pooled_within: str | None
    unlike_years: bool
    all_sites: tuple[str, ...]
    units: Mapping[str, str]

    @property
    def fit(self) -> HierarchicalFit | None:
        """The chosen model's fit, if it has one."""
        return None if isinstance(self.chosen.outcome, FitFailure) else self.chosen.outcome


@dataclass(frozen=True)
class BootstrapTestRecord:
    """A test and an adjustment for each covariate. With no fit, `tests` is None."""

    tests: tuple[CovariateTest, ...] | None
    adjustments: Mapping[Covariate, PAdjustment] = field(default_factory=dict)
    ignored_design: SamplingDesign = field(default_factory=SamplingDesign)


def fit_hierarchical(
    animals: Animals, options: ModelOptions, work: Work = QUIETLY
) -> ModelRecord | UnsupportedCurve:
    """Choose, fit and check the model that the options ask for."""
    if not _supported(options):
        return UnsupportedCurve(options.curve, options.errors)
    model = requested_model(options)
    data, omissions = _usable_animals(animals, options, model)
    chosen = choose_model(data, model, options, work.part(0, 0.95))
    fit = chosen.outcome
    return ModelRecord(
        options=options,
        data=data,
        omissions=omissions,
        chosen=chosen,
        problems=() if isinstance(fit, FitFailure) else find_problems(fit),
        evidence=None if isinstance(fit, FitFailure) else _evidence(fit, options, work.part(0.95, 1)),
        simpler=simpler_model(data, chosen.model, work.part(0.95, 1))
        if isinstance(fit, FitFailure)
        else None,
        ignored_design=_ignored_design(animals, data),
        pooled_within=_pooled_within(animals, _used_columns(options, model)),
        unlike_years=_unlike_years(animals.rows),
        all_sites=animals.all_sites,
        units=animals.units,
    )


def bootstrap_covariates(
    animals: Animals, options: BootstrapTestOptions, work: Work = QUIETLY
) -> BootstrapTestRecord:
    """Choose and fit the model again, and test each of its covariates by parametric bootstrap."""
    if not _supported(options.model):
        return BootstrapTestRecord(None)
    model = requested_model(options.model)
    data, _ = _usable_animals(animals, options.model, model)
    fit = choose_model(data, model, options.model, work.part(0, 0.05)).outcome
    if isinstance(fit, FitFailure):
        return BootstrapTestRecord(None)
    tests = covariate_tests(fit, options.bootstrap_sets, options.seed, work.part(0.05, 1))
    adjustments = _evidence(fit, options.model, work.part(1, 1)).adjustments
    return BootstrapTestRecord(tuple(tests), adjustments, _ignored_design(animals, data))


def _evidence(fit: HierarchicalFit, options: ModelOptions, work: Work) -> Evidence:
    looked_at = candidate_covariates(options, fit.model.form) if options.ladder else fit.model.covariates
    return Evidence(site_difference_p(fit), p_adjustments(fit, looked_at, work))


def _ignored_design(animals: Animals, data: GroupedData) -> SamplingDesign:
    """Where each site is one cluster, as when sites are single fish, the random effects allow for them."""
    return animals.design if data.clustered else replace(animals.design, clusters=None)


def _pooled_within(animals: Animals, used: list[str]) -> str | None:
    """The values are compared, since the user may spell the column otherwise than the file does."""
    factors = (animals.factors[column] for column in used if column in animals.factors)
    if not animals.within or any(factor.equals(animals.rows["within"]) for factor in factors):
        return None
    return animals.within


def _unlike_years(rows: pd.DataFrame) -> bool:
    if "year" not in rows or rows["year"].nunique() < 2:
        return False
    counts = rows.groupby(["site", "year"]).size().unstack(fill_value=0).to_numpy()
    alike = counts.sum(axis=1, keepdims=True) * counts.sum(axis=0) / counts.sum()
    return bool(abs(counts - alike).sum() / 2 > _UNLIKE_SHARE * counts.sum())


def _used_columns(options: ModelOptions, model: HierarchicalModel) -> list[str]:
    return list(options.site_covariates) if options.ladder else [on.column for on in model.covariates]


def _supported(options: ModelOptions) -> bool:
    return options.curve == "vbgf" and options.errors == "additive"


def _usable_animals(
    animals: Animals, options: ModelOptions, model: HierarchicalModel
) -> tuple[GroupedData, tuple[Omission, ...]]:
    """Group the animals that the model, or every rung of the ladder, can use."""
    rows, omissions, used = animals.rows, [], _used_columns(options, model)
    for column in dict.fromkeys(used):
        if column in animals.factors:
            lacking = animals.factors[column][rows.index].isna()
        else:
            lacking = ~rows["site"].isin(animals.covariates[column].dropna().index)
        if lacking.any():
            omissions.append(_omission(animals, rows[lacking], column))
            rows = rows[~lacking]
    newborn = rows["age"] == 0
    if not model.free_t0 and (model.has_power or options.ladder) and newborn.any():
        omissions.append(_omission(animals, rows[newborn], None))
        rows = rows[~newborn]
    factors = {column: animals.factors[column][rows.index] for column in used if column in animals.factors}
    return GroupedData.of(rows, animals.covariates, factors, keep_order=not options.ladder), tuple(omissions)


def _omission(animals: Animals, rows: pd.DataFrame, column: str | None) -> Omission:
    lines = animals.lines[animals.lines.index.isin(rows.index)]
    sites = tuple(sorted(rows["site"].unique(), key=natural_key))
    return Omission(column, column in animals.factors, sites, len(rows), animals.file, tuple(lines))
