"""Row i lists the neighbours of vertex i: METIS's format, and the same without its header.

Each edge stands in the rows of both its ends, which no other kind of table does by chance.
"""

import itertools
import re
from array import array
from collections.abc import Iterator

import numpy as np

from cohalg._arrays import Ints
from cohalg.io.formats.entries import require_size
from cohalg.io.formats.file import GraphFile
from cohalg.io.source import LineError
from cohalg.io.text import COMMENTS, Row, Text, integer, number
from cohalg.limits import MAX_VERTICES
from cohalg.schemes.graphs.graph import Graph

_TRIAL_ROWS = 8192  # a long edge list is told from lists of neighbours after these, not at its end


def read(file: GraphFile) -> Graph:
    """Read ``n m [fmt [ncon]]`` and n rows. A blank row is a vertex without neighbours."""
    text = file.text
    line, cells = next(text.rows(), (text.last_line, []))
    flags = cells[2] if len(cells) > 2 else "0"
    if not 2 <= len(cells) <= 4 or not re.fullmatch("[01]{1,3}", flags):
        raise LineError(line, "expected METIS's line 'VERTICES EDGES [FORMAT [WEIGHTS]]'")
    n, count = integer(cells[0], line), integer(cells[1], line)
    if not file.suggested and not (0 < count < len(text.content) and 0 < n <= text.last_line + 99):
        raise LineError(line, "this line does not count the vertices and edges")
    if file.suggested:
        require_size(line, n, count)
    has_sizes, has_vertex_weights, has_weights = (flag == "1" for flag in flags.zfill(3))
    leading = has_sizes + has_vertex_weights * max(integer(cells[3], line) if cells[3:] else 1, 1)
    ends, weights = array("q"), array("d")
    for vertex, (at, row) in enumerate(_vertex_rows(text, line, n)):
        if len(row) < leading or (len(row) - leading) % (1 + has_weights):
            raise LineError(at, f"the row's {len(row)} numbers do not fit the format {flags}")
        for cell in row[leading :: 1 + has_weights]:
            if not 0 < (neighbour := integer(cell, at)) <= n:
                raise LineError(
                    at, f"the vertices are 1..{n}, so there is no neighbour {neighbour}"
                )
            ends.extend((vertex, neighbour - 1))
        if has_weights:
            weights.extend(number(cell, at) for cell in row[leading + 1 :: 2])
    pairs = np.asarray(ends).reshape(-1, 2)
    if len(pairs) != 2 * count:
        cause = f"the rows list {len(pairs):,} neighbours, but {count:,} edges make {2 * count:,}"
        raise LineError(text.last_line, cause)
    _require_mutual(pairs, n, 1, line)
    require_size(line, n, count)
    if leading:
        file.notes.append("skipped the vertices' weights")
    return file.graph(range(1, n + 1), pairs, weights if has_weights else None)


def read_neighbours(file: GraphFile) -> Graph:
    """Read rows of neighbours with no header, such as GAP's ``[ [ 2, 3 ], [ 1 ], [ 1 ] ]``.

    The number of rows may stand above them, and each may start with its vertex's degree.
    """
    table = file.table
    line = table.head[0][0]
    first = table.head[0][1]
    is_alone = len(first) == 1 < len(table.head)
    is_counted = is_alone and first[0] == str(table.count(MAX_VERTICES + 1) - 1)
    top = int(is_counted and not _starts_mutual([cells for _, cells in table.head]))
    file.notes += [f"line {line} counts the vertices"] * top
    head = [cells for _, cells in table.head[top:]]
    is_plain = _starts_mutual(head)
    has_degrees = not is_plain and _starts_mutual_with_degrees(head)
    if not (file.certain or is_plain or has_degrees):
        raise LineError(line, "the rows are no lists of neighbours")
    file.notes += ["column 1 holds the degrees"] * has_degrees
    n, ends = 0, array("q")
    for n, (at, cells) in enumerate(table.below(top), 1):
        if has_degrees and not _starts_with_degree(cells):
            raise LineError(at, "the row does not start with the number of its neighbours")
        for cell in filter(None, cells[has_degrees:]):
            if not 0 <= (neighbour := integer(cell, at)) <= MAX_VERTICES:
                raise LineError(at, f"there is no vertex {neighbour}")
            ends.extend((n - 1, neighbour))
        if n == _TRIAL_ROWS and not file.certain and not _may_be_mutual(np.array(ends), n):
            raise LineError(line, "the rows are no lists of neighbours")
    pairs = np.array(ends).reshape(-1, 2)
    start = int(pairs[:, 1].min(initial=1))
    pairs[:, 1] -= start
    if pairs.max(initial=0) >= n:
        raise LineError(line, f"there are {n} rows, but a vertex {pairs.max() + start}")
    _require_mutual(pairs, n, start, line)
    return file.graph(range(start, start + n), pairs)


def _starts_mutual(rows: list[list[str]]) -> bool:
    """Tell whether the first rows list each other as neighbours would."""
    if len(rows) < 3 or not all(cell.isdecimal() for row in rows for cell in row):
        return False
    for start in (0, 1):
        listed = {str(vertex): set(row) for vertex, row in enumerate(rows, start)}
        if all(u != v and u in listed.get(v, {u}) for u, row in listed.items() for v in row):
            return True
    return False


def _may_be_mutual(ends: Ints, n: int) -> bool:
    """Tell whether the first n rows list each other in turn, counted from 0 or from 1."""
    for start in (0, 1):
        pairs = ends.reshape(-1, 2) - [0, start]
        among = pairs[pairs[:, 1] < n]
        if np.isin(among @ [1, n], among @ [n, 1]).all():
            return True
    return False


def _starts_mutual_with_degrees(rows: list[list[str]]) -> bool:
    lists = [row[1:] for row in rows]
    return all(map(_starts_with_degree, rows)) and any(lists) and _starts_mutual(lists)


def _starts_with_degree(cells: list[str]) -> bool:
    return cells[:1] == [str(len(cells) - 1)]


def _vertex_rows(text: Text, header: int, n: int) -> Iterator[Row]:
    """Yield a row for each vertex. Blank lines count unless there are n rows without them."""
    filled = sum(text.content.count(f"\n{digit}") for digit in range(10)) - 1  # or more
    if filled <= n:
        filled = sum(1 for _ in itertools.islice(text.rows(), 1, n + 2))
    if filled > n:
        raise LineError(text.last_line, f"there are more rows than the {n:,} vertices")
    if filled == n:
        return itertools.islice(text.rows(), 1, None)
    lines = itertools.islice(text.every_line(), header, text.last_line)
    rows = [(line, text.words(raw)) for line, raw in lines if not raw.lstrip().startswith(COMMENTS)]
    if len(rows) > n:
        raise LineError(text.last_line, f"with the blank ones, there are more than {n:,} rows")
    return iter(rows)


def _require_mutual(pairs: Ints, n: int, start: int, line: int) -> None:
    codes = pairs @ [n, 1]
    lonely = ~np.isin(pairs @ [1, n], codes)
    for u, v in pairs[lonely][:1] + start:
        raise LineError(line, f"vertex {u} lists {v} as a neighbour, but {v} does not list {u}")
    if len(np.unique(codes)) < len(codes) or (pairs[:, 0] == pairs[:, 1]).any():
        raise LineError(line, "a vertex lists itself, or one neighbour twice")
