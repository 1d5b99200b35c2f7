"""Array types, and conversions that refuse what they cannot represent."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cohalg._exact import exact_array
from cohalg.errors import InputError

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]
Sparse: TypeAlias = Any  # a scipy.sparse array; SciPy ships no types

EPSILON = float(np.finfo(np.float64).eps)


def as_floats(values: Any, what: str) -> Floats:
    """Copy ``values``, dense or sparse, into an array of finite real numbers.

    It may round, so a problem's data goes through `cohalg._exact` instead.
    """
    try:
        array = np.asarray(values.toarray() if hasattr(values, "toarray") else values)
        if array.dtype.kind not in "biufO":
            raise TypeError
        array = array.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{what} must be a rectangular array of real numbers") from None
    if not np.isfinite(array).all():
        raise InputError(f"{what} holds NaN or an infinite value")
    return array


def as_ints(values: Any, what: str) -> Ints:
    """Copy ``values`` into an integer array."""
    if isinstance(values, np.ndarray) and values.dtype.kind in "bi":
        return np.array(values, dtype=np.int64)
    array = exact_array(values, what)
    if array.dtype == object or (array != np.rint(array)).any() or (np.abs(array) > 2**53).any():
        raise InputError(f"{what} must hold integers, none above 2^53")
    return array.astype(np.int64)


def as_points(points: Any, count: int, noun: str) -> Ints:
    """Return one point, or any collection of points of 0..count-1, sorted and without repeats."""
    array = as_ints(list(points) if np.iterable(points) else [points], "the points").ravel()
    outside = array[(array < 0) | (array >= count)]
    if outside.size:
        raise InputError(f"there is no {noun} {outside[0]}: they are 0..{count - 1}")
    return np.unique(array)


def require_square(matrix: Any, what: str) -> int:
    """Return the order of ``matrix``, which must be square and not empty."""
    shape = matrix.shape
    if len(shape) != 2 or shape[0] != shape[1] or shape[0] == 0:
        raise InputError(f"{what} must be a nonempty square matrix, not of shape {shape}")
    return int(shape[0])


def require_moderate(values: Any, what: str = "the data") -> None:
    """Refuse entries whose products could overflow or underflow, which no margin would cover."""
    largest = np.abs(values).max(initial=0)
    if largest > 1e40 or 0 < largest < 1e-40:
        raise InputError(f"{what} is too large or too small: scale it to between 1e-40 and 1e40")


def first_places(labels: Ints) -> Ints:
    """Return where each of 0..max(labels) first stands; ``labels.size`` if nowhere."""
    first = np.full(int(labels.max()) + 1, labels.size)
    np.minimum.at(first, labels.ravel(), np.arange(labels.size))
    return first


def components(count: int, left: Ints, right: Ints) -> Ints:
    """Label the classes of 0..count-1 under left[i] ~ right[i], in order of least member."""
    label = np.arange(count)
    while True:
        a, b = label[left], label[right]
        apart = a != b
        if not apart.any():
            return np.asarray(np.cumsum(label == np.arange(count))[label] - 1)
        left, right, a, b = left[apart], right[apart], a[apart], b[apart]
        np.minimum.at(label, np.maximum(a, b), np.minimum(a, b))
        while not np.array_equal(jumped := label[label], label):
            label = jumped
