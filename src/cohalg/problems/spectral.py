"""The eigenvalue bound on the min-cut of Helmberg, Rendl, Mohar and Poljak."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, cast

import numpy as np

from cohalg._arrays import EPSILON, Floats
from cohalg.reduce.assignments.graphs import GraphProblem
from cohalg.schemes.graphs.graph import Graph
from cohalg.schemes.graphs.parametric import SchemeGraph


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


def family_cut(graph: SchemeGraph, first: int, second: int) -> Fraction:
    """The bound on a family of any size, from its exact eigenvalues, with the root rounded up."""
    n, values = graph.n, graph.laplacian_eigenvalues
    low, high = sorted(values)[1] if values[0] == 1 else 0, max(values)
    root = Fraction(math.isqrt(first * second * (n - first) * (n - second) << 64) + 1, 1 << 32)
    return ((root + first * second) * low - (root - first * second) * high) / (2 * n)


def eigenvalue_cut(problem: GraphProblem, deadline: float) -> tuple[float, float]:
    """The bound's value on one cut problem, and its safe form."""
    if problem.by_parameters:
        exact = family_cut(cast(SchemeGraph, problem.graph), problem.sizes[0], problem.sizes[1])
        return float(exact), math.nextafter(float(exact), -math.inf)
    value, lower = spectrum(problem.graph).cut(*problem.sizes[:2])
    return float(value), float(lower)
