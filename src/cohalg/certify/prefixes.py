"""Replaying a prefix search: no set of some size can begin an ordering of width k.

A set of vertices is held in the bits of an integer.
"""

import numpy as np
from threadpoolctl import threadpool_limits

from cohalg.certify.closures import check_closures
from cohalg.certify.document import Bools, Record, flag, integer, require
from cohalg.certify.formula import refuted_width
from cohalg.certify.graphs import automorphisms
from cohalg.certify.sets import Mover, pack, unpack
from cohalg.limits import MEMORY_LIMIT, require_memory
from cohalg.progress import Listener, Progress

_BATCH = 1 << 18  # entries in one array of sets


def check_prefix(proof: Record, adjacent: Bools, lower: int, progress: Listener) -> None:
    """Extend the viable sets one vertex at a time, up to symmetry, until none is left."""
    n = len(adjacent)
    width = refuted_width(proof, n, lower)
    depth = integer(proof.get("depth"), "the depth", 1, n)
    mover = Mover(automorphisms(proof.get("generators"), adjacent), n)
    if flag(proof, "closed"):
        with threadpool_limits(1):  # on matrices this small, threads only wait for each other
            return check_closures(adjacent, width, depth, mover, progress)
    neighbours, matrix = pack(adjacent), adjacent.astype(np.float32)
    viable, step = [0], max(1, _BATCH // n**2)
    for size in range(1, depth + 1):
        found: dict[int, bool] = {}
        for start in range(0, len(viable), step):
            progress(Progress(f"listing the beginnings of size {size}", start, len(viable)))
            require_memory("the prefix search", (150 + n / 7) * len(found), MEMORY_LIMIT)
            parents = unpack(viable[start : start + step], n)
            # Viability at t = size, for all the children at once. The counts are exact.
            far = ~parents & (parents @ matrix == 0)
            left = far.sum(axis=1)[:, None] - far @ matrix - far
            rows, added = np.nonzero(~parents & (left >= n - width - size))
            children = parents[rows]
            children[np.arange(len(rows)), added] = True
            for child in pack(mover.images(children)):
                if child not in found:
                    found[child] = _is_viable(child, neighbours, width)
        if not (viable := [child for child, good in found.items() if good]):
            return None
    return require(False, f"sets of {depth} vertices can still begin an ordering of width {width}")


def _is_viable(members: int, neighbours: list[int], width: int) -> bool:
    """Whether, in some order, the first t have at most max(0, k + t - s) neighbours outside.

    The caller has tested t = s. The order is sought backwards, from its last vertex.
    """
    size, rest, outside = members.bit_count(), members, []
    while rest:
        bit = rest & -rest
        outside.append((bit, neighbours[bit.bit_length() - 1] & ~members))
        rest ^= bit
    stack, seen = [members], set()
    while stack:
        subset = stack.pop()
        inside = [entry for entry in outside if entry[0] & subset]
        once = twice = 0
        for _, reached in inside:
            twice |= once & reached
            once |= reached
        count, alone = once.bit_count(), once & ~twice
        if count <= max(0, width + 1 - size):  # every order of this subset will do
            return True
        excess = count - max(0, width + len(inside) - 1 - size)
        for freed, bit in sorted([((reached & alone).bit_count(), b) for b, reached in inside]):
            if freed >= excess and subset ^ bit not in seen:
                seen.add(subset ^ bit)
                stack.append(subset ^ bit)
        if len(seen) > _BATCH:  # keeping a set is always sound
            return True
    return False
