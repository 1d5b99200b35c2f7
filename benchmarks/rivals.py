"""What one would use without cohalg, for `compare.py` to time."""

import itertools

import numpy as np

import cohalg
from common import family


def _pairs(graph: cohalg.Graph) -> list[list[int]]:
    return [[u, v] for u, v in cohalg.orbitals(graph.group).representatives.tolist() if u != v]


def unreduced(name: str, sizes: list[int], solver: str) -> float:
    """The ``fix`` bound from matrices of order 3n + 1, with no use of symmetry or of the face."""
    import cvxpy as cp

    graph, values = family(name), []
    n = graph.n
    rows = np.vstack([np.kron(np.ones((1, 3)), np.eye(n)), np.kron(np.eye(3), np.ones((1, n)))])
    sides = np.concatenate([np.ones(n), sizes])
    for u, v in _pairs(graph):
        whole = cp.Variable((3 * n + 1,) * 2, PSD=True)
        x, matrix = whole[0, 1:], whole[1:, 1:]
        constraints = [
            whole[0, 0] == 1,
            cp.diag(matrix) == x,
            rows @ x == sides,
            cp.diag(rows @ matrix @ rows.T) == sides**2,
            cp.upper_tri(matrix) >= 0,
            x[u] == 1,
            x[n + v] == 1,
        ]
        cut = cp.sum(cp.multiply(graph.matrix(), matrix[:n, n : 2 * n]))
        values.append(cp.Problem(cp.Minimize(cut), constraints).solve(solver=solver))
    return min(values)


def papers(name: str, sizes: list[int], solver: str) -> float:
    """The ``fix`` bound as in the paper: orbital variables, and blocks on the cut's side alone."""
    import cvxpy as cp

    graph, values = family(name), []
    adjacency, m = graph.matrix(), np.array(sizes) - [1, 1, 0]
    for u, v in _pairs(graph):
        free = np.delete(np.arange(graph.n), [u, v])
        algebra = cohalg.orbitals(graph.group.stabilizer([u, v])).without([u, v])
        count, colours = algebra.sizes, algebra.colours
        on_diagonal = np.equal(*algebra.representatives.T)
        # y[a, b] holds the sum of the cut algebra's matrices X_j between parts a and b.
        y, constraints = {}, []
        for a, b in itertools.combinations_with_replacement(range(3), 2):
            y[a, b] = cp.Variable(algebra.rank, nonneg=True)
            if a == b:
                constraints.append(y[a, a] == y[a, a][algebra.transposes])
                constraints.append((count * on_diagonal) @ y[a, a] == m[a])
                # X_1 - X_2 / (m - 1), where X_1 is the diagonal part and X_2 the rest
                signs = np.where(on_diagonal, 1, -1 / (m[a] - 1))
                constraints.append(cp.multiply(signs, y[a, a])[colours] >> 0)
            else:
                y[b, a] = y[a, b][algebra.transposes]
                constraints.append(y[a, b][on_diagonal] == 0)
            constraints.append(count @ y[a, b] == m[a] * m[b])
        constraints.append(sum(y.values()) == 1)
        blocks = [[y[a, b][colours] / np.sqrt(m[a] * m[b]) for b in range(3)] for a in range(3)]
        constraints.append(cp.bmat(blocks) >> 0)
        inside = [y[a, a][colours.diagonal()] for a in range(2)]
        cut = cp.sum(cp.multiply(adjacency[np.ix_(free, free)], y[0, 1][colours]))
        cut += adjacency[v, free] @ inside[0] + adjacency[u, free] @ inside[1] + adjacency[u, v]
        values.append(cp.Problem(cp.Minimize(cut), constraints).solve(solver=solver))
    return min(values)


def sage(name: str) -> int:
    """Sage's exact bandwidth."""
    import passagemath_graphs  # noqa: F401  (sets up the modules below)
    from sage.graphs.graph import Graph
    from sage.graphs.graph_decompositions.bandwidth import bandwidth

    return int(bandwidth(Graph([tuple(edge) for edge in family(name).edges.tolist()]))[0])
