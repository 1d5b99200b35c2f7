"""A problem's data, read without rounding.

An *exact array* has the type float64 if that holds every entry, and otherwise holds Fractions.
"""

import math
import reprlib
from fractions import Fraction
from numbers import Rational, Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cohalg.errors import InputError

Exact: TypeAlias = NDArray[Any]

_ALL_INTEGERS_BELOW = 2**53  # float64 holds each of them
_PLAIN_TYPES = {bool, int, float, np.bool_, np.int64, np.float64}


def rational(number: Any, what: str) -> Fraction:
    """Return the value of one number: Python's, NumPy's, Sage's, or a `decimal.Decimal`."""
    if isinstance(number, np.bool_ | np.integer | np.ndarray) and number.ndim == 0:
        number = number.item()
    try:
        if isinstance(number, str | bytes | complex | np.complexfloating | np.ndarray):
            raise TypeError
        near = float(number)
    except OverflowError:
        raise InputError(f"{what} holds a number that is too large for float64") from None
    except (TypeError, ValueError):
        raise InputError(f"{what} must hold real numbers, not {reprlib.repr(number)}") from None
    if not math.isfinite(near):
        raise InputError(f"{what} holds NaN or an infinite value")
    if near == 0 and number != 0:
        raise InputError(f"{what} holds a nonzero number that is too small for float64")
    if hasattr(number, "as_integer_ratio"):
        return Fraction(*map(int, number.as_integer_ratio()))
    if isinstance(number, Rational):
        return Fraction(int(number.numerator), int(number.denominator))
    if isinstance(number, Real) and number == near:
        return Fraction(near)
    raise InputError(
        f"{what} holds {reprlib.repr(number)}, which is no rational number: convert it with float()"
    )


def exact_array(values: Any, what: str) -> Exact:
    """Copy ``values``, dense or sparse, into an exact array."""
    if hasattr(values, "tocoo"):
        places, entries = exact_entries(values, what)
        array = np.zeros(values.shape, dtype=entries.dtype)
        array[places] = entries
        return array
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "biufO":
            raise TypeError
        plain = array.dtype.kind in "biu" or (array.dtype.kind == "f" and array.itemsize <= 8)
        if array.dtype.kind == "f" and not isinstance(values, np.ndarray):
            # In choosing one type for all, NumPy rounds long integers and Sage's fractions.
            given = values.astype(object) if hasattr(values, "astype") else values
            objects = np.array(given, dtype=object)
            if not (_are_short(array) and set(map(type, objects.flat)) <= _PLAIN_TYPES):
                array, plain = objects, False
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{what} must be a rectangular array of real numbers") from None
    if plain and (array.dtype.kind == "f" or _are_short(array)):
        if not np.isfinite(array).all():
            raise InputError(f"{what} holds NaN or an infinite value")
        return array.astype(np.float64)
    numbers = np.array([rational(number, what) for number in array.flat], dtype=object)
    return compact(numbers.reshape(array.shape))


def exact_entries(matrix: Any, what: str) -> tuple[tuple[NDArray[np.intp], ...], Exact]:
    """Return the places and the values that a sparse matrix stores, row by row.

    Values that share a place are added up. SciPy's own sum could round or overflow.
    """
    stored = matrix.tocoo()
    flat = np.ravel_multi_index(stored.coords, stored.shape)
    order = np.argsort(flat, kind="stable")
    flat, values = flat[order], exact_array(stored.data, what)[order]
    starts = np.flatnonzero(np.diff(flat, prepend=-1))
    if len(starts) < len(flat):
        if stored.dtype.kind == "b":
            values = np.maximum.reduceat(values, starts)
        elif _add_up_exactly(values):
            values = np.add.reduceat(values, starts)
        else:
            values = exact_array(np.add.reduceat(fractions(values), starts), what)
    return np.unravel_index(flat[starts], stored.shape), values


def exact_floats(values: Any, what: str) -> NDArray[np.float64]:
    """Copy ``values``, dense or sparse, into floats. An entry that would be rounded is refused."""
    array = exact_array(values, what)
    if array.dtype != object:
        return array
    place = tuple(np.argwhere(array != nearest(array).astype(object))[0].tolist())
    number = array[place]
    short = max(abs(number.numerator), number.denominator) < 10**30
    shown = str(number) if short else f"about {float(number)!r}"
    summed = " (a sparse matrix has sum_duplicates() too)" if hasattr(values, "tocoo") else ""
    raise InputError(
        f"entry {list(place)} of {what} is {shown}, which float64 cannot hold exactly: "
        f"scale the data to integers of at most 2^53, or convert it with float(){summed}"
    )


def fractions(values: Exact) -> NDArray[np.object_]:
    """Return the entries as Fractions."""
    return np.asarray(np.frompyfunc(Fraction, 1, 1)(values), dtype=object)


def compact(numbers: NDArray[Any]) -> Exact:
    """Return rational numbers as an exact array."""
    if all(float(x).as_integer_ratio() == x.as_integer_ratio() for x in numbers.flat):
        return numbers.astype(np.float64)
    return numbers


def nearest(values: Exact) -> NDArray[np.float64]:
    """Round each entry to the nearest float of the same sign, so that only 0 gives 0."""
    floats = values.astype(np.float64)
    if values.dtype == object:
        small = values[floats == 0]
        floats[floats == 0] = (1.0 * (small > 0) - (small < 0)) * math.ulp(0)
    return floats


def _add_up_exactly(values: Exact) -> bool:
    whole = values.dtype != object and _are_short(values) and not (values % 1).any()
    return whole and _are_short(np.abs(values).sum())


def _are_short(array: Any) -> bool:
    return max(float(array.max(initial=0)), -float(array.min(initial=0))) < _ALL_INTEGERS_BELOW
