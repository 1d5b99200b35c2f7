"""Proofs of positive definiteness in floating point, with every rounding error bounded.

LAPACK's results are only guesses here. The proofs rest on sums and matrix products alone: an
inner product of length n, summed in any order, errs by at most n u / (1 - n u) times the inner
product of the absolute values, where u = 2^-53.
"""

import math
from typing import Any

import numpy as np

from cohalg.certify.document import Floats, Ints

UNIT = 2.0**-53
UNDERFLOW = 2.0**-400  # more than all the errors from underflow together


def is_definite(matrix: Floats, shift: float, error: float = 0.0) -> bool:
    """Prove each symmetric matrix within ``error`` of this one, in the 2-norm, positive definite.

    ``matrix`` is symmetric, and ``shift`` is a guess at half its least eigenvalue.
    """
    n = len(matrix)
    residual = matrix.copy()
    residual[np.diag_indices(n)] -= shift
    rounding = UNIT * np.abs(residual.diagonal())
    try:
        factor = np.linalg.cholesky(residual)
    except np.linalg.LinAlgError:
        return False
    # matrix = shift I + factor factor' + E, and no eigenvalue of E passes its largest row sum.
    residual -= factor @ factor.T
    factor = np.abs(factor)
    rows = np.abs(residual).sum(axis=1) + n * UNIT * (factor @ factor.sum(axis=0)) + rounding
    # The factor 2 covers the terms of second order, and the rounding in the bound itself.
    return bool(shift > 2 * (rows.max() + error) + UNDERFLOW)


def is_definite_on_kernel(form: Floats, rules: Floats, error: float) -> bool:
    """Prove x'Sx > 0 if x is not 0 and ``rules`` x is, for each S within ``error`` of ``form``."""
    # With B for the rules, adding B'W + W'B changes nothing on the kernel, whatever W is.
    # This W makes the sum about the identity on the kernel's orthogonal complement.
    inverse = np.linalg.pinv(rules @ rules.T, 1e-12, hermitian=True) @ rules
    weights = inverse @ form
    weights = (weights @ inverse.T @ rules + inverse) / 2 - weights
    matrix = rules.T @ weights
    matrix = form + (matrix + matrix.T)
    magnitude = np.linalg.norm(form) + 2 * np.linalg.norm(np.abs(rules.T) @ np.abs(weights))
    error += (len(rules) + 2) * UNIT * float(magnitude)
    return is_definite(matrix, float(np.linalg.eigvalsh(matrix)[0]) / 2, error)


def exceeds(
    form: Floats, item: Ints, slot: Ints, room: Any, limit: float, fibres: Ints | None = None
) -> bool:
    """Prove x'Fx > ``limit`` for the 0/1 vector x of every assignment.

    Entry p of x stands for ``item[p]`` in ``slot[p]``. Each item takes one slot, and ``room[a]``
    items take slot a. The entries of F may be those of ``form`` before their last rounding.
    The limit is shared evenly among the slots, or among the ``fibres`` if each item has one.
    """
    # With these shares on its diagonal, a matrix D has x'Dx = limit for every assignment.
    if fibres is None:
        share = limit / (np.count_nonzero(room) * room[slot])
    else:
        sizes = np.bincount(fibres[np.unique(item)])
        share = limit / (np.count_nonzero(sizes) * sizes[fibres[item]])
    # A power of 2 brings the entries to the size of the rules'. The last coordinate is the scale t.
    scale = 2.0 ** -math.frexp(max(np.abs(form).max(), np.abs(share).max(), UNDERFLOW))[1]
    form, share = np.pad(scale * form, (0, 1)), scale * share
    error = 4 * UNIT * float(np.linalg.norm(form) + np.abs(share).max())
    form = (form + form.T) / 2
    form[np.diag_indices(len(slot))] -= share
    free = np.unique(item)
    members = np.vstack([free[:, None] == item, np.arange(len(room))[:, None] == slot])
    rules = np.column_stack([members, -np.concatenate([np.ones(len(free)), room])])
    return is_definite_on_kernel(form, rules, error)
