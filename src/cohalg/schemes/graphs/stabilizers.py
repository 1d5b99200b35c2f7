"""A graph's orbitals, each with the algebra that is left once one of its pairs is fixed."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from cohalg._display import Displayed
from cohalg.errors import LimitError
from cohalg.groups.permutation import PermutationGroup
from cohalg.limits import MAX_ALGEBRA_POINTS, require_graph_size, require_rank
from cohalg.progress import Listener, Progress, as_listener
from cohalg.schemes.blocks.decomposition import Block, block_order
from cohalg.schemes.graphs.convert import GraphLike, as_graph
from cohalg.schemes.graphs.graph import Graph
from cohalg.schemes.orbitals import orbitals

# One orbital costs about (n + _OVERHEAD)^3 operations. _MAX_WORK is about an hour of them.
_OVERHEAD = 100
_MAX_WORK = 5 * 10**12
# By rows, an orbital costs n paths for each relation of its stabilizer. With r orbitals, those
# relations number about r^4, the orbits on quadruples through one pair.
_MAX_PATHS = 10**11

Kind = Literal["vertex", "edge", "nonedge"]


@dataclass(frozen=True, repr=False)
class Orbital(Displayed):
    """An orbit of a graph's automorphism group on ordered pairs of vertices.

    Attributes
    ----------
    pair
        Its first pair.
    size
        The number of ordered pairs in it.
    kind
        Whether its pairs are one vertex twice, edges or non-edges.
    stabilizer_order
        The order of the subgroup that fixes both vertices of ``pair``.
    rank, free_rank
        The number of that subgroup's orbitals: on all vertices, and on those outside ``pair``.
    blocks
        The simple components of its algebra on the vertices outside ``pair``.
    """

    pair: tuple[int, int]
    size: int
    kind: Kind
    stabilizer_order: int
    rank: int
    free_rank: int
    blocks: tuple[Block, ...]

    def _headline(self) -> tuple[str, ...]:
        return ("pair", "kind", "size", "rank")

    def _details(self) -> tuple[str, ...]:
        return ("free_rank",)


def graph_orbitals(
    graph: GraphLike, *, seed: int = 0, progress: Listener | None = None
) -> list[Orbital]:
    """Describe each orbital of ``graph``: the vertex orbitals first, then by first pair.

    Raises `LimitError` if there are too many to describe in about an hour.

    Parameters
    ----------
    graph
        A `Graph`, or anything that `as_graph` takes.
    seed
        Seeds the decompositions. The result does not depend on it.
    progress
        A function, called with a `Progress` before each orbital.

    Examples
    --------
    >>> import cohalg
    >>> [(o.kind, o.size, o.rank) for o in graph_orbitals(cohalg.kneser(5, 2))]
    [('vertex', 10, 15), ('nonedge', 60, 58), ('edge', 30, 34)]
    """
    graph = as_graph(graph)
    report = as_listener(progress)
    report(Progress("finding the orbitals"))
    require_graph_size(graph.name, graph.n)
    if known := graph.parametric_orbitals([]):  # a refusal then waits for no generators
        _require_feasible(graph, known[0].rank)
    group = graph.group
    _require_feasible(graph, group.least_rank())
    _require_feasible(graph, graph.n**2 // group.order)
    configuration = orbitals(group)
    _require_feasible(graph, configuration.rank)
    # A subgroup's rank is at least n^2 over its order, and the largest orbital has the least one.
    least = graph.n**2 * int(configuration.sizes.max()) // group.order
    if graph.n > MAX_ALGEBRA_POINTS:
        require_rank(f"the stabilizer of a pair in {graph.name}", least)
    pairs = configuration.representatives
    adjacent = graph.are_edges(pairs)
    found: list[Orbital] = []
    for index, (x, y) in enumerate(pairs.tolist()):
        report(Progress("decomposing the stabilizers' algebras", index, configuration.rank))
        transpose = configuration.transposes[index]
        if transpose < index:  # the two stabilizers are conjugate
            found.append(replace(found[transpose], pair=(x, y)))
        else:
            kind: Kind = "vertex" if x == y else "edge" if adjacent[index] else "nonedge"
            found.append(_describe(group, (x, y), int(configuration.sizes[index]), kind, seed))
    return found


def _require_feasible(graph: Graph, count: int) -> None:
    n = graph.n
    if n > MAX_ALGEBRA_POINTS:
        limit = int((_MAX_PATHS / n) ** (1 / 5))
    else:
        limit = _MAX_WORK // (n + _OVERHEAD) ** 3
    if count > limit:
        raise LimitError(
            f"{graph.name} has at least {count:,} orbitals; "
            f"on {n:,} vertices, up to {limit:,} can be described"
        )


def _describe(
    group: PermutationGroup, pair: tuple[int, int], size: int, kind: Kind, seed: int
) -> Orbital:
    whole = orbitals(group.stabilizer(pair))
    free = np.ones(len(whole.identities), dtype=bool)
    free[whole.fibre_labels[list(pair)]] = False
    parts = whole._decomposition(seed)
    blocks = [
        replace(block, size=rows)
        for block, fibres in zip(parts.blocks, parts.row_fibres, strict=True)
        if (rows := int(free[fibres].sum()))
    ]
    return Orbital(
        pair=pair,
        size=size,
        kind=kind,
        stabilizer_order=group.order // size,
        rank=whole.rank,
        free_rank=int(free[whole.ends].all(axis=1).sum()),
        blocks=tuple(sorted(blocks, key=block_order)),
    )
