"""Pajek's ``.net``.

NetworkX's reader merges vertices that share a label and takes ``*Edgeslist`` for ``*Edges``, so
this one goes by the vertices' numbers.
"""

import itertools
import re
from array import array

from cohalg.io.formats.entries import require_size
from cohalg.io.formats.file import GraphFile, labels_of
from cohalg.io.source import LineError
from cohalg.io.text import integer, is_number, number, numbers, shown
from cohalg.schemes.graphs.graph import Graph

_WORD = re.compile(r'"((?:[^"\\]|\\.)*+)"|(\S+)')
_VERTICES = re.compile(r"\*vertices\s+(\d+)(\s+\d+)?", re.IGNORECASE)
_PAIRS, _LISTS = ("*edges", "*arcs"), ("*edgeslist", "*arcslist")


def recognizes(file: GraphFile) -> bool:
    """Tell whether a line like ``*Vertices 10`` stands at the top."""
    return any(_VERTICES.match(content) for _, content in itertools.islice(file.text.lines(), 3))


def read(file: GraphFile) -> Graph:
    """Read the vertices, and every section of edges or arcs."""
    lines = itertools.dropwhile(lambda pair: not _VERTICES.match(pair[1]), file.text.lines())
    line, content = next(lines, (1, ""))
    if not (header := _VERTICES.match(content)):
        raise LineError(line, "expected Pajek's line '*Vertices N'")
    n = integer(header[1], line)
    require_size(line, n, 0)

    def vertex(cell: str) -> int:
        if not 0 < (found := integer(cell, line)) <= n:
            raise LineError(line, f"the vertices are 1..{n}, so there is no vertex {found}")
        return found - 1

    names = [str(i) for i in range(1, n + 1)]
    section, matrix_rows = "*vertices", 0
    ends, weights = array("q"), array("d")
    for line, content in lines:
        cells = [quoted or plain for quoted, plain in _WORD.findall(content)]
        if content.startswith("*"):
            section = cells[0].lower()
            if section not in (*_PAIRS, *_LISTS, "*matrix") or (section == "*matrix" and header[2]):
                raise LineError(line, f"cohalg does not read the section {shown(cells[0])} here")
        elif section == "*vertices":
            names[vertex(cells[0])] = cells[1] if len(cells) > 1 else cells[0]
        elif section == "*matrix":
            if len(cells) != n:
                raise LineError(line, f"the row has {len(cells)} cells, not {n}")
            row = numbers(cells, line)
            for column in row.nonzero()[0].tolist():
                ends.extend((matrix_rows % n, column))
                weights.append(row[column])
            matrix_rows += 1
        elif section in _LISTS:
            for cell in cells[1:]:
                ends.extend((vertex(cells[0]), vertex(cell)))
                weights.append(1)
        elif len(cells) < 2:
            raise LineError(line, f"expected an edge's two vertices, not {shown(content)}")
        else:
            ends.extend((vertex(cells[0]), vertex(cells[1])))
            weights.append(number(cells[2], line) if cells[2:] and is_number(cells[2]) else 1)
    if matrix_rows % n or section == "*vertices":
        raise LineError(line, "the file ends before its edges do")
    return file.graph(labels_of(names, range(1, n + 1)), ends, weights)
