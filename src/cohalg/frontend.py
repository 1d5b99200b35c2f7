"""What the command line shares with the library, beyond the public interface.

It imports nothing else that is internal. These names are no promise to users.
"""

import cohalg
from cohalg._display import printable
from cohalg._files import replacing, require_writable
from cohalg.errors import CohalgError, InputError
from cohalg.limits import GIB, MEMORY_LIMIT
from cohalg.plot import canvas

__all__ = [
    "GIB",
    "MEMORY_LIMIT",
    "CohalgError",
    "InputError",
    "canvas",
    "printable",
    "read_configuration",
    "replacing",
    "require_writable",
]


def read_configuration(path: str) -> "cohalg.CoherentConfiguration":
    """Read a relation matrix or an exported algebra. This loads SciPy."""
    from cohalg.io import algebra

    return algebra.read_configuration(path)
