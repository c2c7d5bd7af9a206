"""A score test between sites that allows for clusters and weights, by randomising whole clusters.

Fit the model with shared parameters. Project the columns of the Jacobian that it lacks off those that it
has, and sum column × weight × residual by cluster into the rows of U. One statistic asks whether the sites
differ in any way. A second asks whether any one site is longer or shorter overall, which the first misses
among many sites. The smaller of their p-values is judged against the same randomisations.

The null distribution flips each cluster's sign at random, which also serves where sites share clusters, as
sexes share hauls. It needs symmetric scores, and a weighted survey's are skewed. So where each cluster lies
in one site, the clusters are also dealt to the sites afresh, and the larger p-value stands.

Each sex has a shared model and columns of its own. Within years, every year also has those columns, which
are projected off as well, and clusters are dealt only within their year.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import block_diag
from scipy.sparse import csc_array

from analysis.arrays import Floats, Indices, Mask
from analysis.growth.cells import sums_by
from analysis.growth.curve_data import CurveData
from analysis.growth.jackknife import whitening
from analysis.growth.least_squares import damped_solve
from analysis.growth.years import YearlyMeans, YearUse
from analysis.work import QUIETLY, generator

_MOST_DRAWS, _LEAST_DRAWS, _DRAWS_BY_CLUSTERS = 1999, 499, 2_000_000
# Clusters beyond these numbers are merged at random, which keeps the test's level and nearly all its power.
_MOST_CLUSTERS, _MOST_AT_A_SITE, _MOST_IN_A_YEAR = 1000, 500, 30
# Beyond so many columns over all sites, the sexes are tested in overall length alone, which is far quicker.
_MOST_TESTED = 1500


@dataclass(frozen=True, eq=False)
class Scores:
    """Each animal's `site`, `year`, `cluster`, `weight` and `residual`, and the tested `columns` (…, animal).

    The columns are orthonormal under the weights, and the first is the nearest to a change of overall length.
    """

    site: Indices
    year: Indices
    cluster: Indices
    weight: Floats
    residual: Floats
    columns: Floats

    def pulls(self, group: Indices, count: int) -> Floats:
        """Σ column × weight × residual of each group of animals, shaped (group, column)."""
        return np.array([sums_by(group, self.weight * self.residual * a, count) for a in self.columns]).T

    def information(self, group: Indices, count: int = 0) -> Floats:
        """Σ weight × column × column of each group, shaped (group, column, column)."""
        weighted = self.weight * self.columns
        return np.array([[sums_by(group, a * b, count) for a in weighted] for b in self.columns]).T

    def inverse_by_year(self) -> Floats:
        """The inverse of each year's `information`, or 0 in a direction where it has none."""
        return np.asarray(np.linalg.pinv(self.information(self.year), rcond=1e-9, hermitian=True), float)


def cluster_test_p(parts: list[Scores], years: YearUse) -> float:
    """Test that the sites have the shared parameters in common, in each of these `parts` of the animals.

    The draws come from a fixed stream, so that no seed changes a verdict.
    """
    scores, rng, between_years = _joined(parts), generator(0, "cluster test"), 0.0
    if years is YearUse.REPLICATES:
        weighted = scores.weight * scores.columns[0]
        sums = weighted * scores.residual, weighted * scores.columns[0]
        between_years = YearlyMeans.of(scores.site, scores.year, *sums).p
    if years is YearUse.WITHIN:
        effects = (scores.inverse_by_year() @ scores.pulls(scores.year, 0)[..., None])[..., 0]
        scores = replace(scores, residual=scores.residual - (effects[scores.year].T * scores.columns).sum(0))
    else:
        scores = replace(scores, year=np.zeros_like(scores.year))
    nested = (
        len(np.unique(scores.cluster * (scores.site.max() + 1) + scores.site)) == scores.cluster.max() + 1
    )
    flipped = _p_value(_flipped(scores, rng))
    return float(np.max([between_years, flipped, _p_value(_dealt(scores, rng)) if nested else 0]))


