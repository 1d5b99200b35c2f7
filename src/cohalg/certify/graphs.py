"""A certificate's graph, automorphisms and orbits."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from cohalg.certify.document import (
    Bools,
    Ints,
    Record,
    distinct,
    indices,
    integer,
    items,
    pairs,
    record,
    require,
)
from cohalg.certify.families.names import Family, family_named
from cohalg.limits import MAX_VERTICES


@dataclass(frozen=True, eq=False)
class StatedGraph:
    """A certificate's graph. If its name is a family's, the edges are that family's."""

    name: str
    n: int
    family: Family | None
    #: None if the certificate only names the family.
    listed: Ints | None

    @cached_property
    def edges(self) -> Ints:
        """Each edge once, with its smaller end first."""
        if self.listed is not None:
            return self.listed
        assert self.family
        return self.family.edges()

    def named_family(self) -> Family:
        """The family, which a proof from parameters needs."""
        require(self.family, "a proof from a family's parameters needs the family's name")
        assert self.family
        return self.family


def read_graph(content: Record) -> StatedGraph:
    """Read the graph, and check it against the family that its name denotes, if any."""
    graph = record(content.get("graph"), "the graph")
    require(type(graph.get("name")) is str, "the graph's name must be a string")
    name, family = graph["name"], family_named(graph["name"])
    wrong = f"the graph is not {name}"
    if family and "edges" not in graph:
        require(type(graph.get("n")) is int and graph["n"] == family.n, wrong)
        return StatedGraph(name, family.n, family, None)
    n = integer(graph.get("n"), "the number of vertices", 1, MAX_VERTICES)
    edges = np.sort(pairs(graph.get("edges"), "the edges", n))
    u, v = edges.T
    require((u < v).all() and distinct(u * n + v), "the graph has a loop or a repeated edge")
    if family:
        require(family.n == n and family.edge_count == len(edges), wrong)
        require(np.array_equal(np.sort(u * n + v), np.sort(family.edges() @ [n, 1])), wrong)
    return StatedGraph(name, n, family, edges)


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
