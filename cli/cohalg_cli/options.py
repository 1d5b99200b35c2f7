"""The options that several commands share."""

import functools
import inspect
import re
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from cohalg.frontend import GIB, MEMORY_LIMIT, InputError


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
Certificate = Annotated[
    str | None,
    typer.Option(metavar="FILE", help="Keep a proof of the bounds there, for cohalg verify."),
]
Plot = Annotated[
    str | None, typer.Option(metavar="FILE", help="Draw the result in a .png, .svg or .pdf file.")
]


@dataclass
class Run:
    """How to run: the options of every command that searches. Its clock starts when it is made."""

    solver: Solver = "auto"
    time_limit: TimeLimit = None
    jobs: Jobs = None
    scheduler: Scheduler = None
    memory_limit: MemoryLimit = MEMORY_LIMIT / GIB
    seed: Seed = 0

    def __post_init__(self) -> None:
        self._started = time.monotonic()

    def building(self) -> dict[str, Any]:
        """The keywords for building a model."""
        return {"memory_limit": self.memory_limit * GIB, "seed": self.seed}

    def keywords(self) -> dict[str, Any]:
        """The keywords for a search, with what is left of the time limit."""
        left = self.time_limit and max(0.0, self.time_limit - (time.monotonic() - self._started))
        return {**asdict(self), **self.building(), "time_limit": left}


def runs(command: Callable[..., None]) -> Callable[..., None]:
    """Offer the fields of `Run` as options, and hand them to ``command`` as its keyword ``run``."""
    shared = inspect.signature(Run).parameters

    @functools.wraps(command)
    def gathered(**given: Any) -> None:
        command(run=Run(**{name: given.pop(name) for name in shared}), **given)

    own = [p for p in inspect.signature(command).parameters.values() if p.name != "run"]
    vars(gathered)["__signature__"] = inspect.Signature([*own, *shared.values()])
    gathered.__annotations__ = {p.name: p.annotation for p in [*own, *shared.values()]}
    return gathered


def integers(text: str, what: str, digits: int = 18) -> list[int]:
    """Read whole numbers that commas or spaces separate."""
    words = re.split(r"\s*,\s*|\s+", text.strip()) if text.strip() else []
    for word in words:
        if not re.fullmatch(rf"[+-]?[0-9]{{1,{digits}}}", word):
            raise InputError(f"{what} must be whole numbers of up to {digits} digits, not {word!r}")
    return [int(word) for word in words]
