"""What the multipliers of a case's relaxation prove: a bound, and pairs that can be barred."""

import dataclasses
import math

import numpy as np

from cohalg._arrays import Bools, Floats, Ints
from cohalg.problems.certificates.file import claim
from cohalg.problems.certificates.leaves import entry_factors, multiplier_table, packed_dnn
from cohalg.problems.exact.cases import Finding
from cohalg.reduce.assignments.lifting import AssignmentLifting
from cohalg.reduce.assignments.problem import Assignment
from cohalg.reduce.model import Model
from cohalg.solvers.dispatch import Bound
from cohalg.solvers.safe import safe_bound

_LOSS = 0.01  # of the distance to the limit, which short multipliers may cost an open case


def provable(case: Assignment, lower: float) -> float:
    """What the checker, which rounds too, finds the costs to be above, given a safe bound."""
    return claim(lower, max(case.magnitude, 2.0**-140), case.linear.size, whole=False)


def finding(case: Assignment, model: Model, bound: Bound, limit: float, certified: bool) -> Finding:
    """Read a solved ``dnn`` model. Only the assignments that cost ``limit`` or less matter."""
    lifting = model.lifting
    assert isinstance(lifting, AssignmentLifting)
    spare = provable(case, bound.lower) - limit
    loss = spare / 2 if spare > 0 else -_LOSS * spare
    multipliers, lower = _shortened(model, lifting, bound, loss)
    table, above = multiplier_table(lifting, multipliers), provable(case, lower)
    proof = packed_dnn(lifting, table) if certified else {}
    if above >= limit:
        return Finding(above, proof)
    gains = _reduced_costs(case.allowed, case.capacities, lifting, table)
    return Finding(above, proof, np.argwhere(gains * (1 - 1e-9) > limit - above))


def _shortened(
    model: Model, lifting: AssignmentLifting, bound: Bound, loss: float
) -> tuple[Floats, float]:
    """The unreduced multipliers with few digits, and their bound: at most ``loss`` less."""
    weights, factors = bound._multipliers.admissible(model), entry_factors(lifting)
    multipliers = weights.entries * factors
    # Random errors of size u move an eigenvalue by about u times the root of the order.
    unit = loss / len(lifting.items) / math.sqrt(len(lifting.items) * len(lifting.scale))
    for attempt in (unit, unit / 16):
        if attempt > 1e-100:
            power = 2.0 ** math.floor(math.log2(attempt))
            short = np.rint(multipliers / power) * power
            lower = safe_bound(model, dataclasses.replace(weights, entries=short / factors))
            if lower >= bound.lower - loss:
                return short, lower
    return multipliers, bound.lower


def _reduced_costs(
    usable: Bools, capacities: Ints, lifting: AssignmentLifting, table: Floats
) -> Floats:
    """For each pair, the least that an assignment with it pays on top of the bound.

    The bound drops x'Nx for the multipliers N. With i in a, that has the term of (i, a) itself,
    and for each other item j the two terms that join it to (j, b), for some slot b.
    """
    open_pairs = usable[np.ix_(lifting.items, lifting.slots)].T
    single = (capacities - lifting.settled.sum(axis=0))[lifting.slots] == 1
    slots, items = lifting.slot_algebra, lifting.item_algebra
    both = table + table[np.ix_(slots.transposes, items.transposes)]
    gains = np.zeros(usable.shape)
    for a, slot in enumerate(lifting.slots):
        joined = both[slots.colours[a]][:, items.colours]  # on the axes (b, i, j)
        own = joined[a].diagonal() / 2
        possible = open_pairs & ~(single[a] & (np.arange(len(single)) == a))[:, None]
        least = np.where(possible[:, None], joined, np.inf).min(axis=0)
        np.fill_diagonal(least, own)
        gains[lifting.items, slot] = np.where(open_pairs[a], least.sum(axis=1), 0)
    return gains
