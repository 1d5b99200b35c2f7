"""The symmetry of each side of an assignment problem: found, or given and checked."""

import functools
from typing import Any, TypeAlias

import numpy as np

from cohalg._arrays import Floats, Ints
from cohalg.errors import InputError
from cohalg.groups.automorphisms import automorphism_group
from cohalg.groups.permutation import PermutationGroup
from cohalg.schemes.closure import coherent_closure
from cohalg.schemes.configuration import CoherentConfiguration, from_labels
from cohalg.schemes.orbitals import orbitals

Symmetry: TypeAlias = PermutationGroup | CoherentConfiguration

_CLOSURE_UP_TO = 600  # points; on more, the group is found sooner than the closure


def row_kinds(*tables: Any) -> Ints:
    """Label the rows, alike where they are equal in every table."""
    return np.unique(np.column_stack(tables) + 0.0, axis=0, return_inverse=True)[1].ravel()


def found_algebra(matrix: Floats, kinds: Ints) -> CoherentConfiguration:
    """Return a coherent algebra that holds ``matrix`` and tells the kinds of points apart."""
    if len(matrix) <= _CLOSURE_UP_TO:
        return coherent_closure(matrix, np.diag(kinds))
    return orbitals(automorphism_group(matrix, colours=kinds))


def checked_algebra(
    symmetry: Symmetry, matrix: Floats, tables: dict[str, Floats]
) -> CoherentConfiguration:
    """Return the algebra of ``symmetry``, which must keep ``matrix`` and the tables' rows."""
    algebra = as_algebra(symmetry, len(matrix))
    algebra.coefficients(matrix, tolerance=0)
    leaders = algebra.representatives[algebra.colours.diagonal(), 0]
    for what, table in tables.items():
        if (table != table[leaders]).any():
            raise InputError(f"the {what} are not invariant: they vary within an orbit")
    return algebra


def as_algebra(symmetry: Symmetry, order: int | None = None) -> CoherentConfiguration:
    """Return the configuration that a group or a configuration on ``order`` points stands for."""
    if not isinstance(symmetry, PermutationGroup | CoherentConfiguration):
        symmetry = PermutationGroup(symmetry, order)
    algebra = orbitals(symmetry) if isinstance(symmetry, PermutationGroup) else symmetry
    if order is not None and algebra.n != order:
        raise InputError(f"the symmetry acts on {algebra.n} points, but the data has {order}")
    return algebra


@functools.lru_cache(maxsize=4)
def full_algebra(order: int) -> CoherentConfiguration:
    """The algebra of all matrices, which is that of no symmetry."""
    return from_labels(np.arange(order * order).reshape(order, order))
