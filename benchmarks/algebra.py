"""Time groups, orbitals and closures, and try the limits, all under a cap on address space."""

import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from scipy import sparse

import cohalg
from cohalg.limits import MAX_ALGEBRA_POINTS, MEMORY_LIMIT
from common import show

LARGEST = MAX_ALGEBRA_POINTS


def path(n: int) -> cohalg.Graph:
    return cohalg.Graph(n, [(v, v + 1) for v in range(n - 1)])


def random_graph(n: int, degree: int) -> cohalg.Graph:
    return cohalg.Graph(n, np.random.default_rng(0).integers(n, size=(n * degree // 2, 2)))


def closure(graph: cohalg.Graph) -> str:
    return f"rank {cohalg.coherent_closure(graph).rank}"


def search(graph: cohalg.Graph) -> str:
    return f"order 2^{cohalg.automorphism_group(graph).order.bit_length() - 1} or more"


def orbitals(graph: cohalg.Graph) -> str:
    return f"rank {graph.group.orbitals().rank}"


def stabilizers(graph: cohalg.Graph) -> str:
    """Colour one vertex's neighbours and three random vertices, as a branch does."""
    rng, matrix, group = np.random.default_rng(0), graph.matrix(), graph.group
    group.stabilizer([0])
    started = time.process_time()
    for colours in matrix[:50]:
        colours[rng.choice(graph.n, 3)] = rng.integers(2, 5, 3)
        group.colouring_stabilizer(colours)
    return f"{(time.process_time() - started) / 50 * 1000:.0f} ms each"


CASES = {
    "closure, path of 250": lambda: closure(path(250)),
    "closure, random graph of 250": lambda: closure(random_graph(250, 10)),
    "closure, J(10,5)": lambda: closure(cohalg.johnson(10, 5)),
    "automorphisms, K(9,3)": lambda: search(cohalg.kneser(9, 3)),
    "automorphisms, J(14,4)": lambda: search(cohalg.johnson(14, 4)),
    "colouring stabilizers, K(9,3)": lambda: stabilizers(cohalg.kneser(9, 3)),
    "colouring stabilizers, H(3,6)": lambda: stabilizers(cohalg.hamming(3, 6)),
    "automorphisms, star of 5,000": lambda: search(
        cohalg.Graph(LARGEST, [(0, v) for v in range(LARGEST)])
    ),
    "orbitals, GH(8,25,25)": lambda: orbitals(cohalg.generalized_hamming(8, 25, 25)),
    "orbitals, path of 5,000": lambda: orbitals(path(LARGEST)),
    "orbitals, random graph of 5,000": lambda: orbitals(random_graph(LARGEST, 20)),
    "closure, random graph of 5,000": lambda: closure(random_graph(LARGEST, 20)),
    "H(30,30)": lambda: orbitals(cohalg.hamming(30, 30)),
    "orbitals, path of 5,001": lambda: orbitals(path(LARGEST + 1)),
    "closure, order 10^12": lambda: closure(sparse.coo_array((10**12, 10**12))),
    "automorphisms, order 10^12": lambda: search(sparse.coo_array((10**12, 10**12))),
}


def measure(name: str) -> list[object]:
    started = time.process_time()
    try:
        result = CASES[name]()
    except cohalg.LimitError:
        result = "refused"
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return [
        name,
        result,
        time.process_time() - started,
        peak >> (20 if sys.platform == "darwin" else 10),
    ]


def main() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_LIMIT, MEMORY_LIMIT))
    with ProcessPoolExecutor(
        1, multiprocessing.get_context("spawn"), max_tasks_per_child=1
    ) as pool:
        rows = list(pool.map(measure, CASES))
    show("Each in a new process", ["task", "result", "CPU seconds", "MiB"], rows)


if __name__ == "__main__":
    main()
