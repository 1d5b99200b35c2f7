"""Writing to stdout: JSON for scripts and tables for people."""

import dataclasses
import json
import math
import os
import shutil
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import typer

import cohalg
from cohalg.frontend import printable
from cohalg_cli.errors import Status

#: How this command's files were read. Give each reader ``report=inputs.append``.
inputs: list["cohalg.Reading"] = []


def write(*paragraphs: str) -> None:
    """Print the paragraphs that are not empty, and then how the files were read."""
    read = facts(("Read", reading) for reading in inputs) if inputs else ""
    _print("\n\n".join(filter(None, [*paragraphs, read])))


def _print(text: str) -> None:
    try:
        print(text, flush=True)
    except OSError as error:
        # Python would try the unwritten text again at exit, and report that too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            raise typer.Exit(Status.BROKEN_PIPE) from None
        raise


def write_json(record: Mapping[str, Any]) -> None:
    """Print one strict JSON object. It may hold dataclasses and arrays."""
    digits = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)  # a group's order can have more than Python's default allows
    try:
        read = {"inputs": inputs} if inputs else {}
        _print(json.dumps(_plain({**record, **read}), allow_nan=False))
    finally:
        sys.set_int_max_str_digits(digits)


def fields(result: Any) -> dict[str, Any]:
    """Return a dataclass's public fields by name."""
    names = (field.name for field in dataclasses.fields(result))
    return {name: getattr(result, name) for name in names if not name.startswith("_")}


def _plain(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        value = fields(value)
    elif hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Lay out a table as plain text.

    A heading that starts with ``>`` is right-aligned. Only the last column wraps, and no cell
    is ever cut short.
    """
    from rich.cells import cell_len
    from rich.console import Console
    from rich.table import Table

    headings = [column.removeprefix(">") for column in columns]
    cells = [[printable(str(cell)) for cell in row] for row in rows]
    grid = Table(box=None, pad_edge=False, show_header=any(headings))
    for index, (column, heading) in enumerate(zip(columns, headings, strict=True), 1):
        side: Any = "right" if column.startswith(">") else "left"
        grid.add_column(heading, justify=side, no_wrap=index < len(columns), overflow="fold")
    for row in cells:
        grid.add_row(*row)
    *rigid, last = (max(map(cell_len, texts)) for texts in zip(headings, *cells, strict=True))
    available = shutil.get_terminal_size().columns if sys.stdout.isatty() else 80
    width = max(available, sum(rigid) + 2 * len(rigid) + min(last, 20))
    console = Console(width=width, color_system=None, markup=False, emoji=False)
    lines = console.render_lines(grid, console.options.update(width=width), pad=False)
    return "\n".join("".join(segment.text for segment in line).rstrip() for line in lines)


def facts(rows: Iterable[tuple[str, object]]) -> str:
    """Lay out labelled values, one a line."""
    return table(["", ""], rows)
