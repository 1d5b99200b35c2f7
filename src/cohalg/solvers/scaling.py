"""The cones of the interior-point method, each seen in its Nesterov-Todd scaling.

In that scaling the slack S and the dual variable Z are one vector, the ``centre``. ``scaled`` is
the matrix that takes a step of x to that of S, and ``residual`` is F(x) - S.
"""

import numpy as np
from scipy import sparse

from cohalg._arrays import Floats, Sparse

_INTERIOR = 1e-13  # a start whose eigenvalues differ by more than this factor is moved inwards
_SMALL = 200_000  # entries up to which a dense matrix is faster
_DENSE_ROW = 0.03  # the share of nonzeros from which a row is multiplied as a dense one


class Signs:
    """The inequalities ``offsets + rows @ x >= 0``."""

    def __init__(self, offsets: Floats, rows: Sparse) -> None:
        self._offsets, self._rows, self.degree = offsets, rows, len(offsets)
        if rows.shape[0] * rows.shape[1] <= _SMALL:
            self._rows = rows.toarray()
        self._dense = np.diff(rows.indptr) > _DENSE_ROW * rows.shape[1]

    def begin(self, mu: float) -> None:
        """Start at x = 0 if that is strictly feasible, with the products S Z equal to ``mu``."""
        size = np.abs(self._offsets).max(initial=0) or 1.0
        self._slack = self._offsets if (self._offsets > 0).all() else np.abs(self._offsets) + size
        self._dual = mu / self._slack

    def scale(self, x: Floats) -> None:
        """Compute the scaled quantities at x."""
        self._factor = np.sqrt(self._dual / self._slack)
        self.centre: Floats = self._factor * self._slack
        self.scaled: Sparse = self._factor[:, None] * self._rows
        self.residual: Floats = self._factor * (self._offsets + self._rows @ x) - self.centre

    def pull(self, vector: Floats) -> Floats:
        """Apply the transpose of ``scaled``."""
        return np.asarray((self._factor * vector) @ self._rows)

    def gram(self) -> Floats:
        """This cone's part of the Schur complement."""
        scaled = sparse.csr_array(self.scaled)
        dense, rest = scaled[self._dense].toarray(), scaled[~self._dense]
        return np.asarray(dense.T @ dense + (rest.T @ rest).toarray())

    def aim(self, target: float, ds: Floats, dz: Floats) -> Floats:
        """The sum of the next two steps that brings S Z to ``target``, to second order."""
        return (target - ds * dz) / self.centre - self.centre

    def strain(self, step: Floats) -> float:
        """1 over the longest multiple of ``step`` that stays in the cone."""
        return float((-step / self.centre).max(initial=0))

    def move(self, ds: Floats, dz: Floats) -> None:
        """Take the steps."""
        self._slack = (self.centre + ds) / self._factor
        self._dual = (self.centre + dz) * self._factor

    def dual(self) -> Floats:
        """Z, unscaled."""
        return self._dual


class Blocks:
    """Semidefinite blocks of one order, with the methods of `Signs`.

    ``pencil[j, i]`` is F_i in block j. The scaling takes S to W S W', which is diagonal. A vector
    holds each block's upper triangle, with the entries off the diagonal times the root of 2.
    """

    def __init__(self, pencil: Floats, sizes: Floats, noise: float) -> None:
        """An F_0 whose eigenvalues do not pass ``noise`` times its size is no start."""
        self._sizes, self._noise = sizes, noise * sizes[:, None]
        self._pencil, (count, _, order, _) = pencil, pencil.shape
        self.degree = count * order
        self._identity = np.eye(order)
        row, column = np.triu_indices(order)
        self._places, self._weights = row * order + column, np.where(row == column, 1, 2**0.5)
        self._unfold = np.empty((order, order), dtype=np.int64)
        self._unfold[row, column] = self._unfold[column, row] = np.arange(len(row))

    def _packed(self, matrices: Floats) -> Floats:
        return np.asarray(
            matrices.reshape(len(matrices), -1)[:, self._places] * self._weights
        ).ravel()

    def _unpacked(self, vector: Floats) -> Floats:
        return np.asarray((vector.reshape(len(self._pencil), -1) / self._weights)[:, self._unfold])

    def _diagonal(self) -> Floats:
        return self._values[:, None] * self._identity

    def begin(self, mu: float) -> None:
        values, vectors = np.linalg.eigh(self._pencil[:, 0])
        size = np.abs(values).max(axis=1, keepdims=True)
        inside = values[:, :1] > np.maximum(_INTERIOR * size, self._noise)
        shift = size.max() if (size > self._noise).any() else self._sizes.max() or 1.0
        values = np.where(inside, values, np.abs(values) + shift)
        self._w = vectors.mT * (mu**0.25 / np.sqrt(values))[:, :, None]
        self._values: Floats = np.full(values.shape, mu**0.5)

    def scale(self, x: Floats) -> None:
        count, terms, order, _ = self._pencil.shape
        half = (self._pencil.reshape(count, -1, order) @ self._w.mT).reshape(self._pencil.shape)
        whole = (half.mT.reshape(count, -1, order) @ self._w.mT).reshape(count, terms, -1)
        packed = (
            (whole.take(self._places, axis=2) * self._weights).swapaxes(0, 1).reshape(terms, -1)
        )
        self.centre: Floats = self._packed(self._diagonal())
        self.scaled: Floats = packed[1:].T
        self.residual: Floats = packed[0] + self.scaled @ x - self.centre

    def pull(self, vector: Floats) -> Floats:
        return vector @ self.scaled

    def gram(self) -> Floats:
        return self.scaled.T @ self.scaled

    def aim(self, target: float, ds: Floats, dz: Floats) -> Floats:
        product = self._unpacked(ds) @ self._unpacked(dz)
        sums = self._values[:, None] + self._values[:, :, None]
        return (
            self._packed((2 * target * self._identity - product - product.mT) / sums) - self.centre
        )

    def strain(self, step: Floats) -> float:
        roots = np.sqrt(self._values)
        return -float(
            np.linalg.eigvalsh(self._unpacked(step) / roots[:, None] / roots[..., None]).min()
        )

    def move(self, ds: Floats, dz: Floats) -> None:
        slack, dual = (np.linalg.cholesky(self._diagonal() + self._unpacked(d)) for d in (ds, dz))
        left, self._values, _ = np.linalg.svd(dual.mT @ slack)
        self._w = (dual @ left).mT @ self._w / np.sqrt(self._values)[:, :, None]

    def dual(self) -> Floats:
        return np.asarray(self._w.mT @ (self._values[:, :, None] * self._w))
