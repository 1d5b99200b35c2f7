"""Groups and relation matrices in GAP's notation. The text is parsed here, never run."""

import re
from collections.abc import Iterator
from numbers import Integral

import numpy as np

from cohalg._arrays import Ints, as_ints, require_square
from cohalg._files import PathLike
from cohalg.errors import InputError
from cohalg.groups.permutation import PermutationGroup
from cohalg.io import arrays, tables
from cohalg.io.source import LineError, at_line, reading, require_entries
from cohalg.io.text import Text, integer, numbers, shown
from cohalg.limits import require_algebra_size

__all__ = ["read_group", "read_relations"]

_GROUP_TOKEN = re.compile(
    r"""(?P<cycle>\([\d\s,;]*+\)) | (?P<open>\[|group(?:(?:with|by)generators)?\s*\()
    | (?P<close>[])]) | (?P<gap>[,;]|gap>|return\b|\b[a-z_]\w*+\s*+:?=) | (?P<line>\n)
    | (?P<other>[^\s"].{0,40})""",
    re.IGNORECASE | re.VERBOSE,
)
_TITLE = re.compile(
    r"(?!.*(?:[=\[]|group\s*\(|(?<!\w)\([\d ,]+[,)]))\s*\"?[^\W\d].*", re.IGNORECASE
)
_WRAPPED_LENGTH = 70  # GAP breaks its output shortly before column 80
_MATRIX_FIELD = re.compile(r"\bRelationMatrix\s*:=\s*", re.IGNORECASE)
_MATRIX_START = re.compile(r"\[\s*\[")
_MATRIX_ROW = re.compile(r"\s*\[([^][]*)\]\s*[,;]?\s*")
_RANGE = re.compile(r"\s*(\d{1,9})\s*\.\.\s*(\d{1,9})\s*")


def read_group(path: PathLike, *, degree: int | None = None) -> PermutationGroup:
    """Read generators in cycle notation on the points 1, 2, ..., which become 0, 1, ...

    They stand one on each line, in a list, or in ``Group(...)``. ``degree`` is the number of
    points, by default the largest one named.
    """
    if degree is not None:
        if not isinstance(degree, Integral) or degree < 1:
            raise InputError(f"the degree must be a positive integer, not {degree!r}")
        require_algebra_size(degree)
    with reading(path) as data:
        text = _code(Text(data))
        generators: list[dict[int, int]] = []
        largest = 0
        for line, is_first, cycle in _cycles(text):
            if is_first:
                generators.append({})
            with at_line(line):
                _extend(generators[-1], cycle, degree)
                largest = max([largest, *cycle])
                require_entries(len(generators) * (degree or largest))
        if not (degree := degree or largest):
            raise LineError(text.last_line, "no generator names a point, so the degree is unknown")
        images = np.tile(np.arange(degree), (len(generators), 1))
        for row, moves in zip(images, generators, strict=True):
            row[list(moves)] = list(moves.values())
        return PermutationGroup(images, degree)


def read_relations(path: PathLike) -> Ints:
    """Read a square integer matrix: a table, a GAP list, a GAP record, or a NumPy file."""
    with reading(path) as data:
        if arrays.resembles(data):
            array = arrays.load(data, None)
            require_algebra_size(require_square(array, "the relations"))
            return as_ints(array, "the relations")
        text = Text(data)
        code = _code(text)
        is_gap = _MATRIX_START.search(code.content) or re.search(r":=|\brec\s*\(", code.content)
        table = _gap_matrix(code) if is_gap else tables.square(text)
        require_algebra_size(len(table.lines))
        matrix = np.empty(table.values.shape, np.int64)
        for place, line in enumerate(table.lines):
            with at_line(line):
                matrix[place] = as_ints(table.values[place], "the row")
        return matrix


def _code(text: Text) -> Text:
    """Drop the comments and join the continued lines. Each line keeps its number."""
    content = re.sub(r"(?:#|%|//).*", "", text.content)
    if "\\" in content:
        content = re.sub(
            r"^(?:[^\n\\]*+\\[ \t]*+\n)++.*",
            lambda run: re.sub(r"\\[ \t]*\n", "", run[0]) + "\n" * run[0].count("\n"),
            content,
            flags=re.MULTILINE,
        )
    return Text(content.encode())


