"""Matrix Market and DIMACS: the formats that announce their size and number vertices from 1."""

import itertools
import re
from array import array
from collections.abc import Iterable, Iterator

import numpy as np

from cohalg._arrays import Floats
from cohalg.errors import InputError
from cohalg.io.source import LineError, at_line, require_entries
from cohalg.io.text import Row, Text, integer, is_number, number, numbers, shown
from cohalg.limits import require_graph_size
from cohalg.schemes.graphs.graph import Graph

BANNER = re.compile(r'^[ \t"]*%+ ?MatrixMarket([^#%\n]*)', re.IGNORECASE | re.MULTILINE)
_VALUES = {"pattern": 0, "integer": 1, "real": 1, "double": 1, "complex": 2}
_SYMMETRIES = ("general", "symmetric", "skew-symmetric", "hermitian")
_REMARKS = frozenset("cndvxs")  # comments, vertex weights, geometry, parameters and solutions
_PROBLEMS = ("edge", "edges", "col", "clq", "sp", "tw", "graph")


def matrix_market(text: Text, name: str, weighted: bool) -> Graph:
    """Read the graph of a Matrix Market file's entries."""
    banner = BANNER.search(text.content)
    if not banner:
        raise LineError(1, "a Matrix Market file starts with %%MatrixMarket; see --format")
    start = text.line_at(banner.start())
    match re.findall(r"[\w-]+", banner[1].lower()):
        case ["matrix", "coordinate" | "array" as layout, field, symmetry] if (
            field in _VALUES and symmetry in _SYMMETRIES and (layout, field) != ("array", "pattern")
        ):
            pass
        case _:
            example = "'matrix coordinate real general'"
            raise LineError(start, f"expected a type like {example}, not {shown(banner[1])}")
    if weighted and (field == "complex" or symmetry == "skew-symmetric"):
        raise LineError(start, f"the entries of a {field} {symmetry} matrix cannot be weights")
    rows = itertools.dropwhile(lambda row: row[0] < start, text.rows())
    line, cells = next(rows, (text.last_line, []))
    if len(cells) != (3 if layout == "coordinate" else 2):
        wanted = "rows, columns and entries" if layout == "coordinate" else "rows and columns"
        raise LineError(line, f"expected the numbers of {wanted}")
    n, columns, *count = (integer(cell, line) for cell in cells)
    _require_size(line, n, sum(count))
    if n != columns:
        raise LineError(line, f"the matrix is {n} x {columns}, and a graph's must be square")
    if layout == "array":
        entries = _array(text, rows, line, n, _VALUES[field], symmetry)
    else:
        entries = _entries(text, rows, n, count[0], {2 + _VALUES[field]})
    return _graph(n, entries, name, weighted)


def is_problem_line(cells: list[str]) -> bool:
    """Tell whether the cells are like DIMACS's ``p edge 10 15``."""
    return len(cells) == 4 and cells[0] in ("p", "P") and all(map(str.isdecimal, cells[2:]))


def dimacs(text: Text, name: str, weighted: bool) -> Graph:
    """Read a DIMACS graph."""
    rows = (row for row in text.rows() if row[1][0].lower() not in _REMARKS)
    line, cells = next(
        (row for row in rows if row[1][0].lower() in ("p", "e") or is_number(row[1][0])),
        (text.last_line, []),
    )
    if not is_problem_line(cells) or cells[1].lower() not in _PROBLEMS:
        raise LineError(line, "expected DIMACS's line 'p edge VERTICES EDGES'; see --format")
    n, count = integer(cells[2], line), integer(cells[3], line)
    _require_size(line, n, count)
    return _graph(n, _entries(text, _edge_lines(rows), n, count, {2, 3}, "e"), name, weighted)


def _edge_lines(rows: Iterable[Row]) -> Iterator[Row]:
    for line, cells in rows:
        if cells[0] in ("e", "E", "a", "A"):
            yield line, cells[1:]
        elif cells[0].isdecimal():
            yield line, cells
        elif cells[0][0] not in "cC":
            raise LineError(line, f"expected an edge like 'e 1 2', not {shown(' '.join(cells))}")


def _require_size(line: int, n: int, count: int) -> None:
    with at_line(line):
        require_graph_size("the graph", n, count)
        if n < 1 or count < 0:
            raise InputError("a graph needs at least one vertex, and 0 or more edges")


def _entries(
    text: Text, rows: Iterator[Row], n: int, count: int, widths: set[int], tag: str = ""
) -> Floats:
    """Read ``count`` lines of two vertices and perhaps a value. Lines may be repeated."""
    first = list(itertools.islice(rows, 1))
    table = text.block(first[0][0], tag) if first else None
    if table is None or table.shape[1] not in widths or not _are_vertices(table[:, :2], n):
        table = _checked_entries(itertools.chain(first, rows), n, widths)
    if len(table) < count or (
        len(table) > count and len(np.unique(np.sort(table[:, :2]) @ [n, 1])) > count
    ):
        raise _miscount(text, len(table), count)
    return table


def _are_vertices(ends: Floats, n: int) -> bool:
    return bool(ends.min() >= 1 and ends.max() <= n and (ends == np.rint(ends)).all())


def _checked_entries(rows: Iterable[Row], n: int, widths: set[int]) -> Floats:
    entries = array("d")
    for line, cells in rows:
        if len(cells) not in widths:
            raise LineError(line, f"expected {min(widths)} numbers, not {len(cells)}")
        u, v = integer(cells[0], line), integer(cells[1], line)
        if not (0 < u <= n and 0 < v <= n):
            raise LineError(line, f"the vertices are 1..{n}, so there is no pair {u}, {v}")
        entries.extend((u, v, number(cells[2], line) if len(cells) > 2 else 1))
    return np.asarray(entries).reshape(-1, 3)


def _graph(n: int, entries: Floats, name: str, weighted: bool) -> Graph:
    pairs = entries[:, :2].astype(np.int64) - 1
    weights = entries[:, 2] if entries.shape[1] > 2 else np.ones(len(entries))
    return Graph(n, pairs, name=name, labels=range(1, n + 1), weights=weights if weighted else None)


def _array(
    text: Text, rows: Iterable[Row], start: int, n: int, parts: int, symmetry: str
) -> Floats:
    """Read entries column by column: all of them, or those of the lower triangle."""
    skipped = int(symmetry == "skew-symmetric")
    heights = np.full(n, n) if symmetry == "general" else np.arange(n, 0, -1) - skipped
    count = int(heights.sum())
    with at_line(start):
        require_entries(count)
    stream = array("d")
    for line, cells in rows:
        stream.extend(numbers(cells, line) if len(cells) > 2 else [number(c, line) for c in cells])
    if len(stream) != count * parts:
        raise _miscount(text, len(stream) // parts, count)
    values = np.asarray(stream).reshape(count, parts)
    places = np.flatnonzero(values.any(axis=1))
    stops = np.cumsum(heights)
    columns = np.searchsorted(stops, places, side="right")
    return np.column_stack([places - stops[columns] + n + 1, columns + 1, values[places, 0]])


def _miscount(text: Text, found: int, count: int) -> LineError:
    cause = f"the file ends after {found:,} entries, but its header announces {count:,}"
    return LineError(text.last_line, cause)
