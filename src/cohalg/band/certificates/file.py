"""Keeping a certificate file up to date, and starting from one."""

import contextlib
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from cohalg._files import PathLike, require_writable
from cohalg.band.board import Board
from cohalg.band.certificates.transcript import transcribe
from cohalg.band.upper.orderings import Ordering
from cohalg.certify import document
from cohalg.certify.check import verify_document
from cohalg.certify.graphs import StatedGraph, read_graph
from cohalg.errors import InputError
from cohalg.problems.certificates.file import graph_record, members, write_members
from cohalg.progress import Listener, Progress
from cohalg.schemes.graphs.graph import Graph
from cohalg.schemes.graphs.parametric import SchemeGraph

Document: TypeAlias = dict[str, Any]


def checked_certificate(path: PathLike, graph: Graph, progress: Listener | None) -> Document:
    """Read a certificate, which must be valid and for ``graph``."""
    content = document.read(path)
    if content["format"] != document.FORMAT:
        raise InputError(f"{path} is no certificate of a bandwidth")
    try:
        stated = read_graph(content)
    except InputError as error:
        raise InputError(f"{path} is not a valid certificate: {error}") from None
    if not _is_same(stated, graph):
        raise InputError(f"{path} is a certificate for another graph than {graph.name}")
    if progress:
        progress(Progress("checking the certificate"))
    if not (verdict := verify_document(content, progress=progress)).valid:
        raise InputError(f"{path} is not a valid certificate: {verdict.reason}")
    return content


def _is_same(stated: StatedGraph, graph: Graph) -> bool:
    if stated.family and isinstance(graph, SchemeGraph) and stated.name == graph.name:
        return True
    try:
        return stated.n == graph.n and Graph(stated.n, stated.edges) == graph
    except InputError:  # one of the two is too large to list
        return False


class CertificateFile:
    """A file that holds the best lower and the best upper bound that it has been given."""

    def __init__(self, path: PathLike, graph: Graph) -> None:
        require_writable(path)
        self._path = Path(path)
        version = document.VERSIONS[document.FORMAT]
        self._head = members(format=document.FORMAT, version=version)
        self._graph = self._own_graph = members(graph=graph_record(graph))
        self._lower, self._upper = (-1, ""), (np.inf, members(upper=None, ordering=None))

    def keep(self, content: Document) -> None:
        """Take over the bounds of a checked certificate where they are better."""
        if content["lower"] > self._lower[0]:
            keys = "lower", "lower_method", "proof"
            self._lower = content["lower"], members(**{key: content.get(key) for key in keys})
            # A proof from a family's parameters holds only under the name that it came with.
            named = "graph" in content and (content.get("proof") or {}).get("kind") == "family"
            self._graph = members(graph=content["graph"]) if named else self._own_graph
        if content.get("upper") is not None and content["upper"] < self._upper[0]:
            keys = "upper", "upper_method", "ordering"
            self._upper = content["upper"], members(**{key: content.get(key) for key in keys})

    def update(self, board: Board, note: Callable[[str], object] | None = None) -> None:
        """Replace the file, atomically, by one with the better of its bounds and the board's."""
        content: Document = {"lower": board.lower, "upper": board.upper}
        if board.lower > self._lower[0]:
            proof = transcribe(*board.evidence) if board.evidence else None
            content |= {"lower_method": board.lower_method, "proof": proof}
        if board.upper < self._upper[0]:
            content |= {"upper_method": board.upper_method, "ordering": board.ordering.tolist()}
        self.save(content, note)

    def save(self, content: Document, note: Callable[[str], object] | None = None) -> None:
        """The same for given bounds. With ``note``, a failure is only reported to it."""
        self.keep(content)
        try:
            write_members(self._path, self._head, self._graph, self._upper[1], self._lower[1])
        except (OSError, InputError) as error:
            if note is None:
                raise
            note(f"the certificate could not be brought up to date: {error}")


def earlier_certificates(
    graph: Graph, certificate: PathLike | None, resume: PathLike | None, progress: Listener | None
) -> tuple[CertificateFile, Document | None, float]:
    """Return the file to keep up to date, the content to resume from, and the seconds spent."""
    path = resume if certificate is None else certificate
    assert path is not None
    file, started = CertificateFile(path, graph), time.monotonic()
    resumed = None if resume is None else checked_certificate(resume, graph, progress)
    if Path(path).is_file() and not (resume is not None and Path(path).samefile(resume)):
        with contextlib.suppress(InputError):  # any other file is overwritten, as was asked
            file.keep(checked_certificate(path, graph, progress))
    if resumed is not None:
        file.keep(resumed)
    return file, resumed, time.monotonic() - started


def certified_board(
    graph: Graph, certificate: PathLike | None, resume: PathLike | None, progress: Listener | None
) -> tuple[Board, float]:
    """Return a board that keeps its certificate up to date, and the seconds spent on checking."""
    file, resumed, checking = earlier_certificates(graph, certificate, resume, progress)
    start = None
    if resumed is not None and resumed.get("upper") is not None:
        vertices = np.array(resumed["ordering"])
        start = Ordering(vertices, graph.width(vertices), str(resumed.get("upper_method")))
    board = Board(graph, progress, start)
    if resumed is not None:
        board.resume(resumed["lower"], str(resumed.get("lower_method")))

    file.update(board)
    board.on_change = lambda: file.update(board, board.note)  # the search outlives a failed write
    return board, checking
