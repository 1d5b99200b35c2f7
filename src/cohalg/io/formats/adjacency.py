"""Adjacency lists: a vertex and then its neighbours, on one line or on several."""

import itertools
import re
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator

from cohalg.errors import InputError
from cohalg.io.dialect import MARKED, SPACES, cells_of
from cohalg.io.formats.edges import weight_of
from cohalg.io.formats.file import GraphFile, labels_of
from cohalg.io.printed import code
from cohalg.io.source import LineError, chosen
from cohalg.io.text import Row, Text, integer, is_number, shown
from cohalg.limits import require_graph_size
from cohalg.schemes.graphs.graph import Graph

_NETWORKX = re.compile(r"^# GMT \w{3} \w{3} ", re.MULTILINE)
_WITH_COLON = re.compile(r'("[^"]*"|[^\s:,;{"]++)\s*+:(?=\s|$|(?<=\d:)\d+(?:[ ,]+\d+)*;?$)([^:]*)')
_NAUTY_TITLE = re.compile(r"Graph \d+, order \d+\.")
_NAME = r"""(?:'[^'\n]*+'|"[^"\n]*+"|[-\w.]++)"""
_ITEM = re.compile(rf"\s*+({_NAME})\s*+:\s*+\[((?:\s*+{_NAME}\s*+,?)*+)\s*+\]\s*+,?")
_DICTIONARY = re.compile(rf"\s*+(?:\w++\s*+=\s*+)?(?:Graph\()?\{{(?={_ITEM.pattern})")
_MULTILINE = re.compile(r"(?:\([^()]*+\)|[^\s,;|]++) \{(?:'.*)?\}")
_COMMENT_OR_NAME = re.compile(r"(?<![^\s,;|])(?:[#%]|//)\S+")
_HEAD = 20


def recognizes(file: GraphFile) -> bool:
    """Tell whether the lists have colons, or the comment that NetworkX puts above them."""
    if is_multiline(file):
        return False
    if _NETWORKX.search(file.text.content, 0, 2**12):
        return True
    return _has_colons(file.text) or bool(_DICTIONARY.match(file.text.content))


def is_multiline(file: GraphFile) -> bool:
    """Tell whether a line like ``a 2`` is followed by one like ``b {}``, or no vertex has any."""
    head = [content[:1000] for _, content in itertools.islice(file.text.lines(), 1000)]
    below = list(itertools.dropwhile(lambda content: content.endswith(" 0"), head))
    if not below:
        return bool(_NETWORKX.search(file.text.content, 0, 2**12))
    is_counted = below[0].rpartition(" ")[2].isdecimal()
    return is_counted and len(below) > 1 and bool(_MULTILINE.fullmatch(below[1]))


def read(file: GraphFile) -> Graph:
    """Read lists like ``1: 2 5``, ``{1: [2, 5]}`` or ``1 2 5``."""
    text = file.text
    if _DICTIONARY.match(text.content):
        return _graph(file, chosen([_dictionary(text)], file.index, "graphs"))
    if _has_colons(text):
        rows = chosen(_graphs_with_colons(text), file.index, "graphs")
        if not file.suggested:
            _require_no_named_edges(text, rows)
        return _graph(file, rows)
    is_networkx = bool(_NETWORKX.search(text.content, 0, 2**12))
    is_guess = not (is_networkx or file.suggested)
    if is_guess and not _are_unlike_a_table([cells for _, cells in file.table.head]):
        raise InputError("these rows are no adjacency lists")
    rows = _split_lists(text, is_closed=is_networkx or is_guess, allows_loops=is_networkx)
    if is_guess and all(len(cells) == 1 for _, cells in rows):
        raise InputError("these rows are no adjacency lists")
    _require_no_commented_names(text)
    return _graph(file, chosen([rows], file.index, "graphs"))


def read_multiline(file: GraphFile) -> Graph:
    """Read NetworkX's multiline lists: a vertex and its degree, then a line for each neighbour."""
    _require_no_commented_names(file.text)
    rows, lists, weights = _words(file.text), [], []
    for line, cells in rows:
        if len(cells) != 2:
            raise LineError(line, f"expected a vertex and its degree, not {shown(' '.join(cells))}")
        degree = integer(cells[1], line)
        below = list(itertools.islice(rows, min(max(degree, 0), len(file.data))))
        if len(below) != degree or any(not 0 < len(row) < 3 for _, row in below):
            raise LineError(line, f"the {degree} lines below are not one neighbour each")
        lists.append((line, [cells[0], *(row[0] for _, row in below)]))
        weights += [weight_of(row[1], at) if row[1:] and file.weighted else 1 for at, row in below]
    _require_a_row_each(lists, allows_loops=True)
    return _graph(file, lists, weights)


def _require_no_named_edges(text: Text, rows: list[Row]) -> None:
    """Refuse lines like ``7: 2 5`` or ``2-5: 9``, if they could be edges or weights instead."""
    if len(rows) < 3 or _NAUTY_TITLE.search(text.content):
        return
    lists = {cells[0]: cells[1:] for _, cells in rows}
    arcs = [(u, v) for u, neighbours in lists.items() for v in neighbours]
    are_pairs = all(len(cells) == 3 for _, cells in rows)
    are_values = all(is_number(v) and not is_number(u) and v not in lists for u, v in arcs)
    if (are_pairs and not all(u in lists.get(v, ()) for u, v in arcs)) or (arcs and are_values):
        cause = "what stands before the colon could be a vertex or name an edge"
        raise LineError(rows[0][0], f"{cause}: write the two ends of one edge on each line")


