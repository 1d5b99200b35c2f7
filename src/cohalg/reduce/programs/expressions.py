"""Scalar variables, affine expressions in them, and the constraints that those make."""

from collections.abc import Hashable
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any, TypeAlias

import numpy as np

from cohalg._arrays import require_square
from cohalg._exact import rational
from cohalg.errors import InputError
from cohalg.limits import require_algebra_size
from cohalg.reduce.programs.echelon import Rational, quotient
from cohalg.reduce.symmetry import as_algebra
from cohalg.schemes.closure import coherent_closure
from cohalg.schemes.configuration import CoherentConfiguration

#: The name of a variable's family, and its index there.
Name: TypeAlias = tuple[str, Hashable]


class Affine:
    """A rational constant plus rational multiples of variables. Its arithmetic never rounds."""

    __slots__ = ("terms",)
    __array_priority__ = 100  # so that NumPy's scalars leave an operation to this class

    def __init__(self, terms: dict[Name | None, Rational]) -> None:
        #: The nonzero coefficients. The key None holds the constant.
        self.terms = terms

    def __repr__(self) -> str:
        def shown(name: Name | None, value: Rational) -> str:
            if name is None:
                return str(value)
            factor = {1: "", -1: "-"}.get(value, f"{value} ")  # type: ignore[arg-type]
            return f"{factor}{name[0]}[{str(name[1]).strip('()')}]"

        return " + ".join(shown(*term) for term in self.terms.items()).replace("+ -", "- ") or "0"

    def __add__(self, other: Any) -> Any:
        if isinstance(other, np.ndarray):
            return _boxed(self) + other
        terms = dict(self.terms)
        for name, value in as_affine(other, "a term").terms.items():
            if total := terms.get(name, 0) + value:
                terms[name] = total
            else:
                del terms[name]
        return Affine(terms)

    def __mul__(self, number: Any) -> Any:
        if isinstance(number, np.ndarray):
            return _boxed(self) * number
        if isinstance(number, Affine):
            raise InputError("a product of two expressions is not affine")
        factor = _number(number, "a factor")
        return Affine({name: factor * value for name, value in self.terms.items() if factor})

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, number: Any) -> Any:
        if not (divisor := _number(number, "a divisor")):
            raise InputError("an expression cannot be divided by zero")
        return self * quotient(1, divisor)

    def __neg__(self) -> Any:
        return self * -1

    def __sub__(self, other: Any) -> Any:
        return self + _operand(other) * -1

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __eq__(self, other: object) -> "Comparison":  # type: ignore[override]
        return Comparison(self - as_affine(other, "a side of =="), equal=True)

    def __ge__(self, other: Any) -> "Comparison":
        return Comparison(self - as_affine(other, "a side of an inequality"), equal=False)

    def __le__(self, other: Any) -> "Comparison":
        return Comparison(as_affine(other, "a side of an inequality") - self, equal=False)


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """The constraint that ``expression`` is 0, or at least 0."""

    expression: Affine
    equal: bool

    def __repr__(self) -> str:
        return f"{self.expression} {'==' if self.equal else '>='} 0"

    def __bool__(self) -> bool:
        raise InputError(
            "a constraint is neither true nor false: write a <= x <= b as two constraints"
        )


@dataclass(frozen=True, eq=False, repr=False)
class MatrixInequality:
    """The constraint that the matrix with ``values`` on the relations is semidefinite."""

    values: tuple[Affine, ...]
    algebra: CoherentConfiguration

    def __repr__(self) -> str:
        return f"MatrixInequality(order={self.algebra.n}, rank={self.algebra.rank})"


@dataclass(frozen=True)
class Variables:
    """A family of real variables for `sdp`: ``x[index]`` is one, for any hashable index.

    They make expressions with ``+``, ``-``, and ``*`` or ``/`` by a number, in exact arithmetic.
    Expressions make constraints with ``==``, ``<=``, ``>=`` and `semidefinite`.

    Parameters
    ----------
    name
        Tells this family from others. Two families of one name are the same.

    Examples
    --------
    >>> x = Variables("x")
    >>> x[1, 0] + x[2, 0] <= 1 + x[1, 2] / 3
    1/3 x[1, 2] + 1 - x[1, 0] - x[2, 0] >= 0
    """

    name: str

    __iter__ = None  # every index is valid, so Python's own iteration would never end

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise InputError(f"the name of the variables must be a string, not {self.name!r}")

    def __getitem__(self, index: Hashable) -> Affine:
        try:
            return Affine({(self.name, index): 1})
        except TypeError:
            raise InputError(f"a variable's index must be hashable, not {index!r}") from None


def semidefinite(matrix: Any, symmetry: Any = None) -> MatrixInequality:
    """A constraint for `sdp`: the symmetric part of a matrix of expressions is semidefinite.

    Parameters
    ----------
    matrix
        Expressions in `Variables`, or numbers: a square table of them, or with ``symmetry``
        a list of one for each relation.
    symmetry
        A coherent configuration, which need have no points, or a group for its orbitals.
        By default it is found from the table's equal entries.

    Examples
    --------
    >>> import cohalg
    >>> x = Variables("x")
    >>> semidefinite([[1, x[0]], [x[0], 1]])
    MatrixInequality(order=2, rank=2)
    >>> semidefinite([x[distance] for distance in range(31)], cohalg.hypercube(30).scheme)
    MatrixInequality(order=1073741824, rank=31)
    """
    table = np.array(matrix, dtype=object)
    if table.ndim != 1 or symmetry is None:
        what = "without a symmetry, the matrix" if table.ndim == 1 else "the matrix"
        require_algebra_size(require_square(table, what))
    values = [as_affine(entry, "an entry of the matrix") for entry in table.flat]
    if table.ndim == 1:
        algebra = as_algebra(symmetry)
        if len(values) != algebra.rank:
            raise InputError(
                f"expected a value for each of {algebra.rank} relations, not {len(values)}"
            )
        return MatrixInequality(tuple(values), algebra)
    seen: dict[Hashable, int] = {}
    kinds = [seen.setdefault(frozenset(value.terms.items()), len(seen)) for value in values]
    labels = np.reshape(kinds, table.shape)
    algebra = coherent_closure(labels) if symmetry is None else as_algebra(symmetry, len(labels))
    x, y = algebra.representatives.T
    for u, v in np.argwhere(labels[x, y][algebra.colours] != labels)[:1].tolist():
        s, t = algebra.representatives[algebra.colours[u, v]]
        raise InputError(
            f"the matrix is not invariant: the pairs ({s}, {t}) and ({u}, {v}) are in one "
            f"relation, but its entries there are {table[s, t]} and {table[u, v]}"
        )
    return MatrixInequality(tuple(values[place] for place in x * len(labels) + y), algebra)


def as_affine(value: Any, what: str) -> Affine:
    """Return an expression as it is, and a number as a constant expression."""
    if isinstance(value, Affine):
        return value
    number = _number(value, what)
    return Affine({None: number} if number else {})


def _number(value: Any, what: str) -> Rational:
    if type(value) is int:
        return value
    if not isinstance(value, Real | Decimal | np.bool_):
        raise InputError(f"{what} must be a real number, not {type(value).__name__}")
    number = rational(value, what)
    return number.numerator if number.denominator == 1 else number


def _operand(value: Any) -> Any:
    """An expression, or an array of them: NumPy's own integers could wrap around."""
    if isinstance(value, np.ndarray):
        return _boxed(Affine({})) + value
    return as_affine(value, "a term")


def _boxed(expression: Affine) -> Any:
    return np.array([expression], dtype=object)
