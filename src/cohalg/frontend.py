"""What the command line shares with the library, beyond the public interface.

It imports nothing else that is internal. These names are no promise to users.
"""

from collections.abc import Callable
from pathlib import Path

import cohalg
from cohalg._display import printable
from cohalg._files import replacing, require_writable
from cohalg._names import UnknownNameError
from cohalg.errors import CohalgError, InputError, require_choice
from cohalg.limits import GIB, MAX_ALGEBRA_POINTS, MEMORY_LIMIT
from cohalg.parallel.forking import allow_forking, ticking
from cohalg.plot import canvas

__all__ = [
    "GIB",
    "MEMORY_LIMIT",
    "CohalgError",
    "InputError",
    "UnknownNameError",
    "allow_forking",
    "canvas",
    "default_time_limit",
    "is_name",
    "printable",
    "read_configuration",
    "replacing",
    "require_decomposable",
    "require_writable",
    "stated_order",
    "ticking",
    "write_cnf",
]

_MOST_ORDER_BITS = 250_000  # about 75,000 digits


def default_time_limit(method: str) -> float | None:
    """The seconds that a method of `bandwidth` gets unless it is told otherwise."""
    from cohalg.band.plans import PLANS

    return PLANS[require_choice("method", method, PLANS)].time_limit


def write_cnf(certificate: str, path: str) -> None:
    """Write the formula of a certificate's proof in DIMACS CNF."""
    from cohalg.certify.dimacs import dimacs

    require_writable(path)
    pieces = dimacs(certificate)
    if Path(path).exists() and Path(path).samefile(certificate):
        raise InputError(f"the formula would overwrite the certificate {certificate}")
    with replacing(path) as file:
        file.writelines(pieces)


def is_name(text: str, kind: str) -> bool:
    """Whether ``text`` names a "graph" or a "group", whatever its parameters."""
    from cohalg.groups.named import GROUPS
    from cohalg.schemes.graphs.named import GRAPHS

    return text in (GRAPHS if kind == "graph" else GROUPS)


def require_decomposable(group: "cohalg.PermutationGroup") -> None:
    """Refuse a group whose order already shows that its Wedderburn map cannot be held.

    With f orbits and rank r, the transform has at least (r / f)^2 nonzeros.
    """
    from cohalg.schemes.blocks.numerical import require_entries

    require_entries((group.least_rank() / (int(group.orbit_labels.max()) + 1)) ** 2)


def stated_order(group: "cohalg.PermutationGroup") -> int | None:
    """The group's order, or None if it has too many digits, or GAP would be slow to guess it."""
    from cohalg.groups.young import order_bits

    is_bare = type(group) is cohalg.PermutationGroup and group._order is None
    if is_bare and group.degree > MAX_ALGEBRA_POINTS:
        return None
    return None if order_bits(group) > _MOST_ORDER_BITS else group.order


def read_configuration(
    path: str, report: Callable[["cohalg.Reading"], object]
) -> "cohalg.CoherentConfiguration":
    """Read a relation matrix or an exported algebra. This loads SciPy."""
    from cohalg.io import algebra

    return algebra.read_configuration(path, report=report)