def _require_no_commented_names(text: Text) -> None:
    """Refuse a word like ``#1`` under NetworkX's header, which writes such a name as it is."""
    header = _NETWORKX.search(text.content, 0, 2**12)
    if header and (word := _COMMENT_OR_NAME.search(text.content, header.end())):
        cause = f"{shown(word[0])} could start a comment or be a vertex"
        raise LineError(text.line_at(word.start()), f"{cause}: remove it, or rename the vertex")


def _words(text: Text) -> Iterator[Row]:
    return ((line, cells_of(SPACES, content, line)) for line, content in text.lines())


def _split_lists(text: Text, *, is_closed: bool, allows_loops: bool) -> list[Row]:
    """Split at the separator under which each neighbour has a row, and the most have any."""
    fits, faults = [], []
    marked = [dialect for mark, dialect in MARKED.items() if mark in text.content]
    for dialect in [*marked, SPACES]:
        try:
            split = ((line, cells_of(dialect, content, line)) for line, content in text.lines())
            rows = [(line, list(filter(None, cells))) for line, cells in split if any(cells)]
            if is_closed:
                _require_a_row_each(rows, allows_loops=allows_loops)
            fits.append(rows)
        except LineError as error:
            faults.append(error)
    rows = max(fits, key=lambda rows: sum(len(cells) > 1 for _, cells in rows), default=[])
    # A wrong separator leaves each line whole, and so fits as a graph without edges.
    if faults and all(len(cells) == 1 for _, cells in rows):
        raise faults[0]
    return rows


def _has_colons(text: Text) -> bool:
    head = [content[:1000] for _, content in itertools.islice(text.lines(), _HEAD)]
    if _NAUTY_TITLE.fullmatch(head[0]):
        return True
    return all(map(_WITH_COLON.fullmatch, head))


def _graphs_with_colons(text: Text) -> Iterator[list[Row]]:
    """Yield each graph's lists. The next graph has a title, or starts anew after a blank line."""
    rows: list[Row] = []
    is_titled, last = False, 0
    for line, content in text.lines():
        found = _WITH_COLON.fullmatch(content)
        is_title = bool(_NAUTY_TITLE.fullmatch(content))
        is_anew = found and rows and line > last + 1 and found[1] == rows[0][1][0] != rows[-1][1][0]
        if rows and (is_title or is_anew):
            yield rows
            rows = []
        is_titled, last = is_titled or is_title, line
        if found:
            listed = re.sub(r'("[^"]*")|[][,;{}]', lambda mark: mark[1] or " ", found[2])
            rows.append((line, [found[1].strip('"'), *cells_of(SPACES, listed, line)]))
        elif is_titled and rows and re.fullmatch(r"[\d ]+;?", content):  # nauty wraps long lists
            rows[-1][1].extend(content.rstrip(";").split())
        elif not is_title:
            raise LineError(line, f"expected a list like '1: 2 5 6', not {shown(content)}")
    yield rows


def _dictionary(text: Text) -> list[Row]:
    content = code(text)
    place, rows = content.index("{") + 1, []
    line = text.line_at(place)
    while item := _ITEM.match(content, place):
        names = re.findall(_NAME, f"{item[1]} {item[2]}")
        rows.append((line, [name[1:-1] if name[0] in "'\"" else name for name in names]))
        place, line = item.end(), line + item[0].count("\n")
    if not re.fullmatch(r"\s*\}[\s);]*", content[place:]):
        raise LineError(line, "the dictionary of lists is cut short or damaged")
    return rows


def _are_unlike_a_table(rows: list[list[str]]) -> bool:
    """Tell whether the rows differ in length more than damage explains, or list each other."""
    lists = {row[0]: set(filter(None, row[1:])) for row in rows if row}
    degrees = Counter(map(len, lists.values()))
    if len(lists) < len(rows):
        return False
    if len(degrees) > 2 or degrees[0] > 1:
        return True
    is_mutual = all(u != v and u in lists.get(v, ()) for u, row in lists.items() for v in row)
    return is_mutual and max(degrees) > 1


def _require_a_row_each(rows: list[Row], *, allows_loops: bool) -> None:
    vertices = {cells[0] for _, cells in rows}
    if len(vertices) < len(rows):
        raise LineError(rows[0][0], "two rows start with one vertex: do the names hold spaces?")
    for line, cells in rows:
        if stray := next((cell for cell in cells if cell not in vertices), None):
            raise LineError(line, f"the neighbour {shown(stray)} has no row of its own")
        if not allows_loops and len(set(cells)) < len(cells):
            raise LineError(line, "a vertex stands twice in the row")


def _graph(file: GraphFile, rows: list[Row], weights: Iterable[float] | None = None) -> Graph:
    """Number the vertices in the order of their rows, and then those that have none."""
    if not rows:
        raise InputError("the file holds no adjacency lists")
    index = {name: place for place, name in enumerate(dict.fromkeys(row[0] for _, row in rows))}
    is_numbered, ends = all(map(is_number, index)), array("q")
    for line, (vertex, *neighbours) in rows:
        for neighbour in neighbours:
            is_odd = neighbour not in index and not neighbour.isdecimal()
            if is_odd and (is_numbered or is_number(neighbour)):
                raise LineError(line, f"expected a neighbour's number, not {shown(neighbour)}")
            ends.extend((index[vertex], index.setdefault(neighbour, len(index))))
    require_graph_size("the graph", len(index), len(ends) // 4)
    names = list(index)
    return file.graph(labels_of(names, names), ends, None if weights is None else list(weights))
