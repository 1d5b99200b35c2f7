"""What a format's reader is given."""

import copy
import re
from collections.abc import Hashable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cohalg.io.table import Table
from cohalg.io.text import Text
from cohalg.schemes.graphs.graph import Graph

_WHOLE = re.compile(r"[+-]?(?!0\d)\d{1,15}([.,]0{1,2}|\.0*)?|-?\d(\.\d+)?[eE]\+?\d\d?")


class _Content:
    """A file's text and table, worked out once for all the formats that are tried."""

    def __init__(self, data: bytes, suffix: str) -> None:
        self._data, self._suffix = data, suffix

    @cached_property
    def text(self) -> Text:
        return Text(self._data)

    @cached_property
    def table(self) -> Table:
        return Table(self.text, self._suffix)


class GraphFile:
    """A file, what the caller asks of it, and the notes of one attempt to read it.

    Attributes
    ----------
    certain
        The caller named the format, so a reader need not rule out the others.
    suggested
        The caller or the extension names the format.
    """

    def __init__(self, data: bytes, name: str, index: int | None) -> None:
        self.data, self.name, self.index = data, name, index
        self.suffix = Path(re.sub(r"\.(gz|bz2|xz)$", "", name.lower())).suffix
        self.format, self.weighted, self.certain, self.suggested = "", False, False, False
        self.notes: list[str] = []
        self._content = _Content(data, self.suffix)

    def attempt(
        self, format: str, *, weighted: bool, certain: bool, suggested: bool
    ) -> "GraphFile":
        """Return this file with no notes, to be read as ``format``."""
        file = copy.copy(self)
        file.format, file.weighted, file.notes = format, weighted, []
        file.certain, file.suggested = certain, suggested or certain
        return file

    @property
    def text(self) -> Text:
        """The decoded file."""
        return self._content.text

    @property
    def table(self) -> Table:
        """The text as rows of cells."""
        return self._content.table

    def graph(
        self, labels: Sequence[Hashable], pairs: ArrayLike, weights: ArrayLike | None = None
    ) -> Graph:
        """Return the graph on these vertices. A pair holds two places in ``labels``."""
        pairs = np.asarray(pairs, np.int64).reshape(-1, 2)
        if not self.weighted:
            weights = None
        elif weights is None:
            weights = np.ones(len(pairs))
        return Graph(len(labels), pairs, name=self.name, labels=labels, weights=weights)


def whole_numbers(names: Sequence[Any]) -> Sequence[Any]:
    """Return the names as integers if all are whole numbers, and none is padded like 007."""
    if not all(isinstance(name, str) and _WHOLE.fullmatch(name) for name in names):
        return names
    values = [float(name.replace(",", ".")) for name in names]
    exact = all(value.is_integer() and abs(value) < 2**53 for value in values)
    return list(map(int, values)) if exact else names


def labels_of(names: Sequence[Any], otherwise: Sequence[Hashable]) -> Sequence[Hashable]:
    """Return a different label for each vertex: its name, as an integer if possible."""
    choices = (whole_numbers(names), names)
    return next((labels for labels in choices if len(set(labels)) == len(otherwise)), otherwise)
