"""The algebra of a user's program, and the program's matrices in it."""

import math
from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np

from cohalg._arrays import EPSILON, Floats, Ints, Sparse, components, first_places
from cohalg._exact import fractions, nearest
from cohalg.errors import InputError
from cohalg.groups.permutation import PermutationGroup
from cohalg.limits import MEMORY_LIMIT, require_memory
from cohalg.reduce.basis import SymmetricBasis
from cohalg.reduce.programs.constraints import Constraint, RelationValues
from cohalg.reduce.programs.kronecker import Factor, KroneckerSum
from cohalg.reduce.symmetry import as_algebra, full_algebra
from cohalg.schemes.closure import coherent_closure
from cohalg.schemes.configuration import CoherentConfiguration

Algebras: TypeAlias = tuple[CoherentConfiguration, CoherentConfiguration]

_EXACT_UP_TO = 2.0**39  # sums of multiples of 2^-12 that stay below this are not rounded
_UNDERFLOW = 1e-150  # more than underflow can take from an entry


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
        relations = left.relations(a, b).astype(np.int64) * right.rank + right.relations(i, j)
        return self.basis.reading(relations, left.rank * right.rank), np.zeros(len(rows))

    def variables(self) -> tuple[Ints | None, Floats]:
        """For each coordinate, an entry of X, and the factor on it."""
        left, right = self.algebras
        if not right.has_points:
            return None, self.basis.norms
        outer, inner = np.divmod(self.basis.relations, right.rank)
        return left.representatives[outer] * right.n + right.representatives[
            inner
        ], self.basis.norms

    def table(self, matrix: KroneckerSum | RelationValues) -> tuple[Floats, Floats]:
        """Return the mean of ``matrix`` on each relation, and a bound on each mean's error."""
        if isinstance(matrix, RelationValues):
            exact_values = fractions(matrix.values)
            values = nearest((exact_values + exact_values[self.algebras[1].transposes]) / 2)[None]
            return values, (np.abs(values) * EPSILON + _UNDERFLOW) * (values != 0)
        values = np.zeros([algebra.rank for algebra in self.algebras])
        magnitudes, met, exact = values.copy(), values != 0, matrix.on_grid
        for weight, factors in matrix.terms:
            means = []
            for algebra, factor in zip(self.algebras, factors, strict=True):
                own = coefficients(algebra, factor.rounded)
                means.append(_means(algebra, factor) if own is None else own)
                exact &= own is not None
            values += (term := float(weight) * np.outer(*means))
            magnitudes += np.abs(term)
            met |= np.outer(means[0] != 0, means[1] != 0) & (weight != 0)
        if exact and magnitudes.max() < _EXACT_UP_TO:
            return values, np.zeros_like(values)
        # A term is rounded at most 7 times, each by half of EPSILON, and once more when added.
        return values, magnitudes * (len(matrix.terms) + 4) * EPSILON + _UNDERFLOW * met


def coefficients(algebra: CoherentConfiguration, factor: Sparse) -> Floats | None:
    """Write ``factor`` in the algebra's basis, if it lies there. Sparse data stays sparse."""
    entries = factor.tocoo()
    relations, values = algebra.colours[entries.row, entries.col], np.zeros(algebra.rank)
    values[relations] = entries.data
    whole = algebra.sizes[values != 0].sum() == entries.nnz
    return values if whole and (values[relations] == entries.data).all() else None


def _means(algebra: CoherentConfiguration, factor: Factor) -> Floats:
    """The mean of the factor's own entries on each relation, rounded once or twice."""
    relations, means = algebra.colours[factor.places], np.zeros(algebra.rank, factor.exact.dtype)
    for relation in np.unique(relations):
        values = factor.exact[relations == relation]
        total = sum(values) if factor.is_rounded else math.fsum(values)
        means[relation] = total / int(algebra.sizes[relation]) or total  # underflow gives no 0
    return nearest(means)


def invariant_program(
    given: list[Constraint], symmetries: tuple[Any, Any]
) -> tuple[Algebras, list[Constraint]]:
    """Return each side's algebra, and one constraint from each set that the groups permute.

    Raise `InputError` unless averaging over the symmetry keeps the objective and feasibility.
    A factor need be invariant only once it is rounded: the safe bound allows for any change of
    that size, invariant or not. Constraints that a group permutes must be exact images.
    """
    algebras, groups = [], []
    orders = next((s.matrix.orders for s in given if s.matrix.terms), (1, None))
    for side, (symmetry, order) in enumerate(zip(symmetries, orders, strict=True)):
        if symmetry is None:
            factors = [term.factors[side].rounded for s in given for term in s.matrix.terms]
            symmetry = coherent_closure(*factors) if order != 1 else full_algebra(1)
        elif not isinstance(symmetry, PermutationGroup | CoherentConfiguration):
            symmetry = PermutationGroup(symmetry, order)
        algebras.append(as_algebra(symmetry, order))
        groups.append(symmetry if isinstance(symmetry, PermutationGroup) else None)
    pair = algebras[0], algebras[1]
    given = [s if s.matrix.terms else _on_relations(s, pair[1]) for s in given]
    links = [(index, index) for index in range(len(given))]
    for side, group in enumerate(groups):
        moved = {
            index: constraint
            for index, constraint in enumerate(given)
            if any(
                coefficients(pair[side], t.factors[side].rounded) is None
                for t in constraint.matrix.terms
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


def _on_relations(constraint: Constraint, algebra: CoherentConfiguration) -> Constraint:
    """Check the number of values. A mask that holds a relation also holds its transpose."""
    values = constraint.matrix.values
    if len(values) != algebra.rank:
        raise InputError(
            f"{constraint.name} has {len(values)} values, but there are {algebra.rank} relations"
        )
    if constraint.entrywise:
        values = np.maximum(values, values[algebra.transposes])
    return replace(constraint, matrix=RelationValues(values))


def _key(constraint: Constraint, side: int = -1, permutation: Ints | None = None) -> Hashable:
    """Identify a constraint, after permuting the points of one side."""
    terms = []
    for weight, factors in constraint.matrix.terms:
        parts = []
        for index, factor in enumerate(factors):
            (rows, columns), image = factor.places, np.arange(factor.order)
            if index == side and permutation is not None:
                image = permutation
            places = image[rows] * len(image) + image[columns]
            order = np.argsort(places)
            values = factor.exact[order]
            spelt = tuple(values) if factor.is_rounded else values.tobytes()
            parts.append((places[order].tobytes(), spelt))
        terms.append((weight, tuple(parts)))
    return constraint.sense, constraint.side, frozenset(Counter(terms).items())


def _reason(constraint: Constraint, algebras: Algebras, side: int) -> str:
    """Name the first factor that is not invariant, with two of its entries."""
    for number, term in enumerate(constraint.matrix.terms):
        try:
            algebras[side].coefficients(term.factors[side].rounded, tolerance=0)
        except InputError as error:
            factor = f", {('left', 'right')[side]} factor of term {number}"
            return f"{constraint.name}{factor if algebras[0].n > 1 else ''}: {error}"
    raise AssertionError("every factor is invariant")
