"""GraphML, GEXF and GML, through NetworkX. XML entities are never expanded."""

import io
import re
from collections import Counter
from typing import Any
from xml.parsers import expat

from cohalg.errors import InputError
from cohalg.io.formats.file import GraphFile, labels_of
from cohalg.io.source import LineError, chosen, damage_reported, require_bytes
from cohalg.io.text import number
from cohalg.limits import require_graph_size
from cohalg.schemes.graphs.graph import Graph

_MAX_BYTES = 64 * 2**20  # NetworkX needs some 20 times a file's size
_GML = re.compile(r"^[ \t]*+graph\s*+\[(?=\s*+(?:#.*+\s*+)*+(?:\]|\w++[\[\s]))", re.M | re.I)


def is_graphml(file: GraphFile) -> bool:
    """Tell whether the file is XML with a ``graphml`` element."""
    return _has_root(file, "graphml")


def is_gexf(file: GraphFile) -> bool:
    """Tell whether the file is XML with a ``gexf`` element."""
    return _has_root(file, "gexf")


def is_gml(file: GraphFile) -> bool:
    """Tell whether a line near the top opens a graph."""
    return bool(_GML.search(file.text.content, 0, 2**16))


def read_graphml(file: GraphFile) -> Graph:
    """Read one of the file's graphs."""
    from networkx.readwrite.graphml import GraphMLReader

    document, nodes = _checked_xml(file)
    if b"graphml.graphdrawing.org/xmlns" not in document:
        document = document.replace(
            b"<graphml", b'<graphml xmlns="http://graphml.graphdrawing.org/xmlns"', 1
        )
    with damage_reported("GraphML"):
        graphs = list(GraphMLReader(force_multigraph=True)(string=document))
        _require_all_nodes(sum(map(len, graphs)), nodes)
        graph = chosen(graphs, file.index, "graphs")
        default = graph.graph.get("edge_default", {}).get("weight", 1)
        return _converted(file, graph, list(graph), default)


def read_gexf(file: GraphFile) -> Graph:
    """Read the graph."""
    from networkx import read_gexf

    document, nodes = _checked_xml(file)
    with damage_reported("GEXF"):
        graph = read_gexf(io.BytesIO(document))
        _require_all_nodes(len(graph), nodes)
        return _converted(file, graph, list(graph))


def read_gml(file: GraphFile) -> Graph:
    """Read the graph. Its vertices are told apart by id, and named by label where they can be."""
    from networkx import parse_gml

    require_bytes(len(file.data), _MAX_BYTES)
    # NetworkX refuses a repeated edge unless the graph is a multigraph.
    content = _GML.sub("graph [ multigraph 1 ", file.text.content, count=1)
    with damage_reported("GML"):
        graph = parse_gml(content, label=None)
        names = [label for _, label in graph.nodes(data="label")]
        is_named = all(isinstance(name, str | int) for name in names)
        for *_, attributes in graph.edges(data=True):
            attributes.setdefault("weight", attributes.get("value", 1))
        return _converted(file, graph, names if is_named else list(graph))


def _has_root(file: GraphFile, name: str) -> bool:
    start = file.text.content[: 2**16].lstrip()
    return start.startswith("<") and bool(re.search(rf"<{name}[\s>]", start))


def _checked_xml(file: GraphFile) -> tuple[bytes, int]:
    """Return the document in UTF-8 and its number of nodes, if it is small and has no entities."""
    require_bytes(len(file.data), _MAX_BYTES)
    document = re.sub(r"\A\s*<\?xml[^>]*\?>", "", file.text.content).encode()
    parser, tags = expat.ParserCreate(), Counter[str]()

    def refuse(*_: object) -> None:
        raise LineError(parser.CurrentLineNumber, "XML entities are never expanded: remove them")

    parser.EntityDeclHandler = refuse
    parser.StartElementHandler = lambda tag, _: tags.update([tag.rpartition(":")[2]])
    try:
        parser.Parse(document, True)
    except expat.ExpatError as error:
        cause = f"the XML is cut short or damaged ({expat.ErrorString(error.code)})"
        raise LineError(error.lineno, cause) from None
    require_graph_size("the graph", tags["node"], tags["edge"])
    return document, tags["node"]


def _require_all_nodes(found: int, declared: int) -> None:
    if found != declared:
        raise InputError(
            f"the file declares {declared:,} nodes, but its graph has {found:,}: "
            "nodes are nested or repeated, or an edge has an end that is not declared"
        )


def _converted(file: GraphFile, graph: Any, names: list[Any], default: object = 1) -> Graph:
    """Return a NetworkX graph as ours, with the vertices in the file's order."""
    require_graph_size("the graph", len(graph))
    places = {node: place for place, node in enumerate(graph)}
    edges = list(graph.edges(data="weight", default=default))
    pairs = [(places[u], places[v]) for u, v, _ in edges]
    try:
        weights = [number(str(weight), 0) for *_, weight in edges] if file.weighted else None
    except LineError:
        raise InputError("an edge's weight is no finite number") from None
    return file.graph(labels_of(names, list(graph)), pairs, weights)
