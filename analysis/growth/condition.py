"""Condition: how heavy each group's animals are for their length, with one slope for all.

ln W = b ln L + a level for each group, and one for each value of whatever is held alike, such as sex and
year. A group's ratio is exp of its level less the mean level over all animals. Its error is from a one-step
jackknife over clusters.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components
from scipy.special import stdtr

from analysis.arrays import Floats, Indices, Mask
from analysis.growth.cells import sums_by
from analysis.growth.curve_data import LEAST_CLUSTERS
from analysis.growth.fitting import t_quantile
from analysis.growth.jackknife import effective_df

COLUMNS = ["n", "ratio", "ratio_low", "ratio_high", "p"]
_LEAST_KEPT = 0.05


def linked(group: Indices, other: Indices) -> Mask:
    """The animals of the largest set of groups that the values of `other` join, as years join sites."""
    size = group.max() + other.max() + 2
    links = coo_array((np.ones(len(group)), (group, group.max() + 1 + other)), (size, size))
    sets = connected_components(links, directed=False)[1][group]
    groups_in = np.bincount(sets[np.unique(group, return_index=True)[1]])
    return np.asarray(sets == np.argmax(groups_in + np.bincount(sets) / (len(group) + 1)))


def condition_table(
    rows: pd.DataFrame, group: Indices, alike: Sequence[Indices], cluster: Indices
) -> pd.DataFrame:
    """A row of COLUMNS for each value of `group`, which is the index. `p` tests a ratio of 1."""
    groups, group = np.unique(group, return_inverse=True)
    cluster = np.unique(cluster, return_inverse=True)[1]
    weight = rows["weight"].to_numpy(float) if "weight" in rows else np.ones(len(rows))
    dummies = [(each[:, None] == np.unique(each)[1:]) * 1.0 for each in alike]
    values = np.column_stack([np.log(rows["length"].to_numpy(float)), *dummies, np.log(rows["mass"])])
    total, count = sums_by(group, weight), len(groups)
    means = _sums(group, weight, values) / total[:, None]
    centred = values - means[group]
    held, weighted = centred[:, :-1], centred[:, :-1] * weight[:, None]
    inverse = np.linalg.pinv(weighted.T @ held, rcond=1e-10, hermitian=True)
    slopes = inverse @ weighted.T @ centred[:, -1]
    residual, share = centred[:, -1] - held @ slopes, total / total.sum()
    level = means[:, -1] - means[:, :-1] @ slopes
    level -= share @ level

    # Leaving a cluster out moves its groups' own means, and every level through the mean and the slopes.
    pairs, unit = np.unique(cluster * count + group, return_inverse=True)
    in_cluster, of_group = np.divmod(pairs, count)
    size, clusters = sums_by(unit, weight), np.bincount(of_group)
    # A cluster draws the fit towards its own mean, the more so the fewer others share its group and year.
    pull = _sums(unit, weight, held)
    kept = (1 - size / total[of_group] - ((pull @ inverse) * pull).sum(axis=1) / size).clip(min=_LEAST_KEPT)
    residual = residual + (sums_by(unit, weight * residual) / size * (1 / kept - 1))[unit]
    own = sums_by(unit, weight * residual) / total[of_group]
    shared = np.column_stack(
        [sums_by(in_cluster, own * share[of_group]), _sums(cluster, residual, weighted) @ inverse]
    )
    loadings = np.column_stack([np.ones(count), means[:, :-1] - share @ means[:, :-1]])
    crossed = _sums(of_group, own, shared[in_cluster])
    variance = sums_by(of_group, own**2) + ((loadings @ (shared.T @ shared) - 2 * crossed) * loadings).sum(
        axis=1
    )
    error = np.sqrt(np.where((clusters >= LEAST_CLUSTERS) & (variance > 0) & (count > 1), variance, np.nan))
    df = effective_df(of_group, size**2)
    # The mean over all animals is no surer than the groups in it.
    df = np.minimum(df, _of_the_rest(np.isfinite(error), df))
    margin, p = t_quantile(df) * error, 2 * stdtr(df, -np.abs(level / error))
    found = [np.bincount(group), np.exp(level), np.exp(level - margin), np.exp(level + margin), p]
    return pd.DataFrame(dict(zip(COLUMNS, found, strict=True)), index=groups)


def _of_the_rest(known: Mask, df: Floats) -> Floats:
    """For each group, the degrees of freedom of the others together; infinite where none is `known`."""
    rest = (df * known).sum() - df * known
    return np.where(rest > 0, rest, np.inf)


def _sums(group: Indices, weight: Floats, values: Floats) -> Floats:
    """Σ weight × each column of `values`, shaped (group, column)."""
    return np.asarray(csr_array((weight, (group, np.arange(len(group))))) @ values)
