"""A program in scalar variables, with matrix inequalities that share them.

A model's unknowns are the values of its matrices. So the variables are eliminated, in rational
arithmetic: some values determine them, and the other values give equations.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NoReturn

import numpy as np
from scipy import sparse

from cohalg._arrays import Bools, Floats, Ints
from cohalg.errors import InputError
from cohalg.reduce.conic import AffineHull, Parametrisation, Rows
from cohalg.reduce.model import Model
from cohalg.reduce.programs.echelon import ONE, Echelon, Form, Rational, normalised
from cohalg.reduce.programs.expressions import Affine, Comparison, MatrixInequality, Name
from cohalg.reduce.programs.sums import DirectSum, kept_relations, rounded_rows

_FIRST_VARIABLE = 2**40  # the values are the unknowns 0, 1, ..., and the variables follow this
_ALLOWANCE = 1e8  # operations in the elimination: a few minutes
_NO_MATRIX = "a program in Variables has no one matrix: add your constraints to the program"


@dataclass(frozen=True, eq=False)
class VariableLifting:
    """Takes a point to the variables' values, ``rows.matrix @ point - rows.sides``."""

    names: tuple[Name, ...]
    rows: Rows
    norms: Floats

    def variables(self) -> tuple[None, Floats]:
        """The factor on each coordinate, which no entry of one matrix names."""
        return None, self.norms

    def lift(self, point: Floats) -> dict[str, dict[Hashable, float]]:
        families: dict[str, dict[Hashable, float]] = {}
        values = self.rows.matrix @ point - self.rows.sides
        for (family, index), value in zip(self.names, values.tolist(), strict=True):
            families.setdefault(family, {})[index] = value
        return families

    @property
    def order(self) -> NoReturn:
        raise InputError(_NO_MATRIX)

    def entries(self, rows: Ints, columns: Ints) -> NoReturn:
        raise InputError(_NO_MATRIX)


class _Elimination:
    """The variables, written step by step in the values 0..count-1."""

    def __init__(self) -> None:
        self.names: dict[Name, int] = {}
        self.echelon = Echelon(_ALLOWANCE)
        self.count = 0
        self.is_consistent = True
        #: For each value that the earlier ones decide, what it is.
        self.dependent: dict[int, Form] = {}

    def form(self, expression: Affine) -> Form:
        """Number an expression's variables."""
        names = self.names
        return {
            ONE if name is None else names.setdefault(name, _FIRST_VARIABLE + len(names)): value
            for name, value in expression.terms.items()
        }

    def require_zero(self, forms: Sequence[Form]) -> None:
        """Add equations in the variables."""
        for form in sorted(forms, key=len):
            self.is_consistent &= self.echelon.add(form)
        self.echelon.shorten()

    def define(self, value: int, form: Form) -> None:
        """Say that the unknown ``value`` equals ``form``."""
        form = self.echelon.reduced(form)
        if _has_variables(form):
            self.echelon.solve({**form, value: -1}, max(form))
        else:
            self.dependent[value] = form

    def new_value(self) -> int:
        """Add a nonnegative number to the model."""
        self.count += 1
        return self.count - 1


