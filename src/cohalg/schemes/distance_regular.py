"""The scheme of a distance-regular graph, from its intersection array."""

from collections.abc import Sequence

import numpy as np

from cohalg.errors import InputError, LimitError, as_integer
from cohalg.limits import require_order
from cohalg.schemes.configuration import CoherentConfiguration, from_source
from cohalg.schemes.sources.arrays import IntersectionArray
from cohalg.schemes.sources.metric import MetricScheme

_MAX_DIAMETER = 200  # the check of the array takes its cube in operations on long integers


def distance_regular_scheme(b: Sequence[int], c: Sequence[int]) -> CoherentConfiguration:
    """Return the scheme with the intersection array {b; c}. Relation i is distance i.

    It has every invariant but no points. `InputError` names the cause if an intersection number
    or a multiplicity is negative or not an integer. An array that passes may still have no graph.

    Parameters
    ----------
    b
        For i = 0..d-1: how many neighbours of a vertex at distance i are at distance i + 1.
    c
        For i = 1..d: how many neighbours of a vertex at distance i are at distance i - 1.

    Examples
    --------
    >>> moore = distance_regular_scheme([57, 56], [1, 1])
    >>> moore.n, moore.multiplicities.tolist()
    (3250, [1, 1729, 1520])
    """
    if not (np.iterable(b) and np.iterable(c)):
        raise InputError("an intersection array is two sequences of integers, b and c")
    up, down = ([as_integer(x, "an intersection number", 1) for x in side] for side in (b, c))
    if len(up) != len(down):
        raise InputError(f"b and c must have one length, not {len(up)} and {len(down)}")
    if len(up) > _MAX_DIAMETER:
        raise LimitError(f"the diameter is {len(up):,}; the limit is {_MAX_DIAMETER}")
    array = IntersectionArray(up, down)
    require_order("the scheme", array.n)
    array.require_feasible()
    return from_source(MetricScheme([array]))
