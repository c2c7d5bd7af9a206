"""Checks that the rows of an analysis are of one kind. They read the cells, and need no particular header."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from analysis.arrays import Floats, Indices
from analysis.errors import InputError
from analysis.wording import listed
from surveys.candidates import non_groups, values_of
from surveys.cells.column import shortened
from surveys.cells.notations import without_units
from surveys.filters import condition, condition_column
from surveys.keys import combined, repeated_keys
from surveys.mapping.amounts import better_pair
from surveys.model.mean_weights import witnesses
from surveys.read_log import ReadLog
from surveys.repairs.doubts import quoted_rows, spread_over
from surveys.repairs.groups import note_pooled_gears
from surveys.repairs.measures import measured, unit_column
from surveys.roles.headers import is_ordinary
from surveys.survey import Survey
from surveys.table import Table
from surveys.units import conversion

_LEAST_ROWS, _MOST_ROWS, _FEW_LABELS, _MOST_TEXTS, _MOST_AGES = 20, 20_000, 8, 200, 30
# The share of the misfit that a column of few labels, or of many, must explain; and how seldom chance may.
_MUCH, _MOST, _BY_CHANCE = 0.3, 0.7, 1e-5
# Of log weight on log count, which is near 1 where both are of the same animals.
_LEAST_SLOPE = 0.35
# How far a mean weight may be from that of a sample, and the share of catches in which it may be further.
_RANDOM_SAMPLE, _CHOSEN_SAMPLE, _LEAST_ODD = (2.5, 0.08), (3, 0.25), 5
# An eel and a crab, beside an ordinary fish of the same length, with room to spare.
_LIGHTEST, _HEAVIEST = 1 / 50, 300
_AT_AGE = "length at age"
_TOTAL = {"other-animals": "Yes, it is their total"}
_SEXES = r"[mfuij]?|(?:fe)?males?|unk\w*|imm\w*|juv\w*|na"
_KINDS_OF_LENGTH = r"[tfs]l|(?:total|fork|standard)[ _]?(?:length)?"


@dataclass(frozen=True)
class Use:
    """The column that is judged, the `others` that an analysis uses, and its filters.

    A question shows the first two others beside the measure, whose `unit` the user may have given.
    """

    measure: str
    others: Sequence[str | None]
    where: Sequence[str]
    unit: str | None = None


def check_lengths_at_age(survey: Survey, table: Table, rows: pd.DataFrame, use: Use, log: ReadLog) -> None:
    """Check that no unused column explains much of the scatter in these `rows`' length at age in a site."""
    ages = rows["age"].to_numpy()
    if len(np.unique(ages)) > _MOST_AGES:
        ages = np.searchsorted(np.quantile(ages, np.linspace(0, 1, _MOST_AGES)), ages)
    peers = combined([pd.factorize(ages)[0], pd.factorize(rows["site"])[0]])
    # As written, since what was taken for mm among cm may be another species.
    lengths = measured(table, use.measure, "length", ReadLog())[0].to_numpy()
    _check_one_kind(survey, table, lengths, peers, _AT_AGE, use, log)
    if not survey.known_layout:
        note_pooled_gears([table], use.others, log)


def check_mean_weights(
    survey: Survey, table: Table, count: str, species: str | None, peers: Indices, use: Use, log: ReadLog
) -> None:
    """Check that the weights are those of the animals counted, and that rows of `peers` are of one kind."""
    count, weight = table.find(count), table.find(use.measure)
    counts, weights = (values_of(table, name) for name in (count, weight))
    # Rows whose own cell, or a column beside it, gives another unit are converted later.
    beside = unit_column(table, weight, "weight")
    if (units := table.column(beside) if beside else without_units(table.column(weight))[1]) is not None:
        peers = combined([peers, units.codes])
    known = np.flatnonzero((counts > 0) & (weights > 0))
    if table.allows("other-animals", count, weight) and not _is_declared(survey, table, weight):
        if pair := better_pair(table, count, weight, species):
            log.warn(
                "other_animals",
                f"“{count}” and “{weight}” do not seem to describe the same animals, as “{pair[0]}” and "
                f"“{pair[1]}” do. If one is a subsample's, the mean weights are wrong: choose those two.",
            )
        elif _fails_to_rise(np.log(counts[known]), np.log(weights[known]), peers[known]):
            text = (
                f"{_is_it_total(count, weight)} It hardly rises with their number. If it is a subsample's "
                "weight or a mean weight, choose other columns."
            )
            rows = quoted_rows(table, known[spread_over(counts[known])], (species, count, weight))
            _doubt(survey, "other_animals", InputError(text, setting="undo", answers=_TOTAL, rows=rows), log)
        else:
            _compare_mean_weights(survey, table, count, weight, species, use.unit, log)
    means = weights[known] / counts[known]
    _check_one_kind(survey, table.rows(known), means, peers[known], "mean weight", use, log)


