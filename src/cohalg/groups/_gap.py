"""The process's one GAP interpreter: starting it, locking it, and converting permutations."""

import functools
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from cohalg._arrays import Ints
from cohalg.errors import InputError, SolverError
from cohalg.groups import _workspace
from cohalg.groups._signals import kept_by_host, passes_on_alarms
from cohalg.limits import require_degree, require_generators

_LOCK = threading.RLock()


@contextmanager
def session() -> Iterator[Any]:
    """Yield ``libgap``, for one thread at a time. Decorate the caller with `passes_on_alarms`."""
    with _LOCK:
        yield (gap := _start())
        gap.eval("List([0], x -> x)")  # GAP holds back a Ctrl-C until it next runs a statement


def to_gap(gap: Any, generators: Ints) -> Any:
    """Return the GAP group that the rows of ``generators`` generate."""
    return gap.GroupWithGenerators(
        [gap.PermList(row) for row in (generators + 1).tolist()], gap.PermList([])
    )


def with_random_chain(gap: Any, group: Any, trials: int) -> Any:
    """Return the group with a stabilizer chain through which ``trials`` random elements sift.

    GAP's proof of a chain can take hours on ten thousand points. A chain that is too short would
    give a subgroup of a stabilizer, which is still sound for every bound.
    """
    while True:
        gap.StabChain(group, gap({"random": 900}))
        draws = (gap.PseudoRandom(group) for _ in range(trials))
        missed = next((element for element in draws if element not in group), None)
        if missed is None:
            return group
        group = gap.GroupWithGenerators([*gap.GeneratorsOfGroup(group), missed])


def from_gap(gap: Any, group: Any, degree: int) -> Ints:
    """Return the generators of a GAP permutation group, as rows of images."""
    generators = gap.GeneratorsOfGroup(group)
    require_generators(len(generators), degree)
    rows = [np.fromiter(map(int, gap.ListPerm(g, degree)), np.int64, degree) for g in generators]
    return np.array(rows, dtype=np.int64).reshape(-1, degree) - 1


def is_foreign(group: object) -> bool:
    """Whether ``group`` is an object of GAP or a group of Sage. This imports neither."""
    return type(group).__module__.startswith(("sage.libs.gap.", "sage.groups."))


@passes_on_alarms
def foreign_generators(group: Any, degree: int | None) -> Ints:
    """Return the generators of a GAP or Sage permutation group; GAP's point 1 becomes 0."""
    with session() as gap:
        handle = gap(group)
        if not gap.IsPermGroup(handle):
            raise InputError("the GAP or Sage object is not a permutation group")
        largest = int(gap.LargestMovedPoint(handle))
        if degree is None:
            degree = len(group.domain()) if hasattr(group, "domain") else largest
        if degree < 1:
            raise InputError("give the degree of a group that moves no point: 1 or more")
        if degree < largest:
            raise InputError(f"the group moves the point {largest}, but the degree is {degree}")
        require_degree(degree)
        return from_gap(gap, handle, degree)


@functools.cache
def bliss() -> Any:
    """Return Sage's bliss module, with all that it imports later. Call it inside a `session`."""
    with kept_by_host():
        import passagemath_bliss  # noqa: F401
        import sage.groups.perm_gps.permgroup  # noqa: F401
        from sage.graphs import bliss

    return bliss


@functools.cache
def _start() -> Any:
    try:
        with kept_by_host(), _workspace.sage_folder() as lasting:
            import passagemath_gap  # noqa: F401  (sets up the modules that libgap needs)
            from sage.libs.gap.libgap import libgap

            _workspace.start(libgap, may_save=lasting)
    except OSError as error:
        raise SolverError(f"GAP cannot start: {error}. Set TMPDIR to a folder with room") from error
    return libgap
