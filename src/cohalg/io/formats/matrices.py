"""Adjacency matrices: as text, and in NumPy's and MATLAB's files."""

import numpy as np

from cohalg.errors import InputError
from cohalg.io import arrays, matlab
from cohalg.io.formats import edges
from cohalg.io.formats.columns import end_columns
from cohalg.io.formats.file import GraphFile, labels_of
from cohalg.io.source import LineError
from cohalg.io.square import Square, square
from cohalg.io.table import Table
from cohalg.io.text import counts_up, is_number
from cohalg.schemes.graphs.convert import from_matrix
from cohalg.schemes.graphs.graph import Graph


def is_labelled(file: GraphFile) -> bool:
    """Tell whether a table is as narrow as an edge list, but has names that make it a matrix."""
    if file.table.width > 4 or len(file.table.head) > 10:
        return False
    try:
        found = square(file.table)
    except InputError:
        return False
    if found.has_matching_names and not counts_up(found.row_names):
        return True
    has_header = not all(map(is_number, found.column_names))
    has_both = bool(found.row_names and found.column_names)
    return (has_header or has_both) and found.is_undirected


def read_table(file: GraphFile) -> Graph:
    """Read a square table. Its nonzero entries are the edges."""
    table = file.table
    if not file.certain and table.brackets and table.brackets.are_tuples and table.width < 4:
        raise LineError(table.head[0][0], "these are the tuples of an edge list")
    found = square(table)
    n = len(found.values)
    if not file.certain and _is_headed_as_edges(table, found):
        raise LineError(found.lines[0], "the header is that of an edge list")
    file.notes += found.notes
    labels = labels_of(found.row_names or found.column_names, range(n))
    return from_matrix(found.values, file.name, file.weighted, labels)


def _is_headed_as_edges(table: Table, found: Square) -> bool:
    """Tell whether a header like ``from,to`` stands above columns that could be such ends."""
    if found.has_matching_names or found.is_undirected:
        return False
    above = [cells for line, cells in table.head if line < found.lines[0]]
    if above and table.width < 5 and not np.isin(found.values, (0, 1)).all():
        return bool(end_columns(above[-1]))
    ends = end_columns(found.column_names)
    return ends is not None and bool(np.diff(found.values[:, ends]).all())


def read_numpy(file: GraphFile) -> Graph:
    """Read one of the arrays in a ``.npy`` or ``.npz`` file."""
    if not arrays.resembles(file.data):
        raise LineError(1, f"this is text or other data, not a .{file.format} file")
    array = arrays.load(file.data, file.index)
    is_list = array.ndim == 2 and array.shape[1] in (2, 3) and not hasattr(array, "tocoo")
    if file.format == "edges":
        if not is_list:
            raise InputError(f"an edge list is dense with 2 or 3 columns, not {array.shape}")
        return edges.from_array(file, array)
    if is_list and array.shape[0] != array.shape[1]:
        cause = "the matrix is {} x {}, not square".format(*array.shape)
        raise InputError(f"{cause}: give --format edges if it is an edge list")
    file.format = "npz" if file.data.startswith(b"PK") else "npy"
    return from_matrix(array, file.name, file.weighted)


def read_matlab(file: GraphFile) -> Graph:
    """Read one of the square matrices in a ``.mat`` file. Its rows count from 1."""
    name, matrix = matlab.load(file.data, file.index)
    file.notes.append(f"read the variable {name!r}")
    return from_matrix(matrix, file.name, file.weighted, range(1, matrix.shape[0] + 1))
