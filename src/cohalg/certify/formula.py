"""Replaying a SAT search: the formula "the bandwidth is at most k" has no model."""

import itertools
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

from cohalg.certify.clauses import Formula
from cohalg.certify.counters import at_least
from cohalg.certify.document import Bools, Record, integer, require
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
    counted = proof.get("counted", False)
    require(type(counted) is bool, "counted must be true or false")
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


def dimacs(proof: Record, adjacent: Bools, lower: int) -> list[bytes]:
    """Check the symmetry breaking, and return the formula in DIMACS CNF, in pieces."""
    n = len(adjacent)
    formula = Formula(proof, adjacent, refuted_width(proof, n, lower))
    counters = sum(2 * n * min(least, n // 2 + 1) for *_, least in formula.counts())
    require_memory("the formula's text", 25 * (formula.size() + counters), MEMORY_LIMIT)
    counts = (at_least(formula, literals, least) for _, literals, least in formula.counts())
    pieces, total = [], 0
    for batch in itertools.chain(formula.clauses(), counts):
        pieces.append("".join(f"{' '.join(map(str, clause))} 0\n" for clause in batch).encode())
        total += len(batch)
    head = [*(f"c {line}" for line in _legend(formula)), f"p cnf {next(formula.fresh) - 1} {total}"]
    return ["".join(f"{line}\n" for line in head).encode(), *pieces]


def _legend(formula: Formula) -> Iterator[str]:
    yield f"If this has no model, the bandwidth is above {formula.k}."
    yield f"Variable {formula.n} i + v + 1 says that the proof's vertex v is in level i, from 0."
    yield "The later variables compare and count."
    for index, t in enumerate(formula.x):
        yield f"Level {index} stands for the first {t} vertices."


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
