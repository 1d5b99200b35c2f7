"""A model in CVXPY's terms."""

import itertools
from typing import Any

import cvxpy as cp
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from cohalg._arrays import as_floats, as_ints
from cohalg.errors import InputError
from cohalg.reduce.conic import ConicProgram, unfolding


def problem(model: ConicProgram, triangles: Any) -> Any:
    """The whole problem, in the variable ``triangles`` of `Model.from_triangles`."""
    constraints = [*rows(model, triangles).values(), *cones(model, triangles)]
    objective = coordinates(model, triangles, sparse.csr_array(model.cost[None]))[0]
    if np.isfinite(model.constant):
        objective = objective + model.constant
    else:
        constraints += [triangles >= 1, triangles <= 0]
    return cp.Problem(
        cp.Minimize(objective) if model.sign > 0 else cp.Maximize(-objective), constraints
    )


def coordinates(model: ConicProgram, triangles: Any, matrix: Any) -> Any:
    """The expression ``matrix @ y``."""
    if not model.cones:
        return np.zeros((matrix.shape[0], 1)) @ triangles
    return cp.Constant(matrix @ model.from_triangles) @ triangles


def rows(model: ConicProgram, triangles: Any) -> dict[str, Any]:
    """The linear constraints, by the names of the model's fields. Empty ones are left out."""
    identity = sparse.eye_array(model.dimension, format="csr")
    found = {}
    for kind, matrix, sides, equal in (
        ("equations", model.equations.matrix, model.equations.sides, True),
        ("zero", identity[np.flatnonzero(model.zero)], 0, True),
        ("inequalities", model.inequalities.matrix, model.inequalities.sides, False),
        ("nonnegative", identity[np.flatnonzero(model.nonnegative)], 0, False),
    ):
        if matrix.shape[0]:
            left = coordinates(model, triangles, matrix)
            found[kind] = left == sides if equal else left >= sides
    return found


def cones(model: ConicProgram, triangles: Any) -> list[Any]:
    """The semidefinite constraints. Blocks of order 1 share one inequality."""
    orders = [cone.order for cone in model.cones]
    starts = itertools.accumulate((order * (order + 1) // 2 for order in orders), initial=0)
    found, scalars = [], [] if orders else [0]
    for order, (start, end) in zip(orders, itertools.pairwise(starts), strict=True):
        if order == 1:
            scalars.append(start)
        else:
            entries = cp.Constant(unfolding(order)) @ triangles[start:end]
            found.append(cp.reshape(entries, (order, order), order="F") >> 0)
    return [*found, triangles[scalars] >= 0] if scalars else found


def entry(model: ConicProgram, triangles: Any, row: ArrayLike, column: ArrayLike) -> Any:
    """Do the work of `Model.entry`."""
    places, order = (as_ints(row, "the rows"), as_ints(column, "the columns")), model.lifting.order
    try:
        first, second = np.broadcast_arrays(*places)
    except ValueError:
        shapes = " and ".join(str(place.shape) for place in places)
        raise InputError(f"the rows and columns have the shapes {shapes}") from None
    if first.ndim > 2 or not first.size:
        raise InputError(f"ask for one entry, a vector or a matrix, not the shape {first.shape}")
    if any(place.min() < 0 or place.max() >= order for place in places):
        raise InputError(f"rows and columns must lie in 0..{order - 1}")
    matrix, offsets = model.lifting.entries(first.ravel(), second.ravel())
    return cp.reshape(coordinates(model, triangles, matrix) + offsets, first.shape, order="C")


def inner(model: ConicProgram, triangles: Any, matrix: Any) -> Any:
    """Do the work of `Model.inner`."""
    given = matrix if sparse.issparse(matrix) else as_floats(matrix, "the matrix")
    if given.shape != (order := model.lifting.order, order):
        raise InputError(f"the matrix must have the shape {order, order}, not {given.shape}")
    given = sparse.coo_array(given)
    weights = as_floats(given.data, "the matrix")
    entries, offsets = model.lifting.entries(given.row.astype(np.int64), given.col.astype(np.int64))
    total = sparse.csr_array((weights @ entries)[None])
    return coordinates(model, triangles, total)[0] + weights @ offsets
