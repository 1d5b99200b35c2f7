"""A user's own semidefinite program, reduced by symmetry."""

import math
from collections.abc import Iterable
from numbers import Real
from typing import Any

import numpy as np
from scipy import sparse

from cohalg._arrays import EPSILON, Floats
from cohalg._blas import one_thread
from cohalg.errors import InputError, as_flag, require_choice, require_seed
from cohalg.groups.permutation import PermutationGroup
from cohalg.io.sdpa import SdpaProgram
from cohalg.limits import MEMORY_LIMIT, require_memory
from cohalg.reduce.basis import model_bytes, product_basis
from cohalg.reduce.conic import Rows
from cohalg.reduce.model import Model
from cohalg.reduce.programs.blocks import file_model
from cohalg.reduce.programs.constraints import (
    Constraint,
    RelationValues,
    checked_constraints,
    require_mask,
)
from cohalg.reduce.programs.discovery import found_symmetry
from cohalg.reduce.programs.expressions import Affine, as_affine
from cohalg.reduce.programs.face import Face
from cohalg.reduce.programs.inequalities import inequality_model
from cohalg.reduce.programs.invariance import ProductLifting, invariant_program
from cohalg.reduce.programs.kronecker import as_number
from cohalg.reduce.programs.sums import require_countable, with_promise
from cohalg.reduce.programs.trace import Polyhedron, trace_range
from cohalg.schemes.configuration import CoherentConfiguration

_WORST_ERROR = 1e-6


@one_thread()
def sdp(
    objective: Any,
    constraints: Iterable[Any] = (),
    *,
    cone: str = "psd",
    maximize: bool = False,
    symmetry: Any = None,
    trace_bound: float | None = None,
    memory_limit: float = MEMORY_LIMIT,
    seed: int = 0,
) -> Model:
    """Build the reduced model of "minimise <objective, X> over the symmetric X in the cone".

    A matrix is dense, sparse, or a sum of `kron` products. If all are such sums, with factors of
    the same orders, the model is built from the factors and no product is formed. With a
    ``symmetry``, a matrix can also be a list of its values on the relations, at any order.

    For several matrices, state the program in `Variables`, with `semidefinite` constraints.

    Parameters
    ----------
    objective
        A matrix, or an expression in `Variables`. Or a whole program from `cohalg.read_sdpa`,
        which has its own constraints and always maximises.
    constraints
        Each is ``(matrix, sense, number)``, which compares <matrix, X> with the number by
        ``"=="``, ``"<="`` or ``">="``, or comes from `entries`. If the objective is an
        expression, each compares expressions or comes from `semidefinite`.
    cone
        ``psd`` for positive semidefinite X, or ``dnn`` for X that is nonnegative too.
    maximize
        Maximise instead. `cohalg.solve` then gives its safe bound as ``upper``.
    symmetry
        A group or a coherent configuration; for Kronecker products, a tuple of one for each
        factor. By default it is found from the data. `InputError` is raised unless
        each matrix is invariant, or a given group permutes the constraints that are not.
    trace_bound
        Your promise that some optimal X has at most this trace. It is needed for a finite safe
        bound only if the constraints do not limit the trace.
    memory_limit
        In bytes. A larger model raises `LimitError` before it is built.
    seed
        Seeds the random choices.

    Examples
    --------
    The Lovász number of the pentagon:

    >>> import cohalg
    >>> edges = np.roll(np.eye(5), 1, axis=1)
    >>> rules = [(np.eye(5), "==", 1), cohalg.reduce.entries(edges, "==", 0)]
    >>> round(cohalg.solve(sdp(np.ones((5, 5)), rules, maximize=True)).upper, 4)
    2.2361

    The same number, from a matrix inequality:

    >>> x = cohalg.reduce.Variables("x")
    >>> by_distance = [x["theta"] - 1, x["edge"], -1]
    >>> rule = cohalg.reduce.semidefinite(by_distance, [[1, 2, 3, 4, 0], [0, 4, 3, 2, 1]])
    >>> round(cohalg.solve(sdp(x["theta"], [rule])).lower, 4)
    2.2361
    """
    signed = require_choice("cone", cone, ("psd", "dnn")) == "dnn"
    maximize, seed = as_flag(maximize, "maximize"), require_seed(seed)
    # The safe bound's margin covers the rounding of this and of the right-hand sides.
    promise = math.inf if trace_bound is None else float(as_number(trace_bound, "the trace bound"))
    if promise <= 0:
        raise InputError(f"the trace bound must be positive, not {trace_bound!r}")
    if not isinstance(constraints, Iterable):
        raise InputError("the constraints must be a list, even if there is only one")
    constraints = list(constraints)
    if isinstance(objective, SdpaProgram):
        if constraints or symmetry is not None:
            raise InputError("a program from read_sdpa takes no further constraints or symmetry")
        return file_model(objective, signed, promise, memory_limit, seed)
    if isinstance(objective, Affine | Real):
        if signed or symmetry is not None or trace_bound is not None:
            raise InputError(
                "a program in Variables takes no cone, symmetry or trace bound: give each matrix's "
                "symmetry to semidefinite(), and limit the variables by inequalities"
            )
        goal = as_affine(objective, "the objective")
        return inequality_model(goal, constraints, maximize, memory_limit, seed)
    paired = _is_pair(symmetry)
    given, factored = checked_constraints(objective, constraints, symmetry, paired)
    if paired and not factored:
        raise InputError("a pair of symmetries needs kron() products of the same orders throughout")
    if symmetry is None and not factored:
        symmetry, given = found_symmetry(given, seed)
    (left, right), given = invariant_program(given, symmetry if paired else (None, symmetry))
    require_countable(right)
    require_memory("the model", model_bytes(right, left), memory_limit)
    basis = product_basis(
        right, left, bytes([True]) * len(left.identities) * len(right.identities), seed
    )
    lifting = ProductLifting((left, right), basis)
    diagonals = (np.isin(np.arange(a.rank), a.identities) for a in lifting.algebras)
    identity = basis.coordinates(np.outer(*diagonals).astype(np.float64))

    face = Face(lifting)
    region = _polyhedron(given[1:], lifting, face, signed)
    to_blocks, cones, error = face.cones(identity * region.zero)
    least, most = trace_range(basis, identity, region)
    equations, inequalities = region.part(region.equal), region.part(~region.equal)
    admits_zero = not equations.sides.any() and (inequalities.sides <= 0).all()
    infeasible = least > most or not (cones or admits_zero)
    cost, cost_error = _coordinates(given[0], lifting, *lifting.table(given[0].matrix))
    sign = -1 if maximize else 1
    return Model(
        cost=sign * cost,
        constant=math.inf if infeasible else 0.0,
        to_blocks=to_blocks[:0] if infeasible else to_blocks,
        cones=() if infeasible else cones,
        nonnegative=region.nonnegative,
        zero=region.zero,
        equations=equations,
        inequalities=inequalities,
        trace_range=(least, most) if infeasible else with_promise(least, most, promise),
        error=error,
        slack=0.0,
        lifting=lifting,
        sign=sign,
        data_error=cost_error + region.error * math.sqrt(len(region.rows)),
        is_ill_scaled=any(isinstance(s.matrix, RelationValues) for s in given),
    )


