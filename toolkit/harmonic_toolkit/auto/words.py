"""What `auto` takes from texts whose columns are words: neighbours, and topics."""

from itertools import pairwise

import numpy as np
from sklearn.preprocessing import normalize
from sklearn.utils.extmath import randomized_svd

from harmonic_extension.core.types import Array, Sparse

# These were chosen by trial on the newsgroups and on the short texts of the benchmarks.
TELLING = 128  # words of a text by which its neighbours are found
_STEPS = 3  # of averaging the topics over the neighbours


def telling_words(X: Sparse) -> Sparse:
    """Each row's largest weights. The others are common words, which only slow the search."""
    X = X.copy()
    sizes = np.abs(X.data)
    for start, stop in pairwise(X.indptr):
        if stop - start > TELLING:
            least = np.partition(sizes[start:stop], -TELLING)[-TELLING]
            X.data[start:stop][sizes[start:stop] < least] = 0
    X.eliminate_zeros()
    return X


def topics(X: Sparse, weights: Sparse, rank: int) -> Array:
    """The (n, rank) latent semantic components of the rows of X, averaged along their graph.

    By themselves they follow a text's length and style as well as its subject. Neighbours
    share mainly the subject, so that is what remains.
    """
    _, _, directions = randomized_svd(X, min(rank, *X.shape), n_iter=1, random_state=0)
    components = normalize(X @ directions.T)
    for _ in range(_STEPS):
        components = weights @ components / weights.sum(axis=1)[:, None]
    return normalize(components)
