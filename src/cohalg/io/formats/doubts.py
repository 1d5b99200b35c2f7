"""Reasons to refuse an edge list. Almost any table fits that format, so a fit proves little."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from cohalg._arrays import Ints
from cohalg.io.formats.columns import NAME_THE_COLUMNS, Columns, end_columns
from cohalg.io.formats.file import GraphFile
from cohalg.io.formats.names import COMMENT, OR_COMMENT, require_plain
from cohalg.io.source import Doubt, LineError
from cohalg.io.text import (
    SPREADSHEET_ERROR,
    counts_up,
    is_number,
    number,
    require_no_spreadsheet_error,
    shown,
)

_TITLE_WORD = re.compile(r"graph|edge|network|list|export|data|report|table|:$", re.IGNORECASE)


def could_be_an_edge(layout: Columns, names: Sequence[Any]) -> bool:
    """Tell whether the header's titles are vertices, or are named as they are: V1, V2, V3."""
    assert layout.header
    titles = layout.header[1]
    if layout.ends != (0, 1) or not isinstance(names[0], str):
        return False
    stem = re.fullmatch(r"(\D+)\d", titles[0])
    is_alike = stem and any(re.fullmatch(rf"{re.escape(stem[1])}\d+", name) for name in names)
    return bool(is_alike) or titles[0] in names or titles[1] in names


def starts_like_pandas(file: GraphFile, layout: Columns) -> bool:
    """Tell whether the first edge is ``0,1``, as pandas heads columns that have no names."""
    line, cells = file.table.head[layout.top]
    is_first = line == 1 and file.table.separator in ("commas", "semicolons", "tabs")
    return is_first and cells[0] == "0" and counts_up(cells)


def require_nothing_lost(
    file: GraphFile, layout: Columns, names: Sequence[Any], edges: int
) -> None:
    """Refuse the file if a line that was left out could be an edge, or counts something else."""
    vertices = set(map(str, names))
    for name in vertices if "#" in file.text.content else ():
        if SPREADSHEET_ERROR.match(name):
            require_no_spreadsheet_error(name, file.text.line_at(file.text.content.find(name)))
    if layout.counts:
        _require_counts(layout, names, edges)
    is_spaced = file.table.separator == "spaces"
    if not layout.header and not layout.counts:
        for line, cells in layout.titles:
            is_wordy = len(cells) > 4 or any(map(_TITLE_WORD.search, cells))
            could_hold_names = is_spaced and isinstance(names[0], str) and not is_wordy
            could_hold_names |= not is_spaced and bool(COMMENT.search(file.table.as_written(line)))
            is_prose = isinstance(names[0], int) and sum(not is_number(cell) for cell in cells) > 1
            has_vertex = vertices.intersection(cells) and not is_prose
            if could_hold_names or has_vertex or cells[-1].startswith("{"):
                cause = f"{shown(' '.join(cells))} has {len(cells)} cells, not {layout.width}"
                raise Doubt(
                    line, f"{cause}: put # before a title, and a name with spaces in quotes"
                )
    start = file.table.head[layout.top][0]
    for line, cells in file.table.comments():
        if line < start and not (layout.header or file.certain):
            _require_no_header(line, cells, layout)
        if len(cells) != layout.width or layout.ends != (0, 1):
            continue
        bare = cells[0].lstrip("#%/ ")
        is_switched_off = bare in vertices or (is_number(bare) and isinstance(names[0], int))
        is_among_edges = cells[1] in vertices or (line > start and not is_spaced)
        is_prose = (is_spaced and not bare) or (cells[0][1:2] == " " and cells[1] not in vertices)
        if cells[0] in vertices or (is_among_edges and not is_switched_off and not is_prose):
            cause = f"{shown(cells[0])} could start a comment or be a vertex"
            raise Doubt(line, f"{cause}: remove the line, or rename the vertex")


def _require_no_header(line: int, comment: list[str], layout: Columns) -> None:
    """Refuse a comment like NumPy's ``# id source target``, if it names other columns."""
    titles = list(filter(None, (cell.lstrip("#%/ ") for cell in comment)))
    if len(titles) == layout.width and end_columns(titles) not in (None, layout.ends):
        raise Doubt(line, "this comment could be the header: remove its mark, or the line")


def _require_counts(layout: Columns, names: Sequence[Any], edges: int) -> None:
    assert layout.counts
    line, cells = layout.counts
    given, n = [number(cell, line) for cell in cells], len(names)
    if given not in ([n], [edges], [n, edges], [n, n, edges]):
        cause = f"{shown(' '.join(cells))} is neither like the rows below it nor their counts"
        raise LineError(line, f"{cause}, {n:,} vertices and {edges:,} edges")
    if given == [edges] != [n] and isinstance(names[0], int) and max(names) + (0 in names) == edges:
        cause = f"{edges} could count the edges, or the vertices with the isolated ones"
        raise Doubt(line, f"{cause}: write both numbers, the vertices first")


