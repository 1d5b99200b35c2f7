"""Named families, automorphisms and orbits."""

import itertools
import math
import re
from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from cohalg.certify.document import Bools, Ints, distinct, indices, items, require
from cohalg.limits import MAX_VERTICES

_FAMILY = re.compile(r"(H|Q|GH|J|K)\(([0-9]+(?:,[0-9]+)*)\)")
_MANY = MAX_VERTICES.bit_length()  # this many factors of 2 or more pass the limit on vertices


def check_family(name: str, n: int, edges: Ints) -> bool:
    """Whether ``name`` is a family's. If so, the distinct ``edges`` must be exactly its edges."""
    if not (match := _FAMILY.fullmatch(name)):
        return False
    letter, words = match[1], match[2].split(",")
    require(max(map(len, words)) <= 18, "the family's parameters are too large")
    numbers, wrong = [int(word) for word in words], f"the graph is not {name}"
    require(min(numbers) >= 1 and len(words) == {"Q": 1, "GH": len(words)}.get(letter, 2), wrong)
    if letter in ("J", "K"):
        v, d = numbers
        size, apart = min(d, v - d), 1 if letter == "J" else d
        require(0 <= size < _MANY and math.comb(v, size) == n, wrong)
        # Large subsets are held as their complements, whose lexicographic order is the reverse.
        sets = [set(s) for s in itertools.combinations(range(v if size else 0), size)]
        sets = sets[::-1] if size < d else sets
        degree = math.comb(size, apart) * math.comb(v - size, apart) if apart <= size else 0
        adjacent = all(len(sets[u] - sets[w]) == apart for u, w in edges.tolist())
    else:
        if letter != "GH":
            numbers = [2 if letter == "Q" else numbers[1]] * min(numbers[0], _MANY)
        sizes = [q for q in numbers if q > 1][:_MANY] or [1]
        require(math.prod(sizes) == n, wrong)
        degree = sum(q - 1 for q in sizes)
        symbols = np.unravel_index(np.arange(n), sizes)
        adjacent = bool(np.all(sum(s[edges[:, 0]] != s[edges[:, 1]] for s in symbols) == 1))
    require(adjacent and 2 * len(edges) == n * degree, wrong)
    return True


def arcs(tails: Ints, heads: Ints, n: int) -> Any:
    """The sparse adjacency matrix of a directed graph."""
    return sparse.csr_array((np.ones(len(tails)), (tails, heads)), shape=(n, n))


def automorphisms(value: Any, adjacent: Bools) -> list[Ints]:
    """Read a list of generators, each of which must be an automorphism."""
    n = len(adjacent)
    generators = [indices(g, "a generator", n, n) for g in items(value, "the generators")]
    for g in generators:
        require(distinct(g), "a generator is not a permutation")
        require(np.array_equal(adjacent[g][:, g], adjacent), "a generator is not an automorphism")
    return generators


def orbits(generators: Iterable[Ints], n: int) -> Ints:
    """Label the points, from 0, so that equal labels mean the same orbit."""
    labels = np.arange(n)
    for g in generators:
        links = arcs(labels, labels[g], int(labels.max()) + 1)
        labels = csgraph.connected_components(links, directed=False)[1][labels]
    return labels


def pair_orbits(generators: list[Ints], n: int) -> Ints:
    """Label the ordered pairs of points by their orbits."""
    return orbits(((n * g[:, None] + g).ravel() for g in generators), n * n).reshape(n, n)
