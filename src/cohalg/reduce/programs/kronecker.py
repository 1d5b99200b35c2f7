"""Matrices held as sums of Kronecker products."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from cohalg._arrays import Ints, Sparse, first_places, require_moderate, require_square
from cohalg._exact import Exact, compact, exact_array, exact_entries, nearest, rational
from cohalg.errors import InputError
from cohalg.limits import require_algebra_size

_LEAST_ENTRY = 1e-100  # a product of smaller ones could underflow to 0
_GRID = 1024


@dataclass(frozen=True, eq=False)
class Factor:
    """A square matrix of rational numbers. ``rounded.data`` stands for ``table[codes]``.

    Fractions are slow, so entries share the rows of the table.
    """

    rounded: Sparse
    table: Exact
    codes: Ints

    @classmethod
    def read(cls, matrix: Any, what: str) -> "Factor":
        """Check and copy a user's matrix, dense or sparse."""
        require_algebra_size(max(getattr(matrix, "shape", ()), default=0))
        if not sparse.issparse(matrix):
            matrix = exact_array(matrix, what)
        order = require_square(matrix, what)
        if sparse.issparse(matrix):
            (rows, columns), values = exact_entries(matrix, what)
        else:
            rows, columns = np.nonzero(matrix)
            values = matrix[rows, columns]
        return cls.from_entries(order, (rows, columns), *_tabulated(values))

    @classmethod
    def from_entries(
        cls, order: int, places: tuple[Ints, Ints], table: Exact, codes: Ints
    ) -> "Factor":
        """The matrix with the values ``table[codes]``, in distinct places."""
        table = compact(table) if table.dtype == object else table
        (rows, columns), values = places, nearest(table)[codes]
        kept = np.flatnonzero(values)
        kept = kept[np.argsort(rows[kept] * order + columns[kept], kind="stable")]
        starts = np.searchsorted(rows[kept], np.arange(order + 1))
        rounded = sparse.csr_array((values[kept], columns[kept], starts), (order, order))
        return cls(rounded, table, codes[kept])

    @cached_property
    def exact(self) -> Exact:
        """The nonzero entries, row by row."""
        return self.table[self.codes]

    @property
    def order(self) -> int:
        """The number of rows."""
        return int(self.rounded.shape[0])

    @property
    def places(self) -> tuple[Ints, Ints]:
        """The row and the column of each of the values ``exact``."""
        rows = np.repeat(np.arange(self.order), np.diff(self.rounded.indptr))
        return rows, self.rounded.indices.astype(np.int64)

    @property
    def is_rounded(self) -> bool:
        """Whether ``rounded`` differs from the matrix."""
        return bool(self.table.dtype == object)

    def transposed(self) -> "Factor":
        """Return the transpose."""
        return Factor.from_entries(self.order, self.places[::-1], self.table, self.codes)


def _tabulated(values: Exact) -> tuple[Exact, Ints]:
    """Return the distinct values, and the place of each value among them."""
    if values.dtype != object:
        return np.unique(values, return_inverse=True)
    seen: dict[tuple[int, int], int] = {}
    codes = np.array([seen.setdefault(v.as_integer_ratio(), len(seen)) for v in values], np.int64)
    return values[first_places(codes)], codes


class Term(NamedTuple):
    """``weight`` times the Kronecker product of the two factors."""

    weight: Fraction
    factors: tuple[Factor, Factor]


@dataclass(frozen=True, eq=False, repr=False)
class KroneckerSum:
    """What `kron` returns. It takes ``+``, ``-`` and ``*`` by a number, and never rounds."""

    terms: tuple[Term, ...]

    __array_ufunc__ = None  # so that NumPy's scalars leave the product to __rmul__

    def __repr__(self) -> str:
        return f"KroneckerSum({len(self.terms)} terms, orders {self.orders})"

    @property
    def orders(self) -> tuple[int, int]:
        """The orders of the left and of the right factors."""
        left, right = self.terms[0].factors
        return left.order, right.order

    @cached_property
    def on_grid(self) -> bool:
        """Whether all factors hold integers or halves, and all weights are multiples of 1/1024."""
        factors = [factor for term in self.terms for factor in term.factors]
        return all(_GRID % term.weight.denominator == 0 for term in self.terms) and not any(
            factor.is_rounded or np.fmod(factor.table, 0.5).any() for factor in factors
        )

    def __add__(self, other: "KroneckerSum") -> "KroneckerSum":
        if not isinstance(other, KroneckerSum):
            return NotImplemented
        if other.orders != self.orders:
            raise InputError(f"the factors' orders differ: {self.orders} and {other.orders}")
        return KroneckerSum(self.terms + other.terms)

    def __radd__(self, other: int) -> "KroneckerSum":
        """Let `sum` start from 0."""
        return self if isinstance(other, int) and other == 0 else NotImplemented

    def __mul__(self, number: float) -> "KroneckerSum":
        if not isinstance(number, Real | Decimal):
            return NotImplemented
        scale = as_number(number, "a multiplier")
        terms = tuple(Term(scale * weight, factors) for weight, factors in self.terms)
        for term in terms:
            require_moderate(float(term.weight), "the product of a term's multipliers")
        return KroneckerSum(terms)

    __rmul__ = __mul__

    def __neg__(self) -> "KroneckerSum":
        return self * -1

    def __sub__(self, other: "KroneckerSum") -> "KroneckerSum":
        return self + -other if isinstance(other, KroneckerSum) else NotImplemented


def kron(left: Any, right: Any) -> KroneckerSum:
    """Stand for ``numpy.kron(left, right)`` in `sdp`, without forming it.

    The factors are square matrices, dense or sparse. Results with factors of the same orders
    can be added, subtracted and multiplied by numbers.

    Parameters
    ----------
    left, right
        The two factors.

    Examples
    --------
    >>> 2 * kron(np.eye(3), np.ones((40, 40))) - kron(np.ones((3, 3)), np.eye(40))
    KroneckerSum(2 terms, orders (3, 40))
    """
    factors = Factor.read(left, "the left factor"), Factor.read(right, "the right factor")
    for factor in factors:
        require_moderate(factor.rounded.data, "a factor")
        if (np.abs(factor.rounded.data) < _LEAST_ENTRY).any():
            raise InputError(f"a factor has a nonzero entry below {_LEAST_ENTRY}: set it to 0")
    return KroneckerSum((Term(Fraction(1), factors),))


def as_number(value: Any, what: str) -> Fraction:
    """Return ``value``, which must be one finite number of moderate size."""
    if not isinstance(value, Real | Decimal):
        raise InputError(f"{what} must be a real number, not {type(value).__name__}")
    number = rational(value, what)
    require_moderate(float(number), what)
    return number
