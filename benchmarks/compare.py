"""cohalg beside the alternatives, and how it scales.

Run: python benchmarks/compare.py [models] [solvers] [growth] [workers]
"""

import multiprocessing
import os
import resource
import sys
import time

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["RAYON_NUM_THREADS"] = "1"
os.environ["CYSIGNALS_CRASH_LOGS"] = ""  # a rival that runs out of memory leaves no log

from scipy.sparse.csgraph import reverse_cuthill_mckee

import cohalg
import rivals
from common import ROWS, command, family, show

MEMORY = 20 << 30


def _child(connection, function, arguments) -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
    ours("Q 3", [2, 3, 3], "scs")  # loading is not timed, for either side
    connection.send("ready")
    started = time.perf_counter()
    connection.send((function(*arguments), time.perf_counter() - started))


def capped(seconds: float, function, *arguments) -> tuple[object, float]:
    """Return the result of a call in a process of its own, or why there is none; and its time."""
    context = multiprocessing.get_context("spawn")
    near, far = context.Pipe()
    child = context.Process(target=_child, args=(far, function, arguments))
    child.start()
    far.close()
    near.recv()
    started = time.perf_counter()
    try:
        return near.recv() if near.poll(seconds) else ("unfinished", seconds)
    except EOFError:
        return f"failed within {MEMORY >> 30} GiB", time.perf_counter() - started
    finally:
        child.kill()


def ours(name: str, sizes: list[int], solver: str) -> float:
    """The ``fix`` bound on one core, from the graph's name onwards."""
    graph = family(name)
    pairs = [p for p in cohalg.orbitals(graph.group).representatives if p[0] != p[1]]
    models = (cohalg.reduce.mincut(graph, sizes, pair) for pair in pairs)
    return min(cohalg.solve(model, solver, tolerance=5e-4).value for model in models)


def models() -> None:
    rows = []
    for name, rival, solver, own, cap in [
        ("H 3 3", rivals.unreduced, "CLARABEL", "auto", 200),
        ("H 3 3", rivals.unreduced, "SCS", "auto", 30),
        ("K 9 3", rivals.unreduced, "SCS", "auto", 60),
        ("J 8 3", rivals.papers, "CLARABEL", "clarabel", 60),
        ("K 9 3", rivals.papers, "CLARABEL", "clarabel", 60),
        ("K 9 3", rivals.papers, "SCS", "scs", 100),
    ]:
        sizes = next(row["paper"]["m_fix"] for row in ROWS if row["graph"] == name)
        value, seconds = capped(60, ours, name, sizes, own)
        theirs, taken = capped(cap, rival, name, sizes, solver)
        ratio = f"{taken / seconds:.0f}"
        if isinstance(theirs, str):
            ratio = f"> {ratio}" if theirs == "unfinished" else "-"
        else:
            theirs = f"{theirs:.4f}"
        figures = theirs, float(taken), own, f"{value:.4f}", seconds, ratio
        rows.append([name, rival.__name__, solver, *figures])
    header = ["graph", "model", "solver", "value", "s", "cohalg with", "value", "s", "ratio"]
    show("The fix bound at the paper's sizes, on one core", header, rows)


def solvers(limit: float = 10) -> None:
    rows = []
    for name in ("Q 4", "H 3 3", "K 7 3", "J 8 3", "K 9 3", "H 3 5"):
        graph, result = family(name), cohalg.bandwidth(family(name), time_limit=limit)
        scipy = graph.width(reverse_cuthill_mckee(graph.adjacency, symmetric_mode=True))
        found = f"{result.lower}-{result.upper}", result.seconds
        rows.append([name, *found, *capped(limit, rivals.sage, name), scipy])
    show(f"Bandwidth in {limit} s", ["graph", "cohalg", "s", "Sage", "s", "SciPy's RCM"], rows)


def growth() -> None:
    rows = []
    for name in ("J 9 4", "J 10 4", "J 12 4", "J 14 4"):
        n = family(name).n
        first, second = round(n * 250 / 1001), round(n * 300 / 1001)
        lines = []
        for a, b in ((first, second), (round(0.36 * n),) * 2):
            lines.append(f"mincut {name} --sizes {a},{b},{n - a - b} --json")
        runs = [command(line) for line in lines]
        figures = [x for run in runs for x in (run.seconds, run.mebibytes)]
        rows.append([name, n, *figures, *(run.json["status"] for run in runs)])
    header = ["graph", "n", "fix, s", "MiB", "fix above 0, s", "MiB", "", ""]
    show("Growth, as whole processes", header, rows)


def workers(target: int = 54) -> None:
    rows = []
    for jobs in (1, 2):
        begun = {}

        def watch(step: cohalg.Progress, begun: dict = begun) -> None:
            if step.activity.startswith("branch"):
                begun.setdefault("at", time.perf_counter())
            if step.lower >= target:
                raise KeyboardInterrupt

        try:
            cohalg.bandwidth(family("K 9 3"), "branch", time_limit=300, jobs=jobs, progress=watch)
        except cohalg.Interrupted:
            rows.append([jobs, time.perf_counter() - begun["at"]])
    rows = [[*row, rows[0][1] / row[1]] for row in rows]
    show(f"Branching on K(9,3), from the fix bound to {target}", ["workers", "s", "speed-up"], rows)


if __name__ == "__main__":
    for part in (models, solvers, growth, workers):
        if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            part()
