"""Matrices held as sums of Kronecker products."""

from dataclasses import dataclass
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from cohalg._arrays import Sparse, as_floats, require_moderate, require_square
from cohalg.errors import InputError
from cohalg.limits import require_algebra_size

__all__ = ["kron"]

_LEAST_ENTRY = 1e-100  # a product of smaller ones could underflow to 0
_GRID = 1024


class Term(NamedTuple):
    """``weight`` times the Kronecker product of the two factors."""

    weight: float
    factors: tuple[Sparse, Sparse]


@dataclass(frozen=True, eq=False, repr=False)
class KroneckerSum:
    """What `kron` returns. It takes ``+``, ``-`` and ``*`` by a number."""

    terms: tuple[Term, ...]
    #: All factors hold integers or halves, and all weights are multiples of 1/1024.
    on_grid: bool

    __array_ufunc__ = None  # so that NumPy's scalars leave the product to __rmul__

    def __repr__(self) -> str:
        return f"KroneckerSum({len(self.terms)} terms, orders {self.orders})"

    @property
    def orders(self) -> tuple[int, int]:
        """The orders of the left and of the right factors."""
        left, right = self.terms[0].factors
        return left.shape[0], right.shape[0]

    def __add__(self, other: "KroneckerSum") -> "KroneckerSum":
        if not isinstance(other, KroneckerSum):
            return NotImplemented
        if other.orders != self.orders:
            raise InputError(f"the factors' orders differ: {self.orders} and {other.orders}")
        return KroneckerSum(self.terms + other.terms, self.on_grid and other.on_grid)

    def __radd__(self, other: int) -> "KroneckerSum":
        """Let `sum` start from 0."""
        return self if isinstance(other, int) and other == 0 else NotImplemented

    def __mul__(self, number: float) -> "KroneckerSum":
        if not isinstance(number, Real):
            return NotImplemented
        scale = as_number(number, "a multiplier")
        terms = tuple(Term(scale * weight, factors) for weight, factors in self.terms)
        weights = np.array([scale, *(term.weight for term in terms)])
        for weight in weights:
            require_moderate(weight)
        return KroneckerSum(terms, self.on_grid and _integral(_GRID * weights))

    __rmul__ = __mul__

    def __neg__(self) -> "KroneckerSum":
        return self * -1

    def __sub__(self, other: "KroneckerSum") -> "KroneckerSum":
        return self + -other if isinstance(other, KroneckerSum) else NotImplemented


def kron(left: Any, right: Any) -> KroneckerSum:
    """Stand for ``numpy.kron(left, right)`` in `sdp`, without forming it.

    The factors are square matrices, dense or sparse. Results with factors of the same orders
    can be added, subtracted and multiplied by numbers.

    Examples
    --------
    >>> 2 * kron(np.eye(3), np.ones((40, 40))) - kron(np.ones((3, 3)), np.eye(40))
    KroneckerSum(2 terms, orders (3, 40))
    """
    factors = _as_factor(left, "the left factor"), _as_factor(right, "the right factor")
    if any((np.abs(factor.data) < _LEAST_ENTRY).any() for factor in factors):
        raise InputError(f"a factor has a nonzero entry below {_LEAST_ENTRY}: set it to 0")
    return KroneckerSum((Term(1.0, factors),), all(_integral(f.data) for f in factors))


def formed(matrix: Any, what: str) -> Sparse:
    """Return any matrix that `sdp` takes as one sparse array."""
    if isinstance(matrix, KroneckerSum):
        require_algebra_size(matrix.orders[0] * matrix.orders[1])
        matrix = sum(weight * sparse.kron(*pair, format="csr") for weight, pair in matrix.terms)
    return _as_factor(matrix, what)


def single(matrix: Sparse) -> KroneckerSum:
    """Write the symmetric part of ``matrix`` as a product whose left factor has order 1."""
    factors = sparse.eye_array(1, format="csr"), (matrix + matrix.T) / 2
    return KroneckerSum((Term(1.0, factors),), _integral(matrix.data))


def as_number(value: Any, what: str) -> float:
    """Return ``value``, which must be one finite number of moderate size."""
    if not isinstance(value, Real):
        raise InputError(f"{what} must be a real number, not {type(value).__name__}")
    require_moderate(number := as_floats(value, what))
    return float(number)


def _as_factor(matrix: Any, what: str) -> Sparse:
    require_algebra_size(max(getattr(matrix, "shape", ()), default=0))
    if not sparse.issparse(matrix):
        matrix = as_floats(matrix, what)
    require_square(matrix, what)
    factor = sparse.csr_array(matrix, copy=True)
    factor.sum_duplicates()
    factor.data = as_floats(factor.data, what)
    factor.eliminate_zeros()
    require_moderate(factor.data)
    return factor


def _integral(values: Any) -> bool:
    return bool((values == np.rint(values)).all())
