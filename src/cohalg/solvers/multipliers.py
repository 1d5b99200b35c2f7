"""Multipliers and residuals in the rows of `Model.arrays`, and the bound from a user's own."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cohalg._arrays import Floats, as_floats
from cohalg.errors import InputError
from cohalg.reduce.arrays import linear_rows
from cohalg.reduce.model import Model
from cohalg.solvers import safe


@dataclass(frozen=True, eq=False)
class RowValues:
    """One number for each of the ``equations`` and ``inequalities`` of `Model.arrays`."""

    equations: Floats
    inequalities: Floats


def row_multipliers(model: Model, multipliers: safe.Multipliers) -> RowValues:
    """The multipliers that the safe bound used."""
    used = multipliers.admissible(model)
    return RowValues(
        np.append(used.equations, used.entries[model.zero]),
        np.append(used.inequalities, used.entries[model.nonnegative]),
    )


def row_residuals(model: Model, point: Floats) -> RowValues:
    """Each row's left side minus its right side."""
    return RowValues(*(rows.matrix @ point - rows.sides for rows in linear_rows(model)))


def safe_bound(model: Model, equations: ArrayLike, inequalities: ArrayLike) -> float:
    """Turn any multipliers into a safe bound: a lower one, or an upper one if ``model`` maximises.

    They are subtracted from the cost, as in ``cost - equations' u - inequalities' v``. Poor ones
    give a weak bound, and never a false one. Those of the blocks and the face are not needed.

    Parameters
    ----------
    model
        The model whose `Model.arrays` were solved.
    equations, inequalities
        One multiplier for each row. A negative one of an inequality counts as 0.

    Examples
    --------
    >>> import cohalg
    >>> model = cohalg.reduce.partition(cohalg.kneser(5, 2), [5, 5])
    >>> found = cohalg.solve(model).multipliers
    >>> round(safe_bound(model, found.equations, found.inequalities), 3)
    5.0
    """
    if not isinstance(model, Model):
        raise InputError(f"expected a model from cohalg.reduce, not {type(model).__name__}")
    entries, own = np.zeros(model.dimension), []
    for what, given, rows, single in (
        ("equations", equations, model.equations, model.zero),
        ("inequalities", inequalities, model.inequalities, model.nonnegative),
    ):
        values, count = as_floats(given, f"the multipliers of the {what}"), len(rows) + single.sum()
        if values.shape != (count,):
            raise InputError(f"the {count} {what} need one multiplier each, not {values.shape}")
        entries[single] = values[len(rows) :]
        own.append(values[: len(rows)])
    with np.errstate(all="ignore"):
        multipliers = safe.shrunk(model, safe.Multipliers(entries, *own))
        return model.sign * safe.safe_bound(model, multipliers)
