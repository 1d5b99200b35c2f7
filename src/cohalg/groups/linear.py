"""The projective and affine groups over a finite field.

GAP has the projective ones, but takes seven seconds to list 100,000 points, in an order of its own.
Here a vector is the number with its entries as base-q digits, and points are in that order.
"""

import math
from collections.abc import Iterator

import numpy as np

from cohalg._arrays import Ints
from cohalg.errors import InputError, LimitError
from cohalg.groups.fields import Field
from cohalg.groups.permutation import PermutationGroup
from cohalg.limits import MAX_VERTICES


def with_order(generators: Ints, degree: int, order: int) -> PermutationGroup:
    """Return a group whose order is known, which spares GAP the proof of a stabilizer chain."""
    group = PermutationGroup(generators, degree)
    group._order = order
    return group


def require_points(points: int) -> int:
    """Refuse a group on too many points. ``points`` may be a lower bound on their number."""
    if points > MAX_VERTICES:
        raise LimitError(f"the group would act on more than {MAX_VERTICES:,} points, the limit")
    return points


def capped_power(base: int, exponent: int) -> int:
    """The power, or if that is far past every limit, a smaller power that is too."""
    return int(base ** min(exponent, 64))


def projective_points(d: int, q: int) -> int:
    """The number of lines through 0 in GF(q)^d, which must be within the limit."""
    if d < 2 or q < 2:
        raise InputError("a projective group needs d and q of 2 or more")
    return require_points((capped_power(q, d) - 1) // (q - 1))


def projective(d: int, q: int, *, special: bool, semilinear: bool) -> PermutationGroup:
    """PGL(d,q) or a relative, on the vectors whose first nonzero entry is 1."""
    n, field = projective_points(d, q), Field(q)
    places = q ** np.arange(d - 1, -1, -1)
    numbers = np.concatenate([np.arange(place, 2 * place) for place in places[::-1]])
    rows = []
    for image in _images(field, [numbers // place % q for place in places], special, semilinear):
        leading = image[0]
        for entry in image[1:]:
            leading = np.where(leading == 0, entry, leading)
        scale = field.power(leading, -1)
        scaled = sum(
            field.times(entry, scale) * at for entry, at in zip(image, places, strict=True)
        )
        rows.append(np.searchsorted(numbers, scaled))
    scalars = math.gcd(d, q - 1) if special else q - 1
    return with_order(np.array(rows), n, _order(field, d, special, semilinear) // scalars)


def affine(d: int, q: int, *, special: bool, semilinear: bool) -> PermutationGroup:
    """AGL(d,q) or a relative, on the vectors."""
    n, field = require_points(capped_power(q, d)), Field(q)
    places = q ** np.arange(d - 1, -1, -1)
    vector = [np.arange(n) // place % q for place in places]
    # The linear maps carry one translation to all, except in ASL(1,q).
    steps = field.powers[: field.e if special and d == 1 else 1]
    shifts = [[field.plus(vector[0], int(step)), *vector[1:]] for step in steps]
    rows = [
        sum(entry * place for entry, place in zip(image, places, strict=True))
        for image in (*shifts, *_images(field, vector, special, semilinear))
    ]
    return with_order(np.array(rows), n, n * _order(field, d, special, semilinear))


def _images(field: Field, vector: list[Ints], special: bool, semi: bool) -> Iterator[list[Ints]]:
    """The images of vectors, held as one array for each entry, under the group's generators.

    A transvection, a signed rotation of the entries and diag(w, 1/w, 1, ...) generate SL(d,q).
    """
    first, *rest = vector
    root, inverse = (int(field.powers[k % (field.q - 1)]) for k in (1, -1))
    if rest:
        sign = 1 if len(vector) % 2 else field.p - 1
        yield [field.plus(first, rest[0]), *rest]
        yield [*rest, field.times(first, sign)]
    if not special:
        yield [field.times(first, root), *rest]
    elif rest:
        yield [field.times(first, root), field.times(rest[0], inverse), *rest[1:]]
    if semi:
        yield [field.power(entry, field.p) for entry in vector]


def _order(field: Field, d: int, special: bool, semilinear: bool) -> int:
    general: int = math.prod(field.q**d - field.q**i for i in range(d))
    return general // (field.q - 1 if special else 1) * (field.e if semilinear else 1)
