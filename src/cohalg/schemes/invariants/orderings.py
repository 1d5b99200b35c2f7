"""The P-polynomial and Q-polynomial orderings of a symmetric association scheme.

Up to positive factors, p[i, j, k] is the sum of m[l] P[l, i] P[l, j] P[l, k] over the eigenspaces,
and q[i, j, k] that of P[i, l] P[j, l] P[k, l] / valency[l]^2 over the relations. An ordering is
polynomial when multiplying by its member 1 leads from each member to the next, and no further.
"""

import math
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cohalg.schemes.invariants.characters import Characters

_ZERO = 1e-9  # an inexact entry of a matrix of norm 1 that is this small counts as zero

Ordering = tuple[int, ...]


def p_polynomial_orderings(characters: Characters, identity: int) -> list[Ordering]:
    """List the orders of the relations in which they are the distances of a graph."""
    if not characters.exact:
        return _orderings(_orthogonal(characters), identity, None)
    weights = characters.multiplicities.astype(object)
    return _orderings(characters.eigenmatrix.astype(object), identity, weights)


def q_polynomial_orderings(characters: Characters) -> list[Ordering]:
    """List the orders of the eigenspaces in which E_j is a polynomial of degree j in E_1."""
    if not characters.exact:
        return _orderings(_orthogonal(characters).T, 0, None)
    valencies = characters.valencies.astype(object)
    weights = (math.lcm(*valencies) // valencies) ** 2
    return _orderings(characters.eigenmatrix.T.astype(object), 0, weights)


def intersection_array(characters: Characters, order: Ordering) -> tuple[Ordering, Ordering]:
    """Return b and c for a P-polynomial ordering of the relations."""
    table = characters.eigenmatrix.astype(object)[:, order]
    m, k = characters.multiplicities.astype(object), characters.valencies.astype(object)[[*order]]
    # The edges between the distances i and i + 1 from a point number k[i] b[i] = k[i+1] c[i+1].
    sums = (m * table[:, min(1, len(order) - 1)]) @ (table[:, :-1] * table[:, 1:])
    edges = [Fraction(total) / m.sum() for total in sums]
    b, c = (
        tuple(round(e / size) for e, size in zip(edges, side, strict=True))
        for side in (k[:-1], k[1:])
    )
    return b, c


def _orthogonal(characters: Characters) -> NDArray[Any]:
    m, k = (np.array(c, dtype=float) for c in (characters.multiplicities, characters.valencies))
    return np.asarray(characters.eigenmatrix * np.sqrt(m[:, None] / m.sum() / k))


def _orderings(table: NDArray[Any], start: int, weights: NDArray[Any] | None) -> list[Ordering]:
    """Try each column as member 1. Without ``weights`` the table is an orthogonal matrix."""
    rank, found = len(table), []
    for first in range(rank):
        factor = table[:, first] / table[:, start] if weights is None else table[:, first] * weights
        if weights is None:
            factor /= np.abs(factor).max()
        elif not _separates(table[:, first], table[:, start]):
            continue
        order, left = [start], [k for k in range(rank) if k != start]
        while left:
            product = factor * table[:, order[-1]]
            sums = ((k, product @ table[:, k]) for k in left)
            reached = (k for k, total in sums if abs(total) > (_ZERO if weights is None else 0))
            step, second = next(reached, None), next(reached, None)
            if step is None or second is not None:
                break
            order.append(step)
            left.remove(step)
        else:
            found.append(tuple(order))
    return found


def _separates(column: NDArray[Any], unit: NDArray[Any]) -> bool:
    """Whether the ratios are distinct, as the values of a generator of the algebra are."""
    divisors = np.gcd(column, unit)
    return len(set(zip(column // divisors, unit // divisors, strict=True))) == len(column)
