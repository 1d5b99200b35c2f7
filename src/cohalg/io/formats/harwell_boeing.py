"""Harwell-Boeing and Rutherford-Boeing: sparse columns in Fortran's fixed-width fields.

Each stored entry is an edge, also a zero. An element of an elemental matrix is a clique.
"""

import itertools
import re
from collections.abc import Iterator

import numpy as np

from cohalg._arrays import Floats, Ints
from cohalg.io.formats.entries import require_size
from cohalg.io.formats.file import GraphFile
from cohalg.io.source import LineError
from cohalg.io.text import integer, number, shown
from cohalg.schemes.graphs.graph import Graph

_HEADER = re.compile(
    r"""^[ \t]*+(?P<cards>\d++(?:[ \t]++\d++){3,4})[ \t]*+\n\s*+
    (?P<type>[RCPIQ][SUHZR][AE])(?P<sizes>(?:[ \t]++\d++){3,4})[ \t]*+\n\s*+
    (?P<formats>\(.*)\n?""",
    re.IGNORECASE | re.MULTILINE | re.VERBOSE,
)
_FIELD = re.compile(r"\((?:[-+]?\d+P,?)?(\d{0,4})\(?[IEDFG]S?([1-9]\d{0,2})[^)]*\)", re.IGNORECASE)
_BARE_EXPONENT = re.compile(r"(?<=[\d.])(?=[-+]\d)")  # Fortran writes 1.0-100 for 1.0E-100


def recognizes(file: GraphFile) -> bool:
    """Tell whether the file has the lines of counts, of type and size, and of formats."""
    return bool(_HEADER.search(file.text.content, 0, 2**12))


def read(file: GraphFile) -> Graph:
    """Read the graph of the stored entries."""
    text = file.text
    header = _HEADER.search(text.content, 0, 2**12)
    if not header:
        raise LineError(1, "expected Harwell-Boeing's header: title, counts, type and formats")
    line, kind = text.line_at(header.start("type")), header["type"].upper()
    n, columns, count, *_ = (integer(cell, line) for cell in header["sizes"].split())
    require_size(line, n, max(count, columns))
    is_elemental = kind[2] == "E"
    if (n != columns and not is_elemental) or (is_elemental and kind[1] == "R"):
        raise LineError(line, f"the matrix is rectangular, {n} x {columns}: a graph's is square")
    last = text.line_at(header.start("formats"))
    widths = [int(width) for _, width in _FIELD.findall(header["formats"].replace(" ", ""))]
    has_values = file.weighted and kind[0] not in "PQ"
    if len(widths) < 2 + has_values:
        raise LineError(last, f"expected formats like (16I5), not {shown(header['formats'])}")
    if has_values and (kind[0] == "C" or kind[1] == "Z" or is_elemental):
        raise LineError(line, f"the entries of a matrix of type {kind} cannot be weights")
    lines = (pair for pair in itertools.islice(text.every_line(), last, None) if pair[1].strip())
    if any(cards.strip("0") for cards in header["cards"].split()[4:]):
        next(lines, None)
        file.notes.append("skipped the right-hand sides")
    starts = _section(lines, columns + 1, widths[0], "column pointers", text.last_line) - 1
    if starts[0] != 0 or starts[-1] != count or (np.diff(starts) < 0).any() or (starts % 1).any():
        raise LineError(last + 1, f"the column pointers do not rise from 1 to {count + 1}")
    rows = _section(lines, count, widths[1], "row indices", text.last_line) - 1
    if ((rows < 0) | (rows >= n) | (rows % 1 != 0)).any():
        raise LineError(line, f"the rows are 1..{n}, but an index is none of these")
    heights = np.diff(starts).astype(np.int64)
    if is_elemental:
        require_size(line, n, int((heights * (heights - 1) // 2).sum()))
        file.notes.append(f"assembled {columns:,} elements")
        return file.graph(range(1, n + 1), _cliques(rows.astype(np.int64), heights))
    values = _section(lines, count, widths[2], "values", text.last_line) if has_values else None
    pairs = np.column_stack([rows, np.repeat(np.arange(n), heights)])
    return file.graph(range(1, n + 1), pairs, values)


def _section(
    lines: Iterator[tuple[int, str]], count: int, width: int, what: str, end: int
) -> Floats:
    """Read ``count`` numbers. Full fields touch, and some writers ignore the declared width."""
    values: list[float] = []
    while len(values) < count:
        line, content = next(lines, (end, ""))
        if not content:
            raise LineError(line, f"the file ends after {len(values):,} of {count:,} {what}")
        cells = content.split()
        if any(len(cell) > width for cell in cells):
            content = content.rstrip()
            fields = [content[start : start + width] for start in range(0, len(content), width)]
            if all(len(field.split()) == 1 for field in fields) and len(content) % width == 0:
                cells = fields
        values += (
            float(cell)
            if cell.isdecimal() and len(cell) < 20
            else number(_BARE_EXPONENT.sub("e", cell.strip()), line)
            for cell in cells
        )
        if len(values) > count:
            raise LineError(line, f"there are more than the {count:,} {what} of the header")
    return np.array(values)


def _cliques(members: Ints, sizes: Ints) -> Ints:
    elements = np.split(members, np.cumsum(sizes)[:-1])
    return np.concatenate(
        [element[np.column_stack(np.triu_indices(len(element), 1))] for element in elements]
    )