def _compare_mean_weights(
    survey: Survey,
    table: Table,
    count: str,
    weight: str,
    species: str | None,
    given: str | None,
    log: ReadLog,
) -> None:
    """Ask if weight ÷ count is at odds with the lengths, the specimens or another count and weight."""
    try:
        weights, unit = measured(table, weight, "weight", ReadLog())
    except InputError:
        return  # The analysis reports a bad cell if it is among the chosen rows.
    counts = values_of(table, count)
    means = weights.to_numpy() / np.where(counts > 0, counts, np.nan)
    grams = conversion(unit, "g")
    kinds = table.column(species).codes if species else np.zeros(len(table), dtype=int)
    for witness in witnesses(survey, table, count, weight, species):
        if len(rows := np.flatnonzero((means > 0) & (witness.weights > 0))) < _FEW_LABELS:
            continue
        off = np.log10(means[rows] * (grams or 1) / witness.weights[rows])
        if grams and witness.in_grams and not given and not _LIGHTEST < 10 ** np.median(off) < _HEAVIEST:
            computed = {"Mean weight": means[rows], "Expected": witness.weights[rows] / grams}
            quoted = quoted_rows(table.rows(rows), spread_over(off), (species, count, weight), computed)
            _doubt(survey, "weight_unit", _which_unit(weight, str(unit), witness.source, off, quoted), log)
        if not witness.by_haul:
            continue
        # Units differ by powers of a thousand, and shapes by species.
        usual = pd.Series(off).groupby(kinds[rows]).transform("median").to_numpy()
        off -= 3 * np.round(np.median(off) / 3) if witness.weighed else usual
        factor, share = _RANDOM_SAMPLE if witness.random else _CHOSEN_SAMPLE
        odd = np.abs(off) > np.log10(factor)
        found = (
            f"“{weight}” ÷ “{count}” is out by a factor of over {factor:g}, going by {witness.source}. "
            "If one of the two is a subsample's, or is in another unit there, the mean weights are wrong."
        )
        if odd.sum() >= max(_LEAST_ODD, share * len(rows)):
            shown = np.flatnonzero(odd)[spread_over(off[odd])]
            computed = {"Mean weight": means[rows], "Expected": means[rows] / 10**off}
            text = f"{_is_it_total(count, weight)} In {odd.sum():,} of {len(rows):,} catches, {found}"
            quoted = quoted_rows(table.rows(rows), shown, (species, count, weight), computed)
            _doubt(
                survey, "other_animals", InputError(text, setting="undo", answers=_TOTAL, rows=quoted), log
            )
            return
        # One species must not hold up the others.
        each = pd.Series(odd).groupby(kinds[rows]).transform
        if species and (bad := (each("sum") >= 2 * _LEAST_ODD) & (each("mean") >= 2 * share)).any():
            log.warn(
                "other_animals",
                f"In many catches of {listed(table.rows(rows[bad]).levels(species))}, {found}",
            )


