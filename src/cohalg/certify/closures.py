"""Replaying a prefix search on closures. A set of vertices is held in the bits of an integer."""

import functools
import operator

import numpy as np

from cohalg.certify.document import Bools, require
from cohalg.certify.sets import Mover, pack, unpack
from cohalg.limits import MEMORY_LIMIT, require_memory
from cohalg.progress import Listener, Progress

_PATIENCE = 100_000  # subsets after which a closure is kept, which is always sound


def check_closures(
    adjacent: Bools, width: int, depth: int, mover: Mover, progress: Listener
) -> None:
    """List the closures that the first 1, 2, ... vertices can have, until none is left."""
    n, neighbours, matrix = len(adjacent), pack(adjacent), adjacent.astype(np.float32)
    require(depth <= min(n - width - 1, width + 1), "the depth is too large for closures")
    level = set(pack(matrix.sum(axis=0, keepdims=True) == 0))
    for time in range(1, depth + 1):
        progress(Progress(f"listing the closures of {time} vertices"))
        possible: dict[int, bool] = {}
        parents, level = level, set()
        for parent in parents:
            require_memory("the prefix search", (150 + n / 7) * len(possible), MEMORY_LIMIT)
            far = ~(adjacent | (unpack([parent], n) @ matrix > 0))
            children = far[far.sum(axis=1) >= n - width - time] @ matrix == 0  # exact counts
            for child, image in set(zip(pack(children), pack(mover.images(children)), strict=True)):
                if image not in possible:
                    possible[image] = _has_chain([(time, image)], neighbours, width)
                both = [(time - 1, parent), (time, child)]
                if possible[image] and image not in level and _has_chain(both, neighbours, width):
                    level.add(image)
        if not level:
            return
    require(False, f"sets of {depth} vertices can still begin an ordering of width {width}")


def _has_chain(known: list[tuple[int, int]], neighbours: list[int], width: int) -> bool:
    """False only if no ordering has these closures at these times, which are in rising order."""
    n = len(neighbours)

    def far(closure: int) -> int:
        near = (mask for v, mask in enumerate(neighbours) if closure >> v & 1)
        return (1 << n) - 1 & ~functools.reduce(operator.or_, near, 0)

    # The empty set stands for no first vertices, at time 0, and for no last ones, at time n - k.
    firsts = [(0, 0), *known]
    lasts = [(n - width, 0), *((time, far(closure)) for time, closure in known)]

    def earliest(distant: int) -> int:
        return max(time + n - width - (first | distant).bit_count() for time, first in firsts)

    def latest(closure: int) -> int:
        return min(time - n + width + (closure | last).bit_count() for time, last in lasts)

    if any(not earliest(far(closure)) <= time <= latest(closure) for time, closure in known):
        return False
    stack, seen = [known[0][1]], {known[0][1]}
    while stack:
        distant = far(closure := stack.pop())
        if (start := earliest(distant)) <= 1 or len(seen) > _PATIENCE:
            return True
        subsets = {closure & ~mask for w, mask in enumerate(neighbours) if not distant >> w & 1}
        largest: list[int] = []
        for subset in sorted(subsets, key=int.bit_count, reverse=True):
            if latest(subset) >= start - 1 and not any(subset | big == big for big in largest):
                largest.append(subset)
        stack += set(largest) - seen
        seen.update(largest)
    return False
