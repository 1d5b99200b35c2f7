"""Finding the symmetry of a program in one matrix, whose constraints may be listed one by one."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from cohalg._arrays import Ints
from cohalg.groups.labels import meet, ranks
from cohalg.reduce.programs.admissible import admissible_average
from cohalg.reduce.programs.constraints import Constraint
from cohalg.reduce.programs.echelon import ONE
from cohalg.reduce.programs.forming import single
from cohalg.reduce.programs.kronecker import Factor
from cohalg.reduce.programs.listed import Average, ListedProgram
from cohalg.schemes.configuration import CoherentConfiguration, from_labels


def found_symmetry(
    given: list[Constraint], seed: int
) -> tuple[CoherentConfiguration | None, list[Constraint]]:
    """Return an algebra and a program in it of the same value, or None and the given program.

    The objective comes first, and each matrix is a `single` factor. None leaves it to the
    coherent closure of the matrices.
    """
    masks, rows = ([s for s in given if s.entrywise == kind] for kind in (True, False))
    if len(rows) <= 2:  # one constraint cannot be permuted
        return None, given
    program, n = _listed(rows), _factor(rows[0]).order
    colours = np.zeros(program.size, dtype=np.int64)
    for mask in masks:
        cells = _factor(mask).rounded.toarray().ravel() != 0
        colours = meet(colours, np.pad(cells, (0, program.numbers)).astype(np.int64))
    if (average := admissible_average(program, colours, seed)) is None:
        return None, given
    classes = average.classes[: n * n]
    members = np.split(np.argsort(classes, kind="stable"), np.cumsum(np.bincount(classes))[:-1])
    averaged = [_averaged(rows[row], row, average, members, n) for row in average.forms]
    return from_labels(ranks(average.labels[: n * n].reshape(n, n))), averaged + masks


def _factor(constraint: Constraint) -> Factor:
    factor: Factor = constraint.matrix.terms[0].factors[1]
    return factor


def _listed(rows: list[Constraint]) -> ListedProgram:
    """Give each inequality a slack, scaled like its matrix so that multiples look alike."""
    n, slacks = _factor(rows[0]).order, 0
    table: dict[Any, int] = {}
    cells, codes = [], []
    for constraint in rows:
        factor = _factor(constraint)
        i, j = factor.places
        own = np.array([table.setdefault(v, len(table)) for v in factor.table.tolist()], np.int64)
        cells.append((i * n + j)[i <= j])
        codes.append(own[factor.codes[i <= j]])
        if constraint.sense:
            scale = -constraint.sense * (max(map(abs, factor.table.tolist()), default=0) or 1)
            cells[-1] = np.append(cells[-1], n * n + slacks)
            codes[-1] = np.append(codes[-1], table.setdefault(scale, len(table)))
            slacks += 1
    return ListedProgram(
        orders=np.array([n]),
        numbers=slacks,
        rows=np.repeat(np.arange(len(rows)), list(map(len, cells))),
        cells=np.concatenate(cells),
        codes=np.concatenate(codes),
        table=list(table),
        sides=[constraint.side for constraint in rows],
    )


def _averaged(
    constraint: Constraint, row: int, average: Average, members: list[Ints], n: int
) -> Constraint:
    """The constraint with its matrix's mean on each class. A slack's class has no members."""
    form = average.forms[row]
    keys = [key for key in form if key != ONE and key < len(members) and len(members[key])]
    means = [Fraction(form[key], int(average.sizes[key])) for key in keys]
    # The means of many small constraints are scaled up, so that they can be whole numbers.
    unit = max(map(abs, means), default=1) if row else 1
    cells = np.concatenate([np.zeros(0, dtype=np.int64), *(members[key] for key in keys)])
    codes = np.repeat(np.arange(len(keys)), [len(members[key]) for key in keys]).astype(np.int64)
    table = np.array([mean / unit for mean in means], dtype=object)
    matrix = single(Factor.from_entries(n, np.divmod(cells, n), table, codes))
    return replace(constraint, matrix=matrix, side=constraint.side / unit)