def _which_unit(
    weight: str, stated: str, source: str, off: Floats, rows: Sequence[Sequence[str]]
) -> InputError:
    """Ask about the weights' unit. `off` is how many powers of ten too heavy the animals seem."""
    errors = {
        unit: abs(np.median(off) + np.log10(conversion(unit, stated) or 1)) for unit in ("mg", "g", "kg", "t")
    }
    return InputError(
        f"Is “{weight}” really in {stated}? Going by {source}, the animals weigh far "
        f"{'less' if np.median(off) > 0 else 'more'}. One of the two seems to state the wrong unit.",
        setting="weight_unit",
        answers={unit: f"It is in {unit}" for unit in (min(errors, key=errors.__getitem__), stated)},
        rows=rows,
    )


def _is_it_total(count: str, weight: str) -> str:
    return f"Is “{weight}” the total weight of the animals that “{count}” counts?"


def _is_declared(survey: Survey, table: Table, name: str) -> bool:
    return survey.known_layout or bool(table.column(name).vocabulary.role)


def _doubt(survey: Survey, check: str, question: InputError, log: ReadLog) -> None:
    """Ask a question, or only warn if the user has named every column."""
    if survey.guessing:
        raise question
    log.warn(check, str(question))


def _from_peers(values: Floats, peers: Indices) -> Floats:
    """Each value less the mean of its peers."""
    return values - np.bincount(peers, values)[peers] / np.bincount(peers)[peers]


def _fails_to_rise(counts: Floats, weights: Floats, peers: Indices) -> bool:
    if (free := len(peers) - len(np.unique(peers))) < _LEAST_ROWS:
        return False
    x, y = _from_peers(counts, peers), _from_peers(weights, peers)
    if x @ x < 1:
        return False
    slope = x @ y / (x @ x)
    error = np.sqrt(np.sum((y - slope * x) ** 2) / (free - 1) / (x @ x))
    return bool(slope + 3 * error < _LEAST_SLOPE)


