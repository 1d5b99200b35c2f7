"""A file's bytes, unpacked if compressed and refused if too many."""

import bz2
import gzip
import io
import lzma
import re
import warnings
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from cohalg._files import PathLike
from cohalg.errors import InputError, LimitError
from cohalg.io.foreign import require_not_foreign

Item = TypeVar("Item")

_MIB = 2**20
MAX_BYTES = 512 * _MIB
_FREE_UNPACKING = 64 * _MIB  # a dense table of 5,000 rows fits, however well it packs
_MAX_PACKING_RATIO = 50
_MAX_ENTRIES = 64_000_000
_COMPRESSIONS: list[tuple[str, bytes, Callable[[io.BytesIO], io.BufferedIOBase]]] = [
    ("gzip", rb"\x1f\x8b", lambda packed: gzip.GzipFile(fileobj=packed)),
    ("bzip2", rb"BZh[1-9](?:1AY&SY|\x17rE8P)", bz2.BZ2File),
    ("xz", rb"\xfd7zXZ\x00", lzma.LZMAFile),
]


class LineError(InputError):
    """A fault on one line. `reading` puts the file's name before it."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(f"line {line}: {cause}")


class LineLimitError(LineError, LimitError):
    """A line that passes a limit."""


class Doubt(LineError):
    """The file may well be in the format that was tried, but has two readings there."""


@contextmanager
def reading(path: PathLike) -> Iterator[bytes]:
    """Yield a file's content. An `InputError` from the block gains the file's name."""
    try:
        data = _unpacked(_content(path))
        require_not_foreign(data)
        yield data
    except InputError as error:
        kind = LimitError if isinstance(error, LimitError) else InputError
        joint = ", " if isinstance(error, LineError) else ": "
        raise kind(f"{path}{joint}{error}") from None


@contextmanager
def at_line(line: int) -> Iterator[None]:
    """Blame ``line`` for an `InputError` from the block."""
    try:
        yield
    except InputError as error:
        kind = LineLimitError if isinstance(error, LimitError) else LineError
        raise kind(line, str(error)) from None


def require_bytes(size: int, limit: int = MAX_BYTES) -> None:
    """Refuse content of more than ``limit`` bytes."""
    if size > limit:
        raise LimitError(f"the content takes more than {limit // _MIB} MiB, the limit")


def require_entries(count: int) -> None:
    """Refuse a dense matrix that is too large to hold."""
    if count > _MAX_ENTRIES:
        raise LimitError(f"the matrix has more than {_MAX_ENTRIES:,} entries, the limit")


def _content(path: PathLike) -> bytes:
    try:
        require_bytes(Path(path).stat().st_size)
        with Path(path).open("rb") as file:
            return _drain(file, lambda: MAX_BYTES)
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None
    except (TypeError, ValueError):
        raise InputError("this is not a file's path") from None


def _drain(stream: io.BufferedIOBase, limit: Callable[[], int]) -> bytes:
    content = io.BytesIO()
    while chunk := stream.read(_MIB):
        require_bytes(content.tell() + len(chunk), limit())
        content.write(chunk)
    return content.getvalue()


def unpacking_limit(packed: int) -> int:
    """Return how many bytes may come out of ``packed`` compressed ones."""
    return min(_FREE_UNPACKING + _MAX_PACKING_RATIO * packed, MAX_BYTES)


def _unpacked(data: bytes) -> bytes:
    packed = io.BytesIO(data)
    for name, signature, unpack in _COMPRESSIONS:
        if not re.match(signature, data):
            continue
        try:
            return _drain(unpack(packed), lambda: unpacking_limit(packed.tell()))
        except (OSError, EOFError, zlib.error, lzma.LZMAError):
            raise InputError(f"the {name} data are cut short or damaged") from None
        except LimitError as error:
            raise LimitError(f"{error} for {name} data packed this tightly") from None
    return data


@contextmanager
def damage_reported(what: str) -> Iterator[None]:
    """Other libraries' readers meet damage with a dozen kinds of exception, and with warnings."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(
            f"the {what} data are cut short or damaged ({str(error)!r:.100})"
        ) from None


def chosen(items: Iterable[Item], index: int | None, what: str) -> Item:
    """Return the item at ``index``, or the only one."""
    count = 0
    for count, item in enumerate(items, 1):
        if count - 1 == index:
            return item
    if count == 0:
        raise InputError(f"the file holds no {what}")
    if index is not None:
        raise InputError(f"there is no index {index}: the file's {what} are 0..{count - 1}")
    if count > 1:
        raise InputError(f"the file holds {count:,} {what}: pick one with --index 0..{count - 1}")
    return item
