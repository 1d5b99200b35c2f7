"""Sets of vertices: moving them by automorphisms, and holding them in the bits of integers."""

import numpy as np

from cohalg.certify.document import Bools, Ints
from cohalg.certify.graphs import orbits, pair_orbits

_POOL = 32  # random elements that stand for a group
_LEVELS = 32
_PRIME = 1_048_573


class Mover:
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


def pack(sets: Bools) -> list[int]:
    """Each row as the bits of an integer."""
    rows = np.packbits(sets, axis=1, bitorder="little")
    return [int.from_bytes(row.tobytes(), "little") for row in rows]


def unpack(sets: list[int], n: int) -> Bools:
    """The reverse of `pack`."""
    rows = [list(members.to_bytes((n + 7) // 8, "little")) for members in sets]
    return np.unpackbits(np.array(rows, dtype=np.uint8), axis=1, count=n, bitorder="little") > 0
