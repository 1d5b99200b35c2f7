"""Writing a model in SDPA's sparse format.

A file holds matrices F_0, ..., F_m and a vector c. They state two problems of one value::

    minimise c . z  subject to  z_1 F_1 + ... + z_m F_m - F_0  semidefinite
    maximise <F_0, X>  subject to  <F_i, X> = c_i,  X semidefinite

A model that minimises becomes the first, and one that maximises the second, so that no sign
changes. Solvers need independent F_i and an interior point, so the model's equations are solved
first. The format has no constant, which therefore gets a diagonal entry of its own.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from cohalg._arrays import Floats, Ints, Sparse
from cohalg._files import PathLike, replacing
from cohalg.limits import MEMORY_LIMIT, require_memory
from cohalg.reduce.affine import BYTES_PER_NUMBER, DEPENDENT, pruned, solutions, unit_rows
from cohalg.reduce.conic import ConicProgram, row_norms

_VERSION = 1


def write(model: ConicProgram, path: PathLike) -> None:
    """Do the work of `Model.export`."""
    with replacing(path) as file:
        file.writelines(f"{line}\n".encode() for line in _lines(model))


def _lines(model: ConicProgram) -> Iterator[str]:
    start, directions, free, cost = _affine_set(model)
    constant = model.constant if np.isfinite(model.constant) else 0.0
    orders = [cone.order for cone in model.cones]
    sizes, places = _layout(orders, len(start) + 1 - model.variables)
    if model.sign > 0:  # one more variable is at least the constant, and costs 1
        constant, sides = constant + float(cost @ start), cost @ directions
        if model.parametrisation:
            start, directions, sides = _balanced(start, directions, sides, sizes, places[:-1])
        first, others = np.append(-start, constant), directions.T
    else:  # one more entry equals 1, and earns the constant
        units = sparse.eye_array(len(start), format="csr")
        bound = np.setdiff1d(np.arange(len(start)), free)
        first = -np.append(cost, constant)
        others, sides = (units - directions @ units[free])[bound], start[bound]
    sides = np.append(sides, 1.0)
    matrices = sparse.vstack(
        [sparse.csr_array(first[None]), sparse.block_diag([others, sparse.eye_array(1)])]
    )
    yield f"* cohalg SDPA export, format version {_VERSION}"
    yield "* The optimal value is the model's, with its constant."
    yield from (str(len(sides)), str(len(sizes)), " ".join(map(str, sizes)))
    yield " ".join(map(repr, sides.tolist()))
    matrices = sparse.csr_array(matrices)
    matrices.eliminate_zeros()
    matrices.sort_indices()
    names = [" ".join(map(str, place)) for place in places.tolist()]
    weights = np.where(places[:, 1] == places[:, 2], 1.0, np.sqrt(0.5))
    for number in range(matrices.shape[0]):
        span = slice(*matrices.indptr[number : number + 2])
        columns = matrices.indices[span]
        values = matrices.data[span] * weights[columns]
        for column, value in zip(columns.tolist(), values.tolist(), strict=True):
            yield f"{number} {names[column]} {value!r}"


def _affine_set(model: ConicProgram) -> tuple[Floats, Sparse, Ints, Floats]:
    """Return s, D, f and q: the model minimises q . v over the v = s + D v[f] in the cone.

    The vector v holds the triangles of `Model.from_triangles`, then a slack for each inequality
    that the equations leave undecided. A contradiction becomes the slack -1.
    """
    span = model.from_triangles if model.cones else sparse.csr_array((model.dimension, 0))
    equations = unit_rows(model.equations, np.flatnonzero(model.zero))
    signs = unit_rows(model.inequalities, np.flatnonzero(model.nonnegative))
    matrix, bounded = equations.matrix @ span, signs.matrix @ span
    if model.parametrisation and model.sign > 0 and model.cones:  # a minimisation needs no f
        hull, back, free = model.parametrisation.solve(), model.to_triangles, np.arange(0)
        start, directions = back @ hull.start, pruned(back @ hull.directions)
    else:
        need = BYTES_PER_NUMBER * float(len(equations)) * model.variables
        require_memory("the export", need, MEMORY_LIMIT)
        start, directions, free = solutions(matrix.toarray(), equations.sides)
    products = float(np.diff(directions.indptr)[bounded.indices].sum())
    numbers = min(products, float(len(signs)) * directions.shape[1])
    require_memory("the export", BYTES_PER_NUMBER * numbers, MEMORY_LIMIT)
    slacks, moves = bounded @ start - signs.sides, pruned(bounded @ directions)
    undecided = np.sqrt(moves.multiply(moves).sum(axis=1)) > DEPENDENT
    misses = np.concatenate([np.abs(matrix @ start - equations.sides), -slacks[~undecided]])
    tolerance = 100 * DEPENDENT * float(np.linalg.norm(start))
    broken = int((misses > tolerance).any() or not np.isfinite(model.constant))
    start = np.concatenate([start, slacks[undecided], [-1.0] * broken])
    parts = [directions, moves[np.flatnonzero(undecided)], np.zeros((broken, moves.shape[1]))]
    cost = np.pad(model.cost @ span, (0, len(start) - model.variables))
    return start, sparse.vstack(list(map(sparse.csr_array, parts)), format="csr"), free, cost


def _balanced(
    start: Floats, directions: Sparse, cost: Floats, sizes: list[int], places: Ints
) -> tuple[Floats, Sparse, Floats]:
    """Scale the rows, the columns and the variables, which keeps the value and the sparsity.

    The diagonal of ``start`` becomes about as large as the cost, so that the dual solution has a
    size near 1. Solvers perturb F_0, and a large dual solution multiplies that into the value.
    """
    block, row, column = places.T - 1
    before = np.cumsum([0, *np.abs(sizes)])[block]
    row, column, on_diagonal = before + row, before + column, row == column
    diagonal = np.empty(on_diagonal.sum())
    diagonal[row[on_diagonal]] = np.abs(start[on_diagonal])
    largest = diagonal.max(initial=0) or 1.0
    roots = np.sqrt(np.where(diagonal > DEPENDENT * largest, diagonal, largest))
    weights = 1 / (roots[row] * roots[column])
    directions = sparse.diags_array(weights) @ directions
    lengths = row_norms(sparse.csr_array(directions.T))
    size = max(float(np.linalg.norm(cost / lengths)), 1.0)
    return size * weights * start, directions @ sparse.diags_array(size / lengths), cost / lengths


def _layout(orders: list[int], scalars: int) -> tuple[list[int], Ints]:
    """SDPA's block sizes, and the block, row and column, from 1, of each triangle's entries.

    Blocks of order 1 join the ``scalars`` in a last, diagonal block, whose size is negative.
    """
    sizes = [order for order in orders if order > 1]
    places, block, diagonal = [], 0, 0
    for order in orders + [1] * scalars:
        if order == 1:
            diagonal += 1
            places.append(np.array([[len(sizes) + 1, diagonal, diagonal]]))
        else:
            block += 1
            column, row = np.tril_indices(order)
            places.append(np.column_stack([np.full(len(row), block), row + 1, column + 1]))
    return [*sizes, -diagonal], np.concatenate(places)
