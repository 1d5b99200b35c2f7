"""Which heuristics each step of the search for orderings runs. Importing this loads numba."""

import numpy as np

from cohalg._arrays import Ints
from cohalg.band.kernels import Budget, inverse
from cohalg.band.upper import cuthill
from cohalg.band.upper.anneal import Springs
from cohalg.band.upper.repair import Repair
from cohalg.schemes.graphs.graph import Graph

_ROUND = 4  # steps: Cuthill-McKee, new shapes twice, and shapes near the best
_STEP_WORK = 100_000_000  # operations in a step of the first round
_MAX_GROWTH = 4
_FINALISTS = 4


def run_step(
    graph: Graph,
    best: Ints,
    by_cuthill: bool,
    step: int,
    lower: int,
    heuristic: str,
    rng: np.random.Generator,
    deadline: float,
) -> tuple[Ints, str]:
    """Return the best ordering that the step met, which may be no better, and its method.

    If ``best`` is ``by_cuthill`` after a whole round, half of the steps start from such orderings.
    """
    rounds, kind = divmod(step, _ROUND)
    work, width = _STEP_WORK * min(rounds + 1, _MAX_GROWTH), graph.width(best)
    if heuristic == "rcm" or step == 0:
        found = cuthill.restarts(graph, width, lower, rng, Budget(3 * work // 2, deadline))
        return best if found is None else found, "rcm"
    if kind == 0 or (kind == 2 and rounds and by_cuthill):
        runs = (
            cuthill.restarts(graph, graph.n, lower, rng, Budget(work // 6, deadline))
            for _ in range(_FINALISTS)
        )
        starts = [*(found for found in runs if found is not None), best]
    else:
        # No one rest length suits all graphs. The first is short, as the width may still be poor.
        rest = int(width * (0.6 if step == 1 else rng.uniform(0.7, 0.92)))
        starts = _shapes(graph, best if kind == 3 else None, rest, rng, Budget(work // 2, deadline))
        starts += [best] if kind == 3 else []
    repair = Repair(graph, rng)
    found = _race(repair, starts, lower, work // 2, deadline)
    if kind == 0 and not by_cuthill and graph.width(found) >= width:
        found = repair.narrow(best, lower, Budget(work, deadline))[1]  # the last place takes long
    return found, "anneal"


def _shapes(
    graph: Graph, near: Ints | None, rest: int, rng: np.random.Generator, budget: Budget
) -> list[Ints]:
    """Return orderings of low strain: the best of many new ones, or ``near``, after some hops."""
    springs, work = Springs(graph, rest, rng, budget), budget.left
    shapes = [springs.fresh() if near is None else springs.settle(inverse(near))]
    while near is None and budget.left > work // 2 and budget.open():
        shapes = sorted([*shapes, springs.fresh()], key=lambda shape: shape.strain)[:_FINALISTS]
    if near is not None:
        shapes *= _FINALISTS // 2
    while budget.open():
        index = int(rng.integers(len(shapes)))
        if (moved := springs.hop(shapes[index])).strain < 1.01 * shapes[index].strain:
            shapes[index] = moved
    return [inverse(shape.position) for shape in shapes]


def _race(repair: Repair, starts: list[Ints], lower: int, work: int, deadline: float) -> Ints:
    """Share half of the work among the starts, and give the other half to the one that leads."""
    results = []
    for start in starts:
        results.append(repair.narrow(start, lower, Budget(work // (2 * len(starts)), deadline)))
        if results[-1][0] <= lower:
            break
    _, leader = min(results, key=lambda result: result[0])
    return repair.narrow(leader, lower, Budget(work // 2, deadline))[1]
