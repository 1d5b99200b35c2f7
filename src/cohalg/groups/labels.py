"""Matrices and colourings as integer labels, which are equal exactly where the entries are."""

from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np

from cohalg._arrays import Ints, require_square
from cohalg.errors import InputError
from cohalg.limits import require_algebra_size


def ranks(values: Any) -> Ints:
    """Replace each entry of an array by its place among the distinct entries."""
    ordered = np.sort(values, axis=None)
    distinct = ordered[np.concatenate([[True], ordered[1:] != ordered[:-1]])]
    del ordered
    if len(distinct) <= 1 << 16:  # the search stays in the cache, and needs no copies
        return np.asarray(np.searchsorted(distinct, values))
    return np.unique(values, return_inverse=True)[1].reshape(values.shape)


def meet(first: Ints, second: Ints) -> Ints:
    """Return the common refinement of two labellings."""
    return ranks(first * (int(second.max()) + 1) + second)


def point_labels(colours: Any, degree: int) -> Ints:
    """Number a colouring, which has one hashable label a point, by first appearance."""
    number: dict[Any, int] = {}
    try:
        listed = colours.tolist() if isinstance(colours, np.ndarray) else colours
        if isinstance(listed, dict | set | frozenset):
            raise TypeError
        labels = [number.setdefault(colour, len(number)) for colour in listed]
    except TypeError:
        raise InputError("the colours must be a sequence with one label for each point") from None
    if len(labels) != degree:
        raise InputError(f"expected {degree} colours, one for each point, not {len(labels)}")
    return np.array(labels, dtype=np.int64)


def pair_labels(matrices: Sequence[Any]) -> Ints:
    """Label the pairs, alike where every matrix has equal entries. A graph stands for its own."""
    if not matrices:
        raise InputError("give at least one matrix or graph")
    labels = ranks(square_array(matrices[0], "the matrix" if len(matrices) == 1 else "matrix 0"))
    for index, matrix in enumerate(matrices[1:], 1):
        entries = square_array(matrix, f"matrix {index}")
        if entries.shape != labels.shape:
            raise InputError(
                f"matrix {index} has order {len(entries)}, but matrix 0 has order {len(labels)}"
            )
        labels = meet(labels, ranks(entries))
    return labels


def square_array(matrix: Any, what: str) -> Any:
    """Return a dense array of the entries in their own type: rounding could make two equal."""
    matrix = getattr(matrix, "adjacency", matrix)
    refusal = f"{what} must be a rectangular array of real numbers"
    if not hasattr(matrix, "toarray"):
        try:
            array = np.asarray(matrix)
        except (TypeError, ValueError):
            raise InputError(refusal) from None
        guessed = isinstance(matrix, list | tuple) and array.dtype.kind == "f"
        rounded = guessed and (np.abs(array) >= 2**53).any()
        matrix = np.array(matrix, dtype=object) if rounded else array
    require_algebra_size(require_square(matrix, what))
    array = matrix.toarray() if hasattr(matrix, "toarray") else matrix
    kind = array.dtype.kind
    if kind not in "biuf" and not (kind == "O" and all(isinstance(x, Real) for x in array.flat)):
        raise InputError(refusal)
    if kind in "fO" and ((array != array) | (array == np.inf) | (array == -np.inf)).any():
        raise InputError(f"{what} holds NaN or an infinite value")
    return array