def _is_pair(symmetry: Any) -> bool:
    return (
        isinstance(symmetry, tuple | list)
        and len(symmetry) == 2
        and any(
            s is None or isinstance(s, PermutationGroup | CoherentConfiguration) for s in symmetry
        )
    )


def _coordinates(
    constraint: Constraint, lifting: ProductLifting, values: Floats, errors: Floats
) -> tuple[Floats, float]:
    """Return a table's coordinates, and the norm of their error relative to their own."""
    row, error = (
        lifting.basis.coordinates(values),
        np.linalg.norm(lifting.basis.coordinates(errors)),
    )
    _require_no_cancelling(constraint, float(error), float(np.linalg.norm(row)))
    return row, float(error and error / np.linalg.norm(row)) + 4 * EPSILON


def _require_no_cancelling(constraint: Constraint, error: float, size: float) -> None:
    if error > _WORST_ERROR * size:
        raise InputError(
            f"the terms of {constraint.name} cancel: little but rounding error is left"
        )


def _polyhedron(
    constraints: list[Constraint], lifting: ProductLifting, face: Face, signed: bool
) -> Polyhedron:
    """Sort the constraints into signs of entries, the face, and rows."""
    basis = lifting.basis
    count = len(basis.norms)
    zero, nonnegative = np.zeros(count, dtype=bool), np.full(count, signed)
    matrices, sides, equal, worst = [Rows.none(count).matrix], [], [], 4 * EPSILON
    for constraint in constraints:
        values, errors = lifting.table(constraint.matrix)
        sense, side = constraint.sense, float(constraint.side)
        if constraint.entrywise:
            _require_no_cancelling(constraint, float(errors.max()), 1.0)
            require_mask(values, constraint.name)
            chosen = basis.coordinates(values) > 0
            if side == 0 and sense >= 0:
                (nonnegative if sense else zero)[chosen] = True
                continue
            matrix = sparse.diags_array(1 / basis.norms, format="csr")[np.flatnonzero(chosen)]
        else:
            row, error = _coordinates(constraint, lifting, values, errors)
            if side == 0 and signed and _forces_zeros(row, basis.coordinates(errors), sense):
                zero |= row != 0
                continue
            if side == 0 and face.absorbs(constraint, row, error):
                continue
            matrix, worst = sparse.csr_array(row[None]), max(worst, error)
        matrices.append((sense or 1) * matrix)
        sides += [(sense or 1) * side] * matrix.shape[0]
        equal += [sense == 0] * matrix.shape[0]
    rows = Rows(sparse.vstack(matrices, format="csr"), np.array(sides, dtype=np.float64))
    return Polyhedron(rows, np.array(equal, dtype=bool), nonnegative & ~zero, zero, worst)


def _forces_zeros(row: Floats, errors: Floats, sense: int) -> bool:
    """Whether a nonnegative y meets this row's comparison with 0 only by vanishing under it."""
    return any(sense != sign and (sign * row >= 2 * errors).all() for sign in (1, -1))