def _p_value(statistics: Floats) -> float:
    """The share of draws whose rarer statistic is as rare as the observed one's, which comes first."""
    as_large = [len(each) - np.searchsorted(np.sort(each), each * (1 - 1e-6) - 1e-9) for each in statistics]
    rarest = np.min(as_large, axis=0)
    return float(np.mean(rarest <= rarest[0]))


def scores_of(
    data: CurveData, chosen: Mask, site_of: Indices, fitted: Floats, jacobian: Floats, shared: int
) -> Scores:
    """The scores for the first `shared` parameters of the `chosen` curves, each of a `site_of`.

    `fitted` (cell,) and `jacobian` (parameter, cell) are the shared model's, for the chosen curves' cells.
    """
    cells = data.cells.take(np.flatnonzero(chosen))

    def products(left: Floats, right: Floats) -> Floats:
        return cells.sums(cells.weight * left[:, None] * right).transpose(2, 0, 1)

    columns, own = jacobian[:shared], jacobian[shared:]
    if len(own):
        carried = damped_solve(products(own, own), products(own, columns))
        columns = columns - np.einsum("ic,ijc->jc", own, cells.spread(carried.transpose(1, 2, 0)))
    lengths = 1 if data.family.lognormal else fitted
    upward = cells.weight * (columns[0] if len(own) else lengths)
    columns = whitening(products(columns, columns).sum(axis=0)).T @ columns
    columns = _led_by(columns @ (cells.weight * lengths), columns)
    # So that the first columns of several parts point the same way.
    columns[0] *= np.copysign(1, columns[0] @ upward)

    animals = chosen[data.site_of]
    cell = (np.cumsum(data.cells.spread(chosen)) - 1)[data.cell_of[animals]]
    return Scores(
        site=site_of[data.site_of[animals]],
        year=data.year_of[animals],
        cluster=data.cluster_of[animals],
        weight=data.weights[animals],
        residual=data.values[animals] - fitted[cell],
        columns=columns[:, cell],
    )


def _led_by(direction: Floats, columns: Floats) -> Floats:
    """Rotate the columns so that the first lies along this mix of them."""
    return np.asarray(np.linalg.qr(direction[:, None], mode="complete")[0].T @ columns)


def _joined(parts: list[Scores]) -> Scores:
    """All the parts' animals and columns, with sites, years and clusters numbered from 0."""

    def numbered(name: str) -> Indices:
        return np.unique(np.concatenate([getattr(part, name) for part in parts]), return_inverse=True)[1]

    overall = [np.eye(len(part.columns))[0] * np.sqrt(part.weight.sum()) for part in parts]
    site = numbered("site")
    columns = _led_by(np.concatenate(overall), block_diag(*(part.columns for part in parts)))
    too_many = len(parts) > 1 and len(columns) * site.max() > _MOST_TESTED
    return Scores(
        site=site,
        year=numbered("year"),
        cluster=numbered("cluster"),
        weight=np.concatenate([part.weight for part in parts]),
        residual=np.concatenate([part.residual for part in parts]),
        columns=columns[:1] if too_many else columns,
    )


