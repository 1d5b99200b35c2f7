"""A user's objective and constraints, checked and brought to one form."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from numbers import Number
from typing import Any

import numpy as np

from cohalg._arrays import require_moderate
from cohalg._exact import Exact, exact_array, nearest
from cohalg.errors import InputError, require_choice
from cohalg.reduce.programs.expressions import Comparison, MatrixInequality
from cohalg.reduce.programs.forming import formed, single, symmetric_part
from cohalg.reduce.programs.kronecker import Factor, KroneckerSum, as_number

_SENSES = {"==": 0, ">=": 1, "<=": -1}


@dataclass(frozen=True, eq=False)
class Constraint:
    """The objective or one constraint. ``sense`` is 0 for ==, 1 for >= and -1 for <=."""

    name: str
    matrix: Any
    sense: int = 0
    side: Fraction = Fraction(0)
    entrywise: bool = False


@dataclass(frozen=True, eq=False)
class RelationValues:
    """A matrix of the algebra, by its exact value on each relation. It has no Kronecker terms."""

    values: Exact
    terms = ()


def entries(mask: Any, sense: str, value: float) -> Constraint:
    """A constraint for `sdp`: each entry of X where ``mask`` is 1 is ==, <= or >= ``value``.

    Parameters
    ----------
    mask
        Any matrix that `sdp` takes, with only 0 and 1. It is the mask that must be invariant,
        not each entry's own constraint.
    sense
        ``"=="``, ``"<="`` or ``">="``.
    value
        A number.

    Examples
    --------
    >>> unit_diagonal = entries([[1, 0], [0, 1]], "==", 1)
    """
    return replace(_constraint((mask, sense, value), "the entries"), entrywise=True)


def checked_constraints(
    objective: Any, constraints: Iterable[Any], symmetry: Any, paired: bool
) -> tuple[list[Constraint], bool]:
    """List the objective, then the constraints, with matrices of the same orders.

    Each is a `KroneckerSum` or `RelationValues`. Also tell whether the factors are the user's.
    """
    given = [Constraint("the objective", objective)]
    given += [_constraint(item, f"constraint {index}") for index, item in enumerate(constraints)]
    shapes = {s.matrix.orders if isinstance(s.matrix, KroneckerSum) else None for s in given}
    if (paired or symmetry is None) and len(shapes) == 1 and None not in shapes:
        return given, True
    plain: list[Constraint] = []
    for constraint in given:
        what = f"the matrix of {constraint.name}"
        if _is_list_of_values(constraint.matrix):
            if paired or symmetry is None:
                raise InputError(f"{what} must be square, unless one symmetry names the relations")
            values = exact_array(constraint.matrix, what)
            if constraint.entrywise:
                require_mask(values, constraint.name)
            require_moderate(nearest(values), what)
            plain.append(replace(constraint, matrix=RelationValues(values)))
            continue
        matrix = formed(constraint.matrix, what)
        first = next((s for s in plain if isinstance(s.matrix, KroneckerSum)), None)
        if first and matrix.order != (order := first.matrix.orders[1]):
            raise InputError(
                f"{constraint.name} has order {matrix.order}, but {first.name} has {order}"
            )
        if constraint.entrywise:
            require_mask(matrix.rounded.data, constraint.name)
            matrix = Factor.read(matrix.rounded.maximum(matrix.rounded.T), what)
        plain.append(replace(constraint, matrix=single(symmetric_part(matrix, what))))
    return plain, False


def require_mask(values: Any, name: str) -> None:
    """Refuse values other than 0 and 1."""
    if ((values != 0) & (values != 1)).any():
        raise InputError(f"the mask of {name} must hold only 0 and 1")


def _is_list_of_values(matrix: Any) -> bool:
    if isinstance(matrix, list | tuple | range):
        return len(matrix) > 0 and isinstance(matrix[0], Number | np.bool_)
    return getattr(matrix, "ndim", 2) == 1


def _constraint(item: Any, name: str) -> Constraint:
    if isinstance(item, Comparison | MatrixInequality):
        raise InputError(f"{name} is in Variables, so the objective must be an expression too")
    if isinstance(item, Constraint):
        return replace(item, name=name)
    if not isinstance(item, tuple | list) or len(item) != 3 or not isinstance(item[1], str):
        raise InputError(f"{name} must be (matrix, sense, number), or come from entries()")
    sense = _SENSES[require_choice("sense", item[1], tuple(_SENSES))]
    return Constraint(name, item[0], sense, as_number(item[2], f"the right-hand side of {name}"))
