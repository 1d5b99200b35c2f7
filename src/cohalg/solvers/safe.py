"""A bound that holds for any multipliers, however they were found."""

from dataclasses import dataclass

import numpy as np

from cohalg._arrays import EPSILON, Floats
from cohalg.reduce.model import Model

_SAFETY = 8  # factor on the estimate of the rounding error
_HUGE = 1e100  # a larger multiplier could overflow when squared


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
    weights = multipliers.admissible(model)
    remainder = model.cost - weights.entries
    size = np.linalg.norm(model.cost) + np.linalg.norm(weights.entries)
    value, magnitude = model.constant, abs(model.constant)
    for rows, factors in (
        (model.equations, weights.equations),
        (model.inequalities, weights.inequalities),
    ):
        if factors.any():
            remainder = remainder - factors @ rows.matrix
            size += np.linalg.norm(np.abs(factors) @ abs(rows.matrix))
            value += float(factors @ rows.sides)
            magnitude += float(np.abs(factors) @ np.abs(rows.sides))
    if not np.isfinite(size):
        return -np.inf
    starts = np.cumsum([0] + [len(cone.face) ** 2 for cone in model.cones[:-1]])
    norms = np.sqrt(np.add.reduceat((model.to_blocks @ remainder) ** 2, starts))
    least = min(
        (np.linalg.eigvalsh(part)[0] - _SAFETY * cone.tilt * norm) / cone.block.multiplicity**0.5
        for cone, part, norm in zip(model.cones, model.on_faces(remainder), norms, strict=True)
    )
    terms = len(model.equations) + len(model.inequalities) + max(len(c.face) for c in model.cones)
    rounding = _SAFETY * terms * EPSILON
    # The transform acts on the remainder alone, but errors in the data do not cancel with it.
    least -= _SAFETY * model.error * np.linalg.norm(remainder)
    least -= (_SAFETY * model.data_error + rounding) * size
    spectral = least * model.trace_range[int(least < 0)]
    return float(value + spectral - rounding * (magnitude + abs(spectral)) - model.slack)


def shrunk(model: Model, multipliers: Multipliers) -> Multipliers:
    """Scale multipliers down if that helps. A definite cost then leaves a definite remainder."""
    parts = multipliers.entries, multipliers.equations, multipliers.inequalities
    scaled = (Multipliers(*((1 - 0.1**digits) * part for part in parts)) for digits in range(12))
    return max([multipliers, *scaled], key=lambda choice: safe_bound(model, choice))
