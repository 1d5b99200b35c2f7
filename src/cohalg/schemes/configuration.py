"""Coherent configurations, held as one matrix of colours."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cohalg._arrays import Bools, Floats, Ints, Sparse, as_floats, as_points, first_places
from cohalg.errors import InputError, as_integer, as_real, require_seed
from cohalg.limits import require_algebra_size
from cohalg.schemes.blocks.decomposition import Block, Decomposition
from cohalg.schemes.blocks.numerical import decompose, require_map_memory
from cohalg.schemes.blocks.tensor import tensor_decomposition
from cohalg.schemes.invariants import intersections
from cohalg.schemes.invariants.characters import Characters, characters
from cohalg.schemes.sources.axioms import checked_relations, coherent_refinement
from cohalg.schemes.structure import Structure

__all__ = ["CoherentConfiguration", "WedderburnMap"]


class CoherentConfiguration(Structure):
    """A partition of the ordered pairs of 0..n-1 whose 0/1 matrices span a *-algebra with I.

    ``colours[x, y]`` is the relation that holds the pair (x, y), from 0 to ``rank - 1``.

    Parameters
    ----------
    matrix
        An integer label for each pair. The labels are ranked in increasing order, so 0..r-1 stay
        as they are. `InputError` names the first axiom that they violate, with a witness.
    """

    def __init__(self, matrix: ArrayLike) -> None:
        self._adopt(checked_relations(matrix))

    @classmethod
    def _unchecked(cls, colours: Ints) -> "CoherentConfiguration":
        """Wrap colours 0..r-1 that are known to be coherent."""
        configuration = cls.__new__(cls)
        configuration._adopt(colours)
        return configuration

    def _adopt(self, colours: Ints) -> None:
        self.colours = colours
        self.colours.flags.writeable = False
        self._decompositions: dict[int, Decomposition] = {}
        self._factors: tuple[CoherentConfiguration, ...] = ()

    def __repr__(self) -> str:
        return f"CoherentConfiguration(n={self.n}, rank={self.rank}, fibres={len(self.fibres)})"

    def basis_matrix(self, relation: int) -> Sparse:
        """Return the 0/1 matrix of one relation, as a SciPy sparse array."""
        from scipy import sparse

        relation = as_integer(relation, "the relation")
        if not 0 <= relation < self.rank:
            raise InputError(f"there is no relation {relation}: they are 0..{self.rank - 1}")
        return sparse.csr_array(self.colours == relation, dtype=np.int64)

    def element(self, coefficients: ArrayLike) -> Floats:
        """Return the combination of the basis matrices with the given coefficients."""
        values = as_floats(coefficients, "the coefficients")
        if values.shape != (self.rank,):
            raise InputError(f"expected {self.rank} coefficients, not shape {values.shape}")
        return values[self.colours]

    def coefficients(self, matrix: ArrayLike, tolerance: float = 1e-9) -> Floats:
        """Write ``matrix`` in the basis; the inverse of `element`.

        Raises `InputError` if two entries of one relation differ by more than ``tolerance``
        times the largest entry.
        """
        entries = as_floats(matrix, "the matrix")
        tolerance = as_real(tolerance, "the tolerance", "a number, 0 or more", lambda t: t >= 0)
        if entries.shape != self.colours.shape:
            raise InputError(f"expected a matrix of order {self.n}, not shape {entries.shape}")
        values: Floats = entries[tuple(self.representatives.T)]
        wrong = np.abs(entries - values[self.colours]) > tolerance * np.abs(entries).max()
        if wrong.any():
            x, y = divmod(int(wrong.argmax()), self.n)
            u, v = self.representatives[self.colours[x, y]]
            raise InputError(
                f"the matrix is not invariant: the pairs ({u}, {v}) and ({x}, {y}) are in one "
                f"relation, but its entries there are {entries[u, v]} and {entries[x, y]}"
            )
        return values

    def without(self, points: ArrayLike) -> "CoherentConfiguration":
        """Return the configuration on the other points; ``points`` must be whole fibres."""
        keep: Bools = ~np.isin(np.arange(self.n), points)
        if keep.all():
            return self
        if not keep.any() or np.isin(self.fibre_labels[keep], self.fibre_labels[~keep]).any():
            raise InputError("the points to leave out must be whole fibres, and not all of them")
        return from_labels(self.colours[np.ix_(keep, keep)])

    def point_extension(self, points: int | Iterable[int]) -> "CoherentConfiguration":
        """Return the coarsest refinement in which each of ``points`` is a fibre by itself."""
        fixed = as_points(points, self.n, "point")
        if not len(fixed):
            return self
        labels = self.colours.copy()
        labels[fixed, fixed] = self.rank + np.arange(len(fixed))
        return from_labels(coherent_refinement(labels))

    def tensor(self, other: "CoherentConfiguration") -> "CoherentConfiguration":
        """Return the tensor product, whose Wedderburn map is built from the factors' maps.

        Its relation ``i * other.rank + j`` is the Kronecker product of relations i and j.
        """
        if not isinstance(other, CoherentConfiguration):
            raise InputError(f"expected a CoherentConfiguration, not {type(other).__name__}")
        require_algebra_size(self.n * other.n)
        colours = self.colours[:, None, :, None] * other.rank + other.colours[:, None, :]
        product = CoherentConfiguration._unchecked(colours.reshape(self.n * other.n, -1))
        product._factors = self, other
        return product

    def wedderburn(self, seed: int = 0) -> "WedderburnMap":
        """Return the algebra's block diagonalisation. Its block structure ignores ``seed``."""
        return WedderburnMap(self, self._decomposition(seed))

    def _decomposition(self, seed: int) -> Decomposition:
        seed = require_seed(seed)
        if seed not in self._decompositions and self._factors:
            require_map_memory(self)
            factors = (factor._decomposition(seed) for factor in self._factors)
            self._decompositions[seed] = tensor_decomposition(*factors).largest_first()
        elif seed not in self._decompositions:
            self._decompositions[seed] = decompose(self, seed)
        return self._decompositions[seed]

    @property
    def intersection_numbers(self) -> Ints:
        """The integers p with ``A_i A_j = sum(p[i, j, k] A_k)``, built anew on each use."""
        return intersections.intersection_numbers(self)

    @cached_property
    def is_commutative(self) -> bool:
        """Whether all matrices of the algebra commute."""
        return intersections.is_commutative(self)

    def regular_representation(self, matrix: ArrayLike) -> Sparse:
        """Return the image of ``matrix`` in the regular *-representation, of order `rank`.

        It is multiplication by ``matrix`` in the orthonormal basis ``A_i / sqrt(sizes[i])``,
        as a SciPy sparse array.
        """
        return intersections.regular_representation(self, self.coefficients(matrix))

    @cached_property
    def _characters(self) -> Characters:
        return characters(self, lambda: self._decomposition(0))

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
    def multiplicities(self) -> Ints:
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
        """Return the blocks of a matrix that lies in the algebra."""
        scaled = self.configuration.coefficients(matrix) * np.sqrt(self.configuration.sizes)
        ends = np.cumsum([block.real_order**2 for block in self.blocks])
        return [
            entries.reshape(block.real_order, -1) / np.sqrt(block.multiplicity)
            for block, entries in zip(
                self.blocks, np.split(self._transform @ scaled, ends[:-1]), strict=True
            )
        ]

    def inverse(self, images: Sequence[ArrayLike]) -> Floats:
        """Return the matrix of the algebra whose blocks are nearest to ``images``."""
        arrays = [as_floats(image, "a block") for image in images] if np.iterable(images) else []
        orders = [block.real_order for block in self.blocks]
        if [array.shape for array in arrays] != [(order, order) for order in orders]:
            raise InputError(f"expected square blocks of orders {orders}")
        entries = [
            array.ravel() * np.sqrt(block.multiplicity)
            for block, array in zip(self.blocks, arrays, strict=True)
        ]
        scaled = self._transform.T @ np.concatenate(entries)
        return self.configuration.element(scaled / np.sqrt(self.configuration.sizes))


def from_labels(labels: Ints) -> CoherentConfiguration:
    """Number a coherent labelling canonically: diagonal first, then by first appearance."""
    first = first_places(labels)
    first[np.unique(labels.diagonal())] -= labels.size
    number = np.empty_like(first)
    number[np.argsort(first, kind="stable")] = np.arange(len(first))
    return CoherentConfiguration._unchecked(number[labels])
