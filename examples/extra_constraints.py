"""Strengthen a reduced model in CVXPY: triangle inequalities for bisecting the graph J(7, 2)."""

import cvxpy as cp
import numpy as np

import cohalg

graph, sizes = cohalg.johnson(7, 2), [11, 10]
model = cohalg.reduce.partition(graph, sizes)
problem = model.to_cvxpy()


def together(u, v):
    """1 if u and v share a part, and 0 if not. Row a * n + v of Y is vertex v in part a."""
    return model.entry(u, v) + model.entry(graph.n + u, graph.n + v)


# These hold for all triples, so for all images of each under the symmetry, as they must.
# Any vertex can be moved to 0, so the triples through 0 stand for the others.
v, w = np.triu_indices(graph.n, 1)
triangles = [
    together(0, v) + together(0, w) - together(v, w) <= 1,
    together(0, v) + together(0, w) + together(v, w) >= 1,  # there are only two parts
]
stronger = cp.Problem(problem.objective, problem.constraints + triangles)

# CVXPY's values are estimates, not safe bounds. Name the solver: its default may need a licence.
plain, strong = problem.solve(solver="CLARABEL"), stronger.solve(solver="CLARABEL")
best = cohalg.partition(graph, sizes).upper_bound
print(f"relaxation: {plain:.4f}")
print(f"with triangle inequalities: {strong:.4f}")
print(f"a bisection: {best:.0f}")

# The first is the eigenvalue bound, for the Laplacian eigenvalue 7. The second is tight.
assert abs(plain - 7 * 11 * 10 / 21) < 1e-5
assert abs(strong - best) < 1e-5
