"""The coherent closure, by the 2-dimensional Weisfeiler-Leman algorithm."""

from typing import Any

from cohalg.groups.labels import pair_labels
from cohalg.schemes.configuration import CoherentConfiguration, from_labels
from cohalg.schemes.sources.axioms import coherent_refinement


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
    return from_labels(coherent_refinement(pair_labels(matrices)))
