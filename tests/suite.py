"""Small models of every kind, each with a value that owes nothing to the reduction."""

import functools
import warnings

import cvxpy as cp
import numpy as np

import cohalg
import laws
import oracles
from cohalg.reduce import Assignment, assignment, entries, sdp


def _invariant(group, slots, capacities):
    """Random costs with exactly the symmetry of ``group``."""
    orbitals = group.orbitals()
    items = orbitals.element(np.random.default_rng(1).integers(-4, 5, orbitals.rank))
    model = assignment(Assignment(items, slots, capacities), group)
    return model, oracles.unreduced(items, np.array(slots), capacities)


def _fixed(fixed):
    cube, sizes, allowed = cohalg.hypercube(3).matrix(), [2, 3, 3], np.ones((8, 3), dtype=bool)
    for item, slot in fixed:
        allowed[item] = np.arange(3) == slot
    model = assignment(Assignment(cube, oracles.CUT + np.eye(3), sizes, allowed=allowed))
    return model, oracles.unreduced(cube, oracles.CUT + np.eye(3), sizes, fixed=fixed)


def _qap(swapped):
    rng = np.random.default_rng(2)
    twins = rng.integers(-3, 6, (3, 3))[np.ix_(*[[0, 1, 1, 2]] * 2)]
    flow, distance = (rng.integers(-3, 6, (4, 4)), twins)[:: -1 if swapped else 1]
    return cohalg.reduce.qap(flow, distance), oracles.unreduced(flow, distance, [1] * 4)


def _settled(allowed):
    data = np.array([[1, 2], [3, -4]]), np.array([[0, 5], [-7, 1]]), [1, 1]
    return assignment(Assignment(*data, allowed=allowed)), oracles.optimum(*data, allowed=allowed)


def _theta():
    """Lovász's closed form for an odd cycle, here with the rotations only."""
    rules = [(np.eye(7), "==", 1), entries(np.roll(np.eye(7), 1, axis=1), "==", 0)]
    model = sdp(np.ones((7, 7)), rules, maximize=True, symmetry=laws.cyclic(7))
    return model, 7 / (1 + 1 / np.cos(np.pi / 7))


def _rows(maximize):
    """Dependent equations, inequalities of which one follows from them, and no symmetry."""
    rng = np.random.default_rng(3)
    cost, one, other = (m + m.T for m in rng.integers(-3, 4, (3, 4, 4)))
    eye, matrix = np.eye(4), cp.Variable((4, 4), PSD=True)
    rules = [(eye, "==", 2), (one, "==", 1), (eye + one, "==", 3), (eye, "<=", 2)]
    rules += [(other, "<=", 1), (other, ">=", 0.5)]
    a, b, c = (cp.trace(m @ matrix) for m in (one, other, cost))
    goal = cp.Maximize(c) if maximize else cp.Minimize(c)
    problem = cp.Problem(goal, [cp.trace(matrix) == 2, a == 1, b <= 1, b >= 0.5])
    return sdp(cost, rules, maximize=maximize), problem.solve("CLARABEL")


_BUILDERS = {
    "maximum": _theta,
    "rows": lambda: _rows(maximize=False),
    "rows, maximum": lambda: _rows(maximize=True),
    "real": lambda: _fixed([]),
    "complex": lambda: _invariant(laws.cyclic(7), oracles.CUT, [2, 3, 2]),
    "quaternion": lambda: _invariant(laws.quaternion(), oracles.CUT, [2, 3, 3]),
    "scalar blocks": lambda: (cohalg.reduce.partition(cohalg.hamming(2, 3), [3, 3, 3]), 9.0),
    "settled items": lambda: _fixed([(0, 0), (1, 1)]),
    "twin locations": lambda: _qap(swapped=False),
    "twin facilities": lambda: _qap(swapped=True),
    "constant": lambda: _settled([[0, 1], [1, 0]]),
}
NAMES = list(_BUILDERS)


@functools.cache
def case(name):
    """A model and its value."""
    with warnings.catch_warnings(action="ignore"):  # the unreduced problem has no interior
        return _BUILDERS[name]()


def unbounded_trace():
    """Minimise X[0, 0] with X[0, 0] at least 1, and nothing to hold X[1, 1]."""
    corner = np.diag([1, 0])
    return sdp(corner, [(corner, ">=", 1)])


def impossible():
    """A model with no feasible point."""
    return _settled([[1, 0], [1, 0]])[0]
