"""Running a long computation: live progress, and the best result so far after Ctrl-C."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeAlias, TypeVar

import typer

import cohalg
from cohalg.frontend import printable, ticking
from cohalg_cli.errors import Status

Result = TypeVar("Result")
Listener: TypeAlias = Callable[["cohalg.Progress"], None] | None

_REFRESH_SECONDS = 0.1


def compute_and_show(compute: Callable[[Listener], Result], show: Callable[[Result], None]) -> None:
    """Call ``compute`` with a progress listener, then show what it found, even if interrupted."""
    try:
        with _live_progress() as listener:
            result = compute(listener)
    except cohalg.Interrupted as interruption:
        show(interruption.result)
        raise typer.Exit(Status.INTERRUPTED) from None
    show(result)


@contextmanager
def _live_progress() -> Iterator[Listener]:
    """Draw one line on stderr, if that is a terminal, and erase it at the end."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    display = Progress(
        SpinnerColumn("line"),
        TimeElapsedColumn(),
        TextColumn("{task.description}", markup=False),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        auto_refresh=False,  # its own thread would keep the workers from being forked
    )
    with display, ticking(display.refresh, _REFRESH_SECONDS):
        task = display.add_task("starting", total=None)
        yield lambda progress: display.update(task, description=_describe(progress))


def _describe(progress: "cohalg.Progress") -> str:
    parts = [
        f"{side} {bound} ({method})" if method else f"{side} {bound}"
        for side, bound, method in [
            ("lower", progress.lower, progress.lower_method),
            ("upper", progress.upper, progress.upper_method),
        ]
        if bound is not None
    ]
    count = f" {progress.done}/{progress.total}" if progress.total else ""
    return printable(", ".join([*parts, progress.activity + count]))
