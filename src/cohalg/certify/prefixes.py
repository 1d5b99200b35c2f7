"""Replaying a prefix search: no set of some size can begin an ordering of width k.

A set of vertices is held in the bits of an integer.
"""

import numpy as np

from cohalg.certify.document import Bools, Ints, Record, integer, require
from cohalg.certify.formula import refuted_width
from cohalg.certify.graphs import automorphisms, orbits, pair_orbits
from cohalg.limits import MEMORY_LIMIT, require_memory
from cohalg.progress import Listener, Progress

_BATCH = 1 << 18  # entries in one array of sets
_POOL = 32  # random elements that stand for a group
_LEVELS = 32
_PRIME = 1_048_573


def check_prefix(proof: Record, adjacent: Bools, lower: int, progress: Listener) -> None:
    """Extend the viable sets one vertex at a time, up to symmetry, until none is left."""
    n = len(adjacent)
    width = refuted_width(proof, n, lower)
    depth = integer(proof.get("depth"), "the depth", 1, n)
    mover = _Mover(automorphisms(proof.get("generators"), adjacent), n)
    neighbours, matrix = _pack(adjacent), adjacent.astype(np.float32)
    viable, step = [0], max(1, _BATCH // n**2)
    for size in range(1, depth + 1):
        found: dict[int, bool] = {}
        for start in range(0, len(viable), step):
            progress(Progress(f"listing the beginnings of size {size}", start, len(viable)))
            require_memory("the prefix search", (150 + n / 7) * len(found), MEMORY_LIMIT)
            parents = _unpack(viable[start : start + step], n)
            # Viability at t = size, for all the children at once. The counts are exact.
            far = ~parents & (parents @ matrix == 0)
            left = far.sum(axis=1)[:, None] - far @ matrix - far
            rows, added = np.nonzero(~parents & (left >= n - width - size))
            children = parents[rows]
            children[np.arange(len(rows)), added] = True
            for child in _pack(mover.images(children)):
                if child not in found:
                    found[child] = _is_viable(child, neighbours, width)
        if not (viable := [child for child, good in found.items() if good]):
            return
    require(False, f"sets of {depth} vertices can still begin an ordering of width {width}")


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


class _Mover:
    """Moves sets by products of the generators, so that sets of one orbit tend to coincide.

    Which products it picks bears only on speed.
    """

    def __init__(self, generators: list[Ints], n: int) -> None:
        rng = np.random.default_rng(0)
        labels = pair_orbits(generators, n)
        self._keys = rng.integers(1, 1 << 16, labels.max() + 1).astype(np.float64)[labels]
        pool = [*generators, *[np.arange(n)] * _POOL]
        # A stabilizer chain. At each level, row r of the moves takes its base to point r.
        self._chain: list[tuple[list[int], Ints]] = []
        while len(self._chain) < _LEVELS and (sizes := np.bincount(o := orbits(pool, n))).max() > 1:
            base = int(sizes[o].argmax())
            points, moves = [base], {base: np.arange(n)}
            for point in points:
                for g in pool:
                    if (image := int(g[point])) not in moves:
                        moves[image] = g[moves[point]]
                        points.append(image)
            self._chain.append((points, np.array([moves[p] for p in points], dtype=np.int16)))
            for i, j in rng.integers(len(pool), size=(60 * len(pool), 2)):
                pool[i] = pool[i][pool[j]] if i != j else pool[i]
            pool = [np.argsort(moves[int(g[base])])[g] for g in pool]

    def images(self, sets: Bools) -> Bools:
        """One image of each row: at each level, the point of least hash goes to the base."""
        hashes, rows = sets.astype(np.int64), np.arange(len(sets))[:, None]
        for level, (points, moves) in enumerate(self._chain):
            for _ in range(2):
                hashes = ((hashes @ self._keys).astype(np.int64) + hashes) % _PRIME
                hashes = hashes * hashes % _PRIME
            chosen = moves[hashes[:, points].argmin(axis=1)]
            sets, hashes = sets[rows, chosen], hashes[rows, chosen]
            hashes[:, points[0]] += level + 1
        return sets


def _pack(sets: Bools) -> list[int]:
    rows = np.packbits(sets, axis=1, bitorder="little")
    return [int.from_bytes(row.tobytes(), "little") for row in rows]


def _unpack(sets: list[int], n: int) -> Bools:
    rows = [list(members.to_bytes((n + 7) // 8, "little")) for members in sets]
    return np.unpackbits(np.array(rows, dtype=np.uint8), axis=1, count=n, bitorder="little") > 0
