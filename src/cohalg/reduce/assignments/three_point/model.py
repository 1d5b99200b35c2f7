"""The three-point relaxation as a model, from tables of the size of the rank.

The model's matrix is the direct sum of one `View` for each orbit of pairs (u, a). Each view lies on
the face of the problem with u in a, and equations tie together the entries of one moment.
"""

import functools
import math
from typing import Any

import numpy as np
from scipy import sparse

from cohalg._arrays import EPSILON, Bools, Floats, Ints, first_places
from cohalg.groups.permutation import PermutationGroup
from cohalg.limits import require_memory
from cohalg.reduce.assignments.orbits import OrbitProblem
from cohalg.reduce.assignments.problem import usable_slots
from cohalg.reduce.assignments.three_point.equations import free_moments
from cohalg.reduce.assignments.three_point.lifting import TripleLifting, View
from cohalg.reduce.assignments.three_point.moments import Moments, Side
from cohalg.reduce.basis import BYTES_PER_RELATION, SymmetricBasis, model_bytes, product_basis
from cohalg.reduce.conic import AffineHull, Parametrisation, Rows
from cohalg.reduce.model import Model, unchanged
from cohalg.schemes.configuration import CoherentConfiguration
from cohalg.schemes.triples import Triples, group_triples

_SHORTEST = 1e-3  # scaling up a shorter row would blow up its rounding error instead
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

    views: list[View] = []
    parts = []
    done = 0
    for p, o in np.argwhere(usable[np.ix_(slots.is_own, items.is_own)]).tolist():
        g, f = slots.fibres(p), items.fibres(o)
        open_fibres = (usable[g, f] & ~items.is_own[f]).T.tobytes()
        basis = product_basis(
            triples.stabilizers[o], slot_triples.stabilizers[p], open_fibres, seed
        )
        view = _view(moments, o, p, basis, done)
        views.append(view)
        parts.append(_view_data(problem, moments, view, slot_of))
        done = view.span.stop
    costs, labels, factors, identities, faces = zip(*parts, strict=True)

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
        under_groups=unchanged,
        parametrisation=Parametrisation(functools.partial(_hull, moments, writing), free),
    )


def _view(moments: Moments, orbit: int, slot_orbit: int, basis: SymmetricBasis, start: int) -> View:
    """Scale each item by 1 over the root of its fibre's size, so that no fibre is negligible.

    Each fibre but u's own then adds the probability of (u, a) to the trace. The weight makes the
    traces of all views add up to 1.
    """
    items, slots = moments.items.triples, moments.slots.triples
    own = items.stabilizers[orbit]
    count = float(_orbit_sizes(items)[orbit]) * float(_orbit_sizes(slots)[slot_orbit])
    weight = count / float(own.n) / (len(own.identities) - 1)
    scales = weight / own.roots[own.identities][own.ends].prod(axis=1)
    return View(orbit, slot_orbit, basis, slice(start, start + len(basis.norms)), scales, count)


def _view_data(problem: OrbitProblem, moments: Moments, view: View, slot_of: Ints) -> Any:
    """A view's cost, its coordinates' moments and their factors, its trace, and its face."""
    items, slots, basis = moments.items, moments.slots, view.basis
    s, t = slots.relations(view.slot_orbit), items.relations(view.item_orbit)
    g, f = slots.fibres(view.slot_orbit), items.fibres(view.item_orbit)
    a = int(slot_of[slots.is_own][view.slot_orbit])
    diagonal = np.outer(slots.is_diagonal[s], items.is_diagonal[t])
    cost = np.zeros(diagonal.shape)
    places = np.ix_(slots.identities[g] - s.start, items.identities[f] - t.start)
    cost[places] = _pair_costs(problem, view.item_orbit, a, slot_of[g], items.triples.pairs[f])

    room = (problem.capacities - (np.arange(len(problem.slots)) == a)).astype(np.float64)
    algebras = (
        slots.triples.stabilizers[view.slot_orbit],
        items.triples.stabilizers[view.item_orbit],
    )
    return (
        basis.coordinates(cost * view.count / view.scales),
        moments.labels[s, t].ravel()[basis.relations],
        view.scales[basis.relations % diagonal.shape[1]] * basis.norms,
        basis.coordinates(diagonal.astype(float)),
        basis.null_face(basis.coordinates(_face_gram(room, *algebras))),
    )


def _face_gram(room: Floats, slots: CoherentConfiguration, items: CoherentConfiguration) -> Floats:
    """A semidefinite matrix whose null space is the face of a view, in its scaling.

    Let t be the mean, over the fibres, of the items' sums over their slots. The matrix adds up the
    squares of "an item's sum - t" and of "(a slot's sum - t room) / (n - 1)". The latter are
    brought to about unit length, since the face's error grows with the matrix's condition.
    """
    roots, fibres = items.roots[items.identities], len(items.identities) - 1
    shares, (b, c) = room / room.sum(), slots.representatives.T[:, :, None]
    (in_i, in_j), (mean_i, mean_j) = (
        roots[items.ends.T] / room.sum(),
        1 / roots[items.ends.T] / fibres,
    )
    one_slot = np.isin(np.arange(items.rank), items.identities) - fibres * mean_i * mean_j
    filled = (b == c) * in_i * in_j - shares[b] * in_i * mean_j - shares[c] * mean_i * in_j
    filled += (shares @ shares) * mean_i * mean_j
    length = 1 / room.sum() + (mean_i * mean_j)[items.identities].sum() - 1 / fibres**2
    return np.asarray(one_slot + filled / max(length, _SHORTEST))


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
