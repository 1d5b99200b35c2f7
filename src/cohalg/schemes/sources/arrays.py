"""The intersection array of a distance-regular graph, and what follows from it."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from cohalg._arrays import Ints
from cohalg.errors import InputError
from cohalg.schemes.structure import Counts


class IntersectionArray:
    """A point at distance i from another has b[i] neighbours further from it, and c[i] nearer.

    Both lists run over the distances 0..diameter, so they end and begin with a zero.
    """

    has_points = False

    def __init__(self, b: Sequence[int], c: Sequence[int]) -> None:
        self.diameter = len(b)
        self.b, self.c = [*b, 0], [0, *c]
        self.a = [self.b[0] - up - down for up, down in zip(self.b, self.c, strict=True)]
        self.valencies = [1]
        for i in range(self.diameter):
            self.valencies.append(self.valencies[i] * self.b[i] // self.c[i + 1])
        self.n = sum(self.valencies)

    def __getstate__(self) -> dict[str, Any]:
        return {key: item for key, item in vars(self).items() if key != "eigenmatrix"}

    def distances(self, x: Ints, y: Ints) -> Ints:
        """The distance of each pair of points, where the points are known."""
        raise NotImplementedError

    def first_at(self, distance: int) -> int:
        """A number that grows with the least point at this distance from point 0."""
        return distance

    @cached_property
    def eigenvalues(self) -> list[int] | None:
        """The eigenvalues in decreasing order, or None unless all are integers."""
        found = [self._floor(index) for index in range(self.diameter + 1)]
        exact = len(set(found)) == len(found) and not any(self._minors(x)[-1] for x in found)
        return found if exact else None

    def _minors(self, x: int) -> list[int]:
        """The leading minors of x I minus the tridiagonal intersection matrix."""
        minors = [0, 1]
        for i, a in enumerate(self.a):
            minors.append((x - a) * minors[-1] - self.b[i - 1] * self.c[i] * minors[-2])
        return minors[1:]

    def _floor(self, index: int) -> int:
        """The least integer with at most ``index`` eigenvalues above it, by Sturm's theorem."""
        low, high = -self.b[0], self.b[0]
        while low < high:
            middle = (low + high) // 2
            signs = [minor > 0 for minor in self._minors(middle) if minor]
            if np.count_nonzero(np.diff(signs)) <= index:
                high = middle
            else:
                low = middle + 1
        return low

    @cached_property
    def eigenmatrix(self) -> Counts:
        """P in Python's integers, by c[i+1] P[i+1] = (x - a[i]) P[i] - b[i-1] P[i-1]."""
        x = np.array(self.eigenvalues, dtype=object)
        columns = [x * 0, x * 0 + 1]
        for i in range(self.diameter):
            step = (x - self.a[i]) * columns[-1] - self.b[i - 1] * columns[-2]
            columns.append(step // self.c[i + 1])
        return np.column_stack(columns[1:])

    @cached_property
    def multiplicities(self) -> list[int]:
        """For integer eigenvalues: n over the sum of P[j, i]^2 / k[i], which must be whole."""
        common = math.lcm(*self.valencies)
        weights = np.array([common // k for k in self.valencies], dtype=object)
        found = [divmod(self.n * common, total) for total in self.eigenmatrix**2 @ weights]
        if any(remainder for _, remainder in found):
            raise _infeasible("an eigenvalue's multiplicity is not an integer")
        return [multiplicity for multiplicity, _ in found]

    def intersection_numbers(self) -> Counts:
        """p in Python's integers, by the recurrence of the eigenmatrix on the A_i themselves."""
        a, b, c = (np.array(row, dtype=object) for row in (self.a, self.b, self.c))
        identity = np.eye(len(a), dtype=np.int64).astype(object)
        layers = [0 * identity, identity]
        for i in range(self.diameter):
            last = layers[-1]  # A_1 A_k = b[k-1] A_(k-1) + a[k] A_k + c[k+1] A_(k+1)
            step = last * (a - a[i]) + np.roll(last, -1, 1) * b + np.roll(last, 1, 1) * c
            step -= b[i - 1] * layers[-2]
            if (step < 0).any() or (step % c[i + 1]).any():
                raise _infeasible("an intersection number is negative or not an integer")
            layers.append(step // c[i + 1])
        return np.stack(layers[1:])

    def require_feasible(self) -> None:
        """Refuse an array unless its counts and multiplicities are integers, none negative."""
        if self.c[1:2] not in ([], [1]):
            raise _infeasible("c must start with 1")
        if min(self.a) < 0:
            raise _infeasible("some b[i] + c[i] is more than the valency")
        if self.b != sorted(self.b, reverse=True) or self.c != sorted(self.c):
            raise _infeasible("b must not increase, and c must not decrease")
        k = self.valencies
        if any(k[i] * self.b[i] % self.c[i + 1] for i in range(self.diameter)):
            raise _infeasible("the number of points at some distance is not an integer")
        self.intersection_numbers()
        if self.eigenvalues is not None:
            _ = self.multiplicities
            return
        beside = np.diag(np.sqrt(np.array(self.b[:-1], float) * np.array(self.c[1:], float)), -1)
        vectors = np.linalg.eigh(np.diag(np.array(self.a, float)) + beside)[1]
        multiplicities = float(self.n) * vectors[0] ** 2
        if np.abs(multiplicities - np.rint(multiplicities)).max() > 1e-9 * self.n:
            raise _infeasible("an eigenvalue's multiplicity is not an integer")


def _infeasible(cause: str) -> InputError:
    return InputError(f"no distance-regular graph has this intersection array: {cause}")
