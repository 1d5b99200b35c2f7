"""Answers that owe nothing to cohalg: brute force, and the unreduced relaxation."""

import itertools

import numpy as np
from hypothesis import strategies as st
from scipy import linalg

import cohalg

CUT = np.array([[0, 1, 0], [0, 0, 0], [0, 0, 0]])


def assignments(capacities):
    """Every way to give the items slots, one a row."""
    slots = np.repeat(np.arange(len(capacities)), capacities)
    return np.array(sorted(set(itertools.permutations(slots.tolist()))))


def optimum(items, slots, capacities, linear=None, allowed=None):
    """The least cost of an assignment; infinite if there is none."""
    every, index = assignments(capacities), np.arange(len(items))
    if allowed is not None:
        every = every[np.asarray(allowed, dtype=bool)[index, every].all(axis=1)]
    costs = (np.asarray(slots)[every[:, :, None], every[:, None, :]] * items).sum(axis=(1, 2))
    if linear is not None:
        costs = costs + linear[index, every].sum(axis=1)
    return costs.min() if len(costs) else np.inf


def unreduced(items, slots, capacities, linear=None, fixed=()):
    """The relaxation's value, from one matrix of order kn. ``fixed`` lists (item, slot) pairs."""
    import cvxpy as cp

    n, k = len(items), len(slots)
    mean = np.ones((1, k * n)) / n  # the scale t of the face
    rows = [np.kron(np.ones((1, k)), np.eye(n)) - mean]
    rows.append(np.kron(np.eye(k), np.ones((1, n))) - np.array(capacities)[:, None] * mean)
    for item, slot in fixed:
        rows.append(np.eye(k * n)[[slot * n + item]] - mean)
        rows.append(np.eye(k * n)[[a * n + item for a in range(k) if a != slot]])
        if capacities[slot] == 1:
            rows.append(np.eye(k * n)[[slot * n + i for i in range(n) if i != item]])
    face = linalg.null_space(np.vstack(rows))
    matrix = face @ cp.Variable((face.shape[1],) * 2, PSD=True) @ face.T
    single = np.diag(np.equal(capacities, 1))
    zero = np.kron(1 - np.eye(k), np.eye(n)) + np.kron(single, 1 - np.eye(n)) > 0
    cost = np.kron(slots, items) + (0 if linear is None else np.diag(linear.T.ravel()))
    problem = cp.Problem(
        cp.Minimize(cp.sum(cp.multiply(cost, matrix))),
        [matrix[np.triu(zero)] == 0, matrix[np.triu(~zero)] >= 0, cp.trace(matrix) == n],
    )
    return problem.solve(solver="CLARABEL")


def unreduced_three_point(items, slots, capacities, linear, allowed):
    """The three-point relaxation's value, with one unknown for each set of (item, slot) pairs."""
    import cvxpy as cp

    every = assignments(capacities)
    every = every[allowed[np.arange(len(items)), every].all(axis=1)]
    n, k = allowed.shape
    vectors = (every[:, None, :] == np.arange(k)[:, None]).reshape(len(every), -1) * 1.0
    together = vectors.T @ vectors > 0

    events = {}  # an event that no two of its pairs rule out, nor a slot's capacity
    number = np.zeros((k * n,) * 3, dtype=int)
    for triple in np.ndindex(number.shape):
        event = frozenset(triple)
        fits = (np.bincount([pair // n for pair in event], minlength=k) <= capacities).all()
        if fits and together[np.ix_(triple, triple)].all():
            number[triple] = events.setdefault(event, len(events) + 1)
    y = cp.hstack([0, cp.Variable(len(events), nonneg=True)])

    rules = np.vstack([np.kron(np.ones(k), np.eye(n)), np.kron(np.eye(k), np.ones(n))])
    sides = np.concatenate([np.ones(n), capacities])
    constraints = [cp.sum(y[[number[p, p, p] for p in range(0, k * n, n)]]) == 1]
    for p in np.flatnonzero(together.diagonal()):
        matrix = cp.reshape(y[number[p].ravel()], (k * n, k * n), order="C")
        constraints.append(rules @ matrix == cp.outer(sides, y[number[p, p]]))
        kernel = np.vstack([rules - np.outer(sides, np.eye(k * n)[p]), np.eye(k * n)[~together[p]]])
        face = linalg.null_space(kernel)
        constraints.append(face.T @ matrix @ face >> 0)
    pairs = np.array([number[p, p] for p in range(k * n)])
    cost = np.kron(slots, items) + np.diag(linear.T.ravel())
    problem = cp.Problem(cp.Minimize(cost.ravel() @ y[pairs.ravel()]), constraints)
    return problem.solve(solver="SCS", eps=1e-6)


def bandwidth(graph):
    """The bandwidth, from all orderings."""
    positions = np.array(list(itertools.permutations(range(graph.n))))
    return int(np.abs(np.diff(positions[:, graph.edges])).max(axis=(1, 2), initial=0).min())


@st.composite
def planted(draw, least=3, most=6, low=-4, high=5):
    """A permutation, and an integer matrix that it keeps."""
    n = draw(st.integers(least, most))
    image = np.array(draw(st.permutations(range(n))))
    rng = np.random.default_rng(draw(st.integers(0, 2**16)))
    matrix = rng.integers(low, high, (n, n))
    for _ in range(n * n):
        matrix = np.maximum(matrix, matrix[np.ix_(image, image)])
    return cohalg.PermutationGroup([image]), matrix


@st.composite
def capacities_of(draw, n, k):
    """k positive integers that sum to n."""
    cuts = draw(st.permutations(range(1, n)))[: k - 1]
    return np.diff([0, *sorted(cuts), n])


@st.composite
def qaps(draw, most):
    """Asymmetric data of both signs, with a planted symmetry or with twins, and linear costs."""
    n = draw(st.integers(2, most))
    rng = np.random.default_rng(draw(st.integers(0, 2**16)))
    sides = []
    for _ in range(2):
        group, matrix = draw(planted(n, n))
        kinds = group.orbit_labels
        if draw(st.booleans()):
            kinds = rng.integers(0, max(2, n - 2), n)
            matrix = matrix[np.ix_(kinds, kinds)] + np.diag(rng.integers(-3, 4, n)[kinds])
        sides.append((matrix, kinds))
    (flow, rows), (distance, columns) = sides
    linear = draw(st.sampled_from([0, 1])) * rng.integers(-9, 10, (n, n))[np.ix_(rows, columns)]
    return flow, distance, linear
