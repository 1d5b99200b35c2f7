"""graph6, sparse6 and digraph6, as defined in nauty's ``formats.txt``: one graph a line."""

import itertools
import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from cohalg._arrays import Ints
from cohalg.errors import InputError
from cohalg.io.formats.file import GraphFile
from cohalg.io.source import at_line, chosen
from cohalg.io.text import Text, shown
from cohalg.limits import require_graph_size
from cohalg.schemes.graphs.graph import Graph

_HEADER = re.compile(r">>(?i:graph6|sparse6|digraph6)<<")
_LINE = re.compile(rf"(?:{_HEADER.pattern}\s*)?([:&]?)(~~[?-~]{{6}}|~[?-~]{{3}}|[?-}}])([?-~]*)")
_KINDS = {"": "graph6", ":": "sparse6", "&": "digraph6"}


def recognizes(file: GraphFile) -> bool:
    """Tell whether the text starts, after any title, with a graph in one of the formats."""
    text = file.text
    for _, content in itertools.islice(text.lines(), 3):
        try:
            _split(content)
        except InputError:
            if not _HEADER.match(content):
                continue
        return not any(
            re.search(r"[\s,]|.;", rest) for _, rest in itertools.islice(_lines(text), 5)
        )
    return False


def read(file: GraphFile) -> Graph:
    """Read one of the file's graphs."""
    line, (kind, n, body) = chosen(_graphs(file.text), file.index, "graphs")
    file.format = kind
    with at_line(line):
        sixes = np.frombuffer(body.encode(), np.uint8) - 63
        bits = np.unpackbits(
            sixes.astype(np.uint8)[:, None] << np.uint8(2), axis=1, count=6
        ).ravel()
        decode = {"graph6": _dense_edges, "sparse6": _sparse_edges, "digraph6": _arcs}[kind]
        return file.graph(range(n), decode(bits, n))


def _lines(text: Text) -> Iterator[tuple[int, str]]:
    """Yield the lines after a title of several words, without their comments."""
    lines = ((line, content.partition("#")[0].rstrip()) for line, content in text.lines())
    for count, (line, content) in enumerate(lines):
        is_title = count == 0 and " " in content and not _HEADER.match(content)
        if not is_title and not _HEADER.fullmatch(content):
            yield line, content


def _graphs(text: Text) -> Iterator[tuple[int, tuple[str, int, str]]]:
    for line, content in _lines(text):
        with at_line(line):
            parts = _split(content)
        yield line, parts


def _split(content: str) -> tuple[str, int, str]:
    """Return a line's format, its number of vertices, and the rest."""
    match = _LINE.fullmatch(content)
    if not match:
        raise InputError(f"{shown(content)} is not graph6, sparse6 or digraph6")
    mark, size, body = match.groups()
    n = 0
    for character in size[len(size) // 4 :]:  # the sizes of 4 and 8 characters have 1 and 2 tildes
        n = 64 * n + ord(character) - 63
    require_graph_size("the graph", n)
    kind = _KINDS[mark]
    bits = n * n if kind == "digraph6" else n * (n - 1) // 2
    length = -(-bits // 6)
    if kind != "sparse6" and len(body) != length:
        raise InputError(
            f"{kind} for {n:,} vertices has {length:,} characters after the size, not {len(body):,}"
        )
    return kind, n, body


def _arcs(bits: NDArray[np.uint8], n: int) -> Ints:
    require_graph_size("the graph", n, int(np.count_nonzero(bits)) // 2)
    return np.argwhere(bits[: n * n].reshape(n, n))


def _dense_edges(bits: NDArray[np.uint8], n: int) -> Ints:
    bits = bits[: n * (n - 1) // 2]
    require_graph_size("the graph", n, int(np.count_nonzero(bits)))
    places = np.flatnonzero(bits)
    starts = np.arange(n) * np.arange(-1, n - 1) // 2
    columns = np.searchsorted(starts, places, side="right") - 1
    return np.column_stack([places - starts[columns], columns])


def _sparse_edges(bits: NDArray[np.uint8], n: int) -> Ints:
    """Each record (b, x) adds b to the current vertex v, then moves v up to x or joins the two."""
    width = 1 + max(n - 1, 1).bit_length()
    require_graph_size("the graph", n, len(bits) // width - n)
    records = bits[: len(bits) // width * width].reshape(-1, width)
    x = np.zeros(len(records), np.int64)
    for column in records.T[1:]:
        x = 2 * x + column
    steps = np.cumsum(records[:, 0], dtype=np.int64)
    jumps = np.maximum.accumulate(np.concatenate([[0], x - steps]))
    v = steps + jumps[:-1]
    inside = np.maximum(v, x) < n
    if len(bits) - width * np.count_nonzero(inside) >= 6:  # more than the padding is left over
        raise InputError(f"the sparse6 data are cut short, or name a vertex past {n - 1}")
    return np.column_stack([x, v])[inside & (x <= v)]
