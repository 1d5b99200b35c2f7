"""Text as people save it: encodings, line ends, comments, separators and numbers."""

import codecs
import csv
import io
import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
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
_MAX_ROW_LENGTH = 2**23
_COMMENTS = ("#", "%", "//")
_BINARY = re.compile(r"[\x00-\x08\x0e-\x1a]")
_SPREADSHEET_ERROR = re.compile(r"#(?:N/A|NAME\?|(?:DIV/0|REF|VALUE|NUM|NULL)!)")
_PADDED = re.compile(rb"0\d(?<![\d.]0\d)(?<![eE][+-]0\d)")
_PUNCTUATED = re.compile(r'[,;\t"#%{|/]')
_QUOTED_OR_COMMENT = re.compile(r'("[^"]*")|\s(?:[#%]|//).*')
_QUOTED = re.compile(r'"[^"]*"')
_ATTRIBUTES = re.compile(r"[\s,;](\{(?:\}$|'))")
_DECIMAL_COMMA = re.compile(r"[+-]?(?![1-9]\d{0,2},\d{3}$)\d+,\d+(?:[eE][+-]?\d+)?")
_SPELLINGS = str.maketrans("dD\N{MINUS SIGN}", "ee-")
_TRUTHS = {"true": 1.0, "false": 0.0}


class Text:
    """A decoded file, whose lines all end in a line feed."""

    def __init__(self, data: bytes) -> None:
        content = _decode(data).replace("\r\n", "\n").replace("\r", "\n")
        for invisible in "\N{BYTE ORDER MARK}\N{ZERO WIDTH SPACE}":
            content = content.replace(invisible, "")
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

    def lines(self) -> Iterator[tuple[int, str]]:
        """Yield each line that is neither blank nor a comment, trimmed, with its number."""
        start, first = 0, 1
        while start < len(self.content):
            end = self.content.find("\n", start + _CHUNK) + 1 or len(self.content)
            chunk = self.content[start:end]
            if not chunk.isspace():
                for line, raw in enumerate(chunk.split("\n"), first):
                    if (trimmed := raw.strip()) and not trimmed.startswith(_COMMENTS):
                        yield line, trimmed
                    elif trimmed and (found := _SPREADSHEET_ERROR.match(trimmed)):
                        raise LineError(line, f"{found[0]} is a spreadsheet's error, not a value")
            start, first = end, first + chunk.count("\n")

    def rows(self, *, names: bool = False) -> Iterator[Row]:
        """Yield the cells of each line that has any. Only with ``names`` may one hold spaces."""
        for line, content in self.lines():
            if len(content) > _MAX_ROW_LENGTH:
                raise LineLimitError(line, f"it is longer than {_MAX_ROW_LENGTH:,} characters")
            if not _PUNCTUATED.search(content):
                yield line, content.split()
            elif any(map(str.strip, cells := _cells(content, line))):
                yield line, cells if names else " ".join(cells).split()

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


def _cells(content: str, line: int) -> list[str]:
    """Split a line at its strongest separator, and drop the empty cells at its ends."""
    if "#" in content or "%" in content or "//" in content:
        content = _QUOTED_OR_COMMENT.sub(r"\1", content)
    if "{" in content and (found := _ATTRIBUTES.search(content)):
        return [*_cells(content[: found.start()], line), content[found.start(1) :]]
    if content[:4].lower() == "sep=" and len(content) <= 5:  # Excel's note of the separator
        return []
    quoted = '"' in content
    if content.count('"') % 2:
        raise LineError(line, "a quotation mark is not closed on its line")
    separator = _separator(_QUOTED.sub("q", content) if quoted else content)
    if quoted:
        try:
            parts = next(csv.reader([content], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            raise LineError(line, "a cell is too long") from None
    else:
        parts = content.split(None if separator == " " else separator)
    if " " in content or "\t" in content:
        parts = [cell for part in parts for cell in _pieces(part, separator)]
    if parts and parts[0] and parts[-1]:
        return parts
    filled = [place for place, part in enumerate(parts) if part]
    if not filled or parts[filled[0]].startswith(_COMMENTS):
        return []
    return parts[filled[0] : filled[-1] + 1]


def _separator(content: str) -> str:
    if ";" in content.rstrip(";"):
        return ";"
    if "|" in content:
        return "|"
    if "," in content:
        words = content.split()
        with_commas = [word for word in words if "," in word]
        if len(words) < 3 or not all(map(_DECIMAL_COMMA.fullmatch, with_commas)):
            return ","
    return "\t" if "\t" in content else ";" if ";" in content else " "


def _pieces(part: str, separator: str) -> list[str]:
    """Trim a cell. Numbers with spaces between them are several cells; a name is one."""
    words = part.split()
    if len(words) > 1 and all(map(is_number, words)):
        return words
    return [part.strip()] if words or separator != "\t" else []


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


def shown(text: str) -> str:
    """Quote a piece of the file for a message."""
    return repr(text if len(text) <= 40 else text[:37] + "...")
