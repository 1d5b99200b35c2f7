"""Coherent configurations and their Wedderburn maps, whatever their source."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cohalg._arrays import Bools, Floats, Ints, Sparse, as_floats, as_points
from cohalg.errors import InputError, require_seed
from cohalg.schemes.blocks.decomposition import Block, Decomposition
from cohalg.schemes.blocks.exact import ExactBlock, Label
from cohalg.schemes.blocks.modules import regular_images
from cohalg.schemes.invariants import orderings
from cohalg.schemes.invariants.characters import Characters
from cohalg.schemes.sources.axioms import checked_relations, coherent_refinement
from cohalg.schemes.sources.matrix import ColourMatrix
from cohalg.schemes.sources.product import TensorProduct
from cohalg.schemes.sources.source import Source
from cohalg.schemes.structure import Counts, Structure


def _of_source(name: str, meaning: str) -> Any:
    return property(lambda self: getattr(self._source, name), doc=meaning)


class CoherentConfiguration(Structure):
    """A partition of the ordered pairs of 0..n-1 whose 0/1 matrices span a *-algebra with I.

    It holds tables of the size of its rank. What names points, such as `colours` and `fibres`,
    is built on demand, and raises `LimitError` where it cannot be held.

    Parameters
    ----------
    matrix
        An integer label for each pair. The labels are ranked in increasing order, so 0..r-1 stay
        as they are. `InputError` names the first axiom that they violate, with a witness.

    Examples
    --------
    >>> CoherentConfiguration([[0, 1, 2], [2, 0, 1], [1, 2, 0]]).transposes
    array([0, 2, 1])
    """

    sizes: Counts = _of_source("sizes", "The number of pairs in each relation.")
    transposes: Ints = _of_source("transposes", "For each relation, the index of its transpose.")
    ends: Ints = _of_source("ends", "For each relation, the fibres of its two ends.")
    identities: Ints = _of_source("identities", "For each fibre, its diagonal relation.")
    colours: Ints = _of_source("colours", "The relation of each pair, as an n x n matrix.")
    fibre_labels: Ints = _of_source("fibre_labels", "For each point, the index of its fibre.")
    representatives: Ints = _of_source("representatives", "The first pair of each relation.")
    relation_labels: Sequence[Label] | None = _of_source(
        "labels", "Each relation's distances and overlaps, if it comes from parameters; or None."
    )

    def __init__(self, matrix: ArrayLike) -> None:
        self._adopt(ColourMatrix(checked_relations(matrix)))

    def _adopt(self, source: Source) -> None:
        self._source, self.n, self.is_abstract = source, source.n, source.is_abstract

    def __repr__(self) -> str:
        fibres = len(self.identities)
        return f"CoherentConfiguration(n={self.n}, rank={self.rank}, fibres={fibres})"

    def relations(self, x: Ints, y: Ints) -> Ints:
        self.require_points()
        return self._source.relations(x, y)

    def row(self, x: int) -> Ints:
        return self._source.row(x)

    def left_multiplications(self, elements: Floats) -> list[Sparse]:
        return self._source.left_multiplications(elements)

    def without(self, points: ArrayLike) -> CoherentConfiguration:
        """Return the configuration on the other points; ``points`` must be whole fibres."""
        keep: Bools = ~np.isin(np.arange(len(self.fibre_labels)), points)
        if keep.all():
            return self
        if not keep.any() or np.isin(self.fibre_labels[keep], self.fibre_labels[~keep]).any():
            raise InputError("the points to leave out must be whole fibres, and not all of them")
        return from_labels(self.colours[np.ix_(keep, keep)])

    def point_extension(self, points: int | Iterable[int]) -> CoherentConfiguration:
        """Return the coarsest refinement in which each of ``points`` is a fibre by itself."""
        fixed = as_points(points, self.n, "point")
        if not len(fixed):
            return self
        labels = self.colours.copy()
        labels[fixed, fixed] = self.rank + np.arange(len(fixed))
        return from_labels(coherent_refinement(labels))

    def tensor(self, other: CoherentConfiguration) -> CoherentConfiguration:
        """Return the tensor product, whose Wedderburn map is built from the factors' maps.

        Its relation ``i * other.rank + j`` is the Kronecker product of relations i and j.

        Parameters
        ----------
        other
            The second factor.
        """
        if not isinstance(other, CoherentConfiguration):
            raise InputError(f"expected a CoherentConfiguration, not {type(other).__name__}")
        return from_source(TensorProduct(self._source, other._source))

    def wedderburn(self, seed: int = 0) -> WedderburnMap:
        """Return the algebra's block diagonalisation. Its block structure ignores ``seed``."""
        return WedderburnMap(self, self._decomposition(seed))

    def _decomposition(self, seed: int) -> Decomposition:
        return self._source.decomposition(require_seed(seed))

    def exact_blocks(self) -> tuple[ExactBlock, ...]:
        """Return the blocks of `wedderburn` in integers, for an algebra from parameters."""
        return self._source.exact_blocks()

    @property
    def intersection_numbers(self) -> Counts:
        """The integers p with ``A_i A_j = sum(p[i, j, k] A_k)``, built anew on each use."""
        return self._source.intersection_numbers()

    @cached_property
    def is_commutative(self) -> bool:
        """Whether all matrices of the algebra commute."""
        return self._source.commutes()

    def regular_representation(self, matrix: ArrayLike) -> Sparse:
        """Return the image of ``matrix`` in the regular *-representation, of order `rank`.

        It is multiplication by ``matrix`` in the orthonormal basis ``A_i / sqrt(sizes[i])``,
        as a SciPy sparse array. A vector stands for the matrix with those values on the relations.
        """
        return next(regular_images(self, self._values(matrix)[None]))

    def _values(self, data: Any) -> Floats:
        """The value on each relation, given as such or as a matrix."""
        if not hasattr(data, "tocoo") and (data := as_floats(data, "the matrix")).ndim == 1:
            if len(data) != self.rank:
                raise InputError(
                    f"expected a value for each of {self.rank} relations, not {len(data)}"
                )
            return np.asarray(data)
        return self.coefficients(data)

    @cached_property
    def _characters(self) -> Characters:
        if not self.is_commutative:
            raise InputError(
                "the configuration is not commutative, so it has no eigenmatrices, multiplicities "
                "or Krein parameters; wedderburn() gives its blocks"
            )
        return self._source.characters()

    @property
    def eigenmatrix(self) -> NDArray[Any]:
        """P: ``P[j, i]`` is the eigenvalue of relation i on eigenspace j of a commutative scheme.

        The rows decrease lexicographically, so the valencies come first. If all eigenvalues
        are rational the entries are exact integers; otherwise they are floats or complex.

        Examples
        --------
        >>> import cohalg
        >>> cohalg.orbitals(cohalg.johnson(5, 2).group).eigenmatrix.tolist()
        [[1, 6, 3], [1, 1, -2], [1, -2, 1]]
        """
        return self._characters.eigenmatrix.copy()

    @property
    def multiplicities(self) -> Counts:
        """The dimension of the eigenspace of each row of `eigenmatrix`."""
        return self._characters.multiplicities.copy()

    @property
    def dual_eigenmatrix(self) -> NDArray[Any]:
        """Q, with ``P Q = n I``. It holds exact integers and fractions if P is rational."""
        return self._characters.dual_eigenmatrix()

    @property
    def krein_parameters(self) -> NDArray[Any]:
        """The numbers q with ``E_i o E_j = sum(q[i, j, k] E_k) / n``, built anew on each use.

        E_j projects on eigenspace j. They are exact integers and fractions if P is rational.
        """
        return self._characters.krein_parameters()

    @property
    def p_polynomial_orderings(self) -> list[tuple[int, ...]]:
        """Each order of the relations in which they are the distances of a graph.

        >>> import cohalg
        >>> cohalg.kneser(7, 3).scheme.p_polynomial_orderings
        [(0, 1, 2, 3), (0, 3, 1, 2)]
        """
        if not self.is_symmetric:
            return []
        return orderings.p_polynomial_orderings(self._characters, int(self.identities[0]))

    @property
    def q_polynomial_orderings(self) -> list[tuple[int, ...]]:
        """Each order of the rows of `eigenmatrix` in which the Krein matrix q[1] is tridiagonal."""
        return orderings.q_polynomial_orderings(self._characters) if self.is_symmetric else []

    @property
    def intersection_array(self) -> tuple[tuple[int, ...], tuple[int, ...]] | None:
        """(b, c) for the first of `p_polynomial_orderings`, or None if there is none."""
        found = self.p_polynomial_orderings
        return orderings.intersection_array(self._characters, found[0]) if found else None


