"""A coherent configuration with its Wedderburn map, as a versioned ``.npz`` file."""

import io
import zipfile
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from cohalg._arrays import Ints, Sparse, require_square
from cohalg._files import PathLike, replacing, require_writable
from cohalg.errors import InputError, LimitError
from cohalg.io import arrays
from cohalg.io.relations import read_relations
from cohalg.io.report import Reading, Report
from cohalg.io.source import reading, require_bytes
from cohalg.limits import MAX_ALGEBRA_POINTS, require_algebra_size
from cohalg.schemes.blocks.decomposition import UNITS, Block
from cohalg.schemes.blocks.images import basis_images, from_images
from cohalg.schemes.blocks.numerical import require_map_memory
from cohalg.schemes.configuration import CoherentConfiguration

_VERSION = 1
_VERSION_KEY = "cohalg_algebra_version"
_HEADER_BYTES = 128
_FIELDS = {len(units): field for field, units in UNITS.items()}


def save_algebra(path: PathLike, configuration: CoherentConfiguration, *, seed: int = 0) -> None:
    """Write ``configuration`` and its map ``wedderburn(seed)`` to a NumPy ``.npz`` file.

    The file holds plain numeric arrays, which docs/algebra.md describes.

    Parameters
    ----------
    path
        The file to write, atomically.
    seed
        Seeds the block diagonalisation.
    """
    if not isinstance(configuration, CoherentConfiguration):
        raise InputError(f"expected a CoherentConfiguration, not {type(configuration).__name__}")
    if not configuration.has_points or configuration.n > MAX_ALGEBRA_POINTS:
        raise LimitError(
            "the .npz format holds the n x n matrix of colours, so it takes a configuration whose "
            f"points are known, and no more than {MAX_ALGEBRA_POINTS:,} of them"
        )
    require_writable(path)
    parts = configuration._decomposition(seed)
    images = basis_images(configuration, parts).tocoo()
    content: dict[str, Any] = {
        _VERSION_KEY: _VERSION,
        "colours": configuration.colours.astype(np.int32),
        "block_sizes": [block.size for block in parts.blocks],
        "block_multiplicities": [block.multiplicity for block in parts.blocks],
        "block_fields": [len(UNITS[block.field]) for block in parts.blocks],
        "map_rows": images.row,
        "map_columns": images.col,
        "map_values": images.data,
    }
    require_bytes(sum(np.asarray(array).nbytes + _HEADER_BYTES for array in content.values()))
    with replacing(path) as file:
        np.savez_compressed(file, **content)


def load_algebra(path: PathLike) -> CoherentConfiguration:
    """Read a file of `save_algebra`. The result's ``wedderburn()`` is the saved map.

    Nothing in the file is trusted: the colours must satisfy the axioms, and the map must be a
    *-isomorphism onto the stated blocks. Otherwise `InputError` names the fault.

    Parameters
    ----------
    path
        A file from `save_algebra`.
    """
    with reading(path) as data:
        return _load(_Archive(data))


def read_configuration(path: PathLike, *, report: Report = None) -> CoherentConfiguration:
    """Read a saved algebra, or else any relation matrix, and check it."""
    if Path(path).is_file() and _VERSION_KEY in _keys(Path(path)):
        configuration = load_algebra(path)
        if report:
            sizes = {"points": configuration.n, "relations": configuration.rank}
            report(Reading(str(path), "algebra", sizes))
        return configuration
    matrix = read_relations(path, report=report)
    try:
        return CoherentConfiguration(matrix)
    except InputError as error:
        raise type(error)(f"{path}: {error}") from None


def _keys(source: Path | io.BytesIO) -> list[str]:
    """The names of an archive's arrays; none if it is not a readable archive."""
    try:
        with zipfile.ZipFile(source) as archive:
            return [name.removesuffix(".npy") for name in archive.namelist()]
    except (zipfile.BadZipFile, NotImplementedError, OSError, ValueError):
        return []


class _Archive:
    """The arrays of a ``.npz`` file, by name."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        self.keys = _keys(io.BytesIO(data))
        if not self.keys:
            raise InputError("this is not a .npz file, or it is cut short or damaged")

    def array(self, key: str, axes: int, *, real: bool = False) -> NDArray[Any]:
        """Return one array, which must hold integers, or floats if ``real``."""
        if key not in self.keys:
            raise InputError(f"the array {key!r} is missing")
        array = np.asarray(arrays.load(self._data, self.keys.index(key)))
        if array.ndim != axes or array.dtype.kind not in ("f" if real else "iu"):
            kind = "floats" if real else "integers"
            raise InputError(f"{key!r} must be a {axes}-dimensional array of {kind}")
        return array.astype(np.float64 if real else np.int64)


def _load(archive: _Archive) -> CoherentConfiguration:
    if _VERSION_KEY not in archive.keys:
        raise InputError(f"not an algebra that cohalg saved: it has no array {_VERSION_KEY!r}")
    version = int(archive.array(_VERSION_KEY, 0))
    if version != _VERSION:
        advice = ": upgrade cohalg" if version > _VERSION else ""
        raise InputError(f"it has format version {version}; this cohalg reads {_VERSION}{advice}")
    colours = archive.array("colours", 2)
    require_algebra_size(require_square(colours, "'colours'"))
    configuration = CoherentConfiguration(colours)
    if not np.array_equal(configuration.colours, colours):
        raise InputError("'colours' must number the relations from 0, with no gaps")
    require_map_memory(configuration)
    blocks = _blocks(archive, configuration)
    images = _images(archive, sum(block.real_order**2 for block in blocks), configuration.rank)
    with np.errstate(all="ignore"):
        configuration._source.decompositions[0] = from_images(configuration, blocks, images)
    return configuration


def _blocks(archive: _Archive, configuration: CoherentConfiguration) -> tuple[Block, ...]:
    columns = [archive.array(f"block_{key}", 1) for key in ("sizes", "multiplicities", "fields")]
    if len({len(column) for column in columns}) > 1 or len(columns[0]) > configuration.n:
        raise InputError("the three block arrays must have one length, at most n")
    rows: list[list[int]] = np.column_stack(columns).tolist()
    if any(size < 1 or copies < 1 or field not in _FIELDS for size, copies, field in rows):
        raise InputError("a block needs a positive size and multiplicity, and a field 1, 2 or 4")
    blocks = tuple(Block(size, copies, _FIELDS[field]) for size, copies, field in rows)
    rank = sum(block.dimension for block in blocks)
    n = sum(block.real_order * block.multiplicity for block in blocks)
    if (n, rank) != (configuration.n, configuration.rank):
        raise InputError(
            f"the blocks are for {n} points and rank {rank}, "
            f"but the colours have {configuration.n} points and rank {configuration.rank}"
        )
    return blocks


def _images(archive: _Archive, entries: int, rank: int) -> Sparse:
    rows: Ints = archive.array("map_rows", 1)
    columns: Ints = archive.array("map_columns", 1)
    values = archive.array("map_values", 1, real=True)
    if not len(rows) == len(columns) == len(values):
        raise InputError("the three map arrays must have one length")
    if ((rows < 0) | (rows >= entries) | (columns < 0) | (columns >= rank)).any():
        raise InputError(f"the map has an entry outside its {entries} rows and {rank} columns")
    if not np.isfinite(values).all():
        raise InputError("the map holds NaN or an infinite value")
    return sparse.csr_array((values, (rows, columns)), shape=(entries, rank))
