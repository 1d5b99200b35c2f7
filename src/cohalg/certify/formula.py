"""Replaying a SAT search: the formula "the bandwidth is at most k" has no model."""

from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

from cohalg.certify.clauses import Formula
from cohalg.certify.counters import at_least
from cohalg.certify.document import Bools, Record, flag, integer, require
from cohalg.limits import MEMORY_LIMIT, require_memory
from cohalg.progress import Listener, Progress


def refuted_width(proof: Record, n: int, lower: int) -> int:
    """The width that a search claims to rule out."""
    width = integer(proof.get("width"), "the width", 1, n - 2)
    require(width + 1 >= lower, f"refuting width {width} does not prove the lower bound {lower}")
    return width


def check_formula(proof: Record, adjacent: Bools, lower: int, progress: Listener) -> None:
    """Check the symmetry breaking, build the formula, and refute it."""
    from pysat.solvers import Minicard

    n = len(adjacent)
    formula = Formula(proof, adjacent, refuted_width(proof, n, lower))
    counted = flag(proof, "counted")
    clauses = formula.size() + 4 * n * n * counted
    require_memory("the formula", 60 * clauses + 400 * n * len(formula.x), MEMORY_LIMIT)
    solver = Minicard()  # freed by its last reference, so never while `_solve` still runs it
    for batch in formula.clauses():
        solver.append_formula(batch)
    for cut, literals, least in formula.counts():
        if counted and cut == formula.first_cut:
            solver.append_formula(at_least(formula, literals, least))
        else:
            solver.add_atmost((-literals).tolist(), n - least)
    progress(Progress(f"refuting width {formula.k}"))
    require(_solve(solver) is False, f"the formula for width {formula.k} has a model")


def _solve(solver: Any) -> Any:
    """Solve in another thread, which leaves this one free to take Ctrl-C."""
    with ThreadPoolExecutor(1) as pool:
        try:
            answer = pool.submit(solver.solve_limited, expect_interrupt=True)
            while not wait([answer], 0.1).done:
                pass
            return answer.result()
        finally:
            solver.interrupt()
