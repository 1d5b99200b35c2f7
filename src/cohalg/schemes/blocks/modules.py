"""The two faithful *-representations in which a coherent algebra can be decomposed."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from cohalg._arrays import Floats, Ints, Sparse
from cohalg.limits import MAX_ALGEBRA_POINTS, MEMORY_LIMIT, require_memory
from cohalg.schemes.structure import Structure

_FEW_POINTS = 300


class Module:
    """A space with an orthonormal basis, on which the algebra acts.

    Attributes
    ----------
    fibres
        For each basis vector, the fibre whose identity keeps it.
    places, scales
        The coordinate of X on the unit matrix of relation i is ``scales[i]`` times the entry
        ``places[i]`` of the matrix by which X acts.
    """

    def __init__(self, structure: Structure, fibres: Ints, places: Ints, scales: Floats) -> None:
        self.structure, self.fibres, self.places, self.scales = structure, fibres, places, scales
        order = np.argsort(fibres, kind="stable")
        self.members = np.split(order, np.cumsum(np.bincount(fibres))[:-1])

    def matrices(self, coordinates: Floats) -> Iterator[Any]:
        """Yield the matrix, dense or sparse, of each row of coordinates on the unit matrices."""
        raise NotImplementedError


class StandardModule(Module):
    """The vectors with one entry for each point."""

    def __init__(self, structure: Structure) -> None:
        pairs = structure.representatives
        super().__init__(structure, structure.fibre_labels, pairs, structure.roots)

    def matrices(self, coordinates: Floats) -> Iterator[Any]:
        return ((row / self.scales)[self.structure.colours] for row in coordinates)


class RegularModule(Module):
    """The algebra itself. X can be read from its products with the fibres' identities."""

    def __init__(self, structure: Structure) -> None:
        source, target = structure.ends.T
        widths, rows = np.bincount(target), np.count_nonzero(source == target)
        what = f"the blocks of rank {structure.rank:,} on {structure.n:,} points"
        estimate = 100 * float(widths @ widths) + 32 * structure.rank * float(rows)
        require_memory(what, estimate, MEMORY_LIMIT)
        identities = structure.identities[target]
        places = np.column_stack([np.arange(structure.rank), identities])
        super().__init__(structure, source, places, structure.roots[identities])

    def matrices(self, coordinates: Floats) -> Iterator[Any]:
        for matrix in regular_images(self.structure, coordinates / self.structure.roots):
            yield matrix.toarray() if 8 * matrix.nnz > self.structure.rank**2 else matrix


def regular_images(structure: Structure, elements: Floats) -> Iterator[Sparse]:
    """Multiplication by each row of coefficients, in the basis of the relations' unit matrices."""
    from scipy import sparse

    left, right = (sparse.diags_array(d).tocsr() for d in (structure.roots, 1 / structure.roots))
    matrices = structure.left_multiplications(elements)
    while matrices:
        yield left @ matrices.pop(0) @ right


def smaller_module(structure: Structure) -> Module:
    """Choose the module whose eigenvectors, found fibre by fibre, cost less."""
    if structure.n <= MAX_ALGEBRA_POINTS and structure.has_points:
        orders = structure.fibre_sizes, np.bincount(structure.ends[:, 0])
        standard, regular = ((order.astype(np.float64) ** 3).sum() for order in orders)
        if structure.n <= _FEW_POINTS or standard <= 4 * regular:
            return StandardModule(structure)
    return RegularModule(structure)
