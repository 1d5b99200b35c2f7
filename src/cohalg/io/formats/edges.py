"""Edge lists. Vertices have any names, and are numbered by first appearance."""

import re
from array import array
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cohalg._arrays import Ints, as_ints, first_places
from cohalg.io.dialect import DIGITS
from cohalg.io.formats import doubts
from cohalg.io.formats.columns import NAME_THE_COLUMNS, Columns, columns
from cohalg.io.formats.file import GraphFile, whole_numbers
from cohalg.io.formats.names import OR_COMMENT
from cohalg.io.report import skipped
from cohalg.io.source import Doubt, LineError, at_line
from cohalg.io.text import is_number, number, shown
from cohalg.limits import MAX_EDGES, MAX_VERTICES, require_graph_size
from cohalg.schemes.graphs.graph import Graph

_WEIGHT = re.compile(r"['\"]weight['\"]: *(?:np\.\w+\()?([^,})]*)")


class _Edges(NamedTuple):
    names: Sequence[Any]  # by first appearance
    pairs: Ints
    weights: ArrayLike | None
    blanks: Sequence[int] = ()  # the lines that leave the column of the weights empty


def read(file: GraphFile) -> Graph:
    """Read the edges. Unless the format is certain, refuse what has a second reading."""
    if file.table.separator == DIGITS.name:
        line, cells = file.table.head[-1]
        raise LineError(line, f"expected an edge's two vertices, not {shown(''.join(cells))}")
    layout = columns(file)
    _require_edge_columns(file, layout)
    names, pairs, weights, blanks = _at_once(file, layout) or _by_line(file, layout)
    if layout.header and doubts.could_be_an_edge(layout, names):
        line, titles = layout.header
        if any(cells == titles for _, cells in file.table.below(layout.top)):
            raise Doubt(line, "this header is repeated further down: remove the repeats")
        if not file.certain:
            raise Doubt(line, f"{shown(' '.join(titles))} could be a header: {OR_COMMENT}")
        layout = columns(file, has_header=False)
        names, pairs, weights, blanks = _by_line(file, layout)
    labels = whole_numbers(names)
    doubts.require_nothing_lost(file, layout, labels, len(pairs))
    if not file.certain:
        doubts.require_one_reading(file, layout, labels, pairs)
    if labels is not names and len(set(labels)) < len(labels):  # such as 1 and 1.0
        labels, merged = _by_first_appearance(np.array(labels))
        pairs = merged[pairs]
    file.notes += _notes(file, layout)
    if blanks and file.weighted:
        others = f" and {len(blanks) - 1:,} more" * (len(blanks) > 1)
        file.notes.append(f"took 1 for the missing weight on line {blanks[0]}{others}")
    return file.graph(labels, pairs, weights)


def from_array(file: GraphFile, rows: Any) -> Graph:
    """Read an array whose rows are two whole numbers and perhaps a weight."""
    names, pairs = _by_first_appearance(as_ints(rows[:, :2], "the first two columns"))
    return file.graph(names, pairs, rows[:, 2] if rows.shape[1] > 2 else None)


def weight_of(cell: str, line: int, advice: str = "") -> float:
    """Read a number, NetworkX's dictionary of attributes, or Sage's None."""
    if cell.startswith("{"):
        found = _WEIGHT.search(cell)
        return number(found[1], line) if found else 1.0
    if cell in ("", "None"):
        return 1.0
    try:
        return number(cell, line)
    except LineError:
        raise LineError(
            line, f"expected a finite number as the weight, not {shown(cell)}{advice}"
        ) from None


def _require_edge_columns(file: GraphFile, layout: Columns) -> None:
    if layout.width <= 3 or layout.is_settled or file.certain:
        return
    line = file.table.head[layout.top][0]
    rows = [cells for _, cells in file.table.head[layout.top :]]
    for at, cells in file.table.head[layout.top :]:
        if len(cells) != layout.width:
            raise LineError(
                at, f"the row has {len(cells)} cells, but line {line} has {layout.width}"
            )
    ends = {cell for cells in rows for cell in cells[:2]}
    is_plain = all(map(str.isdecimal, ends)) and len(ends) > 2 and not layout.header
    # Two or three long rows hold an edge in each column, and arrows may join several in a row.
    is_plain &= (len(rows) > 3 or layout.width == 4) and file.table.separator != "arrows"
    advice = "give --format edges if the first two are the edges" if is_plain else NAME_THE_COLUMNS
    raise LineError(line, f"the table has {layout.width} columns and is not square: {advice}")


