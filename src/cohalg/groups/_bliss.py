"""Generators of a labelled digraph's automorphism group, from bliss."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cohalg._arrays import Ints
from cohalg.groups import _gap
from cohalg.groups._signals import passes_on_alarms
from cohalg.groups.digraph import LabelledDigraph
from cohalg.limits import MEMORY_LIMIT, require_generators, require_memory
from cohalg.parallel.pool import interruptibly

_BYTES_AN_EDGE = 120  # in Sage's lists of Python integers, in bliss, and here
_QUICK_VERTICES = 500  # bliss looks for no Ctrl-C, so it gets a process of its own on more


@dataclass(frozen=True)
class _EdgeList:
    """What Sage's bliss module reads of a graph. It spares importing and filling a Sage graph."""

    n: int
    directed: bool
    layers: list[tuple[Ints, Ints]]

    def order(self) -> int:
        return self.n

    def is_directed(self) -> bool:
        return self.directed

    def edge_iterator(self, labels: bool) -> Iterator[tuple[int, int, None]]:
        for tails, heads in self.layers:
            for tail, head in zip(tails.data, heads.data, strict=True):
                yield tail, head, None


def generators(digraph: LabelledDigraph, colours: Ints) -> Ints:
    """Return generators of the automorphisms that keep ``colours``, as rows of images.

    bliss knows no arc labels. So it gets one copy of the vertices for each binary digit of a
    label, with the arcs that have that digit set, and a path through the copies of each vertex.
    """
    n, arcs = digraph.n, digraph.arcs.tocoo(copy=False)
    kept = slice(None) if digraph.is_directed else arcs.row < arcs.col
    tails, heads = arcs.row[kept], arcs.col[kept]
    used = np.bincount(arcs.data[kept], minlength=1) > 0
    labels = np.cumsum(used)[arcs.data[kept]]
    depth = max(1, int(used.sum()).bit_length())
    edges = int(np.bitwise_count(labels).sum())
    require_memory("the search for automorphisms", _BYTES_AN_EDGE * edges, MEMORY_LIMIT)

    layers = [(np.arange(n * (depth - 1)), np.arange(n, n * depth))]
    for digit in range(depth):
        chosen = (labels >> digit) & 1 == 1
        layers.append((tails[chosen] + digit * n, heads[chosen] + digit * n))
    counts = np.unique(colours, return_counts=True)[1]
    cells = np.split(np.argsort(colours, kind="stable"), np.cumsum(counts)[:-1])
    partition = [(cell + digit * n).tolist() for digit in range(depth) for cell in cells]
    graph = _EdgeList(n * depth, digraph.is_directed, layers)
    if graph.n <= _QUICK_VERTICES:
        images = _search(graph, partition, n)
    else:
        images = interruptibly(_search, graph, partition, n)
    rows = images[:, np.argsort(np.concatenate(cells))]
    return np.asarray(rows[(rows != np.arange(n)).any(axis=1)])


@passes_on_alarms
def _search(graph: _EdgeList, partition: list[list[int]], n: int) -> Ints:
    """For each generator, the images of the first n vertices in the order of ``partition``."""
    with _gap.session():
        group = _gap.bliss().automorphism_group(graph, partition, use_edge_labels=False)
        require_generators(len(group.gens()), n)
        images = [generator.tuple()[:n] for generator in group.gens()]
    return np.array(images, dtype=np.int64).reshape(-1, n)
