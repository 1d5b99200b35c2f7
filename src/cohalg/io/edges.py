"""Edge lists. Vertices have any names, and are numbered by first appearance."""

import itertools
import re
import unicodedata
from array import array
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cohalg._arrays import Ints, as_ints, first_places
from cohalg.errors import InputError
from cohalg.io.layout import Layout
from cohalg.io.source import LineError, at_line
from cohalg.io.text import Row, Text, is_number, number, shown
from cohalg.limits import MAX_EDGES, MAX_VERTICES, require_graph_size
from cohalg.schemes.graphs.graph import Graph

_USUAL_HEADER = re.compile(
    r"u v|i j|x y|row col(umn)?|(node|vertex|id|v)[ _]?[1a] \2[ _]?[2b]", re.IGNORECASE
)
_WEIGHT = re.compile(r"['\"]weight['\"]: *(?:np\.\w+\()?([^,})]*)")
_OR_COMMENT = "give --format edges if it is an edge, or put # before it if it is not"
_WHOLE = re.compile(r"[+-]?(?!0\d)\d{1,15}([.,]0{1,2}|\.0*)?|-?\d(\.\d+)?[eE]\+?\d\d?")


class _Edges(NamedTuple):
    names: Sequence[Any]  # by first appearance
    pairs: Ints
    weights: ArrayLike


def edge_list(text: Text, shape: Layout, name: str, weighted: bool, *, certain: bool) -> Graph:
    """Read the edges. Unless the format is ``certain``, refuse what has a second reading."""
    is_plain = not certain and not shape.header
    names, pairs, weights = _at_once(text, shape) or _by_line(text, shape, weighted, is_plain)
    if shape.header and any(title in names for title in shape.header[1]):
        line, titles = shape.header
        if certain:
            return edge_list(text, Layout(line, shape.width), name, weighted, certain=True)
        raise LineError(line, f"{shown(' '.join(titles))} could be a header: {_OR_COMMENT}")
    if shape.counts:
        _require_counts(shape.counts, len(names), len(pairs))
    isolated = len(pairs) > 1 and pairs[1:].min() > pairs[0].max()
    if isolated and not shape.header and _USUAL_HEADER.fullmatch(_first_pair(names)):
        below = shape._replace(start=shape.start + 1)
        return edge_list(text, below, name, weighted, certain=certain)
    labels = vertex_names(names)
    if is_plain:
        _require_one_reading(labels, len(pairs), isolated, shape)
    if not certain and isinstance(labels[0], str):
        _require_one_spelling(labels)
    if labels is not names and len(set(labels)) < len(labels):  # such as 1 and 1.0
        labels, merged = _by_first_appearance(np.array(labels))
        pairs = merged[pairs]
    return Graph(
        len(labels), pairs, name=name, labels=labels, weights=weights if weighted else None
    )


def _at_once(text: Text, shape: Layout) -> _Edges | None:
    """Read a clean table whose vertices are whole numbers."""
    table = text.block(shape.start)
    if table is None or not 2 <= table.shape[1] == shape.width:
        return None
    ends = table[:, shape.ends]
    if (ends != np.rint(ends)).any() or np.abs(ends).max() >= 1e15:
        return None
    has_weights = shape.weight is not None and shape.weight < shape.width
    weights = table[:, shape.weight].copy() if has_weights else np.ones(len(table))
    del table
    return _Edges(*_by_first_appearance(ends.astype(np.int64)), weights)


def _by_line(text: Text, shape: Layout, weighted: bool, is_plain: bool) -> _Edges:
    index: dict[str, int] = {}
    ends, weights = array("q"), array("d")
    first, second = shape.ends
    for line, cells in itertools.dropwhile(lambda row: row[0] < shape.start, text.rows(names=True)):
        if len(cells) != shape.width or len(cells) < 2:
            _require_width(line, cells, shape, not is_plain)
        u, v = cells[first], cells[second]
        if not u or not v:
            raise LineError(line, "a vertex's name is missing")
        ends.append(index.setdefault(u, len(index)))
        ends.append(index.setdefault(v, len(index)))
        if weighted or (len(cells) > 2 and is_plain):
            weights.append(_weight(line, cells, shape.weight))
        if len(index) > MAX_VERTICES or len(ends) > 2 * MAX_EDGES:
            with at_line(line):
                require_graph_size("the graph", len(index), len(ends) // 2)
    return _Edges(list(index), np.asarray(ends).reshape(-1, 2), weights)


def _by_first_appearance(ends: Ints) -> tuple[list[int], Ints]:
    """Return the distinct values in order of appearance, and each entry's place among them."""
    names, places = np.unique(ends, return_inverse=True)
    require_graph_size("the graph", len(names), ends.size // 2)
    order = np.argsort(first_places(places)) if ends.size else places.ravel()
    return names[order].tolist(), np.argsort(order)[places]


def from_rows(rows: Any, name: str, weighted: bool) -> Graph:
    """Read an array whose rows are two whole numbers and perhaps a weight."""
    names, pairs = _by_first_appearance(as_ints(rows[:, :2], "the first two columns"))
    weights = rows[:, 2] if rows.shape[1] > 2 else np.ones(len(rows))
    return Graph(len(names), pairs, name=name, labels=names, weights=weights if weighted else None)


def vertex_names(names: Sequence[Any]) -> Sequence[Any]:
    """Return the names as integers if all are whole numbers, and none is padded like 007."""
    if not all(isinstance(name, str) and _WHOLE.fullmatch(name) for name in names):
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


def _require_one_reading(names: Sequence[Any], edges: int, isolated: bool, shape: Layout) -> None:
    line, pair = shape.start, shown(_first_pair(names))
    values = names
    if isinstance(names[0], str):
        if not all(map(is_number, names)):
            if isolated or (len(names) > 2 and all(map(is_number, names[1:]))):
                raise LineError(line, f"{pair} could be a heading: {_OR_COMMENT}")
            return
        values = [number(name, line) for name in names]
        if len(set(values)) < len(values):
            cause = "some vertices are one number in two spellings, like 1 and 01"
            raise LineError(line, f"{cause}: give --format edges if they are different vertices")
    if (edges > 1 and all(value in (0, 1) for value in values)) or any(v % 1 for v in values):
        cause = f"this {edges} x {shape.width} table looks like a matrix that is not square"
        raise LineError(line, f"{cause}: give --format edges if it is an edge list")
    counts_vertices = len(values) > 2 and values[0] >= max(values[2:])
    if counts_vertices and values[1] == edges - 1 > 1 and shape.width == 2 and not shape.counts:
        raise LineError(line, f"{pair} could count the vertices and edges: {_OR_COMMENT}")


def _require_one_spelling(names: Sequence[str]) -> None:
    seen: dict[str, str] = {}
    for name in names:
        if (other := seen.setdefault(unicodedata.normalize("NFKC", name).casefold(), name)) != name:
            cause = f"{shown(other)} and {shown(name)} could be one vertex"
            raise InputError(f"{cause}: give --format edges if they are two")


def _first_pair(names: Sequence[Any]) -> str:
    return " ".join(map(str, names[:2]))
