"""What long computations tell their caller. The library itself never prints."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from cohalg.errors import InputError


@dataclass(frozen=True)
class Progress:
    """A snapshot of running work. Only `bandwidth` and the method ``exact`` set the bounds."""

    activity: str
    done: int = 0
    total: int | None = None
    lower: float | None = None
    upper: float | None = None
    lower_method: str = ""
    upper_method: str = ""


Listener: TypeAlias = Callable[[Progress], object]


def as_listener(progress: Listener | None) -> Listener:
    """Return the function to report to, which for None does nothing."""
    if callable(progress):
        return progress
    if progress is None or progress is False:
        return lambda step: None
    raise InputError(f"progress must be a function, such as print, not {type(progress).__name__}")
