"""Which cuts to ask for: a few at first, and then those that a model of them leaves too wide."""

import numpy as np

from cohalg._arrays import Ints
from cohalg.schemes.graphs.graph import Graph

_GROWTH = 4
_REACH = 3  # of a run of cuts, on each side of its centre


def all_cuts(graph: Graph, width: int) -> tuple[int, ...]:
    """The cuts of the whole formula."""
    return _mirrored(graph.n - width, [*range(1, graph.n - width)])


def middle_cuts(graph: Graph, width: int) -> tuple[int, ...]:
    """The one or two cuts with the most equal ends."""
    return _mirrored(graph.n - width, [(graph.n - width) // 2])


def more_cuts(
    graph: Graph, width: int, cuts: tuple[int, ...], orderings: list[Ints]
) -> tuple[int, ...]:
    """Add the cuts nearest the middle and the worst of each of the ``orderings``; or all."""
    ends = graph.n - width
    if _GROWTH * len(cuts) >= ends:
        return all_cuts(graph, width)
    added, count = list(cuts), len(cuts) // 2 + 1
    for ranked in (range(ends // 2, 0, -1), *(_worst(graph, width, o) for o in orderings)):
        added += [t for t in ranked if t not in cuts][:count]
    return _mirrored(ends, added)


def cut_runs(graph: Graph, width: int) -> list[tuple[int, ...]]:
    """Short runs of consecutive cuts, from the middle halfway to the front.

    An ordering passes from one shape of prefix to another within a few steps, so a run is often
    refuted where no single cut is, and far sooner than many cuts together.
    """
    half = (graph.n - width) // 2
    offsets = sorted(range(-_REACH, _REACH + 1), key=abs)
    centres = range(half - _REACH, max(half // 2, _REACH), -2 * _REACH)
    return [tuple(centre + offset for offset in offsets) for centre in centres]


def _mirrored(ends: int, cuts: list[int]) -> tuple[int, ...]:
    """With the cuts of the reversed ordering, and from the middle outwards."""
    return tuple(sorted({*cuts, *(ends - t for t in cuts)}, key=lambda t: (abs(2 * t - ends), t)))


def _worst(graph: Graph, width: int, ordering: Ints) -> list[int]:
    """The cuts t by falling boundary of the first t vertices, and then from the middle outwards."""
    place = np.argsort(ordering)
    reached = place.copy()  # the place of each vertex's first neighbour, or its own
    for u, v in (graph.edges.T, graph.edges.T[::-1]):
        np.minimum.at(reached, u, place[v])
    t = np.arange(1, graph.n - width)
    boundary = np.bincount(reached, minlength=graph.n).cumsum()[t - 1] - t
    ranked: list[int] = t[np.lexsort((np.abs(2 * t - graph.n + width), -boundary))].tolist()
    return ranked


def completed(graph: Graph, width: int, blocks: Ints) -> Ints:
    """Order the vertices by ``blocks``, and within a block greedily towards ``width``.

    The next vertex has the fewest new neighbours, among those that leave all others in time.
    """
    n, links = graph.n, graph.adjacency
    due = np.full(n, n - 1)  # the last place that each vertex may take
    unseen = np.ones(n)
    waiting = np.argsort(blocks, kind="stable")
    ordering = np.empty(n, dtype=np.int64)
    for place in range(n):
        block = waiting[blocks[waiting] == blocks[waiting[0]]]
        full = np.bincount(due[waiting], minlength=n).cumsum()[place:] > np.arange(n - place)
        urgent = block[due[block] <= max(place + full.argmax(), due[block].min())]
        gain = (links @ unseen + unseen)[urgent]
        ordering[place] = vertex = urgent[np.lexsort((due[urgent], gain))[0]]
        neighbours = links.indices[links.indptr[vertex] : links.indptr[vertex + 1]]
        due[neighbours] = np.minimum(due[neighbours], place + width)
        unseen[neighbours] = unseen[vertex] = 0
        waiting = waiting[waiting != vertex]
    return ordering
