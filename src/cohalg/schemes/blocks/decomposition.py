"""The simple components of a real *-algebra, and their real matrix forms."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from scipy import sparse

from cohalg._arrays import Floats, Ints, Sparse

Field: TypeAlias = Literal["R", "C", "H"]

_ONE, _I = np.eye(2), np.array([[0.0, -1.0], [1.0, 0.0]])
_QUATERNION_I, _QUATERNION_J = np.kron(_ONE, _I), np.kron(_I, np.diag([1.0, -1.0]))

#: Left multiplication by 1, i, j, k (as far as the field goes), in that basis.
UNITS: dict[Field, Floats] = {
    "R": np.ones((1, 1, 1)),
    "C": np.array([_ONE, _I]),
    "H": np.array([np.eye(4), _QUATERNION_I, _QUATERNION_J, _QUATERNION_I @ _QUATERNION_J]),
}


@dataclass(frozen=True)
class Block:
    """The matrices of order ``size`` over ``field``, standing ``multiplicity`` times."""

    size: int
    multiplicity: int
    field: Field

    @property
    def real_order(self) -> int:
        """The order of the block as a real matrix: 1, 2 or 4 times its size."""
        return len(UNITS[self.field]) * self.size

    @property
    def dimension(self) -> int:
        """The dimension of the block as a real vector space."""
        return self.real_order * self.size


@dataclass(frozen=True, eq=False)
class Decomposition:
    """An isomorphism from a coherent algebra onto its blocks, with no reference to points.

    Attributes
    ----------
    blocks
        The simple components.
    row_fibres
        For each block, the fibre on which each of its rows lives.
    transform
        A sparse orthogonal matrix. It takes the coefficients of the relations, each times the
        root of its size, to the blocks' entries in the order (block, row, column, unit), each
        times the root of the real dimension that one row occupies.
    error
        A bound on the relative error of the images, from the self-check.
    """

    blocks: tuple[Block, ...]
    row_fibres: tuple[Ints, ...]
    transform: Sparse
    error: float

    def real_transform(self) -> Sparse:
        """Like ``transform``, but onto the row-major entries of the blocks' real forms.

        It is an isometry, and scales each block by the root of its multiplicity.
        """
        if all(block.field == "R" for block in self.blocks):
            return self.transform
        return embedding(self.blocks) @ self.transform

    def largest_first(self) -> "Decomposition":
        """Return the same map with its blocks in the order of `block_order`."""
        order = sorted(range(len(self.blocks)), key=lambda j: block_order(self.blocks[j]))
        ends = np.cumsum([block.dimension for block in self.blocks])
        places = np.split(np.arange(ends[-1]), ends[:-1])
        return Decomposition(
            tuple(self.blocks[j] for j in order),
            tuple(self.row_fibres[j] for j in order),
            self.transform[np.concatenate([places[j] for j in order])],
            self.error,
        )


def block_order(block: Block) -> tuple[int, int, int]:
    """The key that sorts blocks by decreasing size, then by field and by multiplicity."""
    return -block.size, len(UNITS[block.field]), block.multiplicity


def embedding(blocks: tuple[Block, ...]) -> Sparse:
    """The isometry from the blocks' entries to the row-major entries of their real forms."""
    return sparse.block_diag([_embedding(block) for block in blocks], format="csr")


def _embedding(block: Block) -> Sparse:
    units, size = UNITS[block.field], block.size
    e = len(units)
    q, t, u = np.nonzero(units)
    entry = np.arange(size * size)[:, None]
    rows = (entry // size * e + t) * block.real_order + entry % size * e + u
    values = np.tile(units[q, t, u] / np.sqrt(e), size * size)
    return sparse.csr_array((values, (rows.ravel(), (entry * e + q).ravel())))
