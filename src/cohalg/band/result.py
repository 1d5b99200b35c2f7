"""What a bandwidth computation returns."""

from dataclasses import dataclass, field

from cohalg._arrays import Ints

__all__ = ["BandwidthResult"]


@dataclass(frozen=True, eq=False)
class BandwidthResult:
    """Proved bounds ``lower <= bandwidth <= upper``.

    Attributes
    ----------
    ordering
        ``ordering[i]`` is the vertex at position i. Its width is ``upper``.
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
    upper: int
    lower_method: str
    upper_method: str
    ordering: Ints = field(repr=False)
    bounds: dict[str, int]
    sizes: dict[str, tuple[int, int, int]] = field(repr=False)
    status: str
    notes: tuple[str, ...] = field(repr=False)
    seconds: float = field(repr=False)

    @property
    def optimal(self) -> bool:
        """Whether the bounds meet."""
        return self.lower == self.upper
