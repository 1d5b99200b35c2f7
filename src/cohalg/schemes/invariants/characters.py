"""The eigenmatrices, multiplicities and Krein parameters of a commutative scheme.

The eigenvalues come from the Wedderburn map. They are algebraic integers, so rational ones are
integers: when rounding gives a table that passes an exact test, all that follows is exact.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from math import lcm
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cohalg._arrays import Floats, Ints
from cohalg.errors import InputError
from cohalg.limits import MEMORY_LIMIT, require_memory
from cohalg.schemes.blocks.decomposition import Decomposition
from cohalg.schemes.invariants.intersections import is_commutative, left_multiplication
from cohalg.schemes.structure import Structure

_TIED = 1e-7  # eigenvalues of one relation that are this close count as equal in the rows' order
_WHOLE = 1e-10  # an inexact number this close to an integer is shown as that integer
_DRAWS = 20


@dataclass(frozen=True, eq=False)
class Characters:
    """A commutative scheme's eigenmatrix, with the weights of its rows and columns."""

    eigenmatrix: NDArray[Any]
    multiplicities: Ints
    valencies: Ints

    @property
    def exact(self) -> bool:
        """Whether the eigenvalues are integers."""
        return self.eigenmatrix.dtype.kind == "i"

    def dual_eigenmatrix(self) -> NDArray[Any]:
        """Return Q = n / P, by the orthogonality relations."""
        numerators = self.eigenmatrix.conj().T * self.multiplicities
        if self.exact:
            return _quotients(numerators, self.valencies[:, None])
        return _tidied(numerators / self.valencies[:, None])

    def krein_parameters(self) -> NDArray[Any]:
        """Return q with E_i o E_j = sum of q[i, j, k] E_k / n."""
        table, m, k = self.eigenmatrix, self.multiplicities, self.valencies
        rank, n = len(m), int(m.sum())
        estimate = (160.0 if self.exact else 64.0) * rank**3
        require_memory(f"the Krein parameters of rank {rank:,}", estimate, MEMORY_LIMIT)
        weights = np.outer(m, m)[:, :, None]
        if not self.exact:
            return _tidied(_triple_sums(table / k ** (2 / 3)).real * (weights / n))
        # Over the relations of one valency the sums stay under n^3, so floats hold them exactly.
        valencies = np.unique(k).tolist()
        common = lcm(*valencies) ** 2
        total = np.zeros((rank, rank, rank), dtype=object)
        for valency in valencies:
            sums = _triple_sums(table[:, k == valency].astype(np.float64))
            total += sums.astype(np.int64).astype(object) * (common // valency**2)
        return _quotients(total * weights.astype(object), np.array(n * common, dtype=object))


def characters(structure: Structure, parts: Callable[[], Decomposition]) -> Characters:
    """Return the characters, in decreasing order of their values on relations 0, 1, ..."""
    if not is_commutative(structure):
        raise InputError(
            "the configuration is not commutative, so it has no eigenmatrices, multiplicities "
            "or Krein parameters; wedderburn() gives its blocks"
        )
    table, multiplicities = _from_blocks(structure, parts())
    rounded = np.rint(table.real)
    if np.abs(table - rounded).max() < 1e-3 and is_eigenmatrix(structure, rounded):
        table = rounded.astype(np.int64)
    else:
        table = _tidied(table)
    keys = [_levels(-part) for column in table.T for part in (column.real, column.imag)]
    order = np.lexsort(keys[::-1])
    return Characters(table[order], multiplicities[order], structure.valencies)


def is_eigenmatrix(structure: Structure, table: Floats) -> bool:
    """Prove that the rows of a table of integers are the scheme's characters, or return False.

    Each character is a left eigenvector of multiplication by any X. If the rows are such
    eigenvectors with distinct eigenvalues there are no others, and the value 1 at the identity
    fixes their scale. Every number here is an integer under 2^53, so the floats are exact.
    """
    identity = structure.colours[0, 0]
    if (table[:, identity] != 1).any() or (np.abs(table) > structure.valencies).any():
        return False
    rng = np.random.default_rng(0)
    for _ in range(_DRAWS):
        x = rng.integers(2**53 // structure.n**2, size=structure.rank).astype(np.float64)
        values = table @ x
        if len(np.unique(values)) == len(values):
            product = table @ left_multiplication(structure, x).toarray()
            return np.array_equal(product, values[:, None] * table)
    return False


def _from_blocks(structure: Structure, parts: Decomposition) -> tuple[NDArray[Any], Ints]:
    """Read one character from each real block, and a conjugate pair from each complex one."""
    entries = iter(parts.transform.toarray() * np.sqrt(structure.sizes))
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
