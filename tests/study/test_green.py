"""The Green's matrix. The tests of the methods run on its solver too."""

import numpy as np
import pytest

from harmonic_extension.graph.laplacian import Laplacian
from harmonic_study.experiments.green import green_matrix


def test_green_matrix_refuses_what_it_cannot_resolve():
    weights = np.ones(399)
    weights[::20] = 3e-10
    chain = np.diag(weights, 1) + np.diag(weights, -1)
    with pytest.raises(np.linalg.LinAlgError):
        green_matrix(Laplacian.from_weights(chain))