def _draws(clusters: int) -> int:
    return int(np.clip(_DRAWS_BY_CLUSTERS // clusters, _LEAST_DRAWS, _MOST_DRAWS))


def _flipped(scores: Scores, rng: np.random.Generator) -> Floats:
    """The two statistics, as observed and then under random signs s; shaped (2, 1 + draws).

    The first is sᵀU(UᵀU)⁻¹Uᵀs. The second is the largest of that for each site's first column alone.
    """
    sites, each = scores.site.max() + 1, len(scores.columns)
    count = min(scores.cluster.max() + 1, max(_MOST_CLUSTERS, 3 * each * sites))
    cluster = rng.permutation(scores.cluster.max() + 1)[scores.cluster] % count
    pulls = scores.pulls(cluster * sites + scores.site, count * sites).reshape(count, sites, each)
    years = scores.year.max() + 1
    information = scores.information(scores.site * years + scores.year, sites * years)
    carried = information.reshape(sites, years, each, each) @ scores.inverse_by_year()
    by_year = scores.pulls(cluster * years + scores.year, count * years).reshape(count, years, each)
    pulls = pulls - np.tensordot(by_year, carried, axes=([1, 2], [1, 3]))
    # The sites' columns sum to zero, so the last site adds nothing to the first statistic.
    joint = pulls[:, :-1].reshape(count, -1)
    overall = pulls[..., 0] / np.linalg.norm(pulls[..., 0], axis=0).clip(min=1e-100)
    signs = np.vstack([np.ones(count), rng.choice([-1.0, 1.0], (_draws(count), count))])
    basis = joint @ whitening(joint.T @ joint)
    return np.stack([np.square(signs @ basis).sum(axis=1), np.square(signs @ overall).max(axis=1)])


def _dealt(scores: Scores, rng: np.random.Generator) -> Floats:
    """The two statistics, as observed and then with the clusters dealt at random; shaped (2, 1 + draws).

    A site's part is TᵀV⁻¹T, for the sum T and the sum of squares V of its columns of U. The first statistic
    sums that over the sites, and the second is its largest for the first column alone. Dividing by each
    site's own V keeps the level where sites differ in their scatter or their ages.
    """
    cluster, site_of, year_of = _merged_within_sites(scores, rng)
    count, sites, each = len(site_of), site_of.max() + 1, len(scores.columns)
    pulls = scores.pulls(cluster, count)
    squares = pulls[:, :, None] * pulls[:, None]
    parts = np.concatenate([pulls[:, None], scores.information(cluster), squares], axis=1).reshape(count, -1)

    def statistics(deals: Indices) -> Floats:
        """For the site of each cluster in each deal, shaped (cluster, deal)."""
        size = deals.shape[1]
        places = ((deals + sites * np.arange(size)).ravel(), size * np.arange(count + 1))
        sums = np.asarray(csc_array((np.ones(deals.size), *places), (size * sites, count)) @ parts)
        total, share, own = np.split(sums.reshape(size, sites, -1, each), [1, 1 + each], axis=2)
        variance = own - share @ own - own @ share + share @ squares.sum(axis=0) @ share
        joint = (total @ damped_solve(variance, total.swapaxes(2, 3))).sum(axis=(1, 2, 3))
        return np.stack([joint, (total[..., 0, 0] ** 2 / variance[..., 0, 0].clip(min=1e-100)).max(axis=1)])

    def deals(size: int) -> Indices:
        years = np.split(site_of, np.flatnonzero(np.diff(year_of)) + 1)
        return np.hstack([rng.permuted(np.tile(year, (size, 1)), axis=1) for year in years]).T

    blocks = QUIETLY.blocks(_draws(count), count)
    return np.hstack([statistics(site_of[:, None]), *(statistics(deals(size)) for size in blocks)])


def _merged_within_sites(scores: Scores, rng: np.random.Generator) -> tuple[Indices, Indices, Indices]:
    """Each animal's cluster, with a limited number in a site and year; and each cluster's site and year."""
    sites, most = scores.site.max() + 1, max(_MOST_AT_A_SITE // (scores.year.max() + 1), _MOST_IN_A_YEAR)
    sample = np.zeros(scores.cluster.max() + 1, dtype=np.intp)
    np.maximum.at(sample, scores.cluster, scores.year * sites + scores.site)
    place = np.argsort(np.lexsort((rng.random(len(sample)), sample)))
    merged, numbers = np.unique(sample * most + place % most, return_inverse=True)
    return numbers[scores.cluster], merged // most % sites, merged // most // sites
