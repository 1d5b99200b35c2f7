"""Text as people save it: encodings, line ends, comments and numbers."""

import codecs
import io
import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
from decimal import Decimal, InvalidOperation
from functools import cached_property
from typing import TypeAlias

import numpy as np

from cohalg._arrays import Floats
from cohalg.io.source import LineError, LineLimitError

#: A line's number, from 1, and its cells.
Row: TypeAlias = tuple[int, list[str]]

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_CHUNK = 2**16
_MAX_DIGITS = 500
_MAX_ROW_LENGTH = 2**23
COMMENTS = ("#", "%", "//")
#: Excel's note of the separator
SEPARATOR_NOTE = re.compile(r'"?sep=.?"?\s*', re.IGNORECASE)
_BINARY = re.compile(r"[\x00-\x08\x0e-\x1a]")
SPREADSHEET_ERROR = re.compile(r"#(?:N/A|NAME\?|(?:DIV/0|REF|VALUE|NUM|NULL)!)")
_PADDED = re.compile(rb"0\d(?<![\d.]0\d)(?<![eE][+-]0\d)")
_PUNCTUATED = re.compile(r'[,;"#%|/]')
_COMMENT = re.compile(r"\s(?:[#%]|//).*")
_NUMERIC_LINE = re.compile(r'^(?:[a-zA-Z][ \t;])?[-+.,;|"\deEdD \t]*+(?=$|[#%/])', re.MULTILINE)
_COMMA_AS_SEPARATOR = re.compile(r"(?<!\d),|,(?!\d)|,\d++[,.]|\.\d++,")
_COMMA_AND_SEPARATOR = re.compile(r'[\d"][ \t;|]++[-+"\d]')
_DECIMAL_COMMA = re.compile(r"[+-]?(?![1-9]\d{0,2},\d{3}$)\d+,\d+(?:[eE][+-]?\d+)?")
_IN_CELL = r'(?<![^\s;|"])[-+]?({})(?![^\s;|"])'
_COMMA_CELL = re.compile(_IN_CELL.format(r"\d++,\d++"))
_GROUPED_CELL = re.compile(_IN_CELL.format(r"[1-9]\d{0,2}\.\d{3}"))
_DECIMAL_POINT = re.compile(r"\.(?:(?<=(?<!\d)0\.)\d|(?<=\d\.)(?!\d{3}\b)\d)")
_LONG_INTEGER = re.compile(r"(?<![\d.])(\d{16,400}+)(?!\d)")
_SPELLINGS = str.maketrans("dD\N{MINUS SIGN}", "ee-")
_TRUTHS = {"true": 1.0, "false": 0.0}


