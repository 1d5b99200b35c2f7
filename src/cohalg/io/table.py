"""A text as rows of cells, in one dialect."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator

from cohalg._arrays import Floats
from cohalg.io import dialect
from cohalg.io.printed import Brackets
from cohalg.io.source import LineError
from cohalg.io.text import COMMENTS, SEPARATOR_NOTE, Row, Text, require_no_spreadsheet_error

MAX_HEADINGS = 6  # titles, counts and a header
_HEAD_ROWS, _HEAD_CHARACTERS = 300, 2**15
_EMPTY_ROW = re.compile(r'\s*+(?:""\s*+)?(?:([,;|])(?:\s|\1|"")*+)?')
_RULE = re.compile(r"(?=.*?(?:---|===))[-=+:|\s]++")  # under the header of a printed table
_COMMENT_LINE = re.compile(r"\s*(?:[,;]+\s*(?=(?:[#%]|//)\s))?(?:[#%]|//)")
_ROW_NAME = re.compile(r'\s*"\d+"[\s,;]+[^\s"]')


class Table:
    """The rows of a text. The first few hundred, the `head`, settle the dialect.

    Attributes
    ----------
    separator
        What separates the cells, in words.
    width
        The most common number of cells. Empty columns at the margins do not count.
    """

    def __init__(self, text: Text, suffix: str = "", brackets: Brackets | None = None) -> None:
        self.text = text
        self.brackets = brackets or Brackets.find(text)
        self._terminator, self._left, self._right = "", 0, 0
        self._lines_of_head: list[tuple[int, str]] = []
        if self.brackets:
            self.separator = "brackets"
        else:
            self._settle_dialect(suffix)
            self.separator = self._dialect.name
        rows = self.rows()
        self.head = list(itertools.islice(rows, MAX_HEADINGS + 4))
        if not self.head:
            raise LineError(text.last_line, "the file holds only separators")
        self.head += itertools.islice(rows, 4 * _HEAD_ROWS // max(4, len(self.head[-1][1])))
        self.width = _most_common([len(cells) for _, cells in self.head])

    def _settle_dialect(self, suffix: str) -> None:
        size = 0
        for line, content in itertools.islice(self._lines(), _HEAD_ROWS):
            self._lines_of_head.append((line, content))
            size += len(content)
            if size > _HEAD_CHARACTERS and len(self._lines_of_head) > 2 * MAX_HEADINGS:
                break
        if not self._lines_of_head:
            raise LineError(self.text.last_line, "the file holds only separators")
        contents = [content.rstrip() for _, content in self._lines_of_head]
        for mark in ";,":
            is_only_last = not any(mark in content.rstrip(mark) for content in contents)
            ended = sum(content.endswith(mark) for content in contents)
            if is_only_last and 2 * ended >= len(contents):
                self._terminator = mark
        lines = [(line, self._unterminated(content)) for line, content in self._lines_of_head]
        self._dialect = dialect.choose(lines, suffix)
        rows = [dialect.cells_of(self._dialect, content, line) for line, content in lines]
        width = _most_common([len(cells) for cells in rows])
        columns = zip(*(cells for cells in rows if len(cells) == width), strict=True)
        used = [place for place, column in enumerate(columns) if any(column)] or [0]
        self._left, self._right = used[0], used[-1] + 1

    def _unterminated(self, content: str) -> str:
        return content.rstrip().rstrip(self._terminator) if self._terminator else content

    def _lines(self) -> Iterator[tuple[int, str]]:
        for line, content in self.text.every_line():
            if content[:1].isdecimal():
                yield line, content
            elif _COMMENT_LINE.match(content) or content.startswith(('"# ', '"% ')):
                require_no_spreadsheet_error(content.lstrip(), line)
            elif _RULE.fullmatch(content):
                continue
            elif not _EMPTY_ROW.fullmatch(content) and not SEPARATOR_NOTE.fullmatch(content):
                yield line, content

    def rows(self) -> Iterator[Row]:
        """Yield the rows that are not empty."""
        if self.brackets:
            yield from self.brackets.rows()
            return
        for line, content in self._lines():
            cells = dialect.cells_of(self._dialect, self._unterminated(content), line)
            if any(cells):
                yield line, self._cropped(cells)

    def below(self, place: int) -> Iterator[Row]:
        """Yield the rows from ``head[place]`` on."""
        return itertools.islice(self.rows(), place, None)

    def _cropped(self, cells: list[str]) -> list[str]:
        while len(cells) > self._right and not cells[-1]:
            cells.pop()
        return cells[self._left :] if self._left and not any(cells[: self._left]) else cells

    def count(self, most: int) -> int:
        """Return the number of rows, or ``most`` if there are more."""
        rows: Iterator[object] = self.rows() if self.brackets else self._lines()
        return sum(1 for _ in itertools.islice(rows, most))

    def block(self, place: int) -> Floats | None:
        """Return the rows from ``head[place]`` on at once, if they are nothing but numbers."""
        if self.separator not in ("spaces", "tabs", "commas", "semicolons"):
            return None
        line, cells = self.head[place]
        values = self.text.block(line)
        return values if values is not None and values.shape[1] == len(cells) else None

    def comments(self) -> Iterator[Row]:
        """Yield the comment lines, split as if they were rows."""
        end = max(map(self.text.content.rfind, COMMENTS))
        if self.brackets or end < 0:
            return
        for line, content in itertools.islice(self.text.every_line(), self.text.line_at(end)):
            if content.lstrip().startswith(COMMENTS) or content.startswith(('"# ', '"% ')):
                mark = content.lstrip().lstrip('"')[0]
                disguised = self._unterminated(content.lstrip().replace(mark, "_", 1))
                if cells := self._dialect.split(disguised):
                    yield line, [mark + cells[0][1:], *cells[1:]]

    def has_quoted_row_numbers(self) -> bool:
        """Tell whether each row starts like R's ``"7" 1 2``: only its number is in quotes."""
        body = self._lines_of_head[1:] or self._lines_of_head
        return bool(body) and all(_ROW_NAME.match(content) for _, content in body)

    def as_written(self, line: int) -> str:
        """Return a line of the head, trimmed."""
        return dict(self._lines_of_head).get(line, "").strip()

    def starts_quoted(self, line: int) -> bool:
        """Tell whether a line of the head starts with a quotation mark."""
        return self.as_written(line).startswith('"')


def filled(cells: list[str]) -> int:
    """Return how many cells are not empty."""
    return sum(map(bool, cells))


def _most_common(widths: list[int]) -> int:
    """Of widths that are as common as each other, the last one wins."""
    return Counter(reversed(widths)).most_common(1)[0][0]
