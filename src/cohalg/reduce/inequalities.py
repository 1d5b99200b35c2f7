"""A user's inequalities on the entries of Y, as rows of a model."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy import sparse

from cohalg._arrays import EPSILON, Floats, Ints, as_floats, as_ints, require_moderate
from cohalg.errors import InputError, require_choice
from cohalg.reduce.conic import ConicProgram, Rows


def inequality_rows(model: ConicProgram, terms: Iterable[Any], sense: str, value: Any) -> Rows:
    """Return the model's inequalities and the new ones, each once.

    Every entry of Y lies in [0, 1]. So lowering a side by the rounding of its terms keeps a valid
    inequality valid.
    """
    sign = 1 if require_choice("sense", sense, (">=", "<=")) == ">=" else -1
    weights, rows, columns, sides = _broadcast(terms, value, model.lifting.order)
    matrix = sparse.csr_array((len(sides), model.dimension))
    rounding = (len(weights) + model.dimension + 16) * EPSILON
    margins = rounding * (np.abs(weights).sum(axis=0) + np.abs(sides))
    for weight, row, column in zip(weights, rows, columns, strict=True):
        reading, offsets = model.lifting.entries(row, column)
        matrix, sides = matrix + sparse.diags_array(weight) @ reading, sides - weight * offsets
    matrix, sides = sparse.csr_array(sign * matrix), sign * sides - margins
    matrix.sum_duplicates()
    matrix.eliminate_zeros()

    is_constant = np.diff(matrix.indptr) == 0
    if (sides[is_constant] > 0).any():
        raise InputError("an inequality holds for no assignment: check its sense and its rows")
    # Leaving a row out is always safe, so rows that agree to rounding count as one.
    probe = np.random.default_rng(0).uniform(1, 2, model.dimension)
    keys = np.column_stack([matrix @ probe, sides]).astype(np.float32)
    kept = np.sort(np.unique(keys, axis=0, return_index=True)[1])
    kept = kept[~is_constant[kept]]
    old = model.inequalities
    return Rows(
        sparse.vstack([old.matrix, matrix[kept]], format="csr"), np.append(old.sides, sides[kept])
    )


def _broadcast(terms: Iterable[Any], value: Any, order: int) -> tuple[Floats, Ints, Ints, Floats]:
    """The weights, rows and columns on the axes (term, inequality), and the right-hand sides."""
    listed = list(terms) if isinstance(terms, Iterable) else []
    if not listed or not all(isinstance(t, tuple | list) and len(t) == 3 for t in listed):
        raise InputError("the terms must be a list of triples (weight, row, column)")
    arrays: list[Any] = [as_floats(value, "the right-hand side")]
    for weight, row, column in listed:
        arrays += [
            as_floats(weight, "a weight"),
            as_ints(row, "a row"),
            as_ints(column, "a column"),
        ]
    try:
        sides, *rest = (array.ravel() for array in np.broadcast_arrays(*arrays))
    except ValueError:
        shapes = sorted({array.shape for array in arrays})
        raise InputError(f"the terms' arrays have shapes that do not broadcast: {shapes}") from None
    weights, rows, columns = (np.array(rest[start::3]) for start in range(3))
    require_moderate(np.append(weights, sides))
    if any(((places < 0) | (places >= order)).any() for places in (rows, columns)):
        raise InputError(f"rows and columns must lie in 0..{order - 1}")
    return weights, rows, columns, sides
