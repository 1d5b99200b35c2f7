"""Bounds from a three-part cut: by eigenvalues, or by a branching tree with multipliers.

A *table* gives each vertex a mask, whose bit a says that the vertex may be in part a.
"""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from cohalg.certify.definite import UNIT, exceeds, is_definite
from cohalg.certify.document import (
    Bools,
    Floats,
    Ints,
    Record,
    indices,
    integer,
    items,
    record,
    require,
)
from cohalg.certify.graphs import automorphisms, orbits, pair_orbits
from cohalg.certify.rules import cut_by_eigenvalues, cut_sizes, upper_root
from cohalg.errors import InputError
from cohalg.limits import MEMORY_LIMIT, require_memory
from cohalg.progress import Listener, Progress

_BITS = np.array([1, 2, 4])
_LARGEST = 1e30  # keeps every product far from overflow


def check_eigenvalue(proof: Record, adjacent: Bools, lower: int, progress: Listener) -> None:
    """Prove by eigenvalues that the cut is above what an ordering could tolerate."""
    sizes, tolerated = cut_sizes(proof, len(adjacent), lower)
    require_cut_by_eigenvalues(adjacent, sizes[0], sizes[1], Fraction(tolerated), lower)


def require_cut_by_eigenvalues(
    adjacent: Bools, first: int, second: int, tolerated: Fraction, lower: float
) -> None:
    """Prove limits on the Laplacian's eigenvalues that put the cut above ``tolerated``."""
    n = len(adjacent)

    def spare(low: Fraction, high: Fraction) -> Fraction:
        return cut_by_eigenvalues(n, first, second, low, high) - tolerated

    laplacian = np.diag(adjacent.sum(axis=1, dtype=np.float64)) - adjacent
    low, high = map(Fraction, np.linalg.eigvalsh(laplacian)[[1, -1]].tolist())
    weak = f"the eigenvalue bound does not prove the lower bound {lower}"
    require(spare(low, high) > 0, weak)
    # Half of what is to spare goes into widening the limits.
    step = min(spare(low, high) * n / (2 * upper_root(n, first, second)), Fraction(1))
    least, most = float(low - step), float(high + step)
    require(least <= most and spare(Fraction(least), Fraction(most)) > 0, weak)
    # Adding an integer to every entry lifts only the eigenvalue of the constant vector.
    for sign, limit, lift in ((1, least, math.ceil(high / n) + 1), (-1, most, 0)):
        matrix = sign * laplacian + lift
        matrix[np.diag_indices(n)] -= sign * limit
        error = UNIT * float(np.abs(matrix.diagonal()).max())
        require(is_definite(matrix, float(step) / 2, error), weak)


def check_cut(proof: Record, adjacent: Bools, lower: int, progress: Listener) -> None:
    """Walk the tree, and close every case."""
    n = len(adjacent)
    parts, tolerated = cut_sizes(proof, n, lower)
    sizes = np.array(parts)
    threshold = integer(proof.get("threshold"), "the threshold", 0, n * n)
    require(threshold >= tolerated, f"the cut's threshold does not prove the lower bound {lower}")
    nodes = items(proof.get("nodes"), "the nodes")
    cases: list[Ints | None] = [np.full(n, 7)]
    for index, node in enumerate(nodes):
        progress(Progress("checking the cases", index, len(nodes)))
        require(cases, "the tree has nodes after its last case")
        require_memory("the tree's open cases", 8 * n * len(cases), MEMORY_LIMIT)
        table = _propagate(cases.pop(), adjacent, sizes, threshold)
        try:
            cases += _children(record(node, "a node"), table, adjacent, sizes, threshold)[::-1]
        except InputError as error:
            raise InputError(f"node {index}: {error}") from None
    require(not cases, "a branch is missing: the tree ends with a case still open")


def _children(
    node: Record, table: Ints | None, adjacent: Bools, sizes: Ints, threshold: int
) -> list[Ints | None]:
    """The cases that remain of a node's own. None stands for a case that is already refuted."""
    if table is None:
        return [None, None] if "vertex" in node else []
    require(node, "propagation does not refute this case, and it has no proof")
    n, generators = len(table), automorphisms(node.get("generators"), adjacent)
    if "vertex" not in node:
        allowed = indices(node.get("allowed"), "the allowed parts", 8, n)
        require(not (table & ~allowed).any(), "the leaf does not cover its branch's case")
        table = allowed
    require(all((table[g] == table).all() for g in generators), "a generator changes the case")
    if "vertex" not in node:
        _check_leaf(node.get("multipliers"), generators, table, adjacent, sizes, threshold)
        return []
    vertex = integer(node["vertex"], "the vertex", 0, n - 1)
    bit = 1 << integer(node.get("part"), "the part", 0, 2)
    labels, inside, outside = orbits(generators, n), table.copy(), table.copy()
    inside[vertex] &= bit
    outside[labels == labels[vertex]] &= ~bit
    return [inside, outside]


