"""Cells as labels: species, sites, hauls."""

import unicodedata

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from analysis.wording import natural_key
from surveys.cells.column import Column, Vocabulary, as_texts, occurrences, remembered
from surveys.cells.numbers import (
    declared_missing,
    far_codes,
    missing_texts,
    negative_codes,
    only_integers,
    suspect_codes,
)

_NO_LABEL = r"n\.?/?a\.?|<na>|nan|null|\(null\)|\\n|missing|unknown|unk|\.+|[-–—]+|\?+|#n/a"
_UNSEXED = (
    r"[uijnx]|un?k\w*|und\w*|uns(?:exed|pec\w*)?|unid\w*|ind(?:et\w*)?\.?|imm\w*\.?|juv\w*\.?"
    r"|not[ _](?:sexed|determined|examined|recorded)|inconnu|ubestemt"
)


def fold_label(label: str) -> str:
    """Spell a label so that letter case, spacing and the width of its letters make no difference."""
    return " ".join(unicodedata.normalize("NFKC", label).casefold().split())


@remembered
def spelled_texts(vocabulary: Vocabulary) -> pa.Array:
    """The label of each distinct text; blank where it is missing."""
    texts = vocabulary.texts
    # A program that holds whole numbers as floats writes station 12 as 12.0. But 1.000 may be a thousand.
    whole = r"-?\d+(?:[.,](?:0|00|0{4,}))?"
    if not only_integers(vocabulary) and (vocabulary.matching(whole) | missing_texts(vocabulary)).all():
        texts = pc.replace_substring_regex(texts, r"(\d)[.,]0+$", r"\1")
    return pc.if_else(declared_missing(vocabulary), "", texts)


@remembered
def spellings(vocabulary: Vocabulary) -> list[str]:
    return spelled_texts(vocabulary).to_pylist()


@remembered
def _ordered(vocabulary: Vocabulary) -> tuple[pd.Index, NDArray[np.int64]]:
    """The labels in natural order, and each text's place among them."""
    labels = spellings(vocabulary)
    order = pd.Index(sorted(set(labels) - {""}, key=natural_key), dtype="str")
    return order, order.get_indexer(pd.Index(labels, dtype="str"))


@remembered
def as_labels(column: Column) -> pd.Categorical:
    """A column as categories in natural order, with only the labels that occur in these rows."""
    order, places = _ordered(column.vocabulary)
    used = np.unique(places[(occurrences(column) > 0) & (places >= 0)])
    codes = np.where(places < 0, -1, np.searchsorted(used, places))
    return pd.Categorical.from_codes(codes[column.codes], categories=order[used], validate=False)


def joined_labels(columns: list[Column], *, binomial: bool) -> Column:
    """Join columns' labels as `Mendota / F`, blank where any part is; or as a `binomial`, `Gadus morhua`."""
    frame = pd.DataFrame({at: column.codes for at, column in enumerate(columns)})
    keys = frame.groupby(list(frame.columns), sort=False).ngroup().to_numpy()
    spelled = [spellings(column.vocabulary) for column in columns]
    rows = [
        [labels[code] for labels, code in zip(spelled, codes, strict=True)]
        for codes in frame.drop_duplicates().to_numpy().tolist()
    ]
    texts = (" ".join(filter(None, row)) if binomial else " / ".join(row) * all(row) for row in rows)
    return Column.of(as_texts(texts)).take(keys).styled(columns[-1].vocabulary.style)


@remembered
def missing_labels(vocabulary: Vocabulary) -> NDArray[np.bool_]:
    """Which texts stand for no label at all. `None` may be a treatment and `ND` a place, so they are kept."""
    codes = negative_codes(vocabulary) & suspect_codes(vocabulary) | far_codes(vocabulary)
    return vocabulary.matching(_NO_LABEL) | codes


@remembered
def unsexed_labels(vocabulary: Vocabulary) -> NDArray[np.bool_]:
    """Which texts of a column of sexes name neither. Among numbers, the sexes are 1 and 2, or 0 and 1."""
    zero, one, two = (vocabulary.matching(rf"{code}(?:[.,]0+)?") for code in "012")
    unsexed = vocabulary.matching(_UNSEXED) | missing_texts(vocabulary)
    if one.any() and (zero.any() or two.any()):
        unsexed |= vocabulary.matching(r"(?:[3-9]|99)(?:[.,]0+)?")
    elif vocabulary.matching("[mf]|(?:fe)?males?").any():
        unsexed |= vocabulary.matching(r"\d+")
    return unsexed | (zero & two.any())
