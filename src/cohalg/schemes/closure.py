"""The coherent closure, by the 2-dimensional Weisfeiler-Leman algorithm."""

from typing import Any

import numpy as np

from cohalg.groups.labels import meet, pair_labels, ranks
from cohalg.schemes.axioms import splitting_product
from cohalg.schemes.configuration import CoherentConfiguration, from_labels

__all__ = ["coherent_closure"]


def coherent_closure(*matrices: Any) -> CoherentConfiguration:
    """Return the coarsest coherent configuration whose algebra holds each matrix.

    It can reduce a relaxation. It cannot justify fixing or branching, since its relations may be
    unions of several orbitals of `automorphism_group`.

    Relations are split by exact products of pseudorandom elements, so no split is ever wrong.
    The chance of stopping before the last split is under 2^-55, and every run gives one result.

    Parameters
    ----------
    *matrices
        Graphs, or real square matrices of one order, dense or sparse. Entries are compared exactly.

    Examples
    --------
    >>> import cohalg
    >>> coherent_closure(cohalg.kneser(5, 2)).sizes
    array([10, 60, 30])
    """
    labels = pair_labels(matrices)
    np.fill_diagonal(labels, labels.diagonal() + labels.max() + 1)
    labels = meet(labels, labels.T)
    rng = np.random.default_rng(0)
    while (product := splitting_product(labels, rng)) is not None:
        split = ranks(product)
        del product
        labels = meet(labels, split)
        del split
    return from_labels(labels)
