"""Square tables of numbers, with or without a title and names for their rows and columns."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cohalg._arrays import Floats
from cohalg.io.source import LineError, at_line, require_entries
from cohalg.io.text import Row, Text, is_number, numbers, shown

_MAX_TITLE_ROWS = 5


class Square(NamedTuple):
    """A matrix, the line that each row stands on, and the names beside or above it."""

    values: Floats
    lines: list[int]
    row_names: list[str]
    column_names: list[str]


def square(text: Text, advice: str = "") -> Square:
    """Read a square matrix. ``advice`` ends the message if the table has another shape."""
    header, first, rows = _start(text)
    named = not is_number(first[1][0])
    named |= len(header) == len(first[1]) - 1 > 0 and header[0] == first[1][0]
    named |= len(header) == len(first[1]) > 1 and header[1] == first[1][0] and _counts(header[1:])
    n = len(first[1]) - named
    with at_line(first[0]):
        require_entries(n * n)
    values: list[Floats] = []
    lines, names = [], []
    for line, cells in itertools.chain([first], rows):
        if len(cells) != n + named:
            cause = f"the row has {len(cells)} cells, but line {first[0]} has {n + named}"
            raise LineError(line, cause)
        if len(values) == n:
            raise LineError(line, f"the table has {n} columns and more rows: not square{advice}")
        values.append(numbers(cells[named:], line))
        lines.append(line)
        names += cells[:named]
    if len(values) < n:
        cause = f"the table ends as {len(values)} x {n}: it is cut short or not square"
        raise LineError(lines[-1], cause + advice)
    if not named:
        return Square(np.array(values), lines, [], header if len(header) == n else [])
    columns = header[-n:] if sorted(header[-n:]) == sorted(names) else []
    if len(set(names)) < n:
        raise LineError(first[0], "two rows of the table have the same name")
    order = {name: place for place, name in enumerate(columns or names)}
    return Square(np.array(values)[:, [order[name] for name in names]], lines, names, columns)


def _counts(cells: list[str]) -> bool:
    """Tell whether the cells are 0, 1, 2, ... or 1, 2, 3, ..."""
    return any(cells == [str(i) for i in range(start, start + len(cells))] for start in (0, 1))


def _start(text: Text) -> tuple[list[str], Row, Iterator[Row]]:
    """Return the last heading, the first row of numbers, and the rows after it."""
    rows = text.rows(names=True)
    header: list[str] = []
    head = list(itertools.islice(rows, _MAX_TITLE_ROWS + 2))
    for place, (line, cells) in enumerate(head):
        after = head[place + 1][1] if place + 1 < len(head) else cells
        if is_number(cells[0]) and not _counts(cells):
            is_heading = len(cells) == 1 and cells[0] == str(len(after)) != "1"  # the order
            is_heading |= 2 * sum(map(is_number, cells)) < len(cells)
        elif is_number(cells[0]):
            is_heading = len(after) == len(cells) + 1 or (
                len(cells) > 3 and sum(row[0] > line for row in text.rows()) == len(cells)
            )
        else:
            is_heading = len(after) != len(cells) or 2 * sum(map(is_number, cells)) < len(cells)
            is_heading = (
                is_heading or cells[1] == after[0] or (_counts(cells[1:]) and is_number(after[0]))
            )
        if not is_heading:
            return header, (line, cells), itertools.chain(head[place + 1 :], rows)
        header = cells
    line, cells = head[0] if head else (text.last_line, [])
    raise LineError(line, f"expected a table of numbers, not {shown(' '.join(cells))}")
