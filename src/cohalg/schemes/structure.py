"""A coherent configuration's fibres and relations, from which its algebra is computed."""

import math
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cohalg._arrays import Floats, Ints, Sparse, as_floats, first_places
from cohalg.errors import InputError, as_integer, as_real
from cohalg.limits import (
    MAX_ALGEBRA_POINTS,
    MAX_VERTICES,
    MEMORY_LIMIT,
    require_algebra_size,
    require_degree,
    require_memory,
)

#: Exact integers: int64 if they all fit, and otherwise Python's own in an array of objects.
Counts: TypeAlias = NDArray[Any]


def as_counts(values: Any) -> Counts:
    """Hold exact integers in the smaller of the two forms that fits."""
    array = np.array(values, dtype=object)
    return array.astype(np.int64) if np.abs(array).max(initial=0) < 2**63 else array


def kronecker(left: Counts, right: Counts) -> Counts:
    """The Kronecker product of exact integers, which does not overflow."""
    if int(np.abs(left).max()) * int(np.abs(right).max()) < 2**63:
        return np.kron(left.astype(np.int64), right.astype(np.int64))
    return np.kron(left.astype(object), right.astype(object))


class Structure:
    """Relations 0..rank-1 and fibres, whose points are listed only on demand.

    Attributes
    ----------
    n
        The number of points.
    sizes, transposes
        For each relation, its number of pairs and the index of its transpose.
    ends
        For each relation, the fibres in which its pairs start and end, with shape (rank, 2).
    identities
        For each fibre, the relation that is its diagonal. They increase.
    is_abstract
        Whether only the parameters are known, and no points.
    """

    n: int
    sizes: Counts
    transposes: Ints
    ends: Ints
    identities: Ints
    is_abstract = False

    @property
    def rank(self) -> int:
        """The number of relations, which is the dimension of the algebra."""
        return len(self.sizes)

    @cached_property
    def roots(self) -> Floats:
        """The square roots of `sizes`, which are the relations' Frobenius norms."""
        if self.sizes.dtype != object:
            return np.sqrt(self.sizes)
        return np.array([math.isqrt(size << 128) / 2**64 for size in self.sizes])

    @cached_property
    def fibre_sizes(self) -> Counts:
        """The number of points in each fibre."""
        return self.sizes[self.identities]

    @cached_property
    def valencies(self) -> Counts:
        """For each relation, the number of its pairs that start at one point of its fibre."""
        valencies: Counts = self.sizes // self.fibre_sizes[self.ends[:, 0]]
        return as_counts(valencies) if valencies.dtype == object else valencies

    @property
    def is_symmetric(self) -> bool:
        """Whether each relation is its own transpose."""
        return np.array_equal(self.transposes, np.arange(self.rank))

    def relations(self, x: Ints, y: Ints) -> Ints:
        """Return the relation of each pair (x, y). The two arrays of points broadcast."""
        raise NotImplementedError

    @property
    def has_points(self) -> bool:
        """Whether the points can be listed."""
        return not self.is_abstract and self.n <= MAX_VERTICES

    def require_points(self) -> None:
        """Refuse work that lists the points, where they are unknown or too many."""
        if self.is_abstract:
            raise InputError("an intersection array gives a scheme's parameters, not its points")
        require_degree(self.n)

    def row(self, x: int) -> Ints:
        """Return the relation of (x, y) for each point y."""
        self.require_points()
        return self.relations(np.array([x]), np.arange(self.n))

    @cached_property
    def colours(self) -> Ints:
        """The matrix whose entry (x, y) is the relation that holds that pair."""
        self.require_points()
        require_algebra_size(self.n)
        colours = np.empty((self.n, self.n), dtype=np.int64)
        for x in range(self.n):
            colours[x] = self.row(x)
        colours.flags.writeable = False
        return colours

    @cached_property
    def fibre_labels(self) -> Ints:
        """For each point, the index of its fibre in `fibres`."""
        self.require_points()
        points = np.arange(self.n)
        return np.searchsorted(self.identities, self.relations(points, points))

    @cached_property
    def fibres(self) -> list[list[int]]:
        """The classes of points that the diagonal relations define."""
        points = np.argsort(self.fibre_labels, kind="stable")
        return [fibre.tolist() for fibre in np.split(points, np.cumsum(self.fibre_sizes)[:-1])]

    @cached_property
    def representatives(self) -> Ints:
        """The first pair of each relation, as an array of shape (rank, 2)."""
        pairs = np.empty((self.rank, 2), dtype=np.int64)
        for x in first_places(self.fibre_labels).tolist():
            relations, y = np.unique(self.row(x), return_index=True)
            pairs[relations, 0], pairs[relations, 1] = x, y
        return pairs

    def basis_matrix(self, relation: int) -> Sparse:
        """Return the 0/1 matrix of the relation with this index, as a SciPy sparse array.

        Parameters
        ----------
        relation
            Its number, from 0.
        """
        from scipy import sparse

        relation = as_integer(relation, "the relation")
        if not 0 <= relation < self.rank:
            raise InputError(f"there is no relation {relation}: they are 0..{self.rank - 1}")
        return sparse.csr_array(self.colours == relation, dtype=np.int64)

    def element(self, coefficients: ArrayLike) -> Floats:
        """Return the matrix with the value ``coefficients[i]`` on relation i."""
        values = as_floats(coefficients, "the coefficients")
        if values.shape != (self.rank,):
            raise InputError(f"expected {self.rank} coefficients, not shape {values.shape}")
        return values[self.colours]

    def coefficients(self, matrix: Any, tolerance: float = 1e-9) -> Floats:
        """Return the value of ``matrix`` on each relation; the inverse of `element`.

        Raises `InputError` if two entries of one relation differ by more than ``tolerance``
        times the largest entry. Past 5,000 points the matrix must be sparse.
        """
        tolerance = as_real(tolerance, "the tolerance", "a number, 0 or more", lambda t: t >= 0)
        stays_sparse = hasattr(matrix, "tocoo") and self.n > MAX_ALGEBRA_POINTS
        entries = matrix.tocsr(copy=True) if stays_sparse else as_floats(matrix, "the matrix")
        if entries.shape != (self.n, self.n):
            raise InputError(f"expected a matrix of order {self.n}, not shape {entries.shape}")
        if stays_sparse:
            return self._sparse_coefficients(entries, tolerance)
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

    def _sparse_coefficients(self, matrix: Sparse, tolerance: float) -> Floats:
        self.require_points()
        require_memory("checking the matrix", 64.0 * matrix.nnz, MEMORY_LIMIT)
        matrix.sum_duplicates()
        stored = matrix.tocoo()
        entries = as_floats(stored.data, "the matrix")
        relations = self.relations(stored.row.astype(np.int64), stored.col.astype(np.int64))
        # A relation with a pair that is not stored has the value 0 there.
        whole = np.bincount(relations, minlength=self.rank) == self.sizes
        values = np.zeros(self.rank)
        values[relations] = entries
        values[~whole] = 0
        wrong = np.abs(entries - values[relations]) > tolerance * np.abs(entries).max(initial=0)
        for place in np.flatnonzero(wrong)[:1]:
            raise InputError(
                f"the matrix is not invariant: its entry at ({stored.row[place]}, "
                f"{stored.col[place]}) is {entries[place]}, but another in the same relation is "
                f"{values[relations[place]]}"
            )
        return values

    def left_multiplications(self, elements: Floats) -> list[Sparse]:
        """For each row of coefficients X, the matrix that takes those of Y to those of XY.

        Its entry (k, j) sums X(x, z) over the z with (z, y) in relation j, where (x, y) is in
        relation k. So j and k end in one fibre, and one row of colours gives a row of entries.
        """
        from scipy import sparse

        target = self.ends[:, 1]
        widths = np.bincount(target)
        estimate = (32.0 + 16 * len(elements)) * float(widths @ widths)
        require_memory(f"the regular representation of rank {self.rank:,}", estimate, MEMORY_LIMIT)
        ending = np.split(np.argsort(target, kind="stable"), np.cumsum(widths)[:-1])
        place = np.empty(self.rank, dtype=np.int64)  # of a relation's transpose, within `ending`
        place[self.transposes[np.concatenate(ending)]] = np.concatenate([*map(np.arange, widths)])
        starts = np.concatenate([[0], np.cumsum(widths[target])])
        values = np.empty((len(elements), starts[-1]))
        pairs, last = self.representatives, -1
        # Column z has a single 1, in the row of the relation of (z, y). It is filled for each y.
        layout = np.ones(self.n), np.zeros(self.n, dtype=np.int64), np.arange(self.n + 1)
        second_steps = sparse.csc_array(layout, shape=(int(widths.max()), self.n))
        for k in np.argsort(pairs[:, 0], kind="stable").tolist():
            x, y = pairs[k].tolist()
            if x != last:
                first_steps, last = elements.T.take(self.row(x), axis=0), x
            second_steps.indices[:] = place.take(self.row(y))
            sums = second_steps @ first_steps
            values[:, starts[k] : starts[k + 1]] = sums[: widths[target[k]]].T
        columns = np.concatenate([ending[fibre] for fibre in target])
        shape = self.rank, self.rank
        return [sparse.csr_array((sums, columns, starts), shape=shape) for sums in values]
