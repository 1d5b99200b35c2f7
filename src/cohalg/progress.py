"""What long computations tell their caller. The library itself never prints."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

__all__ = ["Progress"]


@dataclass(frozen=True)
class Progress:
    """A snapshot of running work. The bounds are set only in a bandwidth computation."""

    activity: str
    done: int = 0
    total: int | None = None
    lower: int | None = None
    upper: int | None = None
    lower_method: str = ""
    upper_method: str = ""


Listener: TypeAlias = Callable[[Progress], object]
