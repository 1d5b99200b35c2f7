"""Edge lists. Vertices have any names, and are numbered by first appearance."""

import itertools
import re
from array import array
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from cohalg._arrays import as_ints
from cohalg.io.source import LineError, at_line
from cohalg.io.text import Row, Text, is_number, number, shown
from cohalg.limits import MAX_EDGES, MAX_VERTICES, require_graph_size
from cohalg.schemes.graph import Graph

_SAMPLE = 12
_END = re.compile(
    r"(source|src|from|tail|start|origin|target|dst|dest|destination|to|head|end)[ _]?(node)?[ _]?"
    r"(id)?",
    re.IGNORECASE,
)
_USUAL_HEADER = re.compile(
    r"u v|i j|x y|row col(umn)?|(node|vertex|id|v)[ _]?[1a] \2[ _]?[2b]", re.IGNORECASE
)
_WEIGHT = re.compile(r"['\"]weight['\"]: *(?:np\.\w+\()?([^,})]*)")
_OR_COMMENT = "give --format edges if it is an edge, or put # before it if it is not"


class Layout(NamedTuple):
    """Where an edge list starts, and which columns hold what."""

    start: int
    width: int
    ends: tuple[int, int] = (0, 1)
    weight: int | None = 2
    announced: bool = False  # a header names the columns
    counts: Row | None = None


def layout(text: Text) -> Layout:
    """Find the first edge, behind any title, header or line of counts."""
    head = list(itertools.islice(text.rows(names=True), _SAMPLE))
    if not head:
        raise LineError(text.last_line, "the file holds only separators")
    width = Counter(len(cells) for _, cells in head[::-1]).most_common(1)[0][0]
    last = head[-1][1]
    counts = None
    for place, (line, cells) in enumerate(head[:-1]):
        ends = [column for column, cell in enumerate(cells) if _END.fullmatch(cell)]
        following = len(head[place + 1][1])
        shift = following - len(cells)  # pandas writes an index column without a name
        is_numbered = all(map(is_number, head[place + 1][1][:2]))
        reused = any(cell in row for cell in cells for _, row in head[place + 1 :])
        if len(ends) == 2 and shift in (0, 1) and not reused:
            titles = [cell.lower() for cell in cells]
            weight = titles.index("weight") + shift if "weight" in titles else None
            if weight is None and len(cells) == 3 and ends == [0, 1] and is_number(last[-1]):
                weight = 2 + shift
            return Layout(line + 1, following, (ends[0] + shift, ends[1] + shift), weight, True)
        if all(map(is_number, cells)):
            if len(cells) == width or counts or len(cells) > 3:
                return Layout(line, len(cells), counts=counts)
            counts = line, cells
        elif len(cells) == width and not (
            (is_numbered and all(map(is_number, last)) and not any(map(is_number, cells)))
            or (width > 2 and is_number(last[2]) and not is_number(cells[2]) and not reused)
        ):
            return Layout(line, width, counts=counts)
        elif len(cells) != width and reused and len(cells) > 1:
            return Layout(line, len(cells), counts=counts)
    return Layout(head[-1][0], len(last), counts=counts)


