"""The automorphisms of a product of complete graphs, whose vertices are words."""

import math

import numpy as np

from cohalg._arrays import Ints
from cohalg.groups.permutation import PermutationGroup, symmetric_generators


class WordGroup(PermutationGroup):
    """The automorphisms that fix some words, where place i has ``sizes[i]`` symbols.

    Complete graphs are prime, so an automorphism permutes the places and each place's symbols.
    Two places can be exchanged if they have one size, and the same fixed words agree in both.
    The symbols that no fixed word has are permuted freely.
    """

    has_quick_stabilizers = True

    def __init__(self, sizes: list[int], fixed: tuple[int, ...] = ()) -> None:
        self._sizes, self._fixed = sizes, fixed
        n = math.prod(sizes)
        alphabets = []
        alike: dict[tuple[int, tuple[int, ...]], list[int]] = {}
        letters = np.unravel_index(np.array(fixed, dtype=np.int64), sizes)
        for place, (q, column) in enumerate(zip(sizes, letters, strict=True)):
            alphabets.append(list(dict.fromkeys([*column.tolist(), *range(q)])))
            pattern = tuple(alphabets[-1].index(letter) for letter in column)
            alike.setdefault((q, pattern), []).append(place)
        grid = np.arange(n).reshape(sizes)[np.ix_(*alphabets)]  # the used symbols come first
        images, order = [], 1
        for (q, pattern), (first, *others) in alike.items():
            used = len(set(pattern))
            for move in symmetric_generators(q - used)[: max(0, q - used - 1)]:
                images.append(grid.take(np.concatenate([np.arange(used), used + move]), first))
            images += [grid.swapaxes(first, other) for other in others]
            order *= math.factorial(q - used) ** (1 + len(others)) * math.factorial(1 + len(others))
        generators = np.empty((len(images), n), dtype=np.int64)
        for generator, image in zip(generators, images, strict=True):
            generator[grid] = image
        super().__init__(generators, n)
        self._order = order

    def _fixing(self, points: Ints) -> PermutationGroup:
        return WordGroup(self._sizes, (*self._fixed, *points.tolist()))
