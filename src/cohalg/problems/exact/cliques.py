"""A bound from a packing of cliques, which is strong where one side is sparse or has many twins.

With a slot's places counted one by one, an assignment maps the *guests* of one side to the *hosts*
of the other. The hosts of m guests have entries between them that sum to at least some least cost,
which is a problem with two slots. So cliques that fit under the guests' matrix give a bound.
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import optimize, sparse

from cohalg._arrays import Bools, Floats
from cohalg.problems import local
from cohalg.problems.certificates.leaves import Record
from cohalg.problems.exact.cases import Finding
from cohalg.reduce.assignments.problem import Assignment

_MOST_CLIQUES = 10_000
_MOST_ITEMS = 300
_TABU_STEPS = 150
_ROUNDING = 1e-10  # of the terms' sizes; far more than the sums here and in the checker can err


@dataclass(frozen=True, eq=False)
class Packing:
    """Cliques of the items or of the slots' places, and their weights."""

    problem: Assignment
    side: str
    cliques: list[list[int]]
    weights: Floats

    @property
    def sizes(self) -> list[int]:
        """The cliques' sizes."""
        return sorted(set(map(len, self.cliques)))

    def inside(self, size: int) -> Assignment:
        """The problem whose optimum is the least cost of a clique."""
        return _inside(_guests_and_hosts(self.problem, self.side)[1], size)

    def above(self, least: dict[int, float]) -> float:
        """What every assignment costs more than, if each size of clique costs its ``least``."""
        guests, hosts = _guests_and_hosts(self.problem, self.side)
        others, rest = ~np.eye(len(guests), dtype=bool), guests.copy()
        for clique, weight in zip(self.cliques, self.weights, strict=True):
            rest[np.ix_(clique, clique)] -= weight
        paid = self.weights * [least[len(clique)] for clique in self.cliques]
        between = np.minimum(rest * hosts[others].min(), rest * hosts[others].max())[others]
        problem = self.problem
        alone = problem.linear + np.outer(problem.items.diagonal(), problem.slots.diagonal())
        size = (2 * np.abs(guests) + np.abs(rest)).sum() * np.abs(hosts).max() + np.abs(paid).sum()
        error = _ROUNDING * (size + problem.magnitude) + 2.0**-190
        return float(paid.sum() + between.sum() + alone.min(axis=1).sum() - error)

    def finding(self, least: dict[int, float], trees: dict[int, Record]) -> Finding:
        """The bound, given for each size a lower bound on the least cost, and its proof."""
        proof = {
            "kind": "cliques",
            "side": self.side,
            "cliques": self.cliques,
            "weights": self.weights.tolist(),
            "sizes": [{"size": m, "lower": least[m], "proof": trees[m]} for m in self.sizes],
        }
        return Finding(self.above(least), proof)


def promising_packing(
    problem: Assignment, seed: int, deadline: float
) -> tuple[Packing, float] | None:
    """The best packing, and its bound if the least costs are those that local search finds."""
    if len(problem.slots) < 3 or len(problem.items) > _MOST_ITEMS:
        return None
    rng = np.random.default_rng(seed)
    found = [_packing(problem, side, rng, deadline) for side in ("slots", "items")]
    return max(filter(None, found), key=lambda pair: pair[1], default=None)


def _packing(
    problem: Assignment, side: str, rng: np.random.Generator, deadline: float
) -> tuple[Packing, float] | None:
    guests, hosts = _guests_and_hosts(problem, side)
    n, room = len(guests), np.minimum(guests, guests.T)
    groups = _adjacent_twins(problem, side)
    first, last = ([group[end] for group in groups] for end in (0, -1))
    room = room[np.ix_(first, last)]
    listed = list(itertools.islice(_cliques(room > 0, [], list(range(len(groups)))), _MOST_CLIQUES))
    members = [[point for index in clique for point in groups[index]] for clique in listed]
    kept = [index for index, points in enumerate(members) if 2 < len(points) < n]
    if len(listed) == _MOST_CLIQUES or not kept:
        return None
    least = {m: _cheapest(hosts, m, rng, deadline) for m in sorted({len(members[i]) for i in kept})}

    # A clique gains what it costs beyond its pairs at their least, and loads each of its pairs.
    floor = hosts[~np.eye(n, dtype=bool)].min()
    gains = np.array([least[m := len(members[i])] - floor * m * (m - 1) for i in kept])
    loads = [
        (a * len(groups) + b, column)
        for column, index in enumerate(kept)
        for a, b in itertools.combinations_with_replacement(listed[index], 2)
        if a != b or len(groups[a]) > 1
    ]
    matrix = sparse.csr_array((np.ones(len(loads)), np.transpose(loads)), (room.size, len(kept)))
    if gains.max() <= 0:
        return None
    solved = optimize.linprog(-gains / gains.max(), matrix, room.clip(0).ravel() / room.max())
    if not solved.success or not len(used := np.flatnonzero(solved.x > 1e-9)):
        return None
    packing = Packing(problem, side, [members[kept[i]] for i in used], solved.x[used] * room.max())
    return packing, packing.above(least)


def _guests_and_hosts(problem: Assignment, side: str) -> tuple[Floats, Floats]:
    slot = np.repeat(np.arange(len(problem.slots)), problem.capacities)
    others = ~np.eye(len(slot), dtype=bool)
    items, places = problem.items * others, problem.slots[np.ix_(slot, slot)] * others
    return (items, places) if side == "items" else (places, items)


def _adjacent_twins(problem: Assignment, side: str) -> list[list[int]]:
    """The guests, in groups that a clique takes whole: the places of a slot that is a clique."""
    if side == "items":
        return [[item] for item in range(len(problem.items))]
    groups: list[list[int]] = []
    for slot, end in enumerate(problem.capacities.cumsum().tolist()):
        places = list(range(end - problem.capacities[slot], end))
        groups += [places] if problem.slots[slot, slot] > 0 else [[place] for place in places]
    return groups


def _cliques(adjacent: Bools, chosen: list[int], candidates: list[int]) -> Iterator[list[int]]:
    for place, point in enumerate(candidates):
        yield (larger := [*chosen, point])
        later = [other for other in candidates[place + 1 :] if adjacent[point, other]]
        yield from _cliques(adjacent, larger, later)


def _inside(hosts: Floats, size: int) -> Assignment:
    return Assignment(hosts, [[1, 0], [0, 0]], [size, len(hosts) - size])


def _cheapest(hosts: Floats, size: int, rng: np.random.Generator, deadline: float) -> float:
    """What local search finds from the hosts nearest to one, and from random ones."""
    problem, best = _inside(hosts, size), math.inf
    for order in (np.argsort(hosts[rng.integers(len(hosts))]), rng.permutation(len(hosts))):
        start = (np.argsort(order) >= size).astype(np.int64)
        best = min(
            best, problem.cost(local.tabu_search(problem, start, rng, deadline, _TABU_STEPS))
        )
    return best
