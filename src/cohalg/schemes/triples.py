"""The orbits of a group on ordered triples of points, in tables of the size of the rank."""

from dataclasses import dataclass

import numpy as np

from cohalg._arrays import Ints
from cohalg.groups.permutation import PermutationGroup
from cohalg.schemes.configuration import CoherentConfiguration
from cohalg.schemes.orbitals import orbitals


@dataclass(frozen=True, eq=False)
class Triples:
    """The orbit of (u, i, j) is the relation of (i, j) under the stabilizer of u.

    Each orbit of points, which is a fibre of ``algebra``, has one such u. The stabilizers'
    relations are numbered through, one stabilizer after another, and so are their fibres.
    """

    #: The orbitals of the whole group.
    algebra: CoherentConfiguration
    stabilizers: tuple[CoherentConfiguration, ...]
    #: For each fibre of a stabilizer, the relation in ``algebra`` of (u, i) with i in that fibre.
    pairs: Ints
    #: For each orbit of (u, i, j), that of (i, u, j).
    turns: Ints


def group_triples(group: PermutationGroup) -> Triples:
    """List the orbits of ``group``, each seen from the least point of an orbit."""
    algebra, leaders = orbitals(group), [orbit[0] for orbit in group.orbits]
    fixing = [group.stabilizer([u]) for u in leaders]
    stabilizers = tuple(algebra if own is group else orbitals(own) for own in fixing)
    starts = np.cumsum([0] + [own.rank for own in stabilizers])
    home = _homeward(group, leaders)
    pairs, turns = [], []
    for u, own in zip(leaders, stabilizers, strict=True):
        pairs.append(algebra.colours[u, [fibre[0] for fibre in own.fibres]])
        i, j = own.representatives.T
        turned = np.empty(own.rank, dtype=np.int64)
        for orbit, other in enumerate(stabilizers):
            here = group.orbit_labels[i] == orbit
            turned[here] = starts[orbit] + other.colours[home[i[here], u], home[i[here], j[here]]]
        turns.append(turned)
    return Triples(algebra, stabilizers, np.concatenate(pairs), np.concatenate(turns))


def _homeward(group: PermutationGroup, leaders: list[int]) -> Ints:
    """Row i is an element of the group that takes i to the leader of its orbit."""
    home = np.full((group.degree,) * 2, -1)
    home[leaders] = np.arange(group.degree)
    queue = list(leaders)
    for point in queue:
        for generator in group.generators:
            if home[image := generator[point], 0] < 0:
                home[image, generator] = home[point]
                queue.append(image)
    return home
