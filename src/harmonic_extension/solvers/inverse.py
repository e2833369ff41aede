"""The inverse of a large symmetric positive definite matrix, in place."""

import numpy as np
from scipy import linalg
from scipy.linalg.blas import dgemm, dtrmm
from tqdm import tqdm

from harmonic_extension.core.threads import blocks
from harmonic_extension.core.types import Array


def invert_in_place(matrix: Array, block: int = 512, progress: bool = False) -> Array:
    """Block Gauss-Jordan elimination on the lower triangle: n^3 flops, nearly all in GEMM.

    LAPACK needs as many, but OpenBLAS's threaded dpotrf crashes near n = 16,000 (OpenBLAS issues
    1413 and 2821). On an M-matrix all terms added to an off-diagonal entry have one sign, so
    even the tiny entries of the inverse are accurate.
    """
    spans = blocks(len(matrix), block)
    # Block rows are kept contiguous so that BLAS can update them where they are.
    strips = [matrix[span, : span.stop].copy() for span in spans]
    for k, pivot in enumerate(tqdm(spans, "inverting", disable=not progress, mininterval=5)):
        column = np.vstack([strips[k][:, : pivot.start].T, *(s[:, pivot] for s in strips[k:])])
        root = linalg.cholesky(column[pivot], lower=True, check_finite=False)
        root_inverse = linalg.lapack.dtrtri(root, lower=True)[0]
        column[pivot] = np.eye(len(root))
        half = dtrmm(1.0, root_inverse, column.T, lower=True, overwrite_b=True)
        for span, strip in zip(spans, strips, strict=True):
            if span != pivot:
                left, right = half[:, : span.stop], half[:, span]
                dgemm(-1.0, left, right, 1.0, strip.T, trans_a=True, overwrite_c=True)
        column = dtrmm(1.0, root_inverse, half, lower=True, trans_a=True, overwrite_b=True).T
        column[pivot] *= -1
        strips[k][:, : pivot.start] = column[: pivot.start].T
        for span, strip in zip(spans[k:], strips[k:], strict=True):
            strip[:, pivot] = column[span]
    for span, strip in zip(spans, strips, strict=True):
        np.negative(strip, out=strip)
        matrix[span, : span.stop] = strip
        matrix[: span.start, span] = strip[:, : span.start].T
    return matrix
