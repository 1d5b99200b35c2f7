"""The exceptions that cohalg raises on purpose."""

import contextlib
import operator
import reprlib
from collections.abc import Callable, Collection
from numbers import Real
from typing import Any, cast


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


def as_integer(given: Any, what: str, least: int | None = None) -> int:
    """Return a whole number of any type, such as Sage's or ``1e4``, as a Python integer."""
    with contextlib.suppress(TypeError, ValueError, ArithmeticError):
        whole = int(cast(float, given)) if isinstance(given, Real) else operator.index(given)
        if whole == given and (least is None or whole >= least):
            return whole
    wanted = {None: "an integer", 1: "a positive integer"}.get(
        least, f"an integer, {least} or more"
    )
    raise InputError(f"{what} must be {wanted}, not {reprlib.repr(given)}")


def as_real(given: Any, what: str, wanted: str, holds: Callable[[float], bool]) -> float:
    """Return a setting of any real type as a float. ``wanted`` says in words what ``holds``.

    It may round, so it is not for a problem's data.
    """
    with contextlib.suppress(OverflowError):
        if isinstance(given, Real) and holds(float(given)):
            return float(given)
    raise InputError(f"{what} must be {wanted}, not {reprlib.repr(given)}")


def as_flag(given: Any, what: str) -> bool:
    """Return a setting that is on or off. Text or a collection in its place is a mistake."""
    if hasattr(given, "__len__"):
        raise InputError(f"{what} must be True or False, not {reprlib.repr(given)}")
    return bool(given)


def require_seed(seed: object) -> int:
    """Return ``seed`` as NumPy's generators take it."""
    return as_integer(seed, "the seed", 0)
