"""What a family's name stands for: its scheme, and its edges in the command line's numbering."""

import itertools
import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cohalg.certify.document import Ints, require
from cohalg.certify.families.factors import Counts, Subsets, Words
from cohalg.limits import MAX_EDGES, MAX_VERTICES

_NAME = re.compile(r"(H|Q|GH|J|K)\(([0-9]+(?:,[0-9]+)*)\)")
_MOST_PLACES = 1_000
_MOST_DIGITS = 302  # those of 2^1000


@dataclass(frozen=True)
class Family:
    """Two vertices are adjacent if their distances in the factors add up to ``apart``."""

    factors: tuple[Words | Subsets, ...]
    apart: int
    #: Each place's number of symbols, for words.
    symbols: tuple[int, ...] = ()
    #: Whether the subsets are the complements of the vertices, which reverses their order.
    complements: bool = False

    @property
    def n(self) -> int:
        return math.prod(factor.n for factor in self.factors)

    def distances(self) -> list[Counts]:
        """The relations of the scheme, which also name its eigenspaces. The identity is first."""
        require(math.prod(f.d + 1 for f in self.factors) <= 5_000, "the scheme's rank is too large")
        return [*itertools.product(*(range(factor.d + 1) for factor in self.factors))]

    def eigenvalue(self, space: Counts, distance: Counts) -> int:
        """The eigenvalue of a relation."""
        parts = zip(self.factors, space, distance, strict=True)
        return math.prod(factor.eigenvalue(s, i) for factor, s, i in parts)

    def laplacian_range(self) -> tuple[int, int]:
        """The second and the last eigenvalue, given an edge. The factors' Laplacians add up."""
        each = [
            [f.eigenvalue(0, self.apart) - f.eigenvalue(s + 1, self.apart) for s in range(f.d)]
            for f in self.factors
        ]
        return min(map(min, each)), sum(map(max, each))

    @property
    def edge_count(self) -> int:
        if self.apart > max(factor.d for factor in self.factors):
            return 0
        return self.n * sum(factor.eigenvalue(0, self.apart) for factor in self.factors) // 2

    def edges(self) -> Ints:
        """Each edge once, with its smaller end first."""
        small = self.n <= MAX_VERTICES and self.edge_count <= MAX_EDGES
        require(small, "the family is too large to list its edges")
        here, found = np.arange(self.n), [np.zeros((0, 2), dtype=np.int64)]
        if self.edge_count:
            for there in self._words() if self.symbols else self._subsets():
                found.append(np.column_stack([here, there])[here < there])
        return np.concatenate(found)

    def _words(self) -> Iterator[Ints]:
        grid = np.arange(self.n).reshape(self.symbols)
        for place, q in enumerate(self.symbols):
            for shift in range(1, q):
                yield np.roll(grid, shift, place).ravel()

    def _subsets(self) -> Iterator[Ints]:
        (factor,) = self.factors
        assert isinstance(factor, Subsets)
        v, d = factor.v, factor.d
        sets = np.array([*itertools.combinations(range(v), d)])
        digits = v ** np.arange(d - 1, -1, -1)  # so that the codes rise with the sets
        codes, absent = sets @ digits, np.ones((self.n, v), dtype=bool)
        np.put_along_axis(absent, sets, False, axis=1)
        outside = np.nonzero(absent)[1].reshape(self.n, -1)
        for kept in itertools.combinations(range(d), d - self.apart):
            for added in itertools.combinations(range(v - d), self.apart):
                changed = np.sort(np.hstack([sets[:, kept], outside[:, added]]), axis=1)
                there = np.searchsorted(codes, changed @ digits)
                yield (self.n - 1 - there)[::-1] if self.complements else there


def family_named(name: str) -> Family | None:
    """The family member of this name, or None if the name has another form."""
    if not (match := _NAME.fullmatch(name)):
        return None
    letter, words = match[1], match[2].split(",")
    large, wrong = "the family's parameters are too large", f"the graph is not {name}"
    require(max(map(len, words)) <= _MOST_DIGITS and len(words) <= _MOST_PLACES, large)
    numbers = [int(word) for word in words]
    require(min(numbers) >= 1 and len(words) == {"Q": 1, "GH": len(words)}.get(letter, 2), wrong)
    if letter in ("J", "K"):
        v, d = numbers
        require(0 <= (size := min(d, v - d)) <= _MOST_PLACES, wrong)
        return Family((Subsets(v, size),), 1 if letter == "J" else d, complements=size < d)
    if letter != "GH":
        q = 2 if letter == "Q" else numbers[1]
        require(q == 1 or numbers[0] <= _MOST_PLACES, wrong)
        numbers = [q] * min(numbers[0], _MOST_PLACES)
    symbols = tuple(q for q in numbers if q > 1)
    factors = tuple(Words(d, q) for q, d in sorted(Counter(symbols).items()))
    return Family(factors or (Words(0, 2),), 1, symbols)
