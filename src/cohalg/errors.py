"""The exceptions that cohalg raises on purpose."""

from collections.abc import Collection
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
