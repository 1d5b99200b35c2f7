"""Square tables of numbers, with or without a title and names for their rows and columns."""

import re
from typing import NamedTuple

import numpy as np

from cohalg._arrays import Floats
from cohalg.io.report import skipped
from cohalg.io.source import Doubt, LineError, at_line, require_entries
from cohalg.io.table import MAX_HEADINGS, Table, filled
from cohalg.io.text import Row, counts_up, is_number, numbers, shown

_DEFAULT_NAME = re.compile(r"(?:V|X|Var|x|Column)?(\d+)|\[,?(\d+),?\]")  # R, Julia, MATLAB
_NO_VALUE = re.compile(r"-+|\.|n/?an?|none|null|[+-]?inf(inity)?", re.IGNORECASE)


class Square(NamedTuple):
    """A matrix, the line that each row stands on, and the names beside or above it."""

    values: Floats
    lines: list[int]
    row_names: list[str]
    column_names: list[str]
    notes: list[str]

    @property
    def is_symmetric(self) -> bool:
        """Whether the matrix equals its transpose."""
        return bool((self.values == self.values.T).all())

    @property
    def is_undirected(self) -> bool:
        """Whether the matrix is symmetric and its diagonal zero."""
        return self.is_symmetric and not self.values.diagonal().any()

    @property
    def has_matching_names(self) -> bool:
        """Whether the rows and the columns have the same names."""
        return bool(self.row_names) and sorted(self.row_names) == sorted(self.column_names)


def square(table: Table) -> Square:
    """Read a square matrix.

    A table of w columns holds a matrix of order w, or of order w - 1 beside row names. The number
    of rows then tells how many stand above the matrix, and each of those must be a heading.
    """
    with at_line(table.head[0][0]):
        require_entries((table.width - 1) ** 2)
    count = table.count(table.width + MAX_HEADINGS + 1)
    for named in (False, True):
        n = table.width - named
        is_shaped = n > 0 and 0 <= count - n <= MAX_HEADINGS
        if is_shaped and (found := _read(table, count - n, n, named)):
            return found
    raise _fault(table)


def _read(table: Table, top: int, n: int, named: bool) -> Square | None:
    """Read the rows from ``top`` on as a matrix of order n, if the rows above allow it."""
    above, body = table.head[:top], table.head[top:]
    header = above.pop() if above and _is_header(above[-1][1], n, named) else None
    if not body or not all(_is_title(cells, n, table.width) for _, cells in above):
        return None
    first = ["0" if cell == "." else cell for cell in body[0][1]]
    if len(first) != n + named or not all(map(is_number, filter(None, first[named:]))):
        return None
    if not first[0] or not (named or is_number(first[0])):
        return None
    # GAP displays a field's zero as a dot. Only names on both sides pin a blank cell down.
    zeros = (".", "") if named and header else (".",)
    values, lines, names, diagonal = np.empty((n, n)), [], [], set()
    for place, (line, cells) in zip(range(n), table.below(top), strict=False):
        if len(cells) != n + named:
            raise _ragged(line, cells, body[0])
        values[place] = numbers(["0" if cell in zeros else cell for cell in cells[named:]], line)
        lines.append(line)
        names += cells[:named]
        diagonal.add(cells[named + place])
    if len(lines) < n:
        return None
    notes = [skipped(row, "the heading") for row in above]
    if table.brackets and table.brackets.title:
        notes.append(skipped(table.brackets.title, "the heading"))
    found = Square(values, lines, names, header[1][-n:] if header else [], notes)
    if not _are_names(found, table, header):
        return None
    if header and len(header[1]) > n and _could_be_entries(found, header[1][0], diagonal):
        cause = f"{shown(' '.join(header[1][1:]))} could name the columns or be the first row"
        raise Doubt(header[0], f"{cause}: write 0 on the diagonal, or use words as names")
    if header:
        notes.append(f"line {header[0]} names the columns")
    if named:
        notes.append("column 1 names the rows")
    if found.has_matching_names:
        order = {name: place for place, name in enumerate(found.column_names)}
        return found._replace(values=values[:, [order[name] for name in names]])
    return found


def _is_header(cells: list[str], n: int, named: bool) -> bool:
    if len(cells) not in (n, n + named) or (n == 1 and cells == ["1"] and not named):
        return False
    return all(cells[-n:]) and len(set(cells[-n:])) == n


