"""Numbered edges under a line that counts them: ``n m``, or ``n n m`` as in ``.mtx.rnd`` files."""

import itertools
import re

from cohalg.io.formats.columns import end_columns
from cohalg.io.formats.entries import (
    distinct_edges,
    graph_of,
    miscount,
    read_entries,
    require_size,
)
from cohalg.io.formats.file import GraphFile
from cohalg.io.report import skipped
from cohalg.io.source import LineError
from cohalg.io.table import MAX_HEADINGS
from cohalg.io.text import integer, is_number
from cohalg.schemes.graphs.graph import Graph

_RND_TITLE = re.compile(r"Nombre del problema|Instance name|Problem name", re.IGNORECASE)


def recognizes(file: GraphFile) -> bool:
    """Tell whether the file has the title of the bandwidth literature's instances."""
    titles = [content for _, content in itertools.islice(file.text.lines(), 3)]
    sizes = [len(file.text.words(content[:200])) for content in titles[1:]]
    return bool(_RND_TITLE.match(titles[0])) and sizes == [3, 2]


def read(file: GraphFile) -> Graph:
    """Read the graph. Its vertices are 1..n, or 0..n-1 if an edge has a 0."""
    text, rows = file.text, file.text.rows()
    line, cells = text.last_line, list[str]()
    for line, cells in itertools.islice(rows, MAX_HEADINGS):
        if is_number(cells[0]):
            break
        if end_columns(cells) and not file.suggested:
            raise LineError(line, "this header leaves no room for counts")
        file.notes.append(skipped((line, cells), "the title"))
    first = list(itertools.islice(rows, 1))
    width = len(first[0][1]) if first else 2
    if len(cells) not in (2, 3) or width not in (2, 3):
        raise LineError(line, "expected the numbers of vertices and edges, and then the edges")
    n, *middle, count = (integer(cell, line) for cell in cells)
    if middle not in ([], [n]):
        # Copies of the .mtx.rnd instances have some other number between the two that matter.
        if width != 2 or not (file.suggested or recognizes(file)):
            raise LineError(line, f"the matrix is {n} x {middle[0]}, and a graph's must be square")
        file.notes.append(f"skipped the middle number of line {line}")
    if not file.suggested:
        is_like_an_edge = len(cells) == width
        if count < 1 + is_like_an_edge or count > text.last_line:
            raise LineError(line, "this line does not count the edges")
    entries = read_entries(text, itertools.chain(first, rows), range(n + 1), {width})
    if count != len(entries) and count != distinct_edges(entries):
        raise miscount(text, len(entries), count)
    start = int(entries[:, :2].min(initial=1))
    if entries[:, :2].max(initial=0) >= start + n:
        raise LineError(line, f"there are {n} vertices, but the edges have both 0 and {n}")
    require_size(line, n, count)
    file.notes.append(f"line {line} counts the vertices and edges")
    return graph_of(file, range(start, start + n), entries)
