"""From a model's coordinates back to matrices over the (slot, item) pairs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from cohalg._arrays import Floats, Ints, Sparse
from cohalg.limits import MEMORY_LIMIT, require_memory
from cohalg.reduce.basis import SymmetricBasis
from cohalg.schemes.configuration import CoherentConfiguration


@dataclass(frozen=True, eq=False)
class AssignmentLifting:
    """How a model's coordinates stand for matrices over the open (slot, item) pairs.

    The model's own matrix is D Y D, where D holds ``scale[a]`` for slot a. That gives every
    slot the trace 1, and ADMM needs fewer iterations for it.
    """

    scale: Floats
    item_algebra: CoherentConfiguration
    slot_algebra: CoherentConfiguration
    basis: SymmetricBasis
    #: The n x k assignment matrix of the items that have left the model, if any have.
    placed: Floats | None = None
    #: The slots that are still in it.
    kept: Ints | None = None
    #: The number of slots, if the last ones are empty and no item has left.
    k: int | None = None

    @cached_property
    def settled(self) -> Floats:
        """Like ``placed``, and never None."""
        if self.placed is not None:
            return self.placed
        return np.zeros((len(self.item_algebra.colours), self.k or len(self.scale)))

    @cached_property
    def items(self) -> Ints:
        """The model's items."""
        return np.flatnonzero(~self.settled.any(axis=1))

    @property
    def slots(self) -> Ints:
        """The model's slots."""
        return np.arange(len(self.scale)) if self.kept is None else self.kept

    def table(self, point: Floats) -> Floats:
        """The entries of the model's matrix, on the axes (slot, slot, relation of items)."""
        ranks = self.slot_algebra.rank, self.item_algebra.rank
        values = self.basis.coefficients(point, ranks[0] * ranks[1]).reshape(ranks)
        return values[self.slot_algebra.colours]

    def marginals(self, point: Floats) -> Floats:
        """The n x k matrix of how much of each item lies in each slot."""
        diagonal = self.table(point).diagonal()[self.item_algebra.colours.diagonal()]
        shares = self.settled.copy()
        shares[np.ix_(self.items, self.slots)] = diagonal / self.scale**2
        return shares

    def conditional(self, point: Floats, item: int, slot: int) -> Floats:
        """Like `marginals`, given that ``item`` is in ``slot``."""
        if item not in self.items or slot not in self.slots:
            return self.marginals(point)
        relations = self.item_algebra.colours[np.searchsorted(self.items, item)]
        row = self.table(point)[np.searchsorted(self.slots, slot)][:, relations].T / self.scale
        shares = self.settled.copy()
        shares[np.ix_(self.items, self.slots)] = row * len(row) / max(row.sum(), 1e-30)
        return shares

    def lift(self, point: Floats) -> Floats:
        """The matrix Y of order kn, whose row a * n + i belongs to item i in slot a."""
        n = len(self.settled)
        require_memory("the lifted matrix", 32.0 * self.settled.size**2, MEMORY_LIMIT)
        mean = self.marginals(point).T.ravel()
        matrix = np.outer(mean, mean)
        table = self.table(point) / np.outer(self.scale, self.scale)[:, :, None]
        rows = (self.slots[:, None] * n + self.items).ravel()
        entries = table[:, :, self.item_algebra.colours].swapaxes(1, 2)
        matrix[np.ix_(rows, rows)] = entries.reshape(len(rows), -1)
        return matrix

    @property
    def order(self) -> int:
        return self.settled.size

    def variables(self) -> tuple[Ints | None, Floats]:
        """For each coordinate, an entry of Y, and the factor on it."""
        slot_relations, relations = np.divmod(self.basis.relations, self.item_algebra.rank)
        slots = self.slot_algebra.representatives[slot_relations]
        factors = self.basis.norms * self.scale[slots].prod(axis=1)
        if not self.item_algebra.has_points:
            return None, factors
        items, n = self.item_algebra.representatives[relations], self.item_algebra.n
        if self.placed is not None:
            items, n = self.items[items], len(self.placed)
        return self.slots[slots] * n + items, factors

    def entries(self, rows: Ints, columns: Ints) -> tuple[Sparse, Floats]:
        """The row of a settled pair is 0 or 1 times the diagonal, so `lift` is affine."""
        n = len(self.settled)
        places = np.full(self.order, -1)
        pairs = (self.slots[:, None] * n + self.items).ravel()
        places[pairs] = np.arange(len(pairs))
        factors = np.where(places < 0, self.settled.T.ravel(), 1.0)
        weights, ends = factors[rows] * factors[columns], np.stack([places[rows], places[columns]])
        known = (ends < 0).all(axis=0)
        (a, b), (i, j) = np.divmod(np.where(ends < 0, ends[::-1], ends).clip(0), len(self.items))
        rank = self.item_algebra.rank
        relations = self.slot_algebra.colours[a, b].astype(np.int64) * rank
        matrix = self.basis.reading(
            relations + self.item_algebra.colours[i, j], self.slot_algebra.rank * rank
        )
        scales = weights * ~known / (self.scale[a] * self.scale[b])
        return sparse.csr_array(matrix.multiply(scales[:, None])), weights * known


@dataclass(frozen=True, eq=False)
class SettledLifting:
    """The space of a problem with no choice left."""

    settled: Floats

    def marginals(self, point: Floats) -> Floats:
        return self.settled

    def conditional(self, point: Floats, item: int, slot: int) -> Floats:
        return self.settled

    def variables(self) -> tuple[Ints, Floats]:
        return np.zeros((0, 2), dtype=np.int64), np.zeros(0)

    def lift(self, point: Floats) -> Floats:
        return np.outer(self.settled.T, self.settled.T)

    @property
    def order(self) -> int:
        return self.settled.size

    def entries(self, rows: Ints, columns: Ints) -> tuple[Sparse, Floats]:
        vector = self.settled.T.ravel()
        return sparse.csr_array((len(rows), 0)), vector[rows] * vector[columns]