def inequality_model(
    objective: Affine, constraints: Sequence[Any], maximize: bool, memory_limit: float, seed: int
) -> Model:
    """Do the work of `sdp`, for an objective that is an expression."""
    comparisons, matrices = _sorted_constraints(constraints)
    work = _Elimination()
    goal = work.form(objective)
    work.require_zero([work.form(c.expression) for c in comparisons if c.equal])
    signs = [work.form(c.expression) for c in comparisons if not c.equal]
    tables = [[work.form(value) for value in _symmetric_part(matrix)] for matrix in matrices]
    fibres = _nonzero_fibres(work, matrices, tables)
    parts = [(m.algebra, kept) for m, kept in zip(matrices, fibres, strict=True) if kept.any()]
    values = [
        work.echelon.reduced(table[relation])
        for matrix, kept, table in zip(matrices, fibres, tables, strict=True)
        for relation in kept_relations(matrix.algebra, kept)
    ]
    work.count = len(values)
    for value in sorted(range(len(values)), key=lambda value: len(values[value])):
        work.define(value, values[value])
    work.echelon.shorten()
    inequalities = _inequalities(work, signs)
    if _has_variables(form := work.echelon.reduced(goal)):
        # Nothing limits the objective: it is the difference of two nonnegative numbers.
        work.echelon.solve({**form, work.new_value(): -1, work.new_value(): 1}, max(form))

    space = DirectSum.build(parts, work.count - len(values), memory_limit, seed)
    equations = [{**form, value: -1} for value, form in work.dependent.items()]
    # A variable that nothing decides gets the value 0.
    solved = (work.echelon.reduced({number: 1}) for number in work.names.values())
    reading = rounded_rows(
        ({key: c for key, c in form.items() if key < _FIRST_VARIABLE} for form in solved),
        work.count,
    )
    norms = space.basis.norms
    reading = Rows(sparse.csr_array(reading.matrix.multiply(1 / norms)), reading.sides)
    model = space.model(
        rounded_rows([work.echelon.reduced(goal)], work.count),
        rounded_rows(equations + inequalities, work.count),
        np.arange(len(equations) + len(inequalities)) < len(equations),
        VariableLifting(tuple(work.names), reading, norms),
        maximize=maximize,
        infeasible=not work.is_consistent,
    )
    hull = _hull(work, norms)
    return replace(model, parametrisation=Parametrisation(hull.itself, hull.directions.shape[1]))


def _sorted_constraints(
    constraints: Sequence[Any],
) -> tuple[list[Comparison], list[MatrixInequality]]:
    comparisons, matrices = [], []
    for index, constraint in enumerate(constraints):
        if isinstance(constraint, Comparison):
            comparisons.append(constraint)
        elif isinstance(constraint, MatrixInequality):
            matrices.append(constraint)
        elif isinstance(constraint, bool | np.bool_):  # a comparison of two numbers
            comparisons.append(Comparison(Affine({} if constraint else {None: 1}), equal=True))
        else:
            raise InputError(
                f"constraint {index} must compare expressions, or come from semidefinite(), "
                "since the objective is an expression"
            )
    return comparisons, matrices


def _symmetric_part(matrix: MatrixInequality) -> list[Affine]:
    pairs = zip(matrix.values, (matrix.values[r] for r in matrix.algebra.transposes), strict=True)
    return [one if one.terms == other.terms else (one + other) / 2 for one, other in pairs]


def _nonzero_fibres(
    work: _Elimination, matrices: list[MatrixInequality], tables: list[list[Form]]
) -> list[Bools]:
    """Mark the fibres whose diagonal is not always 0. The rows of the others must vanish."""
    marks = [np.ones(len(matrix.algebra.identities), dtype=bool) for matrix in matrices]
    while True:
        zeros = []
        for matrix, table, kept in zip(matrices, tables, marks, strict=True):
            diagonal = (work.echelon.reduced(table[r]) for r in matrix.algebra.identities)
            lost = kept & np.array([not form for form in diagonal])
            zeros += [table[r] for r in np.flatnonzero(lost[matrix.algebra.ends[:, 0]])]
            kept &= ~lost
        if not zeros:
            return marks
        work.require_zero(zeros)


def _inequalities(work: _Elimination, signs: list[Form]) -> list[Form]:
    """The distinct forms that must be at least 0. One with a new variable becomes a value."""
    distinct: dict[tuple[tuple[int, Rational], ...], None] = {}
    for form in sorted(signs, key=len):
        form = work.echelon.reduced(form)
        if _has_variables(form):
            work.define(work.new_value(), form)
        elif set(form) <= {ONE}:
            work.is_consistent &= form.get(ONE, 0) >= 0
        else:
            distinct[normalised(form)] = None
    return list(map(dict, distinct))


def _has_variables(form: Form) -> bool:
    return max(form, default=ONE) >= _FIRST_VARIABLE


def _hull(work: _Elimination, norms: Floats) -> AffineHull:
    """The points that meet the equations, in terms of the values that are not dependent."""
    every = rounded_rows((work.dependent.get(v, {v: 1}) for v in range(work.count)), work.count)
    free = [value for value in range(work.count) if value not in work.dependent]
    directions = sparse.diags_array(norms) @ every.matrix[:, np.array(free, dtype=np.int64)]
    return AffineHull(-norms * every.sides, sparse.csr_array(directions))
