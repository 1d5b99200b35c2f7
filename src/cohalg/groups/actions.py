"""A permutation group's actions on subsets, tuples, cosets and its own elements."""

import itertools
import math
from typing import Any

import numpy as np

from cohalg._arrays import Ints
from cohalg.errors import InputError, as_integer
from cohalg.groups import _gap
from cohalg.groups._signals import passes_on_alarms
from cohalg.groups.linear import require_points, with_order
from cohalg.groups.permutation import PermutationGroup
from cohalg.groups.subsets import Subsets
from cohalg.groups.young import order_bits
from cohalg.limits import MAX_ALGEBRA_POINTS, require_generators

_PAST_LIMIT = 24  # subsets or tuples of this size are already too many


def on_subsets(group: PermutationGroup, k: int) -> PermutationGroup:
    """Return the action on the k-subsets of the points, in `itertools.combinations` order.

    Parameters
    ----------
    group
        A permutation group, or what `PermutationGroup` takes.
    k
        From 1 to one less than the degree.

    Examples
    --------
    >>> on_subsets(PermutationGroup([[1, 2, 3, 0]]), 2).orbits
    [[0, 2, 3, 5], [1, 4]]
    """
    group = given_group(group)
    k = _size(k, group.degree - 1, "subsets")
    require_points(math.comb(group.degree, min(k, group.degree - k, _PAST_LIMIT)))
    return _Induced(group, Subsets(group.degree, k))


def on_tuples(group: PermutationGroup, k: int) -> PermutationGroup:
    """Return the action on the k-tuples of different points, in `itertools.permutations` order.

    Parameters
    ----------
    group
        A permutation group, or what `PermutationGroup` takes.
    k
        From 1 to the degree.

    Examples
    --------
    >>> on_tuples(PermutationGroup([[1, 2, 0]]), 2).orbits
    [[0, 3, 4], [1, 2, 5]]
    """
    group = given_group(group)
    k = _size(k, group.degree, "tuples")
    require_points(math.perm(group.degree, min(k, _PAST_LIMIT)))
    return _Induced(group, _Tuples(group.degree, k))


