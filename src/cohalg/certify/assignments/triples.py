"""Three-point proofs on listed items.

Move an assignment by a random element of the generators' group. A *moment* is the probability
y(u in a, i in b, j in c). It lies in [0, 1], and the expected cost is linear in the moments.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from scipy.sparse import csgraph

from cohalg.certify.assignments.leaves import WEAK, above
from cohalg.certify.assignments.problem import Problem
from cohalg.certify.definite import UNDERFLOW, UNIT, exceeds
from cohalg.certify.document import (
    Bools,
    Floats,
    Ints,
    Record,
    distinct,
    integer,
    items,
    numbers,
    pairs,
    record,
    require,
)
from cohalg.certify.graphs import arcs, orbits, pair_orbits
from cohalg.limits import MEMORY_LIMIT, require_memory


@dataclass(frozen=True, eq=False)
class _View:
    """The item u of one orbit, with the orbits of pairs (i, j) under automorphisms that fix it."""

    item: int
    orbit_size: int
    labels: Ints
    #: One pair of each relation.
    pairs: Ints
    #: The forms, on the axes (relation, a, b, c).
    forms: Floats
    #: For each slot a, the usable table with u in a; all false if there is none.
    tables: Bools


def check_three_point(node: Record, problem: Problem, table: Bools, limit: Fraction) -> None:
    """Write the cost as the forms plus a rest. Bound the rest, and then each form."""
    n, k = table.shape
    require(n > 1, "a three-point proof needs two items")
    require_memory("the leaf", 64 * (n * k) ** 2 + 100 * n * n, MEMORY_LIMIT)
    generators = problem.item_generators(node.get("generators"), table)
    orbit = orbits(generators, n)
    entries = items(node.get("stabilizers"), "the stabilizers", int(orbit.max()) + 1)
    require_memory("the leaf", 8 * n * n * len(entries), MEMORY_LIMIT)
    views = [_view(record(entry, "a stabilizer"), problem, table, orbit) for entry in entries]
    require(distinct(orbit[[view.item for view in views]]), "two stabilizers are of one orbit")

    rest = _least_rest(problem, views, generators)
    needed = above((limit - rest) / n)  # each of the n items is in one slot
    for view in views:
        for a in np.flatnonzero(view.tables.any(axis=(1, 2))).tolist():
            slot, item = np.nonzero((view.tables[a] & (np.arange(n) != view.item)[:, None]).T)
            form = view.forms[view.labels[item][:, item], a, slot[:, None], slot]
            room = problem.capacities - (np.arange(k) == a)
            require(exceeds(form, item, slot, room, needed, view.labels.diagonal()), WEAK)


def _view(entry: Record, problem: Problem, table: Bools, orbit: Ints) -> _View:
    n, k = table.shape
    u = integer(entry.get("item"), "a stabilizer's item", 0, n - 1)
    fixing = problem.item_generators(entry.get("generators"), table)
    require(all(g[u] == u for g in fixing), "a stabilizer moves its item")
    listed, labels = pairs(entry.get("pairs"), "a stabilizer's pairs", n), pair_orbits(fixing, n)
    met = labels[listed[:, 0], listed[:, 1]]
    require(len(met) == labels.max() + 1 and distinct(met), "give one pair of each orbital")
    forms = numbers(entry.get("forms"), "the forms", len(met), k**3).reshape(-1, k, k, k)
    tables = np.zeros((k, n, k), dtype=bool)
    for a in range(k):
        fixed = table.copy()
        fixed[u] &= np.arange(k) == a
        if (usable := problem.usable(fixed)) is not None:
            tables[a] = usable
    size = int(np.count_nonzero(orbit == orbit[u]))
    return _View(u, size, np.argsort(met)[labels], listed, forms, tables)


def _least_rest(problem: Problem, views: list[_View], generators: list[Ints]) -> Fraction:
    """Bound from below the expectation of the cost minus the sum of x[u, a] x'S(u, a)x."""
    (n, k), starts = problem.linear.shape, np.cumsum([0] + [len(view.pairs) for view in views])
    require_memory("the moments", 300 * int(starts[-1]) * k**3, MEMORY_LIMIT)
    nodes = np.arange(starts[-1] * k**3).reshape(-1, k, k, k)
    owner, home = _transversal(views, generators, n)
    slot = np.arange(k)
    tails, heads, impossible, terms = [], [], [], []
    for view, start in zip(views, starts.tolist(), strict=False):
        u, (i, j) = view.item, view.pairs.T
        here, number = nodes[start : start + len(i)], start + view.labels

        # One event in other words: (u, j, i), (i, u, j), and (u, u, j) for (u, j, j).
        turned = np.zeros(len(i), dtype=np.int64)
        for index, other in enumerate(views):
            x, y = i[owner[i] == index], j[owner[i] == index]
            turned[owner[i] == index] = starts[index] + other.labels[home[x, u], home[x, y]]
        pair_nodes = nodes[number.diagonal()][:, :, slot, slot]  # on the axes (j, a, c)
        tails += [here, here, pair_nodes]
        heads += [nodes[number[j, i]].swapaxes(2, 3), nodes[turned].swapaxes(1, 2)]
        heads.append(nodes[number[u]][:, slot, slot])

        barred = ~view.tables.transpose(1, 0, 2)[i][..., None]
        split = (i == j)[:, None, None, None] & (slot[:, None] != slot)
        three = (i != j) & (i != u) & (j != u)
        full = np.eye(k, dtype=bool) & (problem.capacities - np.eye(k) == 1)[:, None]
        impossible.append(here[barred | split | (three[:, None, None, None] & full)])

        others = (i != u) & (j != u)
        counts = view.orbit_size * np.bincount(view.labels.ravel()) * others
        terms.append((here, -view.forms * counts[:, None, None, None]))
        terms.append(
            (pair_nodes, view.orbit_size * problem.apart[u, :, None, None] * problem.slots)
        )
        # The n - 1 other items share what u costs by itself, whichever slots they take.
        shared = np.delete(pair_nodes, u, axis=0)
        share = view.orbit_size * problem.alone[u, :, None] / (n - 1)
        terms.append((shared, np.broadcast_to(share, shared.shape)))

    links = arcs(_joined(tails), _joined(heads), nodes.size)
    count, moment = csgraph.connected_components(links, directed=False)
    places, values = moment[_joined([t[0] for t in terms])], _joined([t[1] for t in terms])
    sums, sizes = np.bincount(places, values, count), np.bincount(places, np.abs(values), count)
    sums -= 2 * (np.bincount(places, minlength=count) + 4) * UNIT * sizes
    sums[moment[_joined(impossible)]] = 0
    least = math.fsum(np.minimum(sums, 0))
    return Fraction(least) - Fraction(4 * UNIT * (problem.magnitude - least) + UNDERFLOW)


def _transversal(views: list[_View], generators: list[Ints], n: int) -> tuple[Ints, Ints]:
    """For each item: the view of its orbit, and a product of generators that takes it to u."""
    queue = [view.item for view in views]
    owner, home = np.full(n, -1), np.tile(np.arange(n), (n, 1))
    owner[queue] = np.arange(len(views))
    for point in queue:
        for g in generators:
            if owner[image := int(g[point])] < 0:
                owner[image], home[image, g] = owner[point], home[point]
                queue.append(image)
    return owner, home


def _joined(arrays: list[Any]) -> Any:
    return np.concatenate([array.ravel() for array in arrays])