def _at_once(file: GraphFile, layout: Columns) -> _Edges | None:
    """Read a clean table whose vertices are whole numbers."""
    table = file.table.block(layout.top)
    if table is None or not 2 <= table.shape[1] == layout.width:
        return None
    ends = table[:, layout.ends]
    if (ends != np.rint(ends)).any() or np.abs(ends).max() >= 1e15:
        return None
    weights = table[:, layout.weight].copy() if layout.has_weights else None
    del table
    return _Edges(*_by_first_appearance(ends.astype(np.int64)), weights)


def _by_line(file: GraphFile, layout: Columns) -> _Edges:
    index: dict[str, int] = {}
    ends, weights, blanks = array("q"), array("d"), array("q")
    advice = "" if layout.header else f": if it is no weight, {NAME_THE_COLUMNS}"
    first, second = layout.ends
    # Without a header, only a third cell that is a weight shows that the first two are the edge.
    needs_weights = file.weighted or not (layout.header or file.certain)
    for line, cells in file.table.below(layout.top):
        if len(cells) != layout.width or len(cells) < 2:
            _require_width(file, layout, line, cells)
        u, v = cells[first], cells[second]
        if not u or not v or (not cells[0] and first == 1):
            raise LineError(line, "a vertex's name is missing")
        ends.append(index.setdefault(u, len(index)))
        ends.append(index.setdefault(v, len(index)))
        if needs_weights:
            has_weight = layout.weight is not None and layout.weight < len(cells)
            cell = cells[layout.weight or 0] if has_weight else ""
            weights.append(weight_of(cell, line, advice) if cell else 1)
            if layout.has_weights and not cell:
                blanks.append(line)
        if len(index) > MAX_VERTICES or len(ends) > 2 * MAX_EDGES:
            with at_line(line):
                require_graph_size("the graph", len(index), len(ends) // 2)
    return _Edges(list(index), np.asarray(ends).reshape(-1, 2), weights, blanks)


def _require_width(file: GraphFile, layout: Columns, line: int, cells: list[str]) -> None:
    """Refuse a row of another width than the first, unless its edge is beyond doubt."""
    if len(cells) <= max(layout.ends):
        raise LineError(line, f"expected an edge's two vertices, not {shown(' '.join(cells))}")
    is_numbered = all(is_number(cells[end]) for end in layout.ends)
    is_short = len(cells) < layout.width and layout.ends == (0, 1)
    if not file.certain and not (layout.header and (is_numbered or is_short)):
        cause = f"the row has {len(cells)} cells, but the table has {layout.width}"
        raise LineError(line, f"{cause}, with {file.table.separator} between them")


def _by_first_appearance(ends: Ints) -> tuple[list[int], Ints]:
    """Return the distinct values in order of appearance, and each entry's place among them."""
    names, places = np.unique(ends, return_inverse=True)
    require_graph_size("the graph", len(names), ends.size // 2)
    order = np.argsort(first_places(places)) if ends.size else places.ravel()
    return names[order].tolist(), np.argsort(order)[places]


def _notes(file: GraphFile, layout: Columns) -> list[str]:
    notes = [skipped(row, "the title") for row in layout.titles]
    if layout.counts:
        notes.append(skipped(layout.counts, "the counts"))
    if layout.header:
        notes.append(skipped(layout.header, "the header"))
    elif doubts.starts_like_pandas(file, layout):
        line = file.table.head[layout.top][0]
        notes.append(f"line {line} is taken as an edge: put # before it if it is pandas's header")
    used = {*layout.ends, layout.weight if file.weighted else None}
    unused = [str(column + 1) for column in range(layout.width) if column not in used]
    edge = "the edges are in columns {} and {}".format(*(end + 1 for end in layout.ends))
    if unused:
        listed = ", ".join(unused) if len(unused) < 9 else f"{unused[0]} to {unused[-1]}"
        notes.append(f"skipped column{'s' * (len(unused) > 1)} {listed}: {edge}")
    if file.weighted and layout.weight is not None and layout.weight < layout.width:
        notes.append(f"column {layout.weight + 1} holds the weights" + f": {edge}" * (not unused))
    return notes
