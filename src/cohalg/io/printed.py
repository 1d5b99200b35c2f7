"""What GAP, Sage and Python print: prompts, continued lines, and rows in brackets.

The text is parsed here, never run.
"""

import re
from collections.abc import Iterator

from cohalg.io.source import LineError, at_line
from cohalg.io.text import Row, Text, shown
from cohalg.limits import MAX_ALGEBRA_POINTS, require_algebra_size

PROMPT = re.compile(r"^[ \t]*(?:gap>|sage:|>>>)", re.MULTILINE)
_NEXT_PROMPT = re.compile(r"^[ \t]*(?:>|\.\.\.\.:|\.\.\.(?= ))", re.MULTILINE)
_STRING = r"""(?:'[^'\n]*+'|"[^"\n]*+")"""
_COMMENT = re.compile(rf"((?<![^\s,(\[]){_STRING})|(?:#|%|//).*")
_CALL = r"(?:[\w.]*(?:[mM]atrix|array|EdgeView|(?<!\w)Graph|Display)\s*\((?:\s*[A-Z]{2}\s*,)?)"
_OPENING = re.compile(
    rf"(?:[ \t]*+\"?[^\W\d][^\n\[=]*+(?<![)}}])\n)??"  # a title, or the command that printed it
    rf"\s*+(?:return\b|[\w.]++\s*+:?=)?\s*+(?P<call>{_CALL})?\s*+(?=[\[({{])"
)
_COMMAND = re.compile(r"^[ \t]*(?:gap>|sage:|>>>)(?!.*[\[(]\s*[\[(]).*", re.MULTILINE)
_ROW = re.compile(rf"""[\[({{]((?:[^][(){{}}'"]++|{_STRING}|\{{(?:'[^{{}}]*+)?\}})*+)[])}}]""")
_CELL = re.compile(rf"\{{[^{{}}]*\}}|{_STRING}|[^\s,|]+")
_BETWEEN = re.compile(r"[\s,;]*+")
_ENDING = re.compile(r"(?:[\s;)]|,\s*dtype=\w+)*+")
_RANGE = re.compile(r"\s*(\d{1,9})\s*(?:,\s*(\d{1,9})\s*)?\.\.\s*(\d{1,9})\s*")
_RULE = re.compile(r"-[-+]+")  # Sage draws one between the blocks of a matrix
_MATRIX_FIELD = re.compile(r"\bRelationMatrix\s*:=\s*", re.IGNORECASE)
_CLOSERS = {"[": "]", "(": ")", "{": "}"}


def code(text: Text) -> str:
    """Drop the comments and join the continued lines. Each line keeps its number."""
    content = _COMMENT.sub(r"\1", text.content)
    if "\\" in content:
        content = re.sub(
            r"^(?:[^\n\\]*+\\[ \t]*+\n)++.*",
            lambda run: re.sub(r"\\[ \t]*\n", "", run[0]) + "\n" * run[0].count("\n"),
            content,
            flags=re.MULTILINE,
        )
    return content


def without_prompts(content: str) -> str:
    """Remove the prompts of a session."""
    return _NEXT_PROMPT.sub("", PROMPT.sub("", content)) if PROMPT.search(content) else content


def line_at(content: str, offset: int) -> int:
    """Return the number of the line that holds ``content[offset]``, or of the last one."""
    return content.count("\n", 0, min(offset, len(content.rstrip()))) + 1


