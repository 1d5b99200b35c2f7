"""The entry point. It imports little, so that Ctrl-C is handled from the start."""

import gc
import os
import sys
from collections.abc import Sequence

from cohalg.frontend import allow_forking
from cohalg_cli.errors import Status, report

_THREAD_VARIABLES = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
_YOUNG_OBJECTS = 50_000  # between collections; at Python's 700 they take a tenth of the imports


def run() -> None:
    """Run the process's command line, and exit."""
    # The blocks are small, so threads only slow BLAS down. It reads these when NumPy loads.
    if all(os.environ.get(name, "1") == "1" for name in _THREAD_VARIABLES):
        os.environ.update(dict.fromkeys(_THREAD_VARIABLES, "1"))
        allow_forking()
    gc.set_threshold(_YOUNG_OBJECTS)
    status = main(sys.argv[1:])
    gc.freeze()  # spares the exit a collection over all that Sage and numba have loaded
    sys.exit(status)


def main(arguments: Sequence[str]) -> int:
    """Run one command line, and return its exit status."""
    try:
        from cohalg_cli.app import app
        from cohalg_cli.output import inputs

        inputs.clear()
        status = app(list(arguments) or ["--help"], prog_name="cohalg", standalone_mode=False)
    except KeyboardInterrupt:
        return Status.INTERRUPTED
    except Exception as error:
        return report(error)
    return int(status or Status.DONE)
