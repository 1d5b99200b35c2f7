"""Formats that we know and do not read. Naming one keeps it from being taken for a table."""

import re

from cohalg.errors import InputError

_UNPACK = "unpack it, and give the file inside"
_EXPORT = "save the data as CSV or Matrix Market"
_BINARY = [
    (rb"(?s:.{257})ustar[ \x00]", "a tar archive", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "Zstandard data", _UNPACK),
    (rb"\x1f\x9d", "data packed by compress (.Z)", _UNPACK),
    (rb"7z\xbc\xaf", "a 7-Zip archive", _UNPACK),
    (rb"Rar!\x1a", "a RAR archive", _UNPACK),
    (rb"MATLAB 7\.3 MAT", "a MATLAB 7.3 file", "save it with -v7"),
    (rb"\x89HDF", "an HDF5 file", _EXPORT),
    (rb"\xd0\xcf\x11\xe0", "an Excel workbook", _EXPORT),
    (rb"PAR1\x15", "a Parquet file", _EXPORT),
    (rb"(?:RDX\d\n)?X\n\x00\x00\x00", "R's binary data", _EXPORT),
    (rb"\x80[\x02-\x05][\x95c(\]}]", "a Python pickle", _EXPORT),
    (rb"%PDF-\d", "a PDF document", _EXPORT),
    (rb">>(?:planar|multi|edge)_code", "plantri's binary code", "write graph6 instead"),
    (rb"\d+\n(?:c.*\n)*+p \w+ +\d+ +\d+\s*\x00", "binary DIMACS", "convert it to text"),
]
_TEXT = [
    (r'(?:strict\s+)?(?:di)?graph\s*(?:"[^"]*"|\w*)\s*\{(?![\'}])', "Graphviz's DOT"),
    (r'\{\s*"(?:directed|multigraph|graph|nodes|links|edges|data|elements)"\s*:', "JSON"),
    (r"(?:\d+ [^\W\d].*\n)++#\n\d+ \d+", "the Trivial Graph Format"),
    (r"(?:\w+\s*:=\s*|return\s+)?rec\(\s*\w+\s*:=", "a GAP record"),
    (r"% bip \w*(?:weighted|positive|signed)", "KONECT's two-mode format"),
    (r"LEDA\.GRAPH", "LEDA's format"),
    (r"dl[\s,]+n\w?\s*=", "UCINET's DL"),
    (r"NAME\s*:.*\n(?:.*\n){0,5}DIMENSION\s*:", "TSPLIB's format"),
    (r"\(tlp\s", "Tulip's format"),
    (r"<(?:\?xml|!DOCTYPE|html)", "XML or HTML that is neither GraphML nor GEXF"),
]
_SUFFIXES = {".tgf": "the Trivial Graph Format", ".sif": "Cytoscape's SIF"}
_PREAMBLE = re.compile(r"(?:\s++|(?:#|//).*+|/\*(?s:.*?)\*/)*+")


def require_not_foreign(data: bytes) -> None:
    """Refuse an archive, or another binary format that is not read."""
    for signature, name, advice in _BINARY:
        if re.match(signature, data[: 2**16]):
            raise InputError(f"this is {name}, which cohalg does not read: {advice}")


def require_not_foreign_graph(content: str, suffix: str) -> None:
    """Refuse a graph in a text format that is not read."""
    start = _PREAMBLE.sub("", content[: 2**16], count=1)
    names = (name for signature, name in _TEXT if re.match(signature, start, re.IGNORECASE))
    if name := next(names, _SUFFIXES.get(suffix)):
        advice = "save the graph as GraphML or as an edge list"
        raise InputError(f"this is {name}, which cohalg does not read: {advice}")