class Brackets:
    """Rows in brackets: one a line, or all in one list."""

    def __init__(self, content: str, start: int, *, is_field: bool = False) -> None:
        self._content, self._is_field = content, is_field
        self._closer = ""
        if re.compile(r".\s*[\[({]").match(content, start):
            self._closer = _CLOSERS[content[start]]
            start = len(content) - len(content[start + 1 :].lstrip())
        self._start = start
        self.are_tuples = content[start] != "["
        above = content[:start].strip().partition("\n")
        is_title = above[1] and not re.search(r"[\[({=]", above[0])
        self.title: Row | None = (
            (line_at(content, content.index(above[0])), [above[0]]) if is_title else None
        )

    @classmethod
    def find(cls, text: Text) -> "Brackets | None":
        """Return the rows in brackets that the text consists of, if it starts like such."""
        if not re.search(r"[\[({]", text.content[: 2**16]):
            return None
        content = without_prompts(_COMMAND.sub("", code(text)))
        first = len(content) - len(content.lstrip())
        if not (opening := _OPENING.match(content, first)):
            return None
        start = opening.end()
        if content[start] == "(" and re.compile(r"\(\s*\[").match(content, start):
            return None
        if row := _ROW.match(content, start):
            # Names like (0, 1) or [a] start a line too, but more of the edge follows them.
            rest, _, below = content[row.end() :].partition("\n")
            is_whole = not below.strip() and rest.count(content[start]) > 1
            is_listed = rest.startswith(",") and (is_whole or rest.rstrip().endswith(","))
            if not is_listed and not re.fullmatch(r"[\s,;)]*", rest):
                return None
        elif re.compile(r"\(\(.*\)\)[ \t,]+\(\(").match(content, start):
            return None
        return cls(content, start)

    @classmethod
    def of_relations(cls, text: Text) -> "Brackets | None":
        """Return the ``RelationMatrix`` of a GAP record, or else the first list of lists."""
        content = without_prompts(code(text))
        fields = list(_MATRIX_FIELD.finditer(content))
        if not fields and not re.search(r"\brec\s*\(", content):
            rows = re.search(r"\[\s*\[", content)
            return cls(content, rows.start()) if rows else None
        start = fields[0].end() if fields else len(content)
        if not re.compile(r"\[\s*\[").match(content, start):
            cause = "expected a list of rows, or a record with one as its RelationMatrix"
            raise LineError(line_at(content, start), cause)
        if len(fields) > 1:
            raise LineError(line_at(content, fields[1].start()), "the file holds a second matrix")
        if content.count("(") > content.count(")"):
            raise LineError(text.last_line, "the file ends before the record's closing ')'")
        return cls(content, start, is_field=True)

    def rows(self) -> Iterator[Row]:
        """Yield each row's line and cells."""
        content, place = self._content, self._start
        line = line_at(content, place)
        while (row := _ROW.match(content, place)) and _CLOSERS[row[0][0]] == row[0][-1]:
            is_alone = not self._closer and place == self._start and "[" not in content[place + 1 :]
            inside = row[1].replace("\n", ";") if is_alone and row[0][0] == "[" else row[1]
            if not _RULE.fullmatch(inside):
                yield from ((line, cells) for cells in _rows_within(inside, line))
            end = _after(_BETWEEN, content, row.end())
            place, line = end, line + content.count("\n", place, end)
        line = line_at(content, place)
        if not content.startswith(self._closer, place) or place == self._start:
            raise LineError(line, "the list of rows is cut short or damaged")
        end = _after(_ENDING, content, place + len(self._closer))
        if end < len(content) and not self._is_field:
            cause = f"there is more text after the rows: {shown(content[end:].strip())}"
            raise LineError(line_at(content, end), cause)


def _after(pattern: re.Pattern[str], content: str, place: int) -> int:
    found = pattern.match(content, place)
    return found.end() if found else place


def _rows_within(inside: str, line: int) -> list[list[str]]:
    """Split what stands in one pair of brackets. In MATLAB's ``[0 1; 1 0]`` it is several rows."""
    with at_line(line):
        if span := _RANGE.fullmatch(inside):
            first, last = int(span[1]), int(span[3])
            step = int(span[2]) - first if span[2] else 1
            points = range(first, last + (1 if step > 0 else -1), step or 1)
            require_algebra_size(len(points))
            return [list(map(str, points))]
        parts = inside.split(";") if "'" not in inside and '"' not in inside else [inside]
        if len(parts) > 1 and all(len(part.split()) == 1 and "," not in part for part in parts):
            parts = [" ".join(parts)]
        rows = []
        for part in parts:
            if len(part) > 2 * MAX_ALGEBRA_POINTS:
                require_algebra_size(part.count(","))
            cells = _CELL.findall(part)
            rows.append([cell[1:-1] if cell[0] in "'\"" else cell for cell in cells])
        return [row for row in rows if row] or [[]]
