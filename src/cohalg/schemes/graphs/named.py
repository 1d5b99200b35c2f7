"""Graphs by name."""

import math
from collections.abc import Callable
from functools import partial

from cohalg._names import Catalogue, Entry
from cohalg.errors import InputError
from cohalg.groups.linear import capped_power
from cohalg.groups.named import GROUPS
from cohalg.groups.sage_graphs import SINGLE_GRAPHS, vertices_and_edges
from cohalg.limits import MEMORY_LIMIT, require_graph_size, require_memory
from cohalg.schemes.graphs import families
from cohalg.schemes.graphs.cayley import paley
from cohalg.schemes.graphs.graph import Graph

_BYTES_AN_EDGE = 300  # in Sage's graph, and in the lists that fill it


def named_graph(name: str, *parameters: int) -> Graph:
    """Return a graph of the list that `known_names` gives.

    Most come from Sage. Their vertices are in the order of Sage's names, which `labels` holds.

    Parameters
    ----------
    name
        In any case, with or without a last word "Graph". It may hold the parameters, as in
        ``"Paley(13)"``. It is looked up, and never evaluated.
    parameters
        Positive integers.

    Examples
    --------
    >>> named_graph("hoffman-singleton"), named_graph("Paley", 13)
    (Graph('HoffmanSingleton', n=50, edges=175), Graph('Paley(13)', n=13, edges=39))
    """
    entry, values = GRAPHS.find(name, parameters)
    return entry.build(*values)


def known_names() -> dict[str, dict[str, str]]:
    """Return what `named_graph` and `named_group` take, under the keys "graphs" and "groups".

    Each name, with its parameters, has a description. It is empty for a single graph.

    >>> known_names()["groups"]["Dihedral(n)"]
    'of order 2n, on n points'
    """
    return {
        "graphs": {entry.usage: entry.meaning for entry in GRAPHS.entries},
        "groups": {entry.usage: entry.meaning for entry in GROUPS.entries},
    }


def _built(name: str, constructor: str, *arguments: object) -> Graph:
    labels, edges = vertices_and_edges(constructor, *arguments)
    return Graph(len(labels), edges, name=name, labels=labels)


def _from_sage(
    constructor: str,
    parameters: str,
    meaning: str,
    size: Callable[..., tuple[int, int] | None],
    arguments: Callable[..., tuple[object, ...]] = lambda *values: values,
) -> Entry[Graph]:
    """A family of Sage's.

    ``size`` counts its vertices and edges from above, or is None where ``meaning`` forbids.
    """

    def build(*values: int) -> Graph:
        name = entry.title(values)
        if (counts := size(*values)) is None:
            raise InputError(f"there is no {name}. {entry.usage} is: {meaning}")
        require_graph_size(name, *counts)
        require_memory(name, _BYTES_AN_EDGE * counts[1], MEMORY_LIMIT)
        return _built(name, constructor, *arguments(*values))

    entry = Entry(constructor.removesuffix("Graph"), parameters, meaning, build)
    return entry


def _regular(n: int, degree: int) -> tuple[int, int]:
    return n, n * degree // 2


