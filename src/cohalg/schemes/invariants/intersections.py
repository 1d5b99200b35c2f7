"""What counting paths of length two says about a coherent configuration."""

import numpy as np

from cohalg._arrays import Floats, Ints, Sparse
from cohalg.limits import MEMORY_LIMIT, require_memory
from cohalg.schemes.structure import Structure


def _paths(structure: Structure, relation: int) -> tuple[Ints, Ints]:
    """The relations of (x, z) and of (z, y) for each z, where (x, y) is in ``relation``."""
    x, y = structure.representatives[relation]
    return structure.colours[x], structure.colours[:, y]


def intersection_numbers(structure: Structure) -> Ints:
    """Return p with A_i A_j = sum of p[i, j, k] A_k."""
    rank = structure.rank
    require_memory(f"the intersection numbers of rank {rank:,}", 8.0 * rank**3, MEMORY_LIMIT)
    numbers = np.zeros((rank, rank, rank), dtype=np.int64)
    for k in range(rank):
        np.add.at(numbers[:, :, k], _paths(structure, k), 1)
    return numbers


def is_commutative(structure: Structure) -> bool:
    """Decide whether p[i, j, k] = p[j, i, k] throughout, without storing p."""
    if len(structure.fibres) > 1:
        return False
    rank = structure.rank
    return structure.is_symmetric or all(
        np.array_equal(np.sort(i * rank + j), np.sort(j * rank + i))
        for i, j in (_paths(structure, k) for k in range(rank))
    )


def left_multiplication(structure: Structure, coefficients: Floats) -> Sparse:
    """Return the matrix that takes the coefficients of Y to those of XY, given those of X."""
    from scipy import sparse

    rank, n = structure.rank, structure.n
    require_memory(f"the regular representation of rank {rank:,}", 48.0 * rank * n, MEMORY_LIMIT)
    x, y = structure.representatives.T
    values, columns = coefficients[structure.colours[x]], structure.colours.T[y]
    matrix = sparse.csr_array(
        (values.ravel(), columns.ravel(), n * np.arange(rank + 1)), shape=(rank, rank)
    )
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix


def regular_representation(structure: Structure, coefficients: Floats) -> Sparse:
    """Return `left_multiplication` in the orthonormal basis A_i / sqrt(sizes[i])."""
    from scipy import sparse

    roots = np.sqrt(structure.sizes)
    matrix = left_multiplication(structure, coefficients)
    return sparse.diags_array(roots).tocsr() @ matrix @ sparse.diags_array(1 / roots)
