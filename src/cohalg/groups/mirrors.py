"""Guessing reflections: involutions with a half whose points are linked most to their own side.

``links`` is a symmetric matrix of integers with a zero diagonal, larger for closer points. A
reflection is given as its pairs, with the half in the first column.
"""

import itertools
from collections.abc import Iterator

import numpy as np

from cohalg._arrays import Bools, Ints, Sparse
from cohalg.groups.labels import ranks

_MOST_CONJUGATES = 5000


def mirrored_pairs(links: Sparse, u: int, w: int) -> Ints | None:
    """A candidate for the irreducible reflection that swaps u and w. The caller must check it."""
    sides = _sides(links, u, w)
    return None if sides is None else _match(links, sides, u, w)


def conjugates(pairs: Ints, generators: Ints, swapped: Bools) -> list[Ints]:
    """A reflection's images under a group, each with the least point that it moves in its half."""
    return list(itertools.islice(_images(pairs, generators, swapped), _MOST_CONJUGATES))


def _sides(links: Sparse, u: int, w: int) -> Ints | None:
    """1 on the half of an irreducible reflection that swaps u and w, and -1 on its image.

    A vertex with more neighbours in a part of the half than in that part's image is in the half.
    """
    sides = np.zeros(links.shape[0], dtype=np.int64)
    sides[[u, w]] = 1, -1
    while True:
        joining = np.sign(links @ sides).astype(np.int64) * (sides == 0)
        if joining.sum():
            return None
        if not joining.any():
            return sides
        sides += joining


def _match(links: Sparse, sides: Ints, u: int, w: int) -> Ints | None:
    """Pair the two sides by colour refinement. A tie goes to the nearest vertex."""
    n, half, image = len(sides), np.flatnonzero(sides > 0), np.flatnonzero(sides < 0)
    keys = np.random.default_rng(0).integers(1 << 40, size=(3, n + 2))
    colours = np.where(sides == 0, np.arange(1, n + 1), 0)
    while True:
        colours[[u, w]] = n + 1
        count = 0
        while count < (count := len(np.unique(colours))):
            own, near, across = keys[:, colours]
            colours = ranks(own + links @ near + sides * (links @ (sides * across)))
        if not np.array_equal(np.sort(colours[half]), np.sort(colours[image])):
            return None
        tied = half[np.bincount(colours)[colours[half]] > 2]
        if not len(tied):
            return np.column_stack([side[colours[side].argsort()] for side in (half, image)])
        u, mates = int(tied[0]), image[colours[image] == colours[tied[0]]]
        neighbours = links[[u]].toarray().ravel()
        nearness = n * neighbours + links @ neighbours
        w = int(mates[nearness[mates].argmax()])


def _images(pairs: Ints, generators: Ints, swapped: Bools) -> Iterator[Ints]:
    """The images of a reflection that swap something new, which they mark in ``swapped``."""
    waiting = [pairs]
    swapped[pairs, pairs[:, ::-1]] = True
    for known in waiting:
        yield known if known[:, 0].min() < known[:, 1].min() else known[:, ::-1]
        for g in generators[~swapped[tuple(generators[:, known[0]].T)]]:
            if not swapped[tuple((image := g[known])[0])]:
                swapped[image, image[:, ::-1]] = True
                waiting.append(image)
