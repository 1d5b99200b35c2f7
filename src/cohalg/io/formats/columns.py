"""Where an edge list starts, and which of its columns hold the edges."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from cohalg.io.formats import indexed
from cohalg.io.formats.file import GraphFile
from cohalg.io.source import Doubt, LineError
from cohalg.io.square import are_default_names
from cohalg.io.table import MAX_HEADINGS, Table, filled
from cohalg.io.text import Row, is_number, shown

_SOURCE, _TARGET = (
    re.compile(rf"({words})[ _.]?(node|vertex)?[ _.]?(id)?", re.IGNORECASE)
    for words in ("source|src|from|tail|start|origin", "target|dst|dest|destination|to|head|end")
)
_PAIR = re.compile(
    r"u v|i j|x y|row col(umn)?|(?P<stem>node|vertex|id|v|x|var|endnodes|column)[ _.]?[1a] "
    r"(?P=stem)[ _.]?[2b]",
    re.IGNORECASE,
)
_ALIKE = re.compile(r"(.*)[1a] \1[2b]", re.IGNORECASE)
_PLAINLY_SOURCE = re.compile("source|src|from", re.IGNORECASE)
_WEIGHT = re.compile(r"weights?|w|value|cost|length|dist(ance)?|capacity", re.IGNORECASE)
_INDEX = re.compile(r"|unnamed: 0|\.\.\.1|x|index|idx|no\.?|nr|(edge|row)?[ _.]?(id)?", re.I)
NAME_THE_COLUMNS = "name the columns in a header, like 'source target weight' or 'id source target'"
_NAME_THE_ENDS = "call the columns of the edges source and target"


class Columns(NamedTuple):
    """The layout of an edge list.

    Attributes
    ----------
    top
        The place of the first edge among the table's rows.
    is_settled
        Whether the file itself shows which columns are the edges.
    """

    top: int
    width: int
    ends: tuple[int, int] = (0, 1)
    weight: int | None = 2
    is_settled: bool = False
    header: Row | None = None
    counts: Row | None = None
    titles: tuple[Row, ...] = ()

    @property
    def has_weights(self) -> bool:
        """Whether the table has a column for the weights."""
        return self.weight is not None and self.weight < self.width


def end_columns(titles: Sequence[str]) -> tuple[int, int] | None:
    """Return the two columns that a header names as an edge's ends."""
    return _directed_ends(titles) or _paired_ends(titles)


def _directed_ends(titles: Sequence[str]) -> tuple[int, int] | None:
    ends = [
        i for i, title in enumerate(titles) if _SOURCE.fullmatch(title) or _TARGET.fullmatch(title)
    ]
    return (ends[0], ends[1]) if len(ends) == 2 and not any(map(is_number, titles)) else None


def _paired_ends(titles: Sequence[str]) -> tuple[int, int] | None:
    """Find titles like node1 and node2, unless node3 shows that they only number the columns."""
    for i in range(min(len(titles) - 1, 20)):
        if _PAIR.fullmatch(f"{titles[i]} {titles[i + 1]}"):
            return None if f"{titles[i][:-1]}3" in titles else (i, i + 1)
    return None


def columns(file: GraphFile, *, has_header: bool = True) -> Columns:
    """Lay out the table as titles, perhaps counts, perhaps a header, and then the edges."""
    table = file.table
    if table.brackets:
        title = table.brackets.title
        return Columns(0, len(table.head[0][1]), titles=(title,) if title else ())
    head = table.head
    titles: list[Row] = []
    counts = None
    place = 0
    while place < min(len(head) - 1, MAX_HEADINGS):
        if has_header and _is_header(table, place):
            return _under_header(file, place)._replace(counts=counts, titles=tuple(titles))
        line, cells = head[place]
        words = list(filter(None, cells))
        is_above_header = has_header and _stands_above_header(table, place)
        is_row = len(words) == table.width or (
            len(cells) == table.width and (len(words) > 1 or not cells[0])
        )
        if is_row and not is_above_header and not _is_phrase(table, place):
            break
        if not all(map(is_number, words)):
            titles.append((line, cells))
        elif counts or len(words) > 3:
            break
        else:
            counts = line, words
        place += 1
    if has_header and place == len(head) - 1 and _directed_ends(head[place][1]):
        raise LineError(head[place][0], "no edge follows the header")
    return _without_header(file, place)._replace(counts=counts, titles=tuple(titles))


