"""Reading a graph from a file in any format."""

import itertools
from numbers import Integral
from pathlib import Path
from typing import Any

from cohalg._files import PathLike
from cohalg.errors import InputError, require_choice
from cohalg.io import arrays, edges, graph6, numbered, tables
from cohalg.io.layout import Layout, layout
from cohalg.io.source import LineError, chosen, reading
from cohalg.io.text import Text
from cohalg.schemes.graphs.convert import from_matrix
from cohalg.schemes.graphs.graph import Graph

__all__ = ["read_graph"]

_FORMATS = ("mtx", "dimacs", "graph6", "sparse6", "edges", "matrix", "npy", "npz")
_SUFFIXES = {
    ".mtx": "mtx",
    ".col": "dimacs",
    ".clq": "dimacs",
    ".dimacs": "dimacs",
    ".g6": "graph6",
    ".s6": "graph6",
    ".edges": "edges",
    ".edgelist": "edges",
    ".npy": "npy",
    ".npz": "npz",
}
_SNIFFED_ROWS = 1000


def read_graph(
    path: PathLike, *, format: str | None = None, index: int | None = None, weighted: bool = False
) -> Graph:
    """Read a graph from a file, which may be gzipped.

    Parameters
    ----------
    format
        ``mtx``, ``dimacs``, ``graph6``, ``sparse6``, ``edges``, ``matrix``, ``npy`` or ``npz``.
        By default the content and the extension decide, and a file with two readings is refused.
    index
        Which graph to read, from 0, if the file holds several.
    weighted
        Keep the matrix entries or the third column as `Graph.weights`.
    """
    if format is not None:
        format = require_choice("format", format, _FORMATS)
    if index is not None and (not isinstance(index, Integral) or index < 0):
        raise InputError(f"the index must be an integer, 0 or more, not {index!r}")
    with reading(path) as data:
        name = Path(path).name
        suggested = _SUFFIXES.get(Path(name.lower().removesuffix(".gz")).suffix)
        if format in ("npy", "npz") or (
            format in (None, "edges", "matrix") and arrays.resembles(data)
        ):
            return _from_array(arrays.load(data, index), format, name, weighted)
        text = Text(data)
        kind = format or _recognized(text) or suggested
        if kind in ("npy", "npz"):
            raise LineError(1, f"this is text, not a .{kind} file; see --format")
        if kind in ("graph6", "sparse6"):
            return graph6.graph6(text, name, index, weighted)
        chosen([text], index, "graphs")
        if kind == "mtx":
            return numbered.matrix_market(text, name, weighted)
        if kind == "dimacs":
            return numbered.dimacs(text, name, weighted)
        if kind == "matrix":
            return _from_square(tables.square(text), name, weighted)
        shape = layout(text)
        if format == "edges" or shape.header:
            return edges.edge_list(text, shape, name, weighted, certain=format == "edges")
        return _from_table(text, shape, name, weighted, listed=kind == "edges")


def _recognized(text: Text) -> str | None:
    """Return the format that the content shows, if it does."""
    if numbered.BANNER.search(text.content, 0, 2**16):
        return "mtx"
    if graph6.resembles(text):
        return "graph6"
    short = itertools.takewhile(lambda row: len(row[1]) < _SNIFFED_ROWS, text.rows())
    if any(numbered.is_problem_line(cells) for _, cells in itertools.islice(short, _SNIFFED_ROWS)):
        return "dimacs"
    return None


def _from_table(text: Text, shape: Layout, name: str, weighted: bool, listed: bool) -> Graph:
    """Read a table as whichever it can be: an adjacency matrix or an edge list."""
    if shape.width > 3:
        table = tables.square(text, "; give --format edges if it is an edge list")
        return _from_square(table, name, weighted)
    try:
        table = tables.square(text)
    except InputError:
        return edges.edge_list(text, shape, name, weighted, certain=False)
    n = len(table.values)
    if listed:
        return edges.edge_list(text, shape, name, weighted, certain=True)
    if shape.width == 1 or (table.row_names and table.column_names):
        return _from_square(table, name, weighted)
    cause = f"this {n} x {shape.width} table could be an adjacency matrix or an edge list"
    raise LineError(table.lines[0], f"{cause}: give --format matrix or --format edges")


def _from_square(table: tables.Square, name: str, weighted: bool) -> Graph:
    labels = edges.vertex_names(table.row_names or table.column_names)
    distinct = len(set(labels)) == len(table.values)
    return from_matrix(table.values, name, weighted, labels if distinct else None)


def _from_array(array: Any, format: str | None, name: str, weighted: bool) -> Graph:
    is_list = array.ndim == 2 and array.shape[1] in (2, 3) and not hasattr(array, "tocoo")
    if format == "edges":
        if not is_list:
            raise InputError(f"an edge list is dense with 2 or 3 columns, not {array.shape}")
        return edges.from_rows(array, name, weighted)
    if is_list and array.shape[0] != array.shape[1]:
        cause = "the matrix is {} x {}, not square".format(*array.shape)
        raise InputError(f"{cause}: give --format edges if it is an edge list")
    return from_matrix(array, name, weighted)