def on_cosets(
    group: PermutationGroup, subgroup: PermutationGroup | None = None
) -> PermutationGroup:
    """Return the action on the right cosets of a subgroup, which is itself the point 0.

    Parameters
    ----------
    group
        A permutation group, or what `PermutationGroup` takes.
    subgroup
        If it has fewer points, it fixes the others. None gives the regular action.

    Examples
    --------
    >>> square = PermutationGroup([[1, 2, 3, 0], [0, 3, 2, 1]])
    >>> diagonals = on_cosets(square, square.set_stabilizer([0, 2]))
    >>> diagonals.degree, diagonals.order, on_cosets(square).degree
    (2, 2, 8)
    """
    group = given_group(group)
    if subgroup is None:
        return with_order(right_multiplications(group), group.order, group.order)
    subgroup = given_group(subgroup)
    if subgroup.degree > group.degree:
        raise InputError(
            f"the subgroup acts on {subgroup.degree} points, but the group on {group.degree}"
        )
    _require_index(order_bits(group) - order_bits(subgroup))
    index = require_points(group.order // subgroup.order)
    require_generators(len(group.generators) + len(subgroup.generators), index)
    return _coset_action(group, subgroup, index)


def given_group(group: Any) -> PermutationGroup:
    """Return ``group``, or the group that `PermutationGroup` makes of it."""
    if isinstance(group, str):
        raise InputError("expected a group, not a name: named_group looks one up")
    return group if isinstance(group, PermutationGroup) else PermutationGroup(group)


def right_multiplications(group: PermutationGroup) -> Ints:
    """For each generator s, the number of gs for each element g.

    Elements are numbered breadth first from the identity, and known by their images of a base.
    """
    _require_index(order_bits(group))
    require_generators(len(group.generators), require_points(group.order))
    moves = [row.__getitem__ for row in group.generators.tolist()]
    elements = [_base(group)]
    numbers, products = {elements[0]: 0}, []
    for element in elements:
        for move in moves:
            product = tuple(map(move, element))
            if product not in numbers:
                numbers[product] = len(elements)
                elements.append(product)
            products.append(numbers[product])
    return np.array(products, dtype=np.int64).reshape(len(elements), len(moves)).T


def _require_index(bits: float) -> None:
    """Refuse an index that is plainly too large, before the orders are multiplied out."""
    require_points(int(2 ** min(bits - 1, _PAST_LIMIT)))


def _base(group: PermutationGroup) -> tuple[int, ...]:
    """Points that only the identity fixes."""
    points: list[int] = []
    while group.order > 1:
        sizes = np.bincount(group.orbit_labels)[group.orbit_labels]
        points.append(int(sizes.argmax()))
        if sizes.max() == group.order:
            break
        group = group.stabilizer(points[-1])
    return tuple(points)


def _size(k: object, most: int, what: str) -> int:
    size = as_integer(k, f"the size of the {what}", 1)
    if size > most:
        raise InputError(f"the size of the {what} must be at most {most} here, not {size}")
    return size


class _Tuples:
    """The k-tuples of different points out of v, with the interface of `Subsets`."""

    def __init__(self, v: int, k: int) -> None:
        self.v, self.k, self.n = v, k, math.perm(v, k)
        points = itertools.chain.from_iterable(itertools.permutations(range(v), k))
        self.members: Ints = np.fromiter(points, np.int64, self.n * k).reshape(self.n, k)

    def numbers(self, tuples: Ints) -> Ints:
        """Digit i of a tuple's number is its point's rank among those not used before place i."""
        numbers = np.zeros(len(tuples), dtype=np.int64)
        for place, points in enumerate(tuples.T):
            used_below = (tuples[:, :place] < points[:, None]).sum(axis=1)
            numbers = numbers * (self.v - place) + points - used_below
        return numbers


class _Induced(PermutationGroup):
    """A faithful action, whose order and stabilizers are found on the few original points."""

    def __init__(self, original: PermutationGroup, objects: Subsets | _Tuples) -> None:
        require_generators(len(original.generators), objects.n)
        rows = [objects.numbers(row[objects.members]) for row in original.generators]
        super().__init__(np.array(rows), objects.n)
        self._original, self._objects = original, objects
        self.has_quick_stabilizers = original.has_quick_stabilizers
        if original.degree <= MAX_ALGEBRA_POINTS:  # `least_rank` and GAP both profit
            self._order = original.order

    def _count(self) -> int:
        return self._original.order

    def _fixing(self, points: Ints) -> PermutationGroup:
        group = self._original
        for members in self._objects.members[points]:
            is_set = isinstance(self._objects, Subsets)
            group = group.set_stabilizer(members) if is_set else group.stabilizer(members)
        return _Induced(group, self._objects)

    def _suborbits(self, leader: int) -> Ints:
        return self.stabilizer(leader).orbit_labels


class _OnCosets(PermutationGroup):
    """A transitive group that knows the stabilizer of the point 0."""

    def __init__(self, generators: Ints, stabilizer: PermutationGroup) -> None:
        super().__init__(generators, stabilizer.degree)
        self._stabilizer, self._order = stabilizer, stabilizer.degree * stabilizer.order

    def _fixing(self, points: Ints) -> PermutationGroup:
        return self._stabilizer.stabilizer(points) if 0 in points else super()._fixing(points)

    def _suborbits(self, leader: int) -> Ints:
        return self._stabilizer.orbit_labels


@passes_on_alarms
def _coset_action(group: PermutationGroup, subgroup: PermutationGroup, index: int) -> _OnCosets:
    with _gap.session() as gap:
        whole, part = group._in_gap(gap), subgroup._in_gap(gap)
        if not gap.IsSubset(whole, part):
            raise InputError(
                "the subgroup has a generator that is not in the group: "
                "the two must number their points alike"
            )
        transversal = gap.RightTransversal(whole, part)
        # Exchange 0 with the place of the subgroup's own coset, which GAP does not promise.
        swap = np.arange(index)
        own = int(gap.PositionCanonical(transversal, gap.One(whole))) - 1
        swap[[0, own]] = own, 0

        def images(rows: Ints) -> Ints:
            elements = (gap.PermList(row) for row in (rows + 1).tolist())
            moves = [gap.Permutation(element, transversal, gap.OnRight) for element in elements]
            lists = [np.fromiter(map(int, gap.ListPerm(m, index)), np.int64) for m in moves]
            return np.array([swap[row[swap] - 1] for row in lists], dtype=np.int64)

        kernel = int(gap.Size(gap.Core(whole, part)))
        stabilizer = with_order(images(subgroup.generators), index, subgroup.order // kernel)
        return _OnCosets(images(group.generators), stabilizer)
