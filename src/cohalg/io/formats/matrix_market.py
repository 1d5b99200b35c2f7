"""Matrix Market. Each stored entry is an edge, also a zero."""

import itertools
import re
from array import array
from collections.abc import Iterable

import numpy as np

from cohalg._arrays import Floats
from cohalg.io.formats.entries import graph_of, miscount, read_entries, require_count, require_size
from cohalg.io.formats.file import GraphFile
from cohalg.io.source import LineError, at_line, require_entries
from cohalg.io.text import Row, Text, integer, number, numbers, shown
from cohalg.schemes.graphs.graph import Graph

_BANNER = re.compile(r'^[ \t"]*%+ ?MatrixMarket([^#%\n]*)', re.IGNORECASE | re.MULTILINE)
_VALUES = {"pattern": 0, "integer": 1, "real": 1, "double": 1, "complex": 2}
_SYMMETRIES = ("general", "symmetric", "skew-symmetric", "hermitian")


def recognizes(file: GraphFile) -> bool:
    """Tell whether the file has the banner."""
    return bool(_BANNER.search(file.text.content, 0, 2**16))


def read(file: GraphFile) -> Graph:
    """Read the graph of the entries. The banner may be missing, or all of the values."""
    text = file.text
    start, layout, field, symmetry = _kind(file)
    if file.weighted and (field == "complex" or symmetry == "skew-symmetric"):
        raise LineError(start, f"the entries of a {field} {symmetry} matrix cannot be weights")
    rows = itertools.dropwhile(lambda row: row[0] < start, text.rows())
    line, cells = next(rows, (text.last_line, []))
    if len(cells) != (3 if layout == "coordinate" else 2):
        wanted = "rows, columns and entries" if layout == "coordinate" else "rows and columns"
        raise LineError(line, f"expected the numbers of {wanted}")
    n, columns, *count = (integer(cell, line) for cell in cells)
    require_size(line, n, sum(count))
    if n != columns:
        raise LineError(line, f"the matrix is {n} x {columns}, and a graph's must be square")
    vertices = range(1, n + 1)
    if layout == "array":
        return graph_of(file, vertices, _array(text, rows, line, n, _VALUES[field], symmetry))
    first = list(itertools.islice(rows, 1))
    width = 2 + _VALUES.get(field, 1)
    if first and len(first[0][1]) == 2 < width:
        width = 2
        file.notes += ["the entries have no values"] if field else []
    elif first and len(first[0][1]) == 3 and field == "pattern":
        width = 3
        file.notes.append("the entries have values, though the banner says pattern")
    entries = read_entries(text, itertools.chain(first, rows), vertices, {width})
    require_count(text, entries, count[0])
    return graph_of(file, vertices, entries)


def _kind(file: GraphFile) -> tuple[int, str, str, str]:
    """Return the banner's line, layout, field and symmetry. Without one, the field is empty."""
    banner = _BANNER.search(file.text.content)
    if not banner:
        line, cells = next(file.text.rows(), (1, []))
        if len(cells) != 3 or not all(map(str.isdecimal, cells)):
            cause = "with %%MatrixMarket, or with its numbers of rows, columns and entries"
            raise LineError(line, f"a Matrix Market file starts {cause}")
        file.notes.append("there is no banner")
        return line, "coordinate", "", "general"
    line = file.text.line_at(banner.start())
    match re.findall(r"[\w-]+", banner[1].lower()):
        case ["matrix", "coordinate" | "array" as layout, field, symmetry] if (
            field in _VALUES and symmetry in _SYMMETRIES and (layout, field) != ("array", "pattern")
        ):
            return line, layout, field, symmetry
    example = "'matrix coordinate real general'"
    raise LineError(line, f"expected a type like {example}, not {shown(banner[1])}")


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
        raise miscount(text, len(stream) // parts, count)
    values = np.asarray(stream).reshape(count, parts)
    places = np.flatnonzero(values.any(axis=1))
    stops = np.cumsum(heights)
    columns = np.searchsorted(stops, places, side="right")
    return np.column_stack([places - stops[columns] + n + 1, columns + 1, values[places, 0]])
