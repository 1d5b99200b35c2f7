"""The Hamming and the Johnson scheme, by their closed forms in integers.

A triple of points (u, i, j) is known, up to symmetry, by its *patterns*: counts that come in
threes, one for each point, and perhaps a last one that is the same for all. The blocks are those
of A. Schrijver (2005), and for more than two symbols of D. Gijswijt, A. Schrijver and H. Tanaka
(2006), each up to a positive diagonal congruence.
"""

import functools
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

Counts: TypeAlias = tuple[int, ...]


def _choose(n: int, k: int) -> int:
    return math.comb(n, k) if 0 <= k <= n else 0


def _ways(total: int, *parts: int) -> int:
    """The ways to take disjoint subsets of these sizes."""
    return math.perm(total, sum(parts)) // math.prod(map(math.factorial, parts))


@functools.lru_cache(maxsize=1 << 16)
def _beta(n: int, k: int, i: int, j: int, t: int) -> int:
    """In block k, the entry of the subsets of sizes i and j that share t of the n points."""
    return sum(
        (-1 if (s - t) % 2 else 1)
        * _choose(s, t)
        * _choose(n - 2 * k, s - k)
        * _choose(n - k - s, i - s)
        * _choose(n - k - s, j - s)
        for s in range(max(k, t, 0), min(i, j) + 1)
    )


@dataclass(frozen=True)
class Words:
    """H(d,q). The patterns count the places where only u, only i, only j, and all three differ."""

    d: int
    q: int

    @property
    def n(self) -> int:
        return int(self.q**self.d)

    def eigenvalue(self, space: int, distance: int) -> int:
        """The Krawtchouk number. Space 0 is that of the constant vector."""
        return sum(
            (-1) ** h
            * (self.q - 1) ** (distance - h)
            * _choose(space, h)
            * _choose(self.d - space, distance - h)
            for h in range(distance + 1)
        )

    def patterns(self) -> Iterator[Counts]:
        for u in range(self.d + 1):
            for i in range(self.d - u + 1):
                for j in range(self.d - u - i + 1):
                    for apart in range(self.d - u - i - j + 1 if self.q > 2 else 1):
                        yield u, i, j, apart

    def distance(self, pattern: Counts) -> int:
        """The distance of u and i."""
        return pattern[0] + pattern[1] + pattern[3]

    def size(self, pattern: Counts) -> int:
        """The number of pairs (i, j), for one u."""
        symbols = (self.q - 1) ** sum(pattern) * (self.q - 2) ** pattern[3]
        return int(_ways(self.d, *pattern) * symbols)

    def blocks(self) -> dict[Counts, range]:
        """Each block's rows, which are distances from u. Block (0, 0) is constant on each."""
        return {
            (a, k): range(a + k, self.d - k + 1)
            for a in range(self.d + 1 if self.q > 2 else 1)
            for k in range((self.d - a) // 2 + 1)
        }

    def entry(self, block: Counts, pattern: Counts) -> int:
        """The relation's entry in a block that has the rows of both its ends."""
        (a, k), (u, only_i, only_j, apart) = block, pattern
        t = u + apart
        i, j = t + only_i, t + only_j
        if t < a:
            return 0
        symbols = sum(
            (-1) ** g * _choose(a, g) * _choose(t - a, apart - g) * (self.q - 2) ** (apart - g)
            for g in range(apart + 1)
        )
        return int(
            _beta(self.d - a, k, i - a, j - a, t - a) * (self.q - 1) ** (i + j - t) * symbols
        )


@dataclass(frozen=True)
class Subsets:
    """J(v,d) with 2d at most v, with the methods of `Words`.

    The patterns count the points in only u, only i, only j, and missing from only u, i, j.
    """

    v: int
    d: int

    @property
    def n(self) -> int:
        return math.comb(self.v, self.d)

    def eigenvalue(self, space: int, distance: int) -> int:
        """The Eberlein number."""
        return sum(
            (-1) ** h
            * _choose(space, h)
            * _choose(self.d - space, distance - h)
            * _choose(self.v - self.d - space, distance - h)
            for h in range(distance + 1)
        )

    def patterns(self) -> Iterator[Counts]:
        for i, j in itertools.product(range(self.d + 1), repeat=2):
            for removed in range(max(0, i + j - self.d), min(i, j) + 1):
                for added in range(max(0, i + j - self.v + self.d), min(i, j) + 1):
                    yield removed, i - added, j - added, added, i - removed, j - removed

    def distance(self, pattern: Counts) -> int:
        return pattern[0] + pattern[4]

    def size(self, pattern: Counts) -> int:
        inside = _ways(self.d, pattern[0], *pattern[4:])
        return inside * _ways(self.v - self.d, *pattern[1:4])

    def blocks(self) -> dict[Counts, range]:
        d, rest = self.d, self.v - self.d
        labels = itertools.product(range(d // 2 + 1), range(min(rest // 2, d) + 1))
        return {(k, m): range(max(k, m), min(d - k, rest - m) + 1) for k, m in labels}

    def entry(self, block: Counts, pattern: Counts) -> int:
        i, j = pattern[0] + pattern[4], pattern[0] + pattern[5]
        inside = _beta(self.d, block[0], i, j, pattern[0])
        return inside * _beta(self.v - self.d, block[1], i, j, pattern[3])


def reordered(pattern: Counts, order: Counts) -> Counts:
    """The patterns of the same three points in another order."""
    whole = len(pattern) // 3 * 3
    return (*(pattern[s + point] for s in range(0, whole, 3) for point in order), *pattern[whole:])
