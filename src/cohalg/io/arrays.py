"""NumPy's ``.npy`` and ``.npz``, and SciPy's sparse ``.npz``. Nothing is ever unpickled."""

import io
import math
import zipfile
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy

from cohalg._arrays import Sparse
from cohalg.errors import InputError, LimitError
from cohalg.io.source import chosen, damage_reported, require_bytes
from cohalg.limits import require_graph_size

_NPY, _ZIP = b"\x93NUMPY", b"PK\x03\x04"
_MAX_HEADER = 10_000


def resembles(data: bytes) -> bool:
    """Tell whether the data start like either format."""
    return data.startswith((_NPY, _ZIP))


def load(data: bytes, index: int | None) -> Any:
    """Return one of the file's arrays, dense or sparse."""
    if not resembles(data):
        raise InputError("this is neither a .npy nor a .npz file; see --format")
    with damage_reported("array"):
        if data.startswith(_NPY):
            _check_header(io.BytesIO(data), len(data))
            return chosen([np.load(io.BytesIO(data), allow_pickle=False)], index, "arrays")
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            require_bytes(sum(member.file_size for member in members))
            for member in members:
                stored = member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
                if not stored or not member.filename.endswith(".npy"):
                    raise InputError(
                        "this is a zip archive or a workbook, not a .npz file: "
                        "unpack it, or save the sheet as CSV"
                    )
                with archive.open(member) as stream:
                    _check_header(stream, member.file_size)
        with np.load(io.BytesIO(data), allow_pickle=False) as arrays:
            if {"format", "shape", "data"} <= set(arrays.files):
                require_graph_size("the matrix", int(arrays["shape"].max()))
                return chosen([_sparse(data)], index, "arrays")
            return arrays[chosen(arrays.files, index, "arrays")]


def _check_header(stream: IO[bytes], size: int) -> None:
    """Refuse a header that announces more than the ``size`` bytes present."""
    start = io.BytesIO(stream.read(_MAX_HEADER))
    version = npy.read_magic(start)
    read = npy.read_array_header_1_0 if version == (1, 0) else npy.read_array_header_2_0
    shape, _, dtype = read(start)
    if dtype.hasobject:
        raise InputError("the array holds pickled Python objects, which are never loaded")
    needed = math.prod(shape) * max(dtype.itemsize, 1)
    try:
        require_bytes(needed)
    except LimitError as error:
        raise LimitError(f"the array has shape {shape}: {error}") from None
    if start.tell() + needed > size:
        raise InputError(f"the file is cut short: it does not hold an array of shape {shape}")


def _sparse(data: bytes) -> Sparse:
    from scipy import sparse

    matrix = sparse.load_npz(io.BytesIO(data))
    if hasattr(matrix, "check_format"):  # SciPy's compiled loops trust the indices
        matrix.check_format(full_check=True)
        if (np.diff(matrix.indptr) < 0).any():
            raise ValueError("the row pointers decrease")
    return matrix
