"""A file's bytes, unpacked if gzipped and refused if too many."""

import gzip
import io
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from cohalg._files import PathLike
from cohalg.errors import InputError, LimitError

Item = TypeVar("Item")

_MIB = 2**20
MAX_BYTES = 512 * _MIB
_FREE_UNPACKING = 64 * _MIB  # a dense table of 5,000 rows fits, however well it packs
_MAX_PACKING_RATIO = 50
_MAX_ENTRIES = 64_000_000


class LineError(InputError):
    """A fault on one line. `reading` puts the file's name before it."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(f"line {line}: {cause}")


class LineLimitError(LineError, LimitError):
    """A line that passes a limit."""


@contextmanager
def reading(path: PathLike) -> Iterator[bytes]:
    """Yield a file's content. An `InputError` from the block gains the file's name."""
    try:
        yield _unpacked(_content(path))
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
        require_bytes(content.tell() + len(chunk), min(limit(), MAX_BYTES))
        content.write(chunk)
    return content.getvalue()


def _unpacked(data: bytes) -> bytes:
    if not data.startswith(b"\x1f\x8b"):
        return data
    packed = io.BytesIO(data)
    try:
        stream = gzip.GzipFile(fileobj=packed)
        return _drain(stream, lambda: _FREE_UNPACKING + _MAX_PACKING_RATIO * packed.tell())
    except (OSError, EOFError, zlib.error):
        raise InputError("the gzip data are cut short or damaged") from None
    except LimitError as error:
        raise LimitError(f"{error} for gzip data packed this tightly") from None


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
