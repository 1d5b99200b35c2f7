"""The options that several commands share."""

import re
import time
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from cohalg.frontend import GIB, MEMORY_LIMIT, InputError

DEFAULT_MEMORY_GIB = MEMORY_LIMIT / GIB


def _positive(value: float | None) -> float | None:
    if value is not None and not value > 0:
        raise typer.BadParameter(f"{value:g} is not a positive number.")
    return value


Json = Annotated[bool, typer.Option("--json", help="Print one JSON object, not a table.")]
Seed = Annotated[int, typer.Option(min=0, metavar="N", help="Fixes every random choice.")]
Solver = Annotated[str, typer.Option(metavar="NAME", help="The semidefinite solver.")]
Jobs = Annotated[
    int | None, typer.Option(min=1, metavar="N", help="How many subproblems to solve at once.")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Solve them on this Dask cluster.")
]
TimeLimit = Annotated[
    float | None,
    typer.Option(
        metavar="SECONDS", callback=_positive, help="Stop then, and print the best so far."
    ),
]
MemoryLimit = Annotated[
    float,
    typer.Option(metavar="GIB", callback=_positive, help="Build no model that needs more."),
]
Export = Annotated[
    Path | None,
    typer.Option(metavar="F.dat-s", help="First write the reduced model in SDPA sparse format."),
]
Plot = Annotated[
    str | None, typer.Option(metavar="FILE", help="Draw the result in a .png, .svg or .pdf file.")
]


def countdown(time_limit: float | None) -> Callable[[], float | None]:
    """Start the clock, and return a function that tells what is left of the time limit."""
    started = time.monotonic()
    return lambda: time_limit and max(0.0, time_limit - (time.monotonic() - started))


def integers(text: str, what: str) -> list[int]:
    """Read whole numbers that commas or spaces separate."""
    words = re.split(r"\s*,\s*|\s+", text.strip()) if text.strip() else []
    for word in words:
        if not re.fullmatch(r"[+-]?[0-9]{1,18}", word):
            raise InputError(f"{what} must be whole numbers of up to 18 digits, not {word!r}")
    return [int(word) for word in words]