def _is_title(cells: list[str], n: int, width: int) -> bool:
    """Tell whether a row is the matrix's order, or words that are no row of an edge list."""
    if list(filter(None, cells)) in ([str(n)], [str(n)] * 2):
        return width != 2 or filled(cells) == 1
    if (len(cells) == width == filled(cells) + 1 and not cells[0]) or are_default_names(cells):
        return False  # the header of a table with row names, and so with a column too few
    is_wordy = 2 * sum(map(is_number, cells)) < filled(cells)
    is_wordy |= 0 < filled(cells) < width - 1 and not is_number(cells[0])
    return is_wordy and (filled(cells) != width or width > 3)


def _are_names(found: Square, table: Table, header: Row | None) -> bool:
    """Tell names from the numbers of a table that has a row or a column too many."""
    rows, columns, n = found.row_names, found.column_names, len(found.values)
    if len(set(rows)) < len(rows):
        if header and sorted(set(rows)) != ["0", "1"] and not all(map(is_number, rows)):
            raise LineError(found.lines[0], "two rows of the table have the same name")
        return False
    if not rows:
        if not columns or not all(map(is_number, columns)):
            return True
        if n > 3 and counts_up(columns):
            return True
        return found.is_undirected and all(map(str.isdecimal, columns))
    if header is None:
        if n == 1 or (
            n > 2 and counts_up([str(int(x)) for x in found.values[0]][:n]) and _odd(rows)
        ):
            return False  # a header, with the last row cut off
        is_marked = not all(map(is_number, rows)) or table.has_quoted_row_numbers()
        return is_marked or (n > 2 and found.is_undirected)
    corner = header[1][:-n]
    if corner and is_number(corner[0]):
        return False
    if found.has_matching_names:
        return True
    if any(corner) and all(map(is_number, rows)) and not counts_up(rows):
        return False
    if n > 1 and not (are_default_names(rows) or are_default_names(columns) or found.is_symmetric):
        cause = "the rows and the columns have different names, so they are not the same points"
        raise LineError(header[0], cause)
    return n > 1 or are_default_names(columns)


def _could_be_entries(found: Square, corner: str, diagonal: set[str]) -> bool:
    """Tell whether the names could be the first row and column, with no number where they meet."""
    names = found.column_names
    if not all(map(is_number, names)) or counts_up(names):
        return False
    is_weighted = len(names) < 3 or not np.isin(found.values, (0, 1)).all()
    values = numbers(names, found.lines[0])
    are_odd_names = bool(np.any(np.mod(values, 1)) and np.any(np.diff(values) < 0))
    return (
        are_odd_names or bool(_NO_VALUE.fullmatch(corner)) or (is_weighted and diagonal == {corner})
    )


def _odd(names: list[str]) -> bool:
    """Tell whether only the first name is a word, as a header's corner would be."""
    return not is_number(names[0]) and all(map(is_number, names[1:]))


def are_default_names(names: list[str]) -> bool:
    """Tell whether the names only count, like R's V1, V2, ..."""
    matches = [_DEFAULT_NAME.fullmatch(name) for name in names]
    return counts_up([(found[1] or found[2]) if found else "" for found in matches])


def _ragged(line: int, cells: list[str], first: Row) -> LineError:
    return LineError(
        line, f"the row has {len(cells)} cells, but line {first[0]} has {len(first[1])}"
    )


def _fault(table: Table) -> LineError:
    """Say why a table holds no square matrix."""
    for top, first in enumerate(table.head[: MAX_HEADINGS + 1]):
        cells = first[1]
        is_heading = top + 1 < len(table.head) and len(cells) < len(table.head[top + 1][1])
        if cells and cells[0] and 2 * sum(map(is_number, cells)) >= len(cells) and not is_heading:
            break
    else:
        line, cells = table.head[0]
        return LineError(line, f"expected a table of numbers, not {shown(' '.join(cells))}")
    starts = [cells[0] for _, cells in table.head[top:] if cells]
    named, rows = 2 * sum(map(is_number, starts)) <= len(starts), 0
    for line, cells in table.below(top):
        if len(cells) != len(first[1]):
            return _ragged(line, cells, first)
        numbers(cells[named:], line)
        rows += 1
        if rows > len(cells) + MAX_HEADINGS:
            return LineError(line, f"the table has {len(cells)} columns and more rows: not square")
    columns = len(first[1]) - named
    if rows == columns:
        return LineError(
            table.head[0][0], "the table is not square below its heading or beside its names"
        )
    return LineError(line, f"the table ends as {rows} x {columns}: it is cut short or not square")
