"""The sets of vertices that can begin an ordering of width k, listed up to symmetry.

Let S hold the first s vertices of such an ordering, and S_t the first t of them. The last
n - k - t vertices are too far from S_t to be its neighbours. So at least min(n - k - t, n - s)
vertices outside S have no neighbour in S_t. Call S *viable* if some order of it satisfies that
for every t. Each beginning of a true ordering is viable, so if extending the viable sets one
vertex at a time dies out, the bandwidth is above k.

Keeping a set that is not viable, or two images of one set, only costs time. A set is dropped
only if it is not viable, or if a product of the group's generators maps it to one that is kept.
"""

import functools

import numpy as np

from cohalg._arrays import Bools, Ints
from cohalg.band.lower.prefixes import Sets
from cohalg.problems.cut import CutProblem
from cohalg.schemes.orbitals import orbitals

LARGEST_SET = 62  # a subset of a set is held in the bits of one integer
_CHAIN_DEPTH = 24


def extend(problem: CutProblem, width: int, sets: Sets, deadline: float) -> Sets:
    """Return an image of each viable set that has one vertex more than one of ``sets``."""
    from cohalg.band.lower.prefixes.kernels import PATIENCE, normalise, viable_children

    n, size = problem.graph.n, sets.shape[1] + 1
    children = np.empty((len(sets) * n, size), dtype=np.int16)
    work = np.zeros((3, n), dtype=np.int64)
    stack = np.empty((PATIENCE + 1) * n, dtype=np.int64)
    adjacent, keys, starts, points, returns = _tables(problem)
    count = viable_children(sets.astype(np.int64), adjacent, n - width, work, stack, children)
    children = distinct(children[:count])
    normalise(children, keys, starts, points, returns, work)
    children.sort(axis=1)
    return distinct(children)


def images(problem: CutProblem, sets: Bools) -> Bools:
    """Move each row by the group, so that the sets of one orbit nearly always end up equal."""
    from cohalg.band.lower.prefixes.kernels import normalise

    _, keys, starts, points, returns = _tables(problem)
    work, sizes = np.zeros((3, problem.graph.n), dtype=np.int64), sets.sum(axis=1)
    moved = np.zeros_like(sets)
    for size in np.unique(sizes):
        rows = np.flatnonzero(sizes == size)
        members = np.nonzero(sets[rows])[1].astype(np.int16).reshape(len(rows), size)
        normalise(members, keys, starts, points, returns, work)
        moved[rows[:, None], members] = True
    return moved


def distinct(sets: Sets) -> Sets:
    """Drop repeated rows."""
    size = sets.shape[1]
    return np.unique(sets.view(f"V{2 * size}")).view(np.int16).reshape(-1, size)


@functools.lru_cache(maxsize=2)
def _tables(problem: CutProblem) -> tuple[Ints, Ints, Ints, Ints, Sets]:
    """The adjacency matrix, a random key for each pair's orbital, and a stabilizer chain.

    Level l of the chain has the rows ``starts[l]:starts[l + 1]``. Row r of ``returns`` takes
    ``points[r]`` to the level's first point, and fixes the first points of the earlier levels.
    """
    group, n = problem.group, problem.graph.n
    algebra = orbitals(group)
    keys = np.random.default_rng(0).integers(1 << 62, size=algebra.rank)[algebra.colours]
    starts, points, returns = [0], [], []
    while len(group.generators) and len(starts) <= _CHAIN_DEPTH:
        orbit = max(group.orbits, key=len)
        points += orbit
        returns += [group.forest.element(point) for point in orbit]
        starts.append(len(points))
        group = group.stabilizer(orbit[:1])
    chain = np.array(starts), np.array(points, dtype=np.int64)
    adjacent = problem.graph.matrix().astype(np.int64)
    return adjacent, keys, *chain, np.array(returns, dtype=np.int16).reshape(-1, n)
