"""A bound from cliques of one side, each of which costs at least its least on the other side.

With a slot's places counted one by one, an assignment maps the n *guests* of one side to the n
*hosts* of the other. A clique's cost is the sum of the entries between the hosts of its guests.
"""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from cohalg.certify.assignments.leaves import WEAK
from cohalg.certify.assignments.problem import Problem
from cohalg.certify.definite import UNDERFLOW, UNIT
from cohalg.certify.document import (
    Floats,
    Record,
    distinct,
    indices,
    integer,
    items,
    numbers,
    record,
    require,
)

_INSIDE = np.array([[1.0, 0.0], [0.0, 0.0]])


def check_cliques(
    leaf: Record,
    problem: Problem,
    limit: Fraction,
    check_tree: Callable[[Record, Problem, Fraction], None],
) -> None:
    """Take the weighted cliques off the guests' matrix, and put what remains at its least."""
    slot = np.repeat(np.arange(len(problem.slots)), problem.capacities)
    n, side = len(slot), leaf.get("side")
    require(side in ("items", "slots"), "the cliques are of no known side")
    require(n > 2, "a proof by cliques needs three items")
    others = ~np.eye(n, dtype=bool)
    matrices = problem.apart, problem.slots[slot][:, slot] * others
    guests, hosts = matrices if side == "items" else matrices[::-1]

    least = {}
    for entry in items(leaf.get("sizes"), "the cliques' sizes"):
        stated = record(entry, "a size of clique")
        m = integer(stated.get("size"), "a clique's size", 2, n - 1)
        least[m] = float(numbers([[stated.get("lower")]], "a clique's least cost", 1)[0, 0])
        inside = Problem(hosts, _INSIDE, np.zeros(2), np.zeros((n, 2)), np.array([m, n - m]))
        check_tree(record(stated.get("proof"), "a clique's proof"), inside, Fraction(least[m]))

    cliques = items(leaf.get("cliques"), "the cliques")
    weights = numbers([leaf.get("weights")], "the cliques' weights", 1, len(cliques))[0]
    require((weights >= 0).all(), "a clique's weight is negative")
    taken: Floats = np.zeros((n, n))
    paid = []
    for listed, weight in zip(cliques, weights.tolist(), strict=True):
        members = indices(listed, "a clique", n)
        require(distinct(members), "a clique repeats a member")
        require(len(members) in least, "a clique's size has no proof")
        taken[np.ix_(members, members)] += weight
        paid.append(weight * least[len(members)])

    rest, entries = (guests - taken)[others], hosts[others]
    between = np.minimum(rest * entries.min(), rest * entries.max())
    total = math.fsum([*paid, *between.tolist(), *problem.alone.min(axis=1).tolist()])
    size = (np.abs(guests) + taken).sum() * np.abs(entries).max() + np.abs(paid).sum()
    error = 2 * (len(cliques) + 8) * UNIT * (float(size) + problem.magnitude) + UNDERFLOW
    require(math.isfinite(error) and Fraction(total) - Fraction(error) > limit, WEAK)
