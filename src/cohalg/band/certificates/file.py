"""Keeping a certificate file up to date, and starting from one."""

import contextlib
import gzip
import json
import re
import time
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from cohalg._files import PathLike, replacing, require_writable
from cohalg.band.board import Board
from cohalg.band.certificates.transcript import transcribe
from cohalg.band.upper.orderings import Ordering
from cohalg.certify import document
from cohalg.certify.check import verify_document
from cohalg.errors import InputError
from cohalg.progress import Listener, Progress
from cohalg.schemes.graphs.families import SchemeGraph
from cohalg.schemes.graphs.graph import Graph

Document: TypeAlias = dict[str, Any]


def checked_certificate(path: PathLike, graph: Graph, progress: Listener | None) -> Document:
    """Read a certificate, which must be valid and for ``graph``."""
    content = document.read(path)
    try:
        about = Graph(content["graph"]["n"], content["graph"]["edges"])
    except (KeyError, TypeError, InputError):
        raise InputError(f"{path} is not a valid certificate: its graph is damaged") from None
    if about != graph:
        raise InputError(f"{path} is a certificate for another graph than {graph.name}")
    if progress:
        progress(Progress("checking the certificate"))
    if not (verdict := verify_document(content, progress=progress)).valid:
        raise InputError(f"{path} is not a valid certificate: {verdict.reason}")
    return content


class CertificateFile:
    """A file that holds the best lower and the best upper bound that it has been given."""

    def __init__(self, path: PathLike, graph: Graph) -> None:
        require_writable(path)
        self._path = Path(path)
        name = graph.name
        if not isinstance(graph, SchemeGraph) and re.fullmatch(r"[A-Z]+\(.*\)", name):
            name = f"the graph called {name}"  # a family's name is a claim that gets checked
        about = {"name": name, "n": graph.n, "edges": graph.edges.tolist()}
        self._head = _members(format=document.FORMAT, version=document.VERSION, graph=about)
        self._lower, self._upper = (-1, ""), (np.inf, "")

    def keep(self, content: Document) -> None:
        """Take over the bounds of a checked certificate where they are better."""
        if content["lower"] > self._lower[0]:
            keys = "lower", "lower_method", "proof"
            self._lower = content["lower"], _members(**{key: content.get(key) for key in keys})
        if content["upper"] < self._upper[0]:
            keys = "upper", "upper_method", "ordering"
            self._upper = content["upper"], _members(**{key: content.get(key) for key in keys})

    def update(self, board: Board) -> None:
        """Replace the file, atomically, by one with the better of its bounds and the board's."""
        content: Document = {"lower": board.lower, "upper": board.upper}
        if board.lower > self._lower[0]:
            proof = transcribe(*board.evidence) if board.evidence else None
            content |= {"lower_method": board.lower_method, "proof": proof}
        if board.upper < self._upper[0]:
            content |= {"upper_method": board.upper_method, "ordering": board.ordering.tolist()}
        self.keep(content)
        text = f"{{{self._head},\n{self._upper[1]},\n{self._lower[1]}}}\n".encode()
        with replacing(self._path) as file:
            file.write(gzip.compress(text, 3, mtime=0) if self._path.suffix == ".gz" else text)


def certified_board(
    graph: Graph, certificate: PathLike | None, resume: PathLike | None, progress: Listener | None
) -> tuple[Board, float]:
    """Return a board that keeps its certificate up to date, and the seconds spent on checking."""
    path = resume if certificate is None else certificate
    assert path is not None
    file, started = CertificateFile(path, graph), time.monotonic()
    resumed = None if resume is None else checked_certificate(resume, graph, progress)
    if Path(path).is_file() and not (resume is not None and Path(path).samefile(resume)):
        with contextlib.suppress(InputError):  # any other file is overwritten, as was asked
            file.keep(checked_certificate(path, graph, progress))
    checking = time.monotonic() - started
    if resumed is None:
        board = Board(graph, progress)
    else:
        file.keep(resumed)
        vertices = np.array(resumed["ordering"])
        start = Ordering(vertices, graph.width(vertices), str(resumed.get("upper_method")))
        board = Board(graph, progress, start)
        board.resume(resumed["lower"], str(resumed.get("lower_method")))

    def save() -> None:
        try:
            file.update(board)
        except (OSError, InputError) as error:  # the search is worth more than one write
            board.note(f"the certificate could not be brought up to date: {error}")

    file.update(board)
    board.on_change = save
    return board, checking


def _members(**members: Any) -> str:
    """Members of a JSON object, one a line."""
    return ",\n".join(
        f'"{key}": {json.dumps(value, separators=(",", ":"), allow_nan=False)}'
        for key, value in members.items()
    )