class WedderburnMap:
    """A *-isomorphism from a coherent algebra onto a direct sum of matrix algebras.

    Get one from `CoherentConfiguration.wedderburn`. Images are real matrices: a complex or
    quaternion entry stands as the 2 x 2 or 4 x 4 matrix of left multiplication by it.

    Examples
    --------
    >>> import cohalg
    >>> petersen = cohalg.kneser(5, 2)
    >>> phi = petersen.scheme.wedderburn()
    >>> [block.multiplicity for block in phi.blocks]
    [1, 4, 5]
    >>> [round(image.item()) for image in phi(petersen.adjacency)]
    [3, -2, 1]
    """

    def __init__(self, configuration: CoherentConfiguration, parts: Decomposition) -> None:
        self.configuration = configuration
        self._parts = parts

    def __repr__(self) -> str:
        return f"WedderburnMap(rank={self.configuration.rank}, blocks={len(self.blocks)})"

    @property
    def blocks(self) -> tuple[Block, ...]:
        """The simple components, largest first."""
        return self._parts.blocks

    @cached_property
    def _transform(self) -> Sparse:
        return self._parts.real_transform()

    def __call__(self, matrix: ArrayLike) -> list[Floats]:
        """Return the blocks of a matrix of the algebra, or of its values on the relations."""
        scaled = self.configuration._values(matrix) * self.configuration.roots
        ends = np.cumsum([block.real_order**2 for block in self.blocks])
        return [
            entries.reshape(block.real_order, -1) / math.sqrt(block.multiplicity)
            for block, entries in zip(
                self.blocks, np.split(self._transform @ scaled, ends[:-1]), strict=True
            )
        ]

    def inverse(self, images: Sequence[ArrayLike]) -> Floats:
        """Return the matrix of the algebra whose blocks are nearest to ``images``."""
        return self.configuration.element(self.coefficients(images))

    def coefficients(self, images: Sequence[ArrayLike]) -> Floats:
        """Return the value of `inverse` on each relation, which needs no points.

        Parameters
        ----------
        images
            One real matrix for each block.
        """
        arrays = [as_floats(image, "a block") for image in images] if np.iterable(images) else []
        orders = [block.real_order for block in self.blocks]
        if [array.shape for array in arrays] != [(order, order) for order in orders]:
            raise InputError(f"expected square blocks of orders {orders}")
        entries = [
            array.ravel() * math.sqrt(block.multiplicity)
            for block, array in zip(self.blocks, arrays, strict=True)
        ]
        return np.asarray(self._transform.T @ np.concatenate(entries) / self.configuration.roots)


def from_source(source: Source) -> CoherentConfiguration:
    """Return the configuration of a source, which is known to be coherent."""
    configuration = CoherentConfiguration.__new__(CoherentConfiguration)
    configuration._adopt(source)
    return configuration


def from_labels(labels: Ints) -> CoherentConfiguration:
    """Number a coherent labelling canonically: diagonal first, then by first appearance."""
    return from_source(ColourMatrix.canonical(labels))
