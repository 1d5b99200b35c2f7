"""Reading a certificate. Nothing in it is trusted, not even its types."""

import base64
import gzip
import json
import os
import zlib
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cohalg.errors import InputError
from cohalg.limits import MEMORY_LIMIT, require_memory

FORMAT = "cohalg-bandwidth-certificate"
ASSIGNMENT = "cohalg-assignment-certificate"
#: The newest version of each format. Each version reads all files of the earlier ones.
VERSIONS = {FORMAT: 2, ASSIGNMENT: 1}
MAX_BYTES = 2**28
_LARGEST = 1e100  # keeps every product far from overflow

Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]
Floats: TypeAlias = NDArray[np.float64]
Record: TypeAlias = dict[str, Any]


class Unreadable(InputError):
    """The path cannot be read, so nothing is known about a certificate there."""


def read(path: str | os.PathLike[str]) -> Record:
    """Parse a certificate, and check only its format and version."""
    if not isinstance(path, str | os.PathLike):
        raise Unreadable(
            f"expected the name of a file, not {type(path).__name__}: "
            "bandwidth(graph, certificate=NAME) writes a certificate"
        )
    try:
        with Path(path).open("rb") as file:
            zipped = file.peek(2).startswith(b"\x1f\x8b")
            text = (gzip.GzipFile(fileobj=file) if zipped else file).read(MAX_BYTES + 1)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError("the file's compression is damaged or truncated") from None
    except (OSError, ValueError) as error:
        raise Unreadable(f"cannot read {path}: {getattr(error, 'strerror', error)}") from None
    require(len(text) <= MAX_BYTES, f"the file holds more than {MAX_BYTES >> 20} MiB, the limit")
    parsed_size = 40 * text.count(b",") + 90 * text.count(b"[") + 200 * text.count(b":")
    require_memory("parsing the file", parsed_size, MEMORY_LIMIT)
    try:
        document: Record = json.loads(text, object_pairs_hook=_record, parse_constant=_refuse)
    except InputError:
        raise
    except RecursionError:
        raise InputError("the file's JSON is nested too deeply") from None
    except ValueError as error:
        raise InputError(f"the file is truncated or is not JSON: {error}") from None
    require_format(document)
    return document


def _record(pairs: list[tuple[str, Any]]) -> Record:
    require(len(record := dict(pairs)) == len(pairs), "a JSON object has the same key twice")
    return record


def _refuse(constant: str) -> None:
    raise InputError(f"the file holds {constant}, which is not a finite number")


def require(condition: object, reason: str) -> None:
    """Reject the certificate unless ``condition`` holds."""
    if not condition:
        raise InputError(reason)


def require_format(document: Any) -> None:
    """Reject other formats and other versions."""
    known = isinstance(document, dict) and document.get("format") in [*VERSIONS]
    require(known, "the file is not a cohalg certificate")
    version = integer(document.get("version"), "the format version", 1, 2**31)
    newest = VERSIONS[document["format"]]
    require(version <= newest, f"format version {version} is newer than this cohalg's, {newest}")


def record(value: Any, what: str) -> Record:
    """A JSON object."""
    require(type(value) is dict, f"{what} must be an object")
    return dict(value)


def items(value: Any, what: str, length: int | None = None) -> list[Any]:
    """A JSON array."""
    require(type(value) is list, f"{what} must be a list")
    require(length in (None, len(value)), f"{what} must have {length} entries")
    return list(value)


def integer(value: Any, what: str, least: int, most: int) -> int:
    """An integer in a range. Booleans and floats are not integers."""
    fits = type(value) is int and least <= value <= most
    require(fits, f"{what} must be an integer from {least} to {most}")
    return int(value)


def flag(holder: Record, key: str) -> bool:
    """An optional key that is true or false, and false by default."""
    require(type(holder.get(key, False)) is bool, f"{key} must be true or false")
    return bool(holder.get(key))


def indices(value: Any, what: str, bound: int, length: int | None = None) -> Ints:
    """A list of integers from 0 to ``bound`` - 1."""
    fits = all(type(x) is int and 0 <= x < bound for x in items(value, what, length))
    require(fits, f"{what} must hold integers from 0 to {bound - 1}")
    return np.array(value, dtype=np.int64)


def pairs(value: Any, what: str, bound: int) -> Ints:
    """A list of pairs of indices, one a row."""
    shaped = all(type(pair) is list and len(pair) == 2 for pair in items(value, what))
    require(shaped, f"{what} must be a list of pairs")
    return indices([x for pair in value for x in pair], what, bound).reshape(-1, 2)


def numbers(value: Any, what: str, rows: int, columns: int | None = None) -> Floats:
    """A nonempty list of lists of one length, whose numbers floats hold exactly."""
    lists = [items(row, f"a row of {what}", columns) for row in items(value, what, rows)]
    require(len(set(map(len, lists))) == 1, f"{what} must be rows of one length")
    flat = [x for row in lists for x in row]
    finite = all(type(x) in (int, float) and abs(x) <= _LARGEST and float(x) == x for x in flat)
    require(finite, f"{what} must be double-precision numbers of size at most {_LARGEST:g}")
    return np.array(lists, dtype=np.float64)


def unpacked(value: Record, what: str) -> Floats:
    """A matrix of some ``shape``: its little-endian doubles, ``packed`` by zlib and base64."""
    shape = items(value.get("shape"), f"the shape of {what}", 2)
    rows, columns = (integer(x, f"the shape of {what}", 1, 2**31) for x in shape)
    require_memory(what, 64 * rows * columns, MEMORY_LIMIT)
    require(type(value.get("packed")) is str, f"{what} must be packed in a string")
    stream = zlib.decompressobj()
    try:
        data = stream.decompress(
            base64.b64decode(value["packed"], validate=True), 8 * rows * columns + 1
        )
    except (ValueError, zlib.error):
        raise InputError(f"the packing of {what} is damaged") from None
    require(stream.eof and len(data) == 8 * rows * columns, f"{what} do not fill their shape")
    matrix = np.frombuffer(data, "<f8").astype(np.float64).reshape(rows, columns)
    require((np.abs(matrix) <= _LARGEST).all(), f"{what} must be of size at most {_LARGEST:g}")
    return matrix


def distinct(values: Ints) -> bool:
    """Whether no entry occurs twice."""
    return len(np.unique(values)) == values.size
