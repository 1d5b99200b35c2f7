"""DIMACS graphs, and those of the PACE challenges, whose edges have no letter before them."""

import itertools
from collections.abc import Iterable, Iterator

from cohalg.io.formats.entries import (
    distinct_edges,
    graph_of,
    read_entries,
    require_count,
    require_size,
)
from cohalg.io.formats.file import GraphFile
from cohalg.io.source import LineError
from cohalg.io.text import Row, integer, is_number, shown
from cohalg.schemes.graphs.graph import Graph

_REMARKS = frozenset("cndvxs")  # comments, vertex weights, geometry, parameters and solutions
_PROBLEMS = ("edge", "edges", "col", "clq", "sp", "tw", "td", "ds", "graph")
_SEARCHED_LINES = 1000


def recognizes(file: GraphFile) -> bool:
    """Tell whether a line like ``p edge 10 15`` stands near the top."""
    lines = itertools.islice(file.text.lines(), _SEARCHED_LINES)
    starts = (content[:200] for _, content in lines if content.lstrip('",;')[:1] in ("p", "P"))
    return any(_is_problem_line(file.text.words(start)) for start in starts)


def read(file: GraphFile) -> Graph:
    """Read the graph. Its header may count each edge once or twice."""
    text = file.text
    rows = (row for row in text.rows() if row[1][0].lower() not in _REMARKS)
    line, cells = next(
        (row for row in rows if row[1][0].lower() in ("p", "e") or is_number(row[1][0])),
        (text.last_line, []),
    )
    if not _is_problem_line(cells) or cells[1].lower() not in _PROBLEMS:
        raise LineError(line, "expected DIMACS's line 'p edge VERTICES EDGES'")
    n, count = integer(cells[2], line), integer(cells[3], line)
    require_size(line, n, count)
    vertices = range(1, n + 1)
    entries = read_entries(text, _edge_lines(rows), vertices, {2, 3}, "e")
    if 0 < count == 2 * len(entries) == 2 * distinct_edges(entries):
        file.notes.append(f"line {line} counts each edge twice, or half of the edges are missing")
    else:
        require_count(text, entries, count)
    return graph_of(file, vertices, entries)


def _is_problem_line(cells: list[str]) -> bool:
    is_shaped = len(cells) == 4 and cells[0] in ("p", "P") and cells[1].isalpha()
    return is_shaped and all(map(str.isdecimal, cells[2:]))


def _edge_lines(rows: Iterable[Row]) -> Iterator[Row]:
    for line, cells in rows:
        if cells[0] in ("e", "E", "a", "A"):
            yield line, cells[1:]
        elif cells[0].isdecimal():
            yield line, cells
        elif cells[0][0] not in "cC":
            raise LineError(line, f"expected an edge like 'e 1 2', not {shown(' '.join(cells))}")