class Text:
    """A decoded file, whose lines all end in a line feed."""

    def __init__(self, data: bytes) -> None:
        content = _decode(data).replace("\r\n", "\n").replace("\r", "\n")
        for invisible in "\N{BYTE ORDER MARK}\N{ZERO WIDTH SPACE}":
            content = content.replace(invisible, "")
        if "```" in content:  # the fence of a README, copied with the data
            content = re.sub(r"(?m)^```\w*[ \t]*$", "", content)
        self.content = unicodedata.normalize("NFC", content.rstrip("\x1a"))  # DOS ends with ^Z
        if found := _BINARY.search(self.content):
            raise LineError(self.line_at(found.start()), "this is binary data, not text")
        if next(self.lines(), None) is None:
            raise LineError(self.last_line, "the file is empty, or holds only comments")

    def line_at(self, offset: int) -> int:
        """Return the number of the line that holds ``content[offset]``."""
        return self.content.count("\n", 0, offset) + 1

    @property
    def last_line(self) -> int:
        """The number of the last line that is not blank."""
        return self.line_at(len(self.content.rstrip()))

    def every_line(self) -> Iterator[tuple[int, str]]:
        """Yield each line as it is, with its number."""
        start, first = 0, 1
        while start < len(self.content):
            end = self.content.find("\n", start + _CHUNK) + 1 or len(self.content)
            chunk = self.content[start:end].removesuffix("\n").split("\n")
            if len(chunk[-1]) > _MAX_ROW_LENGTH and self._has_rows(chunk[-1]):
                cause = f"it is longer than {_MAX_ROW_LENGTH:,} characters"
                raise LineLimitError(first + len(chunk) - 1, cause)
            yield from enumerate(chunk, first)
            start, first = end, first + len(chunk)

    @staticmethod
    def _has_rows(line: str) -> bool:
        """Tell a row of cells from graph6, XML or a list of lists, which are never split whole."""
        return bool(re.search(r"[\s,;]", line)) and not re.search(r"[\[<]", line[:100])

    def lines(self) -> Iterator[tuple[int, str]]:
        """Yield each line that is neither blank nor a comment, trimmed, with its number."""
        for line, raw in self.every_line():
            if (trimmed := raw.strip()) and not trimmed.startswith(COMMENTS):
                yield line, trimmed
            elif trimmed:
                require_no_spreadsheet_error(trimmed, line)

    def rows(self) -> Iterator[Row]:
        """Yield the words of each line that has any, in a format whose words hold no separator."""
        for line, content in self.lines():
            if len(content) > _MAX_ROW_LENGTH:
                raise LineLimitError(line, f"it is longer than {_MAX_ROW_LENGTH:,} characters")
            if words := self.words(content):
                yield line, words

    def words(self, content: str) -> list[str]:
        """Split one line at every separator, and drop its comment."""
        if not _PUNCTUATED.search(content):
            return content.split()
        if SEPARATOR_NOTE.fullmatch(content):
            return []
        return _COMMENT.sub("", " " + content.translate(self._separators)).split()

    @cached_property
    def _separators(self) -> dict[int, str]:
        """Commas separate, unless all of the file's stand inside numbers that others separate."""
        end = self.content.find("\n", self.content.rfind(",") + 1) + 1 or len(self.content)
        lines = _NUMERIC_LINE.findall(self.content, 0, end)
        numeric = "\n".join(line for line in lines if "," in line)
        is_decimal = _COMMA_AND_SEPARATOR.search(numeric) and not _COMMA_AS_SEPARATOR.search(
            numeric
        )
        return dict.fromkeys(map(ord, ';|"' if is_decimal else ';|",'), " ")

    def require_unrounded(self, values: Floats) -> None:
        """Refuse ``values``, read from this text, if one is an integer that float64 has rounded."""
        large = set(np.abs(values[np.abs(values) >= 2**53]).tolist())
        for found in _LONG_INTEGER.finditer(self.content if large else ""):
            if (value := float(found[1])) in large and value != int(found[1]):
                cause = f"{shown(found[1])} is past 2^53, and would be rounded: scale the data down"
                raise LineError(self.line_at(found.start()), cause)

    def require_one_decimal_mark(self, values: Floats) -> None:
        """Refuse ``values``, read from this text, if they mix cells like ``1.200`` and ``1,5``."""
        content = self.content
        if "," not in content or "." not in content or _DECIMAL_POINT.search(content):
            return
        if not _COMMA_CELL.search(content):
            return
        read = set(np.unique(np.abs(values)).tolist())
        comma, point = (
            next((found for found in cell.finditer(content) if _value(found[1]) in read), None)
            for cell in (_COMMA_CELL, _GROUPED_CELL)
        )
        if comma and point:
            cause = f"beside {shown(comma[1])}, the point in {shown(point[1])} could mark thousands"
            raise LineError(
                self.line_at(point.start()), f"{cause}: use one mark, for decimals only"
            )

    def block(self, start: int, tag: str = "") -> Floats | None:
        """Return the lines from ``start`` on, if they are a clean table of finite numbers.

        Each may begin with the word ``tag``. This is ten times as fast as `rows`, which is left
        to read, or to find fault with, whatever else there is: also a padded number like 007.
        """
        data = b"\n" + b"".join(self.content.encode().split(b"\n", start - 1)[start - 1 :])
        if tag:
            data = data.replace(f"\n{tag} ".encode(), b"\n")
        if (
            data.isspace()
            or data.translate(None, b"0123456789.eE+- \t\n,;")
            or _PADDED.search(data)
        ):
            return None
        separator = next((mark for mark in ";," if mark.encode() in data), None)
        try:
            values = np.loadtxt(io.BytesIO(data), delimiter=separator, comments=None, ndmin=2)
        except ValueError:
            return None
        return values if np.isfinite(values).all() else None