def _check_one_kind(
    survey: Survey, table: Table, sizes: Floats, peers: Indices, measure: str, use: Use, log: ReadLog
) -> None:
    """Ask about an unused column of a few labels, between which the `sizes` of peers differ widely."""
    if _is_declared(survey, table, use.measure) or not len(rows := np.flatnonzero(sizes > 0)):
        return
    rows = rows[:: len(rows) // _MOST_ROWS + 1]
    doubts = _telling_columns(table.rows(rows), np.log(sizes[rows]), peers[rows], use, measure == _AT_AGE)
    if (name := max(doubts, key=doubts.__getitem__, default=None)) is None:
        return
    kinds = pd.Series(table.column(name).texts().to_pylist()).value_counts().index.tolist()
    shown = {kind: shortened(kind) if kind else "blank" for kind in kinds}
    why = f"explains {doubts[name]:.0%} of the scatter in {measure}"
    text = (
        f"Do all rows belong together? Column “{name}” holds {listed(shown.values(), _FEW_LABELS)}, "
        f"and {'names kinds of length' if doubts[name] == 1 else why}. If these are different species, gears "
        "or ways of measuring, a result for all of them describes none."
    )
    answers = {condition(name, [kind]): f"Only {shown[kind]}" for kind in kinds[:_FEW_LABELS]}
    # The answer is kept, so "all" must also cover the kinds that only other species have.
    every = dict.fromkeys([*kinds, *table.column(name).vocabulary.texts.to_pylist()])
    answers[condition(name, list(every))] = "All together"
    typical = rows[_typical_rows(table.column(name).codes[rows], sizes[rows], peers[rows])]
    beside = [each for each in use.others[:2] if each and table.has(each)]
    means = None if measure == _AT_AGE else {"Mean weight": sizes}
    quoted = quoted_rows(table, typical, (name, *beside, use.measure), means)
    _doubt(survey, "mixed_kinds", InputError(text, setting="where", answers=answers, rows=quoted), log)


def _typical_rows(labels: Indices, sizes: Floats, peers: Indices) -> Indices:
    """The middling row of each label, in the two groups of peers that have the most labels."""
    rows = pd.DataFrame({"label": labels, "size": sizes, "peers": peers}).sort_values("size")
    best = rows.groupby("peers")["label"].agg(["nunique", "size"]).nlargest(2, ["nunique", "size"]).index
    groups = rows[rows["peers"].isin(best)].groupby(["peers", "label"]).groups
    return np.array([own[len(own) // 2] for own in groups.values()][:_FEW_LABELS])


def _telling_columns(table: Table, logs: Floats, peers: Indices, use: Use, lengths: bool) -> dict[str, float]:
    """The columns in doubt, each with the share that it explains; 1 if it names kinds of `lengths`."""
    filtered = [table.find(name) for name in map(condition_column, use.where) if table.has(name)]
    taken = [
        part for name in (use.measure, *use.others) if name and table.has(name) for part in table.parts(name)
    ]
    labels = {
        name: codes
        for name in table.columns
        if 1 < len(table.store[name].vocabulary) <= _MOST_TEXTS
        and (codes := combined([table.column(name).codes])).max() > 0
    }
    misfit, doubts = _from_peers(logs, peers), {}
    for name, codes in labels.items():
        if (
            name in (*taken, *filtered)
            or table.column(name).vocabulary.role
            or not table.allows("mixed-kinds", name)
        ):
            continue
        share, few = _share_explained(misfit, peers, codes), codes.max() < _FEW_LABELS
        if not few and not repeated_keys(combined([codes, peers])).any():
            continue  # Each label is an animal, measured once at each age.
        if lengths and few and _names_kinds_of_length(table, name):
            doubts[name] = 1.0
        elif share >= (_MUCH if few else _MOST) and not _is_biology(table, name):
            # A column that only restates the sex, the place or a filter is no news.
            known = (own for other, own in labels.items() if other in filtered or _is_biology(table, other))
            if not (
                _is_measured(table, name)
                or _sorts_by_size(logs, codes)
                or any(_restates(codes, own) for own in known)
            ):
                doubts[name] = share
    return doubts


def _share_explained(misfit: Floats, peers: Indices, labels: Indices) -> float:
    """The share of the squared misfit that lies between the labels; 0 if chance could explain it."""
    kinds = int(labels.max())
    free = len(peers) - int(np.count_nonzero(np.bincount(peers))) - kinds
    if free < _LEAST_ROWS or (total := misfit @ misfit) < 1e-9:
        return 0.0
    # A label with a row or two may only mark them as outliers.
    sizes = np.bincount(labels)
    share = min(float(np.sum((np.bincount(labels, misfit) ** 2 / sizes)[sizes > 2]) / total), 0.99)
    return share if fdtrc(kinds, free, share / kinds / ((1 - share) / free)) < _BY_CHANCE else 0.0


def _sorts_by_size(logs: Floats, labels: Indices) -> bool:
    """Whether the labels cut the sizes into classes, which meet but do not overlap."""
    spans = pd.Series(logs).groupby(labels).quantile(np.array([0, 0.1, 0.9, 1])).to_numpy().reshape(-1, 4)
    least, low, high, most = spans[np.argsort(spans[:, 0])].T
    gaps, widths = least[1:] - most[:-1], high - low
    # Classes are crowded where they meet. Two kinds whose tails happen to touch are not.
    crowded = low[1:] - high[:-1] < np.maximum(0.1, (widths[1:] + widths[:-1]) / 4)
    return bool(((gaps >= 0) & (gaps < 0.1) & crowded).all())


def _restates(labels: Indices, other: Indices) -> bool:
    return bool(combined([labels, other]).max() == other.max() < len(other) / 5)


def _is_biology(table: Table, name: str) -> bool:
    return is_ordinary(name) or bool(table.column(name).matching(_SEXES).all())


def _is_measured(table: Table, name: str) -> bool:
    return table.is_numeric(name) and bool(table.unit(name) or (values_of(table, name) % 1 > 0).any())


def _names_kinds_of_length(table: Table, name: str) -> bool:
    column = table.column(name)
    named = np.unique(column.codes[~non_groups(table, name)[column.codes] & ~column.equals("")])
    return len(named) > 1 and bool(column.vocabulary.matching(_KINDS_OF_LENGTH)[named].all())