def _is_phrase(table: Table, place: int) -> bool:
    """Tell whether a row is like ``Survey, wave 2``, and all the vertices below it are numbers."""
    is_worded = bool(re.match(r"[^\W\d]+[,:] [^\W\d]", " ".join(table.head[place][1])))
    below = (cell for _, cells in table.head[place + 1 :] for cell in cells[:2])
    return is_worded and table.separator == "spaces" and all(map(is_number, below))


def _stands_above_header(table: Table, place: int) -> bool:
    """Tell whether a row is no edge because a header follows, which is itself no edge."""
    if place + 2 >= len(table.head):
        return False
    cells, header, first = (cells for _, cells in table.head[place : place + 3])
    is_weighted = len(first) > 2 and is_number(first[2]) and not any(map(is_number, cells[:2]))
    if not _is_header(table, place + 1, named=not is_weighted):
        return False
    is_above_numbers = any(map(is_number, first)) and not any(map(is_number, header))
    return is_above_numbers or filled(cells) != table.width or " " in "".join(cells)


def _is_header(table: Table, place: int, *, named: bool = False) -> bool:
    """Tell whether a row heads the columns. With ``named``, only familiar titles count."""
    cells = table.head[place][1]
    below = [row for _, row in table.head[place + 1 :]]
    width = len(below[0])
    if _directed_ends(cells) and width - len(cells) <= 1 and width > 1:
        return True
    if len(cells) not in (width, width - 1) or len(cells) < 2:
        return False
    if not cells[0] and len(cells) == width > 2 and all(cells[1:]):
        return True  # pandas and R leave the title of their index column empty
    if filled(cells) < len(cells):
        return False
    if pair := _paired_ends(cells):
        return pair != (0, 1) or len(cells) < width or not _are_vertices(cells, below)
    if named:
        return False
    if len(cells) < width:
        return _has_row_names(table, place + 1) and not all(map(is_number, cells))
    if _stands_above_header(table, place):
        return False
    # Words above columns of numbers. Two of them must be the ends, or one the weight.
    numeric = [
        all(is_number(row[i]) for row in below if i < len(row) and row[i]) for i in range(width)
    ]
    if all(numeric[:2]):
        return not any(map(is_number, cells))
    is_new = not any(cell in row for row in below for cell in cells[:2])
    is_weight = width > 2 and numeric[2] and not is_number(cells[2])
    return is_new and is_weight and not cells[2].startswith("{")


def _are_vertices(titles: list[str], below: list[list[str]]) -> bool:
    """Tell whether a row like ``v1 v2`` is an edge, since the vertices below are named alike."""
    names = {cell for row in below for cell in row[:2]}
    stem = titles[0][:-1]
    if not stem or titles[0].lower() == "row":
        return titles[0] in names or titles[1] in names
    return any(name.startswith(stem) and name != titles[0] for name in names)


def _has_row_names(table: Table, top: int) -> bool:
    """Tell whether the first column, which the header is too short for, could be R's row names."""
    first = [cells[0] for _, cells in table.head[top:]]
    is_distinct = len(set(first)) == len(first)
    return is_distinct and (are_default_names(first) or table.starts_quoted(table.head[top][0]))


