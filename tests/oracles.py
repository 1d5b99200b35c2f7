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