def edge_list(text: Text, shape: Layout, name: str, weighted: bool, *, certain: bool) -> Graph:
    """Read the edges. Unless the format is ``certain``, refuse what has a second reading."""
    index: dict[str, int] = {}
    ends, weights = array("q"), array("d")
    first, second = shape.ends
    certain |= shape.announced
    start = 0
    for line, cells in text.rows(names=True):
        if line < shape.start:
            continue
        start = start or line
        if len(cells) != shape.width or len(cells) < 2:
            _require_width(line, cells, shape, certain)
        u, v = cells[first], cells[second]
        if not u or not v:
            raise LineError(line, "a vertex's name is missing")
        ends.append(index.setdefault(u, len(index)))
        ends.append(index.setdefault(v, len(index)))
        if weighted or (len(cells) > 2 and not certain):
            weights.append(_weight(line, cells, shape.weight))
        if len(index) > MAX_VERTICES or len(ends) > 2 * MAX_EDGES:
            with at_line(line):
                require_graph_size("the graph", len(index), len(ends) // 2)
    pairs, names = np.asarray(ends).reshape(-1, 2), list(index)
    del index
    if shape.counts:
        _require_counts(shape.counts, len(names), len(pairs))
    isolated = len(pairs) > 1 and pairs[1:].min() > pairs[0].max()
    if isolated and _USUAL_HEADER.fullmatch(" ".join(names[:2])) and not shape.announced:
        return edge_list(text, shape._replace(start=start + 1), name, weighted, certain=certain)
    if not certain:
        _require_one_reading(start, names, len(pairs), isolated, shape)
    labels = vertex_names(names)
    if len(distinct := dict.fromkeys(labels)) < len(labels):  # such as 1 and 1.0
        places = {label: place for place, label in enumerate(distinct)}
        pairs, labels = np.array([places[label] for label in labels])[pairs], list(distinct)
    return Graph(
        len(labels), pairs, name=name, labels=labels, weights=weights if weighted else None
    )


def from_rows(rows: Any, name: str, weighted: bool) -> Graph:
    """Read an array whose rows are two whole numbers and perhaps a weight."""
    ends = as_ints(rows[:, :2], "the first two columns").ravel()
    names, firsts, places = np.unique(ends, return_index=True, return_inverse=True)
    order = np.argsort(firsts)
    weights = rows[:, 2] if rows.shape[1] > 2 else np.ones(len(rows))
    return Graph(
        len(names),
        np.argsort(order)[places].reshape(-1, 2),
        name=name,
        labels=names[order].tolist(),
        weights=weights if weighted else None,
    )


def vertex_names(names: list[str]) -> Sequence[Hashable]:
    """Return the names as integers if all are whole numbers, and none is padded like 007."""
    whole = re.compile(r"[+-]?(?!0\d)\d{1,15}([.,]0{1,2}|\.0*)?|-?\d\.\d+[eE]\+\d\d")
    if not all(map(whole.fullmatch, names)):
        return names
    values = [float(name.replace(",", ".")) for name in names]
    exact = all(value.is_integer() and abs(value) < 2**53 for value in values)
    return list(map(int, values)) if exact else names


def _require_width(line: int, cells: list[str], shape: Layout, certain: bool) -> None:
    if len(cells) <= max(shape.ends):
        raise LineError(line, f"expected an edge's two vertices, not {shown(' '.join(cells))}")
    if not certain:
        cause = f"the row has {len(cells)} cells, but the first edge has {shape.width}"
        raise LineError(line, f"{cause}; --format edges reads the first two of each")


def _weight(line: int, cells: list[str], column: int | None) -> float:
    if column is None or column >= len(cells):
        return 1.0
    if not cells[column].startswith("{"):
        try:
            return number(cells[column], line)
        except LineError:
            cause = f"{shown(cells[column])} is not a weight"
            raise LineError(line, f"{cause}; --format edges needs none, unless weighted") from None
    found = _WEIGHT.search(cells[column])  # NetworkX writes a dictionary of attributes
    return number(found[1], line) if found else 1.0


def _require_counts(counts: Row, vertices: int, edges: int) -> None:
    line, cells = counts
    given = [number(cell, line) for cell in cells]
    if given not in ([vertices], [edges], [vertices, edges], [vertices, vertices, edges]):
        cause = f"{shown(' '.join(cells))} is neither like the rows below it nor their counts"
        raise LineError(line, f"{cause}, {vertices:,} vertices and {edges:,} edges")


def _require_one_reading(
    line: int, names: list[str], edges: int, isolated: bool, shape: Layout
) -> None:
    pair = shown(" ".join(names[:2]))
    if not _all_numbers(names):
        if isolated or (names[2:] and _all_numbers(names[1:])):
            raise LineError(line, f"{pair} could be a heading: {_OR_COMMENT}")
        return
    values = [number(name, line) for name in names]
    if (edges > 1 and set(values) <= {0, 1}) or not all(map(float.is_integer, values)):
        cause = f"this {edges} x {shape.width} table looks like a matrix that is not square"
        raise LineError(line, f"{cause}: give --format edges if it is an edge list")
    if len(set(values)) < len(values) and vertex_names(names) is names:
        cause = "some vertices are one number in two spellings, like 1 and 01"
        raise LineError(line, f"{cause}: give --format edges if they are different vertices")
    counts_vertices = len(values) > 2 and values[0] >= max(*values[2:], 2)
    if counts_vertices and values[1] == edges - 1 > 1 and shape.width == 2 and not shape.counts:
        raise LineError(line, f"{pair} could count the vertices and edges: {_OR_COMMENT}")


def _all_numbers(cells: Iterable[str]) -> bool:
    return all(map(is_number, cells))
