"""A configuration that is held as its whole matrix of colours."""

from functools import cached_property

import numpy as np

from cohalg._arrays import Ints, first_places
from cohalg.schemes.sources.source import Source


class ColourMatrix(Source):
    """Colours 0..r-1 that are known to be coherent."""

    def __init__(self, colours: Ints) -> None:
        colours.flags.writeable = False
        self.n, self.colours = len(colours), colours
        self.sizes = np.bincount(colours.ravel())
        self.identities = np.unique(colours.diagonal())

    @classmethod
    def canonical(cls, labels: Ints) -> "ColourMatrix":
        """Number a coherent labelling: the diagonal first, and then by first appearance."""
        first = first_places(labels)
        first[np.unique(labels.diagonal())] -= labels.size
        number = np.empty_like(first)
        number[np.argsort(first, kind="stable")] = np.arange(len(first))
        return cls(number[labels])

    def relations(self, x: Ints, y: Ints) -> Ints:
        return self.colours[x, y]

    def row(self, x: int) -> Ints:
        return np.asarray(self.colours[x])

    @cached_property
    def representatives(self) -> Ints:
        return np.column_stack(np.divmod(first_places(self.colours), self.n))

    @cached_property
    def transposes(self) -> Ints:  # type: ignore[override]
        x, y = self.representatives.T
        return self.relations(y, x)

    @cached_property
    def ends(self) -> Ints:  # type: ignore[override]
        return self.fibre_labels[self.representatives]
