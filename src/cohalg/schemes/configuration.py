"""Coherent configurations, held as one matrix of colours."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from cohalg._arrays import Bools, Floats, Ints, Sparse, as_floats, first_places
from cohalg.errors import InputError

if TYPE_CHECKING:
    from cohalg.schemes.wedderburn import WedderburnMap

__all__ = ["CoherentConfiguration"]


class CoherentConfiguration:
    """A partition of the ordered pairs of 0..n-1 whose 0/1 matrices span a *-algebra with I.

    ``colours[x, y]`` is the relation that holds the pair (x, y), from 0 to ``rank - 1``.
    """

    def __init__(self, colours: Ints) -> None:
        self.colours = colours
        self.colours.flags.writeable = False
        self._maps: dict[int, WedderburnMap] = {}

    def __repr__(self) -> str:
        return f"CoherentConfiguration(n={self.n}, rank={self.rank}, fibres={len(self.fibres)})"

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

    def basis_matrix(self, relation: int) -> Sparse:
        """Return the 0/1 matrix of one relation, as a SciPy sparse array."""
        from scipy import sparse

        if not 0 <= relation < self.rank:
            raise InputError(f"there is no relation {relation}: they are 0..{self.rank - 1}")
        return sparse.csr_array(self.colours == relation, dtype=np.int64)

    def element(self, coefficients: ArrayLike) -> Floats:
        """Return the combination of the basis matrices with the given coefficients."""
        values = as_floats(coefficients, "the coefficients")
        if values.shape != (self.rank,):
            raise InputError(f"expected {self.rank} coefficients, not shape {values.shape}")
        return values[self.colours]

    def coefficients(self, matrix: ArrayLike, tolerance: float = 1e-9) -> Floats:
        """Write ``matrix`` in the basis; the inverse of `element`.

        Raises `InputError` if two entries of one relation differ by more than ``tolerance``
        times the largest entry.
        """
        entries = as_floats(matrix, "the matrix")
        if entries.shape != self.colours.shape:
            raise InputError(f"expected a matrix of order {self.n}, not shape {entries.shape}")
        values: Floats = entries[tuple(self.representatives.T)]
        wrong = np.abs(entries - values[self.colours]) > tolerance * np.abs(entries).max()
        if wrong.any():
            x, y = divmod(int(wrong.argmax()), self.n)
            u, v = self.representatives[self.colours[x, y]]
            raise InputError(
                f"the matrix is not invariant: the pairs ({u}, {v}) and ({x}, {y}) are in one "
                f"relation, but its entries there are {entries[u, v]} and {entries[x, y]}"
            )
        return values

    def without(self, points: ArrayLike) -> "CoherentConfiguration":
        """Return the configuration on the other points; ``points`` must be whole fibres."""
        keep: Bools = ~np.isin(np.arange(self.n), points)
        if keep.all():
            return self
        if not keep.any() or np.isin(self.fibre_labels[keep], self.fibre_labels[~keep]).any():
            raise InputError("the points to leave out must be whole fibres, and not all of them")
        return from_labels(self.colours[np.ix_(keep, keep)])

    def wedderburn(self, seed: int = 0) -> "WedderburnMap":
        """Return the algebra's block diagonalisation. Its block structure ignores ``seed``."""
        from cohalg.schemes.wedderburn import wedderburn_map

        if seed not in self._maps:
            self._maps[seed] = wedderburn_map(self, seed)
        return self._maps[seed]


def from_labels(labels: Ints) -> CoherentConfiguration:
    """Number a coherent labelling canonically: diagonal first, then by first appearance."""
    first = first_places(labels)
    first[np.unique(labels.diagonal())] -= labels.size
    number = np.empty_like(first)
    number[np.argsort(first, kind="stable")] = np.arange(len(first))
    return CoherentConfiguration(number[labels])
