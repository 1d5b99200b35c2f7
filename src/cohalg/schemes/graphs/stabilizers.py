"""A graph's orbitals, each with the algebra that is left once one of its pairs is fixed."""

from dataclasses import dataclass, replace
from typing import Literal

from cohalg._display import Displayed
from cohalg.errors import LimitError
from cohalg.groups.permutation import PermutationGroup
from cohalg.progress import Listener, Progress, as_listener
from cohalg.schemes.blocks.decomposition import Block
from cohalg.schemes.blocks.numerical import decompose
from cohalg.schemes.graphs.convert import GraphLike, as_graph
from cohalg.schemes.graphs.graph import Graph
from cohalg.schemes.orbitals import orbitals

__all__ = ["Orbital", "graph_orbitals"]

# One orbital costs about (n + _OVERHEAD)^3 operations. _MAX_WORK is about an hour of them.
_OVERHEAD = 100
_MAX_WORK = 5 * 10**12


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
    kind: Literal["vertex", "edge", "nonedge"]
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

    Examples
    --------
    >>> import cohalg
    >>> [(o.kind, o.size, o.rank) for o in graph_orbitals(cohalg.kneser(5, 2))]
    [('vertex', 10, 15), ('nonedge', 60, 58), ('edge', 30, 34)]
    """
    graph = as_graph(graph)
    report = as_listener(progress)
    report(Progress("finding the orbitals"))
    group = graph.group
    _require_feasible(graph, max(len(group.orbits) ** 2, graph.n**2 // group.order))
    configuration = orbitals(group)
    _require_feasible(graph, configuration.rank)
    found: list[Orbital] = []
    for index, (x, y) in enumerate(configuration.representatives.tolist()):
        report(Progress("decomposing the stabilizers' algebras", index, configuration.rank))
        transpose = configuration.transposes[index]
        if transpose < index:  # the two stabilizers are conjugate
            found.append(replace(found[transpose], pair=(x, y)))
        else:
            found.append(_describe(graph, group, (x, y), int(configuration.sizes[index]), seed))
    return found


def _require_feasible(graph: Graph, count: int) -> None:
    limit = _MAX_WORK // (graph.n + _OVERHEAD) ** 3
    if count > limit:
        raise LimitError(
            f"{graph.name} has at least {count:,} orbitals; "
            f"on {graph.n:,} vertices, up to {limit:,} can be described"
        )


def _describe(
    graph: Graph, group: PermutationGroup, pair: tuple[int, int], size: int, seed: int
) -> Orbital:
    stabilizer = group.stabilizer(pair)
    whole = orbitals(stabilizer)
    free = whole.without(pair) if graph.n > len(set(pair)) else None
    adjacent = (graph.edges == sorted(pair)).all(axis=1).any()
    return Orbital(
        pair=pair,
        size=size,
        kind="vertex" if pair[0] == pair[1] else "edge" if adjacent else "nonedge",
        stabilizer_order=stabilizer.order,
        rank=whole.rank,
        free_rank=free.rank if free else 0,
        blocks=decompose(free, seed).blocks if free else (),
    )
