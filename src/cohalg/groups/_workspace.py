"""The snapshot of a started GAP, its *workspace*, which Sage saves to make later starts quick.

GAP ends the process if it loads a damaged workspace, or runs out of room while it saves one.
"""

import atexit
import contextlib
import os
import shutil
import tempfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

_MEBIBYTE = 2**20
_SIZE = 80 * _MEBIBYTE  # more than a workspace takes
_FREE = 8 * _SIZE  # several workers may be saving one each


class _NoRoomError(Exception):
    """Stops Sage between starting GAP and saving the workspace."""


@contextlib.contextmanager
def sage_folder() -> Iterator[bool]:
    """Give Sage's import a ``DOT_SAGE`` that it can use, and yield whether that folder will last.

    Sage fails if it cannot make the folder, warns on stdout if the path holds a space, and pastes
    the path into a GAP string.
    """
    given = os.environ.get("DOT_SAGE")
    folder = Path(given or Path(os.environ.get("HOME", "/")) / ".sage")
    try:
        if lasting := not set(str(folder)) & set(' "\\\n'):
            (folder / "gap").mkdir(parents=True, exist_ok=True)
    except OSError:
        lasting = False
    if not lasting:
        folder = Path(tempfile.mkdtemp(prefix="cohalg-"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
    os.environ["DOT_SAGE"] = str(folder)
    try:
        yield lasting
    finally:
        del os.environ["DOT_SAGE"]
        if given is not None:
            os.environ["DOT_SAGE"] = given


def start(libgap: Any, may_save: bool) -> None:
    """Start GAP. Load only a workspace that matches its checksum, and save one only if it fits."""
    from sage.libs.gap import saved_workspace, util

    locate, prepare = saved_workspace.workspace, util.prepare_workspace_dir
    saved: list[Path] = []

    def locate_if_whole() -> tuple[str, bool]:
        path, is_current = locate()
        return path, is_current and _is_whole(Path(path))

    def prepare_if_room() -> None:
        path = Path(locate()[0])
        if not (may_save and _has_room(path.parent)):
            raise _NoRoomError
        prepare()
        saved.append(path)

    saved_workspace.workspace, util.prepare_workspace_dir = locate_if_whole, prepare_if_room
    try:
        with contextlib.suppress(_NoRoomError, OSError):
            libgap(1)  # GAP starts at its first call
            for path in saved:
                _checksum_file(path).write_bytes(_checksum(path))
    finally:
        saved_workspace.workspace, util.prepare_workspace_dir = locate, prepare
    libgap(1)


def _has_room(folder: Path) -> bool:
    """Free space says nothing of a quota or a limit on a file's size, so this also tries."""
    try:
        if shutil.disk_usage(folder).free < _FREE:
            return False
        with tempfile.TemporaryFile(dir=folder) as trial:
            trial.writelines([bytes(_MEBIBYTE)] * (_SIZE // _MEBIBYTE))
    except OSError:
        return False
    return True


def _is_whole(workspace: Path) -> bool:
    try:
        return _checksum_file(workspace).read_bytes() == _checksum(workspace)
    except OSError:
        return False


def _checksum_file(workspace: Path) -> Path:
    return workspace.with_name(f"{workspace.name}.crc32")


def _checksum(workspace: Path) -> bytes:
    total = 0
    with workspace.open("rb") as file:
        while chunk := file.read(_MEBIBYTE):
            total = zlib.crc32(chunk, total)
    return b"%08x\n" % total
