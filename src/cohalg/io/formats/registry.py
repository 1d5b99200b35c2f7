"""The table of graph formats. A new format needs a module and one row here."""

from collections.abc import Callable
from typing import NamedTuple

from cohalg.io import arrays, matlab
from cohalg.io.formats import (
    adjacency,
    counted,
    dimacs,
    edges,
    graph6,
    harwell_boeing,
    markup,
    matrices,
    matrix_market,
    metis,
    pajek,
)
from cohalg.io.formats.file import GraphFile
from cohalg.schemes.graphs.graph import Graph


class Format(NamedTuple):
    """A format of graph files.

    Attributes
    ----------
    names
        What ``--format`` calls it.
    suffixes
        Its extensions, with spaces between them.
    recognizes
        Tells whether a file carries a mark of this format that no other format has.
    unmarked
        Set if a file of this format may carry no mark, and completes "if it is ...". Every such
        format is tried on such a file.
    checks_itself
        Whether counts or symmetry keep other files from fitting the format by chance.
    holds_several
        Whether the reader uses the index.
    is_binary
        Whether the file has no text.
    """

    names: tuple[str, ...]
    suffixes: str
    read: Callable[[GraphFile], Graph]
    recognizes: Callable[[GraphFile], bool] = lambda file: False
    unmarked: str = ""
    checks_itself: bool = False
    holds_several: bool = False
    is_binary: bool = False


NUMPY = Format(
    ("npy", "npz"),
    ".npy .npz",
    matrices.read_numpy,
    lambda file: arrays.resembles(file.data),
    is_binary=True,
    holds_several=True,
)
MATRIX = Format(("matrix",), "", matrices.read_table, unmarked="an adjacency matrix")
EDGES = Format(("edges",), ".edges .edgelist", edges.read, unmarked="an edge list")

#: The first to recognize a file reads it. Binary formats come first, since they have no text.
FORMATS = [
    NUMPY,
    Format(
        ("mat",),
        "",
        matrices.read_matlab,
        lambda file: matlab.resembles(file.data),
        is_binary=True,
        holds_several=True,
    ),
    Format(("graphml",), ".graphml", markup.read_graphml, markup.is_graphml, holds_several=True),
    Format(("gexf",), ".gexf", markup.read_gexf, markup.is_gexf),
    Format(("mtx",), ".mtx", matrix_market.read, matrix_market.recognizes),
    Format(
        ("hb", "rb"), ".hb .rb .rua .rsa .psa .pua", harwell_boeing.read, harwell_boeing.recognizes
    ),
    Format(("gml",), ".gml", markup.read_gml, markup.is_gml),
    Format(("pajek",), "", pajek.read, pajek.recognizes),
    Format(
        ("graph6", "sparse6", "digraph6"),
        ".g6 .s6 .d6",
        graph6.read,
        graph6.recognizes,
        holds_several=True,
    ),
    Format(("dimacs",), ".col .clq .dimacs", dimacs.read, dimacs.recognizes),
    Format(("multiline",), "", adjacency.read_multiline, adjacency.is_multiline),
    Format(
        ("metis",),
        ".graph .metis .mgraph .chaco",
        metis.read,
        unmarked="METIS's format",
        checks_itself=True,
    ),
    Format(
        ("counted",),
        ".rnd",
        counted.read,
        counted.recognizes,
        unmarked="edges under a line that counts the vertices and edges",
        checks_itself=True,
    ),
    Format(
        ("adjlist",),
        ".adjlist",
        adjacency.read,
        adjacency.recognizes,
        unmarked="a vertex and its neighbours on each line",
        checks_itself=True,
        holds_several=True,
    ),
    MATRIX,
    EDGES,
    Format(
        ("neighbours",),
        "",
        metis.read_neighbours,
        unmarked="the neighbours of each vertex in turn",
        checks_itself=True,
    ),
]
BY_NAME = {name: format for format in FORMATS for name in format.names}
BY_SUFFIX = {suffix: format for format in FORMATS for suffix in format.suffixes.split()}
