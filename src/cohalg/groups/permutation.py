"""Permutation groups on the points 0..n-1."""

from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cohalg._arrays import Ints, as_ints, as_points, components
from cohalg.errors import InputError, as_integer
from cohalg.groups import _gap
from cohalg.groups._signals import passes_on_alarms
from cohalg.groups.labels import point_labels
from cohalg.groups.schreier import IDLE_DRAWS, SchreierForest
from cohalg.groups.suborbits import completed, random_classes
from cohalg.limits import MAX_ALGEBRA_POINTS, require_degree


class PermutationGroup:
    """The group that some permutations of 0..degree-1 generate.

    Parameters
    ----------
    generators
        One permutation a row; ``row[i]`` is the image of ``i``. Or a permutation group of GAP
        or Sage, whose point 1 (in Sage, the first of its domain) becomes 0.
    degree
        The number of points. Needed only when there are no generators, or when a GAP group
        fixes its last points.

    Examples
    --------
    >>> square = PermutationGroup([[1, 2, 3, 0], [0, 3, 2, 1]])
    >>> square.order, square.stabilizer([0]).orbits
    (8, [[0], [1, 3], [2]])
    """

    #: Whether stabilizers have a closed form, so that they need neither GAP nor bliss.
    has_quick_stabilizers = False

    def __init__(self, generators: ArrayLike, degree: int | None = None) -> None:
        degree = None if degree is None else as_integer(degree, "the degree")
        if _gap.is_foreign(generators):
            generators = _gap.foreign_generators(generators, degree)
        rows = as_ints(generators, "the generators")
        if degree is None:
            if rows.ndim != 2:
                raise InputError("give the generators as rows of images, or give the degree")
            degree = rows.shape[1]
        if degree < 1:
            raise InputError("a permutation group needs at least one point")
        require_degree(degree)
        points = np.arange(degree)
        if rows.size == 0:
            rows = rows.reshape(0, degree)
        if rows.shape[1:] != (degree,) or (np.sort(rows, axis=1) != points).any():
            raise InputError(f"each generator must be a permutation of 0..{degree - 1}")
        self.degree = degree
        self.generators: Ints = rows[(rows != points).any(axis=1)]
        self.generators.flags.writeable = False
        self._order: int | None = None if len(self.generators) else 1
        self._handle: Any = None

    def __repr__(self) -> str:
        return f"PermutationGroup(degree={self.degree}, generators={len(self.generators)})"

    def __getstate__(self) -> dict[str, Any]:
        kept = {key: item for key, item in vars(self).items() if key != "forest"}
        return {**kept, "_handle": None}

    @property
    def order(self) -> int:
        """The number of elements. From bare generators past 5,000 points it is randomised."""
        if self._order is None:
            self._order = self._count()
        return self._order

    @cached_property
    def orbit_labels(self) -> Ints:
        """For each point, the index of its orbit in `orbits`."""
        return orbit_labels(self.generators)

    @property
    def orbits(self) -> list[list[int]]:
        """The orbits on points, ordered by their least points."""
        orbits: list[list[int]] = [[] for _ in range(self.orbit_labels.max() + 1)]
        for point, label in enumerate(self.orbit_labels):
            orbits[label].append(point)
        return orbits

    @cached_property
    def forest(self) -> SchreierForest:
        """The elements that take each point to the least one of its orbit."""
        return SchreierForest(self.generators, self.orbit_labels)

    def least_rank(self) -> int:
        """A lower bound on the number of orbitals that costs no stabilizer chain."""
        orbits = int(self.orbit_labels.max()) + 1
        return max(orbits**2, self.degree**2 // self._order if self._order else 0)

    def suborbits(self, leader: int) -> Ints:
        """Label the orbits of the stabilizer of ``leader``, the least point of its own orbit."""
        if (self.generators[:, leader] == leader).all():
            return self.orbit_labels
        return self._suborbits(leader)

    def _suborbits(self, leader: int) -> Ints:
        if self.has_quick_stabilizers:
            return self.stabilizer([leader]).orbit_labels
        classes = random_classes(self.forest, leader, int(self.orbit_labels.max()) + 2)
        return completed(classes, self.forest, leader)

    def orbitals(self) -> Any:
        """Return the `CoherentConfiguration` of the orbits on pairs, as `cohalg.orbitals` does."""
        from cohalg.schemes.orbitals import orbitals

        return orbitals(self)

    def stabilizer(self, points: int | Iterable[int]) -> "PermutationGroup":
        """Return the subgroup that fixes each of ``points``."""
        fixed = self._points(points)
        if (self.generators[:, fixed] == fixed).all():
            return self
        return self._fixing(fixed)

    def set_stabilizer(self, points: int | Iterable[int]) -> "PermutationGroup":
        """Return the subgroup that maps the set of ``points`` to itself."""
        return self.colouring_stabilizer(np.isin(np.arange(self.degree), self._points(points)))

    def colouring_stabilizer(self, colours: Iterable[Hashable]) -> "PermutationGroup":
        """Return the subgroup that keeps each point's colour; ``colours`` has one label a point.

        >>> PermutationGroup([[1, 2, 3, 0], [0, 3, 2, 1]]).colouring_stabilizer("abac").orbits
        [[0, 2], [1], [3]]
        """
        labels = point_labels(colours, self.degree)
        if (labels[self.generators] == labels).all():
            return self
        return self._keeping(labels)

    @passes_on_alarms
    def _count(self) -> int:
        with _gap.session() as gap:
            return int(gap.Size(self._in_gap(gap)))

    @passes_on_alarms
    def _fixing(self, points: Ints) -> "PermutationGroup":
        with _gap.session() as gap:
            images = (points + 1).tolist()
            return self._subgroup(gap, gap.Stabilizer(self._in_gap(gap), images, gap.OnTuples))

    @passes_on_alarms
    def _keeping(self, colours: Ints) -> "PermutationGroup":
        """Stabilize the colour classes from the smallest up. The largest then follows."""
        with _gap.session() as gap:
            handle = self._in_gap(gap)
            for colour in np.argsort(np.bincount(colours), kind="stable")[:-1]:
                points = (np.flatnonzero(colours == colour) + 1).tolist()
                handle = gap.Stabilizer(handle, points, gap.OnSets)
            return self._subgroup(gap, handle)

    def _points(self, points: int | Iterable[int]) -> Ints:
        return as_points(points, self.degree, "vertex")

    def _in_gap(self, gap: Any) -> Any:
        if self._handle is None:
            self._handle = _gap.to_gap(gap, self.generators)
            if self._order is not None:  # it spares GAP the proof of its stabilizer chain
                gap.SetSize(self._handle, self._order)
            elif self.degree > MAX_ALGEBRA_POINTS:
                self._handle = _gap.with_random_chain(gap, self._handle, IDLE_DRAWS)
        return self._handle

    def _subgroup(self, gap: Any, handle: Any) -> "PermutationGroup":
        generators = _gap.from_gap(gap, handle, self.degree)
        subgroup = PermutationGroup(generators, self.degree)
        subgroup._order, subgroup._handle = int(gap.Size(handle)), handle
        return subgroup


def orbit_labels(generators: Ints) -> Ints:
    """Label the orbits of the rows of ``generators``, in order of their least points."""
    degree = generators.shape[1]
    rows, points = np.nonzero(generators != np.arange(degree))
    return components(degree, points, generators[rows, points])


def symmetric_generators(size: int) -> list[Ints]:
    """A transposition and a full cycle."""
    points = np.arange(size)
    return [np.concatenate([points[1::-1], points[2:]]), np.roll(points, -1)]
