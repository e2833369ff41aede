"""From the extended indicators u^k to a class for each point.

Shi, Sun and Tian (2015) take the largest score: "argmax". Zhu, Ghahramani and Lafferty (2003),
whose method GLM is, found that a poor decision, and use class mass normalisation: "mass". It is

    argmax_k  q_k u^k_i / M_k,    with the mass M_k = the sum of u^k over the unlabelled points,

and the prior q_k = the number of labels of class k, plus one. So it needs no hidden label.
"""

import numpy as np

from harmonic_extension.core.types import Array


def mass_weights(u: Array, counts: Array, label_counts: Array, tol: float) -> Array:
    """The factors q_k / M_k, scaled so that they leave the total mass as it is.

    A negative score, which PIM can give, is no evidence for a class. It adds nothing to the mass,
    and stays negative. A class that scores nowhere has no mass to scale, and gets the factor 1.

    Parameters
    ----------
    u : (n, c) array
        The scores.
    counts : (n,) array
        How many unlabelled rows each point stands for; 0 for a labelled point.
    label_counts : (c,) array
        The number of labels of each class.
    tol : float
        The solver's error. Scores below it must not be magnified into a class.

    Returns
    -------
    (c,) array
    """
    positive = np.maximum(u, 0)
    has_mass = counts @ (positive > tol) > 0
    mass = (counts @ positive)[has_mass]
    prior = label_counts[has_mass] + 1
    weights = np.ones(u.shape[1])
    weights[has_mass] = (prior / prior.sum()) / (mass / mass.sum())
    return weights
