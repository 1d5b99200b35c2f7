"""MC_COP, the doubly nonnegative relaxation of the min-cut problem by Povh and Rendl."""

import itertools
from typing import Any

import numpy as np
from scipy import sparse

from cohalg.reduce.model import Model
from cohalg.reduce.programs.build import sdp
from cohalg.reduce.programs.kronecker import kron
from cohalg.reduce.symmetry import full_algebra
from cohalg.schemes.configuration import CoherentConfiguration
from cohalg.schemes.graphs.graph import Graph


def copositive_model(
    graph: Graph,
    sizes: tuple[int, int, int],
    algebra: CoherentConfiguration,
    memory_limit: float,
    seed: int,
) -> Model:
    """Build MC_COP over the orbitals ``algebra``. Row a * n + i of Y is vertex i in part a.

    The constraints that it has for each vertex are summed over each orbit.
    """
    n, part, all_parts = graph.n, np.eye(3), np.ones((3, 3))
    identity, ones = sparse.eye_array(n), np.ones((n, n))
    constraints: list[Any] = []
    for a, b in itertools.combinations_with_replacement(range(3), 2):
        pair = np.outer(part[a], part[b])
        constraints.append((kron(pair, identity), "==", sizes[a] * (a == b)))
        constraints.append((kron(pair, ones), "==", sizes[a] * sizes[b]))
    for label, orbit in enumerate(algebra.fibres):
        members = sparse.diags_array(1.0 * (algebra.fibre_labels == label))
        constraints.append((kron(all_parts, members), "==", len(orbit)))
        rows = members @ ones
        for a in range(3):
            constraints.append(
                (kron(np.outer(np.ones(3), part[a]), rows), "==", sizes[a] * len(orbit))
            )
    # These are combinations of the rows above. Being semidefinite, they expose the face.
    constraints.append((kron(all_parts, n * identity - ones), "==", 0))
    for a in (1, 2):
        balance = sizes[a] * part[0] - sizes[0] * part[a]
        constraints.append((kron(np.outer(balance, balance), ones), "==", 0))
    return sdp(
        kron(np.outer(part[0], part[1]), graph.matrix()),
        constraints,
        cone="dnn",
        symmetry=(full_algebra(3), algebra),
        memory_limit=memory_limit,
        seed=seed,
    )
