"""What every source of a configuration can compute. A source with closed forms overrides it."""

from collections.abc import Sequence
from functools import cached_property

from cohalg.errors import InputError
from cohalg.schemes.blocks.decomposition import Decomposition
from cohalg.schemes.blocks.exact import ExactBlock, Label
from cohalg.schemes.blocks.numerical import decompose
from cohalg.schemes.invariants import intersections
from cohalg.schemes.invariants.characters import Characters, from_blocks
from cohalg.schemes.structure import Counts, Structure


class Source(Structure):
    """A structure with the means to find its blocks and invariants."""

    #: What each relation is, if the source has names for them.
    labels: Sequence[Label] | None = None

    @cached_property
    def decompositions(self) -> dict[int, Decomposition]:
        """The maps found so far, by seed."""
        return {}

    def decomposition(self, seed: int) -> Decomposition:
        """Return the Wedderburn map for a seed."""
        if seed not in self.decompositions:
            self.decompositions[seed] = self._decompose(seed)
        return self.decompositions[seed]

    def _decompose(self, seed: int) -> Decomposition:
        return decompose(self, seed)

    def exact_blocks(self) -> tuple[ExactBlock, ...]:
        """Return the blocks of `decomposition` in integers."""
        raise InputError(
            "exact blocks are known for a family's scheme and Terwilliger algebra, and for an "
            "intersection array with integer eigenvalues; wedderburn() gives numerical ones"
        )

    def intersection_numbers(self) -> Counts:
        """Return p with A_i A_j = sum of p[i, j, k] A_k."""
        return intersections.intersection_numbers(self)

    def commutes(self) -> bool:
        """Decide whether all matrices of the algebra commute."""
        return intersections.is_commutative(self)

    def characters(self) -> Characters:
        """Return the characters of a commutative scheme."""
        return from_blocks(self, self.decomposition(0))
