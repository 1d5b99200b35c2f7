"""Shallow Schreier trees, which carry each point to the least point of its orbit."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from cohalg._arrays import Ints, first_places
from cohalg.limits import MAX_ALGEBRA_POINTS, MEMORY_LIMIT, require_memory

IDLE_DRAWS = 50  # this many random elements in a row that show nothing new end a search
_DEPTH = 12
_SLOTS = 10
_SPARE = 12  # random elements that shorten the paths on many points, where each step is dear


class SchreierForest:
    """One tree for each orbit. Where the generators would make one deep, products join them."""

    def __init__(self, generators: Ints, orbit_labels: Ints) -> None:
        self.generators, self.orbit_labels, self._steps = generators, orbit_labels, generators
        if len(generators) and len(orbit_labels) > MAX_ALGEBRA_POINTS:
            self._steps = np.vstack(
                [generators, *islice(random_elements(generators), 2, _SPARE + 2)]
            )
        roots = first_places(orbit_labels)
        while (stuck := self._grow(roots)) is not None:
            require_memory("the Schreier trees", 4.0 * self._steps.nbytes, MEMORY_LIMIT)
            shortcut = self.element(stuck)
            self._steps = np.vstack([self._steps, shortcut, np.argsort(shortcut)])

    def _grow(self, roots: Ints) -> int | None:
        """Search to the greatest depth; return a point there if some lie beyond it."""
        #: For each point, the step that takes it nearer to its root. A root has -1.
        self._choice = np.full(self._steps.shape[1], -1)
        reached = np.zeros(len(self._choice), dtype=bool)
        reached[roots] = True
        for _ in range(_DEPTH):
            left = np.flatnonzero(~reached)
            if not len(left):
                return None
            for index, step in enumerate(self._steps):
                self._choice[left[reached.take(step.take(left))]] = index
            reached[left] = self._choice[left] >= 0
        left = np.flatnonzero(~reached)
        return next((int(p) for step in self._steps for p in step[left][reached[step[left]]]), None)

    def path(self, point: int) -> list[Ints]:
        """The permutations that, one after another, take ``point`` to its root."""
        steps = []
        while self._choice[point] >= 0:
            steps.append(self._steps[self._choice[point]])
            point = steps[-1][point]
        return steps

    def element(self, point: int) -> Ints:
        """The product of `path`."""
        images = np.arange(len(self._choice))
        for step in self.path(point):
            images = step.take(images)
        return images

    def carried(self, points: Ints, others: Ints) -> Ints:
        """The image of each of ``others`` under the `element` of its own one of ``points``."""
        points, others = (array.copy() for array in np.broadcast_arrays(points, others))
        while (moving := self._choice[points] >= 0).any():
            choice = self._choice[points[moving]]
            points[moving] = self._steps[choice, points[moving]]
            others[moving] = self._steps[choice, others[moving]]
        return others

    def spread(self, orbit: Ints, points: Ints) -> Ints:
        """For each point of a sorted orbit, what its `element` takes to ``points``."""
        table = np.empty((len(orbit), len(points)), dtype=np.int64)
        table[0] = points
        choice, done = self._choice[orbit], orbit == orbit[0]
        parents = np.searchsorted(orbit, self._steps[choice, orbit])
        inverses = {index: np.argsort(self._steps[index]) for index in np.unique(choice[1:])}
        while not done.all():
            ready = np.flatnonzero(~done & done[parents])
            for index, inverse in inverses.items():
                rows = ready[choice[ready] == index]
                table[rows] = inverse.take(table[parents[rows]])
            done[ready] = True
        return table


def random_elements(generators: Ints) -> Iterator[Ints]:
    """Yield pseudorandom elements by product replacement, the same ones in every run."""
    rng, count = np.random.default_rng(0), max(len(generators), _SLOTS)
    slots = [generators[index % len(generators)] for index in range(count)]
    product = slots[0]
    while True:
        for i in rng.permutation(count)[: count // 2]:
            slots[i] = slots[(i + rng.integers(1, count)) % count].take(slots[i])
            product = slots[i].take(product)
        yield product