def _hall(table: Ints, sizes: Ints) -> Ints | None:
    """If the vertices confined to some parts fill them, bar the others. None if they overflow."""
    while True:
        before = table
        for parts in range(8):
            confined = (table & ~parts) == 0
            room = sizes[(parts & _BITS) > 0].sum() - confined.sum()
            if room < 0:
                return None
            if room == 0:
                table = np.where(confined, table, table & ~parts)
        if (table == before).all():
            return table


def _opposed(table: Ints, adjacent: Bools) -> tuple[Ints, int]:
    """The cut edges that vertex v in part a has to settled vertices, and those among them."""
    opposed = np.array([adjacent[table == opposite].sum(axis=0) for opposite in (2, 1)])
    return np.vstack([opposed, np.zeros_like(table)]), int(opposed[0, table == 1].sum())


def _propagate(table: Ints | None, adjacent: Bools, sizes: Ints, threshold: int) -> Ints | None:
    """Bar what no partition with a cut of at most ``threshold`` does. None if there is none."""
    while table is not None and (table := _hall(table, sizes)) is not None:
        opposed, cut = _opposed(table, adjacent)
        if cut > threshold:
            break
        barred = np.where(np.isin(table, _BITS), 0, table & (_BITS @ (cut + opposed > threshold)))
        if not barred.any():
            return table
        table = table & ~barred
    return None


def _check_leaf(
    entries: Any, generators: list[Ints], allowed: Ints, adjacent: Bools, sizes: Ints, limit: int
) -> None:
    """Prove that every partition within ``allowed`` has a cut above ``limit``."""
    if (table := _hall(allowed, sizes)) is None:
        return
    opposed, cut = _opposed(table, adjacent)
    free, room = ~np.isin(table, _BITS), sizes - (table == _BITS[:, None]).sum(axis=1)
    weak = "the leaf's multipliers do not prove its cut above the threshold"
    if not free.any():
        require(cut > limit, weak)
        return
    part, vertex = np.nonzero(free & ((table & _BITS[:, None]) > 0))
    require_memory("the leaf", 64 * len(part) ** 2 + 100 * len(table) ** 2, MEMORY_LIMIT)
    multipliers = _multipliers(entries, pair_orbits(generators, len(table)), part, vertex)
    same_vertex, same_part = vertex[:, None] == vertex, part[:, None] == part
    exclusive = (same_vertex & ~same_part) | (same_part & ~same_vertex & (room[part] == 1))
    require(((multipliers >= 0) | exclusive).all(), "a multiplier is negative")

    costs = (adjacent[vertex][:, vertex] & (part[:, None] + part == 1)) / 2
    np.fill_diagonal(costs, opposed[part, vertex])
    require(exceeds(costs - multipliers, vertex, part, room, limit - cut), weak)


def _multipliers(entries: Any, labels: Ints, part: Ints, vertex: Ints) -> Floats:
    """Spread the entries over their orbits, as a symmetric matrix on the open pairs."""
    rows = [items(entry, "a multiplier", 5) for entry in items(entries, "the multipliers")]
    a, b, i, j = (
        indices([row[place] for row in rows], "a multiplier's place", bound)
        for place, bound in enumerate((3, 3, len(labels), len(labels)))
    )
    values = [row[4] for row in rows]
    finite = all(type(value) in (int, float) and abs(value) <= _LARGEST for value in values)
    require(finite, f"a multiplier is not a finite number of size at most {_LARGEST:g}")
    spread, twice = np.zeros((3, 3, labels.max() + 1)), np.array(values * 2, dtype=np.float64)
    places = np.hstack([[a, b, labels[i, j]], [b, a, labels[j, i]]])
    spread[tuple(places)] = twice
    require((spread[tuple(places)] == twice).all(), "two multipliers differ on one orbit")
    return spread[part[:, None], part, labels[vertex][:, vertex]]
