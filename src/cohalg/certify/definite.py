"""Proofs of positive definiteness in floating point, with every rounding error bounded.

LAPACK's results are only guesses here. The proofs rest on sums and matrix products alone: an
inner product of length n, summed in any order, errs by at most n u / (1 - n u) times the inner
product of the absolute values, where u = 2^-53.
"""

import numpy as np

from cohalg.certify.document import Floats

UNIT = 2.0**-53
_UNDERFLOW = 2.0**-200  # more than all the errors from underflow together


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
    return bool(shift > 2 * (rows.max() + error) + _UNDERFLOW)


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
