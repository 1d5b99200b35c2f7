"""All the moments that satisfy the relaxation's equations, from as few unknowns as possible.

Only an interior-point method's speed rests on this. No bound does.
"""

import itertools

import numpy as np
from scipy import sparse

from cohalg._arrays import Floats, Sparse
from cohalg.reduce.affine import solutions
from cohalg.reduce.assignments.three_point.moments import Moments, Side

_ZERO = 1e-9  # the one-slot equations have small whole coefficients
_RELUCTANCE = 2.0**-8
_DEPENDENT = 1e-14


def free_moments(moments: Moments, n: float) -> tuple[Floats, Sparse]:
    """Return one solution, which is the uniform one if that is allowed, and the directions."""
    slots, items, count = moments.slots, moments.items, len(moments.degrees)
    node = np.flatnonzero(moments.labels.ravel() >= 0)
    shape = moments.labels.size, count
    values = sparse.csr_array((np.ones(len(node)), (node, moments.labels.flat[node])), shape)

    # Item j takes one slot: y(u, i, j) summed over c is y(u, i).
    one_slot = sparse.kron(_sums(slots), sparse.eye_array(items.rank))
    one_slot -= sparse.kron(_picks(slots), _picks(items)[items.source])
    spread, unknowns = _null_space(sparse.csr_array(one_slot @ values), moments.degrees.tolist())

    # Slot c is filled: y(u, i, j) summed over j is y(u, i) times its capacity.
    filled = sparse.kron(sparse.eye_array(slots.rank), _sums(items))
    capacities = sparse.diags_array(moments.capacities[slots.target])
    filled -= sparse.kron(capacities @ _picks(slots)[slots.source], _picks(items))
    # The probabilities of the first item's slots sum to 1.
    orbit_sizes = slots.triples.algebra.sizes[slots.triples.algebra.identities]
    own = _picks(slots)[np.flatnonzero(slots.is_own)]
    first_item = _picks(items)[np.flatnonzero(items.is_own)[:1]]
    total = sparse.kron(sparse.csr_array(orbit_sizes[None] @ own), first_item)

    rows = sparse.csr_array(sparse.vstack([filled / n, total]) @ values @ spread)
    sides = np.append(np.zeros(rows.shape[0] - 1), 1.0)
    needed = np.flatnonzero(abs(rows).sum(axis=1) > 0)
    # Many moments depend on a pair's, so solving for one of those would fill their rows.
    scale = sparse.diags_array(np.where(moments.degrees[unknowns] == 3, 1.0, _RELUCTANCE))
    start, directions, free = solutions((rows[needed] @ scale).toarray(), sides[needed], _DEPENDENT)
    guess = moments.uniform(n)[unknowns] / scale.diagonal()
    spread = spread @ scale
    return spread @ (start + directions @ guess[free]), sparse.csr_array(spread @ directions)


def _sums(side: Side) -> Sparse:
    """For each fibre of i, add up over all j."""
    return sparse.csr_array((side.valencies, (side.source, np.arange(side.rank))))


def _picks(side: Side) -> Sparse:
    """For each fibre of i, take j = i."""
    return sparse.eye_array(side.rank, format="csr")[side.identities]


def _null_space(matrix: Sparse, degrees: list[int]) -> tuple[Sparse, list[int]]:
    """A sparse basis, and the free columns. High degrees go first, which keeps the fill local."""
    solved: dict[int, dict[int, float]] = {}
    order = [degree * len(degrees) + column for column, degree in enumerate(degrees)]
    matrix.sort_indices()
    entries = list(zip(matrix.indices.tolist(), matrix.data.tolist(), strict=True))
    rows = dict.fromkeys(tuple(entries[i:j]) for i, j in itertools.pairwise(matrix.indptr.tolist()))
    for row in map(dict, sorted(rows, key=lambda row: max([-1, *(order[j] for j, _ in row)]))):
        while row:
            weight = row.pop(pivot := max(row, key=order.__getitem__))
            if abs(weight) > _ZERO and pivot in solved:
                _add(row, weight, solved[pivot])
            elif abs(weight) > _ZERO:
                solved[pivot] = {column: -value / weight for column, value in row.items()}
                break

    basis: dict[int, dict[int, float]] = {}
    free: list[int] = []
    for column in sorted(range(len(degrees)), key=order.__getitem__):
        basis[column] = {} if column in solved else {len(free): 1.0}
        free += [] if column in solved else [column]
        for earlier, weight in solved.get(column, {}).items():
            _add(basis[column], weight, basis[earlier])
    triples = [(i, j, x) for i, row in basis.items() for j, x in row.items() if abs(x) > _ZERO]
    i, j, x = zip(*triples, strict=True)
    return sparse.csr_array((x, (i, j)), (len(degrees), len(free))), free


def _add(row: dict[int, float], weight: float, other: dict[int, float]) -> None:
    for column, value in other.items():
        row[column] = row.get(column, 0.0) + weight * value
