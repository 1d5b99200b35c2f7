"""The three-point relaxation as a model, from tables of the size of the rank.

The model's matrix is the direct sum of one `View` for each orbit of pairs (u, a). Each view lies on
the face of the problem with u in a, and equations tie together the entries of one moment.
"""

import functools
import math

import numpy as np
from scipy import sparse

from cohalg._arrays import EPSILON, Bools, Floats, Ints, first_places
from cohalg.groups.permutation import PermutationGroup
from cohalg.limits import require_memory
from cohalg.reduce.assignments.dnn import face_gram
from cohalg.reduce.assignments.orbits import OrbitProblem
from cohalg.reduce.assignments.problem import usable_slots
from cohalg.reduce.assignments.three_point.equations import free_moments
from cohalg.reduce.assignments.three_point.lifting import TripleLifting, View
from cohalg.reduce.assignments.three_point.moments import Moments, Side
from cohalg.reduce.basis import BYTES_PER_RELATION, model_bytes, product_basis
from cohalg.reduce.conic import AffineHull, Parametrisation, Rows
from cohalg.reduce.model import Model
from cohalg.schemes.triples import Triples, group_triples

WHAT = "the three-point model"


def least_bytes(items: PermutationGroup, slots: PermutationGroup) -> float:
    """A lower estimate that needs no stabilizer: no orbit of triples is larger than the group."""
    counts = (max(side.degree**3 // side.order, len(side.orbits) ** 3) for side in (items, slots))
    return 2.0 * BYTES_PER_RELATION * math.prod(counts)


def three_point_bytes(items: Triples, slots: Triples) -> float:
    """Estimate the memory that building the model and solving it by ADMM takes."""
    return 2 * sum(model_bytes(i, s) for i in items.stabilizers for s in slots.stabilizers)


def three_point_model(
    problem: OrbitProblem,
    triples: Triples,
    item_group: PermutationGroup | None,
    slot_group: PermutationGroup,
    memory_limit: float,
    seed: int,
) -> Model:
    """Build the relaxation of a feasible problem with two items or more.

    ``problem.algebra`` is that of ``triples``, and the groups of both sides keep the problem.
    """
    slot_triples = group_triples(slot_group)
    require_memory(WHAT, three_point_bytes(triples, slot_triples), memory_limit)
    items, slots = Side(triples), Side(slot_triples)
    # The first slot of each fibre. That of a stabilizer's own fibre is its a.
    slot_of = np.array([fibre[0] for own in slot_triples.stabilizers for fibre in own.fibres])
    usable = _usable(problem, items, slots, slot_of)
    moments = Moments.of(slots, items, problem.capacities[slot_of].astype(np.float64), usable)

    views, costs, faces, labels, factors, identities = [], [], [], [], [], []
    done = 0
    for p, o in np.argwhere(usable[np.ix_(slots.is_own, items.is_own)]).tolist():
        item_algebra, slot_algebra = triples.stabilizers[o], slot_triples.stabilizers[p]
        s, t = slots.relations(p), items.relations(o)
        g, f = slots.fibres(p), items.fibres(o)
        a = int(slot_of[slots.is_own][p])
        room = (problem.capacities - (np.arange(len(problem.slots)) == a)).astype(np.float64)
        open_fibres = (usable[g, f] & ~items.is_own[f]).T
        basis = product_basis(item_algebra, slot_algebra, open_fibres.tobytes(), seed)

        # The view's trace is the probability of (u, a), once for each slot with room.
        pairs = float(_orbit_sizes(triples)[o]) * float(_orbit_sizes(slot_triples)[p])
        weight = pairs / float(triples.algebra.n) / np.count_nonzero(room)
        b, c = slot_algebra.representatives.T
        scales = 1 / np.sqrt(np.maximum(room[b], 1) * np.maximum(room[c], 1))
        views.append(
            View(o, p, basis, slice(done, done := done + len(basis.norms)), weight * scales, pairs)
        )

        cost = np.zeros((slot_algebra.rank, item_algebra.rank))
        diagonal = np.ix_(slot_algebra.identities, item_algebra.identities)
        cost[diagonal] = _pair_costs(problem, o, a, slot_of[g], triples.pairs[f])
        costs.append(basis.coordinates(cost / scales[:, None]) * (pairs / weight))
        gram = face_gram(room, b, c, items.is_diagonal[t])
        faces.append(basis.null_face(basis.coordinates(gram / scales[:, None])))
        labels.append(moments.labels[s, t].ravel()[basis.relations])
        factors.append(weight * scales[basis.relations // item_algebra.rank] * basis.norms)
        identities.append(
            basis.coordinates(np.outer(slots.is_diagonal[s], items.is_diagonal[t]).astype(float))
        )

    label, factor = np.concatenate(labels), np.concatenate(factors)
    leaders = _leaders(label, factor, len(moments.degrees))
    shown = np.flatnonzero(leaders < done)
    reading = sparse.csr_array(
        (1 / factor[leaders[shown]], (shown, leaders[shown])), (len(leaders), done)
    )
    live = np.flatnonzero(label >= 0)
    writing = sparse.csr_array((factor[live], (live, label[live])), (done, len(leaders)))
    is_leader = np.isin(np.arange(done), leaders)
    ties = (sparse.eye_array(done) - writing @ reading).tocsr()[live[~is_leader[live]]]
    trace = sparse.csr_array(np.concatenate(identities)[None])
    free = len(leaders) * (1 - 1 / len(problem.slots)) ** 3  # the last slot is 1 minus the others
    return Model(
        cost=np.concatenate(costs),
        constant=0.0,
        to_blocks=sparse.block_diag([face[0] for face in faces], format="csr"),
        cones=tuple(cone for face in faces for cone in face[1]),
        nonnegative=is_leader,
        zero=label < 0,
        equations=Rows(sparse.vstack([trace, ties], format="csr"), np.eye(1, ties.shape[0] + 1)[0]),
        inequalities=Rows.none(done),
        trace_range=(1.0, 1.0),
        error=max(view.basis.error for view in views),
        slack=16 * EPSILON * problem.magnitude,
        lifting=TripleLifting(moments, tuple(views), reading, slot_group, item_group),
        data_error=16 * EPSILON,
        parametrisation=Parametrisation(functools.partial(_hull, moments, writing), free),
    )


def _orbit_sizes(triples: Triples) -> Ints:
    return np.asarray(triples.algebra.sizes[triples.algebra.identities])


def _usable(problem: OrbitProblem, items: Side, slots: Side, slot_of: Ints) -> Bools:
    """For each fibre of slots and of items: whether they can meet, given that u is in a."""
    usable = np.zeros((len(slots.identities), len(items.identities)), dtype=bool)
    for p, a in enumerate(slot_of[slots.is_own].tolist()):
        for o in range(len(problem.allowed)):
            g, f = slots.fibres(p), items.fibres(o)
            allowed = problem.allowed[items.orbit[f]]
            allowed[items.is_own[f]] &= np.arange(len(problem.slots)) == a
            table = usable_slots(allowed, problem.capacities, items.fibre_sizes[f])
            if table is not None:
                usable[g, f] = table[:, slot_of[g]].T
    return usable


def _pair_costs(problem: OrbitProblem, orbit: int, a: int, slots: Ints, relations: Ints) -> Floats:
    """What u in a and j in c cost together. The n - 1 other items share the cost of u alone."""
    alone = problem.items[problem.algebra.identities[orbit]] * problem.slots[a, a]
    alone += problem.linear[orbit, a]
    together = np.outer(problem.slots[a, slots], problem.items[relations])
    return np.asarray(together + alone / float(problem.algebra.n - 1))


def _leaders(labels: Ints, factors: Floats, count: int) -> Ints:
    """For each moment its largest coordinate, or the number of coordinates if it has none."""
    order = np.argsort(-factors, kind="stable")
    first = first_places(np.append(labels[order], count) + 1)[1:-1]
    return np.append(order, [len(order)] * 2)[first]


def _hull(moments: Moments, writing: sparse.csr_array) -> AffineHull:
    start, directions = free_moments(moments, float(moments.items.triples.algebra.n))
    return AffineHull(writing @ start, sparse.csr_array(writing @ directions))
