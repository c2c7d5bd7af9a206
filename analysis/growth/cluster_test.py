"""A score test between sites that allows for clusters and weights, by randomising whole clusters.

Fit the model with shared parameters. Project the columns of the Jacobian that it lacks off those that it
has, and sum column × weight × residual by cluster into the rows of U. One statistic asks whether the sites
differ in any way. A second asks whether any one site is longer or shorter overall, which the first misses
among many sites. The smaller of their p-values is judged against the same randomisations.

The null distribution flips each cluster's sign at random, which also serves where sites share clusters, as
sexes share hauls. It needs symmetric scores, and a weighted survey's are skewed. So where each cluster lies
in one site, the clusters are also dealt to the sites afresh, and the larger p-value stands.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array

from analysis.arrays import Floats, Indices, Mask
from analysis.growth.cells import sums_by
from analysis.growth.curve_data import CurveData
from analysis.growth.jackknife import whitening
from analysis.growth.least_squares import damped_solve
from analysis.work import QUIETLY, generator

_MOST_DRAWS, _LEAST_DRAWS, _DRAWS_BY_CLUSTERS = 1999, 499, 2_000_000
# Clusters beyond these numbers are merged at random, which keeps the test's level and nearly all its power.
_MOST_CLUSTERS, _MOST_AT_A_SITE = 1000, 500


@dataclass(frozen=True, eq=False)
class _Scores:
    """Each animal's `site`, `cluster`, `weight` and `residual`, and the tested `columns` (column, animal).

    The columns are orthonormal under the weights, and the first is the nearest to a change of overall length.
    """

    site: Indices
    cluster: Indices
    weight: Floats
    residual: Floats
    columns: Floats

    def pulls(self, group: Indices, count: int) -> Floats:
        """Σ column × weight × residual of each group of animals, shaped (group, column)."""
        return np.array([sums_by(group, self.weight * self.residual * a, count) for a in self.columns]).T

    def information(self, group: Indices) -> Floats:
        """Σ weight × column × column of each group, shaped (group, column, column)."""
        return np.array([[sums_by(group, self.weight * a * b) for a in self.columns] for b in self.columns]).T


def cluster_test_p(data: CurveData, chosen: Mask, fitted: Floats, jacobian: Floats, shared: int) -> float:
    """Test that the `chosen` sites have the first `shared` parameters in common.

    `fitted` (cell,) and `jacobian` (parameter, cell) are the shared model's, for the chosen sites' cells.
    The draws come from a fixed stream, so that no seed changes a verdict.
    """
    scores, rng = _scores(data, chosen, fitted, jacobian, shared), generator(0, "cluster test")
    nested = chosen[data.clusters_by_site[1]].sum() == scores.cluster.max() + 1
    return max(_p_value(_flipped(scores, rng)), _p_value(_dealt(scores, rng)) if nested else 0)


def _p_value(statistics: Floats) -> float:
    """The share of draws whose rarer statistic is as rare as the observed one's, which comes first."""
    as_large = [len(each) - np.searchsorted(np.sort(each), each * (1 - 1e-6) - 1e-9) for each in statistics]
    rarest = np.min(as_large, axis=0)
    return float(np.mean(rarest <= rarest[0]))


def _scores(data: CurveData, chosen: Mask, fitted: Floats, jacobian: Floats, shared: int) -> _Scores:
    cells = data.cells.take(np.flatnonzero(chosen))

    def products(left: Floats, right: Floats) -> Floats:
        return cells.sums(cells.weight * left[:, None] * right).transpose(2, 0, 1)

    columns, own = jacobian[:shared], jacobian[shared:]
    if len(own):
        carried = damped_solve(products(own, own), products(own, columns))
        columns = columns - np.einsum("ic,ijc->jc", own, cells.spread(carried.transpose(1, 2, 0)))
    columns = whitening(products(columns, columns).sum(axis=0)).T @ columns
    overall = columns @ (cells.weight * (1 if data.family.lognormal else fitted))
    columns = np.linalg.qr(overall[:, None], mode="complete")[0].T @ columns

    animals = chosen[data.site_of]
    cell = (np.cumsum(data.cells.spread(chosen)) - 1)[data.cell_of[animals]]
    return _Scores(
        site=(np.cumsum(chosen) - 1)[data.site_of[animals]],
        cluster=np.unique(data.cluster_of[animals], return_inverse=True)[1],
        weight=data.weights[animals],
        residual=data.values[animals] - fitted[cell],
        columns=columns[:, cell],
    )


def _draws(clusters: int) -> int:
    return int(np.clip(_DRAWS_BY_CLUSTERS // clusters, _LEAST_DRAWS, _MOST_DRAWS))


def _flipped(scores: _Scores, rng: np.random.Generator) -> Floats:
    """The two statistics, as observed and then under random signs s; shaped (2, 1 + draws).

    The first is sᵀU(UᵀU)⁻¹Uᵀs. The second is the largest of that for each site's first column alone.
    """
    sites, each = scores.site.max() + 1, len(scores.columns)
    count = min(scores.cluster.max() + 1, max(_MOST_CLUSTERS, 3 * each * sites))
    cluster = rng.permutation(scores.cluster.max() + 1)[scores.cluster] % count
    pulls = scores.pulls(cluster * sites + scores.site, count * sites).reshape(count, sites, each)
    pulls = pulls - np.einsum("sij,cj->csi", scores.information(scores.site), pulls.sum(axis=1))
    # The sites' columns sum to zero, so the last site adds nothing to the first statistic.
    joint = pulls[:, :-1].reshape(count, -1)
    overall = pulls[..., 0] / np.linalg.norm(pulls[..., 0], axis=0).clip(min=1e-100)
    signs = np.vstack([np.ones(count), rng.choice([-1.0, 1.0], (_draws(count), count))])
    basis = joint @ whitening(joint.T @ joint)
    return np.stack([np.square(signs @ basis).sum(axis=1), np.square(signs @ overall).max(axis=1)])


def _dealt(scores: _Scores, rng: np.random.Generator) -> Floats:
    """The two statistics, as observed and then with the clusters dealt at random; shaped (2, 1 + draws).

    A site's part is TᵀV⁻¹T, for the sum T and the sum of squares V of its columns of U. The first statistic
    sums that over the sites, and the second is its largest for the first column alone. Dividing by each
    site's own V keeps the level where sites differ in their scatter or their ages.
    """
    cluster, site_of = _merged_within_sites(scores, rng)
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

    blocks = QUIETLY.blocks(_draws(count), count)
    deals = (rng.permuted(np.tile(site_of, (size, 1)), axis=1).T for size in blocks)
    return np.hstack([statistics(site_of[:, None]), *map(statistics, deals)])


def _merged_within_sites(scores: _Scores, rng: np.random.Generator) -> tuple[Indices, Indices]:
    """Each animal's cluster, with no more than _MOST_AT_A_SITE a site, and each cluster's site."""
    site_of = np.zeros(scores.cluster.max() + 1, dtype=np.intp)
    site_of[scores.cluster] = scores.site
    place = np.argsort(np.lexsort((rng.random(len(site_of)), site_of)))
    merged, numbers = np.unique(site_of * _MOST_AT_A_SITE + place % _MOST_AT_A_SITE, return_inverse=True)
    return numbers[scores.cluster], merged // _MOST_AT_A_SITE
