"""A sparse Laplacian laid out for fast products with WIDTH vectors at once."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from harmonic_extension.core.lanes import inner, kernel, load, prefetch, store, zeros
from harmonic_extension.core.threads import even_blocks, threaded
from harmonic_extension.core.types import Array, CsrParts, Sparse

BLOCK = 40_000  # rows a thread takes at a time
_AHEAD = 64  # edges, by which the fetching of x runs ahead of the sums
_LONG = 256  # edges, from which a row's one running sum would be the bottleneck


class Operator:
    """K with its rows and columns in `order`, which should keep neighbours close in memory."""

    def __init__(self, links: Sparse, order: Array | None = None) -> None:
        self.n = links.shape[0]
        self.order = np.arange(self.n) if order is None else order
        self.rank = np.empty(self.n, np.uint32)
        self.rank[self.order] = np.arange(self.n)
        links = sparse.csr_array(links)[self.order]
        self.starts = links.indptr.astype(np.uint64)
        self.columns = np.pad(self.rank[links.indices], (0, _AHEAD))
        self._links, self._double = links, links.data
        self.blocks = even_blocks(self.n, BLOCK)

    @cached_property
    def _single(self) -> Array:
        # Subnormal numbers would slow every product down.
        return np.where(self._double > 1e-25, self._double, 0).astype(np.float32)

    def rows(self, rows: Array) -> Sparse:
        """Some rows of W less its diagonal, in this order of points."""
        part = self._links[rows]
        return sparse.csr_array((part.data, self.rank[part.indices], part.indptr), part.shape)

    def parts(self, dtype: Any) -> CsrParts:
        return self.starts, self.columns, self._single if dtype == np.float32 else self._double

    def apply(self, x: Array, gate: Array, shift: Array, out: Array) -> Array:
        """out = gate * (K x) + shift * x. Returns x . out for each column."""
        parts = self.parts(x.dtype)
        sums = threaded(
            lambda rows: _apply(parts, gate, shift, x, out, rows.start, rows.stop), self.blocks
        )
        return np.sum(sums, axis=0, dtype=float)


@inner
def laplacian_row(csr: CsrParts, x: Array, i: int) -> Any:
    """(K x)_i, summed over differences so that a smooth x does not cancel."""
    (starts, columns, weights), own, total = csr, load(x, i), zeros(x)
    first, stop = starts[i], starts[i + 1]
    if stop - first >= _LONG:
        while first + np.uint64(4) <= stop:
            w, j = weights[first:], columns[first:]
            part = w[0] * (own - load(x, j[0])) + w[1] * (own - load(x, j[1]))
            total += part + w[2] * (own - load(x, j[2])) + w[3] * (own - load(x, j[3]))
            first += np.uint64(4)
    for edge in range(first, stop):
        prefetch(x, columns[edge + np.uint64(_AHEAD)])
        total += weights[edge] * (own - load(x, columns[edge]))
    return total


@kernel
def _apply(
    csr: CsrParts, gate: Array, shift: Array, x: Array, out: Array, start: int, stop: int
) -> Array:
    dot, result = zeros(x), np.empty_like(x[:1])
    for i in range(start, stop):
        image = gate[i] * laplacian_row(csr, x, i) + shift[i] * load(x, i)
        store(out, i, image)
        dot += image * load(x, i)
    store(result, 0, dot)
    return result[0]
