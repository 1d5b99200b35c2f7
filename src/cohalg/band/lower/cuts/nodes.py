"""One node of orbital branching: close it with a safe bound, or choose how to split it."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from cohalg._arrays import Bools, Floats, Ints
from cohalg.band.lower.cuts.separators import best_partition
from cohalg.band.proofs import MARGIN, Leaf
from cohalg.groups.permutation import PermutationGroup
from cohalg.problems.branching import Split
from cohalg.problems.cut import CutProblem, Sizes
from cohalg.problems.warm import WarmStart
from cohalg.reduce.assignments.graphs import GraphProblem, cut_model
from cohalg.reduce.assignments.lifting import AssignmentLifting
from cohalg.reduce.assignments.problem import usable_slots, within
from cohalg.reduce.model import Model
from cohalg.schemes.orbitals import orbitals
from cohalg.solvers.dispatch import Bound, fulfil
from cohalg.solvers.request import Request

_TOLERANCE = 1e-2  # a node whose optimum is this close to the threshold is split
_MAX_ITERATIONS = 120  # splitting a node early costs less than solving it well


@dataclass(frozen=True, eq=False)
class Verdict:
    """A split, with the iterate that its cases start from; or what closes the node."""

    node: Split | Leaf | None
    start: WarmStart | None = None


def examine(
    problem: CutProblem,
    sizes: Sizes,
    threshold: int,
    given: Bools,
    start: WarmStart | None,
    request: Request,
    deadline: float,
) -> Verdict | None:
    """Work on the partitions within ``given``. None means that a cut under the threshold exists."""
    adjacency = problem.graph.matrix()
    allowed = propagate(adjacency, sizes, threshold, given)
    if allowed is None:
        return Verdict(None)
    if (allowed.sum(axis=1) == 1).all():
        return None
    group = problem.group.colouring_stabilizer(allowed @ [1, 2, 4])
    case = within(GraphProblem(problem.graph, sizes, is_cut=True).listed(), allowed)
    model = cut_model(case, orbitals(group), request.memory_limit, problem.seed)
    lifting = _lifting(model)
    request = dataclasses.replace(
        request,
        tolerance=_TOLERANCE,
        threshold=threshold + MARGIN,
        deadline=deadline,
        max_iterations=_MAX_ITERATIONS,
        start=start.restricted(lifting) if start else None,
    )
    bound = fulfil(model, request)
    if bound.lower > threshold + MARGIN:
        return Verdict(leaf_of(model, bound, allowed, group.generators))
    shares = np.nan_to_num(lifting.marginals(bound.point)).clip(0, 1)
    rounded = shares.argmax(axis=1)
    if best_partition(problem.graph, sizes, enough=threshold, start=rounded)[0] <= threshold:
        return None

    # Fixing a vertex tells most when its orbit is large, its share in doubt, and its
    # neighbours still free to take the opposite part.
    orbits, undecided = group.orbit_labels, allowed[:, :2] & (allowed.sum(axis=1) > 1)[:, None]
    doubt = (shares * (1 - shares))[:, :2] + 1e-6
    worth = np.bincount(orbits)[orbits, None] * doubt * (1 + adjacency @ allowed[:, 1::-1])
    vertex, part = divmod(int((worth * undecided).argmax()), 2)
    warm = WarmStart.of(lifting, bound._iterate) if bound._iterate else None
    return Verdict(Split.of(vertex, part, group, PermutationGroup([], 3)), warm)


def propagate(adjacency: Floats, sizes: Sizes, threshold: int, allowed: Bools) -> Bools | None:
    """Bar what no partition with a cut of at most ``threshold`` does. None if there is none."""
    while (usable := usable_slots(allowed, np.array(sizes))) is not None:
        settled = usable[:, :2] & (usable.sum(axis=1) == 1)[:, None]
        opposed = adjacency @ settled[:, ::-1]
        spare = threshold - opposed[settled[:, 0], 0].sum()
        if spare < 0:
            break
        allowed = usable.copy()
        allowed[:, :2] &= settled | (opposed <= spare)
        if (allowed == usable).all():
            return allowed
    return None


def leaf_of(model: Model, bound: Bound, allowed: Bools, generators: Ints) -> Leaf | None:
    """The multipliers behind ``bound``, in the unreduced space; None if all is settled."""
    if not model.cones:
        return None
    lifting = _lifting(model)
    table = lifting.table(bound._multipliers.admissible(model).entries)
    multipliers = np.zeros((3, 3, table.shape[2]))
    multipliers[np.ix_(lifting.slots, lifting.slots)] = (
        table * np.outer(lifting.scale, lifting.scale)[..., None]
    )
    algebra = lifting.item_algebra
    pairs = lifting.items[algebra.representatives]
    return Leaf(allowed, generators, pairs, algebra.transposes, multipliers)


def _lifting(model: Model) -> AssignmentLifting:
    assert isinstance(model.lifting, AssignmentLifting)
    return model.lifting
