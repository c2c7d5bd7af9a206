"""How a model's fixed and random effects make up each site's parameters."""

import numpy as np

from analysis.arrays import Floats
from analysis.growth.hierarchical.forms import gradient_at
from analysis.growth.hierarchical.grouped_data import GroupedData
from analysis.growth.hierarchical.model import HierarchicalModel
from analysis.growth.hierarchical.variance import starting_values


class ModelMatrices:
    """The design matrices of φᵢ = Aᵢβ + bᵢ, and the layout of the search's vector θ.

    A site's coefficients φᵢ are the curve's parameters, at the average mix of any factors' levels, and then
    each effect of a factor, which all sites share. `at_cells` turns them into each cell's parameters.

    `fixed_design` is A, shaped (site, coefficient, term), with covariates standardised for the search.
    `to_published` turns its coefficients into those for the user's centres and units. θ holds the
    Cholesky factor Λ of Ψ/σ², then the variance function's values, then atanh ρ.
    """

    def __init__(self, data: GroupedData, model: HierarchicalModel) -> None:
        self.data, self.model = data, model
        parameters, terms = model.parameters, model.terms
        effects = [on for _, on in terms if on and on.within]
        self.size = len(parameters)
        # For each effect of a factor: the parameter that it acts on, and its value in each cell.
        self.acts_on = [parameters.index(effect.parameter) for effect in effects]
        self.cell_design = np.zeros((len(data.cell_age), len(effects)))
        self.fixed_design = np.zeros((len(data.sites), self.size + len(effects), len(terms)))
        self.to_published = np.eye(len(terms))
        self.intercepts = [terms.index((name, None)) for name in parameters]
        self.term_rows = [parameters.index(name) for name, _ in terms]
        self.centres: dict[str, float] = {}
        for position, (name, covariate) in enumerate(terms):
            row = parameters.index(name)
            if covariate is None:
                self.fixed_design[:, row, position] = 1
                continue
            if covariate.within:
                values, place = covariate.values(data.factors), effects.index(covariate)
                mean, spread = float(values @ data.cell_size) / len(data), 1.0
                self.cell_design[:, place] = values - mean
                self.term_rows[position] = self.size + place
                self.fixed_design[:, self.size + place, position] = 1
            else:
                values = covariate.values(data.covariates)
                mean, spread = values.mean(), values.std()
                self.fixed_design[:, row, position] = (values - mean) / spread
            centre = 0.0
            if not covariate.levels:
                self.centres[covariate.term] = centre = mean if covariate.centre is None else covariate.centre
            self.to_published[position, position] = 1 / spread
            self.to_published[self.intercepts[row], position] = (centre - mean) / spread

        self.random = np.array(sorted(parameters.index(name) for name in model.random))
        count = len(self.random)
        rows, self.factor_columns = np.diag_indices(count) if model.diagonal else np.tril_indices(count)
        self.factor_rows = self.random[rows]
        self.on_diagonal = rows == self.factor_columns
        self.variance_part = slice(len(rows), len(rows) + len(starting_values(model.variance)))
        self.theta_size = self.variance_part.stop + model.ar1

    def shifts(self, effects: Floats) -> Floats:
        """How far the factors' `effects` move each cell from its site, shaped (cell, parameter)."""
        return (self.cell_design * effects) @ np.eye(self.size)[self.acts_on]

    def at_cells(self, coefficients: Floats) -> Floats:
        """Each cell's parameters, from each site's coefficients."""
        values = coefficients[self.data.cell_site]
        return values[:, : self.size] + self.shifts(values[:, self.size :]) if self.acts_on else values

    def slopes(self, at_cells: Floats) -> Floats:
        """The derivatives of each cell's length in its site's coefficients, at these parameters."""
        slopes = gradient_at(self.model.form, at_cells, self.data.cell_age)
        return np.hstack([slopes, slopes[:, self.acts_on] * self.cell_design]) if self.acts_on else slopes

    def factor(self, theta: Floats) -> Floats:
        """Unpack Λ from each row of `theta`, shaped (row, coefficient, random effect)."""
        factor = np.zeros((len(theta), self.fixed_design.shape[1], len(self.random)))
        factor[:, self.factor_rows, self.factor_columns] = theta[:, : len(self.factor_rows)]
        return factor

    def starts(self) -> Floats:
        """Six values of θ to start from, from hardly any difference between sites to a vast one."""
        theta = np.zeros((6, self.theta_size))
        theta[:, : len(self.on_diagonal)] = np.outer(np.geomspace(0.1, 30, 6), self.on_diagonal)
        theta[:, self.variance_part] = starting_values(self.model.variance)
        return theta