def _under_header(file: GraphFile, place: int) -> Columns:
    table = file.table
    line, titles = table.head[place]
    below = [cells for _, cells in table.head[place + 1 :]]
    if all(len(cells) == len(titles) + 1 for cells in below):
        titles = _completed(table, place)
    width = len(titles)
    named_ends = end_columns(titles)
    if named_ends and not any(_PLAINLY_SOURCE.match(titles[end]) for end in named_ends):
        others = ["" if i in named_ends else title for i, title in enumerate(titles)]
        if _paired_ends(others):  # such as u, v, start, end
            raise Doubt(line, f"two pairs of columns could hold the edges: {_NAME_THE_ENDS}")
    ends = named_ends or _unnamed_ends((line, titles), below)
    rest = range(ends[1] + 1, width)
    weight = next((i for i, title in enumerate(titles) if title.lower() == "weight"), None)
    if weight is None and len(rest) == 1 and is_number(below[0][-1]):
        weight = rest[0]
    if weight is None and width == 3 and _WEIGHT.fullmatch(titles[other := 3 - sum(ends)]):
        weight = other
    is_settled = bool(named_ends) or len(rest) < 2
    return Columns(place + 1, width, ends, weight, is_settled, (line, titles))


def _completed(table: Table, place: int) -> list[str]:
    """Return a header that is one title short, with the title that R or a person left out."""
    line, titles = table.head[place]
    below = [cells for _, cells in table.head[place + 1 :]]
    is_quoted = table.starts_quoted(table.head[place + 1][0])
    is_familiar = end_columns(titles) or are_default_names(titles)
    if _has_row_names(table, place + 1):
        if (
            is_quoted
            or are_default_names(titles)
            or (is_familiar and indexed.could_be_indexed(below))
        ):
            return ["", *titles]
    elif len({cells[0] for cells in below}) < len(below):
        return [*titles, "?"]
    if len(titles) == 2 and indexed.has_fractions(below):
        return [*titles, "?"]
    cause = "the header is one title short, so the first column could name the rows"
    raise Doubt(line, f"{cause}: {NAME_THE_COLUMNS}")


def _unnamed_ends(header: Row, below: list[list[str]]) -> tuple[int, int]:
    """Return the first two columns that hold neither an index nor the weights."""
    line, titles = header
    free = [i for i, title in enumerate(titles) if not _WEIGHT.fullmatch(title)]
    while len(free) > 2 and _is_index(titles[free[0]], [row[free[0] :][:1] for row in below]):
        del free[0]
    if free[:3] == [0, 1, 2]:
        if _could_be_numbered(below):
            cause = "the first column counts, so it could number the rows or hold vertices"
            raise Doubt(line, f"{cause}: {_NAME_THE_ENDS}")
        if _ALIKE.fullmatch(" ".join(titles[1:3])):
            raise Doubt(line, f"the edges could be in columns 2 and 3: {_NAME_THE_ENDS}")
    return (free[0], free[1]) if len(free) > 1 else (0, 1)


def _is_index(title: str, cells: list[list[str]]) -> bool:
    """Tell whether a column has a title like ``id`` or none, and names each row differently."""
    names = [cell for row in cells for cell in row]
    return not title or (bool(_INDEX.fullmatch(title)) and len(set(names)) == len(names))


def _without_header(file: GraphFile, top: int) -> Columns:
    table = file.table
    line, cells = table.head[top]
    body = [row for _, row in table.head[top:]]
    width = len(cells)
    if width > 2 and table.has_quoted_row_numbers():
        return Columns(top, width, (1, 2), 3, is_settled=width < 5)
    if width > 2 and not file.suggested and _could_be_numbered(body):
        if width == 3:  # the head alone shows neither a tree nor that all the rows count
            body = [row for _, row in table.below(top)]
            if not _could_be_numbered(body) or indexed.is_weighted_tree_or_cycle(body):
                return Columns(top, width)
        cause = f"the first column of {shown(' '.join(cells))} could number the rows"
        raise Doubt(line, f"{cause}: {NAME_THE_COLUMNS}")
    return Columns(top, width)


def _could_be_numbered(rows: list[list[str]]) -> bool:
    return indexed.could_number_rows([row[0] for row in rows]) and indexed.could_be_indexed(rows)
