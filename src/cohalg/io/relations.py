"""Relation matrices."""

import numpy as np

from cohalg._arrays import Ints, as_ints, require_square
from cohalg._files import PathLike
from cohalg.io import arrays, matlab
from cohalg.io.printed import Brackets
from cohalg.io.report import Reading, Report
from cohalg.io.source import at_line, reading
from cohalg.io.square import square
from cohalg.io.table import Table
from cohalg.io.text import Text
from cohalg.limits import require_algebra_size


def read_relations(path: PathLike, *, report: Report = None) -> Ints:
    """Read a square integer matrix, for ``CoherentConfiguration(read_relations(path))``.

    Parameters
    ----------
    path
        A table, a matrix as GAP or Sage prints it, a GAP record with a ``RelationMatrix``, or a
        NumPy or MATLAB file.
    report
        Called with the `Reading`, which says how the file was read.

    Examples
    --------
    >>> path = getfixture("tmp_path") / "pair.g"
    >>> _ = path.write_text("[ [ 0, 1 ], [ 1, 0 ] ]")
    >>> read_relations(path).tolist()
    [[0, 1], [1, 0]]
    """
    notes: list[str] = []
    with reading(path) as data:
        if arrays.resembles(data):
            format, matrix = "npy", _from_array(arrays.load(data, None))
        elif matlab.resembles(data):
            variable, array = matlab.load(data, None)
            format, matrix, notes = "mat", _from_array(array), [f"read the variable {variable!r}"]
        else:
            text = Text(data)
            table = Table(text, brackets=Brackets.of_relations(text))
            require_algebra_size(table.width - 1)
            found = square(table)
            require_algebra_size(len(found.lines))
            text.require_unrounded(found.values)
            format, matrix, notes = "matrix", np.empty(found.values.shape, np.int64), found.notes
            for place, line in enumerate(found.lines):
                with at_line(line):
                    matrix[place] = as_ints(found.values[place], "the row")
    if report:
        sizes = {"points": len(matrix), "relations": len(np.unique(matrix))}
        report(Reading(str(path), format, sizes, tuple(notes)))
    return matrix


def _from_array(array: object) -> Ints:
    require_algebra_size(require_square(array, "the relations"))
    return as_ints(array, "the relations")
