"""A model in several semidefinite matrices, each in its own algebra, and in nonnegative numbers."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from cohalg._arrays import EPSILON, Bools, Floats, Ints, Sparse
from cohalg.errors import InputError, LimitError
from cohalg.limits import require_memory
from cohalg.reduce.basis import BYTES_PER_RELATION, SymmetricBasis, model_bytes
from cohalg.reduce.conic import Cone, Lifting, Rows, Summands
from cohalg.reduce.model import Model
from cohalg.reduce.programs.echelon import ONE, Form
from cohalg.reduce.programs.trace import Polyhedron, trace_range
from cohalg.reduce.symmetry import full_algebra
from cohalg.schemes.blocks.decomposition import Block, Decomposition
from cohalg.schemes.configuration import CoherentConfiguration

_LARGEST = 10**40
_ROW_ERROR = 4 * EPSILON  # a coefficient is rounded, and divided by a rounded root


@dataclass(frozen=True, eq=False)
class DirectSum:
    """Block-diagonal matrices. Coordinate i is the *value* of its relations times ``norms[i]``."""

    basis: SymmetricBasis
    #: A positive diagonal matrix. The constraints are searched for a limit on its product with Y.
    identity: Floats
    summands: Summands

    @classmethod
    def build(
        cls,
        parts: Sequence[tuple[CoherentConfiguration, Bools]],
        numbers: int,
        memory_limit: float,
        seed: int,
    ) -> "DirectSum":
        """Join some algebras, each on the fibres that it marks, and then ``numbers`` of order 1."""
        need = sum(model_bytes(algebra, full_algebra(1)) for algebra, _ in parts)
        require_memory("the model", need + BYTES_PER_RELATION * numbers, memory_limit)
        bases = [_basis(algebra, fibres, seed) for algebra, fibres in parts]
        own, scalar = np.arange(numbers), Block(1, 1, "R")
        diagonals = [np.isin(b.relations, a.identities) for b, (a, _) in zip(bases, parts)]  # noqa: B905
        last = SymmetricBasis(
            own, own, np.ones(numbers), sparse.eye_array(numbers), (scalar,) * numbers, 0.0
        )
        every, count = [*bases, last], np.arange(len(bases) + numbers)
        norms = np.concatenate([basis.norms for basis in every])
        places = np.arange(len(norms))
        basis = SymmetricBasis(
            places,
            places,
            norms,
            sparse.block_diag([basis.to_blocks for basis in every], format="csr"),
            tuple(block for basis in every for block in basis.blocks),
            max(basis.error for basis in every),
        )
        summands = Summands(
            np.repeat(count, [len(b.norms) for b in bases] + [1] * numbers),
            np.repeat(count, [len(b.blocks) for b in bases] + [1] * numbers),
        )
        return cls(basis, norms * np.concatenate([*diagonals, np.ones(numbers)]), summands)

    def model(
        self,
        objective: Rows,
        rows: Rows,
        equal: Bools,
        lifting: Lifting,
        *,
        maximize: bool,
        nonnegative: Bools | None = None,
        zero: Bools | None = None,
        promise: float = math.inf,
        infeasible: bool = False,
    ) -> Model:
        """Optimise ``objective.matrix v - objective.sides`` over the values v.

        The other rows say ``rows.matrix v >= rows.sides``, with equality where ``equal``. Each
        number is an exact one, rounded once.
        """
        basis, sign = self.basis, -1 if maximize else 1
        to_values = sparse.diags_array(1 / basis.norms, format="csr")
        nothing = np.zeros(len(basis.norms), dtype=bool)
        zero = nothing if zero is None else zero
        region = Polyhedron(
            Rows(rows.matrix @ to_values, rows.sides),
            equal,
            nothing if nonnegative is None else nonnegative & ~zero,
            zero,
            _ROW_ERROR,
        )
        least, most = trace_range(basis, self.identity, region) if basis.blocks else (0.0, 0.0)
        infeasible = infeasible or least > most
        cones = tuple(Cone(np.eye(block.real_order), block) for block in basis.blocks)
        constant = -sign * float(objective.sides[0])
        return Model(
            cost=sign * (objective.matrix @ to_values).toarray()[0],
            constant=math.inf if infeasible else constant,
            to_blocks=basis.to_blocks[:0] if infeasible else basis.to_blocks,
            cones=() if infeasible else cones,
            nonnegative=region.nonnegative,
            zero=zero,
            equations=region.part(equal),
            inequalities=region.part(~equal),
            trace_range=(least, most) if infeasible else with_promise(least, most, promise),
            error=basis.error,
            slack=2 * EPSILON * abs(constant),
            lifting=lifting,
            sign=sign,
            summands=self.summands,
            is_ill_scaled=True,
        )


def with_promise(least: float, most: float, promise: float) -> tuple[float, float]:
    """Join the proved range of the trace with the user's ``trace_bound``."""
    if promise < least:
        raise InputError(f"the trace bound is false: the constraints need a trace of {least:.6g}")
    # A promise never fixes the trace: the solvers would take that for the only equation.
    return (0.0, promise) if 2 * promise < most else (least, most)


def kept_relations(algebra: CoherentConfiguration, fibres: Bools) -> Ints:
    """The relation of each coordinate, on the marked fibres. Its transpose is not listed too."""
    first = np.arange(algebra.rank) <= algebra.transposes
    return np.flatnonzero(fibres[algebra.ends].all(axis=1) & first)


def rounded_rows(forms: Iterable[Form], width: int) -> Rows:
    """Round the rows that compare each form with 0."""
    columns: list[int] = []
    values, starts, sides, constants = [], [0], [], []
    try:
        for form in forms:
            columns += (own := [key for key in form if key != ONE])
            values += [float(form[key]) for key in own]
            sides.append(-float(form.get(ONE, 0)))
            constants += sides[-1:] if ONE in form else []
            starts.append(len(columns))
    except OverflowError:
        values = [math.inf]
    if not all(1e-140 < abs(value) < 1e100 for value in values + constants):
        raise InputError("the reduced data has a number outside 1e-140 to 1e100 in size: scale it")
    matrix: Sparse = sparse.csr_array((values, columns, starts), (len(sides), width), np.float64)
    return Rows(matrix, np.array(sides, dtype=np.float64))


def require_countable(algebra: CoherentConfiguration) -> None:
    """Refuse so many points that products of their counts could overflow."""
    if algebra.n > _LARGEST:
        raise LimitError("a semidefinite program takes matrices of order up to 10^40")


def _basis(algebra: CoherentConfiguration, fibres: Bools, seed: int) -> SymmetricBasis:
    require_countable(algebra)
    n, rank = algebra.n, algebra.rank
    if rank == n * n:  # all matrices: the algebra is its own block
        entries = np.ones(rank), (algebra.ends @ [n, 1], np.arange(rank))
        parts = Decomposition((Block(n, 1, "R"),), (np.arange(n),), sparse.csr_array(entries), 0.0)
    else:
        parts = algebra.wedderburn(seed)._parts
    sizes, kept = algebra.sizes.astype(np.float64), fibres[algebra.ends].all(axis=1)
    return SymmetricBasis.build(parts, sizes, algebra.transposes, np.asarray(kept), fibres)
