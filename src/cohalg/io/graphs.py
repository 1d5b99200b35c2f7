"""Reading a graph from a file in any format."""

from pathlib import Path
from typing import NamedTuple

from cohalg._files import PathLike
from cohalg.errors import InputError, LimitError, as_flag, as_integer, require_choice
from cohalg.io.foreign import require_not_foreign_graph
from cohalg.io.formats.file import GraphFile
from cohalg.io.formats.matrices import is_labelled
from cohalg.io.formats.registry import BY_NAME, BY_SUFFIX, EDGES, FORMATS, MATRIX, NUMPY, Format
from cohalg.io.report import Reading, Report
from cohalg.io.source import Doubt, LineError, chosen, reading
from cohalg.schemes.graphs.graph import Graph


class _Fit(NamedTuple):
    format: Format
    file: GraphFile
    graph: Graph


def read_graph(
    path: PathLike,
    *,
    format: str | None = None,
    index: int | None = None,
    weighted: bool = False,
    report: Report = None,
) -> Graph:
    """Read a graph from a file.

    Parameters
    ----------
    path
        The file, which may be compressed by gzip, bzip2 or xz.
    format
        ``mtx``, ``hb``, ``dimacs``, ``metis``, ``counted``, ``graph6``, ``sparse6``, ``digraph6``,
        ``edges``, ``adjlist``, ``multiline``, ``neighbours``, ``matrix``, ``graphml``, ``gexf``,
        ``gml``, ``pajek``, ``npy``, ``npz`` or ``mat``. By default the content and the extension
        decide, and a file with two readings is refused.
    index
        Which graph to read, from 0, if the file holds several.
    weighted
        Keep the matrix entries or the edges' weights as `Graph.weights`.
    report
        Called with the `Reading`, which says how the file was read.

    Examples
    --------
    >>> path = getfixture("tmp_path") / "path.csv"
    >>> _ = path.write_text("from,to\\nann,bob\\nbob,eve\\n")
    >>> read_graph(path, report=lambda reading: print(*reading.notes)).labels
    skipped line 1, the header 'from to'
    ('ann', 'bob', 'eve')
    """
    if format is not None:
        format = require_choice("format", format, sorted(BY_NAME))
    weighted = as_flag(weighted, "weighted")
    if index is not None:
        index = as_integer(index, "the index", 0)
    with reading(path) as data:
        file = GraphFile(data, Path(path).name, index)
        if format is not None:
            is_array = format in ("edges", "matrix") and NUMPY.recognizes(file)
            fit = _read(file, NUMPY if is_array else BY_NAME[format], weighted, given=format)
        else:
            fit = _detected(file, weighted)
        if not fit.format.holds_several:
            chosen([fit], index, "graphs")
        if fit.graph.weights is not None and not fit.format.is_binary:
            file.text.require_unrounded(fit.graph.weights)
            file.text.require_one_decimal_mark(fit.graph.weights)
    if report:
        sizes = {"vertices": fit.graph.n, "edges": len(fit.graph.edges)}
        report(Reading(str(path), fit.file.format, sizes, tuple(fit.file.notes)))
    return fit.graph


def _read(file: GraphFile, format: Format, weighted: bool, given: str | None = None) -> _Fit:
    attempt = file.attempt(
        given or format.names[0],
        weighted=weighted,
        certain=given is not None,
        suggested=BY_SUFFIX.get(file.suffix) is format,
    )
    return _Fit(format, attempt, format.read(attempt))


def _detected(file: GraphFile, weighted: bool) -> _Fit:
    """Go by a format's mark, else by an extension that promises one, else by what fits."""
    suggested = BY_SUFFIX.get(file.suffix)
    for format in FORMATS:
        if format.recognizes(file):
            return _read(file, format, weighted)
    require_not_foreign_graph(file.text.content, file.suffix)
    if suggested and not suggested.unmarked:
        return _read(file, suggested, weighted)
    # Weights play no part in the choice, or a clash of two would pass the file to another format.
    fit = _evident_fit(file, suggested) or _only_fit(file, suggested)
    return _read(file, fit.format, weighted) if weighted else fit


def _evident_fit(file: GraphFile, suggested: Format | None) -> _Fit | None:
    """Return the reading that needs no rival tried: the extension's, or a labelled matrix."""
    if suggested and suggested.checks_itself:
        try:
            return _read(file, suggested, weighted=False)
        except LimitError:
            raise
        except InputError:
            pass
    return _read(file, MATRIX, weighted=False) if is_labelled(file) else None


def _only_fit(file: GraphFile, suggested: Format | None) -> _Fit:
    """Read the file in every format that needs no mark. All that fit must give one graph."""
    fits, faults = [], {}
    for format in FORMATS:
        if format.unmarked:
            try:
                fits.append(_read(file, format, weighted=False))
            except InputError as error:
                faults[format] = error
    if not any(fit.format.checks_itself for fit in fits):
        for fault in faults.values():
            if isinstance(fault, LimitError) or (isinstance(fault, Doubt) and file.table.width < 5):
                raise fault
        if suggested in faults and suggested.checks_itself and _starts_with_counts(file):
            raise faults[suggested]  # cut short, it could still fit as an edge list
        fits = [fit for fit in fits if fit.format is suggested] or fits
    if not fits:
        raise faults[suggested if suggested in faults else _likeliest(file)]
    if any(not _are_same(fit.graph, fits[0].graph) for fit in fits[1:]):
        choices = [f"--format {fit.format.names[0]} if it is {fit.format.unmarked}" for fit in fits]
        cause = f"the file has {len(fits)} readings: give {', or '.join(choices)}"
        raise LineError(file.table.head[0][0], cause)
    return fits[0]


def _starts_with_counts(file: GraphFile) -> bool:
    """Tell whether the first number is at least each vertex in the rows below it."""
    first, *below = (cells for _, cells in file.table.head)
    ends = [first[0], *(cell for cells in below for cell in cells[:2])]
    numbers = [int(cell) for cell in ends if cell.isdecimal() and len(cell) < 20]
    return len(numbers) == len(ends) > 1 and numbers[0] == max(numbers)


def _likeliest(file: GraphFile) -> Format:
    """Return the format whose complaint tells the most about a file that fits none."""
    head = file.table.head
    width = max(file.table.width, len(head[-1][1]))
    has_zeros = any(cell in ("0", "0.0") for _, cells in head for cell in cells[2:])
    is_nearly_square = width > 4 and abs(len(head) - width) < 3
    return MATRIX if width > 3 and (has_zeros or is_nearly_square) else EDGES


def _are_same(first: Graph, second: Graph) -> bool:
    def named(graph: Graph) -> tuple[set[object], set[frozenset[object]]]:
        names = graph.labels or range(graph.n)
        return set(names), {frozenset((names[u], names[v])) for u, v in graph.edges.tolist()}

    is_as_large = (first.n, len(first.edges)) == (second.n, len(second.edges))
    return is_as_large and named(first) == named(second)
