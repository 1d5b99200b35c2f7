"""Keeping the certificate of a growing tree up to date, and reading one to go on from."""

import contextlib
import math
import time
from pathlib import Path

from cohalg._arrays import Ints
from cohalg._files import PathLike, require_writable
from cohalg.certify import document
from cohalg.certify.check import verify_document
from cohalg.errors import InputError
from cohalg.problems.certificates.file import members, write_members
from cohalg.problems.certificates.leaves import Record
from cohalg.problems.certificates.statements import Statement
from cohalg.progress import Listener

_REST = 9  # times as long as a write took, before the next


def checked(path: PathLike, statement: Statement, progress: Listener | None) -> Record:
    """Read a certificate, which must be valid and for the stated problem."""
    content = document.read(path)
    if content["format"] != document.ASSIGNMENT or not statement.is_stated_by(content):
        raise InputError(f"{path} is a certificate for another problem")
    if not (verdict := verify_document(content, progress)).valid:
        raise InputError(f"{path} is not a valid certificate: {verdict.reason}")
    return content


def resumable(path: PathLike, statement: Statement, progress: Listener | None) -> Record:
    """The same, for a certificate whose tree is to grow further."""
    content = checked(path, statement, progress)
    proof = content.get("proof") or {}
    # Only with an upper bound are the solution, and the barred pairs against it, checked.
    has_solution = content.get("upper") is not None
    if content.get("method") != "exact" or proof.get("kind") != "tree" or not has_solution:
        raise InputError(f"{path} is not from the method exact, so it has no tree to resume")
    if any(proof[key] != value for key, value in statement.sides.items()):
        raise InputError(f"{path} cannot be resumed: its tree has other classes of twins")
    return content


class TreeFile:
    """A certificate that never gets worse: a better proof that is already there stays."""

    def __init__(self, path: PathLike, statement: Statement) -> None:
        require_writable(path)
        self._path, self._statement = Path(path), statement
        self._head = members(format=document.ASSIGNMENT, version=1, **statement.problem)
        self._earlier: tuple[tuple[float, int], str] = (-math.inf, 0), ""
        #: When the next write is due, on the clock `time.monotonic`.
        self.due = 0.0

    def keep_earlier(self, resumed: PathLike | None, progress: Listener | None) -> Ints | None:
        """Take over a certificate of this problem that is there, and return its solution."""
        if not self._path.is_file() or (resumed is not None and self._path.samefile(resumed)):
            return None
        with contextlib.suppress(InputError):  # any other file is overwritten, as was asked
            content = checked(self._path, self._statement, progress)
            nodes = (content.get("proof") or {}).get("nodes")
            worth = content["lower"], len(nodes) if isinstance(nodes, list) else 0
            kept = {key: content.get(key) for key in ("method", "lower", "proof")}
            self._earlier = worth, members(**kept)
            if content.get("upper") is not None:
                return self._statement.slots(content["solution"])
        return None

    def write(self, slots: Ints, upper: float, lower: float, nodes: list[str]) -> None:
        """Replace the file, atomically."""
        started = time.monotonic()
        worth, proof = self._earlier
        if (lower, len(nodes)) >= worth:
            opening = members(**self._statement.sides, kind="tree")
            tree = '"proof": {' + opening + ',\n"nodes": [\n' + ",\n".join(nodes) + "]}"
            proof = members(method="exact", lower=lower) + ",\n" + tree
        found = members(**self._statement.solution(slots, upper))
        try:
            write_members(self._path, self._head, found, proof)
        finally:
            self.due = time.monotonic() + _REST * (time.monotonic() - started)
