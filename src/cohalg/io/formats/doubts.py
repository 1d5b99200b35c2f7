"""Reasons to refuse an edge list. Almost any table fits that format, so a fit proves little."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any

import numpy as np

from cohalg._arrays import Ints
from cohalg.io.formats.columns import NAME_THE_COLUMNS, Columns, end_columns
from cohalg.io.formats.file import GraphFile
from cohalg.io.source import Doubt, LineError
from cohalg.io.text import (
    SPREADSHEET_ERROR,
    counts_up,
    is_number,
    number,
    require_no_spreadsheet_error,
    shown,
)

OR_COMMENT = "give --format edges if it is an edge, or put # before it if it is not"
_MISSING = frozenset(["na", "nan", "n/a", "null", "none", "<na>", "inf", "-inf"])
_NUMBER_WITH_MARKS = re.compile(r"[\s(\[{,;:|]*+-?\d[\d\s.,;:|()\[\]{}>-]*+")
_COMMENT = re.compile(r"\s(?:[#%]|//)")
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
    cells = file.table.head[layout.top][1]
    is_first = layout.top == 0 and file.table.separator == "commas"
    return is_first and cells[0] == "0" and counts_up(cells)


def require_nothing_lost(
    file: GraphFile, layout: Columns, names: Sequence[Any], edges: int
) -> None:
    """Refuse the file if a line that was left out could be an edge, or counts something else."""
    vertices = set(map(str, names))
    for name in vertices:
        if SPREADSHEET_ERROR.match(name):
            require_no_spreadsheet_error(name, file.text.line_at(file.text.content.find(name)))
    if layout.counts:
        _require_counts(layout, names, edges)
    is_spaced = file.table.separator == "spaces"
    if not layout.header and not layout.counts:
        for line, cells in layout.titles:
            is_wordy = len(cells) > 4 or any(map(_TITLE_WORD.search, cells))
            could_hold_names = is_spaced and isinstance(names[0], str) and not is_wordy
            could_hold_names |= not is_spaced and bool(_COMMENT.search(file.table.as_written(line)))
            is_prose = isinstance(names[0], int) and sum(not is_number(cell) for cell in cells) > 1
            has_vertex = vertices.intersection(cells) and not is_prose
            if could_hold_names or has_vertex or cells[-1].startswith("{"):
                cause = f"{shown(' '.join(cells))} has {len(cells)} cells, not {layout.width}"
                raise Doubt(
                    line, f"{cause}: put # before a title, and a name with spaces in quotes"
                )
    start = file.table.head[layout.top][0]
    for line, cells in file.table.comments():
        if len(cells) != layout.width or layout.ends != (0, 1):
            continue
        bare = cells[0].lstrip("#%/ ")
        is_switched_off = bare in vertices or (is_number(bare) and isinstance(names[0], int))
        is_among_edges = cells[1] in vertices or (line > start and not is_spaced)
        is_prose = (is_spaced and not bare) or (cells[0][1:2] == " " and cells[1] not in vertices)
        if cells[0] in vertices or (is_among_edges and not is_switched_off and not is_prose):
            cause = f"{shown(cells[0])} could start a comment or be a vertex"
            raise Doubt(line, f"{cause}: remove the line, or rename the vertex")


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
    if isinstance(names[0], str):
        _require_plain_names(line, names, pairs, layout)
    if all(isinstance(name, int) or is_number(name) for name in names):
        _require_no_matrix(file, layout, names, len(pairs))
    is_bare = not (layout.header or layout.counts or file.table.brackets)
    if is_bare and len(pairs) > 1 and _could_be_heading(file, layout, names, pairs):
        raise Doubt(line, f"{shown(' '.join(cells))} could be a heading: {OR_COMMENT}")


def _require_plain_names(line: int, names: Sequence[str], pairs: Ints, layout: Columns) -> None:
    words = [name for name in names if not is_number(name)]
    if not words and len({number(name, line) for name in names}) < len(names):
        cause = "some vertices are one number in two spellings, like 1 and 01"
        raise Doubt(line, f"{cause}: give --format edges if they are different vertices")
    if 0 < len(words) < len(names):
        if all(word.lower() in _MISSING for word in words):
            raise Doubt(line, f"{shown(words[0])} stands for a missing value, not a vertex")
        if all(map(_NUMBER_WITH_MARKS.fullmatch, words)):
            cause = f"{shown(words[0])} is not a number like the other vertices"
            raise Doubt(line, f"{cause}: use one separator throughout")
        first = {names[end] for end in pairs[0]}
        if layout.header and set(words) == first and pairs[1:].min() > pairs[0].max():
            cause = f"{shown(words[0])} is not a number like the vertices below"
            raise Doubt(line, f"{cause}: {OR_COMMENT}")
    if layout.width > 2 and not layout.header and len(pairs) > 1 and len(words) == 1 < len(names):
        word = names.index(words[0])
        if (pairs == word).all(axis=0).any():
            cause = f"{shown(words[0])} stands in every row, and could be a vertex or a keyword"
            raise Doubt(line, f"{cause}: {NAME_THE_COLUMNS}")
    seen: dict[str, str] = {}
    vertices = set(names)
    for name in names:
        folded = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
        uncommented = _COMMENT.split(name)[0].rstrip()
        other = uncommented if name != uncommented in vertices else seen.setdefault(folded, name)
        if other != name:
            cause = f"{shown(other)} and {shown(name)} could be one vertex"
            raise Doubt(line, f"{cause}: give --format edges if they are two")


def _require_no_matrix(file: GraphFile, layout: Columns, names: Sequence[Any], edges: int) -> None:
    line = file.table.head[layout.top][0]
    values = [name if isinstance(name, int) else number(name, line) for name in names]
    is_binary = edges > 1 and all(value in (0, 1) for value in values)
    is_named = layout.header and layout.width < 4 and end_columns(layout.header[1])
    if (is_binary or any(value % 1 for value in values)) and not is_named and not file.suggested:
        cause = f"this {edges} x {layout.width} table looks like a matrix that is not square"
        raise LineError(line, f"{cause}: give --format edges if it is an edge list")


def _could_be_heading(file: GraphFile, layout: Columns, names: Sequence[Any], pairs: Ints) -> bool:
    u, v = (names[end] for end in pairs[0])
    is_apart = pairs[1:].min() > pairs[0].max()  # vertices are numbered by first appearance
    if isinstance(u, str):
        is_only_word = len(names) > 2 and not is_number(u) and all(map(is_number, names[1:]))
        return (is_apart and not all(map(is_number, names))) or is_only_word
    if starts_like_pandas(file, layout):
        is_pendant = pairs[1:].min() > 0
        return bool(is_apart or (is_pendant and len(pairs) >= len(names)))
    if _counts_the_rest(file.table.head[layout.top][1], names, pairs):
        return True
    # Counts that the edges below do not bear out: the number of vertices, and one that is none.
    for n, other, place in ((u, v, pairs[0, 1]), (v, u, pairs[0, 0])):
        if other == max(names) and layout.width == 2 and not (pairs[1:] == place).any():
            rest = sorted({*names} - {other} - ({n} if 0 in names else set()))
            is_numbered = (
                rest in (list(range(n)), list(range(1, n + 1))) if n == len(rest) else False
            )
            if is_numbered and other > n + 1 and n > 2:
                return True
    return False


def _counts_the_rest(cells: list[str], names: Sequence[int], pairs: Ints) -> bool:
    """Tell whether a row is ``n m`` or ``n n m`` for edges whose vertices are not 1..n.

    If they are, the file has a reading as counted edges, which is weighed against this one.
    """
    if cells[-1] != str(len(pairs) - 1) or len(pairs) + len(cells) < 5:
        return False
    rest = [names[vertex] for vertex in np.unique(pairs[1:])]
    is_numbered = max(rest) - min(rest) < len(rest) and min(rest) in (0, 1)
    return set(cells[:-1]) == {str(len(rest))} and not (is_numbered and len(pairs) > 2)
