"""A program whose constraints are listed entry by entry, and its exact average over a partition."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from cohalg._arrays import Ints, Sparse, first_places
from cohalg.errors import LimitError
from cohalg.groups.labels import ranks
from cohalg.reduce.programs.echelon import ONE, Echelon, Form, Rational, normalised, quotient

_ALLOWANCE = 5e6  # operations in the exact check, beyond a few for each entry of the data


@dataclass(frozen=True, eq=False)
class ListedProgram:
    """Optimise <A_0, X> over the semidefinite X with <A_i, X> = ``sides[i]`` for each i > 0.

    X has blocks of the ``orders``, and then ``numbers`` of order 1. Its *cells* are their entries,
    row by row and block after block. Entry k of the data is the exact, nonzero number
    ``table[codes[k]]``, in the cell ``cells[k]`` of the upper triangle of A_``rows[k]``.
    """

    orders: Ints
    numbers: int
    rows: Ints
    cells: Ints
    codes: Ints
    table: Sequence[Any]
    sides: Sequence[Any]

    @cached_property
    def starts(self) -> Ints:
        """The first cell of each block, and then that of the numbers."""
        return np.append(0, np.cumsum(self.orders**2))

    @property
    def size(self) -> int:
        """The number of cells."""
        return int(self.starts[-1]) + self.numbers

    @cached_property
    def stacks(self) -> list[Ints]:
        """For each order, the cells of its blocks, on the axes (block, row, column)."""
        return [
            self.starts[:-1][self.orders == n, None, None] + np.arange(n * n).reshape(n, n)
            for n in np.unique(self.orders)
        ]

    @cached_property
    def mirror(self) -> Ints:
        """The transpose of each cell."""
        mirror = np.arange(self.size)
        for stack in self.stacks:
            mirror[stack] = stack.mT
        return mirror

    @cached_property
    def rounded(self) -> Sparse:
        """The data in floats, with a row for each matrix and a column for each cell."""
        values = np.array([float(value) for value in self.table])[self.codes]
        return sparse.csr_array((values, (self.rows, self.cells)), (len(self.sides), self.size))

    def classes(self, labels: Ints) -> Ints:
        """Join each label of the cells with its transpose's, under the lesser of the two."""
        return np.minimum(labels, labels[self.mirror])


@dataclass(frozen=True, eq=False)
class Average:
    """A program on the X that are constant on each of the ``classes`` of cells.

    ``forms`` holds the objective and the distinct constraints, by their numbers. Each gives the
    sum of its matrix over each class's upper cells, of which there are ``sizes``, less its side.
    """

    labels: Ints
    classes: Ints
    sizes: Ints
    forms: dict[int, Form]

    def means(self, row: int) -> Form:
        """The form with each sum replaced by the mean. A constraint's largest mean becomes 1."""
        form = self.forms[row]
        means = {k: c if k == ONE else quotient(c, int(self.sizes[k])) for k, c in form.items()}
        return dict(normalised(means)) if row else means


def checked_average(program: ListedProgram, labels: Ints) -> Average | None:
    """Average the program, if exact arithmetic shows that its optimal value stays the same.

    The labels must be coherent, so that the average P X of a semidefinite X is semidefinite. Then
    P X is feasible with X if the equations imply each <P A_i, X> = b_i. It costs the same if they
    imply <P A_0 - A_0, X> = 0.
    """
    classes = program.classes(labels)
    upper = np.flatnonzero(np.arange(program.size) <= program.mirror)
    sizes = np.bincount(classes[upper])
    table = [_rational(value) for value in program.table]
    sums, is_constant = _sums(program, classes, sizes, table)
    distinct: dict[Any, int] = {}
    for row, form in enumerate(sums[1:], 1):
        sign = 1 if not form or form[max(form)] > 0 else -1
        distinct.setdefault(normalised({k: sign * c for k, c in form.items()}), row)
    kept = [0, *(row for key, row in distinct.items() if key)]
    average = Average(labels, classes, sizes, {row: sums[row] for row in kept})
    doubtful = [row for row in kept if not is_constant[row]]
    if not doubtful:
        return average

    members = np.split(upper[np.argsort(classes[upper], kind="stable")], np.cumsum(sizes)[:-1])
    given = _forms(program, program.rows, program.cells, [table[c] for c in program.codes.tolist()])
    echelon = Echelon(_ALLOWANCE + 20 * len(program.rows))
    try:
        for form in sorted(given[1:], key=len):
            echelon.add(form)
        for row in doubtful:
            claim: Form = {}
            for key, mean in average.means(row).items():
                claim.update(dict.fromkeys([ONE] if key == ONE else members[key].tolist(), mean))
            if row == 0:
                for cell, value in given[0].items():
                    claim[cell] = claim.get(cell, 0) - value
            if echelon.reduced({cell: value for cell, value in claim.items() if value}):
                return None
    except LimitError:
        return None
    return average


def _sums(
    program: ListedProgram, classes: Ints, sizes: Ints, table: list[Rational]
) -> tuple[list[Form], list[bool]]:
    """Sum each matrix over each class, and tell whether it is constant on all of them."""
    rows, own = program.rows, classes[program.cells]
    is_constant = np.ones(len(program.sides), dtype=bool)
    if not len(rows):
        return _forms(program, rows, own, []), is_constant.tolist()
    kinds = ranks(ranks(rows * len(sizes) + own) * len(table) + program.codes)
    first, counts = first_places(kinds), np.bincount(kinds)
    is_constant[rows[first[counts != sizes[own[first]]]]] = False
    pairs = zip(program.codes[first].tolist(), counts.tolist(), strict=True)
    totals = [table[code] * count for code, count in pairs]
    return _forms(program, rows[first], own[first], totals), is_constant.tolist()


def _forms(program: ListedProgram, rows: Ints, keys: Ints, values: list[Rational]) -> list[Form]:
    """For each matrix, add up the values under each key, and take away its side."""
    forms: list[Form] = [{ONE: -_rational(side)} if side else {} for side in program.sides]
    for row, key, value in zip(rows.tolist(), keys.tolist(), values, strict=True):
        if total := forms[row].get(key, 0) + value:
            forms[row][key] = total
        else:
            del forms[row][key]
    return forms


def _rational(number: Any) -> Rational:
    return quotient(*number.as_integer_ratio())
