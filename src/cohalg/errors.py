"""The exceptions that cohalg raises on purpose."""

from collections.abc import Collection
from numbers import Integral
from typing import Any

__all__ = ["CohalgError", "InputError", "Interrupted", "LimitError", "SolverError"]


class CohalgError(Exception):
    """The root of every cohalg exception."""


class InputError(CohalgError, ValueError):
    """The input is malformed or contradicts itself."""


class LimitError(InputError):
    """The input is past a stated limit on size or memory."""


class SolverError(CohalgError):
    """A solver, a worker or a numerical self-check failed."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a computation. ``result`` holds the best so far, and its bounds are safe."""

    def __init__(self, result: Any) -> None:
        super().__init__(result)
        self.result = result


def require_choice(what: str, given: object, choices: Collection[str]) -> str:
    """Return ``given`` in lower case; it must be one of ``choices``."""
    if isinstance(given, str) and given.lower() in choices:
        return given.lower()
    raise InputError(f"there is no {what} {given!r}: choose from {', '.join(choices)}")


def require_seed(seed: object) -> None:
    """Refuse what cannot seed NumPy's generators."""
    if not isinstance(seed, Integral) or int(seed) < 0:
        raise InputError(f"the seed must be an integer, 0 or more, not {seed!r}")
