"""Orthonormal coordinates for the symmetric matrices of an algebra, and their blocks."""

import functools
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from cohalg._arrays import EPSILON, Bools, Floats, Ints, Sparse
from cohalg.reduce.conic import Cone
from cohalg.schemes.blocks.decomposition import UNITS, Block, Decomposition
from cohalg.schemes.blocks.numerical import transform_entries
from cohalg.schemes.blocks.tensor import tensor_decomposition
from cohalg.schemes.configuration import CoherentConfiguration

_BYTES_PER_TRANSFORM_ENTRY = 100
BYTES_PER_RELATION = 600
_NULL = 1000  # an eigenvalue up to so many times its error counts as 0


@dataclass(frozen=True, eq=False)
class SymmetricBasis:
    """The symmetric matrices of an algebra that vanish outside some fibres.

    Coordinate i stands for the relations ``relations[i]`` and ``partners[i]``, which are each
    other's transposes. A matrix with the entry a on them has the coordinate ``a * norms[i]``.
    """

    relations: Ints
    partners: Ints
    norms: Floats
    to_blocks: Sparse
    blocks: tuple[Block, ...]
    error: float

    @classmethod
    def build(
        cls, parts: Decomposition, sizes: Floats, transposes: Ints, kept: Bools, kept_fibres: Bools
    ) -> "SymmetricBasis":
        """Restrict to ``kept_fibres``; ``kept`` marks the relations between them."""
        relations = np.flatnonzero(kept & (np.arange(len(sizes)) <= transposes))
        partners = transposes[relations]
        single = relations == partners
        weight = np.where(single, 0.5, np.sqrt(0.5))
        unfold = sparse.csr_array(
            (
                np.tile(weight, 2),
                (np.concatenate([relations, partners]), np.tile(np.arange(len(relations)), 2)),
            ),
            shape=(len(sizes), len(relations)),
        )
        blocks, entries = [], []
        for block, fibres in zip(parts.blocks, parts.row_fibres, strict=True):
            rows = np.repeat(kept_fibres[fibres], len(UNITS[block.field]))
            entries.append(np.outer(rows, rows).ravel())
            if size := int(kept_fibres[fibres].sum()):
                blocks.append(Block(size, block.multiplicity, block.field))
        to_blocks = parts.real_transform()[np.flatnonzero(np.concatenate(entries))] @ unfold
        norms = np.sqrt(sizes[relations] * np.where(single, 1.0, 2.0))
        return cls(relations, partners, norms, to_blocks, tuple(blocks), parts.error)

    @functools.cached_property
    def stacks(self) -> list[tuple[Ints, Floats]]:
        """For each order, its blocks' places in ``to_blocks``, and their multiplicities' roots."""
        orders = np.array([block.real_order for block in self.blocks])
        roots = np.sqrt([float(block.multiplicity) for block in self.blocks])
        starts = np.cumsum(orders**2) - orders**2
        return [
            (
                starts[orders == order, None, None] + np.arange(order**2).reshape(order, order),
                roots[orders == order, None],
            )
            for order in np.unique(orders)
        ]

    def coordinates(self, coefficients: Floats) -> Floats:
        """The coordinates of the symmetric part of the matrix with these coefficients."""
        flat = coefficients.ravel()
        return (flat[self.relations] + flat[self.partners]) / 2 * self.norms

    def coefficients(self, point: Floats, rank: int) -> Floats:
        """The coefficients of all ``rank`` relations; the inverse of `coordinates`."""
        values = np.zeros(rank)
        values[self.relations] = values[self.partners] = point / self.norms
        return values

    def reading(self, relations: Ints, rank: int) -> Sparse:
        """The matrix that takes a point to ``coefficients(point, rank)[relations]``."""
        count = len(self.norms)
        places = np.full(rank, -1)
        places[self.relations] = places[self.partners] = np.arange(count)
        rows = np.flatnonzero(places[relations] >= 0)
        columns = places[relations[rows]]
        return sparse.csr_array((1 / self.norms[columns], (rows, columns)), (len(relations), count))

    def null_face(self, gram: Floats) -> tuple[Sparse, tuple[Cone, ...]]:
        """Restrict each block to the null space of the semidefinite matrix ``gram``.

        Return the rows of ``to_blocks`` for the blocks that remain, and their cones. A doubtful
        direction counts as null: a larger face only weakens a bound.
        """
        entries, noise = self.to_blocks @ gram, self._noise(gram)
        cones, rows, done = [], [], 0
        for block in self.blocks:
            order = block.real_order
            values, vectors = np.linalg.eigh(entries[done : done + order**2].reshape(order, -1))
            null = int(np.searchsorted(values, _NULL * noise, side="right"))
            if null:
                tilt = noise / values[null] if null < order else 0.0
                cones.append(Cone.on_face(np.ascontiguousarray(vectors[:, :null]), block, tilt))
            rows.append(np.full(order**2, null > 0))
            done += order**2
        kept = np.concatenate(rows)
        to_blocks = self.to_blocks if kept.all() else self.to_blocks[np.flatnonzero(kept)]
        return to_blocks, tuple(cones)

    def share_off_face(self, gram: Floats) -> float:
        """How much of its trace a semidefinite X with <gram, X> = 0 can have off `null_face`.

        A negative eigenvalue within the error pays for that, also in blocks that the face drops.
        """
        entries, noise, gap = self.to_blocks @ gram, self._noise(gram), np.inf
        for places, roots in self.stacks:
            values = np.linalg.eigvalsh(entries[places])
            gap = (values / roots)[values > _NULL / 2 * noise].min(initial=gap)
        return float(noise / gap)

    def _noise(self, gram: Floats) -> float:
        return float((self.error + len(gram) ** 0.5 * EPSILON) * np.linalg.norm(gram))


def model_bytes(items: CoherentConfiguration, slots: CoherentConfiguration) -> float:
    """Estimate the memory that building a model and solving it by ADMM takes."""
    entries = float(transform_entries(items)) * transform_entries(slots)
    return _BYTES_PER_TRANSFORM_ENTRY * entries + BYTES_PER_RELATION * items.rank * slots.rank


@functools.lru_cache(maxsize=8)
def product_basis(
    items: CoherentConfiguration, slots: CoherentConfiguration, usable: bytes, seed: int
) -> SymmetricBasis:
    """The basis on the pairs (slot, item) that ``usable`` marks, a table of fibres by fibres."""
    open_pairs: Bools = np.frombuffer(usable, dtype=bool).reshape(len(items.identities), -1).T
    (a, b), (i, j) = slots.ends.T, items.ends.T
    return SymmetricBasis.build(
        tensor_decomposition(slots.wedderburn(seed)._parts, items.wedderburn(seed)._parts),
        sizes=np.outer(slots.sizes.astype(np.float64), items.sizes.astype(np.float64)).ravel(),
        transposes=np.add.outer(slots.transposes * items.rank, items.transposes).ravel(),
        kept=(open_pairs[np.ix_(a, i)] & open_pairs[np.ix_(b, j)]).ravel(),
        kept_fibres=open_pairs.ravel(),
    )
