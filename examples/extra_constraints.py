"""A stronger model with a safe bound: triangle inequalities for bisecting J(7, 2)."""

import itertools
import math

import numpy as np

import cohalg

graph, sizes = cohalg.johnson(7, 2), [11, 10]
model = cohalg.reduce.partition(graph, sizes)


def together(u, v, weight):
    """The terms of "u and v share a part". Row a * n + v of Y is vertex v in part a."""
    return [(weight, start + u, start + v) for start in (0, graph.n)]


# Each inequality brings its whole orbit, so the triples through vertex 0 stand for all.
v, w = np.transpose([*itertools.combinations(range(1, graph.n), 2)])
transitive = together(0, v, 1) + together(0, w, 1) + together(v, w, -1)
two_parts = together(0, v, 1) + together(0, w, 1) + together(v, w, 1)
stronger = model.with_inequality(transitive, "<=", 1).with_inequality(two_parts, ">=", 1)

plain, strong = cohalg.solve(model).lower, cohalg.solve(stronger).lower
best = cohalg.partition(graph, sizes).upper_bound
print(f"relaxation: at least {math.ceil(plain)}")
print(f"with triangle inequalities: at least {math.ceil(strong)}")
print(f"a bisection: {best:.0f}")

# The first is the eigenvalue bound, for the Laplacian eigenvalue 7. The second is tight.
assert abs(plain - 7 * 11 * 10 / 21) < 1e-5
assert best - 1e-5 < strong <= best
