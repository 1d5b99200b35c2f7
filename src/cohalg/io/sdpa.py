"""Semidefinite programs in SDPA's sparse format."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from cohalg._arrays import Ints
from cohalg._files import PathLike
from cohalg.io.report import Reading, Report, skipped
from cohalg.io.source import LineError, LineLimitError, reading
from cohalg.io.text import Row, Text, decimal, integer, is_number, shown
from cohalg.limits import MAX_ALGEBRA_POINTS

_MAX_COUNT = 1_000_000  # of constraints, and of rows in all the blocks
_MAX_TITLE_ROWS = 5
_ROWS_AT_ONCE = 1 << 16
_SMALLEST, _LARGEST = Decimal("1e-100"), Decimal("1e40")
_PUNCTUATION = re.compile(r"[(){}=]|\s\*(?!\s*[-+.\d]).*")  # a product is no remark
_BRACKETED = re.compile(r'[-+.,;|"\deE\s]*\(([^()]*)\)')
_COMMENT = re.compile(r'"(?![-+.,\deE]+"[-+.\deE",;\s]*$)')  # quoted numbers are data
_SECTION = re.compile(r"\*(INTEGER|RANK1)\b")  # SCIP-SDP's extensions, which pass for comments


@dataclass(frozen=True, eq=False, repr=False)
class SdpaProgram:
    """Maximise <F_0, X> over the semidefinite, block-diagonal X with <F_i, X> = c_i for each i.

    `read_sdpa` returns one, and `cohalg.reduce.sdp` takes it.

    Attributes
    ----------
    block_sizes
        The order of each block. That of a diagonal block is negative.
    sides
        The numbers c_i, as exact decimals.
    """

    block_sizes: tuple[int, ...]
    sides: tuple[Decimal, ...]
    #: The matrix, block, row and column of each nonzero entry, from 0, with row <= column.
    places: Ints
    #: Entry k is ``table[codes[k]]``. The table's numbers are distinct.
    codes: Ints
    table: tuple[Decimal, ...]

    def __repr__(self) -> str:
        return f"SdpaProgram({len(self.sides)} constraints, {len(self.block_sizes)} blocks)"

    @property
    def dimension(self) -> int:
        """The number of entries in the upper triangles of X's blocks."""
        return sum(n * (n + 1) // 2 if n > 0 else -n for n in self.block_sizes)


def read_sdpa(path: PathLike, *, report: Report = None) -> SdpaProgram:
    """Read a ``.dat-s`` file, for ``cohalg.reduce.sdp(read_sdpa(path))``.

    The file holds the number of constraints, the number of blocks, their orders, the vector c,
    and then a line ``matrix block row column value`` for each entry of an upper triangle.
    Decimals are read exactly.

    Parameters
    ----------
    path
        The file.
    report
        Called with the `Reading`, which says how the file was read.

    Examples
    --------
    >>> path = getfixture("tmp_path") / "small.dat-s"
    >>> _ = path.write_text("1\\n1\\n2\\n1.0\\n0 1 1 2 1\\n1 1 1 1 1\\n1 1 2 2 1\\n")
    >>> read_sdpa(path)
    SdpaProgram(1 constraints, 1 blocks)
    """
    notes: list[str] = []
    with reading(path) as data:
        text = Text(data)
        rows = _rows(text, notes)
        sizes, sides = _header(rows, text.last_line, notes)
        lines, places, codes, table = _entries(rows)
        places = _checked(lines, places, sizes, len(sides), notes)
        if not (places[:, 0] == len(sides)).any():
            cause = f"matrix {len(sides):,}, the last, has no entries: is the file cut short?"
            raise LineError(text.last_line, cause)
    if empty := len(sides) - np.count_nonzero(np.unique(places[:, 0])):
        notes.append(f"no entries are listed for {empty:,} of the constraints")
    if not text.content[-1].isspace():
        notes.append("the last line has no line end, as in a file that was cut short")
    nonzero = np.array([value != 0 for value in table])[codes]
    if report:
        counts = {"constraints": len(sides), "blocks": len(sizes), "nonzeros": int(nonzero.sum())}
        report(Reading(str(path), "sdpa", counts, tuple(notes)))
    return SdpaProgram(sizes, sides, places[nonzero], codes[nonzero], table)


def _rows(text: Text, notes: list[str]) -> Iterator[Row]:
    """Yield the words of each line of data. Refuse a line that a spreadsheet means otherwise."""
    has_begun = False
    for line, content in text.lines():
        if section := _SECTION.match(content):
            notes.append(f"ignored the {section[1]} conditions from line {line}")
        if content[0] == "*" or not (words := text.words(_PUNCTUATION.sub(" ", content))):
            continue
        if _COMMENT.match(content):
            if has_begun and content.count('"') > 1 and all(map(is_number, words)):
                cause = "could be data or a comment: remove the quotes, or start it with *"
                raise LineError(line, f"{shown(content)} {cause}")
            continue
        if "(" in content and (found := _BRACKETED.match(content)):
            inside = text.words(found[1])
            if len(inside) == 1 < len(words) and all(map(is_number, inside + words[:2])):
                cause = "could be negative: give it a sign in place of the brackets"
                raise LineError(line, f"{shown(f'({found[1]})')} {cause}")
        has_begun = True
        yield line, words


def _header(
    rows: Iterator[Row], last_line: int, notes: list[str]
) -> tuple[tuple[int, ...], tuple[Decimal, ...]]:
    """Return the blocks' orders and the vector c."""
    for row in itertools.islice(rows, _MAX_TITLE_ROWS + 1):
        if is_number(row[1][0]):
            rows = itertools.chain([row], rows)
            break
        notes.append(skipped(row, "the title"))
    counts = []
    for what in ("the number of constraints", "the number of blocks"):
        ((line, cell),) = _listed(rows, 1, what, last_line)
        if (count := integer(cell, line)) < 1:
            raise LineError(line, f"{what} must be at least 1, not {shown(cell)}")
        if count > _MAX_COUNT:
            raise LineLimitError(line, f"{what} is more than {_MAX_COUNT:,}, the limit")
        counts.append(count)
    listed = _listed(rows, counts[1], "the blocks' orders", last_line)
    sizes, line = tuple(integer(cell, line) for line, cell in listed), listed[-1][0]
    if 0 in sizes:
        raise LineError(line, "a block has the order 0")
    if sum(n * n for n in sizes if n > 0) > MAX_ALGEBRA_POINTS**2:
        cause = f"the blocks have more entries than one of order {MAX_ALGEBRA_POINTS:,}, the limit"
        raise LineLimitError(line, cause)
    if sum(map(abs, sizes)) > _MAX_COUNT:
        raise LineLimitError(line, f"the blocks have more than {_MAX_COUNT:,} rows, the limit")
    listed = _listed(rows, counts[0], "the vector c", last_line)
    return sizes, tuple(_moderate(cell, line) for line, cell in listed)


def _listed(rows: Iterator[Row], count: int, what: str, last_line: int) -> list[tuple[int, str]]:
    """Take ``count`` numbers, with their lines. They fill whole lines, but for a closing remark."""
    found: list[tuple[int, str]] = []
    expected = f"expected {count:,} number{'s' * (count > 1)} for {what}"
    for line, cells in rows:
        numbers = list(itertools.takewhile(is_number, cells))
        found += [(line, cell) for cell in numbers]
        if len(found) == count:
            return found
        if len(found) > count:
            since = f" from line {found[0][0]} on" if found[0][0] < line else ""
            raise LineError(line, f"{expected}, but found {len(found):,}{since}")
        if len(numbers) < len(cells):
            raise LineError(line, f"{expected}, but found {shown(cells[len(numbers)])}")
    raise LineError(last_line, f"{expected}, but the file ends")


def _entries(rows: Iterator[Row]) -> tuple[Ints, Ints, Ints, tuple[Decimal, ...]]:
    """Return each entry's line, its four indices and its code, and the table of values."""
    table: dict[Decimal, int] = {}
    parts = [np.zeros((0, 6), dtype=np.int64)]
    while chunk := list(itertools.islice(rows, _ROWS_AT_ONCE)):
        indices: dict[str, int] = {}
        spellings: dict[str, int] = {}
        numbers = []
        for line, cells in chunk:
            if len(cells) != 5:
                raise LineError(
                    line,
                    f"expected 'matrix block row column value', not {shown(' '.join(cells))}: "
                    "only SDPA's sparse format is read",
                )
            if (value := cells.pop()) not in spellings:
                spellings[value] = table.setdefault(_moderate(value, line), len(table))
            for cell in cells:
                if cell not in indices:  # one that is out of all ranges is named later
                    indices[cell] = max(-(10**18), min(integer(cell, line), 10**18))
                numbers.append(indices[cell])
            numbers += line, spellings[value]
        parts.append(np.array(numbers).reshape(-1, 6))
    every = np.concatenate(parts)
    return every[:, 4], every[:, :4], every[:, 5], tuple(table)


def _moderate(cell: str, line: int) -> Decimal:
    value = decimal(cell, line)
    if value and not _SMALLEST <= value.copy_abs() <= _LARGEST:
        raise LineLimitError(line, f"{shown(cell)} is not between 1e-100 and 1e40 in size")
    return value or Decimal(0)


def _checked(lines: Ints, places: Ints, sizes: tuple[int, ...], m: int, notes: list[str]) -> Ints:
    """Return the places from 0, in the upper triangles. Each must exist, and stand once."""
    matrix, block, row, column = places.T
    for k in np.flatnonzero((matrix < 0) | (matrix > m))[:1]:
        raise LineError(lines[k], f"there is no matrix {matrix[k]}: they are 0..{m}")
    for k in np.flatnonzero((block < 1) | (block > len(sizes)))[:1]:
        raise LineError(lines[k], f"there is no block {block[k]}: they are 1..{len(sizes)}")
    order, low, high = np.array(sizes)[block - 1], np.minimum(row, column), np.maximum(row, column)
    for k in np.flatnonzero((low < 1) | (high > abs(order)) | ((order < 0) & (low < high)))[:1]:
        kind = "is diagonal, with" if order[k] < 0 else "has"
        raise LineError(
            lines[k],
            f"there is no entry ({row[k]}, {column[k]}): block {block[k]} {kind} the rows "
            f"1..{abs(order[k])}",
        )
    upper = np.column_stack([matrix, block - 1, low - 1, high - 1])
    by_place = np.lexsort(upper.T)
    for k in np.flatnonzero(~np.diff(upper[by_place], axis=0).any(axis=1))[:1]:
        first, again = lines[by_place[k : k + 2]]
        raise LineError(
            again,
            f"line {first} gave this entry or its mirror image already: list each once, since "
            "solvers differ on whether to add them",
        )
    if mirrored := int((row > column).sum()):
        notes.append(f"took {mirrored:,} of the entries from below the diagonal")
    return upper
