"""Lines of two numbered vertices, as in the formats that announce their size."""

import itertools
from array import array
from collections.abc import Collection, Iterable, Iterator

import numpy as np

from cohalg._arrays import Floats
from cohalg.errors import InputError
from cohalg.io.formats.file import GraphFile
from cohalg.io.source import LineError, at_line
from cohalg.io.text import Row, Text, integer, number
from cohalg.limits import require_graph_size
from cohalg.schemes.graphs.graph import Graph

_TRIED_ROWS = 100


def require_size(line: int, n: int, count: int) -> None:
    """Refuse a header's numbers of vertices and edges if no graph of ours has them."""
    with at_line(line):
        require_graph_size("the graph", n, count)
        if n < 1 or count < 0:
            raise InputError("a graph needs at least one vertex, and 0 or more edges")


def read_entries(
    text: Text, rows: Iterator[Row], vertices: range, widths: Collection[int], tag: str = ""
) -> Floats:
    """Read the rest of the file: two vertices and perhaps a value on each line."""
    first = list(itertools.islice(rows, _TRIED_ROWS))
    _by_line(first, vertices, widths)  # a file of another format fails here, and is not read whole
    table = text.block(first[0][0], tag) if first else None
    if table is None or table.shape[1] not in widths or not _are_in(table[:, :2], vertices):
        return _by_line(itertools.chain(first, rows), vertices, widths)
    return table


def distinct_edges(entries: Floats) -> int:
    """Count the pairs, whatever their direction and however often they are listed."""
    ends = np.sort(entries[:, :2])
    return len(np.unique(ends[:, 0] + 1j * ends[:, 1]))


def require_count(text: Text, entries: Floats, count: int) -> None:
    """Refuse entries that are not as many as announced. Lines may be repeated."""
    if len(entries) < count or (len(entries) > count and distinct_edges(entries) > count):
        raise miscount(text, len(entries), count)


def miscount(text: Text, found: int, count: int) -> LineError:
    """Return the error for a file that has another number of entries than announced."""
    cause = f"the file ends after {found:,} entries, but its header announces {count:,}"
    return LineError(text.last_line, cause)


def graph_of(file: GraphFile, vertices: range, entries: Floats) -> Graph:
    """Return the graph of the entries, with its vertices in the order of their numbers."""
    pairs = entries[:, :2].astype(np.int64) - vertices.start
    return file.graph(vertices, pairs, entries[:, 2] if entries.shape[1] > 2 else None)


def _are_in(ends: Floats, vertices: range) -> bool:
    is_inside = ends.min() >= vertices.start and ends.max() < vertices.stop
    return bool(is_inside and (ends == np.rint(ends)).all())


def _by_line(rows: Iterable[Row], vertices: range, widths: Collection[int]) -> Floats:
    entries = array("d")
    for line, cells in rows:
        if len(cells) not in widths:
            raise LineError(line, f"expected {min(widths)} numbers, not {len(cells)}")
        u, v = integer(cells[0], line), integer(cells[1], line)
        if u not in vertices or v not in vertices:
            span = f"{vertices.start}..{vertices.stop - 1}"
            raise LineError(line, f"the vertices are {span}, so there is no pair {u}, {v}")
        entries.extend((u, v, number(cells[2], line) if len(cells) > 2 else 1))
    return np.asarray(entries).reshape(-1, 3)
