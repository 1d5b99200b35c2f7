"""Bound a binary code of length N and distance D, or of constant weight W: code_bound.py N D [W].

The programs are those of A. Schrijver, New code upper bounds from the Terwilliger algebra and
semidefinite programming, IEEE Transactions on Information Theory 51 (2005).
"""

import math
import sys

import cohalg
from cohalg.reduce import Model, Variables, sdp, semidefinite


def delsarte(space: cohalg.Graph, allowed: set[int]) -> Model:
    """x[i] is the share of the words at distance i from a codeword that are codewords too."""
    scheme, x = space.scheme, Variables("x")
    shares = [x[i] if i in allowed else 0 for i in range(scheme.rank)]
    rules = [x[0] == 1, *(share >= 0 for share in shares), semidefinite(shares, scheme)]
    return sdp(scheme.valencies @ shares, rules, maximize=True)


def schrijver(space: cohalg.Graph, allowed: set[int]) -> Model:
    """The same for the triples (0, u, v), by their three distances and their overlaps."""
    algebra, variables = space.terwilliger(), Variables("x")

    def x(i: int, j: int = 0, k: int | None = None, shape: int = 0):
        """Permuting a triple keeps its variable. x(i) is that of a pair."""
        distances = sorted((i, j, i if k is None else k))
        return variables[*distances, shape] if allowed.issuperset(distances) else 0

    rules, inside, outside = [x(0) == 1], [], []
    for i, j, t, *s in algebra.relation_labels:  # words of constant weight have two overlaps
        k, shape = (i + j - t - s[0], t - s[0]) if s else (i + j - 2 * t, 0)
        triple = x(i, j, k, shape)
        rules += [triple >= 0, triple <= x(i), x(i) + x(j) <= 1 + triple]
        inside.append(triple)  # R, from the translates of the code that hold the word 0
        outside.append(x(k) - triple)  # R', from those that do not
    rules += [semidefinite(inside, algebra), semidefinite(outside, algebra)]
    size = sum(count * x(i) for i, count in enumerate(space.scheme.valencies))
    return sdp(size, rules, maximize=True)


def main(n: int = 13, d: int = 6, w: int | None = None) -> None:
    d = max(d, 1)  # different words are never closer
    if w is not None:  # the Johnson scheme's distance is half of Hamming's
        name, space = f"A({n},{d},{w})", cohalg.johnson(n, w)
        allowed = {0, *range((d + 1) // 2, n + 1)}
    else:  # a parity bit makes d even, and then some largest code has only even weights
        name, length, even = f"A({n},{d})", n + d % 2, d + d % 2
        space, allowed = cohalg.hypercube(length), {0, *range(even, length + 1, 2)}
    for author, program in (("Delsarte", delsarte), ("Schrijver", schrijver)):
        bound = cohalg.solve(program(space, allowed), tolerance=1e-7)
        assert math.isfinite(bound.upper), bound.note
        print(f"{author}: value {bound.value:.4f}, so {name} <= {math.floor(bound.upper)}")


if __name__ == "__main__":
    if len(sys.argv) not in (1, 3, 4) or not all(word.isdecimal() for word in sys.argv[1:]):
        sys.exit("usage: code_bound.py N D [W]")
    main(*map(int, sys.argv[1:]))
