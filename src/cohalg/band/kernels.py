"""What the compiled searches share: neighbour lists, random numbers and a budget of work."""

import time
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from cohalg._arrays import Ints
from cohalg._jit import compiled
from cohalg.schemes.graphs.graph import Graph

Stream: TypeAlias = NDArray[np.uint64]

SLICE = 2_000_000  # operations between looks at the clock


def neighbour_lists(graph: Graph) -> tuple[Ints, Ints]:
    """Return ``first, others``: the neighbours of v are ``others[first[v]:first[v + 1]]``."""
    matrix = graph.adjacency
    return np.asarray(matrix.indptr, np.int64), np.asarray(matrix.indices, np.int64)


def inverse(permutation: Ints) -> Ints:
    """Turn an ordering into the position of each vertex, or the reverse."""
    result = np.empty_like(permutation)
    result[permutation] = np.arange(len(permutation))
    return result


def new_stream(rng: np.random.Generator) -> Stream:
    """Return the state of a generator for `draw`."""
    return rng.integers(1, 2**64, size=1, dtype=np.uint64)


@compiled
def draw(stream: Stream) -> int:
    """Return 63 random bits, by xorshift64*."""
    x = stream[0]
    x ^= x >> np.uint64(12)
    x ^= x << np.uint64(25)
    x ^= x >> np.uint64(27)
    stream[0] = x
    bits = (x * np.uint64(0x2545F4914F6CDD1D)) >> np.uint64(1)
    return np.int64(bits)  # type: ignore[return-value]


class Budget:
    """A number of operations to spend, before a deadline on `time.monotonic`."""

    def __init__(self, work: int, deadline: float) -> None:
        self.left = work
        self.deadline = deadline

    def late(self) -> bool:
        """Return whether the deadline has passed."""
        return time.monotonic() >= self.deadline

    def open(self) -> bool:
        """Return whether both work and time remain."""
        return self.left > 0 and not self.late()
