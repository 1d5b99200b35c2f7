"""The model of a program from an SDPA file."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from cohalg._arrays import Floats, Ints, Sparse
from cohalg.groups.labels import ranks
from cohalg.io.sdpa import SdpaProgram
from cohalg.limits import require_memory
from cohalg.reduce.conic import Rows
from cohalg.reduce.model import Model
from cohalg.reduce.programs.admissible import admissible_average, closure_average
from cohalg.reduce.programs.echelon import ONE
from cohalg.reduce.programs.listed import ListedProgram
from cohalg.reduce.programs.sums import DirectSum, kept_relations, rounded_rows
from cohalg.schemes.configuration import CoherentConfiguration, from_labels

_BYTES_PER_CELL = 120


@dataclass(frozen=True, eq=False)
class _Layout:
    """Where a file's blocks lie among the cells. Diagonal blocks come last, as numbers."""

    sizes: Ints

    @property
    def is_full(self) -> Ints:
        return np.asarray(self.sizes > 1)

    def cells(self, blocks: Ints, rows: Ints, columns: Ints) -> Ints:
        """The cells of some entries. A diagonal block has none off its diagonal."""
        counts = np.where(self.is_full, self.sizes**2, np.abs(self.sizes))
        in_turn, starts = np.argsort(~self.is_full, kind="stable"), np.zeros_like(counts)
        starts[in_turn] = np.cumsum(counts[in_turn]) - counts[in_turn]
        return np.asarray(starts[blocks] + rows * (self.sizes * self.is_full)[blocks] + columns)


@dataclass(frozen=True, eq=False)
class BlockLifting:
    """The block-diagonal X, whose cell c has the value ``(point / norms)[columns[c]]``."""

    layout: _Layout
    columns: Ints
    norms: Floats

    def variables(self) -> tuple[None, Floats]:
        """The factor on each coordinate, which can stand for entries of several blocks."""
        return None, self.norms

    def lift(self, point: Floats) -> list[Floats]:
        values, sizes = (point / self.norms)[self.columns], self.layout.sizes
        starts = self.layout.cells(np.arange(len(sizes)), 0 * sizes, 0 * sizes)
        return [
            values[start : start + n * n].reshape(n, n) if n > 0 else values[start : start - n]
            for start, n in zip(starts, sizes, strict=True)
        ]

    @property
    def order(self) -> int:
        return int(np.abs(self.layout.sizes).sum())

    def entries(self, rows: Ints, columns: Ints) -> tuple[Sparse, Floats]:
        ends = np.cumsum(orders := np.abs(self.layout.sizes))
        blocks, others = np.searchsorted(ends, [rows, columns], side="right")
        kept = np.flatnonzero(
            np.where(self.layout.is_full[blocks], blocks == others, rows == columns)
        )
        first = (ends - orders)[blocks[kept]]
        own = self.columns[
            self.layout.cells(blocks[kept], rows[kept] - first, columns[kept] - first)
        ]
        matrix = sparse.csr_array((1 / self.norms[own], (kept, own)), (len(rows), len(self.norms)))
        return matrix, np.zeros(len(rows))


def file_model(
    given: SdpaProgram, signed: bool, promise: float, memory_limit: float, seed: int
) -> Model:
    """Do the work of `sdp`, for a program that `read_sdpa` gave."""
    layout = _Layout(np.array(given.block_sizes))
    program = ListedProgram(
        orders=layout.sizes[layout.is_full],
        numbers=int(np.abs(layout.sizes[~layout.is_full]).sum()),
        rows=given.places[:, 0],
        cells=layout.cells(*given.places[:, 1:].T),
        codes=given.codes,
        table=given.table,
        sides=(0, *given.sides),
    )
    require_memory("finding the symmetry", _BYTES_PER_CELL * program.size, memory_limit)
    average = admissible_average(program, None, seed) or closure_average(program, seed)
    labels = average.labels if average else np.arange(program.size)
    classes = program.classes(labels)
    algebras, numbers, named = _coordinates(program, labels)
    parts = [(algebra, np.ones(algebra.identities.shape, dtype=bool)) for algebra in algebras]
    space = DirectSum.build(parts, numbers, memory_limit, seed)
    column = np.full(int(classes.max()) + 1, -1)
    column[classes[named]] = np.arange(len(named))
    assert (column[classes] >= 0).all(), "blocks that share one label share all"
    # It is the whole trace, with the blocks that were not kept, that the constraints tend to fix.
    diagonal = column[classes[program.mirror == np.arange(program.size)]]
    space = replace(space, identity=np.bincount(diagonal, minlength=len(named)) / space.basis.norms)

    if average:
        forms = (
            {ONE if key == ONE else int(column[key]): value for key, value in form.items()}
            for form in average.forms.values()
        )
        data = rounded_rows(forms, len(named))
    else:
        upper = np.minimum(named, program.mirror[named])
        data = Rows(program.rounded[:, upper], np.array([float(side) for side in program.sides]))
    # A cell off the diagonal stands twice in an inner product.
    matrix = data.matrix @ sparse.diags_array(1.0 + (named != program.mirror[named]), format="csr")
    is_zero = (np.diff(matrix.indptr) == 1) & (data.sides == 0)  # it says that one value is 0
    is_zero[0] = False
    kept = np.flatnonzero(~is_zero)[1:]
    return space.model(
        Rows(matrix[[0]], np.zeros(1)),
        Rows(matrix[kept], data.sides[kept]),
        np.ones(len(kept), dtype=bool),
        BlockLifting(layout, column[classes], space.basis.norms),
        maximize=True,
        nonnegative=signed & (named != program.mirror[named]),
        zero=np.isin(np.arange(len(named)), matrix[is_zero].indices),
        promise=promise,
        infeasible=bool(((np.diff(matrix.indptr) == 0) & (data.sides != 0)).any()),
    )


def _coordinates(
    program: ListedProgram, labels: Ints
) -> tuple[list[CoherentConfiguration], int, Ints]:
    """Return the distinct blocks' algebras, the count of distinct numbers, and a cell a value.

    Blocks with the same labels are isomorphic, and only the first of them is kept.
    """
    algebras, named, seen = [], [], set()
    for start, n in zip(program.starts.tolist(), program.orders.tolist(), strict=False):
        block = labels[start : start + n * n].reshape(n, n)
        if (least := int(block.min())) not in seen:
            seen.add(least)
            algebras.append(algebra := from_labels(ranks(block)))
            relations = kept_relations(algebra, np.ones(len(algebra.identities), dtype=bool))
            named.append(start + algebra.representatives[relations] @ [n, 1])
    numbers = np.unique(labels[program.starts[-1] :], return_index=True)[1]
    return algebras, len(numbers), np.concatenate([*named, program.starts[-1] + numbers])
