"""The blocks of a tensor product of algebras, from the blocks of its factors."""

import functools
import itertools

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from cohalg._arrays import Floats, Ints
from cohalg.schemes.blocks.decomposition import UNITS, Block, Decomposition, Field

_CONJUGATE = np.diag([1.0, -1.0, -1.0, -1.0])
#: The quaternion units as complex matrices of order 2.
_PAULI = np.array([[[1, 0], [0, 1]], [[1j, 0], [0, -1j]], [[0, -1], [1, 0]], [[0, -1j], [-1j, 0]]])


def tensor_decomposition(left: Decomposition, right: Decomposition) -> Decomposition:
    """Decompose the algebra of Kronecker products.

    Its relation ``i * right_rank + j`` is the product of the factors' relations i and j, and
    its fibres are numbered in the same way.
    """
    right_rank = right.transform.shape[0]
    right_fibres = 1 + max(int(rows.max()) for rows in right.row_fibres)
    blocks, row_fibres, rows, columns, values = [], [], [], [], []
    offset = 0
    for (p, p_fibres, p_places), (q, q_fibres, q_places) in itertools.product(
        _with_places(left), _with_places(right)
    ):
        # Axes: left row, right row, left column, right column, left unit, right unit.
        source = p_places[:, None, :, None, :, None] * right_rank + q_places[:, None, :, None]
        fibres = (p_fibres[:, None] * right_fibres + q_fibres).ravel()
        source = source.reshape(len(fibres), len(fibres), *source.shape[-2:])
        for field, copies, mixing in _split(p.field, q.field):
            width = len(mixing)
            block = Block(len(fibres) * width, p.multiplicity * q.multiplicity * copies, field)
            target = offset + np.arange(block.dimension).reshape(
                len(fibres), width, len(fibres), width, -1
            )
            t, u, unit, i, j = nonzero = np.nonzero(mixing)
            rows.append(target.swapaxes(1, 2)[:, :, t, u, unit].ravel())
            columns.append(source[:, :, i, j].ravel())
            values.append(np.tile(mixing[nonzero], len(fibres) ** 2))
            blocks.append(block)
            row_fibres.append(np.repeat(fibres, width))
            offset += block.dimension
    regroup = sparse.csr_array(
        (np.concatenate(values), (np.concatenate(rows), np.concatenate(columns)))
    )
    transform = regroup @ sparse.kron(left.transform, right.transform, format="csr")
    return Decomposition(tuple(blocks), tuple(row_fibres), transform, left.error + right.error)


def _with_places(parts: Decomposition) -> list[tuple[Block, Ints, Ints]]:
    """Each block with its rows' fibres and the coordinates of its (row, column, unit) entries."""
    ends = np.cumsum([block.dimension for block in parts.blocks])
    return [
        (block, fibres, np.arange(end - block.dimension, end).reshape(block.size, block.size, -1))
        for block, fibres, end in zip(parts.blocks, parts.row_fibres, ends, strict=True)
    ]


@functools.cache
def _split(left: Field, right: Field) -> list[tuple[Field, int, Floats]]:
    """Write the product of two fields as matrix algebras.

    Each comes with its multiplicity, and with the orthogonally scaled image of each product of
    units, on the axes (row, column, unit, left unit, right unit).
    """
    if len(UNITS[left]) > len(UNITS[right]):
        return [(f, copies, m.swapaxes(3, 4)) for f, copies, m in _split(right, left)]
    if left == "R":
        return [(right, 1, np.eye(len(UNITS[right]))[None, None, :, None, :])]
    if left == "H":  # p (x) q acts on the quaternions as x -> p x conj(q)
        by_conjugate = _CONJUGATE @ UNITS["H"] @ _CONJUGATE
        return [("R", 4, np.einsum("ptv,qvu->tupq", UNITS["H"], by_conjugate)[:, :, None] / 2)]
    if right == "H":
        return [("C", 2, _times_complex_units(_PAULI))]
    return [("C", 1, _times_complex_units(np.array([[[1]], [[i]]]))) for i in (1j, -1j)]


def _times_complex_units(images: NDArray[np.complex128]) -> Floats:
    products = np.einsum("p,qtu->tupq", np.array([1, 1j]), images)
    return np.asarray(np.stack([products.real, products.imag], axis=2) / np.sqrt(2))
