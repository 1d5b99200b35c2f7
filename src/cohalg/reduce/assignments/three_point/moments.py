"""The unknowns: the probability y(u in a, i in b, j in c), for each orbit of labelled triples.

A *node* is a pair of an orbit of slots (a, b, c) and an orbit of items (u, i, j). Nodes that state
one event, in another order or with a repetition, share one *moment*.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cohalg._arrays import Bools, Floats, Ints, components, first_places
from cohalg.schemes.triples import Triples


class Side:
    """The triples of the items or of the slots, in tables that run through all the stabilizers."""

    def __init__(self, triples: Triples) -> None:
        self.triples, parts = triples, triples.stabilizers
        #: Where each stabilizer's relations begin, and its fibres.
        self.starts = np.cumsum([0] + [part.rank for part in parts])
        self.fibre_starts = np.cumsum([0] + [len(part.identities) for part in parts])
        self.rank = int(self.starts[-1])

        def joined(name: str, starts: Ints) -> Ints:
            return np.concatenate([getattr(p, name) + starts[o] for o, p in enumerate(parts)])

        self.transposes = joined("transposes", self.starts)
        self.identities = joined("identities", self.starts)
        #: For each triple (u, i, j), the fibres of i and j.
        self.source, self.target = joined("ends", self.fibre_starts).T
        sizes = np.concatenate([part.sizes for part in parts])
        self.fibre_sizes: NDArray[Any] = sizes[self.identities]
        self.valencies: Floats = (sizes // self.fibre_sizes[self.source]).astype(np.float64)
        #: For each fibre, the orbit of u and that of the fibre's own points.
        self.centre, self.orbit = triples.algebra.ends[triples.pairs].T
        #: Whether the fibre is u itself.
        self.is_own: Bools = np.isin(triples.pairs, triples.algebra.identities)
        #: Whether the triple has i = j.
        self.is_diagonal: Bools = np.isin(np.arange(self.rank), self.identities)
        #: For each fibre, the triple (u, u, j) with j in it.
        self.repeated = np.flatnonzero(self.is_own[self.source])
        self.repeated = self.repeated[np.argsort(self.target[self.repeated])]

    def relations(self, orbit: int) -> slice:
        """The triples whose u lies in one orbit."""
        return slice(self.starts[orbit], self.starts[orbit + 1])

    def fibres(self, orbit: int) -> slice:
        """The fibres of one stabilizer."""
        return slice(self.fibre_starts[orbit], self.fibre_starts[orbit + 1])


@dataclass(frozen=True, eq=False)
class Moments:
    """``labels[s, t]`` is the moment of a node, or -1 if its event cannot happen."""

    slots: Side
    items: Side
    #: For each fibre of a slot's stabilizer, the capacity of its slots.
    capacities: Floats
    labels: Ints

    @classmethod
    def of(cls, slots: Side, items: Side, capacities: Floats, usable: Bools) -> "Moments":
        """``usable[g, f]`` tells whether an item of fibre f can take a slot of fibre g."""
        nodes = np.arange(slots.rank * items.rank).reshape(slots.rank, -1)
        pairs = nodes[np.ix_(slots.identities, items.identities)]
        images = [
            nodes[np.ix_(slots.transposes, items.transposes)],
            nodes[np.ix_(slots.triples.turns, items.triples.turns)],
            nodes[np.ix_(slots.repeated, items.repeated)],
        ]
        flat = (
            np.concatenate([a.ravel() for a in side]) for side in ([nodes] * 2 + [pairs], images)
        )
        classes = components(nodes.size, *flat).reshape(nodes.shape)

        # The order of a triple is free, so each rule is needed in one order only.
        possible = usable[np.ix_(slots.source, items.source)]
        possible[np.ix_(~slots.is_diagonal, items.is_diagonal)] = False
        single = (capacities - slots.is_own)[slots.source] == 1  # room for one item beside u
        others = ~items.is_diagonal & ~items.is_own[items.source] & ~items.is_own[items.target]
        possible[np.ix_(slots.is_diagonal & single, others)] = False
        live = np.bincount(classes[~possible], minlength=classes.max() + 1) == 0
        return cls(slots, items, capacities, np.where(live, np.cumsum(live) - 1, -1)[classes])

    @cached_property
    def nodes(self) -> tuple[Ints, Ints]:
        """One node of each moment, as its slot triple and its item triple."""
        s, t = np.divmod(first_places(self.labels + 1)[1:], self.items.rank)
        return s, t

    @cached_property
    def degrees(self) -> Ints:
        """How many different items each moment speaks of."""
        return np.asarray(1 + sum(self._new_items()))

    def uniform(self, n: float) -> Floats:
        """The moments of an assignment that is drawn uniformly, if no slot is barred."""
        slots, s = self.slots, self.nodes[0]
        new_i, new_j = self._new_items()
        b, c = slots.source[s], slots.target[s]
        first = self.capacities[slots.is_own][slots.centre[b]] / n
        second = (self.capacities[b] - slots.is_own[b]) / max(n - 1, 1)
        left = self.capacities[c] - slots.is_own[c] - (new_i & slots.is_diagonal[s])
        third = left / np.maximum(n - 1 - new_i, 1)
        return np.asarray(first * np.where(new_i, second, 1) * np.where(new_j, third, 1))

    def _new_items(self) -> tuple[Bools, Bools]:
        """For each moment's (u, i, j): whether i differs from u, and j from both."""
        items, t = self.items, self.nodes[1]
        new_j = ~items.is_own[items.target[t]] & ~items.is_diagonal[t]
        return ~items.is_own[items.source[t]], new_j
