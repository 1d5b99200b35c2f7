"""Schrijver's theta', an upper bound on the stability number, for the polarity graphs ER(q)."""

import itertools
import math

import numpy as np

import cohalg
from cohalg.reduce import Model, entries, sdp


def polarity_graph(q: int) -> np.ndarray:
    """The points of PG(2, q) for a prime q, adjacent when distinct and orthogonal."""
    vectors = itertools.product(range(q), repeat=3)
    points = np.array([v for v in vectors if next((x for x in v if x), 0) == 1])
    return (points @ points.T % q == 0) & ~np.eye(len(points), dtype=bool)


def theta_prime(adjacency: np.ndarray) -> Model:
    """Maximise <J, X> over the doubly nonnegative X of trace 1 that vanish on the edges."""
    n = len(adjacency)
    constraints = [(np.eye(n), "==", 1), entries(adjacency, "==", 0)]
    return sdp(np.ones((n, n)), constraints, cone="dnn", maximize=True)


if __name__ == "__main__":
    for q in (3, 5, 7, 11):
        adjacency = polarity_graph(q)
        model = theta_prime(adjacency)
        bound = cohalg.solve(model)
        print(f"ER({q}): theta' = {bound.value:.5f}, alpha <= {math.floor(bound.upper)}, {model}")

        solution = model.lift(bound.point)
        assert np.abs(solution[adjacency]).max() < 1e-6
        assert np.linalg.eigvalsh(solution)[0] > -1e-6
        assert math.isclose(solution.sum(), bound.upper, rel_tol=1e-4)
