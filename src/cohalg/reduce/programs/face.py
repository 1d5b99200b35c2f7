"""The face to which constraints <G, X> = 0 with a semidefinite G confine X."""

import math
from dataclasses import replace

import numpy as np

from cohalg._arrays import Floats, Sparse
from cohalg._exact import Exact, fractions
from cohalg.reduce.conic import Cone
from cohalg.reduce.programs.constraints import Constraint, RelationValues
from cohalg.reduce.programs.invariance import ProductLifting, coefficients
from cohalg.reduce.programs.kronecker import Factor
from cohalg.reduce.programs.trace import eigenvalue_range
from cohalg.schemes.configuration import CoherentConfiguration


class Face:
    """Adds up the semidefinite matrices to which a feasible X is orthogonal."""

    def __init__(self, lifting: ProductLifting) -> None:
        self._lifting = lifting
        self._gram = np.zeros(len(lifting.basis.norms))
        self._error = 0.0
        self._doubt = 0.0  # how far below 0 an eigenvalue of the sum may lie

    def absorbs(self, constraint: Constraint, row: Floats, error: float) -> bool:
        """Take a constraint with right-hand side 0, if it defines a face."""
        if not row.any():
            return False
        unit = row / np.linalg.norm(row)
        least, largest, noise = eigenvalue_range(self._lifting.basis, unit)
        sign = 1 if largest > -least else -1
        below = -min(sign * least, sign * largest)
        if below > noise + error or constraint.sense == sign:
            return False
        if not self._is_evident(constraint, sign):
            if isinstance(constraint.matrix, RelationValues):
                return False  # on very many points, any eigenvalue of the unit row looks like noise
            self._doubt += max(below + noise + error, 0)
        self._gram += sign * unit
        self._error += error
        return True

    def cones(self, zero_diagonal: Floats) -> tuple[Sparse, tuple[Cone, ...], float]:
        """Like `null_face`, with its error, given also the diagonal entries that vanish."""
        gram = self._gram + zero_diagonal / (np.linalg.norm(zero_diagonal) or 1.0)
        basis = self._lifting.basis
        basis = replace(basis, error=basis.error + self._error + self._doubt)
        (to_blocks, cones), error = basis.null_face(gram), basis.error
        if self._doubt:  # the entries between the face and the rest go with the share's root
            error += math.sqrt(basis.share_off_face(gram)) / 2
        return to_blocks, cones, error

    def _is_evident(self, constraint: Constraint, sign: int) -> bool:
        """Whether exact arithmetic shows each term to be semidefinite, with the given sign."""
        if isinstance(constraint.matrix, RelationValues):
            return _is_evident_by_values(self._lifting.algebras[1], sign * constraint.matrix.values)
        return constraint.matrix.on_grid and all(
            sign * weight * math.prod(map(_definite_sign, self._lifting.algebras, factors)) > 0
            for weight, factors in constraint.matrix.terms
        )


def _is_evident_by_values(algebra: CoherentConfiguration, values: Exact) -> bool:
    """Whether a matrix is diagonally dominant, or a positive constant on some fibres' square."""
    values = fractions(values)
    values = values + values[algebra.transposes]
    diagonal, row_sums = values[algebra.identities], np.zeros(len(algebra.identities), dtype=object)
    np.add.at(row_sums, algebra.ends[:, 0], np.abs(values) * algebra.valencies.astype(object))
    square = (diagonal > 0)[algebra.ends].all(axis=1)
    return bool((2 * diagonal >= row_sums).all() or (values == square * diagonal.max()).all())


def _definite_sign(algebra: CoherentConfiguration, factor: Factor) -> float:
    """Return 1 or -1 if a matrix of halves is diagonally dominant or a multiple of a projection.

    That is the sign of its eigenvalues. Otherwise return 0.
    """
    values = coefficients(algebra, factor.rounded)
    if values is None or (values != values[algebra.transposes]).any():
        return 0
    leaders = [fibre[0] for fibre in algebra.fibres]  # their rows meet every relation
    sign = float(np.sign(factor.rounded.trace()))
    rows = sign * values[algebra.colours[leaders]]
    diagonal = rows[np.arange(len(leaders)), leaders]
    if (rows**2).sum(axis=1).max() >= 2.0**51:
        return 0
    if (2 * diagonal >= np.abs(rows).sum(axis=1)).all():
        return sign
    # In whole numbers, the test is (2G)^2 = c (2G).
    doubled = (2 * rows).astype(np.int64).astype(object)
    square = (4 * sign * rows @ factor.rounded).astype(np.int64).astype(object)
    place = diagonal.argmax(), leaders[diagonal.argmax()]
    projects = diagonal.max() > 0 and (square * doubled[place] == doubled * square[place]).all()
    return sign if projects else 0
