"""Limits on the trace of a feasible matrix, proved from the constraints."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from cohalg._arrays import EPSILON, Bools, Floats
from cohalg.reduce.basis import SymmetricBasis
from cohalg.reduce.conic import Rows, row_norms


@dataclass(frozen=True, eq=False)
class Polyhedron:
    """The y with ``rows.matrix y >= rows.sides``, with equality where ``equal``, and some signs.

    ``error`` bounds the norm of each row's rounding error, relative to the row's norm.
    """

    rows: Rows
    equal: Bools
    nonnegative: Bools
    zero: Bools
    error: float

    def part(self, chosen: Bools) -> Rows:
        """The chosen rows."""
        return Rows(self.rows.matrix[np.flatnonzero(chosen)], self.rows.sides[chosen])


def eigenvalue_range(basis: SymmetricBasis, point: Floats) -> tuple[float, float, float]:
    """The least and the largest eigenvalue of a matrix, and a bound on their error."""
    entries = basis.to_blocks @ point
    values = np.concatenate(
        [(np.linalg.eigvalsh(entries[places]) / roots).ravel() for places, roots in basis.stacks]
    )
    relative = basis.error + max(places.shape[1] for places, _ in basis.stacks) * EPSILON
    return float(values.min()), float(values.max()), 8 * relative * float(np.linalg.norm(point))


def trace_range(basis: SymmetricBasis, identity: Floats, region: Polyhedron) -> tuple[float, float]:
    """Bound the trace of a semidefinite Y in ``region``. An empty range proves there is none.

    A search proposes weights for the rows, and the proof holds for whatever it proposes.
    """
    least = 0.0
    if (weights := _weights_for(identity, region)) is not None:
        largest, floor = _consequence(basis, region, *weights)
        least = max(floor / largest, 0.0) if largest > 0 else 0.0
    weights = _weights_for(-identity, region) or _semidefinite_rows(basis, identity, region)
    largest, floor = _consequence(basis, region, *weights)
    return least, floor / largest if largest < 0 else math.inf


def _consequence(
    basis: SymmetricBasis, region: Polyhedron, weights: Floats, entries: Floats
) -> tuple[float, float]:
    """Add up the constraints, to prove ``largest * tr Y >= floor``; return those two numbers."""
    rows = region.rows
    weights = np.where(region.equal, weights, np.maximum(weights, 0))
    entries = np.where(region.zero, entries, np.maximum(entries, 0) * region.nonnegative)
    rounding = 8 * (len(rows) + 1) * EPSILON
    _, largest, noise = eigenvalue_range(basis, weights @ rows.matrix + entries)
    size = np.abs(weights) @ row_norms(rows.matrix) + np.linalg.norm(entries)
    floor = weights @ rows.sides - rounding * (np.abs(weights) @ np.abs(rows.sides))
    return float(largest + noise + (region.error + rounding) * size), float(floor)


def _weights_for(target: Floats, region: Polyhedron) -> tuple[Floats, Floats] | None:
    """Find the weights of rows and signs that sum to ``target``, with the largest right side."""
    from scipy.optimize import linprog

    if not len(region.rows):
        return None
    norms = row_norms(region.rows.matrix)
    columns = sparse.csr_array(region.rows.matrix.T @ sparse.diags_array(1 / norms))
    sides = region.rows.sides / norms
    sides = sides / (np.abs(sides).max() or 1.0)
    signed = np.flatnonzero(region.nonnegative)
    free = np.flatnonzero(~region.nonnegative & ~region.zero)
    found = linprog(
        -sides,
        A_ub=columns[signed],
        b_ub=target[signed],
        A_eq=columns[free],
        b_eq=target[free],
        bounds=np.column_stack([np.where(region.equal, -np.inf, 0), np.full(len(norms), np.inf)]),
    )
    return (found.x / norms, target - columns @ found.x) if found.success else None


def _semidefinite_rows(
    basis: SymmetricBasis, identity: Floats, region: Polyhedron
) -> tuple[Floats, Floats]:
    """Weights that add up the rows that limit a semidefinite matrix's product with Y."""
    matrix = region.rows.matrix
    weights = -np.sign(matrix @ identity) / row_norms(matrix)
    weights[~region.equal & (weights < 0)] = 0
    on_diagonal = matrix[:, np.flatnonzero(identity)]
    weights[((on_diagonal > 0).sum(axis=1) > 0) & ((on_diagonal < 0).sum(axis=1) > 0)] = 0
    if ((weights != 0) @ abs(on_diagonal) == 0).any():  # no sum of these rows is definite
        weights[:] = 0
    for index in np.flatnonzero(weights):
        _, largest, noise = eigenvalue_range(basis, weights[index] * matrix[[index]].toarray()[0])
        weights[index] *= largest <= noise
    return weights, np.zeros(len(identity))
