"""Automorphisms of a small digraph. bliss is quicker, but takes over a second to load with GAP.

Fix vertices one after another, and refine the colours each time, until all differ. Then go back
up this *first path*. At each level, try to send its vertex to each other one of that colour, with
the earlier ones fixed. One automorphism for each new image generates the level's stabilizer.
"""

from dataclasses import dataclass

import numpy as np

from cohalg._arrays import Ints
from cohalg.groups.digraph import LabelledDigraph
from cohalg.groups.labels import ranks

_MOST_VERTICES = 128  # twice as many colours fit the top byte of a hash
_MOST_NODES = 500


class _TooLongError(Exception):
    """The search has had its nodes."""


@dataclass(frozen=True)
class _Node:
    """Refined colours, and a summary of them that no automorphism changes."""

    colours: Ints
    summary: bytes

    @property
    def cell(self) -> list[int]:
        """The vertices of the first among the most frequent colours."""
        return np.flatnonzero(self.colours == np.bincount(self.colours).argmax()).tolist()


def generators(digraph: LabelledDigraph, colours: Ints) -> Ints | None:
    """Generators of all automorphisms that keep ``colours``, or None if that needs bliss."""
    if digraph.n > _MOST_VERTICES:
        return None
    try:
        return _Search(digraph.arcs.toarray(), colours).generators()
    except _TooLongError:
        return None


class _Search:
    def __init__(self, labels: Ints, colours: Ints) -> None:
        n, rng = len(labels), np.random.default_rng(0)
        self._labels = ranks(labels.ravel()).reshape(n, n)
        out, back = rng.integers(2**64, size=(2, self._labels.max() + 1), dtype=np.uint64)
        self._weights = out[self._labels] + back[self._labels.T]
        self._keys = rng.integers(2**64, size=2 * n, dtype=np.uint64)
        self._nodes = 0
        self._path = [self._refined(ranks(colours))]
        while len(cell := self._path[-1].cell) > 1:
            self._path.append(self._child(self._path[-1], cell[0]))

    def generators(self) -> Ints:
        n, found = len(self._labels), []
        orbits = np.arange(n)
        for level, node in reversed([*enumerate(self._path[:-1])]):
            settled = node.cell[:1]
            for vertex in node.cell:
                if orbits[vertex] in orbits[settled]:
                    continue
                settled.append(vertex)
                if (images := self._match(self._child(node, vertex), level + 1)) is not None:
                    found.append(images)
                    for point, image in enumerate(images):
                        orbits[orbits == orbits[point]] = orbits[image]
        return np.array(found, dtype=np.int64).reshape(-1, n)

    def _match(self, node: _Node, level: int) -> Ints | None:
        """An automorphism that takes the first path's node of this level to ``node``."""
        if node.summary != self._path[level].summary:
            return None
        if level == len(self._path) - 1:
            images = np.argsort(node.colours)[self._path[-1].colours]
            is_kept = np.array_equal(self._labels[np.ix_(images, images)], self._labels)
            return images if is_kept else None
        matches = (self._match(self._child(node, vertex), level + 1) for vertex in node.cell)
        return next((images for images in matches if images is not None), None)

    def _child(self, node: _Node, vertex: int) -> _Node:
        self._nodes += 1
        if self._nodes > _MOST_NODES:
            raise _TooLongError
        colours = 2 * node.colours
        colours[vertex] += 1
        return self._refined(colours)

    def _refined(self, colours: Ints) -> _Node:
        """Split each colour, in its place, by a hash of the arcs. A collision only splits less."""
        count = 0
        while True:
            hashes = colours.astype(np.uint64) << 56 | self._weights @ self._keys[colours] >> 8
            kinds, colours = np.unique(hashes, return_inverse=True)
            if len(kinds) == count:
                return _Node(colours, np.sort(hashes).tobytes())
            count = len(kinds)
