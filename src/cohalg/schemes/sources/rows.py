"""A group's orbitals, held as one row of colours for each orbit of points."""

import numpy as np

from cohalg._arrays import Ints, first_places
from cohalg.groups.permutation import PermutationGroup
from cohalg.limits import MEMORY_LIMIT, require_memory, require_rank
from cohalg.schemes.sources.source import Source


class GroupRows(Source):
    """The row of an orbit's least point lists the orbits of its stabilizer.

    Any other row is the image of such a row. The relations have the numbers that
    `ColourMatrix.canonical` would give them.
    """

    def __init__(self, group: PermutationGroup) -> None:
        self.n, self.fibre_labels = group.degree, group.orbit_labels
        lengths = np.bincount(self.fibre_labels)
        count = len(lengths)
        what = f"a group with {count:,} orbits on {self.n:,} points"
        require_rank(what, max(count**2, group.least_rank()))
        require_memory(f"the orbitals of {what}", 4.0 * count * self.n, MEMORY_LIMIT)
        self._rows = np.empty((count, self.n), dtype=np.int32)
        self.identities = np.arange(count)
        leaders = first_places(self.fibre_labels)
        pairs, rank = [np.column_stack([leaders, leaders])], count
        sizes = [lengths]
        for fibre, leader in enumerate(leaders.tolist()):
            suborbits = group.suborbits(leader)
            others = np.arange(suborbits.max() + 1) != suborbits[leader]
            self._rows[fibre] = np.where(others, rank + np.cumsum(others) - 1, fibre)[suborbits]
            rank += len(others) - 1
            require_rank(what, rank)
            ends = first_places(suborbits)[others]
            pairs.append(np.column_stack([np.full(len(ends), leader), ends]))
            sizes.append(np.bincount(suborbits)[others] * lengths[fibre])
        self._forest = group.forest
        self.sizes, self.representatives = np.concatenate(sizes), np.concatenate(pairs)
        self.ends = self.fibre_labels[self.representatives]
        x, y = self.representatives.T
        self.transposes = self.relations(y, x)

    def relations(self, x: Ints, y: Ints) -> Ints:
        return self._rows[self.fibre_labels[x], self._forest.carried(x, y)].astype(np.int64)

    def row(self, x: int) -> Ints:
        row = self._rows[self.fibre_labels[x]]
        for step in reversed(self._forest.path(x)):
            row = row.take(step)
        return np.asarray(row, dtype=np.int64)
