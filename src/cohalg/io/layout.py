"""Where an edge list starts, and what its columns hold."""

import itertools
import re
from collections import Counter
from typing import NamedTuple

from cohalg.io.source import LineError
from cohalg.io.text import Row, Text, is_number

_SAMPLE = 12
_END = re.compile(
    r"(source|src|from|tail|start|origin|target|dst|dest|destination|to|head|end)[ _]?(node)?[ _]?"
    r"(id)?",
    re.IGNORECASE,
)


class Layout(NamedTuple):
    """Where an edge list starts, and which columns hold what."""

    start: int
    width: int
    ends: tuple[int, int] = (0, 1)
    weight: int | None = 2
    header: Row | None = None
    counts: Row | None = None


def layout(text: Text) -> Layout:
    """Find the first edge, behind any title, header or line of counts."""
    head = list(itertools.islice(text.rows(names=True), _SAMPLE))
    if not head:
        raise LineError(text.last_line, "the file holds only separators")
    width = Counter(len(cells) for _, cells in head[::-1]).most_common(1)[0][0]
    last = head[-1][1]
    counts = None
    for place, (line, cells) in enumerate(head[:-1]):
        if found := _under_header(head[place:]):
            return found._replace(counts=counts)
        is_numbered = all(map(is_number, head[place + 1][1][:2]))
        reused = any(cell in row for cell in cells for _, row in head[place + 1 :])
        if " " in "".join(cells) and not reused and _under_header(head[place + 1 :]):
            continue
        if all(map(is_number, cells)):
            if len(cells) == width or counts or len(cells) > 3:
                return Layout(line, len(cells), counts=counts)
            counts = line, cells
        elif len(cells) == width and not (
            (is_numbered and all(map(is_number, last)) and not any(map(is_number, cells)))
            or (
                min(width, len(last)) > 2
                and is_number(last[2])
                and not is_number(cells[2])
                and not reused
            )
        ):
            return Layout(line, width, counts=counts)
        elif len(cells) != width and reused and len(cells) > 1:
            return Layout(line, len(cells), counts=counts)
    if _under_header(head[-1:]):
        raise LineError(head[-1][0], "no edge follows the header")
    return Layout(head[-1][0], len(last), counts=counts)


def _under_header(rows: list[Row]) -> Layout | None:
    """Return the layout if the first row names the columns, like ``source,target,weight``."""
    line, cells = rows[0]
    ends = [column for column, cell in enumerate(cells) if _END.fullmatch(cell)]
    below = rows[1][1] if len(rows) > 1 else cells
    shift = len(below) - len(cells)  # pandas writes an index column without a name
    if len(ends) != 2 or shift not in (0, 1) or any(map(is_number, cells)):
        return None
    titles = [cell.lower() for cell in cells]
    weight = titles.index("weight") + shift if "weight" in titles else None
    if weight is None and len(cells) == 3 and ends == [0, 1] and is_number(below[-1]):
        weight = 2 + shift
    header = line, [cells[end] for end in ends]
    return Layout(line + 1, len(below), (ends[0] + shift, ends[1] + shift), weight, header)
