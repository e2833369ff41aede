"""The rec groups as counts of unnamed words: all that the experiments need of the posts.

The file holds a CSR matrix with stemming and one without. In place of the columns it has the steps
from each column to the next, which compress better. They are taken modulo 2^16, so that the step
back at the start of a row wraps around.
"""

from pathlib import Path

import numpy as np
from scipy import sparse

from harmonic_extension.core.files import PathLike, atomic
from harmonic_extension.core.types import Array, Sparse
from harmonic_study.datasets.text import count_words, read_newsgroups

CREDIT = (
    "Word counts, without the words, of the four rec.* groups of 20 Newsgroups, "
    "collected by Ken Lang; version 18828 by Jason Rennie."
)
_KINDS = {True: "stemmed", False: "unstemmed"}


def read_counts(path: Path, stemming: bool) -> tuple[Sparse, Array]:
    """Counts of every word, and each post's group; from the archive or from `save_counts`."""
    if path.suffix != ".npz":
        posts, groups = read_newsgroups(path)
        return count_words(posts, stemming), np.array(groups)
    with np.load(path) as file:
        kind = _KINDS[stemming]
        data = file[f"{kind}_data"].astype(int)
        columns = np.cumsum(file[f"{kind}_steps"], dtype=np.uint16).astype(np.int32)
        return sparse.csr_array((data, columns, file[f"{kind}_starts"])), file["groups"]


def save_counts(source: Path, output: PathLike) -> None:
    """Write both kinds of counts of the posts in `source`."""
    arrays = {"credit": np.array(CREDIT)}
    for stemming, kind in _KINDS.items():
        counts, groups = read_counts(source, stemming)
        arrays["groups"] = groups
        arrays[f"{kind}_data"] = counts.data.astype(np.uint16)
        arrays[f"{kind}_steps"] = np.diff(counts.indices, prepend=0).astype(np.uint16)
        arrays[f"{kind}_starts"] = counts.indptr
    with atomic(output) as scratch:
        np.savez_compressed(scratch, allow_pickle=False, **arrays)
