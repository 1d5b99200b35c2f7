"""A coherent configuration's fibres and relations, from which its algebra is computed."""

from functools import cached_property

import numpy as np

from cohalg._arrays import Ints, first_places


class Structure:
    """The relations 0..rank-1, where ``colours[x, y]`` holds the pair (x, y)."""

    colours: Ints

    @property
    def n(self) -> int:
        """The number of points."""
        return len(self.colours)

    @property
    def rank(self) -> int:
        """The number of relations, which is the dimension of the algebra."""
        return len(self.sizes)

    @cached_property
    def sizes(self) -> Ints:
        """The number of pairs in each relation."""
        return np.bincount(self.colours.ravel())

    @cached_property
    def representatives(self) -> Ints:
        """The first pair of each relation, as an array of shape (rank, 2)."""
        return np.column_stack(np.divmod(first_places(self.colours), self.n))

    @cached_property
    def transposes(self) -> Ints:
        """For each relation, the index of its transpose."""
        x, y = self.representatives.T
        return np.asarray(self.colours[y, x])

    @cached_property
    def fibre_labels(self) -> Ints:
        """For each point, the index of its fibre in `fibres`."""
        return np.unique(self.colours.diagonal(), return_inverse=True)[1]

    @cached_property
    def fibres(self) -> list[list[int]]:
        """The classes of points that the diagonal relations define."""
        labels = self.fibre_labels
        return [np.flatnonzero(labels == f).tolist() for f in range(labels.max() + 1)]

    @cached_property
    def ends(self) -> Ints:
        """For each relation, the fibres in which its pairs start and end, with shape (rank, 2)."""
        return self.fibre_labels[self.representatives]

    @cached_property
    def identities(self) -> Ints:
        """For each fibre, the relation that is its diagonal."""
        return np.unique(self.colours.diagonal())

    @cached_property
    def valencies(self) -> Ints:
        """For each relation, the number of its pairs that start at one point of its fibre."""
        labels = self.fibre_labels
        return np.asarray(self.sizes // np.bincount(labels)[labels[self.representatives[:, 0]]])

    @property
    def is_symmetric(self) -> bool:
        """Whether each relation is its own transpose."""
        return np.array_equal(self.transposes, np.arange(self.rank))
