"""What an optimal ordering may be assumed to satisfy, given the graph's symmetry."""

import numpy as np

from cohalg._arrays import Ints
from cohalg.band.lower.formula.counting import in_counting_order
from cohalg.band.lower.formula.reflections import find_reflections
from cohalg.band.proofs import SymmetryBreaking
from cohalg.groups.poset import Poset
from cohalg.schemes.graphs.graph import Graph

_MOST_SYMMETRIES = 240
_MOST_SORTING = 64  # reflections, and generators, with which the poset's symmetries are sought


def break_symmetry(graph: Graph, deadline: float) -> SymmetryBreaking:
    """Use reflections if the graph has any, and else its orbitals."""
    nothing = np.zeros((0, graph.n), dtype=np.int64)
    reflections, group = find_reflections(graph, deadline), graph.group
    if not reflections:
        firsts = [orbit[0] for orbit in group.orbits] if len(group.generators) else []
        fixing = {u: group.stabilizer([u]).generators for u in firsts}
        stabilizers = {u: generators for u, generators in fixing.items() if len(generators)}
        return SymmetryBreaking([], group.generators, stabilizers, nothing, nothing.ravel())
    closed = 2 * len(np.unique(np.concatenate(reflections))) > graph.n
    if not closed or len(reflections) > _MOST_SORTING:
        return SymmetryBreaking(reflections, nothing, {}, nothing, nothing.ravel(), closed)
    poset = Poset(graph.n, reflections)
    # Vertices on the poset's outer faces tell the most about a down-set, and high ones first.
    priority = np.lexsort((-poset.below.sum(axis=0), poset.is_cover.sum(axis=0)))
    symmetries = _poset_symmetries(poset, reflections, group.generators)
    reflections = in_counting_order(graph.n, reflections)
    return SymmetryBreaking(reflections, nothing, {}, symmetries, priority, closed)


def _poset_symmetries(poset: Poset, reflections: list[Ints], generators: Ints) -> Ints:
    """Automorphisms of the graph that keep the poset or reverse it, but not the identity.

    Move a linear extension by a generator, or turn it round, and sort it again by whole
    reflections. The product of those moves is such an automorphism.
    """
    n = len(poset.below)
    height, identity = poset.below.sum(axis=0), np.arange(n)
    early, late = np.nonzero(poset.is_cover)
    steps = []
    starts = [(height, g.copy()) for g in generators[:_MOST_SORTING]]
    for heights, g in [*starts, (-height, identity.copy())]:
        while wrong := [p for p in reflections if (np.diff(heights[g[p]]) < 0).all()]:
            g[wrong[0]] = g[wrong[0][:, ::-1]]
        if poset.is_cover[g[early], g[late]].all() or poset.is_cover[g[late], g[early]].all():
            steps.append(g)
    elements, seen = [identity], {identity.tobytes()}
    for element in elements:
        for product in (step[element] for step in steps):
            if product.tobytes() not in seen and len(elements) < _MOST_SYMMETRIES:
                seen.add(product.tobytes())
                elements.append(product)
    return np.array(elements)[1:]
