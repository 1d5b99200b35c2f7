"""From the three-point model's coordinates back to the matrices that they stand for."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from cohalg._arrays import Floats, Ints, Sparse
from cohalg.groups.permutation import PermutationGroup
from cohalg.limits import MEMORY_LIMIT, require_memory
from cohalg.reduce.assignments.three_point.moments import Moments
from cohalg.reduce.basis import SymmetricBasis
from cohalg.schemes.configuration import CoherentConfiguration
from cohalg.schemes.triples import Triples


@dataclass(frozen=True, eq=False)
class View:
    """The matrix y(u in a, ., .) over the other items, for one orbit of u and one of a."""

    item_orbit: int
    slot_orbit: int
    basis: SymmetricBasis
    #: Its place among the model's coordinates.
    span: slice
    #: For each relation of the items, the factor on the model's entries.
    scales: Floats
    #: How many pairs (u, a) it stands for.
    count: float


@dataclass(frozen=True, eq=False)
class TripleLifting:
    """Its matrix Y is that of the pairs' probabilities, as in the doubly nonnegative model."""

    moments: Moments
    views: tuple[View, ...]
    #: The matrix that takes a point of the model to the moments of two and three items.
    reading: Sparse
    slot_group: PermutationGroup
    #: None if the triples come from a family's parameters.
    item_group: PermutationGroup | None = None

    def forms(self, functional: Floats) -> dict[tuple[int, int], Floats]:
        """Write a linear function of the model's point as the sum of x[u, a] times a form in x.

        For each item orbit and slot a, the form's axes are (slot, slot, relation of items).
        """
        slots, items = self.moments.slots.triples, self.moments.items.triples
        orbits = self.slot_group.orbits
        every = np.arange(self.slot_group.degree)
        forms = {}
        for view in self.views:
            own, rank = slots.stabilizers[view.slot_orbit], items.stabilizers[view.item_orbit].rank
            values = view.basis.coefficients(functional[view.span], own.rank * rank)
            table = values.reshape(own.rank, rank) * (view.scales / view.count)
            for a in orbits[view.slot_orbit]:
                home = self.slot_group.forest.carried(np.full_like(every, a), every)
                forms[view.item_orbit, a] = table[own.colours[np.ix_(home, home)]]
        return forms

    @property
    def order(self) -> int:
        return self.moments.slots.triples.algebra.n * self.moments.items.triples.algebra.n

    @cached_property
    def _pairs(self) -> Sparse:
        """The matrix that takes a point to the entries of Y on each slot and item relation."""
        slots, items = self.moments.slots, self.moments.items
        s, t = (side.identities[np.argsort(side.triples.pairs)] for side in (slots, items))
        labels = self.moments.labels[np.ix_(s, t)].ravel()
        pairs = sparse.csr_array(self.reading[labels.clip(0)].multiply(labels[:, None] >= 0))

        # One item's probability is the sum of its pairs', over the n - 1 others and their slots.
        every_slot, every_item = _row_sums(slots.triples.algebra), _row_sums(items.triples.algebra)
        other_items = every_item - sparse.diags_array(every_item.diagonal())
        sums = sparse.kron(every_slot, other_items)
        return sparse.csr_array(pairs + sums @ pairs / float(items.triples.algebra.n - 1))

    def entries(self, rows: Ints, columns: Ints) -> tuple[Sparse, Floats]:
        slots, items = self.moments.slots.triples.algebra, self.moments.items.triples.algebra
        (a, b), (i, j) = np.divmod([rows, columns], items.n)
        relations = slots.colours[a, b].astype(np.int64) * items.rank + items.colours[i, j]
        return self._pairs[relations], np.zeros(len(rows))

    def variables(self) -> tuple[Ints | None, Floats]:
        """For each coordinate, the three rows of Y of whose probability it is a multiple."""
        slots, items = self.moments.slots.triples, self.moments.items.triples
        rows, factors = [], []
        for view in self.views:
            own = items.stabilizers[view.item_orbit]
            s, t = np.divmod(view.basis.relations, own.rank)
            factors.append(view.scales[t] * view.basis.norms)
            if own.has_points:
                abc = _representatives(slots, view.slot_orbit)[s]
                rows.append(abc * own.n + _representatives(items, view.item_orbit)[t])
        return np.concatenate(rows) if rows else None, np.concatenate(factors)

    def lift(self, point: Floats) -> Floats:
        """The matrix Y of order kn, whose row a * n + i belongs to item i in slot a."""
        require_memory("the lifted matrix", 24.0 * self.order**2, MEMORY_LIMIT)
        colours = self.moments.items.triples.algebra.colours
        return self._table(point)[:, :, colours].swapaxes(1, 2).reshape(self.order, -1)

    def marginals(self, point: Floats) -> Floats:
        """The n x k matrix of how much of each item lies in each slot."""
        colours = self.moments.items.triples.algebra.colours
        return np.asarray(self._table(point).diagonal()[colours.diagonal()])

    def conditional(self, point: Floats, item: int, slot: int) -> Floats:
        """Like `marginals`, given that ``item`` is in ``slot``."""
        row = self._table(point)[slot][:, self.moments.items.triples.algebra.colours[item]].T
        return np.asarray(row * len(row) / max(row.sum(), 1e-30))

    def _table(self, point: Floats) -> Floats:
        """The entries of Y, on the axes (slot, slot, relation of items)."""
        slots = self.moments.slots.triples.algebra
        return np.asarray((self._pairs @ point).reshape(slots.rank, -1)[slots.colours])


def _representatives(triples: Triples, orbit: int) -> Ints:
    """One triple for each relation of an orbit's stabilizer."""
    first = triples.algebra.representatives[triples.algebra.identities[orbit], 0]
    return np.insert(triples.stabilizers[orbit].representatives, 0, first, axis=1)


def _row_sums(algebra: CoherentConfiguration) -> Sparse:
    """The matrix that takes an element's coefficients to those of its row sums' diagonal matrix."""
    places = algebra.identities[algebra.ends[:, 0]], np.arange(algebra.rank)
    return sparse.csr_array((algebra.valencies.astype(np.float64), places), (algebra.rank,) * 2)