def require_one_reading(
    file: GraphFile, layout: Columns, names: Sequence[Any], pairs: Ints
) -> None:
    """Refuse names that are hardly vertices, and a first edge that could be a heading."""
    line, cells = file.table.head[layout.top]
    if not layout.header and _could_weigh_in_the_middle(file, layout):
        cause = "only the second column has decimals, so it could hold the weights"
        raise Doubt(line, f"{cause}: {NAME_THE_COLUMNS}")
    if isinstance(names[0], str):
        require_plain(line, names, pairs, layout, is_quoted=file.table.starts_quoted(line))
    if all(isinstance(name, int) or is_number(name) for name in names):
        _require_no_matrix(file, layout, names, len(pairs))
    # One number above two titles could count the vertices without those two.
    is_counted = layout.counts and layout.counts[1] != [str(len(names) - 2)]
    is_bare = not (layout.header or is_counted or file.table.brackets)
    if is_bare and len(pairs) > 1 and _could_be_heading(file, layout, names, pairs):
        raise Doubt(line, f"{shown(' '.join(cells))} could be a heading: {OR_COMMENT}")
    last = pairs[-1, 0]
    if names[last] in (0, -1) and len(pairs) > 1 and pairs[:-1].max() < last == pairs[-1, 1]:
        cause = f"'{names[last]} {names[last]}' could mark the end of the list"
        raise Doubt(file.text.last_line, f"{cause}: {OR_COMMENT}")
    if len(names) > 2 and len(pairs) in (len(names) ** 2, len(names) * (len(names) - 1)):
        _require_no_zeros(file, layout)


def _could_weigh_in_the_middle(file: GraphFile, layout: Columns) -> bool:
    """Tell whether the rows are like ``1 0.5 2``."""
    rows = [cells for _, cells in file.table.head[layout.top :]]
    if layout.ends != (0, 1) or any(len(row) != 3 for row in rows):
        return False
    is_shaped = all(u.isdecimal() and is_number(w) and v.isdecimal() for u, w, v in rows)
    return is_shaped and any(re.search("[.,]", w) for _, w, _ in rows)


def _require_no_zeros(file: GraphFile, layout: Columns) -> None:
    """Refuse a matrix with a row for each entry, as R's ``melt`` and pandas's ``stack`` make it."""
    first, second = layout.ends
    if layout.weight is None or layout.weight >= layout.width:
        return
    zeros, has_others = [], False
    for line, cells in file.table.below(layout.top):
        if len(cells) == layout.width and cells[first] != cells[second]:
            is_zero = is_number(cells[layout.weight]) and not number(cells[layout.weight], line)
            zeros += [line] * is_zero
            has_others |= not is_zero
            if zeros and has_others:
                cause = "every pair is listed, so a weight of 0 could mean that there is no edge"
                raise Doubt(zeros[0], f"{cause}: remove such rows")


def _require_no_matrix(file: GraphFile, layout: Columns, names: Sequence[Any], edges: int) -> None:
    line = file.table.head[layout.top][0]
    values = [name if isinstance(name, int) else number(name, line) for name in names]
    is_binary = edges > 1 and all(value in (0, 1) for value in values)
    is_named = layout.header and layout.width < 4 and end_columns(layout.header[1])
    if (is_binary or any(value % 1 for value in values)) and not is_named and not file.suggested:
        cause = f"this {edges} x {layout.width} table looks like a matrix that is not square"
        raise LineError(line, f"{cause}: give --format edges if it is an edge list")


def _could_be_heading(file: GraphFile, layout: Columns, names: Sequence[Any], pairs: Ints) -> bool:
    u = names[0]
    is_apart = pairs[1:].min() > pairs[0].max()  # vertices are numbered by first appearance
    if isinstance(u, str):
        is_only_word = len(names) > 2 and not is_number(u) and all(map(is_number, names[1:]))
        return (is_apart and not all(map(is_number, names))) or is_only_word
    if starts_like_pandas(file, layout):
        return bool(is_apart) or _is_unlike_the_first_edge(file, names, pairs)
    return _could_count(file.table.head[layout.top][1], names, pairs)


def _is_unlike_the_first_edge(file: GraphFile, names: Sequence[int], pairs: Ints) -> bool:
    """Tell whether the rows below ``0,1`` would hardly follow that edge."""
    if (np.sort(pairs[1:]) == (0, 1)).all(axis=1).any():
        return False  # the edge is there, whatever the first row is
    (_, first), *below = file.table.head
    is_pendant = pairs[1:].min() > 0 and len(pairs) >= len(names)
    goes_on_elsewhere = min(names[end] for end in pairs[1]) > 2
    is_written_otherwise = len(first) > 2 and all("." in cells[-1] for _, cells in below)
    is_csv = file.table.separator == "commas"
    return bool(is_pendant and is_csv) or goes_on_elsewhere or is_written_otherwise


def _could_count(cells: list[str], names: Sequence[int], pairs: Ints) -> bool:
    """Tell whether a first row could count the vertices and edges below it.

    Where they bear out ``n m`` or ``n n m``, the file has a reading as counted edges too. A doubt
    here lets that one win, and without a doubt the file is refused for having two.
    """
    u, v = (names[end] for end in pairs[0])
    rest = np.asarray(names)[np.bincount(pairs[1:].ravel(), minlength=len(names)) > 0]
    n, m, top = len(rest), len(pairs) - 1, int(rest.max())
    is_numbered = rest.min() in (0, 1) and top - rest.min() < n
    ends_in_m = cells[-1] == str(m)
    is_exact = ends_in_m and set(cells[:-1]) == {str(n)} and m + len(cells) > 3
    if is_exact and not (is_numbered and m > 1):
        return True
    if not is_numbered or n < 3 or min(u, v) < top or max(u, v) == top:
        return False
    leaves_a_gap = bool(max(u, v) > top + len(names) - n)
    if ends_in_m:
        return leaves_a_gap and bool(u == n)
    return leaves_a_gap or {u, v} == {n, m} or (u == v and cells[-1] == str(2 * m))
