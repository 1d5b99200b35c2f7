"""What a bandwidth computation returns."""

from dataclasses import dataclass

from cohalg._arrays import Ints
from cohalg._display import Displayed


@dataclass(frozen=True, eq=False, repr=False)
class BandwidthResult(Displayed):
    """Proved bounds ``lower <= bandwidth <= upper``.

    Attributes
    ----------
    ordering
        ``ordering[i]`` is the vertex at position i. Its width is ``upper``. Both are None for a
        family that is too large to list.
    bounds
        The lower bound of each method that ran.
    sizes
        For a cut bound in ``bounds``, the part sizes that gave it.
    status
        ``optimal``, ``finished`` (the methods can do no more), ``time limit`` or ``interrupted``.
    notes
        What was skipped or failed, and why.
    """

    n: int
    lower: int
    upper: int | None
    lower_method: str
    upper_method: str
    ordering: Ints | None
    bounds: dict[str, int]
    sizes: dict[str, tuple[int, int, int]]
    status: str
    notes: tuple[str, ...]
    seconds: float

    @property
    def optimal(self) -> bool:
        """Whether the bounds meet."""
        return self.lower == self.upper

    def _headline(self) -> tuple[str, ...]:
        return ("n", "lower", "upper", "status")

    def _details(self) -> tuple[str, ...]:
        return ("lower_method", "upper_method", "bounds", "notes")
