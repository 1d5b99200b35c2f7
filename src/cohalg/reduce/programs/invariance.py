"""The algebra of a user's program, and the program's matrices in it."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from cohalg._arrays import EPSILON, Floats, Ints, Sparse, components, first_places
from cohalg.errors import InputError
from cohalg.groups.permutation import PermutationGroup
from cohalg.limits import MEMORY_LIMIT, require_memory
from cohalg.reduce.basis import SymmetricBasis
from cohalg.reduce.programs.constraints import Constraint
from cohalg.reduce.programs.kronecker import KroneckerSum
from cohalg.reduce.symmetry import as_algebra, full_algebra
from cohalg.schemes.closure import coherent_closure
from cohalg.schemes.configuration import CoherentConfiguration

Algebras: TypeAlias = tuple[CoherentConfiguration, CoherentConfiguration]

_EXACT_UP_TO = 2.0**39  # sums of multiples of 2^-12 that stay below this are not rounded


@dataclass(frozen=True, eq=False)
class ProductLifting:
    """The symmetric matrices in the product of two algebras."""

    algebras: Algebras
    basis: SymmetricBasis

    def lift(self, point: Floats) -> Floats:
        left, right = self.algebras
        order = self.order
        require_memory("the lifted matrix", 24.0 * order**2, MEMORY_LIMIT)
        table = self.basis.coefficients(point, left.rank * right.rank).reshape(left.rank, -1)
        return table[left.colours[:, None, :, None], right.colours[:, None, :]].reshape(order, -1)

    @property
    def order(self) -> int:
        return self.algebras[0].n * self.algebras[1].n

    def entries(self, rows: Ints, columns: Ints) -> tuple[Sparse, Floats]:
        left, right = self.algebras
        (a, b), (i, j) = np.divmod([rows, columns], right.n)
        relations = left.colours[a, b].astype(np.int64) * right.rank + right.colours[i, j]
        return self.basis.reading(relations, left.rank * right.rank), np.zeros(len(rows))

    def table(self, matrix: KroneckerSum) -> tuple[Floats, Floats]:
        """Return the mean of ``matrix`` on each relation, and a bound on each mean's error."""
        values = np.zeros([algebra.rank for algebra in self.algebras])
        magnitudes, exact = values.copy(), matrix.on_grid
        for weight, factors in matrix.terms:
            means = []
            for algebra, factor in zip(self.algebras, factors, strict=True):
                own = coefficients(algebra, factor)
                means.append(_means(algebra, factor) if own is None else own)
                exact &= own is not None
            values += (term := weight * np.outer(*means))
            magnitudes += np.abs(term)
        exact &= bool(magnitudes.max() < _EXACT_UP_TO)
        return values, magnitudes * (0 if exact else (len(matrix.terms) + 4) * EPSILON)


def coefficients(algebra: CoherentConfiguration, factor: Sparse) -> Floats | None:
    """Write ``factor`` in the algebra's basis, if it lies there. Sparse data stays sparse."""
    entries = factor.tocoo()
    relations, values = algebra.colours[entries.row, entries.col], np.zeros(algebra.rank)
    values[relations] = entries.data
    whole = algebra.sizes[values != 0].sum() == entries.nnz
    return values if whole and (values[relations] == entries.data).all() else None


def _means(algebra: CoherentConfiguration, factor: Sparse) -> Floats:
    entries = factor.tocoo()
    relations, sums = algebra.colours[entries.row, entries.col], np.zeros(algebra.rank)
    for relation in np.unique(relations):
        sums[relation] = math.fsum(entries.data[relations == relation])
    return sums / algebra.sizes


def invariant_program(
    given: list[Constraint], symmetries: tuple[Any, Any]
) -> tuple[Algebras, list[Constraint]]:
    """Return each side's algebra, and one constraint from each set that the groups permute.

    Raise `InputError` unless averaging over the symmetry keeps the objective and feasibility.
    """
    algebras, groups = [], []
    for side, (symmetry, order) in enumerate(zip(symmetries, given[0].matrix.orders, strict=True)):
        if symmetry is None:
            factors = [term.factors[side] for s in given for term in s.matrix.terms]
            symmetry = coherent_closure(*factors) if order > 1 else full_algebra(1)
        elif not isinstance(symmetry, PermutationGroup | CoherentConfiguration):
            symmetry = PermutationGroup(symmetry, order)
        algebras.append(as_algebra(symmetry, order))
        groups.append(symmetry if isinstance(symmetry, PermutationGroup) else None)
    pair = algebras[0], algebras[1]
    links = [(index, index) for index in range(len(given))]
    for side, group in enumerate(groups):
        moved = {
            index: constraint
            for index, constraint in enumerate(given)
            if any(
                coefficients(pair[side], t.factors[side]) is None for t in constraint.matrix.terms
            )
        }
        places = {_key(s): index for index, s in moved.items() if index and not s.entrywise}
        for index, constraint in moved.items():
            if group is None or not index or constraint.entrywise:
                raise InputError(_reason(constraint, pair, side))
            for generator in group.generators:
                if (image := places.get(_key(constraint, side, generator))) is None:
                    reason = _reason(constraint, pair, side)
                    raise InputError(f"{reason}; nor are all its images among the constraints")
                links.append((index, image))
    families = components(len(given), *np.array(links).T)
    return pair, [given[index] for index in first_places(families)]


def _key(constraint: Constraint, side: int = -1, permutation: Ints | None = None) -> Hashable:
    """Identify a constraint, after permuting the points of one side."""
    terms = []
    for weight, factors in constraint.matrix.terms:
        parts = []
        for index, factor in enumerate(factors):
            entries = factor.tocoo()
            image = np.arange(factor.shape[0])
            if index == side and permutation is not None:
                image = permutation
            places = image[entries.row] * len(image) + image[entries.col]
            order = np.argsort(places)
            parts.append(places[order].tobytes() + entries.data[order].tobytes())
        terms.append((weight, tuple(parts)))
    return constraint.sense, constraint.side, tuple(sorted(terms))


def _reason(constraint: Constraint, algebras: Algebras, side: int) -> str:
    """Name the first factor that is not invariant, with two of its entries."""
    for number, term in enumerate(constraint.matrix.terms):
        try:
            algebras[side].coefficients(term.factors[side], tolerance=0)
        except InputError as error:
            factor = f", {('left', 'right')[side]} factor of term {number}"
            return f"{constraint.name}{factor if algebras[0].n > 1 else ''}: {error}"
    raise AssertionError("every factor is invariant")
