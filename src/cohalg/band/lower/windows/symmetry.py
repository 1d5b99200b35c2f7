"""Automorphisms that fix the vertices on which a case rests. Any subgroup will do, so no GAP."""

import numpy as np

from cohalg._arrays import Ints
from cohalg.groups.permutation import orbit_labels

_DRAWS = 8  # random elements tried for a stabilizer


def leaders(generators: Ints) -> Ints:
    """The least vertex of each vertex's orbit."""
    if not len(generators):
        return np.arange(generators.shape[1])
    _, least, labels = np.unique(orbit_labels(generators), return_index=True, return_inverse=True)
    return least[labels]


def fixing(generators: Ints, vertex: int, rng: np.random.Generator) -> tuple[Ints, list[Ints]]:
    """Return generators that fix ``vertex``, and those among them that are new."""
    stays = generators[:, vertex] == vertex
    if stays.all():
        return generators, []
    kept, new = generators[stays], []
    # back[u] is a product that takes u to the vertex.
    orbit, back = [vertex], {vertex: np.arange(generators.shape[1])}
    for u in orbit:
        for g in generators[generators[:, u] != u]:
            if (image := int(g[u])) not in back:
                back[image] = np.empty_like(g)
                back[image][g] = back[u]
                orbit.append(image)
    least, product = leaders(kept), back[vertex]
    for _ in range(_DRAWS):
        for g in generators[rng.integers(len(generators), size=int(rng.integers(10, 20)))]:
            product = g[product]
        element = back[int(product[vertex])][product]
        if (least[element] != least).any():
            new.append(element)
            kept = np.vstack([kept, element])
            least = leaders(kept)
    return kept, new
