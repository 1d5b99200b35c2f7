"""Exit statuses, and the one line that reports a failure."""

import sys
from enum import IntEnum

from cohalg.frontend import CohalgError, InputError, printable


class Status(IntEnum):
    """What the process exits with."""

    DONE = 0
    FAILED = 1
    BAD_INPUT = 2
    INTERRUPTED = 130
    BROKEN_PIPE = 141


def report(error: Exception) -> int:
    """Print an expected failure and return its exit status. Any other is a bug, and is raised."""
    import typer

    status: int = Status.BAD_INPUT if isinstance(error, InputError) else Status.FAILED
    if isinstance(error, typer.TyperException):
        message, status = error.format_message(), error.exit_code
    elif isinstance(error, CohalgError | OSError):
        message = str(error)
    elif isinstance(error, MemoryError):
        message = "out of memory"
    else:
        raise error
    print(f"cohalg: error: {printable(message)}", file=sys.stderr)
    return status
