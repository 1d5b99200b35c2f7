"""The symmetry of a program, found with no group: Permenter and Parrilo's admissible subspaces.

A partition of the cells is admissible if the matrices that are constant on it are closed under
products and under projection on the constraints' span, and hold the least solution of the equations
and the part of the cost that is orthogonal to that span. How the constraints are listed, scaled or
combined then does not matter. The projections are computed in floats, so the result is a proposal.
"""

import math

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import lsmr

from cohalg._arrays import Bools, Floats, Ints, first_places
from cohalg.groups.labels import meet, ranks
from cohalg.reduce.conic import row_norms
from cohalg.reduce.programs.listed import Average, ListedProgram, checked_average

_EQUAL = 1e-9  # the relative distance below which two entries of a projection count as one
_WORK = 3e8  # multiplications for one projection
_ROUNDS = 4  # random products that must split nothing; see `cohalg.schemes.sources.axioms`


def admissible_average(program: ListedProgram, colours: Ints | None, seed: int) -> Average | None:
    """Find an admissible partition that refines the cells' ``colours``, and check it exactly.

    None means that no two cells can share a class, or that no proposal passed the check.
    """
    rng = np.random.default_rng(seed)
    labels = _kinds(program) if colours is None else meet(_kinds(program), colours)
    projection = _Projection(program)
    for _ in range(2):
        labels = _refined(program, labels, projection, rng)
        if _is_discrete(labels):
            return None
        if average := checked_average(program, labels):
            return average
        # The cost may be symmetric up to rounding alone.
        labels = meet(labels, _signatures(program, program.rows == 0, rng))
    return None


def closure_average(program: ListedProgram, seed: int) -> Average | None:
    """The same for the coherent closure of all the matrices, which takes no projection."""
    rng = np.random.default_rng(seed)
    labels = _closed(
        program, meet(_kinds(program), _signatures(program, program.rows >= 0, rng)), rng
    )
    return None if _is_discrete(labels) else checked_average(program, labels)


class _Projection:
    """Least solutions of the equations, on the cells that they speak of."""

    def __init__(self, program: ListedProgram) -> None:
        self.cells = np.unique(program.cells[program.rows > 0])
        matrix = program.rounded[1:][:, self.cells]
        scale = 1 / row_norms(matrix)
        self._matrix = sparse.csr_array(sparse.diags_array(scale) @ matrix)
        self._size = program.size
        self.least = self._solution(scale * [float(side) for side in program.sides[1:]])

    def __call__(self, values: Floats) -> Floats:
        """Project the matrix with these values in `cells` on the span of the constraints."""
        return self._solution(self._matrix @ values)

    def _solution(self, sides: Floats) -> Floats:
        solution = np.zeros(self._size)
        if self._matrix.nnz and (scale := np.abs(sides).max()):
            steps = min(20 * len(sides), _WORK / (self._matrix.nnz + 10_000)) + 10
            found = lsmr(self._matrix, sides / scale, atol=0, btol=0, conlim=0, maxiter=int(steps))
            solution[self.cells] = scale * found[0]
        return solution


def _refined(
    program: ListedProgram, labels: Ints, projection: _Projection, rng: np.random.Generator
) -> Ints:
    cost = program.rounded[[0]].toarray()[0]
    labels = _split(program, labels, projection.least, np.abs(projection.least).max())
    labels = _split(program, labels, cost - projection(cost[projection.cells]), np.abs(cost).max())
    is_closed = False
    while not _is_discrete(labels):
        count = labels.max() + 1
        element = rng.uniform(-1, 1, count)[program.classes(labels)[projection.cells]]
        labels = _split(program, labels, projection(element), 1.0)
        if labels.max() < count and is_closed:
            break
        labels, is_closed = _closed(program, labels, rng), True
    return labels


def _split(program: ListedProgram, labels: Ints, values: Floats, scale: float) -> Ints:
    """Split the labels where a symmetric matrix, given by its upper cells, clearly varies."""
    values = values[np.minimum(np.arange(program.size), program.mirror)]
    if np.abs(values - values[first_places(labels)][labels]).max() <= _EQUAL * scale:
        return labels
    ordered = np.sort(values)
    steps = ordered[1:][np.diff(ordered) > _EQUAL * scale]
    return meet(labels, np.searchsorted(steps, values, side="right"))


def _closed(program: ListedProgram, labels: Ints, rng: np.random.Generator) -> Ints:
    """Split the labels until their span is closed under products, which are exact in floats."""
    top, quiet = math.isqrt(2**53 // int(program.orders.max(initial=1))), 0
    while quiet < _ROUNDS and not _is_discrete(labels):
        first, product = first_places(labels), np.zeros(program.size)
        left, right = rng.integers(-top, top + 1, (2, len(first))).astype(np.float64)
        for stack in program.stacks:
            product[stack] = left[labels[stack]] @ right[labels[stack]]
        if (product == product[first][labels]).all():
            quiet += 1
        else:
            labels, quiet = meet(labels, ranks(product)), 0
    return labels


def _kinds(program: ListedProgram) -> Ints:
    """Tell apart the cells off the diagonals, those on them, and the numbers."""
    cells = np.arange(program.size)
    return ranks((cells == program.mirror).astype(np.int64) + (cells >= program.starts[-1]))


def _signatures(program: ListedProgram, chosen: Bools, rng: np.random.Generator) -> Ints:
    """Label the cells by a hash of what each of the matrices has there, among chosen entries."""
    rows, cells, codes = (a[chosen] for a in (program.rows, program.cells, program.codes))
    kinds = np.unique(rows * len(program.table) + codes, return_inverse=True)[1]
    sums = np.zeros(program.size, dtype=np.uint64)
    np.add.at(sums, cells, rng.integers(0, 2**64, len(kinds), dtype=np.uint64)[kinds])
    return ranks(np.maximum(sums, sums[program.mirror]))


def _is_discrete(labels: Ints) -> bool:
    return int(labels.max()) + 1 == len(labels)
