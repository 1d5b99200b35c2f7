"""Quadratic assignment problems in the format of QAPLIB."""

import itertools
from array import array
from collections.abc import Iterator

import numpy as np

from cohalg._arrays import Floats
from cohalg._files import PathLike
from cohalg.errors import InputError
from cohalg.io.report import Reading, Report, skipped
from cohalg.io.source import LineError, LineLimitError, reading
from cohalg.io.text import Row, Text, counts_up, integer, is_number, numbers, shown
from cohalg.limits import MAX_ALGEBRA_POINTS

_MAX_TITLE_ROWS = 5
_MAX_HEADER_CELLS = 3  # the order, then perhaps the optimum, or a lower and an upper bound


def read_qap(path: PathLike, *, report: Report = None) -> tuple[Floats, Floats, Floats | None]:
    """Read a QAPLIB ``.dat`` file, for ``cohalg.qap(*read_qap(path))``.

    The file holds the order n, and then two or three n x n matrices, row by row with line breaks
    anywhere. One or two known costs may follow n on its line. They are ignored.

    Parameters
    ----------
    path
        The file.
    report
        Called with the `Reading`, which says how the file was read.

    Returns
    -------
    flow, distance, linear
        ``linear[i, a]`` is the cost of facility i at location a. It is None without a third matrix.

    Examples
    --------
    >>> path = getfixture("tmp_path") / "two.dat"
    >>> _ = path.write_text("2\\n0 1 1 0\\n0 5 5 0\\n")
    >>> read_qap(path)[1].tolist()
    [[0.0, 5.0], [5.0, 0.0]]
    """
    notes: list[str] = []
    with reading(path) as data:
        text = Text(data)
        n, rows = _start(text.rows(), notes)
        entries = _entries(rows, n, text.last_line, notes)
        text.require_unrounded(entries)
        text.require_one_decimal_mark(entries)
    flow, distance, *linear = entries.reshape(-1, n, n)
    if report:
        sizes = {"facilities": n, "matrices": 2 + len(linear)}
        report(Reading(str(path), "qaplib", sizes, tuple(notes)))
    return flow, distance, linear[0] if linear else None


def _start(rows: Iterator[Row], notes: list[str]) -> tuple[int, Iterator[Row]]:
    """Return the order, and the rows that hold the entries."""
    for line, cells in itertools.islice(rows, _MAX_TITLE_ROWS + 1):
        if not (cells and is_number(cells[0])):
            notes.append(skipped((line, cells), "the title"))
            continue
        n = integer(cells[0], line)
        if n < 1:
            raise LineError(line, f"expected the order n, at least 1, not {shown(cells[0])}")
        if n > MAX_ALGEBRA_POINTS:
            limit = f"{MAX_ALGEBRA_POINTS:,}, the limit"
            raise LineLimitError(line, f"the order {shown(cells[0])} is more than {limit}")
        if len(cells) > _MAX_HEADER_CELLS:
            return n, itertools.chain([(line, cells[1:])], rows)
        if cells[1:]:
            notes.append(f"skipped the known cost on line {line}")
        return n, rows
    raise InputError("this is no QAPLIB file: it does not begin with the order n")


def _entries(rows: Iterator[Row], n: int, last_line: int, notes: list[str]) -> Floats:
    size, entries = n * n, array("d")
    starts: list[str] = []  # of the lines that hold a row and one number more
    for line, cells in rows:
        if len(entries) % size == 0 and _is_heading(cells):
            notes.append(skipped((line, cells), "the heading"))
            continue
        if len(cells) == n + 1:
            starts.append(cells[0])
        entries.frombytes(numbers(cells, line).tobytes())
        if len(entries) > 3 * size:
            raise LineError(line, f"there are more entries than three {n} x {n} matrices hold")
    # With such numbers, two matrices of order 2 or 4 can have as many entries as three without.
    if n > 1 and starts and starts == 2 * starts[:n] and counts_up(starts[:n]):
        raise LineError(last_line, "the first column seems to number the rows: remove it")
    if len(entries) not in (2 * size, 3 * size):
        raise LineError(
            last_line,
            f"the file ends after {len(entries):,} entries, but two {n} x {n} matrices have "
            f"{2 * size:,} and three have {3 * size:,}",
        )
    return np.frombuffer(entries)


def _is_heading(cells: list[str]) -> bool:
    """Tell words like ``Distances:`` from a row of entries, even one of nothing but NaN."""
    return not any(
        is_number(cell) or cell.lower().lstrip("+-") in ("nan", "inf", "infinity") for cell in cells
    )
