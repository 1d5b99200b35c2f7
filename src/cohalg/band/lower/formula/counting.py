"""Counting a level's vertices in unary, along a tree that follows the reflections.

A solver's own cardinality constraint learns only about single vertices. With a variable for "at
least i vertices of this line, plane, ..." it can learn what a dynamic program would tabulate.
"""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from cohalg._arrays import Ints
from cohalg.band.lower.formula.clauses import Clauses, Formula


def in_counting_order(n: int, reflections: list[Ints]) -> list[Ints]:
    """Order the reflections so that the orbits of the first few of them stay small."""

    def joined(part: Ints, pairs: Ints) -> Ints:
        joins = sparse.coo_array((np.ones(len(pairs)), tuple(part[pairs].T)), (n, n))
        labels: Ints = csgraph.connected_components(joins)[1][part]
        return labels

    part, waiting, ordered = np.arange(n), list(reflections), []
    while waiting:
        options = [joined(part, pairs) for pairs in waiting]
        best = int(np.argmin([np.bincount(labels).max() for labels in options]))
        part = options[best]
        ordered.append(waiting.pop(best))
    return ordered


def at_least(formula: Formula, literals: Ints, least: int) -> Clauses:
    """Return clauses for: ``least`` or more of a level's literals, of one sign, are true."""
    clauses: Clauses = []
    below, part = formula.pattern.poset.below, np.arange(formula.n)
    counters = [[literal] for literal in literals.tolist()]

    def join(one: int, other: int) -> None:
        part[part == other] = one
        members = np.flatnonzero(part == one)
        related = below[np.ix_(members, members)]
        if 2 * related.sum() == len(members) * (len(members) - 1):  # a chain counts itself
            rank = related.sum(axis=0) * np.sign(literals[0])
            counters[one] = literals[members[rank.argsort()]].tolist()
        else:
            total = [next(formula.fresh) for _ in range(min(len(members), least))]
            clauses.extend(_sum(counters[one], counters[other], total))
            counters[one] = total

    for pairs in formula.breaking.reflections:
        for u, v in pairs.tolist():
            if part[u] != part[v]:
                join(part[u], part[v])
    while len(parts := np.unique(part)) > 1:
        for one, other in zip(parts[::2], parts[1::2], strict=False):
            join(one, other)
    return [*clauses, [counters[part[0]][least - 1]]]


def _sum(a: list[int], b: list[int], total: list[int]) -> Clauses:
    """Entry i of each counter says that it is above i."""
    clauses = [[total[i], -total[i + 1]] for i in range(len(total) - 1)]
    for i in range(len(a) + 1):
        for j in range(min(len(b), len(total) - i) + 1):
            if i + j < len(total):
                clauses.append([-total[i + j], *a[i : i + 1], *b[j : j + 1]])
            if i + j:
                reached = (a[i - 1 : i] if i else []) + (b[j - 1 : j] if j else [])
                clauses.append([total[i + j - 1], *(-literal for literal in reached)])
    return clauses
