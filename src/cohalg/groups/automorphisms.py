"""The automorphism group of matrices, graphs and colourings."""

import math
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from cohalg._arrays import Ints, components, first_places
from cohalg.errors import SolverError
from cohalg.groups import _bliss, _small
from cohalg.groups.digraph import LabelledDigraph
from cohalg.groups.labels import (
    are_large_and_sparse,
    is_named_graph,
    meet,
    pair_labels,
    point_labels,
    ranks,
    sparse_labels,
)
from cohalg.groups.permutation import PermutationGroup, orbit_labels, symmetric_generators
from cohalg.groups.suborbits import random_classes
from cohalg.limits import require_generators


def automorphism_group(
    *matrices: Any, colours: Iterable[Hashable] | None = None
) -> PermutationGroup:
    """Return the group of the permutations p with ``A[p[i], p[j]] == A[i, j]`` for each matrix A.

    Parameters
    ----------
    *matrices
        Graphs, or real square matrices of one order, dense or sparse. Entries are compared
        exactly, on the diagonal too. A NetworkX or Sage graph keeps its directions, loops and
        repeated edges but not its weights, and is numbered as by `as_graph`.
        Past 5,000 points, each must be a `Graph` or a sparse matrix.
    colours
        One label for each point. The permutations must keep them.

    Examples
    --------
    >>> directed_square = np.roll(np.eye(4), 1, axis=1)
    >>> automorphism_group(directed_square).order
    4
    >>> automorphism_group(directed_square + directed_square.T, colours="abab").order
    4
    """
    if are_large_and_sparse(matrices):
        arcs, start = sparse_labels(matrices)
        digraph = LabelledDigraph(arcs)
    else:
        labels = pair_labels(matrices)
        digraph, start = LabelledDigraph.from_labels(labels), ranks(labels.diagonal())
        del labels
    if colours is not None:
        start = meet(start, point_labels(colours, digraph.n))
    return AutomorphismGroup(digraph, start)


def as_group(given: Any) -> PermutationGroup:
    """Return a group itself, a graph's group, or the group of some generators."""
    if isinstance(given, PermutationGroup):
        return given
    if is_named_graph(given):
        return automorphism_group(given)
    own = getattr(given, "group", None)
    return own if isinstance(own, PermutationGroup) else PermutationGroup(given)


class AutomorphismGroup(PermutationGroup):
    """All automorphisms of a coloured digraph.

    Its order and its stabilizers come from the digraph too. They need no stabilizer chain, which
    takes GAP minutes when there are large symmetric factors.
    """

    def __init__(self, digraph: LabelledDigraph, colours: Ints) -> None:
        self._digraph, self._colours = digraph, digraph.refine(colours)
        self._search = _Search(digraph, self._colours)
        super().__init__(self._search.generators, digraph.n)
        self._search.generators = self.generators
        for generator in self.generators:
            if (colours[generator] != colours).any() or not digraph.is_kept_by(generator):
                raise SolverError("the search for automorphisms returned a false one")

    def _count(self) -> int:
        return self._search.order()

    def _suborbits(self, leader: int) -> Ints:
        """Orbits lie within refined colours, so random elements that fill those prove them."""
        alike = self._digraph.refine(2 * self.orbit_labels + (np.arange(self.degree) == leader))
        joined = random_classes(self.forest, leader, int(alike.max()) + 1)
        return joined if joined.max() == alike.max() else self.stabilizer([leader]).orbit_labels

    def _fixing(self, points: Ints) -> PermutationGroup:
        colours = np.zeros(self.degree, dtype=np.int64)
        colours[points] = 1 + np.arange(len(points))
        return self._keeping(colours)

    def _keeping(self, colours: Ints) -> PermutationGroup:
        return AutomorphismGroup(self._digraph, meet(self._colours, colours))


class _Search:
    """Generators for a digraph with refined colours.

    A vertex alone in its colour is dropped, and a class of twins becomes one vertex. That repeats
    at most about 2 log n times, since only merged classes can become twins. The rest goes to
    bliss, unless a short search settles it.
    """

    def __init__(self, digraph: LabelledDigraph, colours: Ints) -> None:
        self._digraph, self._colours = digraph, colours
        self._quotient: _Search | None = None
        self._classes: list[Ints] = []
        self.generators: Ints = np.empty((0, digraph.n), dtype=np.int64)
        movable = np.bincount(colours)[colours] > 1
        if not movable.any():
            return
        twins = digraph.twins(colours)
        if (movable.all() and twins.max() + 1 == digraph.n) or not digraph.is_equitable(colours):
            found = _small.generators(digraph, colours)
            self.generators = _bliss.generators(digraph, colours) if found is None else found
            return
        members = np.split(np.argsort(twins, kind="stable"), np.cumsum(np.bincount(twins))[:-1])
        self._classes = [points for points in members if movable[points[0]]]
        first, last = np.array([(points[0], points[-1]) for points in self._classes]).T
        sizes = np.bincount(twins)[twins[first]]
        kinds = meet(meet(colours[first], sizes), ranks(digraph.arcs[first, last]))
        smaller = digraph.induced(first)
        self._quotient = _Search(smaller, smaller.refine(kinds))
        self.generators = self._lift(self._quotient.generators)

    def _lift(self, moves: Ints) -> Ints:
        """Move whole classes as ``moves`` do, and permute one class of each orbit freely."""
        classes, n = self._classes, self._digraph.n
        points = np.concatenate(classes)
        sizes = np.array([len(members) for members in classes])
        starts, owner = np.cumsum(sizes) - sizes, np.repeat(np.arange(len(sizes)), sizes)
        place = np.arange(len(points)) - starts[owner]
        require_generators(len(moves), n)
        changes = [(points, points[starts[move[owner]] + place]) for move in moves]
        for index in first_places(orbit_labels(moves)):
            members = classes[index]
            within = symmetric_generators(len(members))[: len(members) - 1]
            changes += [(members, members[move]) for move in within]
        require_generators(len(changes), n)
        generators = np.tile(np.arange(n), (len(changes), 1))
        for generator, (sources, images) in zip(generators, changes, strict=True):
            generator[sources] = images
        return generators

    def order(self) -> int:
        """The number of automorphisms."""
        order, search = 1, self
        while len(search.generators):
            if search._quotient is not None:
                order *= math.prod(math.factorial(len(members)) for members in search._classes)
                search = search._quotient
            else:
                index, colours = search._descend()
                order *= index
                search = _Search(search._digraph, colours)
        return order

    def _descend(self) -> tuple[int, Ints]:
        """Fix points one by one; return the index of their stabilizer, and its colours.

        The generators that fix the points so far give part of the next point's orbit, and its
        refined colour holds all of it. Where the two differ, a new search has to take over.
        """
        digraph, points = self._digraph, np.arange(self._digraph.n)
        colours = orbit_labels(self.generators)
        rows, sources = np.nonzero(self.generators != points)
        index = 1
        while len(rows):
            movers = np.bincount(sources)
            point = np.where(movers > 0, movers, len(rows) + 1).argmin()
            orbits = components(digraph.n, sources, self.generators[rows, sources])
            length = int(np.count_nonzero(orbits == orbits[point]))
            if length < np.count_nonzero(colours == colours[point]):
                break
            index *= length
            colours = digraph.refine(2 * colours + (points == point))
            fixing = ~np.isin(rows, rows[sources == point])
            rows, sources = rows[fixing], sources[fixing]
        return index, colours
