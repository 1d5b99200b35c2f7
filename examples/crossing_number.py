"""A lower bound on alpha_M, which bounds the crossing number of K(M,n): crossing_number.py M.

alpha_M is the least <Q, X> over the doubly nonnegative X with <J, X> = 1, on the cyclic orders of
M symbols. Q(s, t) is the least number of swaps of neighbours that turns s into the reverse of t.
The program is that of de Klerk, Maharry, Pasechnik, Richter and Salazar (2006).
"""

import itertools
import math
import sys

import cohalg
from cohalg.reduce import Model, sdp

Order = tuple[int, ...]


def from_zero(symbols: Order) -> Order:
    """A cyclic order is written from the symbol 0."""
    start = symbols.index(0)
    return symbols[start:] + symbols[:start]


def swaps_from(start: Order) -> dict[Order, int]:
    """The least number of swaps to each cyclic order, by breadth-first search."""
    swaps, queue = {start: 0}, [start]
    for order in queue:
        for i in range(len(order)):
            a, b, *rest = order[i:] + order[:i]
            if (other := from_zero((b, a, *rest))) not in swaps:
                swaps[other] = swaps[order] + 1
                queue.append(other)
    return swaps


def program(m: int) -> Model:
    orders = [(0, *rest) for rest in itertools.permutations(range(1, m))]
    number = {order: index for index, order in enumerate(orders)}
    renamings = [1, 0, *range(2, m)], [*range(1, m), 0]
    images = [[tuple(new[a] for a in order) for order in orders] for new in renamings]
    images.append([order[::-1] for order in orders])
    group = cohalg.PermutationGroup([[number[from_zero(o)] for o in row] for row in images])
    algebra = cohalg.orbitals(group)
    # The group is transitive, so each relation's first pair starts at the order 0.
    swaps = swaps_from(orders[0])
    q = [swaps[from_zero(orders[t][::-1])] for _, t in algebra.representatives]
    return sdp(q, [([1] * algebra.rank, "==", 1)], cone="dnn", symmetry=algebra)


def main(m: int = 5) -> None:
    model = program(m)
    bound = cohalg.solve(model, tolerance=1e-6)
    assert math.isfinite(bound.lower), bound.note
    print(f"{math.factorial(m - 1)} cyclic orders: {model}, {bound.status}")
    print(f"value {bound.value:.7f}, and alpha_{m} >= {math.floor(bound.lower * 1e6) / 1e6:.6f}")


if __name__ == "__main__":
    if len(sys.argv) > 2 or not all(word.isdecimal() and int(word) > 2 for word in sys.argv[1:]):
        sys.exit("usage: crossing_number.py M, with M at least 3")
    main(*map(int, sys.argv[1:]))
