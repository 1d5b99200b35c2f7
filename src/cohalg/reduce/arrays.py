"""A model as plain arrays, for a solver or a paper of the user's own."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from scipy import linalg, sparse

from cohalg._arrays import Floats, Ints, Sparse
from cohalg.limits import MEMORY_LIMIT, require_memory
from cohalg.reduce.conic import ConicProgram, Rows, pivots


@dataclass(frozen=True, eq=False, repr=False)
class ReducedProgram:
    """A model's numbers. The matrices are SciPy sparse arrays. ::

        minimise    cost . x + constant
        subject to  equations x = equation_sides,  inequalities x >= inequality_sides,
                    face x = 0,  and each blocks[j] x, as a square matrix, is semidefinite

    Attributes
    ----------
    entries
        ``x[i]`` is ``Y[tuple(entries[i])]``, for the matrix Y of `Model.lift`. In a three-point
        model it is the probability that the three rows ``entries[i]`` of Y all hold. None where
        there is no such matrix, or its rows cannot be numbered.
    sign
        -1 if the original problem maximises. Its value is then the negative of this one's.
    """

    cost: Floats
    constant: float
    sign: int
    equations: Sparse
    equation_sides: Floats
    inequalities: Sparse
    inequality_sides: Floats
    blocks: tuple[Sparse, ...]
    entries: Ints | None
    _model: ConicProgram = field(repr=False)
    _factors: Floats = field(repr=False)

    def __repr__(self) -> str:
        rows = f"{len(self.equation_sides)} equations, {len(self.inequality_sides)} inequalities"
        return f"ReducedProgram({len(self.cost)} variables, {len(self.blocks)} blocks, {rows})"

    @cached_property
    def face(self) -> Sparse:
        """Independent equations that keep x on the face. Their multipliers are never needed."""
        model = self._model
        require_memory("the face's equations", 32.0 * model.dimension**2, MEMORY_LIMIT)
        normals = np.eye(model.dimension)
        if model.cones:
            normals = linalg.null_space(model.from_triangles.toarray().T, rcond=1e-9).T
        return sparse.csr_array(normals * self._factors)


def linear_rows(model: ConicProgram) -> tuple[Rows, Rows]:
    """The equations and the inequalities, each followed by those that speak of one entry."""
    identity = sparse.eye_array(model.dimension, format="csr")

    def joined(rows: Rows, entries: Any) -> Rows:
        matrix = sparse.vstack([rows.matrix, identity[np.flatnonzero(entries)]], format="csr")
        return Rows(matrix, np.pad(rows.sides, (0, int(entries.sum()))))

    return joined(model.equations, model.zero), joined(model.inequalities, model.nonnegative)


def reduced_program(model: ConicProgram) -> ReducedProgram:
    """Do the work of `Model.arrays`. A lifting's ``variables`` name the model's coordinates."""
    name = getattr(model.lifting, "variables", lambda: (None, np.ones(model.dimension)))
    entries, factors = name()
    scale, blocks, start = sparse.diags_array(factors), [], 0
    for cone in model.cones:  # on the face, a block is semidefinite if this principal part is
        kept, size = np.sort(pivots(cone.face)), len(cone.face)
        rows = model.to_blocks[start + (kept[:, None] * size + kept).ravel()]
        blocks.append(sparse.csr_array(rows @ scale / cone.block.multiplicity**0.5))
        start += size * size
    equations, inequalities = linear_rows(model)
    return ReducedProgram(
        cost=model.cost * factors,
        constant=model.constant,
        sign=model.sign,
        equations=sparse.csr_array(equations.matrix @ scale),
        equation_sides=equations.sides,
        inequalities=sparse.csr_array(inequalities.matrix @ scale),
        inequality_sides=inequalities.sides,
        blocks=tuple(blocks),
        entries=entries,
        _model=model,
        _factors=factors,
    )