def _cycles(text: Text) -> Iterator[tuple[int, bool, list[int]]]:
    """Yield each cycle's line, whether it starts a generator, and its points."""
    content = text.content
    start = len(content) - len(content.lstrip())
    if title := _TITLE.match(content, start):
        start = title.end()
    line, closers, is_first, is_empty = text.line_at(start), [], True, True
    for token in _GROUP_TOKEN.finditer(content, start):
        kind, word = token.lastgroup, token[0]
        if kind == "cycle":
            yield line, is_first, [integer(point, line) for point in re.findall(r"\d+", word)]
        elif kind == "open":
            closers.append("]" if word == "[" else ")")
        elif kind == "other" or (kind == "close" and closers[-1:] != [word]):
            raise LineError(line, f"expected a cycle like (1,2,3), not {shown(word)}")
        elif kind == "close":
            closers.pop()
        elif kind == "line" and not closers and not is_first:
            _require_unwrapped(content, token.start(), line)
        if kind != "line" or not closers:
            is_first = kind != "cycle"
        is_empty &= kind not in ("cycle", "open")
        line += word.count("\n")
    if closers:
        raise LineError(text.last_line, f"the file ends before the closing {closers[-1]!r}")
    if is_empty:
        raise LineError(text.line_at(start), "expected generators like (1,2,3)(4,5)")


def _require_unwrapped(content: str, end: int, line: int) -> None:
    before = content[content.rfind("\n", 0, end) + 1 : end]
    is_indented = re.match(r" +\(", content[end + 1 : end + 20]) and not before[:1].isspace()
    if is_indented and len(before) >= _WRAPPED_LENGTH:
        cause = "this could be a new generator or continue the last one"
        raise LineError(line + 1, f"{cause}: put the generators in [ ], with commas between")


def _extend(moves: dict[int, int], cycle: list[int], degree: int | None) -> None:
    for point, image in zip(cycle, cycle[1:] + cycle[:1], strict=True):
        if point == 0:
            raise InputError("there is no point 0: cycle notation counts from 1")
        if degree and point > degree:
            raise InputError(f"there is no point {point}: they are 1..{degree}")
        require_algebra_size(point)
        if point - 1 in moves:
            raise InputError(f"point {point} stands twice in one generator")
        moves[point - 1] = image - 1


def _gap_matrix(text: Text) -> tables.Square:
    content = text.content
    fields = _MATRIX_FIELD.finditer(content)
    if field := next(fields, None):
        start = _MATRIX_START.match(content, field.end())
    else:
        start = None if re.search(r"\brec\s*\(", content) else _MATRIX_START.search(content)
    if not start:
        line = text.line_at(field.start()) if field else text.last_line
        raise LineError(line, "expected a list of rows, or a record with one as its RelationMatrix")
    place = start.end() - 1
    line, lines = text.line_at(place), []
    rows = []
    while row := _MATRIX_ROW.match(content, place):
        rows.append(numbers(_entries(row[1], line), line))
        lines.append(line)
        if len(rows[-1]) != len(rows[0]) or len(rows) > len(rows[0]):
            cause = f"row {len(rows)} has {len(rows[-1])} entries: the matrix is not square"
            raise LineError(line, cause)
        place, line = row.end(), line + row[0].count("\n")
    if not content.startswith("]", place):
        raise LineError(min(line, text.last_line), "the list of rows is cut short or damaged")
    if len(rows) < len(rows[0]):
        raise LineError(line, f"the matrix is {len(rows)} x {len(rows[0])}, not square")
    if another := (next(fields, None) if field else _MATRIX_START.search(content, place)):
        raise LineError(text.line_at(another.start()), "the file holds a second matrix")
    if field and content.count("(") > content.count(")"):
        raise LineError(text.last_line, "the file ends before the record's closing ')'")
    if not field and (extra := re.compile(r"[^\s;)]").search(content, place + 1)):
        raise LineError(text.line_at(extra.start()), "there is more text after the matrix")
    return tables.Square(np.array(rows), lines, [], [])


def _entries(row: str, line: int) -> list[str]:
    span = _RANGE.fullmatch(row)
    with at_line(line):
        if span:
            points = range(int(span[1]), int(span[2]) + 1)
            require_algebra_size(len(points))
            return list(map(str, points))
        require_algebra_size(row.count(","))
        cells = re.findall(r"[^\s,;]+", row)
        require_algebra_size(len(cells))
        return cells
