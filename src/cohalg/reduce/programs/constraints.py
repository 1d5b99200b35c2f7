"""A user's objective and constraints, checked and brought to one form."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from cohalg.errors import InputError, require_choice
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


def entries(mask: Any, sense: str, value: float) -> Constraint:
    """A constraint for `sdp`: each entry of X where ``mask`` is 1 is ==, <= or >= ``value``.

    The mask is a matrix or a sum of `kron` products, and holds only 0 and 1. It is the mask that
    must be invariant, not each entry's own constraint.

    Parameters
    ----------
    sense
        ``"=="``, ``"<="`` or ``">="``.
    """
    return replace(_constraint((mask, sense, value), "the entries"), entrywise=True)


def checked_constraints(
    objective: Any, constraints: Iterable[Any], may_factor: bool
) -> tuple[list[Constraint], bool]:
    """List the objective, then the constraints, each with a `KroneckerSum` of the same orders.

    Also tell whether these are the user's own factors.
    """
    if not isinstance(constraints, Iterable):
        raise InputError("the constraints must be a list, even if there is only one")
    given = [Constraint("the objective", objective)]
    given += [_constraint(item, f"constraint {index}") for index, item in enumerate(constraints)]
    shapes = {s.matrix.orders if isinstance(s.matrix, KroneckerSum) else None for s in given}
    if may_factor and len(shapes) == 1 and None not in shapes:
        return given, True
    plain: list[Constraint] = []
    for constraint in given:
        what = f"the matrix of {constraint.name}"
        matrix = formed(constraint.matrix, what)
        if plain and matrix.order != (order := plain[0].matrix.orders[1]):
            raise InputError(
                f"{constraint.name} has order {matrix.order}, but the objective has {order}"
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


def _constraint(item: Any, name: str) -> Constraint:
    if isinstance(item, Constraint):
        return replace(item, name=name)
    if not isinstance(item, tuple | list) or len(item) != 3 or not isinstance(item[1], str):
        raise InputError(f"{name} must be (matrix, sense, number), or come from entries()")
    sense = _SENSES[require_choice("sense", item[1], tuple(_SENSES))]
    return Constraint(name, item[0], sense, as_number(item[2], f"the right-hand side of {name}"))
