"""A bound that holds for any multipliers, however they were found."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cohalg._arrays import EPSILON, Floats, Ints
from cohalg.reduce.model import Model

_SAFETY = 8  # factor on the estimate of the rounding error
_HUGE = 1e100  # a larger multiplier could overflow when squared
_UNDERFLOW = 1e-150  # more than underflow can take from a norm


@dataclass(frozen=True, eq=False)
class Multipliers:
    """One multiplier for each entry of y, each equation and each inequality."""

    entries: Floats
    equations: Floats
    inequalities: Floats

    @classmethod
    def zeros(cls, model: Model) -> "Multipliers":
        """The multipliers that ignore every constraint but the cone and the trace."""
        counts = model.dimension, len(model.equations), len(model.inequalities)
        return cls(*(np.zeros(count) for count in counts))

    def admissible(self, model: Model) -> "Multipliers":
        """Replace by 0 whatever is not finite or has the wrong sign."""
        entries, equations, inequalities = (
            np.where(np.abs(values) < _HUGE, values, 0.0)
            for values in (self.entries, self.equations, self.inequalities)
        )
        entries = np.where(model.zero, entries, np.maximum(entries, 0) * model.nonnegative)
        return Multipliers(entries, equations, np.maximum(inequalities, 0))


def safe_bound(model: Model, multipliers: Multipliers) -> float:
    """Return a lower bound on the optimum of ``model``.

    Let S be the cost minus the constraints, weighted by admissible multipliers. A feasible Y
    costs at least the weighted right-hand sides plus <S, Y>, and <S, Y> is at least tr Y times
    the least eigenvalue of S on the face. Each step is lowered by its rounding error.
    """
    if not model.cones:
        return model.constant - model.slack
    if (found := _remainder(model, multipliers)) is None:
        return -np.inf
    least = (found.eigenvalues - found.errors).min()
    spectral = least * model.trace_range[int(least < 0)]
    rounding = _rounding(model) * (found.magnitude + abs(spectral))
    return float(found.value + spectral - rounding - model.slack)


def cushion(model: Model, multipliers: Multipliers) -> Floats | None:
    """A semidefinite matrix that would make the remainder S provably definite, if it is not.

    Multipliers for the cost less this matrix leave such a remainder. Their bound is lower by its
    product with the optimal Y, which can be far less than an error times the limit on the trace.
    """
    found = _remainder(model, multipliers)
    if found is None or (found.eigenvalues >= found.errors).all():
        return None
    shifts = 1.5 * found.errors + 2 * np.maximum(-found.eigenvalues, 0)
    blocks = [
        shift * math.sqrt(cone.block.multiplicity) * (cone.face @ cone.face.T).ravel()
        for shift, cone in zip(shifts, model.cones, strict=True)
    ]
    return np.asarray(np.concatenate(blocks) @ model.to_blocks)


class _Remainder(NamedTuple):
    """The weighted right-hand sides, and S's least eigenvalue on each cone, with its error."""

    value: float
    magnitude: float
    eigenvalues: Floats
    errors: Floats


def _remainder(model: Model, multipliers: Multipliers) -> _Remainder | None:
    """Weigh the constraints. None stands for an overflow."""
    weights = multipliers.admissible(model)
    remainder = model.cost - weights.entries
    parts = [np.abs(model.cost), np.abs(weights.entries)]
    value, magnitude = model.constant, abs(model.constant)
    for rows, factors in (
        (model.equations, weights.equations),
        (model.inequalities, weights.inequalities),
    ):
        if factors.any():
            remainder = remainder - factors @ rows.matrix
            parts.append(np.abs(factors) @ abs(rows.matrix))
            value += float(factors @ rows.sides)
            magnitude += float(np.abs(factors) @ np.abs(rows.sides))
    if not np.isfinite(size := sum(map(np.linalg.norm, parts))):
        return None
    starts = np.cumsum([0] + [len(cone.face) ** 2 for cone in model.cones[:-1]])
    norms = np.sqrt(np.add.reduceat((model.to_blocks @ remainder) ** 2, starts))
    roots = np.sqrt([float(cone.block.multiplicity) for cone in model.cones])
    lowest = np.array([np.linalg.eigvalsh(part)[0] for part in model.on_faces(remainder)])
    errors = _SAFETY * np.array([cone.tilt for cone in model.cones]) * norms / roots
    if model.summands:
        errors += _own_errors(model, remainder, np.sum(parts, axis=0), starts, norms) / roots
    else:
        # The transform acts on the remainder alone, but errors in the data do not cancel with it.
        # Its error is spread over a block's copies. That of a doubtful face need not be.
        copies = roots if model.is_whole else 1.0
        errors += _SAFETY * model.error * np.linalg.norm(remainder) / copies
        errors += _rounding(model) * size
    errors += _SAFETY * model.data_error * size
    return _Remainder(value, magnitude, lowest / roots, errors)


def _rounding(model: Model) -> float:
    """A bound on the relative error of the longest sum."""
    terms = len(model.equations) + len(model.inequalities) + max(len(c.face) for c in model.cones)
    return _SAFETY * terms * EPSILON


def _own_errors(
    model: Model, remainder: Floats, magnitudes: Floats, starts: Ints, norms: Floats
) -> Floats:
    """Bound the error of each cone's least eigenvalue, from the numbers of its own summand.

    The summands of a program can differ in scale by many digits. One margin for all of them
    would exceed the eigenvalues of the small ones.
    """
    assert model.summands
    both = model.equations.matrix, model.inequalities.matrix
    addends = sum(np.bincount(matrix.indices, minlength=model.dimension) for matrix in both)
    errors = (addends + _SAFETY) * EPSILON * magnitudes
    of_errors, of_remainder = (
        np.sqrt(np.bincount(model.summands.coordinates, vector**2))[model.summands.cones]
        for vector in (errors, remainder)
    )
    products = np.diff(model.to_blocks.indptr) * (abs(model.to_blocks) @ np.abs(remainder))
    orders = np.array([cone.order for cone in model.cones])
    arithmetic = np.sqrt(np.add.reduceat(products**2, starts)) + _SAFETY * orders * norms
    underflow = _UNDERFLOW * magnitudes.any()
    return np.asarray(
        2 * of_errors + _SAFETY * model.error * of_remainder + EPSILON * arithmetic + underflow
    )


def shrunk(model: Model, multipliers: Multipliers) -> Multipliers:
    """Scale multipliers down if that helps. A definite cost then leaves a definite remainder."""
    parts = multipliers.entries, multipliers.equations, multipliers.inequalities
    scaled = (Multipliers(*((1 - 0.1**digits) * part for part in parts)) for digits in range(12))
    return max([multipliers, *scaled], key=lambda choice: safe_bound(model, choice))
