"""Blocks in exact integers, for algebras that are known in closed form."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cohalg._arrays import EPSILON, Ints
from cohalg.errors import InputError, SolverError
from cohalg.schemes.blocks.decomposition import Block, Decomposition
from cohalg.schemes.structure import Structure

Label = tuple[int, ...]


@dataclass(frozen=True, eq=False, repr=False)
class ExactBlock:
    """A real Wedderburn block, up to a diagonal scaling that makes its entries integers.

    If ``M = matrix(c)``, the matrix with the value ``c[r]`` on each relation r has the block
    ``M[a, b] / sqrt(norms[a] * norms[b])``. So the one is semidefinite exactly when the other is.

    Attributes
    ----------
    label
        The block's name in the formulas, such as (k,) for a hypercube.
    multiplicity
        How often it occurs.
    rows, fibres
        For each row, its distance from the fixed vertex in each factor, and the index of that
        fibre.
    norms
        For each row, a positive integer.
    relations, places, values
        Term t puts ``values[t]`` times the value on ``relations[t]`` at the entry ``places[t]``.

    Examples
    --------
    >>> import cohalg
    >>> algebra = cohalg.hypercube(3).terwilliger()
    >>> block = algebra.exact_blocks()[1]
    >>> print(block)
    block (1,), multiplicity 2, rows 1 2, norms 1 1
    [1; 1] = -x(1,1,0) + x(1,1,1)
    [1; 2] = -x(1,2,0) + x(1,2,1)
    [2; 1] = -x(2,1,0) + x(2,1,1)
    [2; 2] = -x(2,2,1) + x(2,2,2)
    >>> block.matrix([int(i + j - 2 * t == 1) for i, j, t in algebra.relation_labels]).tolist()
    [[0, 1], [1, 0]]
    """

    label: Label
    multiplicity: int
    rows: tuple[Label, ...]
    fibres: Ints
    norms: tuple[int, ...]
    relations: Ints
    places: Ints
    values: NDArray[np.object_]
    _names: Sequence[Label]

    def __repr__(self) -> str:
        return f"ExactBlock({self.label}, size={len(self.rows)}, multiplicity={self.multiplicity})"

    def __str__(self) -> str:
        rows = [",".join(map(str, row)) for row in self.rows]
        sums: dict[tuple[int, int], list[str]] = {}
        for (a, b), relation, value in zip(
            self.places.tolist(), self.relations, self.values, strict=True
        ):
            factor = "" if abs(value) == 1 else f"{abs(value)} "
            name = ",".join(map(str, self._names[relation]))
            sums.setdefault((a, b), []).append(f"{'-' if value < 0 else '+'} {factor}x({name})")
        lines = [
            f"block {self.label}, multiplicity {self.multiplicity}, rows {' '.join(rows)}, "
            f"norms {' '.join(map(str, self.norms))}"
        ]
        for (a, b), terms in sorted(sums.items()):
            text = " ".join(terms)
            lines.append(f"[{rows[a]}; {rows[b]}] = {text[0].strip('+')}{text[2:]}")
        return "\n".join(lines)

    def matrix(self, coefficients: Sequence[Any]) -> NDArray[np.object_]:
        """Return the unscaled block of the matrix with one of ``coefficients`` on each relation.

        They can be integers, fractions or symbols, and the arithmetic is their own.
        """
        given = np.array(coefficients, dtype=object)
        if given.shape != (len(self._names),):
            raise InputError(f"expected {len(self._names)} coefficients, not shape {given.shape}")
        used = [c.item() if isinstance(c, np.generic) else c for c in given[self.relations]]
        matrix = np.zeros((len(self.rows),) * 2, dtype=object)
        np.add.at(matrix, tuple(self.places.T), self.values * np.array(used, dtype=object))
        return matrix


def rounded_decomposition(structure: Structure, exact: Sequence[ExactBlock]) -> Decomposition:
    """Scale and round exact blocks. Each entry of the transform is right to the last digit."""
    from scipy import sparse

    sizes = structure.sizes.astype(object)
    rows, entries, offset = [], [], 0
    for block in exact:
        (a, b), norms = block.places.T, np.array(block.norms, dtype=object)
        # entry^2 = value^2 multiplicity / (norm_a norm_b size), a quotient of at most 1
        squares = block.values**2 * block.multiplicity
        squares /= norms[a] * norms[b] * sizes[block.relations]
        entries.append(np.sqrt(squares.astype(np.float64)) * np.where(block.values < 0, -1, 1))
        rows.append(offset + a * len(norms) + b)
        offset += len(norms) ** 2
    places = np.concatenate(rows), np.concatenate([block.relations for block in exact])
    transform = sparse.csr_array((np.concatenate(entries), places), shape=(offset, len(sizes)))
    # The transform is a direct sum of orthogonal squares. The rounding of one of order w has a
    # Frobenius norm under EPSILON sqrt(w).
    source, target = structure.ends.T
    widest = np.bincount(source * len(structure.identities) + target).max()
    probe = np.random.default_rng(0).standard_normal(len(sizes))
    if offset != len(sizes) or not np.abs(transform.T @ (transform @ probe) - probe).max() < 1e-10:
        raise SolverError("the exact blocks failed their check")
    return Decomposition(
        tuple(Block(len(block.rows), block.multiplicity, "R") for block in exact),
        tuple(block.fibres for block in exact),
        transform,
        2 * EPSILON * math.sqrt(widest),
    )
