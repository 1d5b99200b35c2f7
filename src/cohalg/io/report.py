"""The account of how a file was read."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from cohalg.io.text import Row, shown


@dataclass(frozen=True)
class Reading:
    """How a file was read. Each reader hands one to its ``report`` callback.

    Attributes
    ----------
    file
        The path, as it was given.
    format
        The format's name. For a graph, it is one that ``read_graph`` takes as ``format``.
    sizes
        What was found, such as ``{"vertices": 10, "edges": 15}``.
    notes
        Each row or column that was skipped, and each choice that the file left open.

    Examples
    --------
    >>> print(Reading("a.csv", "edges", {"vertices": 4, "edges": 6}, ("skipped column 1",)))
    a.csv as edges: 4 vertices, 6 edges; skipped column 1
    """

    file: str
    format: str
    sizes: Mapping[str, int]
    notes: tuple[str, ...] = ()

    def __str__(self) -> str:
        sizes = ", ".join(
            f"{count:,} {_singular(what) if count == 1 else what}"
            for what, count in self.sizes.items()
        )
        return "; ".join([f"{self.file} as {self.format}: {sizes}", *self.notes])


#: The ``report`` argument of every reader.
Report: TypeAlias = Callable[[Reading], object] | None


def skipped(row: Row, what: str) -> str:
    """Word the note that a row was left out because it is ``what``."""
    line, cells = row
    return f"skipped line {line}, {what} {shown(' '.join(filter(None, cells)))}"


def _singular(plural: str) -> str:
    irregular = {"vertices": "vertex", "facilities": "facility"}
    return irregular.get(plural, plural.removesuffix("s"))
