"""What counting paths of length two says about a coherent configuration."""

import numpy as np

from cohalg._arrays import Ints
from cohalg.limits import MEMORY_LIMIT, require_memory
from cohalg.schemes.structure import Structure


def _paths(structure: Structure, relation: int) -> tuple[Ints, Ints]:
    """The relations of (x, z) and of (z, y) for each z, where (x, y) is in ``relation``."""
    x, y = structure.representatives[relation]
    return structure.row(x), structure.transposes[structure.row(y)]


def require_cube(structure: Structure, entry_bytes: float = 8) -> None:
    """Refuse intersection numbers that are too many to hold."""
    rank = structure.rank
    if structure.n >= 2**63:
        entry_bytes += 64 + structure.n.bit_length() / 4
    what = f"the intersection numbers of rank {rank:,}"
    require_memory(what, entry_bytes * rank**3, MEMORY_LIMIT)


def intersection_numbers(structure: Structure) -> Ints:
    """Return p with A_i A_j = sum of p[i, j, k] A_k."""
    require_cube(structure)
    rank = structure.rank
    numbers = np.zeros((rank, rank, rank), dtype=np.int64)
    for k in range(rank):
        np.add.at(numbers[:, :, k], _paths(structure, k), 1)
    return numbers


def is_commutative(structure: Structure) -> bool:
    """Decide whether p[i, j, k] = p[j, i, k] throughout, without storing p."""
    if len(structure.identities) > 1:
        return False
    rank = structure.rank
    return structure.is_symmetric or all(
        np.array_equal(np.sort(i * rank + j), np.sort(j * rank + i))
        for i, j in (_paths(structure, k) for k in range(rank))
    )