def _decode(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    start = data[:200]
    for zeros, others, name in [(1, 0, "utf-16-le"), (0, 1, "utf-16-be")]:
        if not encoding and start[zeros::2].count(0) > len(start) / 4 > start[others::2].count(0):
            encoding = name
    if encoding:
        try:
            return data.decode(encoding)
        except UnicodeDecodeError as error:
            line = data[: error.start].decode(encoding, "ignore").count("\n") + 1
            raise LineError(line, f"the {encoding.upper()} text is cut short or damaged") from None
    for encoding in ("utf-8", "cp1252"):
        try:
            return data.removeprefix(codecs.BOM_UTF8).decode(encoding)
        except UnicodeDecodeError:
            continue
    return data.decode("latin-1")


def require_no_spreadsheet_error(cell: str, line: int) -> None:
    """Refuse a cell like ``#REF!``, which would pass for a comment or a name."""
    if found := SPREADSHEET_ERROR.match(cell):
        raise LineError(line, f"{found[0]} is a spreadsheet's error, not a value")


def _value(cell: str) -> float | None:
    if "_" in cell:  # Python would take 1_2 for twelve
        return None
    try:
        return float(cell)
    except ValueError:
        pass
    respelled = cell.translate(_SPELLINGS)
    try:
        return float(
            respelled.replace(",", ".") if _DECIMAL_COMMA.fullmatch(respelled) else respelled
        )
    except ValueError:
        return _TRUTHS.get(cell.lower())


def is_number(cell: str) -> bool:
    """Tell whether `number` takes the cell."""
    value = _value(cell)
    return value is not None and math.isfinite(value)


def number(cell: str, line: int) -> float:
    """Read a finite number. It may have a decimal comma, or Fortran's exponent letter D."""
    value = _value(cell)
    if value is None or not math.isfinite(value):
        raise LineError(line, f"expected a finite number, not {shown(cell)}")
    return value


def decimal(cell: str, line: int) -> Decimal:
    """Read what `number` takes, without rounding."""
    number(cell, line)
    try:
        if len(cell) <= _MAX_DIGITS:
            return Decimal(cell.translate(_SPELLINGS).replace(",", "."))
    except InvalidOperation:
        pass
    raise LineError(line, f"expected a decimal of up to {_MAX_DIGITS} digits, not {shown(cell)}")


def numbers(cells: Sequence[str], line: int) -> Floats:
    """Read many finite numbers."""
    try:
        values = np.array(cells, dtype=np.float64)
        if np.isfinite(values).all() and "_" not in "".join(cells):
            return values
    except ValueError:
        pass
    return np.array([number(cell, line) for cell in cells])


def integer(cell: str, line: int) -> int:
    """Read a whole number, which may be spelled like ``3.0``."""
    if cell.isdecimal() and len(cell) < 100:
        return int(cell)
    value = _value(cell)
    if value is None or not value.is_integer():
        raise LineError(line, f"expected a whole number, not {shown(cell)}")
    return int(value)


def counts_up(cells: Sequence[str]) -> bool:
    """Tell whether the cells are 0, 1, 2, ... or 1, 2, 3, ..."""
    return any(all(cell == str(i) for i, cell in enumerate(cells, start)) for start in (0, 1))


def shown(text: str) -> str:
    """Quote a piece of the file for a message."""
    return repr(text if len(text) <= 40 else text[:37] + "...")