def _grid(*sides: int) -> tuple[int, int]:
    n = math.prod(sides)
    return n, sum(n // side * (side - 1) for side in sides)


def _multipartite(*parts: int) -> tuple[int, int]:
    return sum(parts), (sum(parts) ** 2 - sum(part**2 for part in parts)) // 2


def _tree(r: int, h: int) -> tuple[int, int] | None:
    return (n := (capped_power(r, h + 1) - 1) // (r - 1), n - 1) if r > 1 else None


def _permutations(n: int) -> tuple[int, int] | None:
    return _regular(math.factorial(min(n, 20)), n - 1) if n > 1 else None


def _odd(n: int) -> Graph:
    if n < 2:
        raise InputError("Odd(n) needs n of 2 or more")
    return families.kneser(2 * n - 1, n - 1)


def _as_list(*values: int) -> tuple[object, ...]:
    return (list(values),)


_FAMILIES: list[Entry[Graph]] = [
    Entry("Hamming", "d q", "words of length d over q symbols", families.hamming),
    Entry("Hypercube", "d", "Hamming(d,2)", families.hypercube, ("Cube",)),
    Entry(
        "GeneralizedHamming", "q ...", "product of complete graphs", families.generalized_hamming
    ),
    Entry("Johnson", "v d", "d-subsets of v points that share d - 1", families.johnson),
    Entry("Kneser", "v d", "d-subsets of v points that are disjoint", families.kneser),
    Entry("Odd", "n", "Kneser(2n-1,n-1)", _odd),
    Entry("Paley", "q", "elements of GF(q) that differ by a square", paley),
    _from_sage("PathGraph", "n", "n vertices", lambda n: (n, n - 1)),
    _from_sage("CycleGraph", "n", "n > 2 vertices", lambda n: (n, n) if n > 2 else None),
    _from_sage("WheelGraph", "n", "n > 3 vertices", lambda n: (n, 2 * n - 2) if n > 3 else None),
    _from_sage("StarGraph", "n", "n leaves", lambda n: (n + 1, n)),
    _from_sage("CompleteGraph", "n", "n vertices", lambda n: _regular(n, n - 1)),
    _from_sage("CompleteBipartiteGraph", "p q", "parts of p and q vertices", _multipartite),
    _from_sage(
        "CompleteMultipartiteGraph", "p ...", "parts of these sizes", _multipartite, _as_list
    ),
    _from_sage(
        "CirculantGraph",
        "n j ...",
        "residues modulo n that differ by one of the j < n",
        lambda n, *jumps: (n, n * len(jumps)) if max(jumps) < n else None,
        lambda n, *jumps: (n, list(jumps)),
    ),
    _from_sage(
        "GridGraph",
        "p ...",
        "product of paths of 2 or more vertices",
        lambda *sides: _grid(*sides) if min(sides) > 1 else None,
        _as_list,
    ),
    _from_sage(
        "ToroidalGrid2dGraph",
        "p q",
        "product of cycles of 3 or more vertices",
        lambda p, q: _regular(p * q, 4) if min(p, q) > 2 else None,
    ),
    _from_sage("LadderGraph", "n", "n rungs", lambda n: (2 * n, 3 * n - 2)),
    _from_sage(
        "CircularLadderGraph", "n", "n > 2 rungs", lambda n: _regular(2 * n, 3) if n > 2 else None
    ),
    _from_sage(
        "MoebiusLadderGraph", "n", "n > 1 rungs", lambda n: _regular(2 * n, 3) if n > 1 else None
    ),
    _from_sage(
        "GeneralizedPetersenGraph",
        "n k",
        "an n-gon joined to a star polygon of step k < n/2",
        lambda n, k: _regular(2 * n, 3) if 2 * k < n else None,
    ),
    _from_sage("BalancedTree", "r h", "r > 1 children a vertex, and height h", _tree),
    _from_sage(
        "FoldedCubeGraph",
        "d",
        "the d-cube with opposite vertices made one, d > 2",
        lambda d: _regular(capped_power(2, d - 1), d) if d > 2 else None,
    ),
    _from_sage(
        "HalfCube",
        "d",
        "even words of length d > 1 that differ in two places",
        lambda d: _regular(capped_power(2, d - 1), math.comb(d, 2)) if d > 1 else None,
    ),
    _from_sage(
        "CubeConnectedCycle",
        "d",
        "the d-cube with a cycle for each vertex, d > 2",
        lambda d: _regular(d * capped_power(2, d), 3) if d > 2 else None,
    ),
    _from_sage("BubbleSortGraph", "n", "orders of n > 1 things; neighbours swap", _permutations),
    _from_sage("NStarGraph", "n", "orders of n > 1 things; the first swaps", _permutations),
]


def _single(constructor: str) -> Entry[Graph]:
    name = constructor.removesuffix("Graph")
    return Entry(name, "", "", partial(_built, name, constructor))


GRAPHS = Catalogue("graph", [*_FAMILIES, *map(_single, SINGLE_GRAPHS)])
