"""The solver ``auto`` beside Clarabel and ADMM: ``python benchmarks/auto.py [COUNT]``.

The QAPs are seeded, of order 8 to 16, with symmetry on one side, on both or on neither. The back
end that ``auto`` did not use runs too: ADMM for up to 3,000 iterations, and Clarabel on up to 1,300
variables. On more, it would take minutes or pass the memory limit, so ``auto``'s bound is compared
with its own converged value, which no back end's bound can pass by much.
"""

import sys
import time

import numpy as np

import cohalg
from common import show

ALLOWANCE = 1e-3
ADMM_ITERATIONS, CLARABEL_VARIABLES = 3000, 1300
KINDS = ("one side", "both sides", "neither side")


def irregular(n: int, rng: np.random.Generator) -> np.ndarray:
    """A symmetric matrix with no automorphism, dense or with half its entries 0."""
    upper = np.triu(rng.integers(1, 100, (n, n)) * (rng.random((n, n)) < rng.choice([0.5, 1])), 1)
    return upper + upper.T


def regular(n: int, rng: np.random.Generator) -> np.ndarray:
    """A cycle, its distances, a weighted circulant, or a directed one; relabelled."""
    steps = np.subtract.outer(range(n), range(n)) % n
    distances, weights = np.minimum(steps, n - steps), np.append(0, rng.integers(0, 10, n))
    matrix = (1 * (distances == 1), distances, weights[distances], weights[steps])[rng.integers(4)]
    order = rng.permutation(n)
    return matrix[np.ix_(order, order)]


def instance(seed: int) -> tuple[str, np.ndarray, np.ndarray]:
    """The kind and the two matrices. Every 27 seeds meet each kind at each order."""
    rng, kind, n = np.random.default_rng(seed), KINDS[seed % 3], 8 + seed // 3 % 9
    flow = (regular if kind == "both sides" else irregular)(n, rng)
    return kind, flow, (irregular if kind == "neither side" else regular)(n, rng)


def trial(seed: int) -> dict:
    """Solve one instance, and measure how far ``auto`` is behind."""
    kind, flow, distance = instance(seed)
    model, started = cohalg.reduce.qap(flow, distance), time.process_time()
    auto = cohalg.solve(model)
    seconds, other = time.process_time() - started, None
    if auto.solver != "admm":
        other = cohalg.solve(model, "admm", max_iterations=ADMM_ITERATIONS)
    elif model.variables <= CLARABEL_VARIABLES:
        other = cohalg.solve(model, "clarabel")
    best = max(auto.lower, other.lower if other else auto.value)
    behind = (best - auto.lower) / max(1.0, abs(best))
    if auto.status != "converged" or behind > ALLOWANCE:
        print(f"seed {seed}: {auto} beside {other}", flush=True)
    return {
        "kind": kind,
        "both": other is not None,
        "converged": auto.status == "converged",
        "within": behind <= ALLOWANCE,
        "behind": behind,
        "seconds": seconds,
    }


def main() -> None:
    trials = [trial(seed) for seed in range(int(sys.argv[1]) if sys.argv[1:] else 200)]
    rows = []
    for kind in KINDS:
        own = [done for done in trials if done["kind"] == kind]
        sums = (
            sum(done[key] for done in own) for key in ("both", "converged", "within", "seconds")
        )
        rows.append([kind, len(own), *sums, f"{max(done['behind'] for done in own):.1e}"])
    header = ["symmetry", "QAPs", "both ran", "converged", "within 1e-3", "CPU seconds", "worst"]
    show("auto beside the better of Clarabel and ADMM", header, rows)
    sys.exit(not all(done["within"] for done in trials))


if __name__ == "__main__":
    main()
