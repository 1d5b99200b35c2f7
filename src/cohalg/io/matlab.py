"""MATLAB's ``.mat`` files of versions 5 to 7, through SciPy.

SciPy's compiled reader trusts the types and sizes in a file, so they are all checked first.
"""

import io
import math
import re
import struct
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from cohalg.errors import InputError
from cohalg.io.source import chosen, damage_reported, require_bytes, unpacking_limit
from cohalg.limits import require_graph_size

_HEADER = 128
_INT32, _MATRIX, _COMPRESSED = 5, 14, 15
_PLAIN_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CELL, _STRUCT, _CHAR, _SPARSE, _LAST_NUMERIC = 1, 2, 4, 5, 15
_COMPLEX = 0x800


def resembles(data: bytes) -> bool:
    """Tell whether the data start with the format's header."""
    return data[124:_HEADER] in (b"\x00\x01IM", b"\x01\x00MI")


def load(data: bytes, index: int | None) -> tuple[str, Any]:
    """Return the name and value of one of the file's square matrices."""
    from scipy.io import loadmat

    if not resembles(data):
        raise InputError("this is no MATLAB file of version 5 to 7")
    with damage_reported("MATLAB"):
        variables = loadmat(io.BytesIO(_checked(data)), spmatrix=False)
        found = [pair for name, value in variables.items() for pair in _matrices(name, value)]
        found = [pair for pair in found if pair[1].shape[0] > 1] or found  # scalars are 1 x 1
        names = ", ".join(re.sub(r"[^\w.]", "?", name) for name, _ in found[:10])
        name, matrix = chosen(found, index, f"square matrices ({names or 'of numbers'})")
        if hasattr(matrix, "check_format"):  # SciPy's compiled loops trust the indices
            matrix.check_format(full_check=True)
            if (np.diff(matrix.indptr) < 0).any():
                raise ValueError("the column pointers decrease")
    return name, matrix


def _matrices(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """Yield the square matrices in a variable. Of SuiteSparse's ``Problem``, that is ``A``."""
    if name.startswith("__") or not hasattr(value, "dtype"):
        return
    if (fields := value.dtype.names) and value.size == 1:
        for field in ["A"] if name == "Problem" and "A" in fields else fields:
            yield from _matrices(f"{name}.{field}", value[field].item())
    elif value.dtype.kind in "biufc" and value.ndim == 2 and value.shape[0] == value.shape[1] > 0:
        yield name, value


def _checked(data: bytes) -> bytes:
    """Return the file uncompressed, and without variables of the kinds that hold no matrix."""
    order = "<" if data[126:_HEADER] == b"IM" else ">"
    kept, room = [data[:116] + bytes(8) + data[124:_HEADER]], unpacking_limit(len(data))
    limit = room
    for kind, body in _elements(memoryview(data)[_HEADER:], order):
        if kind == _COMPRESSED:
            unpacked = zlib.decompressobj().decompress(body, room + 1)
            room -= len(unpacked)
            require_bytes(limit - room, limit)
            ((kind, body),) = _elements(memoryview(unpacked), order)
        if kind != _MATRIX:
            raise ValueError("a variable is no array")
        if _is_plain_array(body, order):
            kept += [struct.pack(f"{order}II", _MATRIX, len(body)), bytes(body)]
    return b"".join(kept)


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    """Yield the type and the bytes of each element. A small one shares 8 bytes with its tag."""
    place = 0
    while place < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, place)
        if kind >> 16:
            kind, size, start, end = kind & 0xFFFF, kind >> 16, place + 4, place + 8
        else:
            start = place + 8
            end = start + size + (0 if kind == _COMPRESSED else -size % 8)
        if start + size > min(end, len(data)):
            raise ValueError("an element runs past its end")
        yield kind, data[start : start + size]
        place = end


def _is_plain_array(body: memoryview, order: str) -> bool:
    """Check an array, and tell whether it is free of objects and function handles."""
    if not body:
        return True
    (_, flags), (size_type, sizes), *parts = _elements(body, order)
    (bits, _) = struct.unpack(f"{order}II", flags)
    kind = bits & 0xFF
    if kind not in (_CELL, _STRUCT) and not _CHAR <= kind <= _LAST_NUMERIC:
        return False
    shape = struct.unpack(f"{order}{len(sizes) // 4}i", sizes)
    count, arrays = math.prod(shape), []
    if kind == _CELL:
        plain, arrays, expected = parts[:1], parts[1:], 1 + count
    elif kind == _STRUCT:
        plain, arrays = parts[:3], parts[3:]
        fields = len(parts[2][1]) // struct.unpack(f"{order}i", parts[1][1])[0]
        expected = 3 + count * fields
    else:
        is_complex = bool(bits & _COMPLEX) and kind != _CHAR
        plain, expected = parts, (4 if kind == _SPARSE else 2) + is_complex
    if kind == _SPARSE:
        require_graph_size("the matrix", max(shape))
    is_sized = size_type == _INT32 and len(shape) > 1 and min(shape) >= 0
    is_typed = all(type in _PLAIN_TYPES for type, _ in plain)
    is_nested = all(type == _MATRIX for type, _ in arrays)
    is_held = kind == _SPARSE or (count <= len(body) and max(shape) <= max(len(body), 2**20))
    if not (is_sized and is_typed and is_nested and is_held and len(parts) == expected):
        raise ValueError("an array contradicts its header")
    return all(_is_plain_array(inner, order) for _, inner in arrays)
