"""The eigenmatrices, multiplicities and Krein parameters of a commutative scheme.

The eigenvalues come from the Wedderburn map. They are algebraic integers, so rational ones are
integers: when rounding gives a table that passes an exact test, all that follows is exact.
"""

from dataclasses import dataclass
from fractions import Fraction
from math import lcm
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cohalg._arrays import Floats, Ints
from cohalg.limits import MEMORY_LIMIT, require_memory
from cohalg.schemes.blocks.decomposition import Decomposition
from cohalg.schemes.structure import Counts, Structure, kronecker

_TIED = 1e-7  # eigenvalues of one relation that are this close count as equal in the rows' order
_WHOLE = 1e-10  # an inexact number this close to an integer is shown as that integer
_DRAWS = 20


@dataclass(frozen=True, eq=False)
class Characters:
    """A commutative scheme's eigenmatrix, with the weights of its rows and columns."""

    eigenmatrix: NDArray[Any]
    multiplicities: Counts
    valencies: Counts

    @classmethod
    def in_order(cls, table: NDArray[Any], copies: Counts, valencies: Counts) -> "Characters":
        """Sort the rows by decreasing values on the relations 0, 1, ..."""
        if table.dtype.kind in "iO":
            order = np.array(sorted(range(len(table)), key=table.tolist().__getitem__)[::-1])
        else:
            columns = (table / np.maximum(1, valencies.astype(np.float64) / 1000)).T
            keys = [_levels(-part) for column in columns for part in (column.real, column.imag)]
            order = np.lexsort(keys[::-1])
        return cls(table[order], copies[order], valencies)

    def tensor(self, other: "Characters") -> "Characters":
        """Return the characters of the tensor product."""
        if self.exact and other.exact:
            table = kronecker(self.eigenmatrix, other.eigenmatrix)
        else:
            one, two = (
                c.eigenmatrix.astype(float) if c.exact else c.eigenmatrix for c in (self, other)
            )
            table = _tidied(np.kron(one, two))
        multiplicities = kronecker(self.multiplicities, other.multiplicities)
        return self.in_order(table, multiplicities, kronecker(self.valencies, other.valencies))

    @property
    def exact(self) -> bool:
        """Whether the eigenvalues are integers."""
        return self.eigenmatrix.dtype.kind in "iO"

    def dual_eigenmatrix(self) -> NDArray[Any]:
        """Return Q = n / P, by the orthogonality relations."""
        m, k = self._weights()
        if self.exact:
            return _quotients(self.eigenmatrix.T.astype(object) * m, k[:, None])
        return _tidied(self.eigenmatrix.conj().T * m / k[:, None])

    def _weights(self) -> tuple[NDArray[Any], NDArray[Any]]:
        """The multiplicities and valencies, in a type whose products cannot overflow."""
        kind = object if self.exact else np.float64
        return self.multiplicities.astype(kind), self.valencies.astype(kind)

    def krein_parameters(self) -> NDArray[Any]:
        """Return q with E_i o E_j = sum of q[i, j, k] E_k / n."""
        table, (m, k) = self.eigenmatrix, self._weights()
        rank, n = len(m), int(m.sum())
        estimate = (160.0 + n.bit_length() // 64 * 64 if self.exact else 64.0) * rank**3
        require_memory(f"the Krein parameters of rank {rank:,}", estimate, MEMORY_LIMIT)
        weights = np.outer(m, m)[:, :, None]
        if not self.exact:
            return _tidied(_triple_sums(table / k ** (2 / 3)).real * (weights / n))
        # Over the relations of one valency the sums stay under n^3, which floats may hold.
        valencies = np.unique(k).tolist()
        common = lcm(*valencies) ** 2
        total = np.zeros((rank, rank, rank), dtype=object)
        for valency in valencies:
            if n**3 < 2**53:
                sums = _triple_sums(table[:, k == valency].astype(np.float64)).astype(np.int64)
            else:
                sums = _triple_sums(table[:, k == valency].astype(object))
            total += sums.astype(object) * (common // valency**2)
        return _quotients(total * weights, np.array(n * common, dtype=object))


def from_blocks(structure: Structure, parts: Decomposition) -> Characters:
    """Return the characters of a commutative scheme, in integers where those can be proved."""
    table, multiplicities = _read_blocks(structure, parts)
    rounded = np.rint(table.real)
    near = structure.has_points and np.abs(table - rounded).max() < 1e-3
    exact = near and is_eigenmatrix(structure, rounded)
    table = rounded.astype(np.int64) if exact else _tidied(table)
    return Characters.in_order(table, multiplicities, structure.valencies)


def is_eigenmatrix(structure: Structure, table: Floats) -> bool:
    """Prove that the rows of a table of integers are the scheme's characters, or return False.

    Each character is a left eigenvector of multiplication by any X. If the rows are such
    eigenvectors with distinct eigenvalues there are no others, and the value 1 at the identity
    fixes their scale. Every number here is an integer under 2^53, so the floats are exact.
    """
    identity = structure.identities[0]
    if (table[:, identity] != 1).any() or (np.abs(table) > structure.valencies).any():
        return False
    rng = np.random.default_rng(0)
    for _ in range(_DRAWS):
        x = rng.integers(2**53 // structure.n**2, size=structure.rank).astype(np.float64)
        values = table @ x
        if len(np.unique(values)) == len(values):
            product = table @ structure.left_multiplications(x[None])[0].toarray()
            return np.array_equal(product, values[:, None] * table)
    return False


def _read_blocks(structure: Structure, parts: Decomposition) -> tuple[NDArray[Any], Ints]:
    """Read one character from each real block, and a conjugate pair from each complex one."""
    entries = iter(parts.transform.toarray() * structure.roots)
    rows, multiplicities = [], []
    for block in parts.blocks:
        scale = np.sqrt(block.real_order * block.multiplicity)
        if block.field == "R":
            rows.append(next(entries) / scale)
        else:
            row = (next(entries) + 1j * next(entries)) / scale
            rows += [row, row.conj()]
        multiplicities += [block.multiplicity] * block.real_order
    return np.array(rows), np.array(multiplicities)


def _levels(values: Floats) -> Ints:
    """Number the values in increasing order, with one number for those that are tied."""
    order = np.argsort(values)
    levels = np.zeros(len(values), dtype=np.int64)
    levels[order[1:]] = np.cumsum(np.diff(values[order]) > _TIED)
    return levels


def _tidied(values: NDArray[Any]) -> NDArray[Any]:
    """Clear the rounding noise from whole real and imaginary parts, and the sign from zeros."""
    if values.dtype.kind == "c":
        return np.asarray(_tidied(values.real) + 1j * _tidied(values.imag))
    whole = np.rint(values)
    return np.where(np.abs(values - whole) < _WHOLE, whole, values) + 0.0


def _triple_sums(table: NDArray[Any]) -> NDArray[Any]:
    """The sums over l of table[i, l] table[j, l] conj(table[k, l])."""
    return np.asarray((table[:, None] * table) @ table.conj().T)


def _quotients(numerators: NDArray[Any], denominators: NDArray[Any]) -> NDArray[Any]:
    """Divide exactly, into Python integers where possible and fractions elsewhere."""
    top, bottom = np.broadcast_arrays(numerators, denominators)
    result: NDArray[Any] = (top // bottom).astype(object)
    broken = top % bottom != 0
    result[broken] = list(map(Fraction, top[broken].tolist(), bottom[broken].tolist()))
    return result
