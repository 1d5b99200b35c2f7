"""No choice that the format leaves to a certificate refutes a width that an ordering has.

The choices are drawn at random from all that are legal, and not only from those that cohalg makes.
"""

import itertools
import json

import networkx as nx
import numpy as np
import pytest
from pysat.formula import CNF
from pysat.solvers import Cadical153

from cohalg import InputError
from cohalg.certify import windows
from cohalg.certify.closures import _has_chain
from cohalg.certify.dimacs import dimacs
from cohalg.certify.formula import check_formula
from cohalg.certify.sets import pack
from cohalg.certify.sorting import Order, reflections_of

ROUNDS = 20
GRAPHS = {
    "cube": nx.hypercube_graph(3),
    "prism": nx.circular_ladder_graph(3),
    "ladder": nx.ladder_graph(4),
    "cycle": nx.cycle_graph(8),
    "path": nx.path_graph(7),
    "octahedron": nx.octahedral_graph(),
    "bipartite": nx.complete_bipartite_graph(3, 4),
    "tree": nx.balanced_tree(2, 2),
    "squares": nx.disjoint_union(nx.cycle_graph(4), nx.cycle_graph(4)),
    "isolated": nx.disjoint_union(nx.wheel_graph(6), nx.empty_graph(2)),
}


class Small:
    """A graph with its bandwidth, optimal orderings and automorphisms, by brute force."""

    def __init__(self, drawn):
        self.adjacent, self.n = nx.to_numpy_array(drawn) > 0, len(drawn)
        self.edges = np.argwhere(np.triu(self.adjacent))
        every = np.array(list(itertools.permutations(range(self.n))))
        u, v = every[:, self.edges].T
        widths = np.abs(u - v).max(axis=0)
        self.width, self.places = int(widths.min()), every[widths == widths.min()] + 1
        self.group = every[self.adjacent[u, v].all(axis=0)]


@pytest.fixture(scope="module", params=GRAPHS)
def small(request):
    return Small(GRAPHS[request.param])


def passes(check, *arguments):
    try:
        check(*arguments)
    except InputError:
        return False
    return True


def some(rng, rows, most):
    return rng.permutation(rows)[: rng.integers(most + 1)].tolist()


def any_sorting(small, rng):
    """Reflections with any halves, and symmetries of their order, as far as the checker agrees."""
    n, reflections = small.n, []

    def order_of(listed):
        return Order(reflections_of(listed, small.adjacent), n)

    involutions = [g for g in small.group if (g[g] == np.arange(n)).all()]
    for g in some(rng, involutions, 20):
        pairs = [rng.permutation([v, g[v]]).tolist() for v in range(n) if v < g[v]]
        if passes(order_of, [*reflections, pairs]):
            reflections.append(pairs)
    order = order_of(reflections)
    symmetries = [g for g in small.group if passes(order.is_reversed_by, g)]
    return {
        "reflections": reflections,
        "symmetries": some(rng, symmetries, 12),
        "priority": rng.integers(n, size=2 * n).tolist(),
        "closed": bool(rng.integers(4)),
    }


def any_ends(small, rng):
    """A vertex may have several stabilizers, which need not lie in the generators' group."""
    stabilizers = [
        {"vertex": v, "generators": some(rng, small.group[small.group[:, v] == v], 2)}
        for v in rng.integers(small.n, size=2 * small.n).tolist()
    ]
    return {"generators": some(rng, small.group, 3), "stabilizers": stabilizers}


def test_every_formula_and_its_text_have_a_model(small, tmp_path):
    rng, n, k, path = np.random.default_rng(0), small.n, small.width, tmp_path / "forged.json"
    for trial in range(ROUNDS):
        cuts = rng.permutation(range(1, n - k))[: rng.integers(1, n - k)].tolist()
        if rng.integers(2):  # the symmetries that reverse the order count only then
            cuts = list(dict.fromkeys(cuts + [n - k - t for t in cuts]))
        proof = {"kind": "formula", "vertices": [*range(n)], "width": k, "cuts": cuts}
        proof |= {key: bool(rng.integers(2)) for key in ("nested", "counted")}
        proof |= {"reflections": [], "generators": [], "stabilizers": []}
        proof |= (any_sorting if trial % 4 else any_ends)(small, rng)
        with pytest.raises(InputError, match="has a model"):
            check_formula(proof, small.adjacent, k + 1, lambda step: None)
        graph = {"name": "", "n": n, "edges": small.edges.tolist()}
        head = {"format": "cohalg-bandwidth-certificate", "version": 2, "graph": graph}
        path.write_text(json.dumps(head | {"lower": k + 1, "proof": proof}))
        text = b"".join(dimacs(path)).decode()
        with Cadical153(bootstrap_with=CNF(from_string=text)) as solver:
            assert solver.solve(), proof


def test_no_tree_of_cases_bars_an_optimal_ordering(small, monkeypatch):
    """Keep each subtree that the checker closes, and look at the windows that the root is left."""
    rng, n, seen, refute = np.random.default_rng(0), small.n, [], windows._Rules.refute
    monkeypatch.setattr(
        windows._Rules, "refute", lambda rules, latest: seen.append(latest) or refute(rules, latest)
    )
    generators = rng.permutation(small.group)[:12].tolist()
    for _ in range(3 * ROUNDS):
        depths = [0]
        for _ in range(rng.integers(6)):
            depths.append(int(rng.integers(1, depths[-1] + 2)))
        cases = [[depth, int(rng.integers(n)), int(rng.integers(1, n))] for depth in depths]
        proof = {"width": small.width, "generators": generators, "cases": cases}
        seen.clear()
        assert not passes(windows.check_windows, proof, small.adjacent, 0, lambda step: None)
        front, back = seen[0]
        assert (small.places <= front).all() and (n + 1 - small.places <= back).all()


def test_the_closures_of_a_planted_ordering_have_a_chain():
    rng = np.random.default_rng(0)
    for _ in range(8 * ROUNDS):
        n = int(rng.integers(4, 20))
        k = int(rng.integers(1, n - 1))
        upper = np.tril(np.triu(rng.random((n, n)) < rng.random(), 1), k)
        adjacent = upper | upper.T
        far = ~(np.tri(n, k=-1, dtype=bool) @ adjacent)
        closures = list(enumerate(pack(~(far @ adjacent))))
        for time in range(1, min(n - k - 1, k + 1) + 1):
            for first in (time - 1, time):
                assert _has_chain(closures[first : time + 1], pack(adjacent), k)
