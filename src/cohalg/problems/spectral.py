"""The eigenvalue bound on the min-cut of Helmberg, Rendl, Mohar and Poljak."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from cohalg._arrays import EPSILON, Floats
from cohalg.schemes.graphs.graph import Graph


@dataclass(frozen=True)
class Spectrum:
    """The Laplacian's second and last eigenvalues, and a bound on their error."""

    n: int
    second: float
    last: float
    error: float

    def cut(self, first: Any, second: Any) -> tuple[Floats, Floats]:
        """Return the bound's value and its safe form for parts of these sizes, elementwise."""
        n = float(self.n)
        product = np.multiply(first, second, dtype=np.float64)
        root = np.sqrt(product * (n - first) * (n - second))
        value = ((root + product) * self.second - (root - product) * self.last) / (2 * n)
        return value, value - (root + product) * self.error / n


def spectrum(graph: Graph, deadline: float = np.inf) -> Spectrum:
    """Compute the spectrum. Its error covers LAPACK's, and the rounding in `Spectrum.cut`."""
    adjacency = graph.matrix()
    values = np.linalg.eigvalsh(np.diag(adjacency.sum(axis=1)) - adjacency)
    error = 16 * (graph.n + 8) * EPSILON * values[-1]
    return Spectrum(graph.n, float(values[min(1, graph.n - 1)]), float(values[-1]), float(error))
