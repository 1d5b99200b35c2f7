"""The orbits of a group on ordered triples of points, in tables of the size of the rank."""

from dataclasses import dataclass

import numpy as np

from cohalg._arrays import Ints, first_places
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
    #: For a family, each orbit's counts of patterns: see `Hamming` and `Johnson` for the columns.
    patterns: Ints | None = None


def group_triples(group: PermutationGroup, algebra: CoherentConfiguration | None = None) -> Triples:
    """List the orbits of ``group`` from each orbit's least point. ``algebra`` is its orbitals."""
    algebra = algebra or orbitals(group)
    leaders = first_places(group.orbit_labels).tolist()
    fixing = (group.stabilizer([u]) for u in leaders)
    stabilizers = tuple(algebra if own is group else orbitals(own) for own in fixing)
    starts = np.cumsum([0] + [own.rank for own in stabilizers])
    pairs, turns = [], []
    for u, own in zip(leaders, stabilizers, strict=True):
        pairs.append(algebra.row(u)[own.representatives[own.identities, 0]])
        i, j = own.representatives.T
        # An element that takes i to its leader takes (i, u, j) to (leader, x, y).
        x, y = group.forest.carried(i, np.array(u)), group.forest.carried(i, j)
        turned = np.empty(own.rank, dtype=np.int64)
        for orbit, other in enumerate(stabilizers):
            here = group.orbit_labels[i] == orbit
            turned[here] = starts[orbit] + other.relations(x[here], y[here])
        turns.append(turned)
    return Triples(algebra, stabilizers, np.concatenate(pairs), np.concatenate(turns))
