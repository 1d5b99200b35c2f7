"""Writing a user's matrix out in full, in exact arithmetic. Each entry is then rounded once."""

import math
from fractions import Fraction
from typing import Any

import numpy as np
from scipy import sparse

from cohalg._arrays import Ints, require_moderate
from cohalg._exact import Exact, fractions
from cohalg.limits import require_algebra_size
from cohalg.reduce.programs.kronecker import Factor, KroneckerSum, Term

_LONGEST_DENOMINATOR = 4096  # bits; with a longer common one, Fractions are the faster
_ONE = Factor.read([[1]], "1")


def formed(matrix: Any, what: str) -> Factor:
    """Return any matrix that `sdp` takes as one factor."""
    if not isinstance(matrix, KroneckerSum):
        return Factor.read(matrix, what)
    require_algebra_size(matrix.orders[0] * matrix.orders[1])
    return _summed(matrix.terms)


def symmetric_part(factor: Factor, what: str) -> Factor:
    """Return the mean of ``factor`` and its transpose."""
    matrix = factor.rounded
    require_moderate(matrix.data, what)
    mean = sparse.csr_array((matrix + matrix.T) / 2)
    # If a + b was rounded, taking away the larger of the two does not give the other.
    if factor.is_rounded or ((2 * mean - matrix) != matrix.T).nnz:
        halves = [Term(Fraction(1, 2), (_ONE, part)) for part in (factor, factor.transposed())]
        part = _summed(tuple(halves))
    else:
        part = Factor.read(mean, what)
    require_moderate(part.rounded.data, f"the symmetric part of {what}")
    return part


def single(factor: Factor) -> KroneckerSum:
    """Write ``factor`` as a product whose left factor has order 1."""
    return KroneckerSum((Term(Fraction(1), (_ONE, factor)),))


def _summed(terms: tuple[Term, ...]) -> Factor:
    """Add up the products. Places at which all factors of a side agree share the work."""
    lefts, rights = ([term.factors[side] for term in terms] for side in (0, 1))
    (a, b), left_kinds, left_values = _kinds(lefts)
    (i, j), right_kinds, right_values = _kinds(rights)
    left, left_unit = _over_one_denominator(left_values * [term.weight for term in terms])
    right, right_unit = _over_one_denominator(right_values)
    table = left @ right.T * (left_unit * right_unit)
    n = rights[0].order
    rows, columns = np.add.outer(a * n, i).ravel(), np.add.outer(b * n, j).ravel()
    codes = np.add.outer(left_kinds * len(right), right_kinds).ravel()
    return Factor.from_entries(lefts[0].order * n, (rows, columns), table.ravel(), codes)


def _kinds(factors: list[Factor]) -> tuple[tuple[Ints, Ints], Ints, Exact]:
    """Sort the places where some factor is not 0 into kinds, by what each factor has there.

    Return the places, the kind of each, and a table of Fractions with a row for each kind.
    """
    n = factors[0].order
    own_places = [rows * n + columns for rows, columns in (f.places for f in factors)]
    places = np.sort(np.concatenate(own_places))
    places = places[np.diff(places, prepend=-1) > 0]
    labels, distinct = np.zeros((len(places), len(factors)), dtype=np.int64), []
    kinds = np.zeros(len(places), dtype=np.int64)
    for column, factor, own in zip(labels.T, factors, own_places, strict=True):
        column[np.searchsorted(places, own)] = factor.codes + 1
        distinct.append(fractions(np.append(0, factor.table)))
        refined = kinds * (len(factor.table) + 1) + column
        _, first, kinds = np.unique(refined, return_index=True, return_inverse=True)
    columns = [values[column] for values, column in zip(distinct, labels[first].T, strict=True)]
    return np.divmod(places, n), kinds, np.column_stack(columns)


def _over_one_denominator(values: Exact) -> tuple[Exact, Fraction]:
    """Write Fractions as multiples of one unit: whole multiples, unless those would be long."""
    common = 1
    for denominator in {value.denominator for value in values.flat}:
        common = math.lcm(common, denominator)
        if common.bit_length() > _LONGEST_DENOMINATOR:
            return values, Fraction(1)
    wholes = [value.numerator * (common // value.denominator) for value in values.flat]
    return np.array(wholes, dtype=object).reshape(values.shape), Fraction(1, common)
