"""Cardinality constraints as clauses: a tree of unary counters, known as a totalizer."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cohalg.certify.clauses import Clauses, Formula
from cohalg.certify.document import Ints


@dataclass(eq=False)
class _Counter:
    """``above[i]`` is true just if more than i of the ``vertices`` have a true literal."""

    vertices: list[int]
    above: list[int]


def at_least(formula: Formula, literals: Ints, least: int) -> Clauses:
    """Clauses for: ``least`` or more of a level's variables, or of their negations, are true.

    Counters are added up along the reflections' pairs, in their order, and then two by two.
    """
    clauses: Clauses = []
    before = formula.order.before if literals[0] > 0 else formula.order.before.T

    def add(one: _Counter, other: _Counter) -> _Counter:
        vertices = one.vertices + other.vertices
        earlier = before[np.ix_(vertices, vertices)].sum(axis=0)
        if sorted(earlier) == [*range(len(vertices))]:  # the literals of a chain are sorted
            return _Counter(vertices, literals[vertices][earlier.argsort()].tolist())
        above = [next(formula.fresh) for _ in vertices[:least]]
        clauses.extend(_sum(one.above, other.above, above))
        return _Counter(vertices, above)

    holder = {v: _Counter([v], [literal]) for v, literal in enumerate(literals.tolist())}
    for u, v in formula.order.steps.tolist():
        if holder[u] is not holder[v]:
            both = add(holder[u], holder[v])
            holder |= dict.fromkeys(both.vertices, both)
    queue = list(dict.fromkeys(holder.values()))
    while len(queue) > 1:
        sums = [add(one, other) for one, other in zip(queue[::2], queue[1::2], strict=False)]
        queue = sums + queue[2 * len(sums) :]
    return [*clauses, [queue[0].above[least - 1]]]


def _sum(a: list[int], b: list[int], total: list[int]) -> Iterator[list[int]]:
    """Counters stop at the number that is asked for, and no clause reads one past its end."""
    for i in range(len(a) + 1):
        for j in range(min(len(b), len(total) - i) + 1):
            if i + j < len(total):  # at most i and at most j make at most i + j
                yield [*a[i : i + 1], *b[j : j + 1], -total[i + j]]
            if i + j:  # at least i and at least j make at least i + j
                yield [-c[m - 1] for c, m in ((a, i), (b, j)) if m] + [total[i + j - 1]]
    for i in range(1, len(total)):
        yield [-total[i], total[i - 1]]
